//! The files of one run, with their outlines and the imports between them.

use crate::scan::File;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use solidx::check::InFile;
use solidx::project::compiler::CompilerSettings;
use solidx::project::resolution::Unresolved;
use solidx::syntax::outline::Outline;
use solidx::{Source, Symbol, World};

pub use crate::scan::{FileId, ImportGraph};

/// Some files, and all that they import.
pub struct Sources {
    list: Vec<Source>,
    ids: FxHashMap<String, FileId>,
    unresolved: Vec<FxHashMap<String, Unresolved>>,
    pub graph: ImportGraph,
}

impl Sources {
    /// Parses those of `files` that have no outline yet.
    pub fn new(mut files: Vec<File>) -> Self {
        let graph = ImportGraph::new(&files);
        let ids = files.iter().map(|file| file.path.clone()).zip(0..).collect();
        let unresolved = files.iter_mut().map(|file| std::mem::take(&mut file.unresolved)).collect();
        let source = |File { path, text, outline, imports, .. }| {
            let outline = outline.unwrap_or_else(|| Outline::parse(&text));
            let targets: FxHashMap<_, _> = imports.into_iter().map(|it| (it.written, it.target)).collect();
            Source::new(path, text, outline, |written| targets.get(written)?.clone())
        };
        Sources { list: files.into_par_iter().map(source).collect(), ids, unresolved, graph }
    }

    /// Has each file read by the rules of the version that is fixed for it. `settings_of` takes its path.
    pub fn following<'s>(mut self, settings_of: impl Fn(&str) -> &'s CompilerSettings) -> Self {
        for source in &mut self.list {
            settings_of(&source.path).apply_to(source);
        }
        self
    }

    pub fn id(&self, path: &str) -> Option<FileId> {
        self.ids.get(path).copied()
    }

    /// An error for each import of the file that names nothing.
    pub fn missing_imports(&self, file: FileId) -> impl Iterator<Item = InFile> {
        self[file].imports().filter(|(_, target)| target.is_none()).map(move |(import, _)| {
            let cause = self.unresolved[file].get(&import.path).unwrap_or(&Unresolved::NoFile);
            InFile::error(&self[file], import.path_span, format!("cannot import \"{}\": {cause}", import.path))
        })
    }

    /// The text to give solc. It takes no byte-order mark, and three spaces keep every offset.
    pub fn compiler_text(&self, file: FileId) -> String {
        let text = &self[file].text;
        text.strip_prefix('\u{feff}').map_or_else(|| text.clone(), |rest| format!("   {rest}"))
    }
}

/// Without a compiler's bindings, so that the resolver goes by the rules of the language alone.
impl World for Sources {
    fn source(&self, path: &str) -> Option<&Source> {
        self.get(self.id(path)?)
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }
}

impl std::ops::Deref for Sources {
    type Target = [Source];

    fn deref(&self) -> &[Source] {
        &self.list
    }
}
