//! Encodings, capabilities, settings, bad input, and the life of the process.

use crate::support::{Client, Editor, Project, list, position, text};
use serde_json::json;

#[test]
fn utf8_positions_when_the_client_offers_them() {
    let project = Project::new("/* 𝑥é */ uint constant A = 1; /* ✓ */ uint constant B = A;");
    let capabilities = json!({ "general": { "positionEncodings": ["utf-16", "utf-8"] } });
    let mut editor = Editor::start(project.indexed(), &[], capabilities, json!({}));
    assert_eq!(editor.offered["positionEncoding"], "utf-8");
    let source = editor.text("src/A.sol");
    let at = |offset: usize| json!({ "line": 0, "character": offset });
    editor.change("src/A.sol", json!([{ "range": { "start": at(3), "end": at(7) }, "text": "y" }]));
    let found = editor.ask_with("definition", json!({ "position": at(source.rfind('A').unwrap() - 3) }));
    assert_eq!(found[0]["range"]["start"], at(source.find('A').unwrap() - 3));
}

#[test]
fn positions_past_an_end_mean_that_end() {
    let project = Project::new("uint constant A = 1;\r\nuint constant B = A\r\n;");
    let mut editor = project.indexed().editor();
    let far = |line: u32| json!({ "line": line, "character": 999 });
    assert_eq!(
        editor.ask_with("definition", json!({ "position": far(1) }))[0]["range"]["start"],
        json!({ "line": 0, "character": 14 })
    );
    assert!(editor.ask_with("hover", json!({ "position": far(99) })).is_null());
    editor.change("src/A.sol", json!([{ "range": { "start": far(99), "end": far(100) }, "text": " error Late();" }]));
    assert_eq!(editor.ask("documentSymbol")[2]["range"]["start"], json!({ "line": 2, "character": 2 }));
}

#[test]
fn files_as_people_save_them() {
    let project = Project::new("import './é 100%/B.sol'; contract C is B$0 {}");
    project.write("src/é 100%/B.sol", b"\xef\xbb\xbfcontract B {} // caf\xe9\r\n/* \xe9 */ contract D is B {}");
    let mut editor = project.indexed().editor();
    assert_eq!(editor.definition(), "src/é 100%/B.sol: contract «B» {} // caf\u{fffd}");
    assert!(editor.references().ends_with("contract D is «B» {}"));
    editor.open("src/é 100%/B.sol");
    assert!(editor.references().ends_with("contract D is «B» {}"));
}

#[test]
fn a_bare_client_gets_plain_text_and_no_extras() {
    let project =
        Project::new("contract C {\n/// @dev A *b*\nfunction f(uint a) public { this.f($01); }\n///\nerror E(); }");
    let mut editor = Editor::start(project.indexed(), &[], json!({}), json!({}));
    let signature = editor.ask("signatureHelp")["signatures"][0].take();
    assert_eq!(
        signature,
        json!({ "label": "function f(uint a) public", "documentation": "A *b*", "parameters": [{ "label": "uint a" }] })
    );
    let hover = editor.go("src/A.sol", "this.$0f").ask("hover")["contents"].take();
    assert_eq!(
        hover,
        json!({ "kind": "plaintext", "value": "function f(uint a) public\n\nSelector: 0xb3de648b\n\nDeclared in: C\n\nEffects: calls C.f\n\nA *b*" })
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
fn exit_ends_the_process() {
    let project = Project::new("");
    let (mut polite, mut abrupt) = (project.editor(), project.editor());
    assert!(polite.client.request("shutdown", json!(null)).is_null());
    for (editor, code) in [(&mut polite, 0), (&mut abrupt, 1)] {
        editor.client.notify("exit", json!(null));
        assert_eq!(editor.client.process.wait().unwrap().code(), Some(code));
    }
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

#[test]
fn a_view_of_an_old_revision_is_answered_but_is_no_file_of_the_project() {
    let project = Project::new("contract B { function $0ping() public {} }");
    let mut editor = project.indexed().editor();
    let user = "import {B} from 'src/A.sol'; contract C is B { function f() public { $0ping(); } }";
    editor.open_with("untitled:New", user);
    editor.open_with("git:/src/C.sol", &format!("{user} contract Old {{ uint x = gone.ping; }}"));
    editor.replace("git:/src/C.sol", "import", "\n\nimport");
    assert_eq!(editor.definition(), "src/A.sol: contract B { function «ping»() public {} }");
    let rename = |editor: &mut Editor| {
        editor.client.try_request("textDocument/rename", editor.at_cursor(json!({ "newName": "pong" })))
    };
    assert_eq!(rename(&mut editor), Err("This is a `git:` view, and no file of the project.".into()));
    let edit = rename(editor.go("src/A.sol", "$0ping")).unwrap();
    let mut edited: Vec<_> = edit["changes"].as_object().unwrap().keys().map(|it| editor.path(&json!(it))).collect();
    edited.sort();
    assert_eq!(edited, ["src/A.sol", "untitled:New"]);
    assert!(!editor.references().contains("git:"));
    assert_eq!(editor.client.request("workspace/symbol", json!({ "query": "Old" })), json!([]));
}

#[test]
fn half_a_surrogate_pair_keeps_the_buffer_in_step() {
    let project = Project::new("/*😀*/ error E();");
    let mut editor = project.editor();
    let uri = editor.uri("src/A.sol");
    for (start, end, new, name_at) in [(3, 4, "", 12), (0, 0, r"/*\ude00\\ud83d\ud83d\ude00\ud83d*/", 26)] {
        let range = json!({ "start": { "line": 0, "character": start }, "end": { "line": 0, "character": end } });
        let parameters = json!({ "textDocument": { "uri": uri, "version": 1 }, "contentChanges": [{ "range": range, "text": "NEW" }] });
        let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": parameters });
        editor.client.send_raw(&message.to_string().replace("NEW", new));
        assert_eq!(editor.ask("documentSymbol")[0]["selectionRange"]["start"]["character"], name_at);
    }
}

#[test]
fn many_changes_in_one_message_and_in_any_order() {
    let project = Project::new("");
    let mut editor = project.editor();
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text: String =
            (0..30).map(|it| format!("/*é😀*/ error E{it}();{}", ["\n", "\r\n", ""][it % 3])).collect();
        editor.open_with("src/A.sol", &text);
        let (mut changes, mut before) = (Vec::new(), text.len());
        for _ in 0..25 {
            let places: Vec<usize> = text.match_indices("/*").map(|(at, _)| at).collect();
            let earlier = places.iter().rfind(|&&it| it < before).filter(|_| random.u8(..4) > 0);
            before = *earlier.or_else(|| random.choice(&places)).unwrap();
            let new = random.choice(["/*", "/*😀*/\n/*", "\r\n/*é"]).unwrap();
            let range = json!({ "start": position(&text, before), "end": position(&text, before + 2) });
            changes.push(json!({ "range": range, "text": new }));
            text.replace_range(before..before + 2, new);
        }
        editor.change("src/A.sol", json!(changes));
        let symbols = editor.ask("documentSymbol");
        let found: Vec<_> = list(&symbols).iter().map(|it| it["selectionRange"]["start"].clone()).collect();
        assert_eq!(found, Vec::from_iter(text.match_indices('E').map(|(at, _)| position(&text, at))), "seed {seed}");
    }
}
