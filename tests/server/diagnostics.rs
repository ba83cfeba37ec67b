use crate::support::{Editor, Project, as_block, lines, list, text};
use crate::tools;
use expect_test::expect;
use serde_json::{Value, json};

const HEAD: &str = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.0;\n";
const PUBLISH: &str = "textDocument/publishDiagnostics";

fn show(editor: &Editor, path: &str, diagnostics: &Value) -> String {
    as_block(&lines(list(diagnostics).iter().map(|it| {
        let head = format!("{} {} ({})", text(&it["source"]), text(&it["code"]), it["severity"]);
        format!("{head}: {}", editor.marked(path, &it["range"]))
    })))
}

/// By its answer, the server has handled all that was sent before.
fn barrier(editor: &mut Editor) {
    editor.client.request("workspace/symbol", json!({ "query": "?" }));
}

fn await_end_of(editor: &mut Editor, title: &str) {
    let begin = editor.client.wait_for("$/progress", |it| it["value"]["title"] == title);
    editor.client.wait_for("$/progress", |it| it["token"] == begin["token"]);
}

/// The diagnostics that were last published for a file.
fn latest(editor: &Editor, path: &str) -> Value {
    let uri = json!(editor.uri(path));
    let last = editor.client.heard.iter().rfind(|it| it["method"] == PUBLISH && it["params"]["uri"] == uri);
    last.map_or(Value::Null, |it| it["params"]["diagnostics"].clone())
}

/// Has the compiler and the linter run on the open files as they are now, and gives a file's diagnostics after that.
pub fn settled(editor: &mut Editor, path: &str) -> Value {
    let changes = json!([{ "uri": editor.uri("foundry.toml"), "type": 2 }]);
    editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    barrier(editor);
    editor.client.heard.retain(|it| it["params"]["value"]["title"] != "Checking");
    await_end_of(editor, "Checking");
    latest(editor, path)
}

pub fn published(editor: &mut Editor, path: &str) -> String {
    let diagnostics = settled(editor, path);
    show(editor, path, &diagnostics)
}

/// The first publication for this version of a file.
fn of_version(editor: &mut Editor, path: &str, version: i32) -> String {
    let uri = json!(editor.uri(path));
    let report = editor.client.wait_for(PUBLISH, |it| it["uri"] == uri && it["version"] == version);
    show(editor, path, &report["diagnostics"])
}

/// The next publication for a file that has a diagnostic, or that has none.
fn next(editor: &mut Editor, path: &str, has_some: bool) -> String {
    let uri = json!(editor.uri(path));
    let report =
        editor.client.wait_for(PUBLISH, |it| it["uri"] == uri && list(&it["diagnostics"]).is_empty() != has_some);
    editor.client.heard.retain(|it| it["params"]["uri"] != uri);
    show(editor, path, &report["diagnostics"])
}

fn without_solc(project: &Project) -> Editor {
    project.indexed().editor_with(json!({ "diagnostics": true }))
}

fn with_solc(project: &Project) -> Editor {
    project.indexed().editor_with(json!({ "diagnostics": true, "solc": tools::solc(tools::SOLC) }))
}

/// An editor without solc, and with more capabilities of each kind.
fn with_capabilities(project: &Project, text_document: Value, workspace: Value) -> Editor {
    let capabilities =
        json!({ "textDocument": text_document, "workspace": workspace, "window": { "workDoneProgress": true } });
    Editor::start(project.indexed(), &[], capabilities, json!({ "diagnostics": true }))
}

#[test]
fn each_version_gets_its_own_diagnostics_without_a_compiler() {
    let project = Project::new("contract C { uint256 total; function f() external { /* é𝑥 */ totl = 1; } }");
    let mut editor = without_solc(&project);
    expect!["solidx 7576 (1): contract C { uint256 total; function f() external { /* é𝑥 */ «totl» = 1; } }"]
        .assert_eq(&of_version(&mut editor, "src/A.sol", 0));
    editor.replace("src/A.sol", "totl", "total");
    assert_eq!(of_version(&mut editor, "src/A.sol", 1), "");
    editor.replace("src/A.sol", "= 1", "= 2");
    assert_eq!(of_version(&mut editor, "src/A.sol", 2), "");
    editor.replace("src/A.sol", "2;", "2");
    assert!(of_version(&mut editor, "src/A.sol", 3).starts_with("solidx 2314 (1)"));
    editor.close("src/A.sol");
    let report = editor.client.wait_for(PUBLISH, |it| it["version"].is_null());
    assert_eq!(report["diagnostics"], json!([]));
}

