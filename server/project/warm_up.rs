//! Does ahead of time what the first search of a project would have to: hash its files, and read the index's lists.

use super::scan::WithLines;
use super::{FileStamp, Project};
use crate::index::{Imported, Index};

/// What is done after a step for each file.
const LISTS: [List; 3] = [List::DifferingFiles, List::Names, List::Aliases];

#[derive(Clone, Copy)]
enum List {
    DifferingFiles,
    Names,
    Aliases,
}

impl Project {
    /// Drops the scans of files that have left the index, and starts to scan the new ones on another thread.
    pub(super) fn read_ahead(&self) {
        let mut scans = self.scans.borrow_mut();
        scans.retain(|path| self.indexed_file(path).is_some());
        let indexed = self.index.iter().flat_map(|index| &index.files);
        let unscanned = indexed.filter(|file| scans.latest(&file.path).is_none());
        let files = unscanned.map(|file| (file.path.clone(), self.absolute(&file.path))).collect();
        scans.read_ahead(files);
    }

    /// Goes on until `should_stop` says so. True once nothing is left.
    pub fn warm_up(&self, should_stop: &dyn Fn() -> bool) -> bool {
        let Some(index) = &self.index else { return true };
        let was_stale = std::mem::take(&mut self.freshness().is_index_stale);
        let is_done = self.take_steps(index, should_stop);
        let mut freshness = self.freshness();
        freshness.was_stale_when_warmed |= freshness.is_index_stale;
        freshness.is_index_stale = was_stale;
        is_done
    }

    /// Each answer is asked for only to have it cached.
    fn take_steps(&self, index: &Index, should_stop: &dyn Fn() -> bool) -> bool {
        loop {
            let step = self.freshness().warmed;
            if let Some(file) = index.files.get(step) {
                let on_disk = self.absolute(&file.path);
                self.scans.borrow_mut().update(&file.path, &on_disk, FileStamp::of(&on_disk), WithLines::Yes);
                self.is_same_on_disk(file);
                let _ = index.importers(Imported::File(file.id));
            } else {
                match LISTS.get(step - index.files.len()) {
                    Some(List::DifferingFiles) => _ = self.differing_on_disk(),
                    Some(List::Names) => _ = index.names(),
                    Some(List::Aliases) => _ = index.aliasing(),
                    None => return true,
                }
            }
            self.freshness().warmed += 1;
            if should_stop() {
                return false;
            }
        }
    }
}
