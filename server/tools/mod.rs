//! The programs that the server runs. None of them is one that a project names or ships.

pub mod forge;
pub mod solidx;

use ::solidx::Span;
use serde::Deserialize;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    #[serde(other)]
    Info,
}

/// A complaint of the compiler or the linter.
#[derive(Clone, Debug)]
pub struct Finding {
    pub path: String,
    pub span: Span,
    pub severity: Severity,
    pub code: Option<String>,
    pub message: String,
    /// Which program found it.
    pub source: &'static str,
}

/// The first `name` in `folders` and then on PATH. Entries of PATH that are relative, or inside the
/// project, are passed over, since the project could supply the program.
fn find_program(name: &str, folders: impl IntoIterator<Item = PathBuf>, root: &Path) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let real = |path: &Path| dunce::canonicalize(path).unwrap_or(path.into());
    let is_home = std::env::home_dir().is_some_and(|home| real(&home).starts_with(real(root)));
    let is_safe = |folder: &PathBuf| folder.is_absolute() && (is_home || !real(folder).starts_with(real(root)));
    let folders = folders.into_iter().chain(std::env::split_paths(&path).filter(is_safe));
    folders.map(|folder| folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX))).find(|file| file.is_file())
}
