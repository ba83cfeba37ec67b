//! Declares a variable that is written to, as a local or as a state variable.

use super::homes::Home;
use super::{Undeclared, is_taken, layout, types, verified};
use crate::edit::actions::shared::spelling::Speller;
use crate::edit::actions::{Action, Context};
use crate::edit::{Edit, View};
use crate::sema::code::{Code, Problem};
use crate::sema::resolve::Place;
use crate::sema::types::{Length, Mapping, Type};
use crate::syntax::body::{ExprId, ExprKind, Node, StmtKind};
use crate::syntax::outline::{DeclKind, Location, StateMutability, Visibility};
use crate::syntax::source::Symbol;
use std::rc::Rc;

pub fn fixes<'a>(context: &Context<'_, 'a>, undeclared: &Undeclared<'_, '_, 'a>) -> Option<Vec<Action>> {
    let view = context.view;
    let code = undeclared.code;
    if undeclared.qualifier.is_some() {
        return None;
    }
    // The error may be on a read, so the first write that tells a type counts.
    let uses = uses_of(code, undeclared.name);
    if let Some(action) = uses.first().and_then(|&first| as_tuple(view, code, first)) {
        return Some(vec![action]);
    }
    let ty = uses.iter().find_map(|&it| type_written(code, it))?;
    let local = as_local(view, undeclared, &uses, &ty);
    let stored = as_state_variable(view, undeclared, &ty);
    let is_used_elsewhere = view.source.pieces_with(undeclared.name).any(|it| it.span != code.body.span);
    let looks_local = uses.len() > 1 && !is_used_elsewhere;
    let in_order = if looks_local { [local, stored] } else { [stored, local] };
    Some(in_order.into_iter().flatten().collect())
}

/// In the order of the text.
fn uses_of(code: &Code, name: &str) -> Vec<ExprId> {
    let body = &code.body;
    let named = body.tokens().iter().filter(|&at| body.word(at) == name).filter_map(|at| body.named_by(at));
    named.filter(|&it| code.problem(it) == Some(Problem::UnknownName)).collect()
}

/// The type that `x = v`, `x += v`, `x++`, `x.push(v)` or `x[k] = v` needs of `x`.
fn type_written<'a>(code: &Code<'_, 'a>, variable: ExprId) -> Option<Type<'a>> {
    let body = &code.body;
    let parent = body[variable].parent?;
    match body[parent].kind {
        ExprKind::Assign { target, value, .. } if target == variable => types::of_value(code, value),
        ExprKind::Unary { token, .. } if matches!(body.word(token), "++" | "--") => Some(Type::UINT256),
        ExprKind::Member { name: Some(name), .. } if body.word(name) == "push" => {
            let [element] = body.call(body.call_of(parent)?)?.arguments[..] else { return None };
            Some(Type::array(types::of_value(code, element.value)?, Length::Dynamic, Location::Storage))
        }
        ExprKind::Index { base, index: Some(index), .. } if base == variable => {
            let key = match types::of_value(code, index)? {
                Type::Address { .. } => Type::Address { payable: false },
                Type::Array(..) | Type::Struct(..) | Type::Mapping(_) => return None,
                key => key,
            };
            Some(Type::Mapping(Rc::new(Mapping { key, value: type_written(code, parent)?, written: None })))
        }
        _ => None,
    }
}

/// The value, if `target = value` is a whole statement that could be a declaration.
fn assigned_value(code: &Code, target: ExprId) -> Option<ExprId> {
    let body = &code.body;
    let assignment = body[target].parent?;
    let ExprKind::Assign { op: None, value, .. } = body[assignment].kind else { return None };
    let statement = body.statement_of(Node::Expr(assignment));
    let is_whole = matches!(body[statement].kind, StmtKind::Expr(root) if root == assignment);
    let may_declare = match body[body[statement].parent?].kind {
        StmtKind::Block(_) => true,
        StmtKind::For { start, .. } => start == Some(statement),
        _ => false,
    };
    (value != target && is_whole && may_declare).then_some(value)
}

/// Whether a declaration in the statement of the first use would be in scope for all the others.
fn first_reaches_rest(code: &Code, uses: &[ExprId]) -> bool {
    let body = &code.body;
    let Some((&first, rest)) = uses.split_first() else { return false };
    let statement = &body[body.statement_of(Node::Expr(first))];
    let Some(scope) = statement.parent else { return false };
    rest.iter().map(|&it| body[it].tokens.start).all(|at| at >= statement.tokens.end && body[scope].tokens.contains(at))
}

