//! Adds a missing import, and removes an unused one.

use super::Action;
use crate::features::shared::import_edits::{add_import, exporters, import_path, still_exports};
use crate::features::{Edit, View};
use crate::project::code_with;
use solidx::code::Meaning;
use solidx::outline::{Import, ImportedNames};
use solidx::syntax::{Form, Kind};
use solidx::{Source, Span, World};

pub fn add_missing(view: View, span: Span) -> Vec<Action> {
    let mut actions = Vec::new();
    for code in view.resolver.code_in(view.source, Span::new(span.start, span.end + 1)) {
        let tokens = &code.tokens;
        let is_missing = |&at: &usize| {
            tokens.kind(at) == Kind::Name
                && tokens[at].span.end >= span.start
                && tokens.start(at) <= span.end
                && !matches!(tokens.form, Form::Import | Form::Pragma)
                && code.receiver(at).is_none()
                && !code.is_label(at)
                && code.argument_name_brace(at).is_none()
                && matches!(code.meaning(at), Meaning::Unknown)
        };
        for name in tokens.indices().filter(is_missing).map(|at| tokens.word(at)) {
            for (path, _) in exporters(view, name).into_iter().filter(|it| still_exports(view.project, it.0, name)) {
                let title = format!("Import `{name}` from \"{}\"", import_path(view.project, &view.source.path, path));
                actions.push(Action::new(title, view.source, vec![add_import(view, name, path)]));
            }
        }
    }
    actions
}

pub fn remove_unused(view: View, span: Span) -> Vec<Action> {
    let mut actions = Vec::new();
    for (import, target) in
        view.source.imports().filter(|(it, _)| it.span.start <= span.end && span.start <= it.span.end)
    {
        let whole = || vec![Edit::replace(with_line(view, import.span), "")];
        let listed = import.listed();
        for (position, name) in listed.iter().enumerate().filter(|(_, it)| !is_needed(view, import, &[it.local()])) {
            let edits = match (listed.get(position + 1), position.checked_sub(1)) {
                (Some(next), _) => vec![Edit::replace(Span::new(name.span.start, next.span.start), "")],
                (None, Some(previous)) => vec![Edit::replace(Span::new(listed[previous].span.end, name.span.end), "")],
                (None, None) => whole(),
            };
            actions.push(Action::new(format!("Remove the unused import of `{}`", name.local()), view.source, edits));
        }
        let names: Option<Vec<&str>> = match import.names {
            ImportedNames::Listed(_) => None,
            ImportedNames::Namespace => Some(view.source.symbols_in(import.span).map(|it| &*it.decl().name).collect()),
            ImportedNames::All => {
                let file = target.and_then(|it| view.project.source(it));
                file.map(|it| view.resolver.file_scope(it, None).iter().map(|it| it.name).collect())
            }
        };
        if names.is_some_and(|names| !is_needed(view, import, &names)) {
            actions.push(Action::new(format!("Remove the unused import of \"{}\"", import.path), view.source, whole()));
        }
    }
    actions
}

/// Whether one of the names that `import` brings is used: in this file, or in one that gets it through this one.
fn is_needed<'a>(view: View<'_, 'a>, import: &Import, names: &[&str]) -> bool {
    let mentions = |source: &'a Source| {
        code_with(view.resolver, source, names).iter().any(|code| {
            let tokens = &code.tokens;
            let is_own = source.path == view.source.path;
            let in_code =
                || tokens.indices().any(|at| tokens.kind(at) == Kind::Name && names.contains(&tokens.word(at)));
            let in_docs = || code.doc_uses().iter().any(|it| names.contains(&it.span.of(tokens.text)));
            !(is_own && tokens.span.contains(import.span.start)) && (in_code() || in_docs())
        })
    };
    let through = |source: &Source, passing: &[&str]| {
        source.imports().any(|(it, target)| {
            target.is_some_and(|path| passing.contains(&path))
                && (!matches!(it.names, ImportedNames::Listed(_))
                    || it.listed().iter().any(|it| names.contains(&&*it.name)))
        })
    };
    if mentions(view.source) {
        return true;
    }
    let seeing = view.project.files_seeing(&view.source.path);
    let (mut others, mut passing): (Vec<&Source>, _) =
        (seeing.iter().filter_map(|it| view.project.source(it)).collect(), vec![&*view.source.path]);
    others.retain(|it| it.path != view.source.path);
    while let Some(position) = others.iter().position(|it| through(it, &passing)) {
        let importer = others.swap_remove(position);
        if mentions(importer) {
            return true;
        }
        passing.push(&importer.path);
    }
    false
}

/// The span with its line break, if nothing else is on its lines.
fn with_line(view: View, span: Span) -> Span {
    let (text, start, end) = (&view.source.text, view.line_at(span.start).start, view.line_at(span.end).end);
    let is_alone =
        [Span::new(start, span.start), Span::new(span.end, end)].iter().all(|it| it.of(text).trim().is_empty());
    let line_break = ["\r\n", "\n"].into_iter().find(|it| text[end as usize..].starts_with(it)).map_or(0, str::len);
    if is_alone { Span::new(start, end + line_break as u32) } else { span }
}
