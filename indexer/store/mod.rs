//! The index file: reading what an earlier run left, and replacing it whole.

mod checksum;
mod dependents;
mod draft;
mod lock;
mod previous;
mod problem;
mod replace;
mod rows;

pub use draft::Draft;
pub use lock::Lock;
pub use previous::{Existing, FileState, State, format_of, role_in_format_1};
pub use problem::Problem;
pub use rows::{Cell, Rows, Table};

use std::path::{Path, PathBuf};

/// The file whose name is that of `file` and then `suffix`.
fn beside(file: &Path, suffix: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
