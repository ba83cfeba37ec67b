mod leftovers;

use crate::support::{self, Editor, Project, lines, list, text};
use crate::tools;
use expect_test::{Expect, expect};
use serde_json::{Value, json};
use std::collections::BTreeMap;

fn rename(editor: &mut Editor, name: &str) -> Result<Value, String> {
    editor.client.try_request("textDocument/rename", editor.at_cursor(json!({ "newName": name })))
}

/// The lines that change and any warning, or the reason for refusing.
fn check(fixture: &str, name: &str, expect: Expect) {
    let ask = |editor: &mut Editor| {
        let edit = match rename(editor, name) {
            Ok(edit) => edit,
            Err(reason) => return reason,
        };
        let mut shown = Vec::new();
        for (uri, edits) in edit["changes"].as_object().unwrap().iter().collect::<BTreeMap<_, _>>() {
            let before = editor.text(&editor.path(&json!(uri)));
            let after = support::apply(&before, list(edits));
            let changed = after.lines().zip(before.lines()).filter(|(new, old)| new != old);
            shown.extend(changed.map(|(new, _)| new.trim().to_string()));
        }
        let warnings = editor.client.heard.iter().filter(|it| it["method"] == "window/showMessage");
        shown.extend(warnings.map(|it| text(&it["params"]["message"]).to_string()));
        lines(shown)
    };
    support::check(fixture, ask, expect);
}

