//! Removes an unused local, or the name of an unused parameter.

use super::Action;
use crate::edit::{Edit, View};
use crate::sema::code::{Access, Code};
use crate::sema::types::{FunctionKind, Type};
use crate::syntax::body::{ExprId, ExprKind, StmtId, StmtKind, Variable};
use crate::syntax::natspec::own_tags;
use crate::syntax::outline::{DeclKind, StateMutability};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;

/// `span` is the variable's name, or its whole declaration.
pub fn fixes(view: View, span: Span) -> Option<Vec<Action>> {
    let last_byte = span.end.checked_sub(1)?;
    let variable = view.source.symbols_around(last_byte).next()?;
    if !matches!(variable.kind, DeclKind::Local | DeclKind::Parameter) || variable.name.is_empty() {
        return None;
    }
    // Besides its own body, a call can use a parameter by naming its argument.
    let uses = view.project.uses(view.resolver, variable);
    if uses.iter().any(|it| it.access != Access::Doc) {
        return None;
    }
    let code = view.resolver.code_declaring(variable);
    let name = code.body.token_from(variable.offset);
    let statement = code.body.statement_at(name)?;
    if matches!(code.body[statement].kind, StmtKind::Locals { .. }) {
        return remove_local(&code, statement, variable);
    }
    let mut edits = Vec::new();
    for tag in uses.iter().filter(|it| it.path == view.source.path) {
        edits.push(remove_tag(variable.parent()?, tag.offset)?);
    }
    edits.push(Edit::delete(Span::new(code.body.gap_before(name).start, variable.name_span().end)));
    Some(vec![Action::new(format!("Remove the unused name `{}`", variable.name), view.source, edits)])
}

fn remove_local(code: &Code, statement: StmtId, local: Symbol) -> Option<Vec<Action>> {
    let body = &*code.body;
    let StmtKind::Locals { variables, value } = &body[statement].kind else { return None };
    if body[statement].is_broken {
        return None;
    }
    let action = |note: &str, edit: Edit| {
        Action::new(format!("Remove the unused local `{}`{note}", local.name), code.source, vec![edit])
    };

    let declared: Vec<&Variable> = variables.iter().flatten().collect();
    if declared.len() > 1 {
        let own = declared.iter().find(|it| it.name == Some(body.token_from(local.offset)))?;
        let in_tuple = Span::new(body.expr_span(own.ty).start, local.name_span().end);
        return Some(vec![action("", Edit::delete(in_tuple))]);
    }
    let whole = body.span_of(body[statement].tokens);
    let starts_loop = body[statement].parent.is_some_and(|parent| matches!(body[parent].kind, StmtKind::For { .. }));
    let remove_statement = if starts_loop {
        let semicolon = if whole.of(body.text).ends_with(';') { ";" } else { "" };
        action("", Edit::replace(whole, semicolon))
    } else {
        action("", Edit::delete(code.source.with_whole_lines(whole)))
    };
    let Some(value) = *value else { return Some(vec![remove_statement]) };
    let keep_value = |note| action(note, Edit::delete(Span::new(whole.start, body.expr_span(value).start)));
    Some(match body.subtree(value).map(|expr| effect(code, expr)).max()? {
        Effect::None => vec![remove_statement],
        Effect::MayRevert => vec![remove_statement, keep_value(", but keep its expression, which can revert")],
        Effect::Any => vec![keep_value(", but keep what its expression does")],
    })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    /// As arithmetic and indexing do.
    MayRevert,
    Any,
}

/// What an expression does by itself, the expressions inside it aside.
fn effect(code: &Code, expr: ExprId) -> Effect {
    match code.body[expr].kind {
        ExprKind::Assign { .. } => Effect::Any,
        ExprKind::Unary { op, .. } if op.writes() => Effect::Any,
        ExprKind::Unary { token, .. } | ExprKind::Binary { token, .. } if code.operator_function(token).is_some() => {
            Effect::Any
        }
        ExprKind::Binary { op, .. } if op.is_comparison() || op.is_logical() || op.is_bitwise() || op.is_shift() => {
            Effect::None
        }
        ExprKind::Binary { .. } if matches!(code.type_of(expr), Type::Number(_)) => Effect::None,
        ExprKind::Binary { .. } | ExprKind::Index { .. } | ExprKind::Slice { .. } => Effect::MayRevert,
        ExprKind::Call(ref call) => match code.function_called(expr) {
            Some(it) if matches!(it.kind, FunctionKind::Cast | FunctionKind::Struct) => Effect::None,
            Some(it) if it.kind == FunctionKind::Builtin && it.mutability == StateMutability::Pure => Effect::MayRevert,
            None if matches!(code.body[call.callee].kind, ExprKind::Elementary(_)) => Effect::None,
            _ => Effect::Any,
        },
        _ => Effect::None,
    }
}

/// Removes the `@param` tag whose name is at `offset`. solc refuses one that names no parameter.
fn remove_tag(function: Symbol, offset: u32) -> Option<Edit> {
    let source = function.source;
    let doc = function.doc;
    let start_of_tag = |name: u32| {
        let at_sign = Span::new(doc.start, name).of(&source.text).rfind('@')?;
        Some(doc.start + at_sign as u32)
    };
    let start = start_of_tag(offset)?;
    let limit = match own_tags(function).iter().find(|tag| tag.name_span.start > offset) {
        Some(next) => start_of_tag(next.name_span.start)?,
        None => doc.end,
    };
    let is_comment_margin = |c: char| c.is_whitespace() || c == '*' || c == '/';
    let end = start + Span::new(start, limit).of(&source.text).trim_end_matches(is_comment_margin).len() as u32;
    let starts_line = matches!(source.line_before(start).trim(), "" | "*" | "///");
    let ends_line = source.line_after(end).trim().is_empty();
    if starts_line && ends_line {
        return Some(Edit::delete(source.with_whole_lines(Span::new(source.line_at(start).start, end))));
    }
    Some(Edit::delete(Span::new(start, end)))
}
