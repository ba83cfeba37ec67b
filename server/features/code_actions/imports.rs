//! Adds a missing import, and removes an unused one.

use super::spelling::clashes_in_importer;
use super::{Action, Context};
use crate::features::shared::import_edits::{add_import, exporters, import_path, still_exports};
use crate::features::{Edit, View};
use crate::project::code_with;
use solidx::code::Meaning;
use solidx::outline::{Import, ImportedNames};
use solidx::syntax::{Form, Kind, Tokens, words};
use solidx::{DeclKind, Source, Span, World};

pub fn add_missing(context: &Context, span: Span) -> Vec<Action> {
    let (view, mut actions) = (context.view, Vec::new());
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
        for at in tokens.indices().filter(is_missing) {
            let name = tokens.word(at);
            let fitting = exporters(view, name).into_iter().filter(|&(_, kind)| may_stand_at(tokens, at, kind));
            for (path, _) in fitting.filter(|&(path, _)| can_import(context, name, path)) {
                let title = format!("Import `{name}` from \"{}\"", import_path(view.project, &view.source.path, path));
                actions.push(Action::new(title, view.source, vec![add_import(view, name, path)]));
            }
        }
    }
    actions
}

/// Whether the words around a name allow a declaration of this kind.
fn may_stand_at(tokens: &Tokens, at: usize, kind: DeclKind) -> bool {
    let is_base = tokens.form == Form::ContractHead && matches!(tokens.word(tokens.before(at)), "is" | ",");
    let next = tokens.word(tokens.after(at));
    match (tokens.word(tokens.before(at)), next) {
        _ if tokens[at].in_yul => kind == DeclKind::Constant && next != "(",
        _ if is_base && tokens.parent(at).is_none() => matches!(kind, DeclKind::Contract | DeclKind::Interface),
        ("using", _) => kind == DeclKind::Library,
        ("emit", "(") => kind == DeclKind::Event,
        ("revert", "(") => kind == DeclKind::Error,
        ("new", "(" | "{") => kind == DeclKind::Contract,
        _ if words::is_location(next) => kind == DeclKind::Struct,
        _ => true,
    }
}

fn can_import(context: &Context, name: &str, path: &str) -> bool {
    let (view, solc) = (context.view, context.solc());
    // A file that no compiler takes as it is rules nothing out.
    let shares_compiler = |file| solc.oldest().is_none() || context.allowed_by_pragmas(file).meets(solc);
    still_exports(view.project, path, name)
        && view.project.source(path).is_some_and(shares_compiler)
        && !clashes_in_importer(view, name, path)
}

pub fn remove_unused(view: View, span: Span) -> Vec<Action> {
    let mut actions = Vec::new();
    // Without an index, the files that get a name through this one are not known.
    if view.project.index.is_none() {
        return actions;
    }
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
    let rest = text.get(end as usize..).unwrap_or_default();
    let line_break = ["\r\n", "\n"].into_iter().find(|it| rest.starts_with(it)).map_or(0, str::len);
    if is_alone { Span::new(start, end + line_break as u32) } else { span }
}
