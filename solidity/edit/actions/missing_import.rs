//! Imports a name that is not declared.

use super::{Action, Context};
use crate::edit::imports::{add_import, clashes_in_importer, exported, exporters, import_path};
use crate::sema::code::Meaning;
use crate::syntax::body::{self, Body, ExprId, ExprKind, Form, Node, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind};

/// Puts the imports of the undeclared name at `offset` before its other fixes. A name that exists as it is written is
/// no typo, and the similar one that is in scope may well compile as another type.
pub fn put_before(context: &Context, offset: u32, mut others: Vec<Action>) -> Vec<Action> {
    let mut actions = in_selection(context, Span::new(offset, offset));
    if !actions.is_empty() || context.view.project.is_reading_libraries() {
        for other in &mut others {
            other.is_preferred = false;
        }
    }
    if let [only] = &mut actions[..] {
        only.is_preferred = true;
    }
    actions.extend(others);
    actions
}

pub fn in_selection(context: &Context, selection: Span) -> Vec<Action> {
    let view = context.view;
    let mut actions = Vec::new();
    // An empty span would overlap no piece.
    let with_next_byte = Span::new(selection.start, selection.end + 1);
    for code in view.resolver.code_in(view.source, with_next_byte) {
        let body = &*code.body;
        for expr in body.exprs() {
            let ExprKind::Name(at) = body[expr].kind else { continue };
            let is_selected = body.token_span(at).end >= selection.start && body.start(at) <= selection.end;
            if !is_selected || !matches!(code.meaning(at), Meaning::Unknown) {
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
    let call = body.call_of(name);
    let previous = body.kind_before(body[name].tokens.start);
    let next = body.kind(body[name].tokens.end);
    if body[name].context == body::Context::Yul {
        return kind == DeclKind::Constant && call.is_none();
    }
    if kind == DeclKind::Namespace {
        return next == Kind::Dot;
    }
    if body.form == Form::ContractHead && body.is_invoked(name) {
        return matches!(kind, DeclKind::Contract | DeclKind::Interface);
    }
    let is_created = body[name].parent.is_some_and(|parent| matches!(body[parent].kind, ExprKind::New(_)));
    match body[body.statement_of(Node::Expr(name))].kind {
        StmtKind::Attached(_) if previous == Keyword::Using.into() => kind == DeclKind::Library,
        StmtKind::Emit(emitted) if call == Some(emitted) => kind == DeclKind::Event,
        StmtKind::Revert(error) if call == Some(error) => kind == DeclKind::Error,
        _ if is_created => kind == DeclKind::Contract,
        _ if next.is(Keyword::is_location) => kind == DeclKind::Struct,
        _ => true,
    }
}

fn compiles_with_import(context: &Context, name: &str, path: &str) -> bool {
    let view = context.view;
    let solc = context.solc();
    // A file that no compiler takes as it is rules nothing out.
    let shares_compiler = |file| solc.oldest().is_none() || context.allowed_by_pragmas(file).meets(solc);
    !exported(view, path, name).is_empty()
        && view.project.source(path).is_some_and(shares_compiler)
        && !clashes_in_importer(view, name, path)
}
