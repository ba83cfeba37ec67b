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
//! | a statement was typed in `Till.pay` | `Change::Inside` | all but that function, with offsets moved | `Till.pay` |
//! | `Till` got a new function | `Change::Surface` | `Coin.sol` | `Till.sol`, and `Shop.sol`, where a name may now mean it |
//! | a missing import of `Till.sol` was installed | `Change::Surface` | `Coin.sol` | the same two |
//!
//! A file is compared with the index by its hash, and again only when its stamp changes. Even taking every stamp is
//! slow in a large project, so each result is kept for a time that grows with what it cost.

use super::file::Change;
use super::{Project, Stamp, disk};
use crate::index::{FileId, Index, IndexedFile};
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::project::imports::{file_name, is_inside};
use solidx::project::resolution::MODULES;
use solidx::text::content_hash;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

/// The disk is looked at again once this many times the cost of the last look has passed. In a small
/// project that is every request; in a huge one, a burst of requests shares one look.
const REUSE_FACTOR: u32 = 20;

/// However long a look took, it is not trusted for longer than this.
const LONGEST_REUSE: Duration = Duration::from_secs(1);

/// What is known of how the disk compares with the index.
#[derive(Default)]
pub struct Freshness {
    compared: FxHashMap<FileId, Comparison>,
    /// The files with an import that the index lacks and that has been found since.
    completed: FxHashSet<FileId>,
    imports: FxHashMap<FileId, ImportCheck>,
    differing: Option<Differing>,
    listing: Option<Listing>,
    /// The index was seen to be out of date.
    pub is_index_stale: bool,
}

/// A file on disk against its row.
struct Comparison {
    stamp: Option<Stamp>,
    is_same: bool,
}

/// The indexed files that differ on disk, and the new ones.
struct Differing {
    paths: Vec<String>,
    until: Instant,
}

pub struct StaleFiles {
    /// No row of these holds.
    pub whole: BTreeSet<String>,
    /// Only the rows of their unedited pieces hold.
    pub edited: Vec<String>,
}

/// Whether all that a file imports has kept its surface.
struct ImportCheck {
    holds: bool,
    until: Instant,
    /// The request in which it was last confirmed.
    clock: u64,
}

struct Listing {
    folders: Vec<(String, Option<Stamp>)>,
    unindexed: Vec<String>,
}

impl Freshness {
    pub fn forget_imports(&mut self) {
        self.imports.clear();
    }

    pub fn expire(&mut self) {
        self.forget_imports();
        self.differing = None;
    }
}

fn reusable_until(start: Instant) -> Instant {
    Instant::now() + (start.elapsed() * REUSE_FACTOR).min(LONGEST_REUSE)
}

impl Project {
    /// Whether a file was seen to differ on disk from the index since this was last asked.
    pub fn take_index_stale(&mut self) -> bool {
        std::mem::take(&mut self.freshness.get_mut().is_index_stale)
    }

    fn is_same_on_disk(&self, file: &IndexedFile) -> bool {
        let path = self.absolute(&file.path);
        let (stamp, mut freshness) = (Stamp::of(&path), self.freshness.borrow_mut());
        if let Some(known) = freshness.compared.get(&file.id).filter(|it| it.stamp == stamp) {
            return known.is_same;
        }
        let is_same = disk::read_bytes(&path).is_some_and(|(bytes, _)| content_hash(&bytes) == file.hash);
        freshness.compared.insert(file.id, Comparison { stamp, is_same });
        freshness.is_index_stale |= !is_same;
        is_same
    }

    /// Whether an import that was missing when the file was indexed is there now, as after `forge install`.
    fn has_gained_import(&self, file: &IndexedFile) -> bool {
        let missing = self.index.iter().flat_map(|index| index.missing_imports(file.id));
        let mut found = missing.filter_map(|written| self.resolve_import(&file.path, written));
        let has_gained = found.any(|path| self.file(&path).is_some());
        if has_gained {
            let mut freshness = self.freshness.borrow_mut();
            freshness.is_index_stale |= freshness.completed.insert(file.id);
        }
        has_gained
    }

    fn change(&self, file: &IndexedFile) -> Change {
        if self.has_gained_import(file) {
            return Change::Surface;
        }
        if !self.open.contains_key(&file.path) && self.is_same_on_disk(file) {
            return Change::None;
        }
        self.file(&file.path).map_or(Change::Surface, |it| it.change(self))
    }

    /// Whether nothing that the file imports has changed its surface.
    pub(super) fn imports_hold(&self, index: &Index, file: &IndexedFile) -> bool {
        if let Some(check) = self.freshness.borrow_mut().imports.get_mut(&file.id)
            && (check.clock == self.clock || Instant::now() < check.until)
        {
            check.clock = self.clock;
            return check.holds;
        }
        let start = Instant::now();
        let (mut seen, mut todo) = (FxHashSet::from_iter([file.id]), vec![file]);
        let mut holds = !self.has_gained_import(file);
        while let Some(next) = todo.pop().filter(|_| holds) {
            holds = next.id == file.id || self.change(next) < Change::Surface;
            todo.extend(index.imports(next).filter(|it| seen.insert(it.id)));
        }
        self.freshness
            .borrow_mut()
            .imports
            .insert(file.id, ImportCheck { holds, until: reusable_until(start), clock: self.clock });
        holds
    }

