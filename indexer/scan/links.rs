//! One file on disk is one file in the index, by however many paths it is reached.
//!
//! With pnpm, `node_modules/kit/A.sol` and `node_modules/.pnpm/kit@1/node_modules/kit/A.sol` are one file. Files are put in
//! groups by their content, then by what they are on disk, and then by what they import. One path of each group is kept.
//! A grouping is a list that gives, for each file, the first file of its group.

use super::{FileId, Scan};
use crate::project::Project;
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::project::resolution::{Identity, ImportResolver};
use std::hash::Hash;

impl Scan {
    /// Keeps each file under one of its paths, and leads every import of the others there. One of `roots` is preferred,
    /// then one without a link, then the shortest. Paths stay apart if the file's imports mean other files under each.
    pub fn join_links(&mut self, project: &Project, roots: &[String]) {
        let resolver = ImportResolver::new(&project.root, self.import_map.clone());
        let by_content = first_alike(self.files.iter().map(|it| &it.hash));
        let later = by_content.iter().enumerate().filter(|(file, first)| file != *first);
        let repeated: FxHashSet<FileId> = later.map(|(_, &first)| first).collect();
        if repeated.is_empty() {
            return;
        }
        let identity = |file: FileId| {
            let path = &self.files[file].path;
            let found = if repeated.contains(&by_content[file]) { resolver.identity(path) } else { None };
            found.unwrap_or_else(|| Identity::File(path.clone()))
        };
        let identities: Vec<Identity> = (0..self.files.len()).map(identity).collect();
        let groups = self.split_by_imports(first_alike(by_content.iter().zip(&identities)));

        let roots: FxHashSet<&String> = roots.iter().collect();
        let rank = |file: FileId| {
            let path = &self.files[file].path;
            let is_linked = identities[file] != Identity::File(path.clone());
            let is_root = roots.contains(path);
            (!is_root, is_root && is_linked, path.split('/').count(), is_linked, file)
        };
        let mut kept = groups.clone();
        for (file, &group) in groups.iter().enumerate().filter(|(file, group)| file != *group) {
            kept[group] = std::cmp::min_by_key(kept[group], file, |&it| rank(it));
        }
        // For each path that goes, the one that stays.
        let mut names: FxHashMap<String, String> = FxHashMap::default();
        for (file, &group) in groups.iter().enumerate() {
            if file != kept[group] {
                names.insert(self.files[file].path.clone(), self.files[kept[group]].path.clone());
            }
        }

        self.files.retain(|file| !names.contains_key(&file.path));
        for target in self.files.iter_mut().flat_map(|file| &mut file.imports).flat_map(|it| &mut it.target) {
            if let Some(name) = names.get(target) {
                target.clone_from(name);
            }
        }
    }

    /// Splits groups until the members of each import the same groups.
    fn split_by_imports(&self, mut groups: Vec<FileId>) -> Vec<FileId> {
        loop {
            let group_of = |target: &Option<String>| Some(groups[self.id(target.as_ref()?)?]);
            let targets =
                self.files.iter().map(|file| Vec::from_iter(file.imports.iter().map(|it| group_of(&it.target))));
            let finer = first_alike(groups.iter().zip(targets));
            if finer == groups {
                return groups;
            }
            groups = finer;
        }
    }

    pub(super) fn id(&self, path: &str) -> Option<FileId> {
        self.files.binary_search_by(|file| file.path.as_str().cmp(path)).ok()
    }
}

/// For each key, the position of the first that equals it.
fn first_alike<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<FileId> {
    let mut first = FxHashMap::default();
    keys.enumerate().map(|(at, key)| *first.entry(key).or_insert(at)).collect()
}
