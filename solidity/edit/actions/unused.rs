//! Removes an unused local, or the name of an unused parameter.

use super::{Action, Context};
use crate::edit::{Edit, View};
use crate::sema::code::Access;
use crate::sema::code::Code;
use crate::sema::types::{FunctionKind, Type};
use crate::syntax::body::{ExprId, ExprKind, StmtKind, Variable};
use crate::syntax::natspec::own_tags;
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::StateMutability;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;

/// `span` is the variable's name, or its whole declaration.
pub fn fixes(context: &Context, span: Span) -> Option<Vec<Action>> {
    let view = context.view;
    let variable = view.source.symbols_around(span.end.checked_sub(1)?).next();
    let variable =
        variable.filter(|it| matches!(it.kind, DeclKind::Local | DeclKind::Parameter) && !it.name.is_empty())?;
    // Besides its own body, a call can use a parameter by naming its argument.
    let uses = view.project.uses(view.resolver, variable);
    if uses.iter().any(|it| it.access != Access::Doc) {
        return None;
    }
    let code = view.resolver.code_at(view.source, variable.offset + 1);
    let (body, name) = (&*code.body, code.body.token_from(variable.offset));
    let statement = body.statement_at(name)?;
    let StmtKind::Locals { variables, value } = &body[statement].kind else {
        let own_tags = uses.iter().filter(|it| it.path == view.source.path);
        let mut edits: Vec<Edit> =
            own_tags.map(|it| remove_tag(view, variable.parent()?, it.offset)).collect::<Option<_>>()?;
        edits.push(Edit::replace(Span::new(body.gap_before(name).start, variable.name_span().end), ""));
        return Some(vec![Action::new(format!("Remove the unused name `{}`", variable.name), view.source, edits)]);
    };
    if body[statement].is_broken {
        return None;
    }

    let whole = body.span_of(body[statement].tokens);
    let remove = |note: &str, span, text: &str| {
        Action::new(
            format!("Remove the unused local `{}`{note}", variable.name),
            view.source,
            vec![Edit::replace(span, text)],
        )
    };
    let declared: Vec<&Variable> = variables.iter().flatten().collect();
    if declared.len() > 1 {
        let own = declared.iter().find(|it| it.name == Some(name))?;
        return Some(vec![remove("", Span::new(body.expr_span(own.ty).start, variable.name_span().end), "")]);
    }
    let is_loop_start = body[statement].parent.is_some_and(|it| matches!(body[it].kind, StmtKind::For { .. }));
    let ends_with_semicolon = whole.of(body.text).ends_with(';');
    let all = match is_loop_start {
        true => remove("", whole, if ends_with_semicolon { ";" } else { "" }),
        false => remove("", view.source.with_whole_lines(whole), ""),
    };
    let Some(value) = *value else { return Some(vec![all]) };
    let keeping = |note| remove(note, Span::new(whole.start, body.expr_span(value).start), "");
    Some(match body.subtree(value).map(|it| effect(&code, it)).max()? {
        Effect::None => vec![all],
        Effect::MayRevert => vec![all, keeping(", but keep its expression, which can revert")],
        Effect::Any => vec![keeping(", but keep what its expression does")],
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
fn remove_tag(view: View, function: Symbol, offset: u32) -> Option<Edit> {
    let (text, doc) = (&view.source.text, function.doc);
    let tag_before = |offset: u32| Some(doc.start + Span::new(doc.start, offset).of(text).rfind('@')? as u32);
    let start = tag_before(offset)?;
    let next = own_tags(function).iter().map(|it| it.name_span.start).find(|&it| it > offset);
    let rest = Span::new(start, next.map_or(Some(doc.end), tag_before)?).of(text);
    let end = start + rest.trim_end_matches(|c: char| c.is_whitespace() || c == '*' || c == '/').len() as u32;
    let line_start = view.source.line_at(start).start;
    let starts_line = matches!(Span::new(line_start, start).of(text).trim(), "" | "*" | "///");
    let ends_line = Span::new(end, view.source.line_at(end).end).of(text).trim().is_empty();
    let span = if starts_line && ends_line {
        view.source.with_whole_lines(Span::new(line_start, end))
    } else {
        Span::new(start, end)
    };
    Some(Edit::replace(span, ""))
}
