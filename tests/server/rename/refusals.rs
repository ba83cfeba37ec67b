//! Renames that are refused, and the reasons given.

use super::{check, rename};
use crate::support::Project;
use expect_test::expect;
use serde_json::json;

#[test]
fn refuses_bad_names() {
    check(
        "contract C$0 {}",
        "1st",
        expect!["`1st` is not a valid name: use letters, digits, `_` and `$`, and start with no digit."],
    );
    check(
        "contract C$0 {}",
        "a b",
        expect!["`a b` is not a valid name: use letters, digits, `_` and `$`, and start with no digit."],
    );
    check("contract C$0 {}", "mapping", expect!["`mapping` is a keyword or reserved word of Solidity."]);
    check("contract C$0 {}", "uint8", expect!["`uint8` is a keyword or reserved word of Solidity."]);
    check(
        "function f(uint a$0) { assembly { pop(a) } }",
        "gas",
        expect!["`gas` is reserved in assembly, where `a` stands at src/A.sol:1."],
    );
}

#[test]
fn refuses_builtins_and_dependencies() {
    check("function f() { msg.sen$0der; }", "x", expect!["`sender` is a built-in and cannot be renamed."]);
    check(
        r#"
        import "dep/D.sol";
        contract C is D { function f$0() external {} }
        //- lib/dep/src/D.sol
        interface D { function f() external; }"#,
        "g",
        expect!["`f` is declared in a dependency, at lib/dep/src/D.sol:1."],
    );
}

#[test]
fn refuses_clashes() {
    check("function f(uint a$0, uint b) {}", "b", expect!["`b` would clash with the parameter at src/A.sol:1."]);
    check(
        "contract C { uint total; function f(uint a$0) public { total = a; } }",
        "total",
        expect!["`total` would clash: the name at src/A.sol:1 would mean something else."],
    );
    check(
        "contract B { uint a$0; } contract O { function b() public {} } contract C is B, O {}",
        "b",
        expect!["`b` would clash with the function at src/A.sol:1."],
    );
    check(
        "function f$0(uint8 a) {} function g(uint16 a) { g(1); }",
        "g",
        expect!["`g` would clash: the name at src/A.sol:1 would mean something else."],
    );
    check(
        "function f$0() { require(true); }",
        "require",
        expect!["`require` would clash: the name at src/A.sol:1 would mean something else."],
    );
    check(
        "function f(uint a$0) { assembly { let b := 1 } }",
        "b",
        expect!["`b` would clash with the yul variable at src/A.sol:1."],
    );
    check(
        r#"
        contract One$0 {}
        //- src/B.sol
        import "./A.sol";
        contract Two {}"#,
        "Two",
        expect!["`Two` would clash with the contract at src/B.sol:2."],
    );
}

#[test]
fn refuses_when_it_cannot_be_sure() {
    check(
        "struct S { uint pri$0ce; } function f() { unknown().price; }",
        "cost",
        expect!["`price` at src/A.sol:1 cannot be resolved, and may be a use."],
    );
    check(
        "function put$0(uint a) {} function put(bool a) { put(unknown); }",
        "set",
        expect!["`put` at src/A.sol:1 may be this or another overload."],
    );
    check(
        r#"contract C { function pay$0(uint a) public { abi.encodeWithSignature("pay(uint256)", a); } }"#,
        "give",
        expect![
            "The string at src/A.sol:1 is the signature of `pay`. Use `abi.encodeCall` or `.selector` there first."
        ],
    );
}

#[test]
fn prepare_gives_the_name_or_the_reason() {
    let project = Project::new("contract Sh$0op { uint256 x = block.number; }");
    let mut editor = project.indexed().editor();
    let range = editor.ask("prepareRename");
    assert!(editor.marked("src/A.sol", &range).starts_with("contract «Shop»"));
    let parameters = editor.go("src/A.sol", "bl$0ock").at_cursor(json!({}));
    assert_eq!(
        editor.client.try_request("textDocument/prepareRename", parameters),
        Err("`block` is a built-in and cannot be renamed.".into())
    );
}