#[test]
fn a_burst_of_edits_is_checked_once_and_after_the_request_behind_it() {
    let project = Project::new("contract C {}");
    let mut editor = without_solc(&project);
    of_version(&mut editor, "src/A.sol", 0);
    let uri = editor.uri("src/A.sol");
    let edits = (1..=20).map(|version| {
        let changes = json!([{ "text": format!("contract C {{ Gone{version} x; }}") }]);
        let parameters = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": changes });
        json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": parameters })
    });
    let request = json!({ "jsonrpc": "2.0", "id": 99, "method": "workspace/symbol", "params": { "query": "?" } });
    let frames = edits.chain([request]).map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len()));
    std::io::Write::write_all(editor.client.input.as_mut().unwrap(), frames.collect::<String>().as_bytes()).unwrap();
    assert_eq!(editor.client.response()["id"], 99);
    let first = editor.client.wait_for(PUBLISH, |it| it["version"] != 0);
    assert_eq!(first["version"], 20);
}

#[test]
fn open_importers_follow_an_edit() {
    let project = Project::new(
        "import './B.sol'; contract A is B { function g() external view guarded { f(); } }
//- src/B.sol
contract B { uint256 count; function f() internal view {} modifier guarded() { _; } }",
    );
    let mut editor = without_solc(&project);
    editor.replace("src/B.sol", "f()", "f(uint256)");
    assert!(next(&mut editor, "src/A.sol", true).starts_with("solidx 6160"));
    editor.replace("src/B.sol", "f(uint256)", "f()");
    next(&mut editor, "src/A.sol", false);
    editor.replace("src/B.sol", "_;", "count++; _;");
    assert!(next(&mut editor, "src/A.sol", true).starts_with("solidx 8961"));
    editor.close("src/B.sol");
    next(&mut editor, "src/A.sol", false);
}

