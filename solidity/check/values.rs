//! A value that is not of the type that its place asks for.

use super::wording::{count, describe};
use super::{Checker, Diagnostic, codes};
use crate::sema::code::{Expectation, Role};
use crate::sema::resolve::Verdict;
use crate::sema::types::Type;
use crate::syntax::body::{ExprId, ExprKind, Form, StmtKind};
use crate::syntax::outline::DeclKind;

fn parts<'t, 'a>(ty: &'t Type<'a>) -> &'t [Type<'a>] {
    if let Type::Tuple(parts) = ty { parts } else { std::slice::from_ref(ty) }
}

impl<'a> Checker<'_, '_, 'a> {
    pub(super) fn value(&self, expr: ExprId) -> Option<Diagnostic> {
        let code = self.code;
        let found = code.type_of(expr);
        let Expectation { ty: expected, role } = code.expected(expr)?;
        // An argument is checked with its call, once their number is right.
        if found.is_unknown() || matches!(role, Role::Argument { .. }) {
            return None;
        }
        let is_tuple = |ty: &Type| matches!(ty, Type::Tuple(_));
        if parts(found).len() != parts(&expected).len() && !expected.is_unknown() {
            let number = match role {
                _ if self.dialect.may_predate([0, 5, 0]) => return None,
                Role::Initializer => codes::INITIALIZER_COUNT,
                Role::Returned if is_tuple(found) => codes::RETURN_TUPLE_COUNT,
                Role::Returned => codes::RETURN_COUNT,
                _ => codes::TYPE_MISMATCH,
            };
            let expected_count = count(parts(&expected).len(), "value");
            let found_count = count(parts(found).len(), "value");
            let message = format!("expected {expected_count}, found {found_count}");
            return Some(Diagnostic::error(number, self.span(expr), message));
        }
        let number = match role {
            Role::Initializer => codes::INITIALIZER_TYPE,
            Role::Returned if is_tuple(found) => codes::RETURN_TUPLE_TYPE,
            Role::Returned => codes::RETURN_TYPE,
            _ => codes::TYPE_MISMATCH,
        };
        for (index, (from, to)) in parts(found).iter().zip(parts(&expected)).enumerate() {
            let copies = match role {
                Role::Assigned(target) => !self.is_pointer(self.part(target, index)),
                _ => role == Role::StateInitializer,
            };
            let verdict = if copies && to.is_in_storage() {
                code.resolver.copies(from, to)
            } else {
                code.resolver.converts(from, to)
            };
            if verdict == Verdict::No && !is_tuple(to) && self.is_certain_mismatch(from, to) {
                return Some(self.mismatch(number, self.part(expr, index), from, to));
            }
        }
        None
    }

    pub(super) fn mismatch(&self, number: u32, value: ExprId, found: &Type<'a>, expected: &Type<'a>) -> Diagnostic {
        let is_fraction = matches!(found, Type::Number(it) if it.integer().is_none());
        let number = match number {
            codes::INITIALIZER_TYPE if is_fraction => codes::INITIALIZER_FRACTION,
            codes::TYPE_MISMATCH if is_fraction => codes::FRACTION_MISMATCH,
            _ => number,
        };
        let message = format!("expected {}, found {}", describe(expected), describe(found));
        Diagnostic::error(number, self.span(value), message)
    }

    /// Whether two types that do not convert today did not in the file's version either.
    pub(super) fn is_certain_mismatch(&self, a: &Type, b: &Type) -> bool {
        if self.dialect.is_too_new() {
            return false;
        }
        let never_converted = |ty: &Type| matches!(ty, Type::Bool | Type::Struct(..));
        !self.dialect.is_old() || (never_converted(a) || never_converted(b)) && !a.is_same(b)
    }

    /// One part of a tuple that is written out, else the whole expression.
    pub(super) fn part(&self, expr: ExprId, index: usize) -> ExprId {
        let body = &self.code.body;
        let expr = body.without_parentheses(expr);
        match &body[expr].kind {
            ExprKind::Tuple(parts) => parts.get(index).copied().flatten().unwrap_or(expr),
            _ => expr,
        }
    }

    /// Whether assigning to it makes it refer to another place in storage, and copies nothing.
    fn is_pointer(&self, target: ExprId) -> bool {
        let variable = self.code.member(self.code.body.without_parentheses(target)).and_then(|it| it.symbol());
        variable.is_some_and(|it| !it.is_global())
    }

    /// `return;` in a function that has results.
    pub(super) fn empty_returns(&mut self) {
        let code = self.code;
        let body = &self.code.body;
        let Some(function) = code.owner() else { return };
        if body.form != Form::Callable || function.kind == DeclKind::Modifier || function.is_incomplete {
            return;
        }
        if function.returns().next().is_none() || self.dialect.may_predate([0, 5, 0]) {
            return;
        }
        for statement in body.stmts() {
            if !matches!(body[statement].kind, StmtKind::Return(None)) || body[statement].is_broken {
                continue;
            }
            let message = format!("expected {} after `return`", count(function.returns().count(), "value"));
            self.report(Diagnostic::error(
                codes::RETURN_WITHOUT_VALUE,
                body.token_span(body[statement].tokens.start),
                message,
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn values_of_the_wrong_type() {
        check_diagnostics(
            r#"
            contract C {
                struct S { uint256[] list; }
                mapping(address => S) held;
                uint8 small = 256;
                           // ^^^ error 7407: expected `uint8`, found the number 256
                uint256[] copy = [1, 2];
                function f(S memory s) internal returns (uint256, bool) {
                    uint64 narrow = block.number;
                                 // ^^^^^^^^^^^^ error 9574: expected `uint64`, found `uint256`
                    S storage pointer = s;
                                     // ^ error 9574: expected `C.S storage`, found `C.S memory`
                    held[msg.sender] = s;
                    (narrow, pointer) = (1, s);
                                         // ^ error 7407
                    (uint256 a, ) = (1, 2, 3);
                                 // ^^^^^^^^^ error 7364: expected 2 values, found 3 values
                    if (a) held[a];
                     // ^ error 7407
                             // ^ error 7407
                    if (a > 1) return;
                            // ^^^^^^ error 6777
                    return (1, 2);
                            // ^ error 5992
                }
                function g() external pure returns (bool) { return 1; }
                                                                // ^ error 6359
            }
        "#,
        );
    }
}
