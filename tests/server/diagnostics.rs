//! Diagnostics in the editor: when they are published, and for which files.

mod disk;
mod pull;
mod solc;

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
