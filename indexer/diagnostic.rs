//! What is wrong with a place in a file.

use serde::Serialize;
use solidx::text::{Lines, Span};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Info,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
        })
    }
}

/// The fields are those of `solidx check --json`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Diagnostic {
    pub path: String,
    pub start: u32,
    pub end: u32,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
    pub severity: Severity,
    pub code: Option<String>,
    pub message: String,
}

impl Diagnostic {
    pub fn error(path: &str, text: &str, lines: &Lines, span: Span, message: String) -> Self {
        let start = text.floor_char_boundary(span.start as usize) as u32;
        let end = (text.ceil_char_boundary(span.end as usize) as u32).max(start);
        let line = lines.line_of(start);
        let before = Span::new(lines.span(text, line).unwrap_or_default().start, start).of(text);
        let column = before.trim_start_matches('\u{feff}').chars().count() as u32 + 1;
        Diagnostic {
            path: path.into(),
            start,
            end,
            line: line + 1,
            column,
            severity: Severity::Error,
            code: None,
            message,
        }
    }

    pub fn in_source(source: &solidx::source::Source, span: Span, message: String) -> Self {
        Diagnostic::error(&source.path, &source.text, source.lines(), span, message)
    }

    /// A file that was not read.
    pub fn refusal(path: &str, reason: &str) -> Self {
        Diagnostic::error(path, "", &Lines::new(""), Span::default(), format!("not read: {reason}"))
    }

    /// `path:line:column`
    pub fn place(&self) -> String {
        format!("{}:{}:{}", self.path, self.line, self.column)
    }
}
