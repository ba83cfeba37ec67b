//! Writes are found by the place in storage, and along every way to it.

use crate::Project;
use crate::facts::{check_marks, compiled, list};

#[track_caller]
fn check(source: &str) {
    check_marks(source, |entry| list(entry, "writes"));
}

#[test]
fn a_slot_is_written_with_all_that_lies_in_it() {
    check(
        "contract C {
            uint64 low; address high; uint[2] pair; uint last; uint transient passing;
            // => C.high, C.low
            function packed() external { assembly { sstore(high.slot, 1) } }
            // => C.low
            function onePacked() external { low = 1; }
            // => C.last
            function pastAnArray() external { assembly { sstore(add(pair.slot, 2), 1) } }
            // => C.passing
            function transientAtAStoredSlot() external { assembly { tstore(low.slot, 1) } }
            // => C.high, C.low
            function storedAtATransientSlot() external { assembly { sstore(passing.slot, 1) } }
            // => C.last, C.passing, slot 0x0, slot 0x3
            function bothSpaces() external { assembly { tstore(0, 1) sstore(3, 1) } }
            // => ?
            function anywhere(uint slot) external { assembly { sstore(slot, 1) } }
            // => C.last
            function uncalled() external { assembly { function never() { sstore(low.slot, 1) } sstore(last.slot, 1) } }
        }",
    );
}

#[test]
fn the_number_of_a_slot_is_worked_out() {
    check(
        "function put(uint slot) { assembly { sstore(slot, 1) } }
        contract Named {
            uint first; uint second; uint[] items;
            enum Column { First, Second }
            uint constant BY_ENUM = uint(Column.Second);
            bytes32 constant ITEMS = keccak256(abi.encode(2));
            // => Named.BY_ENUM, Named.second
            function byEnum() external { put(BY_ENUM); }
            // => Named.ITEMS, Named.items
            function hashed() external { put(uint(ITEMS)); }
        }
        contract Bare {
            uint first; uint second;
            uint constant WIDE = 0x10001;
            function slotOf(bool isSecond) internal pure returns (uint) { if (isSecond) return 1; }
            // => Bare.second, slot 0x1
            function narrowed() external { put(uint16(WIDE)); }
            // => Bare.first, Bare.second, slot 0x0, slot 0x1
            function returnedUnset(bool isSecond) external { put(slotOf(isSecond)); }
        }
        contract Unset {
            uint first; uint second;
            struct Word { uint value; }
            // => Unset.first, Word.value
            function leftAtZero() external {
                uint slot; Word storage word; assembly { word.slot := slot } word.value = 1;
            }
        }
        contract Covered {
            uint first; uint second;
            // => Covered.first, Covered.second, slot 0x0
            function overlaid(uint i) external { uint[1 << 40] storage all; assembly { all.slot := 0 } all[i] = 1; }
        }",
    );
}

#[test]
fn a_pointer_has_the_targets_of_the_paths_that_reach_the_write() {
    check(
        "contract C {
            struct Bin { uint load; }
            Bin north; Bin south;
            // => C.north, C.south
            function skippedOperand(bool turn) external {
                Bin storage bin = north; turn && (bin = south).load > 0; bin.load = 1;
            }
            // => C.north
            function branchReturns(bool turn) external {
                Bin storage bin = north; if (turn) { bin = south; return; } bin.load = 1;
            }
            // => C.south
            function rightSideFirst() external { Bin storage bin = north; bin.load = (bin = south).load; }
        }",
    );
}

#[test]
fn every_possible_callee_is_followed_or_unknown() {
    check(
        "contract Base { uint inherited; function hook() internal virtual { inherited = 1; } }
        contract C is Base {
            uint heads; uint tails; function() internal kept;
            function hook() internal override {}
            function head() internal { heads = 1; }
            function tail() internal { tails = 1; }
            function disguise(function() internal f) internal pure returns (function() internal pure g) {
                assembly { g := f }
            }
            // => C.heads, C.tails
            function conditional(bool toss) external { (toss ? head : tail)(); }
            // => ?
            function fromAnArray(uint toss) external { [head, tail][toss](); }
            // => Base.inherited
            function inParentheses() external { (super.hook)(); }
            // => C.heads
            function disguised() external { disguise(head)(); }
            // => ?
            function stored() external { kept(); }
        }",
    );
}

