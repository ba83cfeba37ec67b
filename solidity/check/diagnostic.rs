//! The one type for what solidx's own checks, solc and `forge lint` say of a place in a file.

use super::codes;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use serde::{Deserialize, Serialize};
use std::fmt;

/// forge's name for what solidx's own check of imports finds too.
const UNUSED_IMPORT_LINT: &str = "unused-import";

/// The codes under which solidx reports what solc's parser would stop at.
const SYNTAX_ERRORS: [u32; 8] = [
    codes::YUL_EXPECTED_EXPRESSION,
    codes::EXPECTED_TOKEN,
    codes::EXPECTED_TYPE,
    codes::YUL_EXPECTED_STATEMENT,
    codes::EXPECTED_EXPRESSION,
    codes::EXPECTED_TOP_LEVEL_DECLARATION,
    codes::ILLEGAL_TOKEN,
    codes::EXPECTED_MEMBER,
];

/// Diagnostics sort by their places.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    pub span: Span,
    pub severity: Severity,
    pub code: Option<DiagnosticCode>,
    pub message: String,
    pub origin: Origin,
    /// The marked code has no effect, and an editor fades it.
    pub is_unnecessary: bool,
    pub related: Vec<Related>,
    /// Those that need nothing but this place.
    pub fixes: Vec<Fix>,
    /// The address of a page about the rule.
    pub link: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    /// What only an editor shows, since solc does not mention it.
    Hint,
    #[serde(other)]
    Info,
}

/// Who found a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Solidx,
    Solc,
    ForgeLint,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DiagnosticCode {
    /// solc's code, which solidx's own checks use for the same fault.
    Number(u32),
    /// The name of a lint.
    Name(String),
}

/// Another place that explains a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Related {
    pub path: String,
    pub span: Span,
    pub message: String,
}

/// One replacement in the diagnostic's file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub fn new(origin: Origin, severity: Severity, code: Option<DiagnosticCode>, span: Span, message: String) -> Self {
        Diagnostic {
            span,
            severity,
            code,
            message,
            origin,
            is_unnecessary: false,
            related: Vec::new(),
            fixes: Vec::new(),
            link: None,
        }
    }

    /// An error of solidx's own checks, under solc's code.
    pub(super) fn error(code: u32, span: Span, message: impl Into<String>) -> Self {
        Diagnostic::new(Origin::Solidx, Severity::Error, Some(code.into()), span, message.into())
    }

    pub(super) fn with_place(mut self, source: &Source, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Related { path: source.path.clone(), span, message: message.into() });
        self
    }

    pub(super) fn with_declaration(self, symbol: Option<Symbol>, message: &str) -> Self {
        match symbol {
            Some(symbol) => self.with_place(symbol.source, symbol.name_span(), message),
            None => self,
        }
    }

    pub(super) fn with_fix(mut self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { title: title.into(), span, text: text.into() });
        self
    }

    /// As an editor shows unused code. Every local is unused until the next line is typed, so that is not worth a warning.
    pub fn faded(self) -> Self {
        Diagnostic { severity: Severity::Hint, is_unnecessary: true, ..self }
    }

    /// solc's code.
    pub fn number(&self) -> Option<u32> {
        match self.code {
            Some(DiagnosticCode::Number(number)) => Some(number),
            Some(DiagnosticCode::Name(_)) | None => None,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn is_syntax_error(&self) -> bool {
        self.number().is_some_and(|it| SYNTAX_ERRORS.contains(&it))
    }

    pub fn is_unused_import(&self) -> bool {
        match &self.code {
            Some(DiagnosticCode::Name(name)) => name == UNUSED_IMPORT_LINT,
            Some(DiagnosticCode::Number(_)) => false,
            // It is the only unused code that solc has no number for.
            None => self.is_unnecessary,
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
            Severity::Info => "info",
        })
    }
}

impl Origin {
    pub fn as_str(self) -> &'static str {
        match self {
            Origin::Solidx => "solidx",
            Origin::Solc => "solc",
            Origin::ForgeLint => "forge lint",
        }
    }
}

impl From<u32> for DiagnosticCode {
    fn from(number: u32) -> Self {
        DiagnosticCode::Number(number)
    }
}

impl From<&str> for DiagnosticCode {
    fn from(text: &str) -> Self {
        match text.parse() {
            Ok(number) => DiagnosticCode::Number(number),
            Err(_) => DiagnosticCode::Name(text.into()),
        }
    }
}

impl fmt::Display for DiagnosticCode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DiagnosticCode::Number(number) => write!(f, "{number}"),
            DiagnosticCode::Name(name) => f.write_str(name),
        }
    }
}
