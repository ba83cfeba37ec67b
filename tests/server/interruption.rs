//! A large search gives way to a keystroke, and a cancelled request stops. Only the order of answers is looked at.

use crate::support::{Editor, Project, list};
use serde_json::{Value, json};
use std::io::Write;

const USES: usize = 4000;

/// The index has none of the uses, so a search resolves each.
fn editor(project: &Project) -> Editor {
    let mut editor = project.indexed().editor();
    let functions: String = (0..USES).map(|it| format!("function f{it}() public {{ total = {it}; }}\n")).collect();
    editor.open_with("src/B.sol", &format!("import './A.sol';\ncontract B is A {{\n{functions}}}"));
    editor
}

fn project() -> Project {
    Project::new("contract A {\n    uint256 $0total;\n}")
}

/// In one write, so that the later messages wait while the first is worked on.
fn send_together(editor: &mut Editor, messages: &[Value]) {
    let frame = |message: &Value| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
    let frames: String = messages.iter().map(frame).collect();
    editor.client.input.as_mut().unwrap().write_all(frames.as_bytes()).unwrap();
}

fn request(editor: &Editor, method: &str) -> Value {
    let parameters = editor.at_cursor(json!({ "context": { "includeDeclaration": true } }));
    json!({ "id": method, "method": format!("textDocument/{method}"), "params": parameters })
}

fn line_break_before(editor: &Editor, line: u32) -> Value {
    let start = json!({ "line": line, "character": 0 });
    let document = json!({ "uri": editor.uri("src/A.sol"), "version": 1 });
    let changes = json!([{ "range": { "start": start, "end": start }, "text": "\n" }]);
    json!({ "method": "textDocument/didChange", "params": { "textDocument": document, "contentChanges": changes } })
}

#[test]
fn a_large_search_is_answered_after_the_keystroke_behind_it() {
    let project = project();
    let mut editor = editor(&project);
    let messages = [request(&editor, "references"), line_break_before(&editor, 0), request(&editor, "documentSymbol")];
    send_together(&mut editor, &messages);
    assert_eq!(editor.client.response()["id"], "documentSymbol");
    let found = editor.client.response()["result"].take();
    assert_eq!(list(&found).len(), 1 + USES);
    assert_eq!(found[0]["range"]["start"], json!({ "line": 2, "character": 12 }));
}

#[test]
fn a_large_search_whose_line_is_edited_says_so() {
    let project = project();
    let mut editor = editor(&project);
    let messages = [request(&editor, "references"), line_break_before(&editor, 1)];
    send_together(&mut editor, &messages);
    assert_eq!(editor.client.response()["error"]["code"], -32801);
}

#[test]
fn a_small_search_keeps_its_place() {
    let project = project();
    let mut editor = project.indexed().editor();
    let messages = [request(&editor, "references"), line_break_before(&editor, 1), request(&editor, "documentSymbol")];
    send_together(&mut editor, &messages);
    assert_eq!(editor.client.response()["result"][0]["range"]["start"]["line"], 1);
}

#[test]
fn a_cancelled_request_stops() {
    let project = project();
    let mut editor = editor(&project);
    let cancel = json!({ "method": "$/cancelRequest", "params": { "id": "references" } });
    // Whether it waits, runs or has given way.
    let search = request(&editor, "references");
    let edit = line_break_before(&editor, 2);
    for messages in [vec![search.clone(), cancel.clone()], vec![search.clone(), edit, cancel]] {
        editor.ask("hover");
        send_together(&mut editor, &messages);
        assert_eq!(editor.client.response()["error"]["code"], -32800);
    }
    send_together(&mut editor, &[search]);
    assert_eq!(list(&editor.client.response()["result"]).len(), 1 + USES);
}
