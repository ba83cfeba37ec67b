//! Declares what the code already uses: the event of `emit X(…)`, the error of `revert X(…)`, the function of
//! `_helper(…)`, and the variable of `x = …`. Where the use does not tell a type, nothing is offered.

mod functions;
mod homes;
mod layout;
mod parameters;
mod signals;
mod types;
mod variables;

use super::{Action, Context};
use crate::check::{Diagnostic, codes};
use crate::edit::View;
use crate::edit::verify::Trial;
use crate::sema::code::{Code, Problem};
use crate::sema::types::Type;
use crate::syntax::body::{self, ExprId, ExprKind, Node, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

/// A name that means nothing yet.
struct Undeclared<'c, 'r, 'a> {
    code: &'c Code<'r, 'a>,
    expr: ExprId,
    name: &'a str,
    /// `Errors` in `Errors.TooLate`.
    qualifier: Option<Symbol<'a>>,
}

/// Adds the declarations after the diagnostic's other fixes, since a name that exists somewhere is the likelier one.
pub fn put_after(context: &Context, diagnostic: &Diagnostic, mut others: Vec<Action>) -> Vec<Action> {
    let mut actions = fixes(context, diagnostic).unwrap_or_default();
    if let [only] = &mut actions[..] {
        only.is_preferred = others.is_empty() && !context.view.project.is_reading_libraries();
    }
    others.extend(actions);
    others
}

fn fixes(context: &Context, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    if !matches!(diagnostic.number()?, codes::UNDECLARED_NAME | codes::UNKNOWN_MEMBER) {
        return None;
    }
    let view = context.view;
    // For a member, solc marks its qualifier too.
    let last_byte = diagnostic.span.end.checked_sub(1)?;
    let code = view.resolver.code_at(view.source, diagnostic.span.end);
    let body = &code.body;
    let token = body.token_at(last_byte)?;
    let expr = body.named_by(token)?;
    let is_unknown = matches!(code.problem(expr), Some(Problem::UnknownName | Problem::UnknownMember));
    if !is_unknown || body[expr].context != body::Context::Value {
        return None;
    }
    let qualifier = match body[expr].kind {
        ExprKind::Member { base, .. } => {
            let Type::Name(named) = code.type_of(base) else { return None };
            Some(named.symbol().filter(|it| it.kind.is_contract())?)
        }
        _ => None,
    };
    let undeclared = Undeclared { code: &code, expr, name: body.word(token), qualifier };
    let Some(call) = body.call_of(expr) else { return variables::fixes(context, &undeclared) };
    match kind_called(&undeclared, call)? {
        DeclKind::Function => Some(vec![functions::fix(context, &undeclared, call)?]),
        kind => Some(signals::fixes(context, &undeclared, call, kind)),
    }
}

/// `None` for a name in capitals that is just called: that is a type which lacks its import.
fn kind_called(undeclared: &Undeclared, call: ExprId) -> Option<DeclKind> {
    let body = &undeclared.code.body;
    let is_capitalized = undeclared.name.starts_with(char::is_uppercase);
    let is_reason = body[call].parent.and_then(|it| body.call(it)).is_some_and(|outer| {
        let is_require = body.expr_span(outer.callee).of(body.text) == "require";
        is_require && outer.arguments.get(1).is_some_and(|it| it.value == call)
    });
    match body[body.statement_of(Node::Expr(call))].kind {
        StmtKind::Emit(emitted) if emitted == call => Some(DeclKind::Event),
        StmtKind::Revert(error) if error == call => Some(DeclKind::Error),
        _ if is_capitalized => is_reason.then_some(DeclKind::Error),
        _ => Some(DeclKind::Function),
    }
}

/// Whether a new member of `contract` would meet another of that name, there or in a derived contract.
fn is_taken<'a>(view: View<'_, 'a>, contract: Symbol<'a>, name: &str) -> bool {
    let mut related = view.project.descendants(view.resolver, contract);
    related.push(contract);
    let mut holders = related.into_iter().flat_map(|it| view.resolver.linearization(it).to_vec());
    holders.any(|it| it.name == name || !it.source.named(Some(it), Some(name)).is_empty())
}

fn verified(view: View, action: Action) -> Option<Action> {
    // A trial looks at the files that it is given, and the error may be in one that needs no edit.
    let mut edits = action.edits.clone();
    edits.entry(view.source.path.clone()).or_default();
    Trial::new(view.project, &edits).removes_errors().then_some(action)
}