#[test]
fn refuses_without_an_index_or_with_an_unreadable_file() {
    let project = Project::new("contract C$0 {}");
    let mut editor = project.editor();
    assert!(rename(&mut editor, "D").unwrap_err().starts_with("There is no index yet"));
    project.indexed().write("src/Wide.sol", b"\xff\xfeC\0");
    assert!(rename(&mut editor, "D").unwrap_err().starts_with("src/Wide.sol cannot be read"));
}

#[test]
fn refuses_what_solc_would_find_twice() {
    check(
        "struct S { uint a$0; } function g(S memory) {} using {g} for S; function f(S memory s) { s.g(); }",
        "g",
        expect!["`g` would clash: the name at src/A.sol:1 would mean something else."],
    );
    check("error E$0();", "Panic", expect!["`Panic` is a keyword or reserved word of Solidity."]);
    check(
        "contract C { function collate_propagate_storage(bytes16) external {} function q$0(uint) external {} }",
        "burn",
        expect!["`burn` would clash with the function at src/A.sol:1."],
    );
}

#[test]
fn refuses_when_a_missing_quote_or_comment_end_may_hide_a_use() {
    check(
        r#"function f$0() {} function h() { "a; f(); }"#,
        "g",
        expect!["The string or comment at src/A.sol:1 is not closed, and may hide a use of `f`."],
    );
    check(
        "function f$0() {} /* function h() { f(); }",
        "g",
        expect!["The string or comment at src/A.sol:1 is not closed, and may hide a use of `f`."],
    );
}

#[test]
fn names_that_assembly_refuses() {
    let project = Project::new("function f() pure { assembly { let $0i := 0 } }");
    let mut editor = project.editor();
    for name in ["pc", "datasize", "dup16", "push0", "jumpdest", "slotnum", "verbatim_1i_1o", "leave", "msg", "now"] {
        assert!(rename(&mut editor, name).unwrap_err().contains("reserved in assembly"), "{name}");
    }
    assert!(rename(&mut editor, "dup17").is_ok());
}

#[test]
fn an_overload_with_the_same_signature_in_the_abi() {
    check(
        "contract C { function pay(address a) public {} function $0send(C a) public {} }",
        "pay",
        expect!["`pay` would clash with the function at src/A.sol:1."],
    );
}

#[test]
fn a_clash_anywhere_along_a_family() {
    let family = "
        interface I { function $0f() external returns (uint); }
        contract Getter is I { uint public f; }
        contract Middle is I { function f() public virtual returns (uint) {} }
        contract Side { function overload(uint) public {} uint private hidden; event Taken(); }
        contract Last is Middle, Side { uint private own; }";
    check(family, "Taken", expect!["`Taken` would clash with the event at src/A.sol:4."]);
    check(family, "own", expect!["`own` would clash with the state variable at src/A.sol:5."]);
    for free in ["overload", "hidden"] {
        assert!(rename(&mut Project::new(family).indexed().editor(), free).is_ok(), "{free}");
    }
}

#[test]
fn the_rules_of_old_versions() {
    check(
        "
        pragma solidity ^0.5.0;
        contract Open { function check() internal {} }
        contract Guarded { function $0check() internal { revert(); } }
        contract C is Open, Guarded {}",
        "verify",
        expect![[r#"
            contract Open { function verify() internal {} }
            contract Guarded { function verify() internal { revert(); } }
        "#]],
    );
    let old =
        "pragma solidity ^0.4.0; contract C { function f() public { { uint $0a; assembly { a := 1 } } { uint b; } } }";
    check(old, "b", expect!["`b` would clash with the local at src/A.sol:1."]);
    check(old, "finney", expect!["`finney` is a unit in the Solidity of src/A.sol."]);
    check(old, "a_slot", expect!["`a_slot` is reserved in assembly, where `a` stands at src/A.sol:1."]);
}
