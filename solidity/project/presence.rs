//! Tells "it is not there" from "cannot tell". `Path::exists` and its like say no to both, so that a folder that may not
//! be read, a failing disk or a lack of file descriptors would pass for an empty project.
//!
//! Here a doubt counts as yes. The caller then goes on to open the path, and that fails with the cause.

use std::fs::Metadata;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Whether an error shows that a path leads to nothing. A link that dangles or loops does so too.
pub fn is_absent(error: &io::Error) -> bool {
    #[cfg(unix)]
    if error.raw_os_error() == Some(libc::ELOOP) {
        return true;
    }
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

pub fn may_exist(path: &Path) -> bool {
    may_be(path.metadata(), |_| true)
}

/// As [`may_exist`], but a link counts wherever it leads.
pub fn may_have_entry(path: &Path) -> bool {
    may_be(path.symlink_metadata(), |_| true)
}

pub fn may_be_file(path: &Path) -> bool {
    may_be(path.metadata(), Metadata::is_file)
}

pub fn may_be_folder(path: &Path) -> bool {
    may_be(path.metadata(), Metadata::is_dir)
}

fn may_be(metadata: io::Result<Metadata>, is_wanted: fn(&Metadata) -> bool) -> bool {
    match metadata {
        Ok(metadata) => is_wanted(&metadata),
        // An import or an argument can be any text, also one that no file could have for its name.
        Err(error) if matches!(error.kind(), ErrorKind::InvalidFilename | ErrorKind::InvalidInput) => false,
        Err(error) => !is_absent(&error),
    }
}
