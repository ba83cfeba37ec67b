//! Operators, indices and conditionals whose operands do not fit.

use super::wording::describe;
use super::{Checker, Diagnostic};
use crate::body::{ExprId, ExprKind};
use crate::code::Problem;
use crate::types::Type;

impl Checker<'_, '_, '_> {
    pub(super) fn operator(&self, expr: ExprId) -> Option<Diagnostic> {
        let (code, body) = (self.code, &self.code.body);
        let problem = code.problem(expr)?;
        let of = |expr| describe(code.type_of(expr));
        let (number, span, message) = match (problem, &body[expr].kind) {
            (
                Problem::Operands,
                &ExprKind::Binary { token, left, right, .. }
                | &ExprKind::Assign { token, target: left, value: right, .. },
            ) => {
                if !self.is_certain_mismatch(code.type_of(left), code.type_of(right)) {
                    return None;
                }
                let number = if matches!(body[expr].kind, ExprKind::Binary { .. }) { 2271 } else { 7366 };
                (
                    number,
                    body.token_span(token),
                    format!("`{}` does not take {} and {}", body.word(token), of(left), of(right)),
                )
            }
            _ if self.dialect.is_old() => return None,
            (Problem::Operands, &ExprKind::Unary { token, operand, .. }) => {
                (4907, body.token_span(token), format!("`{}` does not take {}", body.word(token), of(operand)))
            }
            (Problem::NotIndexable, &ExprKind::Index { base, .. }) if matches!(code.type_of(base), Type::String(_)) => {
                (9961, self.span(base), "a string has no index; convert it with `bytes(…)` first".into())
            }
            (Problem::NotIndexable, &ExprKind::Index { base, .. }) => {
                (2614, self.span(base), format!("{} has no index", of(base)))
            }
            (Problem::NoCommonType, &ExprKind::Conditional { then, otherwise, .. }) => {
                (1080, self.span(otherwise), format!("one branch is {}, and the other {}", of(then), of(otherwise)))
            }
            (Problem::NoCommonType, _) => (6378, self.span(expr), "these elements have no common type".into()),
            _ => return None,
        };
        Some(Diagnostic::error(number, span, message))
    }
}
