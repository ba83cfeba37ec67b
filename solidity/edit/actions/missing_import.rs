//! Imports a name that is not declared.

use super::{Action, Context, all_imports};
use crate::edit::Exporter;
use crate::edit::imports::{add_import, clashes_in_importer, exported, exporters, import_path};
use crate::sema::code::{Code, Meaning};
use crate::syntax::body::{self, Body, ExprId, ExprKind, Form, Node, StmtKind};
use crate::syntax::natspec::{TagKind, own_tags};
use crate::syntax::outline::DeclKind;
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind};

/// A use of a name that stands for nothing.
pub struct Undeclared<'a> {
    pub name: &'a str,
    span: Span,
    /// `None` after `@inheritdoc`.
    expr: Option<ExprId>,
}

/// Puts the imports of the undeclared name at `offset` before its other fixes. A name that exists as it is written is
/// no typo, and the similar one that is in scope may well compile as another type.
pub fn put_before(context: &Context, offset: u32, mut others: Vec<Action>) -> Vec<Action> {
    let mut actions = of_each_name(context, Span::new(offset, offset));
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

/// The imports of the selected names, and then the one action for the whole file.
pub fn in_selection(context: &Context, selection: Span) -> Vec<Action> {
    let mut actions = of_each_name(context, selection);
    if !actions.is_empty() {
        actions.extend(all_imports::if_several(context));
    }
    actions
}

fn of_each_name(context: &Context, selection: Span) -> Vec<Action> {
    let view = context.view;
    let mut actions = Vec::new();
    // An empty span would overlap no piece.
    let with_next_byte = Span::new(selection.start, selection.end + 1);
    let is_selected = |span: Span| span.end >= selection.start && span.start <= selection.end;
    for code in view.resolver.code_in(view.source, with_next_byte) {
        for undeclared in undeclared_names(&code, is_selected) {
            let name = undeclared.name;
            for exporter in exporters(view, name) {
                if undeclared.may_be(&code, &exporter) && compiles_with_import(context, name, exporter.path) {
                    let title = format!("Import `{name}` from \"{}\"", import_path(view, exporter.path));
                    actions.push(Action::new(title, view.source, vec![add_import(view, name, exporter.path)]));
                }
            }
        }
    }
    actions
}

/// Those of a piece, in its code and after `@inheritdoc`, whose place `is_wanted`.
pub fn undeclared_names<'a>(code: &Code<'_, 'a>, is_wanted: impl Fn(Span) -> bool) -> Vec<Undeclared<'a>> {
    let body = &*code.body;
    let mut found = Vec::new();
    for expr in body.exprs() {
        let ExprKind::Name(at) = body[expr].kind else { continue };
        let span = body.token_span(at);
        if is_wanted(span) && matches!(code.meaning(at), Meaning::Unknown) {
            found.push(Undeclared { name: body.word(at), span, expr: Some(expr) });
        }
    }
    for tag in code.owner().map(own_tags).unwrap_or_default() {
        if tag.kind != TagKind::Inheritdoc || !is_wanted(tag.name_span) {
            continue;
        }
        let name = tag.name_span.of(&code.source.text);
        if !name.is_empty() && !name.contains('.') && code.resolver.file_scope(code.source, Some(name)).is_empty() {
            found.push(Undeclared { name, span: tag.name_span, expr: None });
        }
    }
    found
}

impl<'a> Undeclared<'a> {
    /// Whether what `exporter` has under the name can be meant. `code` is the piece of the use.
    pub fn may_be(&self, code: &Code<'_, 'a>, exporter: &Exporter) -> bool {
        if let Some(expr) = self.expr {
            return may_stand_at(&code.body, expr, exporter.kind);
        }
        let Some(contract) = code.contract else { return false };
        let bases = code.resolver.linearization(contract);
        bases.iter().any(|base| base.name == self.name && base.source.path == exporter.path)
    }

    /// False if a base or an import that is not found may yet declare it.
    pub fn is_certain(&self, code: &Code<'_, 'a>) -> bool {
        match code.body.token_at(self.span.start) {
            Some(at) if self.expr.is_some() => code.resolver.knows_scope(code.place(at), self.name),
            _ => code.resolver.knows_file_scope(code.source, self.name),
        }
    }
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

pub fn compiles_with_import(context: &Context, name: &str, path: &str) -> bool {
    let view = context.view;
    let solc = context.solc();
    // A file that no compiler takes as it is rules nothing out.
    let shares_compiler = |file| solc.oldest().is_none() || context.allowed_by_pragmas(file).meets(solc);
    !exported(view, path, name).is_empty()
        && view.project.source(path).is_some_and(shares_compiler)
        && !clashes_in_importer(view, name, path)
}
