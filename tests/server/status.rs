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
    let downloads = project.root.with_file_name("downloads");
    let temporary = tempfile::tempdir().unwrap();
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

#[test]
fn the_user_is_told_once_of_an_index_that_git_would_list() {
    // How often the user is told over two runs, after this has been done at the top of the repository.
    let told = |script: &str| {
        let project = Project::new("contract A {}");
        let run = |script: &str| {
            let output = project
                .indexed()
                .command("sh")
                .args(["-ec", script])
                .current_dir(project.root.join(".."))
                .output()
                .unwrap();
            assert!(output.status.success(), "{output:?}");
            String::from_utf8(output.stdout).unwrap()
        };
        run(&format!("git init -q; {script}"));
        let mut editor = start(&project, json!({}));
        for _ in 0..2 {
            editor.client.request("workspace/executeCommand", json!({ "command": "solidx.reindex" }));
            wait_until(&mut editor, "index", "indexing");
            editor.client.heard.retain(|it| it["method"] != "solidx/status");
            wait_until(&mut editor, "index", "ready");
        }
        let told =
            editor.client.heard.iter().filter(|it| text(&it["params"]["message"]).contains(".gitignore")).count();
        assert_eq!(told == 1, run("git ls-files --others --exclude-standard").contains(".solidx.db\n"), "{script}");
        told
    };
    assert_eq!(told("true"), 1);
    assert_eq!(told("echo '*.db' >.gitignore; echo '!.solidx.db' >project/.gitignore"), 1);
    assert_eq!(told("echo '.solidx.db*' >project/.gitignore"), 0);
    assert_eq!(told("echo /project/ >.gitignore"), 0);
    assert_eq!(told("echo '*.db' >.git/info/exclude"), 0);
    assert_eq!(told("mkdir -p home/.config/git; echo '*.db' >home/.config/git/ignore"), 0);
    assert_eq!(told("git add project"), 0);
}
