//! The workflow commands with which GitHub Actions marks a line of a pull request.

use super::{Annotation, Location};
use solidx::check::{Range, Severity};
use solidx::project::printable::{self, one_line};

/// One line: `::error file=src/A.sol,line=3,…::message`
pub fn command(annotation: &Annotation) -> String {
    let level = match annotation.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Hint | Severity::Info => "notice",
    };
    let title = annotation.rule.as_ref().map_or("solidx".into(), |rule| format!("solidx ({rule})"));
    let mut properties = format!("title={},file={}", property(&title), property(&annotation.location.path));
    if let Some(Range { start, end }) = annotation.location.range {
        properties += &format!(",line={},endLine={}", start.line, end.line);
        // GitHub takes columns only within one line.
        if start.line == end.line {
            properties += &format!(",col={},endColumn={}", start.column, end.column);
        }
    }
    // The log shows nothing but the message, so that names the place too.
    let mut message = format!("{}: {}", place(&annotation.location), annotation.message.trim_end());
    for (location, remark) in &annotation.related {
        message += &format!("\n{}: {remark}", place(location));
    }
    format!("::{level} {properties}::{}\n", data(&printable::lines(&message)))
}

fn place(Location { path, range }: &Location) -> String {
    one_line(&range.map_or(path.clone(), |it| format!("{path}:{}:{}", it.start.line, it.start.column)))
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(&one_line(text)).replace(':', "%3A").replace(',', "%2C")
}
