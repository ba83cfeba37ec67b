//! Organize Imports: removes unused names, joins the imports of one file, and sorts each group.
//!
//! A group is a run of lines that each hold one import. A blank line or a comment line ends it, and a comment at the end
//! of a line moves with its import. An import of a whole file always stays: it may be there only to get that compiled.

use super::Action;
use crate::edit::imports::is_needed;
use crate::edit::{Edit, View};
use crate::sema::reachable::import_closure;
use crate::syntax::body::Form;
use crate::syntax::outline::{Import, ImportedName, ImportedNames};
use crate::syntax::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn organize(view: View) -> Option<Action> {
    let source = view.source;
    let is_broken = |import: &Import| !source.body_at(import.span.start + 1).errors.is_empty();
    if source.outline.imports.iter().any(is_broken) {
        return None;
    }
    let has_code = source.outline.code_pieces().iter().any(|it| !matches!(it.form, Form::Import | Form::Pragma));
    // Without an index, the files that get a name through this one are not known.
    let may_remove = has_code && view.project.has_index();
    let mut entries: Vec<Entry> = source.outline.imports.iter().map(|it| Entry::new(view, it, may_remove)).collect();
    join_imports_of_one_file(view, &mut entries);

    let (may_sort, eol) = (!has_import_cycle(view), view.source.line_break());
    let is_next_line = |a: &Entry, b: &Entry| {
        a.lines.zip(b.lines).is_some_and(|(a, b)| matches!(Span::new(a.end, b.start).of(&source.text), "\n" | "\r\n"))
    };
    let mut edits = Vec::new();
    for group in entries.chunk_by(is_next_line) {
        let span = Span::new(group.first()?.span().start, group.last()?.span().end);
        let mut kept: Vec<&Entry> = group.iter().filter(|it| !it.is_removed).collect();
        if may_sort {
            kept.sort_by_key(|it| (it.import.path.starts_with('.'), it.import.path.to_lowercase()));
        }
        let text = Vec::from_iter(kept.iter().map(|it| it.text(view))).join(eol);
        if text != span.of(&source.text) {
            edits.push(Edit::replace(if kept.is_empty() { view.source.with_whole_lines(span) } else { span }, text));
        }
    }
    (!edits.is_empty()).then(|| Action::new("Organize imports", source, edits))
}

struct Entry<'a> {
    import: &'a Import,
    /// Its whole lines, if nothing else is on them but a comment at the end.
    lines: Option<Span>,
    /// The listed names that it is to have.
    names: Vec<&'a ImportedName>,
    is_removed: bool,
}

impl<'a> Entry<'a> {
    fn new(view: View<'_, 'a>, import: &'a Import, may_remove: bool) -> Self {
        let text = &view.source.text;
        let lines = Span::new(view.source.line_at(import.span.start).start, view.source.line_at(import.span.end).end);
        let after = Span::new(import.span.end, lines.end).of(text).trim();
        let is_alone = Span::new(lines.start, import.span.start).of(text).trim().is_empty()
            && (after.is_empty() || after.starts_with("//"));
        let stays = |name: &str| !may_remove || is_needed(view, &[name]);
        let names: Vec<_> = import.listed().iter().filter(|it| stays(it.local())).collect();
        let is_removed = match import.names {
            ImportedNames::All => false,
            ImportedNames::Namespace => !view.source.symbols_in(import.span).any(|it| stays(&it.name)),
            ImportedNames::Listed(_) => names.is_empty(),
        };
        Entry { import, lines: is_alone.then_some(lines), names, is_removed }
    }

    fn span(&self) -> Span {
        self.lines.unwrap_or(self.import.span)
    }

    fn has_comment(&self, view: View) -> bool {
        let around = [
            Span::new(self.span().start, self.import.path_span.start),
            Span::new(self.import.path_span.end, self.span().end),
        ];
        around.iter().any(|it| it.of(&view.source.text).contains('/'))
    }

    fn text(&self, view: View) -> String {
        let (text, span, listed) = (&view.source.text, self.span(), self.import.listed());
        let Some((first, last)) = listed.first().zip(listed.last()).filter(|_| !self.names.iter().copied().eq(listed))
        else {
            return span.of(text).into();
        };
        let separator = match view.source.line_at(first.span.start).contains(self.import.span.start) {
            true => ", ".to_string(),
            false => format!(",{}{}", view.source.line_break(), view.source.indent_at(first.span.start)),
        };
        let names = Vec::from_iter(self.names.iter().map(|it| it.span.of(text))).join(&separator);
        [Span::new(span.start, first.span.start).of(text), &names, Span::new(last.span.end, span.end).of(text)].concat()
    }
}

/// Gives the first import that lists names of a file those of the later ones, and drops what is repeated.
fn join_imports_of_one_file(view: View, entries: &mut [Entry]) {
    let mut firsts: FxHashMap<(&str, bool), usize> = FxHashMap::default();
    for (position, (import, target)) in view.source.imports().enumerate() {
        let entry = &mut entries[position];
        if entry.is_removed || import.names == ImportedNames::Namespace {
            continue;
        }
        let first =
            *firsts.entry((target.unwrap_or(&import.path), import.names == ImportedNames::All)).or_insert(position);
        if first != position && entry.has_comment(view) {
            continue;
        }
        entry.is_removed = first != position;
        for name in std::mem::take(&mut entry.names) {
            if !entries[first].names.iter().any(|it| it.name == name.name && it.alias == name.alias) {
                entries[first].names.push(name);
            }
        }
    }
}

/// Among files that import each other, the order of imports decides whether a base comes before its heir.
fn has_import_cycle(view: View) -> bool {
    let mut left = import_closure(view.project, view.source);
    loop {
        let paths: FxHashSet<&str> = left.iter().map(|it| &*it.path).collect();
        left.retain(|it| it.imports().any(|(_, target)| target.is_some_and(|it| paths.contains(it))));
        if left.len() == paths.len() {
            return !left.is_empty();
        }
    }
}
