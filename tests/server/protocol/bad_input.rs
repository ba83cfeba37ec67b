//! Messages and code that the server cannot take.

use crate::support::{Client, Editor, Project, list};
use serde_json::json;

#[test]
fn malformed_messages_get_errors_and_it_carries_on() {
    let project = Project::new("contract C$0 {}");
    let mut editor = project.editor();
    editor.client.send_raw("{ not json");
    assert_eq!(editor.client.response()["error"]["code"], -32700);
    assert_eq!(editor.client.try_request("no/such", json!({})), Err("Method not found".into()));
    assert!(editor.client.try_request("textDocument/hover", json!({ "position": 1 })).is_err());
    assert!(editor.ask_with("hover", json!({ "textDocument": { "uri": editor.uri("src/None.sol") } })).is_null());
    assert!(editor.hover().contains("contract C"));
}

#[test]
fn code_past_the_limits_is_refused_by_name() {
    let project = Project::new("contract C$0 {}");
    let mut editor = project.editor();
    let deep = format!("function f() {{ {} }}", "(".repeat(100_000));
    for (path, text, cause) in
        [("src/Deep.sol", deep, "nest more than 256 deep"), ("src/Big.sol", " ".repeat(17 << 20), "larger than 16 MB")]
    {
        editor.open_with(path, &text);
        let warning = editor.client.wait_for("window/showMessage", |_| true);
        assert!(
            crate::support::text(&warning["message"]).starts_with(path) && warning.to_string().contains(cause),
            "{warning}"
        );
        editor.close(path);
    }
    assert!(editor.hover().contains("contract C"));
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    let project = Project::new("");
    let mut editor = project.editor();
    let bases: String = (0..2000).map(|it| format!("contract C{it} is C{} {{}}\n", it + 1)).collect();
    let chains = [".f()", "[0]", " = a", " ? a : a", " ** a", " + -~a"]
        .map(|link| format!("g(a{}); ", link.repeat(3000)))
        .concat();
    let types = format!("uint{} x; struct S {{ S s; }} function h(S memory s) public {{}}", "[]".repeat(3000));
    editor.open_with("src/Long.sol", &format!("{bases} contract D is C0 {{ {types} function g(bool b) public {{}} function g(uint a) public {{ {chains} $0a; }} }}"));
    assert_eq!(editor.hover(), "```solidity\nuint a\n```");
    assert!(!list(&editor.ask("semanticTokens/full")["data"]).is_empty());
    assert!(editor.labels().split(' ').any(|it| it == "h"));
}

#[test]
fn values_that_the_server_does_not_know_fail_no_message() {
    let project = Project::new("/// Adds.\nfunction f(uint a) { f($01); }");
    let capabilities = json!({
        "textDocument": {
            "hover": { "contentFormat": ["html", "markdown"] },
            "foldingRange": { "foldingRangeKind": { "valueSet": ["marker"] } },
        },
        "workspace": { "workspaceEdit": { "resourceOperations": ["copy"], "failureHandling": "retry" } },
    });
    let mut bare = Client::start(&mut project.command(env!("CARGO_BIN_EXE_solidx-lsp")));
    let odd = json!({ "capabilities": capabilities, "trace": "compact", "rootUri": "", "processId": -1 });
    assert_eq!(bare.request("initialize", odd)["capabilities"]["hoverProvider"], true);

    let mut editor = Editor::start(project.indexed(), &[], capabilities, json!({}));
    let html = json!({ "kind": "html", "value": "" });
    let shown = json!({ "signatures": [{ "label": "f", "documentation": html }] });
    let context = json!({ "triggerKind": "paste", "isRetrigger": true, "activeSignatureHelp": shown });
    assert_eq!(list(&editor.ask_with("signatureHelp", json!({ "context": context }))["signatures"]).len(), 1);
    assert!(!list(&editor.ask_with("completion", json!({ "context": context }))["items"]).is_empty());
    assert_eq!(
        editor.client.request("completionItem/resolve", json!({ "label": "f", "documentation": html }))["label"],
        "f"
    );
    let range = editor.at_cursor(json!({}))["range"].take();
    let diagnostic =
        json!({ "range": range, "code": 1878, "message": "", "severity": "fatal", "codeDescription": { "href": "" } });
    let actions =
        editor.ask_with("codeAction", json!({ "context": { "diagnostics": [diagnostic, 1], "triggerKind": "idle" } }));
    assert_eq!(actions[0]["title"], "Add an SPDX line");
    assert_eq!(editor.go("src/A.sol", "{ $0f(").ask("hover")["contents"]["kind"], "markdown");
}
