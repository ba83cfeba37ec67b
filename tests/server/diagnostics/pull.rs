//! Clients that ask for diagnostics.

use super::{next, settled, show, with_capabilities};
use crate::support::{Editor, Project, list};
use expect_test::expect;
use serde_json::{Value, json};

fn pull(editor: &mut Editor, previous: &Value) -> Value {
    editor.ask_with("diagnostic", json!({ "previousResultId": previous }))
}

const CALLER: &str = "import './B.sol'; function g() { f(); }\n//- src/B.sol\nfunction f() {}";

#[test]
fn a_client_that_pulls_is_told_when_to_and_is_sent_nothing_twice() {
    let project = Project::new(CALLER);
    assert!(project.editor().offered["diagnosticProvider"].is_null());
    let refresh = json!({ "diagnostics": { "refreshSupport": true } });
    let mut editor = with_capabilities(&project, json!({ "diagnostic": {} }), refresh);
    assert_eq!(editor.offered["diagnosticProvider"]["interFileDependencies"], true);
    assert_eq!(pull(&mut editor, &Value::Null)["items"], json!([]));
    editor.replace("src/B.sol", "f()", "f(bool)");
    editor.client.wait_for("workspace/diagnostic/refresh", |_| true);
    let report = pull(&mut editor, &Value::Null);
    expect!["solidx 6160 (1): import './B.sol'; function g() { «f»(); }"].assert_eq(&show(
        &editor,
        "src/A.sol",
        &report["items"],
    ));
    assert_eq!(pull(&mut editor, &report["resultId"])["kind"], "unchanged");
    assert_eq!(settled(&mut editor, "src/A.sol"), Value::Null);
    editor.replace("src/A.sol", "f()", "f(true)");
    assert_eq!(pull(&mut editor, &report["resultId"])["items"], json!([]));
}

#[test]
fn a_client_that_cannot_be_told_to_pull_is_sent_what_is_found_later() {
    let project = Project::new(CALLER);
    let mut editor = with_capabilities(&project, json!({ "diagnostic": {} }), json!({}));
    assert_eq!(pull(&mut editor, &Value::Null)["items"], json!([]));
    editor.replace("src/B.sol", "f()", "f(bool)");
    assert!(next(&mut editor, "src/A.sol", true).starts_with("solidx 6160"));
    assert_eq!(list(&pull(&mut editor, &Value::Null)["items"]).len(), 1);
    next(&mut editor, "src/A.sol", false);
    // Nor is an error lost if it does not pull after an edit.
    editor.replace("src/A.sol", "f()", "gone()");
    assert!(next(&mut editor, "src/A.sol", true).starts_with("solidx 7576"));
}
