//! Every action that is offered gives code that the real solc accepts, in awkward cases and in old versions.

mod fixes;
mod stubs;

use crate::support::{Project, apply, as_block, lines, list, position, text};
use expect_test::Expect;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// A case is the text of `A.sol`, then other files after `//- Name.sol`. Actions are asked for at `$0`, with solc's
/// first diagnostic of `code` in that file if one is given. Each is taken in its own copy of the case.
fn check(version: &str, cases: &[(&str, &str)], expect: Expect) {
    let mut fixture = format!("//- foundry.toml\n[profile.default]\nsolc = '{version}'\n");
    for (number, (_, case)) in cases.iter().enumerate() {
        fixture += &format!("//- A.sol\n{}\n", case.replace("$0", "")).replace("//- ", &format!("//- src/{number}/"));
    }
    let project = Project::new(&fixture);
    let mut reports: Vec<Value> = Vec::new();
    let mut editor = project.index_with(&["--compiler", "embedded"]).editor();
    let mut shown = Vec::new();
    let mut results = BTreeMap::new();
    for (number, (code, case)) in cases.iter().enumerate() {
        let folder = format!("src/{number}/");
        let path = format!("src/{number}/A.sol");
        let source = &project.files[&path];
        let range = |start, end| json!({ "start": position(source, start), "end": position(source, end) });
        let is_wanted = |it: &Value| it["errorCode"] == *code && it["sourceLocation"]["file"] == path;
        // solc stops at some errors, so the cases from here on may need a run of their own.
        if !code.is_empty() && !reports.iter().any(is_wanted) {
            let rest = project.files.range(folder.clone()..).map(|(path, text)| (path.clone(), text.clone()));
            reports = Project::compile_with(version, &rest.collect(), json!({}));
        }
        let report = reports.iter().find(|it| is_wanted(it));
        assert_eq!(report.is_some(), !code.is_empty(), "no {code} in {case}");
        let diagnostics = Vec::from_iter(report.map(|it| {
            let [start, end] = ["start", "end"].map(|end| it["sourceLocation"][end].as_u64().unwrap() as usize);
            json!({ "range": range(start, end), "code": code, "message": it["message"] })
        }));
        let cursor = case.find("$0").unwrap_or(source.len());
        editor.open(&path);
        editor.cursor = (path.clone(), cursor);
        let asked = json!({ "range": range(cursor, cursor), "context": { "diagnostics": diagnostics } });
        let actions = editor.ask_with("codeAction", asked);
        let mut summaries = Vec::new();
        for (choice, action) in list(&actions).iter().enumerate() {
            let mut written = Vec::new();
            for (path, source) in project.files.iter().filter(|(path, _)| path.starts_with(&folder)) {
                let edits = list(&action["edit"]["changes"][editor.uri(path).as_str()]);
                written.extend(edits.iter().flat_map(|it| text(&it["newText"]).split_whitespace()));
                results.insert(format!("{choice}/{path}"), apply(source, edits));
            }
            summaries.push(if code.is_empty() { written.join(" ") } else { text(&action["title"]).into() });
        }
        shown.push(if summaries.is_empty() { "none".into() } else { summaries.join(" | ") });
    }
    let reports = Project::compile_with(version, &results, json!({}));
    let errors = reports.iter().filter(|it| it["severity"] == "error");
    assert_eq!(lines(errors.map(|it| text(&it["formattedMessage"]).into())), "");
    expect.assert_eq(&as_block(&lines(shown).replace("\"not implemented\"", "…")));
}

fn check_assists(version: &str, cases: &[&str], expect: Expect) {
    check(version, &cases.iter().map(|it| ("", *it)).collect::<Vec<_>>(), expect);
}
