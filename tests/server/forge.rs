//! Formatting and lints, through the real forge.

use crate::diagnostics::published;
use crate::support::{Editor, Project, apply, list, text};
use crate::tools;
use expect_test::expect;
use serde_json::{Value, json};

fn format(editor: &mut Editor) -> Result<Value, String> {
    let parameters = editor.at_cursor(json!({ "options": { "tabSize": 8, "insertSpaces": true } }));
    editor.client.try_request("textDocument/formatting", parameters)
}

#[test]
fn the_buffer_is_formatted_by_the_projects_settings() {
    let project = Project::new("contract Saved {}\n//- foundry.toml\n[fmt]\ntab_width = 2\nignore = ['src/gen/*']");
    let mut editor = project.editor_with(json!({ "forge": tools::forge() }));
    for eol in ["\n", "\r\n"] {
        editor.open_with("src/A.sol", &"$0// é\ncontract C {\nuint   x;}".replace('\n', eol));
        let edits = format(&mut editor).unwrap();
        assert_eq!(
            apply(&editor.text("src/A.sol"), list(&edits)),
            "// é\ncontract C {\n  uint256 x;\n}\n".replace('\n', eol)
        );
    }
    editor.open_with("src/gen/G.sol", "$0contract   G {}");
    assert_eq!(format(&mut editor), Ok(json!([])));
    editor.open_with("src/A.sol", "$0contract {");
    expect!["forge fmt did not format src/A.sol: error: expected identifier, found `{`"]
        .assert_eq(&format(&mut editor).unwrap_err());
    assert_eq!(std::fs::read_to_string(project.root.join("src/A.sol")).unwrap(), "contract Saved {}\n");
}

#[test]
fn without_forge_there_is_one_message() {
    let project = Project::new("contract   C {}");
    let mut editor = project.editor();
    assert_eq!([format(&mut editor), format(&mut editor)], [Ok(Value::Null), Ok(Value::Null)]);
    assert!(
        text(&editor.client.wait_for("window/showMessage", |_| true)["message"]).starts_with("Formatting needs forge")
    );
    editor.hover();
    assert!(!editor.client.heard.iter().any(|it| it["method"] == "window/showMessage"));
}

#[test]
fn lints_are_among_the_diagnostics_with_no_compiler_installed() {
    let project = Project::new(
        "
        pragma solidity 0.8.19;
        import {D} from 'dep/D.sol';
        contract C is D {
            /* é */ function f(uint256 a) public view returns (uint8) { return uint8(wide) + uint8(a / 2 * 3); }
        }
        //- lib/dep/src/D.sol
        contract D { uint256 wide; }
        //- foundry.toml
        [lint]
        exclude_lints = ['divide-before-multiply']",
    );
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true, "forge": tools::forge() }));
    expect![[r#"
        forge lint unsafe-typecast (2): /* é */ function f(uint256 a) public view returns (uint8) { return «uint8(wide)» + uint8(a / 2 * 3); }
        forge lint unsafe-typecast (2): /* é */ function f(uint256 a) public view returns (uint8) { return uint8(wide) + «uint8(a / 2 * 3)»; }
    "#]].assert_eq(&published(&mut editor, "src/A.sol"));
    assert!(!project.root.join("out").exists() && !project.root.join("cache").exists());
}
