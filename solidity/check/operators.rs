//! Operators, indices and conditionals whose operands do not fit.

use super::wording::describe;
use super::{Checker, Diagnostic, codes};
use crate::sema::code::Problem;
use crate::sema::types::Type;
use crate::syntax::body::{ExprId, ExprKind};

impl Checker<'_, '_, '_> {
    pub(super) fn operator(&self, expr: ExprId) -> Option<Diagnostic> {
        let code = self.code;
        let body = &self.code.body;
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
                let number = if matches!(body[expr].kind, ExprKind::Binary { .. }) {
                    codes::BINARY_OPERANDS
                } else {
                    codes::COMPOUND_ASSIGNMENT_OPERANDS
                };
                let message = format!("`{}` does not take {} and {}", body.word(token), of(left), of(right));
                (number, body.token_span(token), message)
            }
            _ if self.dialect.is_old() => return None,
            (Problem::Operands, &ExprKind::Unary { op, token, operand }) => (
                if op.writes() { codes::WRITING_UNARY_OPERAND } else { codes::UNARY_OPERAND },
                body.token_span(token),
                format!("`{}` does not take {}", body.word(token), of(operand)),
            ),
            (Problem::NotIndexable, &ExprKind::Index { base, .. }) if matches!(code.type_of(base), Type::String(_)) => {
                (codes::STRING_INDEX, self.span(base), "a string has no index; convert it with `bytes(…)` first".into())
            }
            (Problem::NotIndexable, &ExprKind::Index { base, .. }) => {
                (codes::NOT_INDEXABLE, self.span(base), format!("{} has no index", of(base)))
            }
            (Problem::NoCommonType, &ExprKind::Conditional { then, otherwise, .. }) => (
                codes::CONDITIONAL_BRANCHES,
                self.span(otherwise),
                format!("one branch is {}, and the other {}", of(then), of(otherwise)),
            ),
            (Problem::NoCommonType, _) => {
                (codes::ARRAY_ELEMENTS, self.span(expr), "these elements have no common type".into())
            }
            _ => return None,
        };
        Some(Diagnostic::error(number, span, message))
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn operands_that_do_not_fit() {
        check_diagnostics(
            r#"
            type Price is uint256;
            function f(uint256 a, int256 b, Price p, string memory s, bytes32 h) pure {
                a + b;
               // ^ error 2271: `+` does not take `uint256` and `int256`
                p < p;
               // ^ error 2271
                1 / (2 - 2);
               // ^ error 2271
                a += true;
               // ^^ error 7366
                -a;
             // ^ error 4907
                s[0];
             // ^ error 9961
                a > 0 ? a : s;
                         // ^ error 1080
                (h << 8 == "a", 2 ** a - 1, b * -1, a * (1 / 2 * 4));
            }
        "#,
        );
    }

    #[test]
    fn older_code_converted_more_freely() {
        check_diagnostics(
            r#"
            pragma solidity ^0.7.0;
            function f(uint8 a, int16 b) pure returns (uint256) { return -a + uint256(a + b) + true; }
                                                                                          // ^ error 2271
        "#,
        );
    }
}
