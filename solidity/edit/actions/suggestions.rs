//! The fixes that come with a diagnostic, from solidx's own checks or from `forge lint`.

use super::{Action, Context};
use crate::check::codes;
use crate::check::{self, CleanPieces, Diagnostic, DiagnosticCode, Fix, Origin, Severity};
use crate::edit::rename::rename;
use crate::edit::verify::Edited;
use crate::edit::{Edit, View};
use crate::sema::resolve::World;

pub fn fixes(context: &Context, diagnostic: &Diagnostic) -> Vec<Action> {
    let view = context.view;
    if diagnostic.origin == Origin::ForgeLint {
        let applied = diagnostic.fixes.iter().filter_map(|it| apply_lint(view, it));
        return applied.chain(silence_lint(view, diagnostic)).collect();
    }
    let actions = diagnostic.fixes.iter().map(|it| Action { is_preferred: true, ..replacement(view, it) });
    // A statement is checked only once its syntax is right, so its other errors are not the fix's.
    actions.filter(|it| diagnostic.number() == Some(codes::EXPECTED_TOKEN) || errors_gained(view, it) < 0).collect()
}

fn replacement(view: View, fix: &Fix) -> Action {
    Action::new(&fix.title, view.source, vec![Edit::replace(fix.span, &fix.text)])
}

fn apply_lint(view: View, fix: &Fix) -> Option<Action> {
    // forge's suggestion of a name changes the declaration alone.
    if let Some(declared) = view.source.symbol_at(fix.span.start).filter(|it| it.name_span() == fix.span) {
        let edits = rename(view, declared.offset, &fix.text).ok().filter(|it| !it.is_empty())?;
        return Some(Action::across_files(format!("Rename `{}` to `{}`", declared.name, fix.text), edits));
    }
    let text = fix.text.replace("\r\n", "\n").replace('\n', view.source.line_break());
    Some(replacement(view, &Fix { text, ..fix.clone() })).filter(|it| errors_gained(view, it) <= 0)
}

fn silence_lint(view: View, lint: &Diagnostic) -> Option<Action> {
    let Some(DiagnosticCode::Name(name)) = &lint.code else { return None };
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
        return None;
    }
    let line = view.source.line_at(lint.span.start);
    let body = view.source.body_at(lint.span.start + 1);
    if body.comment_at(line.start).is_some() {
        return None;
    }
    let comment = format!(
        "{}// forge-lint: disable-next-line({name}){}",
        view.source.indent_at(line.start),
        view.source.line_break()
    );
    Some(Action::new(format!("Disable `{name}` for this line"), view.source, vec![Edit::insert(line.start, comment)]))
}

/// How many more errors solidx's own checks find in the file once the action is taken.
fn errors_gained(view: View, action: &Action) -> isize {
    let edited = Edited::new(view.project, &action.edits);
    let mut clean = CleanPieces::default();
    let mut count = |world: &dyn World| {
        let Some(source) = world.source(&view.source.path) else { return 0 };
        if source.outline.surface() != view.source.outline.surface() {
            clean = CleanPieces::default();
        }
        let found = check::check(world, source, view.project.compiler_settings(), &mut clean);
        found.iter().filter(|it| it.severity == Severity::Error).count() as isize
    };
    let before = count(view.project);
    count(&edited) - before
}
