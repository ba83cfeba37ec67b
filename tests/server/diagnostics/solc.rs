//! What solc adds to solidx's own diagnostics.

use super::{HEAD, await_end_of, latest, next, of_version, published, settled, with_solc, without_solc};
use crate::support::{Project, as_block, lines, list, text};
use crate::tools;
use expect_test::expect;
use serde_json::{Value, json};

#[test]
fn solc_checks_the_unsaved_text_and_its_findings_move_with_their_code() {
    let project = Project::new(&format!("{HEAD}contract C {{\nuint256 constant X = 1;\n}}"));
    let mut editor = with_solc(&project);
    assert_eq!(published(&mut editor, "src/A.sol"), "");
    editor.client.heard.clear();
    editor.replace("src/A.sol", "X = 1", "X = /* é𝑥 */ block.number");
    let error = "solc 8349 (1): uint256 constant X = /* é𝑥 */ «block.number»;";
    assert_eq!(next(&mut editor, "src/A.sol", true), error);
    editor
        .client
        .wait_for("$/progress", |it| it["value"]["title"] == "Checking" && it["value"]["message"] == "src/A.sol");
    editor.replace("src/A.sol", "pragma", "// ✓\n\npragma");
    assert_eq!(of_version(&mut editor, "src/A.sol", 2), error);
    editor.replace("src/A.sol", "contract C {\n", "contract C {\nevent E()\n");
    assert_eq!(published(&mut editor, "src/A.sol"), format!("solidx 2314 (1): event E(«)»\n{error}\n"));
    editor.replace("src/A.sol", "block.number", "block.chainid");
    assert_eq!(of_version(&mut editor, "src/A.sol", 4), "solidx 2314 (1): event E(«)»");
}

#[test]
fn what_solc_says_of_the_whole_file_goes_when_its_top_is_edited() {
    let project = Project::new("contract C {}");
    let mut editor = with_solc(&project);
    let warning = published(&mut editor, "src/A.sol");
    assert!(warning.starts_with("solc 3420"), "{warning}");
    editor.replace("src/A.sol", "{}", "{ }");
    assert!(of_version(&mut editor, "src/A.sol", 1).starts_with("solc 3420"));
    editor.replace("src/A.sol", "contract", "pragma solidity ^0.8.0;\ncontract");
    assert_eq!(of_version(&mut editor, "src/A.sol", 2), "");
}

#[test]
fn solc_reads_buffers_that_have_no_file() {
    let project = Project::new(&format!("{HEAD}contract C {{}}"));
    let mut editor = with_solc(&project);
    editor.open_with("src/New.sol", &format!("{HEAD}uint256 constant X = 0;"));
    editor.open_with("untitled:One", &format!("{HEAD}import 'src/New.sol';\nuint256 constant Y = X + block.number;"));
    expect!["solc 8349 (1): uint256 constant Y = «X + block.number»;"]
        .assert_eq(&published(&mut editor, "untitled:One"));
}

