//! The project with edits applied in memory.

use crate::edit::{Edit, Edits};
use crate::project::compiler::CompilerSettings;
use crate::sema::resolve::World;
use crate::syntax::outline::Outline;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use crate::syntax::words::is_identifier;
use rustc_hash::FxHashMap;

/// A world in which the edited files are replaced, and in which the compiler has bound nothing.
pub struct Copies<'a> {
    original: &'a dyn World,
    by_path: FxHashMap<String, EditedFile>,
}

struct EditedFile {
    source: Source,
    /// In the order of the text.
    replacements: Vec<Replacement>,
}

/// Where one edit is, in the original and in the copy.
struct Replacement {
    old: Span,
    new: Span,
    /// One word takes the place of another.
    is_rename: bool,
}

impl<'a> Copies<'a> {
    pub fn unedited(original: &'a dyn World) -> Self {
        Copies { original, by_path: FxHashMap::default() }
    }

    /// `resolve_import` takes the path of a file and what one of its imports says.
    pub fn new(
        original: &'a dyn World,
        edits: &Edits,
        settings: &CompilerSettings,
        resolve_import: &dyn Fn(&str, &str) -> Option<String>,
    ) -> Self {
        let mut by_path = FxHashMap::default();
        for (path, edits) in edits {
            let Some(old) = original.source(path) else { continue };
            let (text, replacements) = apply(&old.text, edits);
            let outline = Outline::parse(&text);
            let mut source = Source::new(path.clone(), text, outline, |written| resolve_import(path, written));
            settings.apply_to(&mut source);
            by_path.insert(path.clone(), EditedFile { source, replacements });
        }
        Copies { original, by_path }
    }

    /// The copies of the edited files.
    pub fn changed(&self) -> impl Iterator<Item = &Source> {
        self.by_path.values().map(|it| &it.source)
    }

    /// Where the word at `offset` of a copy was in the original. `None` if it is new.
    pub fn original_offset(&self, path: &str, offset: u32) -> Option<u32> {
        let replacements = self.replacements(path);
        let started = replacements.partition_point(|it| it.new.start <= offset);
        match replacements[..started].last() {
            None => Some(offset),
            Some(last) if offset >= last.new.end => Some(last.old.end + (offset - last.new.end)),
            Some(last) if last.is_rename => Some(last.old.start),
            Some(_) => None,
        }
    }

    /// Whether the word at `offset` of the original is gone from the copy.
    pub fn is_removed(&self, path: &str, offset: u32) -> bool {
        let replacements = self.replacements(path);
        let ended = replacements.partition_point(|it| it.old.end <= offset);
        replacements.get(ended).is_some_and(|next| next.old.contains(offset) && !next.is_rename)
    }

    fn replacements(&self, path: &str) -> &[Replacement] {
        self.by_path.get(path).map_or(&[], |it| &it.replacements)
    }
}

impl World for Copies<'_> {
    fn source(&self, path: &str) -> Option<&Source> {
        match self.by_path.get(path) {
            Some(copy) => Some(&copy.source),
            None => self.original.source(path),
        }
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }
}

fn apply(old: &str, edits: &[Edit]) -> (String, Vec<Replacement>) {
    let mut in_order: Vec<&Edit> = edits.iter().collect();
    in_order.sort_by_key(|it| it.span);
    let mut text = String::with_capacity(old.len());
    let mut replacements = Vec::new();
    let mut copied = 0;
    for edit in in_order {
        text += Span::new(copied, edit.span.start).of(old);
        let start = text.len() as u32;
        text += &edit.text;
        let is_rename = is_identifier(edit.span.of(old)) && is_identifier(&edit.text);
        replacements.push(Replacement { old: edit.span, new: Span::new(start, text.len() as u32), is_rename });
        copied = edit.span.end;
    }
    text += Span::new(copied, old.len() as u32).of(old);
    (text, replacements)
}
