//! Functions, events and errors.

use super::{both, findings, versions};
use expect_test::expect;

fn check(text: &str) -> String {
    let (old, new) = both(text);
    findings(&versions(&old, &new), "../old --only abi")
}

#[test]
fn functions() {
    let text = "struct P { uint «a|b»; uint «b|a»; } struct R { uint a; «|bool b;» } enum E { «X, Y|Y, X» }
    abstract contract Base { «function inherited() external {}|» }
    contract C is Base {
        function hidden() «public|internal» {}
        function takes(«uint128|uint256» a) external {}
        function takes(bool) external {}
        function gives() external returns («uint|int») {}
        function pays() external «payable|» {}
        function reads() external «view|» {}
        function computes() external «pure|view» {}
        function accepts() external «|payable» {}
        function names(address «from|to», uint «|amount») external returns (bool «ok|done») {}
        function fields(P[] calldata p, E e) external {}
        mapping(uint => R) public records;
        «receive() external payable {}|»
        «|function more() external {}»
    }";
    expect![[r#"
        breaking[returns-changed]: C: `gives()` returns `(int256)` instead of `(uint256)`
        breaking[payable-removed]: C: `pays()` is nonpayable instead of payable, so a call with ether reverts
        breaking[view-removed]: C: `reads()` is nonpayable instead of view, so a static call may revert
        info[mutability-changed]: C: `computes()` is view instead of pure
        info[mutability-changed]: C: `accepts()` is payable instead of nonpayable
        warning[parameter-renamed]: C: in `names(address,uint256)`, the name `from` is now `to`, `ok` is now `done`
        warning[parameter-renamed]: C: in `fields((uint256,uint256)[],uint8)`, the name `X` is now `Y`, `a` is now `b`, `b` is now `a`
        breaking[returns-changed]: C: `records(uint256)` returns `(uint256,bool)` instead of `(uint256)`
        breaking[parameters-changed]: C: the function `takes(uint128)` is now `takes(uint256)`
        breaking[function-removed]: C: the function `hidden()` is gone; it was at src/A.sol:4
        breaking[function-removed]: C: the function `receive()` is gone; it was at src/A.sol:15
        breaking[function-removed]: C: the function `inherited()` is gone; it was at src/A.sol:2
        info[abi-added]: C: the function `more()` is added
    "#]].assert_eq(&check(text));
}

#[test]
fn what_keeps_the_abi_is_no_finding() {
    let text = "interface T {} type V is uint256; «|event Sent(address indexed to); error No();»
    library L { «|event Paid();» function pay() internal { «|emit Paid();» } }
    contract C {
        «uint public total;|function total() external view returns (uint256) {}»
        function f(«address|T» a, «uint|V» b, bytes «memory|calldata» c) «public|external» {}
        «event Sent(address indexed to); error No(); event Paid();|»
        function g() external { emit Sent(msg.sender); «emit Paid();|L.pay();» revert No(); }
        constructor(«|uint a») {}
    }";
    assert_eq!(check(text), "");
}

#[test]
fn events_and_errors() {
    let text = "library L { event Far(uint «|indexed» a); function f() internal { emit Far(1); } }
    contract C {
        «event Gone();|» event Typed(«uint|int» a); event Topic(address «indexed|» a); event Bare() «|anonymous»;
        «error Lost();|» error Wider(«|uint a»); «|event Fresh();»
        function f() external { L.f(); }
    }";
    expect![[r#"
        breaking[indexed-changed]: C: the event `Topic(address indexed)` is now `Topic(address)`, so its logs have other topics
        breaking[indexed-changed]: C: the event `Bare()` is now `Bare() anonymous`, so its logs have other topics
        breaking[indexed-changed]: C: the event `Far(uint256)` is now `Far(uint256 indexed)`, so its logs have other topics
        breaking[parameters-changed]: C: the event `Typed(uint256)` is now `Typed(int256)`
        warning[error-removed]: C: the error `Wider()` is now `Wider(uint256)`
        breaking[event-removed]: C: the event `Gone()` is gone; it was at src/A.sol:3
        warning[error-removed]: C: the error `Lost()` is gone; it was at src/A.sol:4
        info[abi-added]: C: the event `Fresh()` is added
    "#]].assert_eq(&check(text));
}

#[test]
fn interfaces() {
    expect![[r#"
        info[abi-added]: I: the function `b()` is added
        warning[interface-id-changed]: I: the interface id changes from 0x0dbe671f to 0x404984cf, so `supportsInterface` answers otherwise
        breaking[contract-removed]: J: the interface `J` is gone
    "#]]
        .assert_eq(&check("interface I { function a() external; «|function b() external;» } «interface J {}|»"));
}
