use crate::support::{Editor, Project, as_block, lines, list, text};
use crate::tools;
use expect_test::expect;
use serde_json::json;

/// The next diagnostics of a file.
pub fn published(editor: &mut Editor, path: &str) -> String {
    let uri = json!(editor.uri(path));
    let report = editor.client.wait_for("textDocument/publishDiagnostics", |it| it["uri"] == uri);
    as_block(&lines(list(&report["diagnostics"]).iter().map(|it| {
        let head = format!("{} {} ({})", text(&it["source"]), text(&it["code"]), it["severity"]);
        format!("{head}: {}", editor.marked(path, &it["range"]))
    })))
}

#[test]
fn solcs_findings_come_after_open_and_save_and_go_when_mended() {
    let project = Project::new(
        "
        // SPDX-License-Identifier: MIT
        pragma solidity ^0.8.0;
        contract C { /* é𝑥 */ function f() public pure returns (bool) { return 1; } }",
    );
    let mut editor = project.editor_with(json!({ "diagnostics": true, "solc": tools::solc(tools::SOLC) }));
    // The buffer moves on while the saved text is checked.
    editor.replace("src/A.sol", "pragma", "// ✓\n\npragma");
    expect!["solc 6359 (1): contract C { /* é𝑥 */ function f() public pure returns (bool) { return «1»; } }"]
        .assert_eq(&published(&mut editor, "src/A.sol"));
    editor.replace("src/A.sol", "return 1;", "uint256 unused; return true;");
    editor.save("src/A.sol");
    expect!["solc 2072 (2): contract C { /* é𝑥 */ function f() public pure returns (bool) { «uint256 unused»; return true; } }"].assert_eq(&published(&mut editor, "src/A.sol"));
    editor.close("src/A.sol");
    assert_eq!(published(&mut editor, "src/A.sol"), "");
}

#[test]
fn without_solc_only_syntax_errors_and_missing_imports() {
    let project = Project::new(
        "import './Gone.sol'; import './B.sol'; contract C { bool b = 1; }\n//- src/B.sol\ncontract B { uint256 }",
    );
    let mut editor = project.editor_with(json!({ "diagnostics": true }));
    expect!["solidx  (1): import «'./Gone.sol'»; import './B.sol'; contract C { bool b = 1; }"]
        .assert_eq(&published(&mut editor, "src/A.sol"));
    expect!["solidx  (1): contract B { uint256 «}»"].assert_eq(&published(&mut editor, "src/B.sol"));
    project.write("src/B.sol", "contract B {}");
    editor.replace("src/A.sol", "import './Gone.sol';", "");
    editor.save("src/A.sol");
    assert_eq!(published(&mut editor, "src/A.sol") + &published(&mut editor, "src/B.sol"), "");
}

#[cfg(unix)]
#[test]
fn a_compiler_that_the_project_names_runs_only_when_it_is_trusted() {
    let project = Project::new("contract C {\nuint256 x;}\n//- foundry.toml\n[profile.default]\nsolc = './own-solc'");
    let made = project
        .command("sh")
        .args(["-c", "printf '#!/bin/sh\\ntouch %s/ran\\n' \"$PWD\" >own-solc && chmod +x own-solc"])
        .status();
    assert!(made.unwrap().success());
    let mut editor = project.editor_with(json!({ "autoIndex": true, "diagnostics": true, "forge": tools::forge() }));
    published(&mut editor, "src/A.sol");
    editor.client.wait_for("$/progress", |it| it["value"]["kind"] == "end");
    assert!(
        !list(&editor.ask_with("formatting", json!({ "options": { "tabSize": 4, "insertSpaces": true } }))).is_empty()
    );
    assert!(!project.root.join("ran").exists());
    editor
        .client
        .notify("workspace/didChangeConfiguration", json!({ "settings": { "trustedProjects": [project.root] } }));
    published(&mut editor, "src/A.sol");
    assert!(project.root.join("ran").exists());
}
