//! Sets of files: those that one imports, and the project as it would be after some edits.

use crate::edit::Edits;
use crate::edit::Project;
use crate::sema::resolve::World;
use crate::syntax::outline::Outline;
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use rustc_hash::FxHashMap;

/// The project with edits applied in memory, and with no help from the compiler.
pub struct Edited<'a> {
    project: &'a dyn Project,
    replaced: FxHashMap<String, Source>,
}

impl<'a> Edited<'a> {
    /// The edits of each file are in the order of its text.
    pub fn new(project: &'a dyn Project, edits: &Edits) -> Self {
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
            project.compiler_settings().apply_to(&mut source);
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
