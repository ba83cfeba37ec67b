//! What is wrong with a place in a file.

use serde::Serialize;
use solidx::Source;
use solidx::syntax::text::{Lines, Span};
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

/// Both from 1, and the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    /// `offset` lies on a character boundary.
    fn new(text: &str, lines: &Lines, offset: u32) -> Self {
        let line = lines.line_of(offset);
        let before = Span::new(lines.span(text, line).unwrap_or_default().start, offset).of(text);
        Position { line: line + 1, column: before.trim_start_matches('\u{feff}').chars().count() as u32 + 1 }
    }
}

/// `end` is just after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    pub fn new(source: &Source, span: Span) -> Self {
        let span = whole_characters(&source.text, span);
        let [start, end] = [span.start, span.end].map(|it| Position::new(&source.text, source.lines(), it));
        Range { start, end }
    }
}

fn whole_characters(text: &str, span: Span) -> Span {
    let start = text.floor_char_boundary(span.start as usize) as u32;
    Span::new(start, (text.ceil_char_boundary(span.end as usize) as u32).max(start))
}

/// Another place that explains a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Related {
    pub path: String,
    pub range: Range,
    pub message: String,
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
    #[serde(skip)]
    pub related: Vec<Related>,
}

impl Diagnostic {
    pub fn error(path: &str, text: &str, lines: &Lines, span: Span, message: String) -> Self {
        let Span { start, end } = whole_characters(text, span);
        let Position { line, column } = Position::new(text, lines, start);
        let (path, severity) = (path.into(), Severity::Error);
        Diagnostic { path, start, end, line, column, severity, code: None, message, related: Vec::new() }
    }

    pub fn in_source(source: &Source, span: Span, message: String) -> Self {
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