#[test]
fn what_is_unused_is_faded_and_other_places_are_linked() {
    let project = Project::new(
        "import {B, Spare, Passed} from './B.sol';
contract A is B { function f(uint256 fee) public override { uint256 rest; } }
//- src/B.sol
contract B { function f(uint256) public virtual {} function g() public {} } contract Spare {} contract Passed {}
//- src/User.sol
import {Passed} from './A.sol'; contract User is Passed {}",
    );
    let features = json!({ "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } } });
    let mut editor = with_capabilities(&project, features, json!({}));
    let diagnostics = settled(&mut editor, "src/A.sol");
    expect![[r#"
        solidx  (4): import {B, «Spare», Passed} from './B.sol';
        solidx 5667 (4): contract A is B { function f(uint256 «fee») public override { uint256 rest; } }
        solidx 2072 (4): contract A is B { function f(uint256 fee) public override { uint256 «rest»; } }
    "#]]
    .assert_eq(&show(&editor, "src/A.sol", &diagnostics));
    assert!(list(&diagnostics).iter().all(|it| it["tags"] == json!([1])));

    editor.replace("src/User.sol", "./A.sol", "./B.sol");
    editor.client.wait_for(PUBLISH, |it| it["diagnostics"].to_string().contains("`Passed` is imported"));

    editor.replace("src/A.sol", "function f", "function g() public override {} function f");
    let report = editor.client.wait_for(PUBLISH, |it| it["diagnostics"].to_string().contains("4334"));
    let related = list(&report["diagnostics"]).iter().flat_map(|it| list(&it["relatedInformation"]));
    expect!["src/B.sol: contract B { function f(uint256) public virtual {} function «g»() public {} } contract Spare {} contract Passed {}"].assert_eq(&editor.show(&related.map(|it| it["location"].clone()).collect()));
}

#[test]
fn no_import_is_called_missing_before_the_remappings_are_known() {
    let project = Project::new("import {D} from 'dep/D.sol'; contract C is D {}\n//- lib/dep/src/D.sol\ncontract D {}");
    let mut editor = project.editor_with(json!({ "diagnostics": true }));
    assert_eq!(of_version(&mut editor, "src/A.sol", 0), "");
    editor.replace("src/A.sol", "D.sol", "Gone.sol");
    assert!(published(&mut editor, "src/A.sol").contains("«'dep/Gone.sol'»"));
}

fn pull(editor: &mut Editor, previous: &Value) -> Value {
    editor.ask_with("diagnostic", json!({ "previousResultId": previous }))
}

const CALLER: &str = "import './B.sol'; function g() { f(); }\n//- src/B.sol\nfunction f() {}";

#[test]
fn a_client_that_pulls_is_told_when_to_and_is_sent_nothing_twice() {
    let project = Project::new(CALLER);
    assert!(project.editor().offered["diagnosticProvider"].is_null());
    let refresh = json!({ "diagnostics": { "refreshSupport": true } });
    let mut editor = with_capabilities(&project, json!({ "diagnostic": {} }), refresh);
    assert_eq!(editor.offered["diagnosticProvider"]["interFileDependencies"], true);
    assert_eq!(pull(&mut editor, &Value::Null)["items"], json!([]));
    editor.replace("src/B.sol", "f()", "f(bool)");
    editor.client.wait_for("workspace/diagnostic/refresh", |_| true);
    let report = pull(&mut editor, &Value::Null);
    expect!["solidx 6160 (1): import './B.sol'; function g() { «f»(); }"].assert_eq(&show(
        &editor,
        "src/A.sol",
        &report["items"],
    ));
    assert_eq!(pull(&mut editor, &report["resultId"])["kind"], "unchanged");
    assert_eq!(settled(&mut editor, "src/A.sol"), Value::Null);
    editor.replace("src/A.sol", "f()", "f(true)");
    assert_eq!(pull(&mut editor, &report["resultId"])["items"], json!([]));
}

#[test]
fn a_client_that_cannot_be_told_to_pull_is_sent_what_is_found_later() {
    let project = Project::new(CALLER);
    let mut editor = with_capabilities(&project, json!({ "diagnostic": {} }), json!({}));
    assert_eq!(pull(&mut editor, &Value::Null)["items"], json!([]));
    editor.replace("src/B.sol", "f()", "f(bool)");
    assert!(next(&mut editor, "src/A.sol", true).starts_with("solidx 6160"));
    assert_eq!(list(&pull(&mut editor, &Value::Null)["items"]).len(), 1);
    next(&mut editor, "src/A.sol", false);
    // Nor is an error lost if it does not pull after an edit.
    editor.replace("src/A.sol", "f()", "gone()");
    assert!(next(&mut editor, "src/A.sol", true).starts_with("solidx 7576"));
}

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

#[test]
fn turning_diagnostics_off_clears_them() {
    let project = Project::new("import './B.sol'; Gone constant X = 1;\n//- src/B.sol\ncontract B { uint256 }");
    let mut editor = without_solc(&project);
    for path in ["src/A.sol", "src/B.sol"] {
        next(&mut editor, path, true);
    }
    editor.client.notify("workspace/didChangeConfiguration", json!({ "settings": { "diagnostics": false } }));
    for path in ["src/A.sol", "src/B.sol"] {
        assert_eq!(next(&mut editor, path, false), "");
    }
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
    let (mut editor, error) = (with_solc(&project), "solc 8349 (1): uint256 constant X = «block.number»;");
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

#[test]
fn a_missing_import_is_checked_again_with_the_next_index() {
    let project = Project::new("import 'dep/D.sol';");
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true }));
    assert_eq!(published(&mut editor, "src/A.sol"), "solidx 6275 (1): import «'dep/D.sol'»;");
    editor.client.heard.clear();
    project.write("lib/dep/src/D.sol", "contract D {}");
    project.indexed();
    next(&mut editor, "src/A.sol", false);
}

#[cfg(unix)]
#[test]
fn a_stream_of_requests_does_not_hold_back_the_errors_of_a_large_file() {
    let project = Project::new("//- src/B.sol\ncontract B {}");
    // The compiler's report would force the check to its end.
    let endless = "[ $1 = --version ] && echo Version: 0.8.26+commit.0 && exit\nsleep 600";
    let solc = project.write_script("../bin/solc", endless);
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true, "solc": solc }));
    let functions: String = (0..1000).map(|it| format!("function f{it}() pure {{ gone; }}\n")).collect();
    editor.open_with("src/B.sol", &format!("function $0first() pure {{}}\n{functions}"));
    let hover = editor.at_cursor(json!({}));
    let errors = (0..50_000).find_map(|_| {
        editor.client.request("textDocument/hover", hover.clone());
        editor.client.heard.iter().map(|it| list(&it["params"]["diagnostics"]).len()).find(|&it| it > 0)
    });
    assert_eq!(errors, Some(1000));
}

