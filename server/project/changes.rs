//! Which files the index still speaks for.
//!
//! The rows of a piece hold while its text is what was indexed, and neither its file nor anything that this
//! imports, directly or not, has changed its surface. Everything else is resolved live.

use super::file::Change;
use super::{Project, Stamp, disk};
use crate::index::{FileId, Index, IndexedFile};
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::text::content_hash;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// The disk is looked at again once this many times the cost of the last look has passed. In a small
/// project that is every request; in a huge one, a burst of requests shares one look.
const REST_FACTOR: u32 = 20;

/// However long a look took, it is not trusted for longer than this.
const LONGEST_REST: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Survey {
    /// Each file's stamp when it was last compared with the index, and whether it was the same.
    compared: FxHashMap<FileId, (Option<Stamp>, bool)>,
    /// Whether a file's rows hold.
    verdicts: FxHashMap<FileId, Verdict>,
    /// The whole project: the indexed files that differ on disk, and the new ones.
    differing: Option<(Instant, Vec<String>)>,
    listing: Option<Listing>,
    /// The index was seen to be out of date.
    pub has_news: bool,
}

#[derive(Clone, Copy)]
struct Verdict {
    holds: bool,
    until: Instant,
    /// The request in which it was last confirmed.
    clock: u64,
}

struct Listing {
    folders: Vec<(String, Option<Stamp>)>,
    unindexed: Vec<String>,
}

impl Survey {
    pub fn forget_verdicts(&mut self) {
        self.verdicts.clear();
    }

    pub fn expire(&mut self) {
        self.forget_verdicts();
        self.differing = None;
    }
}

fn rest_after(start: Instant) -> Instant {
    Instant::now() + (start.elapsed() * REST_FACTOR).min(LONGEST_REST)
}

impl Project {
    /// Whether a file was seen to differ on disk from the index since this was last asked.
    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.survey.get_mut().has_news)
    }

    fn is_same_on_disk(&self, file: &IndexedFile) -> bool {
        let path = self.absolute(&file.path);
        let (stamp, mut survey) = (Stamp::of(&path), self.survey.borrow_mut());
        if let Some(&(_, is_same)) = survey.compared.get(&file.id).filter(|it| it.0 == stamp) {
            return is_same;
        }
        let is_same = disk::read_bytes(&path).is_some_and(|(bytes, _)| content_hash(&bytes) == file.hash);
        survey.compared.insert(file.id, (stamp, is_same));
        survey.has_news |= !is_same;
        is_same
    }

    fn change(&self, file: &IndexedFile) -> Change {
        if !self.open.contains_key(&file.path) && self.is_same_on_disk(file) {
            return Change::None;
        }
        self.file(&file.path).map_or(Change::Surface, |it| it.change(self))
    }

    /// Whether nothing that the file imports has changed its surface.
    pub(super) fn imports_hold(&self, index: &Index, file: &IndexedFile) -> bool {
        if let Some(verdict) = self.survey.borrow_mut().verdicts.get_mut(&file.id)
            && (verdict.clock == self.clock || Instant::now() < verdict.until)
        {
            verdict.clock = self.clock;
            return verdict.holds;
        }
        let start = Instant::now();
        let (mut seen, mut todo) = (FxHashSet::from_iter([file.id]), vec![file]);
        let mut holds = true;
        while let Some(next) = todo.pop().filter(|_| holds) {
            holds = next.id == file.id || self.change(next) < Change::Surface;
            todo.extend(index.imports(next).filter(|it| seen.insert(it.id)));
        }
        self.survey
            .borrow_mut()
            .verdicts
            .insert(file.id, Verdict { holds, until: rest_after(start), clock: self.clock });
        holds
    }

    /// The project's files on disk that the index does not have.
    fn unindexed_on_disk(&self) -> Vec<String> {
        let mut survey = self.survey.borrow_mut();
        let is_current =
            |it: &&Listing| it.folders.iter().all(|(path, stamp)| *stamp == Stamp::of(&self.absolute(path)));
        if let Some(listing) = survey.listing.as_ref().filter(is_current) {
            return listing.unindexed.clone();
        }
        let skip =
            |path: &str| self.libraries.iter().any(|it| it == path) || matches!(path, "out" | "cache" | "artifacts");
        let (mut unindexed, mut folders) = (Vec::new(), self.folders.clone());
        for folder in self.folders.iter().filter(|it| solidx::project::imports::is_inside(it, "")) {
            let (files, inner) = disk::solidity_files(&self.root, folder, skip);
            unindexed.extend(
                files.into_iter().filter(|it| self.index.as_ref().is_none_or(|index| index.file(it).is_none())),
            );
            folders.extend(inner);
        }
        survey.has_news |= survey.listing.as_ref().map_or(!unindexed.is_empty(), |it| it.unindexed != unindexed);
        let folders = folders.into_iter().map(|path| (path.clone(), Stamp::of(&self.absolute(&path)))).collect();
        survey.listing = Some(Listing { folders, unindexed: unindexed.clone() });
        unindexed
    }

    fn differing_on_disk(&self) -> Vec<String> {
        if let Some((_, paths)) = self.survey.borrow().differing.as_ref().filter(|it| Instant::now() < it.0) {
            return paths.clone();
        }
        // The first look reads every file, so it says nothing of what the next will cost.
        let (start, is_first) = (Instant::now(), self.survey.borrow().listing.is_none());
        let mut paths = self.unindexed_on_disk();
        let indexed = self.index.iter().flat_map(|index| &index.files);
        paths.extend(indexed.filter(|file| !self.is_same_on_disk(file)).map(|file| file.path.clone()));
        self.survey.borrow_mut().differing = Some((if is_first { start } else { rest_after(start) }, paths.clone()));
        paths
    }

    /// Makes the next question look at the disk, however recently that was done.
    pub fn distrust_survey(&self) {
        self.survey.borrow_mut().expire();
    }

    /// The files whose text is not what was indexed, new ones included, and whether their surface differs too.
    pub fn changed_files(&self) -> Vec<(String, bool)> {
        let paths: BTreeSet<String> = self.differing_on_disk().into_iter().chain(self.open.keys().cloned()).collect();
        let changes =
            paths.into_iter().map(|path| (self.file(&path).map_or(Change::Surface, |it| it.change(self)), path));
        changes.filter(|it| it.0 > Change::None).map(|(change, path)| (path, change == Change::Surface)).collect()
    }

    /// The files of which no row holds, and those of which only the rows of unedited pieces do.
    pub fn stale_files(&self) -> (BTreeSet<String>, Vec<String>) {
        let (surfaces, insides): (Vec<_>, Vec<_>) = self.changed_files().into_iter().partition(|it| it.1);
        let mut stale: BTreeSet<String> = surfaces.into_iter().map(|it| it.0).collect();
        if let Some(index) = &self.index {
            // A new file counts as the target of every import that was not found.
            let importers = importers(index, stale.iter().map(|path| index.file(path).map(|file| file.id)));
            stale.extend(importers.into_iter().map(|file| file.path.clone()));
        }
        let edited = insides.into_iter().map(|it| it.0).filter(|path| !stale.contains(path)).collect();
        (stale, edited)
    }

    /// The files that could name a declaration of `path`: itself, those that import it, and changed ones.
    pub fn files_seeing(&self, path: &str) -> BTreeSet<String> {
        let (mut files, _) = self.stale_files();
        files.insert(path.into());
        if let Some(index) = &self.index {
            files
                .extend(importers(index, index.file(path).map(|it| Some(it.id))).into_iter().map(|it| it.path.clone()));
        }
        files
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