#[test]
fn the_family_and_nothing_else() {
    check(
        r#"
        interface I { function supply() external view returns (uint256); }
        contract Fixed is I { uint256 public sup$0ply; }
        contract Other { function supply() public {} }
        //- test/T.sol
        import "../src/A.sol";
        function t(I a, Other b) { a.supply(); b.supply(); }"#,
        "total",
        expect![[r#"
            interface I { function total() external view returns (uint256); }
            contract Fixed is I { uint256 public total; }
            function t(I a, Other b) { a.total(); b.supply(); }
        "#]],
    );
}

#[test]
fn natspec_and_named_arguments() {
    check(
        "
        /// @param amount How much, as amount
        function pay(uint256 amo$0unt) { assembly { pop(amount) } }
        function f(uint256 amount) { pay({amount: amount}); }",
        "sum",
        expect![[r#"
            /// @param sum How much, as amount
            function pay(uint256 sum) { assembly { pop(sum) } }
            function f(uint256 amount) { pay({sum: amount}); }
        "#]],
    );
    check(
        "
        /// @return left What remains
        function f() returns (uint256 le$0ft) { left = 1; }",
        "rest",
        expect![[r#"
            /// @return rest What remains
            function f() returns (uint256 rest) { rest = 1; }
        "#]],
    );
    check(
        "
        interface I$0 { function f() external; }
        contract C is I {
            /// @inheritdoc I
            function f() external override(I) {}
        }",
        "IShop",
        expect![[r#"
            interface IShop { function f() external; }
            contract C is IShop {
            /// @inheritdoc IShop
            function f() external override(IShop) {}
        "#]],
    );
}

#[test]
fn an_alias_and_what_it_stands_for_are_apart() {
    check(
        r#"
        import {Real as Alias} from "./B.sol";
        contract C is Ali$0as {}
        //- src/B.sol
        contract Real {}
        //- src/D.sol
        import {Alias} from "./A.sol";
        contract D is Alias {}"#,
        "New",
        expect![[r#"
            import {Real as New} from "./B.sol";
            contract C is New {}
            import {New} from "./A.sol";
            contract D is New {}
        "#]],
    );
    check(
        r#"
        import {Re$0al as Alias} from "./B.sol";
        contract C is Alias {}
        //- src/B.sol
        contract Real {}"#,
        "New",
        expect![[r#"
            import {New as Alias} from "./B.sol";
            contract New {}
        "#]],
    );
    check(
        r#"
        import "./B.sol" as X$0;
        contract C is X.Real {}
        //- src/B.sol
        contract Real {}"#,
        "Y",
        expect![[r#"
            import "./B.sol" as Y;
            contract C is Y.Real {}
        "#]],
    );
}

#[test]
fn old_constructors_and_slot_suffixes() {
    check(
        "
        pragma solidity ^0.4.0;
        contract Ol$0d {
            function Old() public {}
        }",
        "New",
        expect![[r#"
            contract New {
            function New() public {}
        "#]],
    );
    check(
        "
        pragma solidity ^0.6.0;
        contract C {
            uint256 own$0er;
            function f() public { assembly { sstore(owner_slot, 0) } }
        }",
        "boss",
        expect![[r#"
            uint256 boss;
            function f() public { assembly { sstore(boss_slot, 0) } }
        "#]],
    );
}

#[test]
fn shadowing_that_changes_nothing_is_allowed() {
    check(
        "contract C { uint256 total; function f(uint256 a$0) public { a; } }",
        "total",
        expect!["contract C { uint256 total; function f(uint256 total) public { total; } }"],
    );
    check(
        "function f$0(bool a) {} function g(uint8 a) { g(1); }",
        "g",
        expect!["function g(bool a) {} function g(uint8 a) { g(1); }"],
    );
}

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

/// The compilers that the fixtures need.
const VERSIONS: [&str; 6] = ["0.4.26", "0.5.17", "0.6.12", "0.7.6", tools::SOLC, "0.8.37"];

/// Every name is renamed in turn without a save, solc is asked, and all are renamed back.
#[test]
fn every_declaration_of_the_fixtures_can_be_renamed_and_restored() {
    let mut refusals = Vec::new();
    for fixture in ["language", "legacy", "newest", "shop", "vault"] {
        let project = Project::of_fixture(fixture);
        let mut editor = project.indexed().editor();
        let declarations = |text: &str| solidx::Outline::parse(text).decls;
        let mut done = Vec::new();
        let mut rename_nth = |editor: &mut Editor, path: &String, nth: usize, name: &str| {
            editor.cursor = (path.clone(), declarations(&editor.text(path))[nth].offset as usize);
            rename(editor, name).map(|edit| editor.apply(&edit)).map_err(|reason| refusals.push(reason)).is_ok()
        };
        for (path, original) in project.files.iter().filter(|(path, _)| !path.starts_with("lib/")) {
            for (nth, declaration) in declarations(original).into_iter().enumerate() {
                let is_named = !declaration.name.is_empty() && !declaration.kind.is_special_function();
                let is_untouched = || declarations(&editor.text(path))[nth].name == declaration.name;
                if is_named && is_untouched() && rename_nth(&mut editor, path, nth, &format!("renamed{}", done.len())) {
                    done.push((path, nth, declaration.name));
                }
            }
        }
        let texts =
            |editor: &Editor| project.files.keys().map(|it| (it.clone(), editor.text(it))).collect::<BTreeMap<_, _>>();
        let renamed = Project::of_fixture(fixture);
        texts(&editor).iter().for_each(|(path, text)| renamed.write(path, text));
        let mut check = renamed.command(env!("CARGO_BIN_EXE_solidx"));
        let output = check.args(["check", "--json"]).env("HOME", tools::home(&VERSIONS)).output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(output.status.success() && report["notes"] == json!([]), "solc must accept {fixture}: {report}");
        assert!(done.len() > 3, "only {} were renamed in {fixture}", done.len());
        for (path, nth, name) in done.into_iter().rev() {
            assert!(rename_nth(&mut editor, path, nth, &name), "{name} was not restored: {refusals:?}");
        }
        assert_eq!(texts(&editor), project.files);
        assert!(
            project.files.iter().all(|(path, text)| std::fs::read_to_string(project.root.join(path)).unwrap() == *text)
        );
    }
    expect![[r#"
        `area` at src/Imports.sol:6 may be this or another overload.
        `area` at src/Imports.sol:6 may be this or another overload.
        `balanceOf` is declared in a dependency, at lib/tokens/src/IERC20.sol:10.
        `approve` is declared in a dependency, at lib/tokens/src/IERC20.sol:13.
        `transfer` is declared in a dependency, at lib/tokens/src/IERC20.sol:19.
        `transferFrom` is declared in a dependency, at lib/tokens/src/IERC20.sol:22.
    "#]]
    .assert_eq(&support::as_block(&lines(refusals)));
}

#[test]
fn a_getters_return_tags_follow_its_structs_fields() {
    check(
        "
        contract C {
            struct S { uint pri$0ce; uint count; }
            /// @return price What it costs
            /// @return count How many
            mapping(uint => S) public orders;
        }",
        "cost",
        expect![[r#"
            struct S { uint cost; uint count; }
            /// @return cost What it costs
        "#]],
    );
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
fn an_alias_that_inheritdoc_names_through_a_namespace() {
    let files = "
        import {Task as Chore} from './Old.sol'; import * as O from './Old.sol';
        contract A is Chore {
            /// @inheritdoc O.Task
            function run() external override(O.Task) {}
        }
        //- src/Old.sol
        import {Job as Task} from './I.sol';
        //- src/I.sol
        interface Job { function run() external; }";
    for (old, marked) in [("as Task", "as $0Task"), ("doc O.Task", "doc O.$0Task")] {
        check(
            &files.replace(old, marked),
            "Duty",
            expect![[r#"
            import {Duty as Chore} from './Old.sol'; import * as O from './Old.sol';
            /// @inheritdoc O.Duty
            function run() external override(O.Duty) {}
            import {Job as Duty} from './I.sol';
        "#]],
        );
    }
    // An alias that is spelled as the original is still the alias.
    let respelled = files.replace("Task", "Job").replace("interface Job", "interface $0Job");
    check(
        &respelled,
        "Duty",
        expect![[r#"
        interface Duty { function run() external; }
        import {Duty as Job} from './I.sol';
    "#]],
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