#[test]
fn a_fault_that_both_find_is_shown_once() {
    let cases = [
        "contract C { function f() external pure { uint256 a = 1\n a; } }",
        "contract C { function f() external pure {\n if (true) {\n }\n function g() external {} }",
        "contract C { function f() external pure returns (bool) { return 1; } }",
        "contract C { function f(uint256 fee) external pure { uint256 rest; } }",
        "contract C { function f() external override {} }",
        "interface I { function f() external; }\ncontract C is I {\nuint256 x;\n}",
        "contract B { function f() public {} }\ncontract C is B { function f() public override {} }",
        "import './B.sol'; contract C is B { function f() public override {} }",
        "import './Gone.sol'; contract C is Gone {}",
    ];
    let project = Project::new(&format!("//- src/B.sol\n{HEAD}contract B {{ function f() public {{}} }}"));
    let mut editor = with_solc(&project);
    let shown = cases.map(|case| {
        editor.open_with("src/A.sol", &format!("{HEAD}{case}"));
        published(&mut editor, "src/A.sol").trim().to_string()
    });
    expect![[r#"
        solidx 2314 (1): contract C { function f() external pure { uint256 a = «1»
        solidx 2314 (1): contract C { function f() external pure «{»
        solidx 6359 (1): contract C { function f() external pure returns (bool) { return «1»; } }
        solidx 5667 (4): contract C { function f(uint256 «fee») external pure { uint256 rest; } }
        solidx 2072 (4): contract C { function f(uint256 fee) external pure { uint256 «rest»; } }
        solidx 7792 (1): contract C { function «f»() external override {} }
        solidx 3656 (1): contract «C» is I {
        solidx 4334 (1): contract C is B { function «f»() public override {} }
        solidx 4334 (1): import './B.sol'; contract C is B { function «f»() public override {} }
        solidx 6275 (1): import «'./Gone.sol'»; contract C is Gone {}
    "#]]
    .assert_eq(&as_block(&lines(shown)));
    assert_eq!(latest(&editor, "src/B.sol"), Value::Null);
}

#[test]
fn what_solc_says_of_a_whole_declaration_marks_its_head() {
    let project = Project::new(&format!(
        "{HEAD}contract C {{\nfallback() external payable {{}}\nfunction f() public returns (bool) {{\nreturn true;\n}}\n}}"
    ));
    expect![[r#"
        solc 3628 (2): «contract C» {
        solc 2018 (2): «function f»() public returns (bool) {
    "#]]
    .assert_eq(&published(&mut with_solc(&project), "src/A.sol"));
}

#[test]
fn a_missing_solc_is_said_once() {
    let project = Project::new(
        "contract C {}\n//- src/B.sol\ncontract B {}\n//- foundry.toml\n[profile.default]\nsolc = '0.8.99'",
    );
    let mut editor = without_solc(&project);
    settled(&mut editor, "src/A.sol");
    editor.open("src/B.sol");
    settled(&mut editor, "src/B.sol");
    let messages = editor.client.heard.iter().filter(|it| it["method"] == "window/showMessage");
    expect!["solc 0.8.99 is not installed; get it with `forge build` or `svm install 0.8.99`, or name one in the setting `solc`. Until then only solidx's own checks run: they find the common mistakes of syntax, names, types and mutability, but not solc's other errors and warnings."].assert_eq(&lines(messages.map(|it| text(&it["params"]["message"]).into())));
}

#[test]
fn a_save_reports_the_closed_files_that_it_broke() {
    let project = Project::new(&format!(
        "{HEAD}uint256 constant N = 1;\nfunction f() pure {{}}
//- src/Between.sol\n{HEAD}import './A.sol';
//- test/Caller.sol\n{HEAD}import '../src/Between.sol';\nfunction g() pure {{ f(); }}
//- test/Divider.sol\n{HEAD}import '../src/A.sol';\ncontract D {{ uint256[2 / N] list; }}"
    ));
    let mut editor = without_solc(&project);
    editor.replace("src/A.sol", "f()", "f(bool)");
    editor.save("src/A.sol");
    expect!["solidx 6160 (1): function g() pure { «f»(); }"].assert_eq(&next(&mut editor, "test/Caller.sol", true));
    editor.replace("src/A.sol", "f(bool)", "f()");
    editor.save("src/A.sol");
    next(&mut editor, "test/Caller.sol", false);

    let mut editor = with_solc(&project);
    editor.replace("src/A.sol", "N = 1", "N = 0");
    editor.save("src/A.sol");
    expect!["solc 5462 (1): contract D { uint256[«2 / N»] list; }"].assert_eq(&next(
        &mut editor,
        "test/Divider.sol",
        true,
    ));
    std::fs::remove_file(project.root.join("test/Divider.sol")).unwrap();
    let changes = json!([{ "uri": editor.uri("test/Divider.sol"), "type": 3 }]);
    editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    next(&mut editor, "test/Divider.sol", false);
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
    await_end_of(&mut editor, "Indexing");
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

#[test]
fn an_error_stays_while_its_file_or_one_that_imports_it_is_open() {
    let importer = |name: &str| format!("//- src/{name}.sol\n{HEAD}import './B.sol';\n");
    let project = Project::new(&format!(
        "{}{}//- src/B.sol\n{HEAD}$0uint256 constant X = block.number;",
        importer("A"),
        importer("C")
    ));
    let mut editor = with_solc(&project);
    let error = "solc 8349 (1): uint256 constant X = «block.number»;";
    editor.open("src/A.sol");
    editor.open("src/C.sol");
    for closed in ["src/B.sol", "src/A.sol"] {
        assert_eq!(published(&mut editor, "src/B.sol"), error);
        editor.close(closed);
    }
    assert_eq!(published(&mut editor, "src/B.sol"), error);
    editor.client.heard.clear();
    editor.close("src/C.sol");
    next(&mut editor, "src/B.sol", false);
}

#[test]
fn a_syntax_error_in_one_open_file_hides_no_error_in_another() {
    let project =
        Project::new(&format!("{HEAD}uint256 constant X = block.number;\n//- src/B.sol\n{HEAD}contract {{}}"));
    let mut editor = with_solc(&project);
    editor.open("src/B.sol");
    assert_eq!(published(&mut editor, "src/A.sol"), "solc 8349 (1): uint256 constant X = «block.number»;");
}

#[test]
fn a_file_that_could_not_be_checked_says_so() {
    let project = Project::new("contract C {}\n//- foundry.toml\n[profile.default");
    let mut editor = project.editor_with(json!({ "diagnostics": true }));
    let report = settled(&mut editor, "src/A.sol");
    let message = text(&report[0]["message"]);
    assert!(message.starts_with("This file was not checked") && message.contains("foundry.toml"), "{report}");
}