/// An editor that has settled on an error in `src/A.sol`, and will neither ask nor report anything more.
fn idle_with_error(project: &Project) -> Editor {
    let settings = json!({ "diagnostics": true, "autoIndex": true, "solc": tools::solc(tools::SOLC) });
    let mut editor = project.indexed().editor_with(settings);
    await_end_of(&mut editor, "Indexing");
    await_end_of(&mut editor, "Checking");
    assert_ne!(next(&mut editor, "src/A.sol", true), "");
    editor
}

#[test]
fn errors_follow_an_imported_file_with_no_word_from_the_client() {
    let project =
        Project::new(&format!("{HEAD}import './B.sol'; contract A {{ function f(B b) external {{ b.go(); }} }}"));
    project.write("src/B.sol", format!("{HEAD}contract B {{}}"));
    let mut editor = idle_with_error(&project);
    project.write("src/B.sol", format!("{HEAD}contract B {{ function go() external {{}} }}"));
    next(&mut editor, "src/A.sol", false);
    // Only the compiler reads this body for the open file.
    project.write("src/B.sol", format!("{HEAD}contract B {{ function go() external {{ gone; }} }}"));
    assert!(next(&mut editor, "src/B.sol", true).contains("«gone»"));
    std::fs::remove_file(project.root.join("src/B.sol")).unwrap();
    assert!(next(&mut editor, "src/A.sol", true).contains("6275"));
}

#[test]
fn a_missing_import_is_found_with_no_word_from_the_client() {
    let curve = format!("{HEAD}contract Curve {{}}");
    let remedies = [
        ("./Curve.sol", "src/Curve.sol", &*curve),
        ("curves/Curve.sol", "lib/curves/src/Curve.sol", &*curve),
        ("curves/Curve.sol", "lib/other/lib/curves/src/Curve.sol", &*curve),
        ("curves/Curve.sol", "remappings.txt", "curves/=vendor/"),
    ];
    for (written, path, content) in remedies {
        let project = Project::new(&format!("{HEAD}import {{Curve}} from '{written}'; contract A is Curve {{}}"));
        project.write("vendor/Curve.sol", &curve);
        project.write("lib/other/src/Other.sol", HEAD);
        let mut editor = idle_with_error(&project);
        project.write(path, content);
        next(&mut editor, "src/A.sol", false);
    }
}

#[test]
fn errors_stay_under_another_spelling_of_the_uri() {
    let project = Project::new(&format!("{HEAD}import './~old/B.sol'; contract A is B {{}}"));
    let broken = format!("{HEAD}contract B {{ uint256 x = 'text'; }}");
    project.write("src/~old/B.sol", &broken);
    let mut editor = with_solc(&project);
    let plain = editor.uri("src/~old/B.sol").to_string();
    let escaped = plain.replace("/~old", "/%7Eold");
    // Whether a client shows errors that takes the two for one file, and one that does not.
    let shown = |editor: &mut Editor| {
        settled(editor, "src/A.sol");
        let has_errors = |uris: &[&str]| {
            let is_wanted = |it: &&Value| it["method"] == PUBLISH && uris.contains(&text(&it["params"]["uri"]));
            editor.client.heard.iter().rfind(is_wanted).is_some_and(|it| it["params"]["diagnostics"] != json!([]))
        };
        format!("either {}, plain {}", has_errors(&[&plain, &escaped]), has_errors(&[&plain]))
    };
    assert_eq!(shown(&mut editor), "either true, plain true");
    let document = json!({ "uri": escaped, "languageId": "solidity", "version": 0, "text": broken });
    editor.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(shown(&mut editor), "either true, plain false");
    editor.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": escaped } }));
    assert_eq!(shown(&mut editor), "either true, plain true");
}