    /// The project's files on disk that the index does not have.
    fn unindexed_on_disk(&self) -> Vec<String> {
        let mut freshness = self.freshness.borrow_mut();
        let is_current =
            |it: &&Listing| it.folders.iter().all(|(path, stamp)| *stamp == Stamp::of(&self.absolute(path)));
        if let Some(listing) = freshness.listing.as_ref().filter(is_current) {
            return listing.unindexed.clone();
        }
        let skip = |path: &str| {
            let is_library = self.libraries.iter().any(|it| it == path) || file_name(path) == MODULES;
            is_library || self.imports.map.nested.contains_key(path) || matches!(path, "out" | "cache" | "artifacts")
        };
        let (mut unindexed, mut folders) = (Vec::new(), self.folders.clone());
        for folder in self.folders.iter().filter(|it| is_inside(it, "")) {
            let (files, inner) = disk::solidity_files(&self.root, folder, skip);
            unindexed.extend(files.into_iter().filter(|it| self.indexed_path(it).is_none()));
            folders.extend(inner);
        }
        freshness.is_index_stale |=
            freshness.listing.as_ref().map_or(!unindexed.is_empty(), |it| it.unindexed != unindexed);
        let folders = folders.into_iter().map(|path| (path.clone(), Stamp::of(&self.absolute(&path)))).collect();
        freshness.listing = Some(Listing { folders, unindexed: unindexed.clone() });
        unindexed
    }

    fn differing_on_disk(&self) -> Vec<String> {
        if self.is_dormant() {
            return Vec::new();
        }
        if let Some(known) = self.freshness.borrow().differing.as_ref().filter(|it| Instant::now() < it.until) {
            return known.paths.clone();
        }
        // The first look reads every file, so it says nothing of what the next will cost.
        let (start, is_first) = (Instant::now(), self.freshness.borrow().listing.is_none());
        let mut paths = self.unindexed_on_disk();
        let indexed = self.index.iter().flat_map(|index| &index.files);
        let differing = indexed.filter(|file| !self.is_same_on_disk(file) || self.has_gained_import(file));
        paths.extend(differing.map(|file| file.path.clone()));
        let until = if is_first { start } else { reusable_until(start) };
        self.freshness.borrow_mut().differing = Some(Differing { paths: paths.clone(), until });
        paths
    }

    /// Makes the next question look at the disk, however recently that was done.
    pub fn recheck_disk(&self) {
        self.freshness.borrow_mut().expire();
    }

    /// The files that are not as they were indexed, new ones included.
    pub fn changed_files(&self) -> BTreeMap<String, Change> {
        let change = |path: &str| match self.index.as_ref().and_then(|index| index.file(path)) {
            Some(file) if self.has_gained_import(file) => Change::Surface,
            _ => self.file(path).map_or(Change::Surface, |it| it.change(self)),
        };
        let paths = self.differing_on_disk().into_iter().chain(self.open.keys().cloned());
        paths
            .map(|path| (change(&path), path))
            .filter(|it| it.0 > Change::None)
            .map(|(how, path)| (path, how))
            .collect()
    }

    pub fn stale_files(&self) -> StaleFiles {
        let (surfaces, insides): (Vec<_>, Vec<_>) =
            self.changed_files().into_iter().partition(|(_, change)| *change == Change::Surface);
        let mut stale: BTreeSet<String> = surfaces.into_iter().map(|(path, _)| path).collect();
        if let Some(index) = &self.index {
            // A new file counts as the target of every import that was not found.
            let importers = importers(index, stale.iter().map(|path| index.file(path).map(|file| file.id)));
            stale.extend(importers.into_iter().map(|file| file.path.clone()));
        }
        let edited = insides.into_iter().map(|it| it.0).filter(|path| !stale.contains(path)).collect();
        StaleFiles { whole: stale, edited }
    }

    /// The files that could name a declaration of `path`: itself, those that import it, and changed ones.
    pub fn files_seeing(&self, path: &str) -> BTreeSet<String> {
        let mut files = self.stale_files().whole;
        files.insert(path.into());
        if let Some(index) = &self.index {
            files
                .extend(importers(index, index.file(path).map(|it| Some(it.id))).into_iter().map(|it| it.path.clone()));
        }
        files
    }

    /// The files that import `path`, directly or not, as they are now.
    pub fn importers_now(&self, path: &str) -> BTreeSet<String> {
        let candidates = self.files_seeing(path);
        let mut by_target: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for source in candidates.iter().filter_map(|it| self.file(it)).map(|it| &it.source) {
            source.imports().filter_map(|it| it.1).for_each(|it| by_target.entry(it).or_default().push(&source.path));
        }
        let (mut found, mut todo) = (BTreeSet::new(), vec![path]);
        while let Some(target) = todo.pop() {
            todo.extend(
                by_target.remove(target).into_iter().flatten().filter(|&it| it != path && found.insert(it.into())),
            );
        }
        found
    }

    /// The files with an import that was not found, and those that import them.
    pub fn files_with_gaps(&self) -> BTreeSet<String> {
        self.index.iter().flat_map(|index| importers(index, [None])).map(|it| it.path.clone()).collect()
    }
}

/// The files that import one of `targets`, directly or not.
fn importers(index: &Index, targets: impl IntoIterator<Item = Option<FileId>>) -> Vec<&IndexedFile> {
    let mut seen = FxHashSet::from_iter(targets);
    let (mut todo, mut found): (Vec<_>, _) = (seen.iter().copied().collect(), Vec::new());
    while let Some(target) = todo.pop() {
        for importer in index.importers(target).into_iter().filter(|it| seen.insert(Some(it.id))) {
            todo.push(Some(importer.id));
            found.push(importer);
        }
    }
    found
}
