//! What the user is told of the index and the compiler, and what the server leaves on disk.

use crate::support::{Editor, Project, text};
use crate::tools;
use serde_json::{Value, json};

fn start(project: &Project, settings: Value) -> Editor {
    Editor::start(project, &[], json!({ "experimental": { "solidxStatus": true } }), settings)
}

fn wait_until(editor: &mut Editor, part: &str, state: &str) -> String {
    let last = |status: &Value| status["projects"].as_array().unwrap().last().unwrap()[part].clone();
    text(&last(&editor.client.wait_for("solidx/status", |it| last(it)["state"] == state))["detail"]).into()
}

#[test]
fn the_index_is_rebuilt_on_request_whatever_the_settings() {
    let project = Project::new("contract A {}\n//- src/B.sol\ncontract B {}");
    let mut editor = start(&project, json!({}));
    wait_until(&mut editor, "index", "missing");
    editor.client.request("workspace/executeCommand", json!({ "command": "solidx.reindex" }));
    wait_until(&mut editor, "index", "indexing");
    assert_eq!(wait_until(&mut editor, "index", "ready"), "2 files");
}

#[test]
fn a_failure_to_index_has_its_cause() {
    let project = Project::new("contract A {}\n//- foundry.toml\n[profile");
    let cause = wait_until(&mut start(&project, json!({ "autoIndex": true })), "index", "failed");
    assert!(cause.contains("foundry.toml"), "{cause}");
}

#[test]
fn the_compiler_is_named_or_missing() {
    let project = Project::new("pragma solidity ^0.8.0; contract A {}");
    let mut editor = start(&project, json!({ "diagnostics": true, "solc": tools::solc(tools::SOLC) }));
    assert_eq!(wait_until(&mut editor, "compiler", "ready"), format!("solc {}", tools::SOLC));
    let cause = wait_until(&mut start(&project, json!({ "diagnostics": true })), "compiler", "missing");
    assert!(cause.contains("solc"), "{cause}");
}

#[test]
fn a_stray_file_has_an_index_but_not_beside_it() {
    let project = Project::new(
        "//- ../downloads/X.sol\ncontract $0X {}\n//- ../downloads/Y.sol\nimport './X.sol'; contract Y is X {}",
    );
    let (downloads, temporary) = (project.root.with_file_name("downloads"), tempfile::tempdir().unwrap());
    let mut server = project.command(env!("CARGO_BIN_EXE_solidx-lsp"));
    let capabilities = json!({ "experimental": { "solidxStatus": true } });
    let settings = json!({ "autoIndex": true });
    let mut editor = Editor::start_command(&project, server.env("TMPDIR", temporary.path()), capabilities, settings);
    editor.client.wait_for("solidx/status", |it| it["projects"][1]["index"]["state"] == "ready");
    assert_eq!(editor.references(), "../downloads/Y.sol: import './X.sol'; contract Y is «X» {}");
    editor.client.request("shutdown", Value::Null);
    editor.client.notify("exit", Value::Null);
    editor.client.process.wait().unwrap();
    assert_eq!(std::fs::read_dir(downloads).unwrap().count(), 2);
    assert_eq!(std::fs::read_dir(temporary.path()).unwrap().count(), 0);
}
