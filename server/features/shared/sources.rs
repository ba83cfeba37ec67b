//! Sets of files: those that one imports, and the project as it would be after some edits.

use crate::features::Edits;
use crate::project::Project;
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::{Outline, Source, Span, Symbol, World};

/// `source`, then all that it imports, directly or not.
pub fn import_closure<'a>(project: &'a Project, source: &'a Source) -> Vec<&'a Source> {
    let (mut sources, mut next) = (vec![source], 0);
    let mut seen = FxHashSet::from_iter([&*source.path]);
    while let Some(&file) = sources.get(next) {
        let unseen = file.imports().filter_map(|(_, path)| path).filter(|path| seen.insert(path));
        sources.extend(unseen.filter_map(|path| project.source(path)));
        next += 1;
    }
    sources
}

/// The project with edits applied in memory, and with no help from the compiler.
pub struct Edited<'a> {
    project: &'a Project,
    replaced: FxHashMap<String, Source>,
}

impl<'a> Edited<'a> {
    /// The edits of each file are in the order of its text.
    pub fn new(project: &'a Project, edits: &Edits) -> Self {
        let replaced = edits.iter().filter_map(|(path, edits)| {
            let old = &project.source(path)?.text;
            let (mut text, mut copied) = (String::with_capacity(old.len()), 0);
            for edit in edits {
                text.extend([Span::new(copied, edit.span.start).of(old), &edit.text]);
                copied = edit.span.end;
            }
            text.push_str(Span::new(copied, old.len() as u32).of(old));
            let outline = Outline::parse(&text);
            let mut source = Source::new(path.clone(), text, outline, |it| project.resolve_import(path, it));
            project.compiler.apply_to(&mut source);
            Some((path.clone(), source))
        });
        Edited { project, replaced: replaced.collect() }
    }
}

impl World for Edited<'_> {
    fn source(&self, path: &str) -> Option<&Source> {
        self.replaced.get(path).or_else(|| self.project.source(path))
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }
}