#[test]
fn a_call_to_its_own_address_is_followed_or_unknown() {
    check(
        "interface IBell { function ring() external; }
        contract C {
            uint rings; address immutable home = address(this);
            function ring() external { rings++; }
            // => C.rings
            function byThis() external { this.ring(); }
            // => C.rings
            function byCast() external { address self = address(this); IBell(self).ring(); }
            // => C.rings
            function perhaps(bool own, address other) external { IBell(own ? address(this) : other).ring(); }
            // => C.rings
            function byImmutable() external { IBell(home).ring(); }
            // => ?
            function lowLevel(bytes calldata data) external { address(this).call(data); }
            // => ?
            function inAssembly() external { assembly { pop(call(gas(), address(), 0, 0, 4, 0, 0)) } }
        }",
    );
}

#[test]
fn a_branch_is_dropped_only_if_it_cannot_be_taken() {
    check(
        "contract C {
            uint zero; uint other;
            // => C.zero
            function wraps() external { uint8 small = 128; if (small << 1 == 0) zero = 1; else other = 1; }
            // => C.zero
            function cleaned() external { uint8 small; assembly { small := 256 } if (small == 0) zero = 1; }
        }",
    );
}

#[test]
fn namespaces_of_one_name_are_told_apart() {
    check(
        "library Fees {
            struct Layout { uint rate; }
            function layout() internal pure returns (Layout storage l) {
                bytes32 at = keccak256('fees'); assembly { l.slot := at }
            }
        }
        library Caps {
            struct Layout { uint rate; }
            function layout() internal pure returns (Layout storage l) {
                bytes32 at = keccak256('caps'); assembly { l.slot := at }
            }
        }
        contract C {
            // => Fees.Layout.rate
            function setFee() external { Fees.layout().rate = 1; }
            // => Caps.Layout.rate
            function setCap() external { Caps.layout().rate = 1; }
        }",
    );
}

fn writers(project: &Project, name: &str) -> String {
    let entries = project.json(&["entrypoints", "--writes", name]);
    Vec::from_iter(entries.as_array().unwrap().iter().map(|entry| entry["name"].as_str().unwrap())).join(" ")
}

#[test]
fn each_name_for_a_place_gets_its_writers() {
    let project = compiled(
        "contract C {
            struct New { address admin; uint limit; }
            struct Old { address boss; uint cap; }
            /// A comment changes nothing.
            struct Word { uint value; }
            bytes32 constant HOME = keccak256('home');
            bytes32 constant SPARE = keccak256('spare');
            uint plain;
            function fresh() internal pure returns (New storage s) { bytes32 at = HOME; assembly { s.slot := at } }
            function stale() internal pure returns (Old storage s) { bytes32 at = HOME; assembly { s.slot := at } }
            function word(bytes32 at) internal pure returns (Word storage s) { assembly { s.slot := at } }
            function setAdmin() external { fresh().admin = msg.sender; }
            function setBoss() external { stale().boss = msg.sender; }
            function setCap() external { stale().cap = 1; }
            function setHome() external { bytes32 at = HOME; assembly { sstore(at, 1) } }
            function setSpare() external { word(SPARE).value = 1; }
            function setZero() external { word(0).value = 1; }
        }",
    );
    assert_eq!(writers(&project, "New.admin"), "setAdmin setBoss setHome");
    assert_eq!(writers(&project, "New.limit"), "setCap");
    assert_eq!(writers(&project, "SPARE"), "setSpare");
    assert_eq!(writers(&project, "C.plain"), "setZero");
}

#[test]
fn the_field_of_a_struct_that_is_written_is_kept() {
    let project = compiled(
        "contract C {
            struct Loan { uint owed; bool isPaid; }
            mapping(uint => Loan) loans;
            function settle(uint id) external { Loan storage loan = loans[id]; loan.isPaid = loan.owed == 0; }
        }",
    );
    let rows = project.json(&["query", "SELECT name, field FROM effects WHERE kind = 'write'"]);
    assert_eq!(rows, serde_json::json!([{"name": "C.loans", "field": "Loan.isPaid"}]));
}
