//! Capabilities, settings, and the life of the process.

mod bad_input;
mod documents;

use crate::support::{Editor, Project, list, text};
use serde_json::json;

#[test]
fn a_bare_client_gets_plain_text_and_no_extras() {
    let project = Project::new(
        "contract C {\n/// @dev A *b*\nfunction f(uint a) public { if (a > 1) this.f($01); }\n///\nerror E(); }",
    );
    let mut editor = Editor::start(project.indexed(), &[], json!({}), json!({}));
    let signature = editor.ask("signatureHelp")["signatures"][0].take();
    assert_eq!(
        signature,
        json!({ "label": "function f(uint a) public", "documentation": "A *b*", "parameters": [{ "label": "uint a" }] })
    );
    let hover = editor.go("src/A.sol", "this.$0f").ask("hover")["contents"].take();
    assert_eq!(
        hover,
        json!({ "kind": "plaintext", "value": "function f(uint a) public\n\nSelector: 0xb3de648b\n\nDeclared in: C\n\nEffects: calls C.f\n\nAccess: open\n\nA *b*" })
    );
    let item = editor.ask("completion")["items"][0].take();
    assert_eq!((text(&item["detail"]), item.get("labelDetails")), ("function f(uint a) public // 0xb3de648b", None));
    let skeleton = editor.go("src/A.sol", "///$0\nerror").ask("completion")["items"][0].take();
    assert_eq!((text(&skeleton["textEdit"]["newText"]), skeleton.get("insertTextFormat")), (" @notice", None));
    assert_eq!(editor.ask("documentSymbol")[1]["containerName"], "C");
    assert!(editor.client.heard.is_empty(), "{:?}", editor.client.heard);
}

#[test]
fn settings_change_while_it_runs() {
    let project = Project::new("function f(uint fee) { f(1); }");
    let mut editor = project.indexed().editor();
    assert_eq!(list(&editor.ask("inlayHint")).len(), 1);
    editor.client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "solidx": { "inlayHints": false, "lint": "yes" } } }),
    );
    assert_eq!(list(&editor.ask("inlayHint")).len(), 0);
    let warning = editor.client.wait_for("window/showMessage", |_| true);
    assert_eq!(warning["message"], "The setting `lint` is ignored: invalid type: string \"yes\", expected a boolean.");
}

#[test]
fn exit_ends_the_process() {
    let project = Project::new("");
    let mut polite = project.editor();
    let mut abrupt = project.editor();
    assert!(polite.client.request("shutdown", json!(null)).is_null());
    for (editor, code) in [(&mut polite, 0), (&mut abrupt, 1)] {
        editor.client.notify("exit", json!(null));
        assert_eq!(editor.client.process.wait().unwrap().code(), Some(code));
    }
}

#[test]
fn settings_are_pulled_before_anything_runs_and_when_they_change() {
    let project = Project::new("function f(uint fee) { f(1); }");
    let capabilities = json!({ "workspace": { "configuration": true } });
    let mut editor = Editor::start(&project, &[], capabilities, json!({ "autoIndex": true }));
    editor.client.settings = json!({ "autoIndex": false, "inlayHints": false, "diagnostics": true });
    editor.client.wait_for("workspace/configuration", |it| it["items"][0]["section"] == "solidx");
    editor.client.wait_for("textDocument/publishDiagnostics", |_| true);
    assert_eq!(list(&editor.ask("inlayHint")).len(), 0);
    assert!(!project.root.join(".solidx.db").exists());

    editor.client.settings = json!({ "inlayHints": true, "diagnostics": false });
    editor.client.notify("workspace/didChangeConfiguration", json!({ "settings": {} }));
    editor.client.wait_for("workspace/configuration", |_| true);
    editor.client.wait_for("textDocument/publishDiagnostics", |it| list(&it["diagnostics"]).is_empty());
    assert_eq!(list(&editor.ask("inlayHint")).len(), 1);
}
