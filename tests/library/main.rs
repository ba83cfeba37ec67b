//! Tests of the library as a whole.

mod half_typed;
mod layers;
#[path = "../../fuzz/properties.rs"]
mod properties;
mod seeds;

use std::path::PathBuf;

/// The files under a folder of the repository, in a fixed order.
fn files_under(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let files: Vec<_> = entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect();
    assert!(!files.is_empty(), "{folder} has no files");
    files
}
