//! Tells that a file has changed, without reading it.

use std::path::Path;
use std::time::SystemTime;

#[derive(PartialEq)]
pub struct Stamp {
    bytes: u64,
    modified: SystemTime,
}

impl Stamp {
    pub fn of(file: &Path) -> Option<Stamp> {
        let metadata = file.metadata().ok()?;
        Some(Stamp { bytes: metadata.len(), modified: metadata.modified().ok()? })
    }
}
