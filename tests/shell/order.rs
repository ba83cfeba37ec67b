//! What can be written after control has left the contract.

use crate::facts::{check_marks, list};

#[track_caller]
fn check(source: &str) {
    check_marks(source, |entry| list(entry, "writes_after_calls"));
}

#[test]
fn only_a_call_that_can_change_state_counts() {
    check(
        "interface IPeer { function poke() external returns (uint); function look() external view returns (uint); }
        contract Child {}
        contract C {
            IPeer peer; uint early; uint late; function() internal hook;
            // => C.late
            function plain() external { early = 1; peer.poke(); late = 1; }
            // =>
            function viewCall() external { peer.look(); late = 1; }
            // =>
            function staticCall() external { address(peer).staticcall(''); late = 1; }
            // => C.late
            function sendsEther() external { payable(msg.sender).transfer(1); late = 1; }
            // => C.late
            function creates() external { new Child(); late = 1; }
            // => C.late
            function inAssembly(address to) external { assembly { pop(call(gas(), to, 0, 0, 0, 0, 0)) } late = 1; }
            // => C.late, ?
            function unfollowed() external { hook(); late = 1; }
            // => C.late, ?
            function delegates(address to) external { to.delegatecall(''); late = 1; }
        }",
    );
}

#[test]
fn order_is_followed_through_modifiers_and_helpers() {
    check(
        "interface IPeer { function poke() external returns (uint); function look() external view returns (uint); }
        contract C {
            IPeer peer; uint n;
            modifier callsFirst() { peer.poke(); _; }
            modifier callsLast() { _; peer.poke(); }
            modifier writesLast() { _; n = 1; }
            modifier twice() { _; _; }
            function write() internal { n = 1; }
            function leave() public { peer.poke(); }
            function stay() external {}
            // => C.n
            function afterModifier() external callsFirst { n = 1; }
            // =>
            function beforeModifier() external callsLast { n = 1; }
            // => C.n
            function returnsIntoModifier() external writesLast returns (uint) { return peer.poke(); }
            // => C.n
            function runsTwice() external twice { n = 1; peer.poke(); }
            // => C.n
            function helpers() external { leave(); write(); }
            // =>
            function helpersInSafeOrder() external { write(); leave(); }
            // => C.n
            function selfCallThatLeaves() external { this.leave(); n = 1; }
            // =>
            function selfCallThatStays() external { this.stay(); n = 1; }
        }",
    );
}

#[test]
fn a_later_round_comes_after_the_call() {
    check(
        "interface IPeer { function poke() external returns (uint); function look() external view returns (uint); }
        contract C {
            IPeer peer; uint n;
            // => C.n
            function loops(uint rounds) external { for (uint i; i < rounds; i++) { n = i; peer.poke(); } }
            // =>
            function breaks(uint rounds) external {
                for (uint i; i < rounds; i++) { n = i; if (i == 3) { peer.poke(); break; } }
            }
            // =>
            function once() external { do { n = 1; peer.poke(); } while (false); }
            // => C.n
            function recurses(uint depth) public { if (depth > 0) recurses(depth - 1); n = 1; peer.poke(); }
        }",
    );
}

#[test]
fn the_call_and_the_write_must_lie_on_one_path_that_succeeds() {
    check(
        "interface IPeer { function poke() external returns (uint); function look() external view returns (uint); }
        contract C {
            IPeer peer; uint n;
            // =>
            function exclusive(bool out) external { if (out) peer.poke(); else n = 1; }
            // =>
            function returnsFirst(bool out) external { if (out) { peer.poke(); return; } n = 1; }
            // => C.n
            function joins(bool out) external { if (out) peer.poke(); n = 1; }
            // =>
            function undone(bool bad) external { peer.poke(); if (bad) { n = 1; revert(); } }
            // => C.n
            function caught() external { try peer.poke() {} catch { n = 1; } }
        }",
    );
}

#[test]
fn order_within_an_expression_holds_for_both_pipelines() {
    check(
        "interface IPeer { function poke() external returns (uint); function look() external view returns (uint); }
        contract C {
            IPeer peer; uint n; mapping(uint => uint) seen;
            // => C.n
            function assigned() external { n += peer.poke(); }
            // => C.seen
            function asKey() external { seen[peer.poke()] = 1; }
            // => C.n
            function eitherOperand() external returns (uint) { return n++ + peer.poke(); }
            // =>
            function asOption() external { peer.poke{gas: n++}(); }
        }",
    );
}
