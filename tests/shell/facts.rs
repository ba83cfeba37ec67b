//! Compares what `entrypoints` says of each function with a comment above that function.

use crate::{Project, tools};
use serde_json::Value;

const MARK: &str = "// =>";

/// Indexes `source`, which solc must accept.
pub fn compiled(source: &str) -> Project {
    let project = Project::of(&format!("pragma solidity ^0.8.28; {source}"));
    let checked = project.command(&["check", "--solc"]).arg(tools::solc("0.8.33")).output().unwrap();
    assert!(checked.status.success(), "{checked:?}");
    project
}

/// A line `// => TEXT` says what `describe` gives for the entry point on the next line, in each contract that has it.
#[track_caller]
pub fn check_marks(source: &str, describe: fn(&Value) -> String) {
    let entries = compiled(source).json(&["entrypoints", "--all"]);
    let lines: Vec<&str> = source.lines().map(str::trim).collect();
    assert!(lines.iter().any(|line| line.starts_with(MARK)));
    let mut wrong = String::new();
    for (index, pair) in lines.windows(2).enumerate() {
        let Some(expected) = pair[0].strip_prefix(MARK) else { continue };
        let line_number = index + 2;
        let marked = entries.as_array().unwrap().iter().filter(|entry| entry["line"] == line_number);
        let mut found: Vec<String> = marked.map(describe).collect();
        found.dedup();
        if found != [expected.trim()] {
            wrong += &format!("{}\n  expected {:?}\n  found    {found:?}\n", pair[1], [expected.trim()]);
        }
    }
    assert!(wrong.is_empty(), "\n{wrong}");
}

pub fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

/// One of an entry point's lists, followed by `?` if any of its effects is unknown.
pub fn list(entry: &Value, field: &str) -> String {
    let mut names = texts(&entry[field]);
    if !texts(&entry["unknown"]).is_empty() {
        names.push("?");
    }
    names.join(", ")
}
