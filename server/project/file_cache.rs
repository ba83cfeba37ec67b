//! The files that are not open, kept between requests up to a limit.
//!
//! A request borrows from the cache, so nothing leaves it while one runs. A request that meets a file which has changed
//! on disk only marks the cache as stale; `Project::answer` then empties it and runs the request again.

use super::file::{File, Text};
use super::{FileStamp, Project, disk};
use crate::cache::{Basis, Change, Done};
use elsa::FrozenMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use solidx::Source;
use solidx::project::content::is_solidity;
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;

/// How much of their text is kept.
const MAX_BYTES: usize = 3 << 20;

#[derive(Default)]
pub(super) struct FileCache {
    /// `None`, until the request ends, for a file that cannot be read.
    files: FrozenMap<String, Box<Option<File>>, FxBuildHasher>,
    /// The keys of `files` before the current request.
    paths: Vec<String>,
    /// Those of them with an import that was not found.
    incomplete_paths: Vec<String>,
    /// The files that could not be read, with the stamps that they had. Answers rest on their absence too.
    unreadable: RefCell<FxHashMap<String, Option<FileStamp>>>,
    /// All of these are compared with the disk once after it was touched.
    compared: Done,
    /// A file has been added since the last trim.
    has_grown: Cell<bool>,
    /// The current request has met a file that has changed on disk, or one of whose imports has appeared.
    pub(super) is_stale: Cell<bool>,
}

impl FileCache {
    pub(super) fn clear(&mut self) {
        self.files.as_mut().clear();
        self.paths.clear();
        self.incomplete_paths.clear();
        self.unreadable.get_mut().clear();
    }

    pub(super) fn remove(&mut self, path: &str) {
        self.files.as_mut().remove(path);
        self.unreadable.get_mut().remove(path);
    }

    /// Drops the files that were used longest ago, and says whether any had to go.
    fn trim(&mut self) -> bool {
        if !self.has_grown.take() {
            return false;
        }
        self.compared = Done::default();
        self.paths.clear();
        self.incomplete_paths.clear();
        let files = self.files.as_mut();
        files.retain(|_, file| file.is_some());

        let mut held: Vec<&File> = files.values().flat_map(|file| file.iter()).collect();
        held.sort_unstable_by_key(|file| {
            let last_use = file.imports_checked.last();
            (Reverse(last_use), file.source.text.len())
        });
        let mut bytes = 0;
        let mut evicted = Vec::new();
        for File { source, .. } in held {
            bytes += source.text.len();
            if bytes > MAX_BYTES {
                evicted.push(source.path.clone());
                continue;
            }
            self.paths.push(source.path.clone());
            if source.import_targets.contains(&None) {
                self.incomplete_paths.push(source.path.clone());
            }
        }
        for path in &evicted {
            files.remove(path);
        }
        !evicted.is_empty()
    }
}

impl Project {
    /// The buffer if it is open, else what is on disk.
    pub(super) fn file(&self, path: &str) -> Option<&File> {
        if let Some(file) = self.open.get(path) {
            return Some(file);
        }
        let file = self.closed.files.get(path).unwrap_or_else(|| self.load(path)).as_ref()?;
        let is_disk_touched = file.stamp_checked.begin(self.stamp(&[Basis::Disk]));
        let is_first_use = file.imports_checked.begin(self.stamp(&[Basis::Request]));
        let has_changed = is_disk_touched && file.stamp != self.file_stamp(path);
        if has_changed || (is_first_use && self.has_new_import(&file.source)) {
            self.closed.is_stale.set(true);
        }
        Some(file)
    }

    fn load(&self, path: &str) -> &Option<File> {
        self.closed.has_grown.set(true);
        let on_disk = self.absolute(path);
        let watched_stamp = self.file_stamp(path);
        let file = match disk::read(&on_disk) {
            Some((text, stamp)) if is_solidity(&on_disk, &text) => Some(File::new(self, path, text, Some(stamp))),
            _ => {
                self.closed.unreadable.borrow_mut().entry(path.into()).or_insert(watched_stamp);
                None
            }
        };
        self.closed.files.insert(path.into(), Box::new(file))
    }

    fn has_new_import(&self, source: &Source) -> bool {
        let mut missing = source.imports().filter(|(_, target)| target.is_none());
        missing.any(|(import, _)| self.resolve_import(&source.path, &import.path).is_some())
    }

    /// The text of a file, without the cost of its outline.
    pub fn text(&self, path: &str) -> Option<Text<'_>> {
        if self.open.contains_key(path) || self.closed.files.get(path).is_some() {
            return self.file(path).map(|file| Text::Held(&file.source));
        }
        disk::read_text(&self.absolute(path)).map(Text::read)
    }

    /// Marks the cache as stale if any of its files is.
    pub(super) fn check_closed_files(&self) {
        let cache = &self.closed;
        let is_disk_touched = cache.compared.begin(self.stamp(&[Basis::Disk]));
        // Nothing watches for an import that is missing, so those are looked for in each request.
        let to_check = if is_disk_touched { &cache.paths } else { &cache.incomplete_paths };
        for path in to_check {
            self.file(path);
        }
        if is_disk_touched && cache.unreadable.borrow().iter().any(|(path, stamp)| *stamp != self.file_stamp(path)) {
            cache.is_stale.set(true);
        }
    }

    pub(super) fn trim_closed_files(&mut self) {
        let has_evicted = self.closed.trim();
        if has_evicted {
            self.record(Change::FileEvicted);
        }
    }
}
