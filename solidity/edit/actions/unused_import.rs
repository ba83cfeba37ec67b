//! Removes an import, or one name of it, that nothing uses.

use super::Action;
use crate::edit::imports::{is_needed, local_name_at};
use crate::edit::{Edit, View};
use crate::syntax::outline::{Import, ImportedNames};
use crate::syntax::text::Span;

/// Whether a selection is in the import, or touches it.
pub fn is_selected(import: &Import, selection: Span) -> bool {
    import.span.start <= selection.end && selection.start <= import.span.end
}

/// Removes the listed name or the namespace at `span`, and nothing else of its import.
pub fn fix(view: View, span: Span) -> Option<Action> {
    let name = local_name_at(view.source, span.start)?;
    removals(view, span, |listed| listed == name).pop()
}

pub fn in_selection(view: View, selection: Span) -> Vec<Action> {
    removals(view, selection, |_| true)
}

/// `is_asked` chooses among listed names.
fn removals(view: View, selection: Span, is_asked: impl Fn(&str) -> bool) -> Vec<Action> {
    let source = view.source;
    // Without an index, the files that get a name through this one are not known.
    if !view.project.has_index() {
        return Vec::new();
    }
    let mut actions = Vec::new();
    for (import, target) in source.imports().filter(|(import, _)| is_selected(import, selection)) {
        let whole = || source.with_whole_lines(import.span);
        for (position, listed) in import.listed().iter().enumerate() {
            let name = listed.local();
            if is_asked(name) && !is_needed(view, &[name]) {
                let edit = Edit::delete(with_comma(import, position).unwrap_or_else(whole));
                actions.push(Action::new(format!("Remove the unused import of `{name}`"), source, vec![edit]));
            }
        }
        if unlisted_names(view, import, target).is_some_and(|names| !is_needed(view, &names)) {
            let title = format!("Remove the unused import of \"{}\"", import.path);
            actions.push(Action::new(title, source, vec![Edit::delete(whole())]));
        }
    }
    actions
}

/// A listed name with the comma after it, or else before it. `None` if it is the only one.
fn with_comma(import: &Import, position: usize) -> Option<Span> {
    let (before, rest) = import.listed().split_at_checked(position)?;
    let (name, after) = rest.split_first()?;
    match after.first() {
        Some(next) => Some(Span::new(name.span.start, next.span.start)),
        None => Some(Span::new(before.last()?.span.end, name.span.end)),
    }
}

/// What an import without a list brings. `None` if it has a list, or the names are not known.
fn unlisted_names<'a>(view: View<'_, 'a>, import: &Import, target: Option<&str>) -> Option<Vec<&'a str>> {
    match import.names {
        ImportedNames::Listed(_) => None,
        ImportedNames::Namespace => Some(view.source.symbols_in(import.span).map(|it| &*it.decl().name).collect()),
        ImportedNames::All => {
            let file = view.project.source(target?)?;
            Some(view.resolver.file_scope(file, None).iter().map(|it| it.name).collect())
        }
    }
}
