//! Adds `using {f as +} for T global`, for an operator that a value type lacks.
//!
//! A signature does not tell `==` from `<`, so each function that fits is offered, and none is preferred.

use super::shared::since;
use super::{Action, Context};
use crate::edit::Edit;
use crate::edit::verify::Trial;
use crate::sema::resolve::Resolver;
use crate::sema::types::Type;
use crate::syntax::body::ExprKind;
use crate::syntax::outline::{DeclKind, StateMutability};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];
const ARITHMETIC: [&str; 9] = ["+", "-", "*", "/", "%", "&", "|", "^", "~"];

/// What a function must be like to stand for an operator.
struct Shape<'a> {
    operand: Type<'a>,
    operand_count: usize,
    result: Type<'a>,
}

pub fn fixes(context: &Context, span: Span) -> Option<Vec<Action>> {
    let view = context.view;
    let code = view.resolver.code_at(view.source, span.start);
    let body = &*code.body;
    // solidx marks the operator, and solc the whole operation.
    let (token, operands) = body.exprs().find_map(|expr| {
        let (token, operands) = match body[expr].kind {
            ExprKind::Binary { token, left, right, .. } => (token, vec![left, right]),
            ExprKind::Unary { token, operand, .. } => (token, vec![operand]),
            _ => return None,
        };
        let tokens = body[expr].tokens;
        let whole = Span::new(body.start(tokens.start), body.token_span(tokens.end.previous()?).end);
        (span == whole || span == body.token_span(token)).then_some((token, operands))
    })?;
    let operand = code.type_of(*operands.first()?);
    let Type::ValueType(declared) = *operand else { return None };
    let is_mixed = operands.iter().any(|&it| !code.type_of(it).is_same(operand));
    if is_mixed || declared.parent().is_some() || context.is_before(since::USER_DEFINED_OPERATORS) {
        return None;
    }
    let operator = body.word(token);
    let result = match operator {
        _ if COMPARISONS.contains(&operator) => Type::Bool,
        _ if ARITHMETIC.contains(&operator) => operand.clone(),
        _ => return None,
    };
    let shape = Shape { operand: operand.clone(), operand_count: operands.len(), result };

    // Only the file of a type can define its operators.
    let source = declared.source;
    let mut actions = Vec::new();
    for function in source.top_level().filter(|&it| shape.fits(view.resolver, it) && !is_bound(it)) {
        let text = format!("using {{{} as {operator}}} for {} global", function.name, declared.name);
        let offset = source.after_trailing_comment(declared.span.end);
        let edit = Edit::insert(offset, format!("{}{text};", source.line_break().repeat(2)));
        let action = Action::new(format!("Add `{text}`"), source, vec![edit]);
        if Trial::new(view.project, &action.edits).adds_no_errors() {
            actions.push(action);
        }
    }
    Some(actions)
}

impl<'a> Shape<'a> {
    fn fits(&self, resolver: &Resolver<'a>, function: Symbol<'a>) -> bool {
        if function.kind != DeclKind::Function || function.state_mutability != Some(StateMutability::Pure) {
            return false;
        }
        let is_overloaded = function.source.named(None, Some(&function.name)).len() > 1;
        !is_overloaded
            && function.parameters().count() == self.operand_count
            && function.parameters().all(|it| resolver.variable_type(it).is_same(&self.operand))
            && function.returns().count() == 1
            && function.returns().all(|it| resolver.variable_type(it).is_same(&self.result))
    }
}

/// Whether it stands for another operator.
fn is_bound(function: Symbol) -> bool {
    let mut entries = function.source.file_level_usings().flat_map(|using| &using.entries);
    entries.any(|entry| entry.operator.is_some() && entry.path.0.last() == Some(&function.name))
}
