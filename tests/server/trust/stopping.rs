//! No program outlives the need for it.

use super::{fifo, formatting};
use crate::support::{Editor, Project};
use serde_json::{Value, json};
use std::fs::File;
use std::io::Read;
use std::sync::mpsc;
use std::time::Duration;

const REQUEST_CANCELLED: i32 = -32800;
const CONTENT_MODIFIED: i32 = -32801;

/// Starts a program, which the setting `name` stands for, through `start`. It never ends by itself, and its child holds
/// a pipe open. Reading that pipe must end after `stop`.
fn assert_ended(name: &str, mut settings: Value, start: fn(&mut Editor), stop: fn(&mut Editor)) {
    // The indexer wants solc only for an unbound name, and the linter runs only without one.
    let member = if settings["autoIndex"] == true { "uint256 a = unbound;" } else { "" };
    let project = Project::new(&format!("pragma solidity 0.5.17; contract C {{{member}}}"));
    let pipe = fifo(&project, "pipe");
    let script =
        format!("[ $1 = --version ] && echo Version: 0.5.17+commit.0 && exit\nsleep 600 3>{}; exit", pipe.display());
    settings[name] = json!(project.write_script("../slow", &script));
    let mut editor = Editor::start(&project, &[], json!({}), settings);
    start(&mut editor);
    // Opening the pipe waits for the program, and reading it waits for the end of the program's child.
    let (opened, has_started) = mpsc::channel();
    let (read, has_ended) = mpsc::channel();
    std::thread::spawn(move || {
        let mut held = File::open(&pipe).unwrap();
        opened.send(()).unwrap();
        read.send(held.read(&mut [0]).unwrap())
    });
    assert_eq!(has_started.recv_timeout(Duration::from_secs(60)), Ok(()), "{name} was never started");
    stop(&mut editor);
    // Less than any time limit of the server's, so that none of those is what ends it.
    assert_eq!(has_ended.recv_timeout(Duration::from_secs(25)), Ok(0), "{name} was not ended");
}

fn close(editor: &mut Editor) {
    editor.close("src/A.sol");
}

fn close_input(editor: &mut Editor) {
    editor.client.input = None;
}

fn shut_down(editor: &mut Editor) {
    editor.client.request("shutdown", Value::Null);
}

#[test]
fn a_check_ends_with_the_file_and_with_the_server() {
    for stop in [close, close_input, shut_down] {
        assert_ended("solc", json!({ "diagnostics": true }), |_| {}, stop);
        assert_ended("forge", json!({ "diagnostics": true }), |_| {}, stop);
    }
    assert_ended("solc", json!({ "diagnostics": true }), |_| {}, |editor| editor.client.process.kill().unwrap());
}

#[test]
fn a_check_ends_with_the_next_edit() {
    let edit = |editor: &mut Editor| editor.replace("src/A.sol", "C", "D");
    assert_ended("solc", json!({ "diagnostics": true }), |_| {}, edit);
}

#[test]
fn indexing_ends_when_it_is_turned_off() {
    assert_ended(
        "solc",
        json!({ "autoIndex": true }),
        |_| {},
        |editor| {
            editor.client.notify("workspace/didChangeConfiguration", json!({ "settings": { "autoIndex": false } }));
        },
    );
}

#[test]
fn formatting_ends_when_it_is_cancelled_or_the_text_changes() {
    let format = |editor: &mut Editor| assert_eq!(editor.client.send("textDocument/formatting", formatting(editor)), 2);
    assert_ended("forge", json!({}), format, |editor| {
        editor.client.notify("$/cancelRequest", json!({ "id": 2 }));
        assert_eq!(editor.client.response()["error"]["code"], REQUEST_CANCELLED);
    });
    assert_ended("forge", json!({}), format, |editor| {
        editor.replace("src/A.sol", "C", "D");
        assert_eq!(editor.client.response()["error"]["code"], CONTENT_MODIFIED);
    });
}
