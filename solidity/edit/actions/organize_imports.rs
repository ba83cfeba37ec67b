//! Organize Imports: removes unused names, joins the imports of one file, and sorts each group.
//!
//! A group is a run of lines that each hold one import. A blank line or a comment line ends it, and a comment at the
//! end of a line moves with its import. An import of a whole file always stays: it may be there only to get that file
//! compiled.

use super::Action;
use crate::edit::imports::{has_only_directives, is_needed};
use crate::edit::{Edit, View};
use crate::sema::reachable::import_closure;
use crate::syntax::outline::{Import, ImportedName, ImportedNames};
use crate::syntax::source::Source;
use crate::syntax::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn organize(view: View) -> Option<Action> {
    let source = view.source;
    // A cursor at the start of the import could still be in an unfinished piece above.
    let is_broken = |import: &Import| !source.body_at(import.span.start + 1).errors.is_empty();
    if source.outline.imports.iter().any(is_broken) {
        return None;
    }
    // Without an index, the files that get a name through this one are not known.
    let may_remove = !has_only_directives(source) && view.project.has_index();
    let mut entries: Vec<Entry> = source.outline.imports.iter().map(|it| Entry::new(view, it, may_remove)).collect();
    join_imports_of_one_file(source, &mut entries);

    let may_sort = !has_import_cycle(view);
    let mut edits = Vec::new();
    for group in entries.chunk_by(|above, below| above.is_directly_above(below)) {
        let span = Span::new(group.first()?.span().start, group.last()?.span().end);
        let mut kept: Vec<&Entry> = group.iter().filter(|it| !it.is_removed).collect();
        if may_sort {
            kept.sort_by_key(|it| (it.import.path.starts_with('.'), it.import.path.to_lowercase()));
        }
        let lines: Vec<String> = kept.iter().map(|it| it.text()).collect();
        let text = lines.join(source.line_break());
        if kept.is_empty() {
            edits.push(Edit::delete(source.with_whole_lines(span)));
        } else if text != span.of(&source.text) {
            edits.push(Edit::replace(span, text));
        }
    }
    (!edits.is_empty()).then(|| Action::new("Organize imports", source, edits))
}

/// One import, and what is to become of it.
struct Entry<'a> {
    source: &'a Source,
    import: &'a Import,
    /// Its whole lines, if nothing else is on them but a comment at the end.
    lines: Option<Span>,
    /// The listed names that it is to have.
    names: Vec<&'a ImportedName>,
    is_removed: bool,
}

impl<'a> Entry<'a> {
    fn new(view: View<'_, 'a>, import: &'a Import, may_remove: bool) -> Self {
        let source = view.source;
        let before = source.line_before(import.span.start).trim();
        let after = source.line_after(import.span.end).trim();
        let is_alone = before.is_empty() && (after.is_empty() || after.starts_with("//"));
        let lines = Span::new(source.line_at(import.span.start).start, source.line_at(import.span.end).end);

        let stays = |name: &str| !may_remove || is_needed(view, &[name]);
        let names: Vec<_> = import.listed().iter().filter(|it| stays(it.local())).collect();
        let is_removed = match import.names {
            ImportedNames::All => false,
            ImportedNames::Namespace => !source.symbols_in(import.span).any(|it| stays(&it.name)),
            ImportedNames::Listed(_) => names.is_empty(),
        };
        Entry { source, import, lines: is_alone.then_some(lines), names, is_removed }
    }

    fn span(&self) -> Span {
        self.lines.unwrap_or(self.import.span)
    }

    fn between(&self, start: u32, end: u32) -> &'a str {
        Span::new(start, end).of(&self.source.text)
    }

    fn is_directly_above(&self, next: &Entry) -> bool {
        match (self.lines, next.lines) {
            (Some(above), Some(below)) => matches!(self.between(above.end, below.start), "\n" | "\r\n"),
            _ => false,
        }
    }

    fn has_comment(&self) -> bool {
        let path = self.import.path_span;
        self.between(self.span().start, path.start).contains('/')
            || self.between(path.end, self.span().end).contains('/')
    }

    fn text(&self) -> String {
        let source = self.source;
        let span = self.span();
        let listed = self.import.listed();
        let keeps_names = self.names.iter().copied().eq(listed);
        let list = match (listed.first(), listed.last()) {
            (Some(first), Some(last)) if !keeps_names => Span::new(first.span.start, last.span.end),
            _ => return span.of(&source.text).into(),
        };
        let separator = if source.line_at(list.start).contains(self.import.span.start) {
            ", ".to_string()
        } else {
            format!(",{}{}", source.line_break(), source.indent_at(list.start))
        };
        let names: Vec<&str> = self.names.iter().map(|name| name.span.of(&source.text)).collect();
        [self.between(span.start, list.start), &names.join(&separator), self.between(list.end, span.end)].concat()
    }
}

/// Imports with the same key can be joined.
#[derive(PartialEq, Eq, Hash)]
struct JoinKey<'a> {
    file: &'a str,
    imports_all: bool,
}

/// Gives the first import that lists names of a file those of the later ones, and drops what is repeated.
fn join_imports_of_one_file(source: &Source, entries: &mut [Entry]) {
    let mut first_positions: FxHashMap<JoinKey, usize> = FxHashMap::default();
    for (position, (import, target)) in source.imports().enumerate() {
        let entry = &mut entries[position];
        if entry.is_removed || import.names == ImportedNames::Namespace {
            continue;
        }
        let key = JoinKey { file: target.unwrap_or(&import.path), imports_all: import.names == ImportedNames::All };
        let first = *first_positions.entry(key).or_insert(position);
        if first != position && entry.has_comment() {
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

/// Among files that import each other, the order of imports decides whether a base comes before what derives from it.
fn has_import_cycle(view: View) -> bool {
    let mut remaining = import_closure(view.project, view.source);
    // A file that imports none of the remaining ones is in no cycle.
    loop {
        let paths: FxHashSet<&str> = remaining.iter().map(|file| &*file.path).collect();
        remaining.retain(|file| file.import_targets.iter().flatten().any(|target| paths.contains(target.as_str())));
        if remaining.len() == paths.len() {
            return !remaining.is_empty();
        }
    }
}
