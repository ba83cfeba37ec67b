//! Code actions. The real solc must accept the result of each.

mod all_imports;
mod attach_library;
mod base_order;
mod completing;
mod conversions;
mod declare;
mod imports;
mod lints;
mod own_fixes;
mod solc_fixes;
mod stubs;

use crate::support::{Editor, Project, apply, as_block, lines, list, text};
use expect_test::Expect;
use serde_json::{Value, json};
use std::collections::BTreeMap;

fn actions(editor: &mut Editor, range: &Value, diagnostics: Value) -> Vec<Value> {
    list(&editor.ask_with("codeAction", json!({ "range": range, "context": { "diagnostics": diagnostics } }))).to_vec()
}

fn actions_at_cursor(editor: &mut Editor) -> Vec<Value> {
    let at = editor.at_cursor(json!({}))["position"].take();
    actions(editor, &json!({ "start": at, "end": at }), json!([]))
}

fn titles(actions: &[Value]) -> String {
    actions.iter().map(|it| text(&it["title"])).collect::<Vec<_>>().join(" | ")
}

/// Takes the first action at the cursor, on unsaved buffers.
fn check_first(fixture: &str, expect: Expect) {
    let project = Project::new(fixture);
    let mut editor = project.unsaved_editor();
    let offered = actions_at_cursor(&mut editor);
    editor.apply(&offered[0]["edit"]);
    expect.assert_eq(&as_block(&format!("{}\n{}", titles(&offered), editor.text("src/A.sol"))));
    let files: BTreeMap<_, _> = project.files.keys().map(|path| (path.clone(), editor.text(path))).collect();
    Project::assert_compiles(&files, &["dep/=lib/dep/src/"]);
}

#[test]
fn a_client_without_action_literals_gets_a_command() {
    let project = Project::new("import$0 './B.sol';\n//- src/B.sol\ncontract B {}");
    let mut editor = Editor::start(project.indexed(), &[], json!({}), json!({}));
    let command = actions_at_cursor(&mut editor).remove(0);
    editor.client.request("workspace/executeCommand", command);
    let asked = editor.client.wait_for("workspace/applyEdit", |_| true);
    editor.apply(&asked["edit"]);
    assert_eq!(editor.text("src/A.sol"), "");
}

/// Each case is `A.sol`, then other files after `//- Name.sol`. It is asked about with the first diagnostic that the
/// server itself has published for it, and each fix of that is taken in its own copy, which the real solc must accept.
fn check_published(settings: Value, cases: &[&str], expect: Expect) {
    check_shown(settings, cases, Shown::WholeFiles, expect);
}

/// As `check_published`, but shows each fix as a diff, and whether it is preferred.
fn check_changed_lines(cases: &[String], expect: Expect) {
    let cases: Vec<&str> = cases.iter().map(String::as_str).collect();
    check_shown(json!({ "diagnostics": true }), &cases, Shown::ChangedLines, expect);
}

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    WholeFiles,
    ChangedLines,
}

/// The lines of `after` from the first to the last that changed, with the line before them.
fn changed_lines(before: &str, after: &str) -> Vec<String> {
    let old: Vec<&str> = before.lines().collect();
    let new: Vec<&str> = after.lines().collect();
    let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let same_at_end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let is_insertion = start + same_at_end == old.len();
    let context = if is_insertion { start.saturating_sub(1) } else { start };
    new[context..new.len() - same_at_end].iter().map(|line| format!("    | {line}").trim_end().into()).collect()
}

fn check_shown(settings: Value, cases: &[&str], style: Shown, expect: Expect) {
    let fixture = cases
        .iter()
        .enumerate()
        .map(|(at, it)| format!("//- A.sol\n{it}\n").replace("//- ", &format!("//- src/{at:02}/")));
    let config = "//- foundry.toml\n[lint]\nseverity = ['med', 'info', 'code-size']";
    let project = Project::new(&(fixture.collect::<String>() + config));
    let mut editor = project.indexed().editor_with(settings);
    let mut shown = Vec::new();
    let mut results = BTreeMap::new();
    for number in 0..cases.len() {
        let folder = format!("src/{number:02}/");
        let path = format!("src/{number:02}/A.sol");
        editor.go(&path, "$0");
        let uri = json!(editor.uri(&path));
        let is_found = |it: &Value| it["uri"] == uri && !list(&it["diagnostics"]).is_empty();
        let diagnostic = editor.client.wait_for("textDocument/publishDiagnostics", is_found)["diagnostics"][0].take();
        shown.push(format!("{}: {}", text(&diagnostic["code"]), text(&diagnostic["message"])));
        let offered = actions(&mut editor, &diagnostic["range"], json!([diagnostic]));
        for (choice, action) in offered.iter().filter(|it| !it["diagnostics"].is_null()).enumerate() {
            let is_marked = style == Shown::ChangedLines && action["isPreferred"] == true;
            shown.push(format!("  {}{}", text(&action["title"]), if is_marked { " (preferred)" } else { "" }));
            for (path, source) in project.files.iter().filter(|(path, _)| path.starts_with(&folder)) {
                let result = apply(source, list(&action["edit"]["changes"][editor.uri(path).as_str()]));
                match style {
                    _ if result == *source => {}
                    Shown::WholeFiles => {
                        shown.extend(result.lines().map(|line| format!("    {line}").trim_end().into()))
                    }
                    Shown::ChangedLines => shown.extend(changed_lines(source, &result)),
                }
                results.insert(format!("{choice}/{path}"), result);
            }
        }
        editor.close(&path);
    }
    expect.assert_eq(&as_block(&lines(shown)));
    Project::assert_compiles(&results, &[]);
}
