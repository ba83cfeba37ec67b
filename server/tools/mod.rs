//! The programs that the server runs. None of them is one that a project names or ships.

pub mod forge;
mod process;
pub mod solidx;

use ::solidx::Span;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    #[serde(other)]
    Info,
}

/// What the compiler or the linter reports about one place.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub path: String,
    pub span: Span,
    pub severity: Severity,
    pub code: Option<String>,
    pub message: String,
    /// Which program found it.
    pub source: &'static str,
}
