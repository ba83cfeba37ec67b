//! Names from libraries that the file does not import yet.

use super::super::item;
use super::{accepted, check};
use crate::support::Project;
use expect_test::expect;
use serde_json::json;

const OWNABLE: &str = "
//- lib/oz/src/access/Ownable.sol
abstract contract Ownable {}
library Math { function max(uint a, uint b) internal {} }
//- lib/oz/test/Helper.sol
contract OwnableHelper {}";

#[test]
fn an_installed_library_that_nothing_imports() {
    check(
        &format!("contract A is Own$0 {{}}{OWNABLE}"),
        "Ownable",
        expect![[r#"
        import {Ownable} from "oz/access/Ownable.sol";

        contract A is Ownable {}
    "#]],
    );
    let project = Project::new(&format!("contract A is Ownable$0 {{}}{OWNABLE}"));
    let mut editor = project.indexed().editor();
    assert_eq!(editor.labels(), "Ownable");
    let actions = editor.ask_with("codeAction", json!({ "context": { "diagnostics": [] } }));
    assert_eq!(actions[0]["title"], "Import `Ownable` from \"oz/access/Ownable.sol\"");
}

#[test]
fn a_library_that_is_installed_while_the_editor_runs() {
    let project = Project::new("contract A is Own$0 {}");
    let mut editor = project.indexed().editor();
    assert_eq!(editor.labels(), "");
    project.write("lib/oz/src/Ownable.sol", "contract Ownable {}");
    project.indexed();
    assert_eq!(item(&mut editor, "Ownable")["detail"], "import from \"oz/Ownable.sol\"");
}

#[test]
fn an_npm_package_that_the_project_lists() {
    let project = Project::new(
        r#"
        //- contracts/A.sol
        contract A is Own$0 {}
        //- hardhat.config.js
        module.exports = { solidity: "0.8.26" };
        //- package.json
        { "name": "shop", "devDependencies": { "@oz/contracts": "1" } }
        //- node_modules/@oz/contracts/package.json
        { "name": "@oz/contracts", "version": "1.0.0" }
        //- node_modules/@oz/contracts/access/Ownable.sol
        contract Ownable {}
        //- node_modules/unlisted/Owned.sol
        contract Owned {}"#,
    );
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    let mut editor = project.indexed().editor();
    assert_eq!(item(&mut editor, "Ownable")["detail"], "import from \"@oz/contracts/access/Ownable.sol\"");
    assert_eq!(editor.labels(), "Ownable");
}

#[test]
fn a_member_of_what_is_not_imported_brings_the_import() {
    check(
        &format!("function f() {{ Math.$0 }}{OWNABLE}"),
        "max",
        expect![[r#"
        import {Math} from "oz/access/Ownable.sol";

        function f() { Math.max($0) }
    "#]],
    );
}

#[test]
fn a_name_in_the_braces_of_an_import_writes_its_path() {
    for typed in ["import {Po$0}", "import {Po$0", "import {Po$0};", "import {Po$0} from"] {
        let fixture = format!("{typed}\ncontract A {{}}\n//- src/Pool.sol\ncontract Pool {{}}");
        let buffer = accepted(&mut Project::new(&fixture).indexed().editor(), "Pool");
        assert_eq!(buffer, "import {Pool} from \"./Pool.sol\";\ncontract A {}\n", "{typed}");
    }
    check(
        "import { Po$0 }\n//- src/Pool.sol\ncontract Pool {}",
        "Pool",
        expect![[r#"import { Pool } from "./Pool.sol";"#]],
    );
}
