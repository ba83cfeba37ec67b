//! The files that are open in the editor.

use super::Project;
use super::file::File;
use crate::cache::Change;
use solidx::syntax::text::common_ends;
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
        self.record(Change::Opened(path));
        let mut file = File::new(self, path, text, None);
        file.source.trees = Some(Default::default());
        self.open.insert(path.into(), file);
        self.closed.remove(path);
        if !self.absolute(path).is_file() {
            self.files_changed();
        }
    }

    pub fn close(&mut self, path: &str) {
        self.open.remove(path);
        self.record(Change::Closed(path));
        if !self.absolute(path).is_file() {
            self.files_changed();
        }
    }

    /// Replaces `old` in an open buffer. Only the part that really differs is read again.
    pub fn edit(&mut self, path: &str, old: Span, new: &str) {
        // Completion will soon ask for the names that are not imported yet.
        self.read_libraries();
        let Some(source) = self.buffer(path) else { return };
        let (prefix, suffix) = common_ends(old.of(&source.text), new);
        let old = Span::new(old.start + prefix as u32, old.end - suffix as u32);
        let new = &new[prefix..new.len() - suffix];
        if old.is_empty() && new.is_empty() {
            return;
        }

        // It is taken out while its imports are resolved, which needs the rest of the project.
        let Some((key, mut file)) = self.open.remove_entry(path) else { return };
        let old_surface = file.source.outline.surface();
        file.source.edit(old, new, |written| self.resolve_import(path, written));
        let keeps_surface = file.source.outline.surface() == old_surface;
        self.open.insert(key, file);
        self.record(if keeps_surface { Change::BodyEdited(path) } else { Change::SurfaceEdited(path) });
    }

    /// Looks again where the imports of some buffers lead, and says whether one now leads elsewhere.
    pub(super) fn resolve_open_imports(&mut self, is_wanted: fn(&Source) -> bool) -> bool {
        let mut redirected = Vec::new();
        for source in self.open_sources().filter(|source| is_wanted(source)) {
            let imports = source.outline.imports.iter();
            let targets: Vec<_> = imports.map(|import| self.resolve_import(&source.path, &import.path)).collect();
            if targets != source.import_targets {
                redirected.push((source.path.clone(), targets));
            }
        }
        if redirected.is_empty() {
            return false;
        }
        for (path, targets) in redirected {
            if let Some(file) = self.open.get_mut(&path) {
                file.source.import_targets = targets;
            }
        }
        self.record(Change::ImportRedirected);
        true
    }

    pub(super) fn trim_trees(&self) {
        let all_trees = || self.open_sources().filter_map(|source| source.trees.as_ref());
        let text_bytes: u32 = all_trees().map(|trees| trees.text_bytes()).sum();
        if text_bytes > TREE_TEXT_BYTES {
            for trees in all_trees() {
                trees.forget_from(0);
            }
        }
    }
}
