//! Seeded random edits: the server keeps the editor's text, never fails, and stays inside it.

use crate::support::{Editor, Project, list, offset, text};
use serde_json::{Value, json};

const STEPS: usize = 40;

const SCRAPS: [&str; 30] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ".",
    ",",
    ";",
    " ",
    "\n",
    "\r\n",
    "\n    ",
    "é",
    "𝑥",
    "/*",
    "*/",
    "/// @param ",
    "\"",
    "x",
    "function f(",
    "uint256 ",
    "contract C is ",
    "assembly {",
    "msg.",
    "import ",
    "mapping(",
    "emit ",
    " = ",
    "",
];

const METHODS: [&str; 17] = [
    "hover",
    "completion",
    "signatureHelp",
    "inlayHint",
    "definition",
    "declaration",
    "implementation",
    "typeDefinition",
    "references",
    "documentHighlight",
    "documentSymbol",
    "documentLink",
    "foldingRange",
    "selectionRange",
    "codeAction",
    "prepareCallHierarchy",
    "semanticTokens/range",
];

/// A character boundary that is not inside a `\r\n`.
fn boundary(text: &str, near: usize) -> usize {
    let at = text.floor_char_boundary(near);
    at - usize::from(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
}

/// `offset` panics on a position that is outside the text.
fn assert_inside(editor: &Editor, path: &str, answer: &Value) {
    match answer {
        Value::Object(fields) if fields.contains_key("character") => {
            offset(&editor.text(path), answer);
        }
        Value::Object(fields) => {
            let own = fields.get("uri").map_or(path.into(), |uri| editor.path(uri));
            for (key, value) in fields {
                let inner = if key.starts_with("file:") { editor.path(&json!(key)) } else { own.clone() };
                assert_inside(editor, &inner, value);
            }
        }
        other => {
            for item in list(other) {
                assert_inside(editor, path, item);
            }
        }
    }
}

fn ask(editor: &mut Editor, method: &str) -> Value {
    let position = editor.at_cursor(json!({}))["position"].take();
    let context = json!({ "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 });
    let more =
        if method == "signatureHelp" { json!({}) } else { json!({ "context": context, "positions": [position] }) };
    editor.ask_with(method, more)
}

#[test]
fn random_edits_give_what_a_fresh_buffer_gives() {
    let project = Project::of_fixture("language");
    let mut editor = project.indexed().editor();
    let mut fresh = project.editor();
    for (seed, path) in project.files.keys().enumerate() {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        for step in 1..=STEPS {
            let before = editor.text(path);
            let start = boundary(&before, random.usize(..=before.len()));
            let end = boundary(&before, start + random.choice([0, 0, 1, 5, 40]).unwrap()).max(start);
            editor.cursor = (path.clone(), end);
            editor.splice(path, start..end, random.choice(SCRAPS).unwrap());
            let after = editor.text(path);
            let near = if random.bool() { editor.cursor.1 } else { random.usize(..=after.len()) };
            editor.cursor = (path.clone(), boundary(&after, near));
            fresh.open_with(path, &after);
            fresh.cursor = editor.cursor.clone();
            for method in METHODS {
                let is_asked = random.u8(..3) == 0 || step == STEPS;
                if !is_asked {
                    continue;
                }
                let answer = ask(&mut editor, method);
                assert_inside(&editor, path, &answer);
                assert_eq!(answer, ask(&mut fresh, method), "{method} in {path} after edit {step}");
            }
            let renamed =
                editor.client.try_request("textDocument/rename", editor.at_cursor(json!({ "newName": "other" })));
            assert_ne!(renamed, Err("Internal error".into()));
        }
        let last = editor.text(path).len();
        editor.splice(path, last..last, "\n*/\n/// Still in step.\nfunction last() {}");
        assert!(editor.go(path, "function la$0st() {}").hover().ends_with("Still in step."));
        editor.close(path);
        fresh.close(path);
    }
}

#[test]
fn the_servers_text_is_the_editors() {
    let project = Project::new("/**\n|\n|*/\nfunction f$0() {}");
    let plain = json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } });
    let mut editor = Editor::start(&project, &[], plain, json!({}));
    let mut random = fastrand::Rng::with_seed(7);
    // Hover gives back the comment's text, in which the edits fall.
    for _ in 0..300 {
        let before = editor.text("src/A.sol");
        let inside = before.find('|').unwrap() + 1..=before.rfind('|').unwrap();
        let start = boundary(&before, random.usize(inside.clone()));
        let end = boundary(&before, (start + random.usize(..4)).min(*inside.end())).max(start);
        editor.splice("src/A.sol", start..end, random.choice(["a", "bc", "é", "✓", "𝑥𝑦", "\n", "\r\n", ""]).unwrap());
        let after = editor.text("src/A.sol").replace("\r\n", "\n");
        assert_eq!(
            editor.hover(),
            format!("function f()\n\n{}", &after[after.find('|').unwrap()..=after.rfind('|').unwrap()])
        );
    }
}

#[test]
fn a_burst_of_edits_and_requests_is_answered_in_order() {
    let project = Project::new("contract C {\n    uint256 v0;\n    function f() public { v$00; }\n}");
    let mut editor = project.indexed().editor();
    let sent: Vec<u64> = (0..1000)
        .map(|step| {
            editor.replace("src/A.sol", &format!("uint256 v{step};"), &format!("uint256 v{};", step + 1));
            editor.replace("src/A.sol", &format!("{{ v{step};"), &format!("{{ $0v{};", step + 1));
            editor.client.send("textDocument/hover", editor.at_cursor(json!({})))
        })
        .collect();
    for (step, id) in sent.into_iter().enumerate() {
        let response = editor.client.response();
        assert_eq!(response["id"], id);
        assert!(text(&response["result"]["contents"]).contains(&format!("uint256 v{}\n", step + 1)), "{response}");
    }
}
