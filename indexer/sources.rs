//! The files of one run, with their outlines and the imports between them.

use crate::scan::File;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use solidx::outline::Outline;
use solidx::source::Source;

/// A file's position in a list of files. It means nothing outside one run.
pub type FileId = usize;

/// Which file imports which.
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
        if !std::mem::replace(&mut reached[file], true) {
            pending.extend(&edges[file]);
        }
    }
    (0..edges.len()).filter(|&file| reached[file]).collect()
}

/// Some files, and all that they import.
pub struct Sources {
    list: Vec<Source>,
    ids: FxHashMap<String, FileId>,
    pub graph: ImportGraph,
}

impl Sources {
    /// Parses those of `files` that have no outline yet.
    pub fn new(files: Vec<File>) -> Self {
        let graph = ImportGraph::new(&files);
        let ids = files.iter().map(|file| file.path.clone()).zip(0..).collect();
        let source = |File { path, text, outline, imports, .. }| {
            let outline = outline.unwrap_or_else(|| Outline::parse(&text));
            let targets: FxHashMap<_, _> = imports.into_iter().map(|it| (it.written, it.target)).collect();
            Source::new(path, text, outline, |written| targets.get(written)?.clone())
        };
        Sources { list: files.into_par_iter().map(source).collect(), ids, graph }
    }

    pub fn id(&self, path: &str) -> Option<FileId> {
        self.ids.get(path).copied()
    }

    /// The text to give a compiler. Neither takes a byte-order mark, and three spaces keep every offset.
    pub fn compiler_text(&self, file: FileId) -> String {
        let text = &self[file].text;
        text.strip_prefix('\u{feff}').map_or_else(|| text.clone(), |rest| format!("   {rest}"))
    }
}

impl std::ops::Deref for Sources {
    type Target = [Source];

    fn deref(&self) -> &[Source] {
        &self.list
    }
}
