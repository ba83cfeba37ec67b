//! An error that was found while indexing a file.

use solidx::check::InFile;

/// A row of `raw_problem`.
pub struct Problem {
    /// As it is printed, with its place.
    pub message: String,
    /// `None` before format 3.
    pub line: Option<u32>,
    /// A file of which the message names a line. When that file's lines move, the message is out of date.
    pub quoted_path: Option<String>,
}

impl From<InFile> for Problem {
    fn from(error: InFile) -> Self {
        Problem { message: error.to_string(), line: Some(error.position.line), quoted_path: None }
    }
}
