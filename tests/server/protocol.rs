//! Encodings, capabilities, settings, bad input, and the life of the process.

use crate::support::{Editor, Project, list, text};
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
        json!({ "kind": "plaintext", "value": "function f(uint a) public\n\nSelector: 0xb3de648b\n\nA *b*" })
    );
    let item = editor.ask("completion")["items"][0].take();
    assert_eq!((text(&item["detail"]), item.get("labelDetails")), ("f(uint256)", None));
    let skeleton = editor.go("src/A.sol", "///$0\nerror").ask("completion")["items"][0].take();
    assert_eq!((text(&skeleton["textEdit"]["newText"]), skeleton.get("insertTextFormat")), (" @notice", None));
    assert_eq!(editor.ask("documentSymbol")[1]["containerName"], "C");
    assert!(editor.client.heard.is_empty(), "{:?}", editor.client.heard);
}

#[test]
fn settings_change_while_it_runs() {
    let project = Project::new("function f(uint a) { f(1); }");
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

/// The stand-in for a slow compiler holds a pipe open. Reading that pipe ends only when the compiler has.
#[cfg(unix)]
#[test]
fn closed_input_ends_the_process_and_its_children() {
    use std::io::Read;
    let project = Project::new("pragma solidity 0.8.26; contract C {}");
    let (pipe, solc) = (project.root.with_file_name("pipe"), project.root.with_file_name("solc"));
    let script = format!(
        "#!/bin/sh\n[ $1 = --version ] && echo Version: 0.8.26+commit.0 && exit\nexec sleep 600 3>{}",
        pipe.display()
    );
    let made = project
        .command("sh")
        .args(["-c", r#"mkfifo "$0" && echo "$2" >"$1" && chmod +x "$1""#])
        .args([&pipe, &solc])
        .arg(script)
        .status();
    assert!(made.unwrap().success());
    let mut editor = project.editor_with(json!({ "diagnostics": true, "solc": solc }));
    let mut held = std::fs::File::open(pipe).unwrap();
    editor.client.input = None;
    editor.client.process.wait().unwrap();
    let (sender, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(held.read(&mut [0]).unwrap()));
    assert_eq!(ended.recv_timeout(std::time::Duration::from_secs(120)), Ok(0));
}
