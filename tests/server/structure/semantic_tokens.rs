//! Semantic tokens, whole and as a delta.

use super::SHOP;
use crate::support::{Editor, Project, check, lines, list, offset, text};
use expect_test::expect;
use serde_json::{Value, json};

fn decoded(editor: &Editor, data: &Value) -> String {
    let source = editor.text("src/A.sol");
    let legend = &editor.offered["semanticTokensProvider"]["legend"];
    let numbers: Vec<usize> = list(data).iter().map(|it| it.as_u64().unwrap() as usize).collect();
    let mut line = 0;
    let mut character = 0;
    lines(numbers.chunks(5).map(|token| {
        (line, character) = (line + token[0], token[1] + if token[0] == 0 { character } else { 0 });
        let start = offset(&source, &json!({ "line": line, "character": character }));
        let modifiers = list(&legend["tokenModifiers"]).iter().enumerate().filter(|(bit, _)| token[4] >> bit & 1 == 1);
        let words = [&source[start..start + token[2]], text(&legend["tokenTypes"][token[3]])];
        words.into_iter().chain(modifiers.map(|(_, it)| text(it))).collect::<Vec<_>>().join(" ")
    }))
}

#[test]
fn semantic_tokens_tell_kinds_of_variable_apart() {
    let ask = |editor: &mut Editor| {
        let range = json!({ "start": { "line": 13, "character": 0 }, "end": { "line": 19, "character": 0 } });
        let tokens = editor.ask_with("semanticTokens/range", json!({ "range": range }));
        decoded(editor, &tokens["data"])
    };
    check(
        SHOP,
        ask,
        expect![[r#"
        buy method declaration
        Order struct
        order parameter declaration
        open decorator
        sum variable declaration
        add function
        order parameter
        price property
        CAP variable readonly static
        start property readonly static
        total property static modification
        sum variable
        msg variable defaultLibrary
        value variable defaultLibrary
    "#]],
    );
}

#[test]
fn a_delta_turns_the_old_tokens_into_the_new() {
    let project = Project::new(SHOP);
    let mut editor = project.indexed().editor();
    let old = editor.ask("semanticTokens/full");
    editor.replace("src/A.sol", "total = sum", "total++;\n total = start");
    let delta = editor.ask_with("semanticTokens/full/delta", json!({ "previousResultId": old["resultId"] }));
    let mut patched = list(&old["data"]).to_vec();
    let edit = &delta["edits"][0];
    let [start, count] = ["start", "deleteCount"].map(|it| edit[it].as_u64().unwrap() as usize);
    patched.splice(start..start + count, list(&edit["data"]).to_vec());
    assert!(count < patched.len() / 4, "the delta is not the whole");
    let unknown = editor.ask_with("semanticTokens/full/delta", json!({ "previousResultId": "gone" }));
    assert_eq!(json!(patched), unknown["data"]);
}