fn as_local<'a>(
    view: View<'_, 'a>,
    undeclared: &Undeclared<'_, '_, 'a>,
    uses: &[ExprId],
    ty: &Type<'a>,
) -> Option<Action> {
    let code = undeclared.code;
    let body = &code.body;
    let first = *uses.first()?;
    let mut speller = Speller::new(view, code.place(body[first].tokens.start));
    let spelled = types::located(&mut speller, ty)?;
    let mut edits = speller.into_edits();
    if assigned_value(code, first).is_some() && first_reaches_rest(code, uses) {
        edits.push(Edit::insert(body.expr_span(first).start, format!("{spelled} ")));
    } else {
        // A pointer cannot start without a value, and a lone `x += 1` is meant to last.
        if uses.len() < 2 || ty.location().is_some_and(|it| it != Location::Memory) {
            return None;
        }
        let start = start_before_all(code, uses)?;
        let source = view.source;
        let starts_line = source.line_before(start).trim().is_empty();
        let space =
            if starts_line { format!("{}{}", source.line_break(), source.indent_at(start)) } else { " ".into() };
        edits.push(Edit::insert(start, format!("{spelled} {};{space}", undeclared.name)));
    }
    verified(view, Action::new(format!("Declare the local `{spelled} {}`", undeclared.name), view.source, edits))
}

/// The start of the statement with the first use, in the innermost block that has them all.
fn start_before_all(code: &Code, uses: &[ExprId]) -> Option<u32> {
    let body = &code.body;
    let last = body[*uses.last()?].tokens.start;
    let statement = body.enclosing(body.statement_of(Node::Expr(*uses.first()?))).find(|&it| {
        let parent = body[it].parent.map(|parent| &body[parent]);
        parent.is_some_and(|block| matches!(block.kind, StmtKind::Block(_)) && block.tokens.contains(last))
    })?;
    Some(body.start(body[statement].tokens.start))
}

/// `(a, b) = f()`, where none of the names is declared.
fn as_tuple<'a>(view: View<'_, 'a>, code: &Code<'_, 'a>, variable: ExprId) -> Option<Action> {
    let body = &code.body;
    let tuple = body[variable].parent?;
    let ExprKind::Tuple(parts) = &body[tuple].kind else { return None };
    let Type::Tuple(values) = code.type_of(assigned_value(code, tuple)?) else { return None };
    let mut speller = Speller::new(view, code.place(body[tuple].tokens.start));
    let mut edits = Vec::new();
    let mut declared = Vec::new();
    for (part, ty) in parts.iter().zip(values.iter()) {
        let Some(part) = *part else { continue };
        let span = body.expr_span(part);
        let name = span.of(body.text);
        if code.problem(part) != Some(Problem::UnknownName) || !first_reaches_rest(code, &uses_of(code, name)) {
            return None;
        }
        let spelled = types::located(&mut speller, &types::widened(ty))?;
        declared.push(format!("{spelled} {name}"));
        edits.push(Edit::insert(span.start, format!("{spelled} ")));
    }
    edits.extend(speller.into_edits());
    verified(view, Action::new(format!("Declare the locals `({})`", declared.join(", ")), view.source, edits))
}

fn as_state_variable<'a>(view: View<'_, 'a>, undeclared: &Undeclared<'_, '_, 'a>, ty: &Type<'a>) -> Option<Action> {
    let code = undeclared.code;
    let name = undeclared.name;
    let contract = code.contract.filter(|it| it.kind == DeclKind::Contract)?;
    let may_write = code.owner()?.state_mutability.is_none_or(|it| it >= StateMutability::Nonpayable);
    let is_assignable = matches!(ty, Type::Mapping(_)) || types::is_copyable(view.resolver, ty);
    if !may_write || !is_assignable || is_taken(view, contract, name) {
        return None;
    }
    let mut speller = Speller::new(view, Place::new(view.source, contract.scope.start + 1));
    let mut words = vec![speller.inferred_type(ty)?];
    words.extend(usual_visibility(contract, name, ty).map(|it| it.as_str().to_string()));
    words.push(name.into());
    let declaration = words.join(" ");
    let mut edits = speller.into_edits();
    edits.push(layout::insert(Home::Contract(contract), DeclKind::StateVariable, &[format!("{declaration};")])?);
    verified(view, Action::new(format!("Declare the state variable `{declaration}`"), view.source, edits))
}

/// That of the last variable whose name is in the same style. Not every struct can have a getter.
fn usual_visibility(contract: Symbol, name: &str, ty: &Type) -> Option<Visibility> {
    let is_alike = |other: &Symbol| other.is_stored() && other.name.starts_with('_') == name.starts_with('_');
    let Some(model) = contract.children().filter(is_alike).last() else { return Some(Visibility::Internal) };
    if model.written_visibility == Some(Visibility::Public) && matches!(ty.clone().innermost(), Type::Struct(..)) {
        return Some(Visibility::Internal);
    }
    model.written_visibility
}
