// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// After `=>` stands all that the function on the next line writes, and `?` if it has an unknown effect.

struct Order { bool done; uint256[] fills; }

library Orders {
    function close(Order storage o) internal { o.done = true; }
    function peek(Order storage o) internal returns (bool) { return o.done; }
    function second(Order storage o) internal { delete o.fills; }
    function at(mapping(uint256 => Order) storage all, uint256 id) internal view returns (Order storage) { return all[id]; }
    function far(Order storage o) public { o.fills.push(1); }
}

library Slots {
    struct Word { uint256 value; }
    function word(bytes32 slot) internal pure returns (Word storage w) { assembly { w.slot := slot } }
    function start(bytes32 slot) internal pure returns (bytes32 at) { assembly { mstore(0, slot) at := keccak256(0, 32) } }
    function item(uint256[] storage all, uint256 i) internal pure returns (Word storage) {
        bytes32 slot;
        assembly { slot := all.slot }
        return word(bytes32(uint256(start(slot)) + i));
    }
    function put(bytes32 slot, uint256 value) internal { assembly { tstore(slot, value) } }
}

function finish(Order storage o) { o.done = true; }

contract W {
    using Orders for *;

    /// @custom:storage-location erc7201:example.main
    struct Main { uint256 supply; address keeper; mapping(uint256 => Order) orders; }

    bytes32 constant MAIN = keccak256(abi.encode(uint256(keccak256("example.main")) - 1)) & ~bytes32(uint256(0xff));
    bytes32 constant LOOSE = keccak256("loose");

    uint256 first;
    Order a;
    Order b;
    mapping(uint256 => Order) orders;
    Order[] list;
    string text;
    uint256 transient lock;

    modifier closing(Order storage o) { _; o.done = true; }
    modifier locked() { lock = 1; _; lock = 0; }

    function _main() private pure returns (Main storage $) { bytes32 at = MAIN; assembly { $.slot := at } }
    function _pick(bool left) private view returns (Order storage) { if (left) return a; return b; }
    function _both() private view returns (Order storage x, Order storage y) { x = a; y = b; }
    function _same(Order storage o) private pure returns (Order storage) { return o; }
    function _swap(Order storage x, Order storage y, uint256 n) private { if (n == 0) x.done = true; else _swap(y, x, n - 1); }
    function _copy(Order memory o) private pure { o.done = true; }
    function _add() private { first += 1; }

    // => W.orders
    function local(uint256 id) external { Order storage o = orders[id]; o.done = true; }
    // => W.b
    function rebound() external { Order storage o = a; o = b; o.done = true; }
    // => W.a
    function reboundLater() external { Order storage o = a; o.done = true; o = b; }
    // => W.a W.b
    function reboundInBranch(bool c) external { Order storage o = a; if (c) o = b; o.done = true; }
    // => W.a W.b
    function reboundInLoop() external { Order storage o = a; for (uint256 i; i < 2; i++) { o.done = true; o = b; } }
    // => W.a W.b
    function reboundInInnerLoop(uint256 n) external { while (n-- > 0) { Order storage o = a; for (uint256 i; i < 2; i++) { o.done = true; o = b; } } }
    // => W.a
    function declaredInLoop(uint256 n) external { while (n-- > 0) { Order storage o = a; o.done = true; o = b; } }
    // => W.a W.b
    function conditional(bool c) external { (c ? a : b).done = true; }
    // => W.text
    function cast() external { bytes storage raw = bytes(text); raw.push("x"); }
    // => W.b
    function tuple() external { (, Order storage y) = (a, b); y.done = true; }
    // => W.a
    function swapped() external { (Order storage x, Order storage y) = (a, b); (x, y) = (y, x); y.done = true; }
    // => W.b
    function returnedTuple() external { (, Order storage y) = _both(); y.done = true; }
    // => W.a W.b
    function returned(bool c) external { _pick(c).fills.push(1); }
    // => W.b
    function passedThrough() external { _same(a); _same(b).done = true; }
    // => W.a
    function argument() external { Orders.close(a); }
    // => W.b
    function named() external { Orders.second({o: b}); }
    // => W.list
    function attached() external { list[0].close(); }
    // => W.orders
    function chained() external { orders.at(1).close(); }
    // => W.a
    function free() external { finish(a); }
    // => W.a
    function linked() external { a.far(); }
    // => W.b
    function ofModifier() external closing(b) {}
    // => W.a W.b
    function recursive(uint256 n) external { _swap(a, b, n); }
    // => W.list
    function pushed() external { Order storage o = list.push(); o.done = true; }
    // => W.a
    function copiedInStorage() external { a = b; }
    // =>
    function copiedToMemory() external { Order memory o = a; o.done = true; _copy(b); }
    // =>
    function onlyRead() external { a.peek(); }
    // => W.lock
    function transientLock() external locked {}
    // => W.first
    function bySlot() external { assembly { sstore(first.slot, 1) } }
    // => W.a
    function byPointerSlot() external { Order storage o = a; assembly { let at := o.slot sstore(at, 1) } }
    // => W.b
    function pointerSetInAssembly() external { Order storage o = a; assembly { o.slot := b.slot } o.done = true; }
    // => W.first slot 0x0
    function byNumber() external { assembly { sstore(0, 1) } }
    // => W.LOOSE
    function wrapped() external { Slots.word(LOOSE).value = 1; }
    // => W.LOOSE
    function transientSlot() external { Slots.put(LOOSE, 1); }
    // => Main.supply
    function namespaced() external { Main storage $ = _main(); $.supply += uint160($.keeper); }
    // => Main.orders
    function deepInNamespace() external { _main().orders.at(1).close(); }
    // => W.first
    function throughThis() external { this.bySlot(); }
    // => W.b ?
    function derivedSlot(uint256 i) external { Slots.item(b.fills, i).value = 1; }
    // => ?
    function anySlot(uint256 slot) external { assembly { sstore(slot, 1) } }
    // => ?
    function anyWrapped(bytes32 slot) external { Slots.word(slot).value = 1; }
    // => ?
    function hashed() external { assembly { mstore(0, caller()) sstore(keccak256(0, 64), 1) } }
    // => ?
    function delegated(address to) external { (bool ok,) = to.delegatecall(""); require(ok); }
    // => W.first
    function byValue() external { function() internal f = _add; f(); }
}
