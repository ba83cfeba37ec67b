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
fn solcs_findings_come_after_open_and_save_and_go_when_fixed() {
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

const HEAD: &str = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.0;\n";

fn with_solc(project: &Project) -> Editor {
    project.indexed().editor_with(json!({ "diagnostics": true, "solc": tools::solc(tools::SOLC) }))
}

#[test]
fn an_error_stays_while_its_file_or_one_that_imports_it_is_open() {
    let importer = |name: &str| format!("//- src/{name}.sol\n{HEAD}import './B.sol';\n");
    let project =
        Project::new(&format!("{}{}//- src/B.sol\n{HEAD}$0bool constant X = 1;", importer("A"), importer("C")));
    let (mut editor, error) = (with_solc(&project), "solc 7407 (1): bool constant X = «1»;");
    assert_eq!(published(&mut editor, "src/B.sol"), error);
    let mut step = |change: fn(&mut Editor, &str), path: &str| {
        change(&mut editor, path);
        let own = published(&mut editor, path);
        // By its answer, all that was published with that has arrived.
        editor.client.request("workspace/symbol", json!({ "query": "" }));
        let uri = json!(editor.uri("src/B.sol"));
        let is_about_b = editor.client.heard.iter().any(|it| it["params"]["uri"] == uri);
        if is_about_b { Some(published(&mut editor, "src/B.sol")) } else { (path == "src/B.sol").then_some(own) }
    };
    assert_eq!([step(Editor::open, "src/A.sol"), step(Editor::close, "src/A.sol")], [None, None]);
    assert_eq!([step(Editor::open, "src/A.sol"), step(Editor::open, "src/C.sol")], [None, None]);
    assert_eq!(step(Editor::close, "src/B.sol").as_deref(), Some(error));
    editor.close("src/A.sol");
    assert_eq!(published(&mut editor, "src/B.sol"), error);
    editor.close("src/C.sol");
    assert_eq!(published(&mut editor, "src/B.sol"), "");
}

#[test]
fn a_syntax_error_in_one_open_file_hides_no_error_in_another() {
    let project = Project::new(&format!("{HEAD}bool constant X = 1;\n//- src/B.sol\n{HEAD}contract {{}}"));
    let mut editor = with_solc(&project);
    editor.open("src/B.sol");
    assert_eq!(published(&mut editor, "src/B.sol"), "solc 2314 (1): contract «{»}");
    assert_eq!(published(&mut editor, "src/A.sol"), "solc 7407 (1): bool constant X = «1»;");
}

#[test]
fn a_file_that_could_not_be_checked_says_so() {
    let project = Project::new("contract C {}\n//- foundry.toml\n[profile.default");
    let mut editor = project.editor_with(json!({ "diagnostics": true }));
    let report = editor.client.wait_for("textDocument/publishDiagnostics", |_| true);
    let message = text(&report["diagnostics"][0]["message"]);
    assert!(message.starts_with("This file was not checked.") && message.contains("foundry.toml"), "{report}");
}

#[test]
fn a_missing_import_is_checked_again_with_the_next_index() {
    let project = Project::new("import 'dep/D.sol';");
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true }));
    assert_eq!(published(&mut editor, "src/A.sol"), "solidx  (1): import «'dep/D.sol'»;");
    project.write("lib/dep/src/D.sol", "contract D {}");
    project.indexed();
    assert_eq!(published(&mut editor, "src/A.sol"), "");
}
