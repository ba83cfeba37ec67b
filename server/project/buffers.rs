//! The files that are open in the editor.

use super::Project;
use super::file::File;
use solidx::{Source, Span};

/// How much text of all buffers keeps its trees between requests.
const TREE_TEXT_BYTES: u32 = 128 << 10;

impl Project {
    pub fn open_sources(&self) -> impl Iterator<Item = &Source> {
        self.open.values().map(|file| &file.source)
    }

    pub fn buffer(&self, path: &str) -> Option<&Source> {
        self.open.get(path).map(|file| &file.source)
    }

    pub fn open(&mut self, path: &str, text: String) {
        let mut file = File::new(self, path, text, None);
        file.source.trees = Some(Default::default());
        self.open.insert(path.into(), file);
        self.cache.remove(path);
        self.generation += 1;
        self.freshness.get_mut().forget_imports();
        if !self.absolute(path).is_file() {
            self.files_changed();
        }
    }

    pub fn close(&mut self, path: &str) {
        self.open.remove(path);
        self.generation += 1;
        self.freshness.get_mut().forget_imports();
        if !self.absolute(path).is_file() {
            self.files_changed();
        }
    }

    /// Replaces `old` in an open buffer. Only the part that really differs is read again.
    pub fn edit(&mut self, path: &str, old: Span, new: &str) {
        // Completion will soon ask for the names that are not imported yet.
        self.read_libraries();
        let Some((key, mut file)) = self.open.remove_entry(path) else { return };
        let (prefix, suffix) = solidx::syntax::text::common_ends(old.of(&file.source.text), new);
        let (old, new) =
            (Span::new(old.start + prefix as u32, old.end - suffix as u32), &new[prefix..new.len() - suffix]);
        if !old.is_empty() || !new.is_empty() {
            let surface = file.source.outline.surface();
            file.source.edit(old, new, |written| self.resolve_import(path, written));
            let is_new_surface = surface != file.source.outline.surface();
            self.generation += u64::from(is_new_surface);
            file.surface_edits += u64::from(is_new_surface);
            self.edits += 1;
            file.last_edit = self.edits;
            file.forget_comparison();
            self.freshness.get_mut().forget_imports();
        }
        self.open.insert(key, file);
    }

    /// How much of `generation` is due to edits of this buffer.
    pub fn surface_edits(&self, path: &str) -> u64 {
        self.open.get(path).map_or(0, |it| it.surface_edits)
    }

    /// Changes with each edit of this buffer.
    pub fn last_edit(&self, path: &str) -> u64 {
        self.open.get(path).map_or(0, |it| it.last_edit)
    }

    /// Looks again where the imports of some buffers lead, and says whether one now leads elsewhere.
    pub(super) fn resolve_open_imports(&mut self, which: fn(&Source) -> bool) -> bool {
        let generation = self.generation;
        let paths: Vec<String> =
            self.open.values().filter(|it| which(&it.source)).map(|it| it.source.path.clone()).collect();
        for path in paths {
            let targets =
                self.open[&path].source.imports().map(|(it, _)| self.resolve_import(&path, &it.path)).collect();
            if let Some(file) = self.open.get_mut(&path).filter(|it| it.source.import_targets != targets) {
                file.source.import_targets = targets;
                self.generation += 1;
                self.freshness.get_mut().forget_imports();
            }
        }
        self.generation != generation
    }

    pub(super) fn trim_trees(&self) {
        let trees = self.open.values().filter_map(|it| it.source.trees.as_ref());
        if trees.clone().map(|it| it.text_bytes()).sum::<u32>() > TREE_TEXT_BYTES {
            trees.for_each(|it| it.forget_from(0));
        }
    }
}
