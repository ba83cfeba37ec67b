//! Which rows of the index still hold.
//!
//! The index describes the files as they were. Since then buffers have been edited, and files may have changed on disk
//! with no word from the editor. The rows of a piece hold while its text is what was indexed, and neither its file nor
//! anything that this imports, directly or not, has changed its *surface*: what other files can see of it. Everything
//! else is resolved live.
//!
//! Say `Shop.sol` imports `Till.sol`, which imports `Coin.sol`, and references to `Coin.mint` are asked for:
//!
//! | since the index was written | `Till.sol` is | rows are used for | resolved live |
//! |---|---|---|---|
//! | a statement was typed in `Till.pay` | `Difference::Inside` | all but that function, with offsets moved | `Till.pay` |
//! | `Till` got a new function | `Difference::Surface` | `Coin.sol` | `Till.sol`; `Shop.sol` if it spells the new name (see `stale`) |
//! | a missing import of `Till.sol` was installed | `Difference::Surface` | `Coin.sol` | `Till.sol` and `Shop.sol` |
//!
//! A file is compared with the index by its hash, and again only when its metadata changes. That is looked at once after
//! each change that the watcher sees, or in each request if it cannot see.

use super::file::Difference;
use super::scan::{LineTable, WithLines};
use super::stale::ChangedNames;
use super::{FileStamp, Project, disk};
use crate::cache::{Basis, Cached, Stamp};
use crate::index::{FileId, Index, IndexedFile};
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::project::imports::{file_name, is_inside};
use solidx::project::resolution::MODULES;
use std::cell::RefMut;
use std::collections::BTreeMap;

/// Where the build tools write.
const OUTPUT_FOLDERS: [&str; 3] = ["out", "cache", "artifacts"];

/// What is known of how the project compares with one index.
#[derive(Default)]
pub struct Freshness {
    /// Rests on the disk.
    compared: FxHashMap<FileId, Cached<Comparison>>,
    /// The files with an import that the index lacks and that has been found since.
    completed: FxHashSet<FileId>,
    /// The files for whose missing imports this request has looked in vain.
    still_incomplete: Cached<FxHashSet<FileId>>,
    imports: FxHashMap<FileId, ImportCheck>,
    /// Rests on the disk.
    differing: Cached<Option<Differing>>,
    listing: Option<Listing>,
    /// The files that each file's changed names make stale.
    pub(super) affected: FxHashMap<FileId, Cached<Vec<FileId>, ChangedNames>>,
    /// How many steps of `warm_up` are done.
    pub(super) warmed: usize,
    /// The index was seen to be out of date.
    pub(super) is_index_stale: bool,
    /// `warm_up` saw that. It counts once a request would have seen it, so that a new index alone never asks for another.
    pub(super) was_stale_when_warmed: bool,
}

/// Whether a file on disk has the hash in its row.
type Comparison = Cached<bool, Option<FileStamp>>;

struct Differing {
    /// The indexed files that differ on disk, and the new ones.
    paths: Vec<String>,
    /// The other files with an import that was not found.
    incomplete: Vec<FileId>,
}

/// Whether all that a file imports has kept its surface.
struct ImportCheck {
    holds: Cached<bool>,
    /// One of those files has an import that was not found.
    is_incomplete: bool,
}

/// The files on disk that the index lacks, which hold while these folders keep their stamps.
struct Listing {
    folders: BTreeMap<String, Option<FileStamp>>,
    unindexed: Vec<String>,
}

impl Freshness {
    /// A request has met a file that differs from the index, so what `warm_up` saw now counts.
    fn note_difference(&mut self) {
        self.is_index_stale |= std::mem::take(&mut self.was_stale_when_warmed);
    }
}

