//! Adds a missing import, and removes an unused one.

use super::spelling::clashes_in_importer;
use super::{Action, Context, Diagnostic};
use crate::check::codes;
use crate::edit::imports::{add_import, import_path};
use crate::edit::imports::{exported, exporters};
use crate::edit::imports::{is_needed, local_name_at};
use crate::edit::{Edit, View};
use crate::sema::code::Meaning;
use crate::syntax::body::{self, Body, ExprId, ExprKind, Form, Node, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::{Import, ImportedNames};
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind};

/// solc's codes for a name that is not declared: in an expression, in a type or a path, and in assembly.
const UNDECLARED_NAME: [u32; 3] = [codes::UNDECLARED_NAME, codes::UNDECLARED_PATH, codes::YUL_UNDECLARED_VARIABLE];

/// Puts the imports of an undeclared name before its other fixes. A name that exists as it is written is no typo,
/// and the similar one that is in scope may well compile as another type.
pub fn put_first(context: &Context, diagnostic: &Diagnostic, fixes: &mut Vec<Action>) {
    if !diagnostic.number().is_some_and(|code| UNDECLARED_NAME.contains(&code)) {
        return;
    }
    let start = diagnostic.span.start;
    let mut imports = add_missing(context, Span::new(start, start));
    if !imports.is_empty() || context.view.project.is_reading_libraries() {
        for fix in fixes.iter_mut() {
            fix.is_preferred = false;
        }
    }
    if let [only] = &mut imports[..] {
        only.is_preferred = true;
    }
    fixes.splice(0..0, imports);
}

pub fn add_missing(context: &Context, span: Span) -> Vec<Action> {
    let (view, mut actions) = (context.view, Vec::new());
    for code in view.resolver.code_in(view.source, Span::new(span.start, span.end + 1)) {
        let body = &*code.body;
        for expr in body.exprs() {
            let ExprKind::Name(at) = body[expr].kind else { continue };
            let is_asked = body.token_span(at).end >= span.start && body.start(at) <= span.end;
            if !is_asked || !matches!(code.meaning(at), Meaning::Unknown) {
                continue;
            }
            let name = body.word(at);
            for exporter in exporters(view, name) {
                if may_stand_at(body, expr, exporter.kind) && compiles_with_import(context, name, exporter.path) {
                    let title = format!("Import `{name}` from \"{}\"", import_path(view, exporter.path));
                    actions.push(Action::new(title, view.source, vec![add_import(view, name, exporter.path)]));
                }
            }
        }
    }
    actions
}

/// Whether the code around a name allows a declaration of this kind.
fn may_stand_at(body: &Body, name: ExprId, kind: DeclKind) -> bool {
    let (call, next) = (body.call_of(name), body.kind(body[name].tokens.end));
    match body[body.statement_of(Node::Expr(name))].kind {
        _ if body[name].context == body::Context::Yul => kind == DeclKind::Constant && call.is_none(),
        _ if kind == DeclKind::Namespace => next == Kind::Dot,
        _ if body.form == Form::ContractHead && body.is_invoked(name) => {
            matches!(kind, DeclKind::Contract | DeclKind::Interface)
        }
        StmtKind::Attached(_) if body.kind_before(body[name].tokens.start) == Keyword::Using.into() => {
            kind == DeclKind::Library
        }
        StmtKind::Emit(emitted) if call == Some(emitted) => kind == DeclKind::Event,
        StmtKind::Revert(error) if call == Some(error) => kind == DeclKind::Error,
        _ if body[name].parent.is_some_and(|it| matches!(body[it].kind, ExprKind::New(_))) => {
            kind == DeclKind::Contract
        }
        _ if next.is(Keyword::is_location) => kind == DeclKind::Struct,
        _ => true,
    }
}

fn compiles_with_import(context: &Context, name: &str, path: &str) -> bool {
    let (view, solc) = (context.view, context.solc());
    // A file that no compiler takes as it is rules nothing out.
    let shares_compiler = |file| solc.oldest().is_none() || context.allowed_by_pragmas(file).meets(solc);
    !exported(view, path, name).is_empty()
        && view.project.source(path).is_some_and(shares_compiler)
        && !clashes_in_importer(view, name, path)
}

/// Whether a selection is in the import, or touches it.
pub fn is_selected(import: &Import, selection: Span) -> bool {
    import.span.start <= selection.end && selection.start <= import.span.end
}

/// Removes the listed name or the namespace at `span`, and nothing else of its import.
pub fn remove_name(view: View, span: Span) -> Option<Action> {
    let name = local_name_at(view.source, span.start)?;
    removals(view, span, |it| it == name).pop()
}

pub fn remove_unused(view: View, span: Span) -> Vec<Action> {
    removals(view, span, |_| true)
}

fn removals(view: View, span: Span, is_asked: impl Fn(&str) -> bool) -> Vec<Action> {
    let mut actions = Vec::new();
    // Without an index, the files that get a name through this one are not known.
    if !view.project.has_index() {
        return actions;
    }
    for (import, target) in view.source.imports().filter(|(it, _)| is_selected(it, span)) {
        let whole = || vec![Edit::replace(view.source.with_whole_lines(import.span), "")];
        let listed = import.listed();
        for (position, name) in
            listed.iter().enumerate().filter(|(_, it)| is_asked(it.local()) && !is_needed(view, &[it.local()]))
        {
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
        if names.is_some_and(|names| !is_needed(view, &names)) {
            actions.push(Action::new(format!("Remove the unused import of \"{}\"", import.path), view.source, whole()));
        }
    }
    actions
}
