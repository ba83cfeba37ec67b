//! What a function does, and who can call it.

use crate::support::{self, Editor};
use expect_test::{Expect, expect};

/// Only the lines that the analysis gives.
fn check(fixture: &str, expect: Expect) {
    let ask = |editor: &mut Editor| {
        let hover = editor.hover();
        let lines = hover.lines().filter(|line| line.starts_with("Effects") || line.starts_with("Access"));
        support::lines(lines.map(String::from))
    };
    support::check(fixture, ask, expect);
}

#[test]
fn a_restricted_function_shows_its_guard_with_what_is_passed() {
    check(
        "contract C {
            uint256 constant MINTER = 1;
            mapping(uint256 => mapping(address => bool)) roles; uint256 supply;
            modifier only(uint256 role) { require(roles[role][msg.sender]); _; }
            function mint$0() external only(MINTER) { supply++; }
        }",
        expect![[r#"
            Effects: `writes supply`
            Access: `restricted`, if roles[MINTER][msg.sender]
        "#]],
    );
}

#[test]
fn a_guard_is_not_read_as_markdown() {
    check(
        "contract C {
            mapping(string => address) _holders_; uint256 supply;
            function mint$0() external { require(msg.sender == _holders_['`![a](b)<i>']); supply++; }
        }",
        expect![[r#"
            Effects: `writes supply`
            Access: `restricted`, if msg.sender == _holders\_['\`![a]\(b)&lt;i>']
        "#]],
    );
}

#[test]
fn an_open_function_shows_its_lock_and_its_writes_after_a_call() {
    check(
        "contract C {
            bool busy; uint256 early; uint256 late;
            modifier once() { require(!busy); busy = true; _; busy = false; }
            function run$0(address to) external once { require(to != address(0)); early = 1; to.call(''); late = 1; }
        }",
        expect![[r#"
            Effects: `writes busy, early, late; calls call; writes busy, late after a call; holds a lock`
            Access: `open`
        "#]],
    );
}

#[test]
fn an_internal_function_has_no_access() {
    check(
        "contract C { address owner; uint256 n; function set$0() internal { require(msg.sender == owner); n = 1; } }",
        expect!["Effects: `writes n`"],
    );
}

const HOOKED: &str =
    "contract Base { uint256 n; function run() public { hook(); n = 1; } function hook() internal virtual {} }
    contract Owned is Base {
        address owner; uint256 runs;
        function hook() internal override { require(msg.sender == owner); runs++; }
    }";

#[test]
fn a_call_shows_the_function_as_it_runs_in_the_contract_of_its_receiver() {
    check(
        &format!("{HOOKED} function use(Base it) {{ it.run$0(); }}"),
        expect![[r#"
        Effects: `writes n`
        Access: `open`
    "#]],
    );
    check(
        &format!("{HOOKED} function use(Owned it) {{ it.run$0(); }}"),
        expect![[r#"
        Effects: `writes n, runs`
        Access: `restricted`, if msg.sender == owner
    "#]],
    );
}

#[test]
fn a_call_without_a_receiver_shows_the_function_as_it_runs_in_the_contract_around_it() {
    check(
        &format!("{HOOKED} contract Last is Owned {{ function go() external {{ run$0(); }} }}"),
        expect![[r#"
        Effects: `writes n, runs`
        Access: `restricted`, if msg.sender == owner
    "#]],
    );
}
