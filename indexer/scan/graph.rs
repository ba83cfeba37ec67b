//! Which file imports which.

use super::File;
use rustc_hash::FxHashMap;

/// A file's position in a list of files. It means nothing outside one run.
pub type FileId = usize;

pub struct ImportGraph {
    imports: Vec<Vec<FileId>>,
    importers: Vec<Vec<FileId>>,
}

impl ImportGraph {
    pub fn new(files: &[File]) -> Self {
        let ids: FxHashMap<&str, FileId> = files.iter().map(|file| file.path.as_str()).zip(0..).collect();
        let mut graph =
            ImportGraph { imports: vec![Vec::new(); files.len()], importers: vec![Vec::new(); files.len()] };
        for (id, file) in files.iter().enumerate() {
            for &target in file.imports.iter().filter_map(|import| ids.get(import.target.as_deref()?)) {
                graph.imports[id].push(target);
                graph.importers[target].push(id);
            }
        }
        graph
    }

    pub fn importers(&self, file: FileId) -> &[FileId] {
        &self.importers[file]
    }

    /// `files` and all that they import, directly or not, in order.
    pub fn with_imports(&self, files: impl IntoIterator<Item = FileId>) -> Vec<FileId> {
        reach(&self.imports, files)
    }

    /// `files` and all that import them, directly or not, in order.
    pub fn with_importers(&self, files: impl IntoIterator<Item = FileId>) -> Vec<FileId> {
        reach(&self.importers, files)
    }
}

fn reach(edges: &[Vec<FileId>], start: impl IntoIterator<Item = FileId>) -> Vec<FileId> {
    let mut reached = vec![false; edges.len()];
    let mut pending: Vec<FileId> = start.into_iter().collect();
    while let Some(file) = pending.pop() {
        if !reached[file] {
            reached[file] = true;
            pending.extend(&edges[file]);
        }
    }
    (0..edges.len()).filter(|&file| reached[file]).collect()
}
