//! Applies what `forge lint` suggests, or disables the lint for a line.

use super::Action;
use crate::check::{Diagnostic, DiagnosticCode, Fix};
use crate::edit::rename::rename;
use crate::edit::verify::Trial;
use crate::edit::{Edit, View};
use crate::syntax::source::Symbol;

pub fn fixes(view: View, lint: &Diagnostic) -> Vec<Action> {
    let applied = lint.fixes.iter().filter_map(|fix| apply(view, fix));
    applied.chain(disable(view, lint)).collect()
}

fn apply(view: View, fix: &Fix) -> Option<Action> {
    // forge's suggestion of a name changes the declaration alone.
    if let Some(declared) = view.source.symbol_at(fix.span.start)
        && declared.name_span() == fix.span
    {
        return rename_everywhere(view, declared, &fix.text);
    }
    let text = fix.text.replace("\r\n", "\n").replace('\n', view.source.line_break());
    let action = Action::new(&fix.title, view.source, vec![Edit::replace(fix.span, text)]);
    Trial::new(view.project, &action.edits).adds_no_errors().then_some(action)
}

fn rename_everywhere(view: View, declared: Symbol, new_name: &str) -> Option<Action> {
    let edits = rename(view, declared.offset, new_name).ok()?;
    if edits.is_empty() {
        return None;
    }
    Some(Action::across_files(format!("Rename `{}` to `{new_name}`", declared.name), edits))
}

fn disable(view: View, lint: &Diagnostic) -> Option<Action> {
    let source = view.source;
    let Some(DiagnosticCode::Name(name)) = &lint.code else { return None };
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
        return None;
    }
    let line_start = source.line_at(lint.span.start).start;
    // A cursor at the start of the span could still be in an unfinished piece above.
    let body = source.body_at(lint.span.start + 1);
    if body.comment_at(line_start).is_some() {
        return None;
    }
    let indent = source.indent_at(line_start);
    let comment = format!("{indent}// forge-lint: disable-next-line({name}){}", source.line_break());
    Some(Action::new(format!("Disable `{name}` for this line"), source, vec![Edit::insert(line_start, comment)]))
}