impl Project {
    pub(super) fn freshness(&self) -> RefMut<'_, Freshness> {
        let index = self.stamp(&[Basis::Index]);
        RefMut::map(self.freshness.borrow_mut(), |cached| cached.current(index))
    }

    /// Whether a file was seen to differ on disk from the index since this was last asked.
    pub fn take_index_stale(&mut self) -> bool {
        std::mem::take(&mut self.freshness().is_index_stale)
    }

    pub(super) fn is_same_on_disk(&self, file: &IndexedFile) -> bool {
        let disk = self.stamp(&[Basis::Disk]);
        let mut freshness = self.freshness();
        let known = freshness.compared.get(&file.id);
        if let Some(comparison) = known.and_then(|cached| cached.get(&disk)) {
            return *comparison.latest();
        }
        let stamp = self.file_stamp(&file.path);
        let is_same = match known.and_then(|cached| cached.latest().get(&stamp)) {
            Some(&is_same) => is_same,
            None => {
                // A search needs the lines of only a few of the files that it compares, so they are left to `warm_up`.
                let mut scans = self.scans.borrow_mut();
                let scan = scans.update(&file.path, &self.absolute(&file.path), stamp, WithLines::No);
                let is_same = scan.is_some_and(|scan| scan.hash == file.hash);
                freshness.is_index_stale |= !is_same;
                is_same
            }
        };
        freshness.compared.insert(file.id, Cached::new(disk, Comparison::new(stamp, is_same)));
        is_same
    }

    /// Whether the file is known to have been as indexed when it had this stamp.
    pub(super) fn was_found_same(&self, path: &str, stamp: FileStamp) -> bool {
        let Some(file) = self.indexed_file(path) else { return false };
        self.scans.borrow().at(path, stamp).is_some_and(|scan| scan.hash == file.hash)
    }

    /// `None` unless the file is closed, as it was indexed, and has a table.
    pub fn with_line_table<T>(&self, path: &str, read: impl FnOnce(&LineTable) -> Option<T>) -> Option<T> {
        let file = self.indexed_file(path)?;
        if self.open.contains_key(path) || !self.is_same_on_disk(file) {
            return None;
        }
        read(self.scans.borrow().latest(path)?.lines.as_ref()?)
    }

    /// What is written in each import of the file that the indexer did not find.
    fn missing_imports(&self, file: &IndexedFile) -> &[String] {
        self.index.as_ref().map_or(&[], |index| index.missing_imports(file.id))
    }

    /// Whether an import that was missing when the file was indexed is there now, as after `forge install`.
    pub(super) fn has_gained_import(&self, file: &IndexedFile) -> bool {
        let missing = self.missing_imports(file);
        if missing.is_empty() {
            return false;
        }
        let request = self.stamp(&[Basis::Request]);
        if self.freshness().still_incomplete.current(request).contains(&file.id) {
            return false;
        }
        let mut targets = missing.iter().filter_map(|written| self.resolve_import(&file.path, written));
        let has_gained = targets.any(|path| self.file(&path).is_some());
        let mut freshness = self.freshness();
        if has_gained {
            let is_news = freshness.completed.insert(file.id);
            freshness.is_index_stale |= is_news;
            freshness.note_difference();
        } else {
            freshness.still_incomplete.current(request).insert(file.id);
        }
        has_gained
    }

    fn difference(&self, file: &IndexedFile) -> Difference {
        if self.has_gained_import(file) {
            return Difference::Surface;
        }
        if !self.open.contains_key(&file.path) {
            if self.is_same_on_disk(file) {
                return Difference::None;
            }
            self.freshness().note_difference();
        }
        self.text_difference(&file.path)
    }

    fn text_difference(&self, path: &str) -> Difference {
        self.file(path).map_or(Difference::Surface, |file| file.difference(self))
    }

    fn import_check_stamp(&self, is_incomplete: bool) -> Stamp {
        if is_incomplete {
            self.stamp(&[Basis::Disk, Basis::Buffers, Basis::Request])
        } else {
            self.stamp(&[Basis::Disk, Basis::Buffers])
        }
    }

    /// Whether nothing that the file imports has changed its surface.
    pub(super) fn imports_hold(&self, index: &Index, file: &IndexedFile) -> bool {
        if let Some(check) = self.freshness().imports.get(&file.id)
            && let Some(&holds) = check.holds.get(&self.import_check_stamp(check.is_incomplete))
        {
            return holds;
        }
        let mut holds = !self.has_gained_import(file);
        let mut is_incomplete = !self.missing_imports(file).is_empty();
        let mut seen = FxHashSet::from_iter([file.id]);
        let mut worklist = vec![file];
        while holds && let Some(next) = worklist.pop() {
            holds = next.id == file.id || self.difference(next) < Difference::Surface;
            is_incomplete |= !self.missing_imports(next).is_empty();
            for imported in index.imports(next) {
                if seen.insert(imported.id) {
                    worklist.push(imported);
                }
            }
        }
        let stamp = self.import_check_stamp(is_incomplete);
        self.freshness().imports.insert(file.id, ImportCheck { holds: Cached::new(stamp, holds), is_incomplete });
        holds
    }

    /// The project's files on disk that the index does not have.
    fn unindexed_on_disk(&self) -> Vec<String> {
        let mut freshness = self.freshness();
        if let Some(listing) = &freshness.listing
            && listing.folders.iter().all(|(path, stamp)| *stamp == self.file_stamp(path))
        {
            return listing.unindexed.clone();
        }
        let listing = self.list_folders();
        let unindexed = listing.unindexed.clone();
        let earlier = freshness.listing.replace(listing).map(|earlier| earlier.unindexed);
        freshness.is_index_stale |= earlier.unwrap_or_default() != unindexed;
        unindexed
    }

    fn list_folders(&self) -> Listing {
        let is_skipped = |path: &str| {
            let is_library = self.libraries.iter().any(|library| library == path) || file_name(path) == MODULES;
            is_library || self.imports.map.nested.contains_key(path) || OUTPUT_FOLDERS.contains(&path)
        };
        let mut folders = BTreeMap::new();
        // A folder must be watched before it is listed, so one that turns up in a walk calls for another walk.
        loop {
            let mut unindexed = Vec::new();
            let mut new_folders = self.folders.clone();
            for folder in self.folders.iter().filter(|folder| is_inside(folder, "")) {
                let (files, inner_folders) = disk::solidity_files(&self.root, folder, is_skipped);
                unindexed.extend(files.into_iter().filter(|path| self.indexed_path(path).is_none()));
                new_folders.extend(inner_folders);
            }
            new_folders.retain(|folder| !folders.contains_key(folder));
            if new_folders.is_empty() {
                return Listing { folders, unindexed };
            }
            for folder in new_folders {
                let stamp = self.file_stamp(&folder);
                folders.insert(folder, stamp);
            }
        }
    }

    fn compare_all_on_disk(&self) -> Differing {
        let mut differing = Differing { paths: self.unindexed_on_disk(), incomplete: Vec::new() };
        for file in self.index.iter().flat_map(|index| &index.files) {
            if !self.is_same_on_disk(file) {
                differing.paths.push(file.path.clone());
            } else if !self.missing_imports(file).is_empty() {
                differing.incomplete.push(file.id);
            }
        }
        differing
    }

    pub(super) fn differing_on_disk(&self) -> Vec<String> {
        if self.is_dormant() {
            return Vec::new();
        }
        let disk = self.stamp(&[Basis::Disk]);
        let known = self.freshness().differing.current(disk).take();
        let differing = known.unwrap_or_else(|| self.compare_all_on_disk());
        let mut paths = differing.paths.clone();
        for file in differing.incomplete.iter().filter_map(|&id| self.index.as_ref()?.file_by_id(id)) {
            if self.has_gained_import(file) {
                paths.push(file.path.clone());
            }
        }
        self.freshness().differing = Cached::new(disk, Some(differing));
        paths
    }

    /// The files that are not as they were indexed, new ones included.
    pub fn changed_files(&self) -> BTreeMap<String, Difference> {
        self.freshness().note_difference();
        let mut changed = BTreeMap::new();
        for path in self.differing_on_disk().into_iter().chain(self.open.keys().cloned()) {
            let difference = match self.indexed_file(&path) {
                Some(file) if self.has_gained_import(file) => Difference::Surface,
                _ => self.text_difference(&path),
            };
            if difference != Difference::None {
                changed.insert(path, difference);
            }
        }
        changed
    }
}
