//! What is wrong in a file: by solidx's own checks at once, and by solc and `forge lint` a moment later.

mod duplicates;
mod findings;
mod own;

pub use duplicates::Duplicates;
pub use findings::Findings;
pub use own::OwnChecks;
pub use solidx::check::{Fix, Related};

use serde::Deserialize;
use solidx::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Hint,
    #[serde(other)]
    Info,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Solidx,
    Solc,
    ForgeLint,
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

/// forge's name for what solidx's own check of imports finds too.
const UNUSED_IMPORT_LINT: &str = "unused-import";

/// The codes under which solidx reports what solc's parser would stop at.
const SYNTAX_ERRORS: [u32; 8] = [1856, 2314, 3546, 6913, 6933, 7858, 8936, 9182];

/// solc's code for an import that names no file.
const MISSING_IMPORT: u32 = 6275;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub severity: Severity,
    /// solc's number, or the name of a lint.
    pub code: Option<String>,
    pub message: String,
    pub origin: Origin,
    /// The marked code has no effect, and an editor fades it.
    pub is_unnecessary: bool,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
    /// The address of a page about the rule.
    pub link: Option<String>,
}

impl Diagnostic {
    pub fn new(origin: Origin, severity: Severity, code: Option<String>, span: Span, message: String) -> Self {
        let (is_unnecessary, related, fixes, link) = Default::default();
        Diagnostic { span, severity, code, message, origin, is_unnecessary, related, fixes, link }
    }

    pub fn number(&self) -> Option<u32> {
        self.code.as_ref()?.parse().ok()
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn is_syntax_error(&self) -> bool {
        self.number().is_some_and(|it| SYNTAX_ERRORS.contains(&it))
    }

    pub fn is_unused_import(&self) -> bool {
        self.code.as_deref().map_or(self.is_unnecessary, |it| it == UNUSED_IMPORT_LINT)
    }

    /// Every local is unused between its declaration and the next line, so that is not worth a warning.
    fn faded(self) -> Self {
        Diagnostic { severity: Severity::Hint, is_unnecessary: true, ..self }
    }
}
