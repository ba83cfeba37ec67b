//! SARIF 2.1.0, the OASIS format for the results of static analysis.

use super::{Annotation, Descriptions, Location};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use solidx::check::{Range, Severity};
use std::collections::BTreeSet;

/// What cannot stand for itself in the path of a relative URI.
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b'@');

/// Code scanning wants a rule for each result.
const NO_RULE: &str = "other";
const NO_RULE_DESCRIPTION: &str = "The compiler or solidx reports a problem that has no code";

pub fn log(category: &str, annotations: &[Annotation], descriptions: &Descriptions, notes: &[String]) -> Value {
    let used: BTreeSet<&str> = annotations.iter().map(rule_of).collect();
    let rule = |id: &str| {
        let description = descriptions.get(id).map_or(NO_RULE_DESCRIPTION, String::as_str);
        json!({ "id": id, "shortDescription": message(description) })
    };
    let notifications: BTreeSet<&String> = notes.iter().collect();
    let notifications = notifications.into_iter().map(|it| json!({ "level": "note", "message": message(it) }));
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            // What follows the last slash would name one run of the category.
            "automationDetails": { "id": format!("{category}/") },
            "tool": { "driver": {
                "name": "solidx",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(used.into_iter().map(rule)),
            } },
            "invocations": [{
                "executionSuccessful": true,
                "toolExecutionNotifications": Vec::from_iter(notifications),
            }],
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(annotations.iter().map(result)),
        }],
    })
}

fn rule_of(annotation: &Annotation) -> &str {
    annotation.rule.as_deref().unwrap_or(NO_RULE)
}

fn result(annotation: &Annotation) -> Value {
    let level = match annotation.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Hint | Severity::Info => "note",
    };
    let related = annotation.related.iter().enumerate().map(|(id, (location, remark))| {
        json!({ "id": id, "physicalLocation": physical(location), "message": message(remark) })
    });
    json!({
        "ruleId": rule_of(annotation),
        "level": level,
        "message": message(&annotation.message),
        "locations": [{ "physicalLocation": physical(&annotation.location) }],
        "relatedLocations": Vec::from_iter(related),
    })
}

fn physical(location: &Location) -> Value {
    let uri = utf8_percent_encode(&location.path, RESERVED).to_string();
    let mut physical = json!({ "artifactLocation": { "uri": uri } });
    if let Some(Range { start, end }) = location.range {
        physical["region"] = json!({
            "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column,
        });
    }
    physical
}

/// In a message `{0}` is a placeholder and `[text](target)` a link, unless they are escaped.
fn message(text: &str) -> Value {
    let mut text = text.trim_end().replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}
