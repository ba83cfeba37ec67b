//! Follows imports backwards: by the index, and as the files are now.

use super::Project;
use crate::index::{Imported, Index, IndexedFile};
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::World;
use std::collections::BTreeSet;

/// The files that imported one of `targets`, directly or not, when they were indexed.
pub(super) fn indexed_importers(index: &Index, targets: impl IntoIterator<Item = Imported>) -> Vec<&IndexedFile> {
    let mut seen = FxHashSet::from_iter(targets);
    let mut worklist = Vec::from_iter(seen.iter().copied());
    let mut found = Vec::new();
    while let Some(target) = worklist.pop() {
        for importer in index.importers(target) {
            if seen.insert(Imported::File(importer.id)) {
                worklist.push(Imported::File(importer.id));
                found.push(importer);
            }
        }
    }
    found
}

impl Project {
    /// The files that import `path`, directly or not, as they are now.
    pub fn importers_now(&self, path: &str) -> BTreeSet<String> {
        let candidates = self.files_seeing(path);
        let mut by_target: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for source in candidates.iter().filter_map(|candidate| self.source(candidate)) {
            for target in source.imports().filter_map(|(_, target)| target) {
                by_target.entry(target).or_default().push(&source.path);
            }
        }
        let mut found = BTreeSet::new();
        let mut worklist = vec![path];
        while let Some(target) = worklist.pop() {
            for importer in by_target.remove(target).unwrap_or_default() {
                if importer != path && found.insert(importer.into()) {
                    worklist.push(importer);
                }
            }
        }
        found
    }

    /// The files with an import that was not found, and those that import them.
    pub fn files_lacking_imports(&self) -> BTreeSet<String> {
        let files = self.index.iter().flat_map(|index| indexed_importers(index, [Imported::Missing]));
        files.map(|it| it.path.clone()).collect()
    }
}
