//! A diagnostic with the file that it is in, and the JSON in which `solidx check` hands that to other programs.

use super::diagnostic::{Diagnostic, DiagnosticCode, Origin, Severity};
use super::position::{Position, whole_characters};
use crate::syntax::source::Source;
use crate::syntax::text::Span;
use serde::{Deserialize, Serialize};
use std::fmt;

/// It can be sorted and printed without the file's text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "Json", from = "Json")]
pub struct InFile {
    pub path: String,
    pub diagnostic: Diagnostic,
    /// Where the diagnostic starts.
    pub position: Position,
}

impl InFile {
    pub fn new(source: &Source, mut diagnostic: Diagnostic) -> Self {
        diagnostic.span = whole_characters(&source.text, diagnostic.span);
        let position = Position::new(&source.text, source.lines(), diagnostic.span.start);
        InFile { path: source.path.clone(), diagnostic, position }
    }

    /// An error that solc has no code for.
    pub fn error(source: &Source, span: Span, message: String) -> Self {
        InFile::new(source, Diagnostic::new(Origin::Solidx, Severity::Error, None, span, message))
    }

    /// A file that was not read.
    pub fn refusal(path: &str, reason: &str) -> Self {
        let message = format!("not read: {reason}");
        let diagnostic = Diagnostic::new(Origin::Solidx, Severity::Error, None, Span::default(), message);
        InFile { path: path.into(), diagnostic, position: Position::START }
    }

    /// `path:line:column`
    pub fn place(&self) -> String {
        format!("{}:{}", self.path, self.position)
    }
}

/// `path:line:column: message`
impl fmt::Display for InFile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.place(), self.diagnostic.message)
    }
}

/// An item of `diagnostics` in `solidx check --json`. It is a stable interface.
#[derive(Serialize, Deserialize)]
struct Json {
    path: String,
    start: u32,
    end: u32,
    line: u32,
    column: u32,
    severity: Severity,
    code: Option<String>,
    message: String,
}

impl From<InFile> for Json {
    fn from(InFile { path, diagnostic, position }: InFile) -> Self {
        Json {
            path,
            start: diagnostic.span.start,
            end: diagnostic.span.end,
            line: position.line,
            column: position.column,
            severity: diagnostic.severity,
            code: diagnostic.code.map(|it| it.to_string()),
            message: diagnostic.message,
        }
    }
}

/// The JSON names the compiler once for all items, so a reader that needs the origin sets it.
impl From<Json> for InFile {
    fn from(json: Json) -> Self {
        let code = json.code.as_deref().map(DiagnosticCode::from);
        let span = Span::new(json.start, json.end);
        InFile {
            path: json.path,
            diagnostic: Diagnostic::new(Origin::Solidx, json.severity, code, span, json.message),
            position: Position { line: json.line, column: json.column },
        }
    }
}
