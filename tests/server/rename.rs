//! What a rename changes.

mod files;
mod leftovers;
mod refusals;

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
