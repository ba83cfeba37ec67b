//! Positions, encodings and edits of open documents.

use crate::support::{Editor, Project, list, position};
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
        let mut changes = Vec::new();
        let mut before = text.len();
        for _ in 0..25 {
            let places: Vec<usize> = text.match_indices("/*").map(|(at, _)| at).collect();
            // Mostly backwards, as editors send them.
            before = match places.iter().rfind(|&&it| it < before) {
                Some(&earlier) if random.u8(..4) > 0 => earlier,
                _ => *random.choice(&places).unwrap(),
            };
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
