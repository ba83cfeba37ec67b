//! Reads sources from disk, and tells when they have changed.

use solidx::syntax::text::{MAX_FILE_BYTES, decode};
use std::path::Path;
use std::time::SystemTime;

/// Differs whenever the file may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStamp {
    len: u64,
    modified: Option<SystemTime>,
    /// What tells a replaced file from the old one when its size and time were kept.
    identity: (u64, i64, i64),
}

impl FileStamp {
    /// `None` unless it is a plain file or a folder.
    pub fn of(path: &Path) -> Option<FileStamp> {
        let metadata = std::fs::metadata(path).ok()?;
        if !metadata.is_file() && !metadata.is_dir() {
            return None;
        }
        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let identity = (0, 0, 0);
        Some(FileStamp { len: metadata.len(), modified: metadata.modified().ok(), identity })
    }
}

pub fn read_bytes(path: &Path) -> Option<(Vec<u8>, FileStamp)> {
    let stamp = FileStamp::of(path)?;
    if stamp.len > MAX_FILE_BYTES as u64 {
        return None;
    }
    // An import can name a file of the kernel's that claims to be empty and never ends.
    let bytes = if stamp.len == 0 { Vec::new() } else { std::fs::read(path).ok()? };
    Some((bytes, stamp))
}

pub fn read_text(path: &Path) -> Option<String> {
    read(path).map(|(text, _)| text)
}

pub fn read(path: &Path) -> Option<(String, FileStamp)> {
    let (bytes, stamp) = read_bytes(path)?;
    Some((decode(bytes).ok()?, stamp))
}

/// The `.sol` files under `folder`, and the folders that were looked in, relative to `root`.
pub fn solidity_files(root: &Path, folder: &str, skip: impl Fn(&str) -> bool) -> (Vec<String>, Vec<String>) {
    let relative = |path: &Path| Some(path.strip_prefix(root).ok()?.to_str()?.replace(std::path::MAIN_SEPARATOR, "/"));
    let walk = walkdir::WalkDir::new(root.join(folder)).follow_links(true).into_iter().filter_entry(|entry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_skipped = || relative(entry.path()).is_some_and(|path| skip(&path));
        entry.depth() == 0 || !(is_hidden || is_skipped())
    });
    let mut files = Vec::new();
    let mut folders = Vec::new();
    for entry in walk.flatten() {
        if entry.file_type().is_dir() {
            folders.extend(relative(entry.path()));
        } else if entry.path().extension().is_some_and(|it| it == "sol") {
            files.extend(relative(entry.path()));
        }
    }
    (files, folders)
}
