//! A value that is not of the type that its place asks for.

use super::wording::{count, describe};
use super::{Checker, Diagnostic};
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
        let (found, Expectation { ty: expected, role }) = (code.type_of(expr), code.expected(expr)?);
        // An argument is checked with its call, once their number is right.
        if found.is_unknown() || matches!(role, Role::Argument { .. }) {
            return None;
        }
        let is_tuple = |ty: &Type| matches!(ty, Type::Tuple(_));
        if parts(found).len() != parts(&expected).len() && !expected.is_unknown() {
            let number = match role {
                _ if self.dialect.may_predate([0, 5, 0]) => return None,
                Role::Initializer => 7364,
                Role::Returned if is_tuple(found) => 5132,
                Role::Returned => 8863,
                _ => 7407,
            };
            let counts = [&expected, found].map(|it| count(parts(it).len(), "value"));
            return Some(Diagnostic::error(
                number,
                self.span(expr),
                format!("expected {}, found {}", counts[0], counts[1]),
            ));
        }
        let number = match role {
            Role::Initializer => 9574,
            Role::Returned if is_tuple(found) => 5992,
            Role::Returned => 6359,
            _ => 7407,
        };
        let target = if let Role::Assigned(target) = role { Some(target) } else { None };
        let mut pairs = parts(found).iter().zip(parts(&expected)).enumerate();
        let (index, (from, to)) = pairs.find(|&(index, (from, to))| {
            let copies = match target {
                Some(target) => !self.is_pointer(self.part(target, index)),
                None => role == Role::StateInitializer,
            };
            let verdict = if copies && to.is_in_storage() {
                code.resolver.copies(from, to)
            } else {
                code.resolver.converts(from, to)
            };
            verdict == Verdict::No && !is_tuple(to) && self.is_certain_mismatch(from, to)
        })?;
        Some(self.mismatch(number, self.part(expr, index), from, to))
    }

    pub(super) fn mismatch(&self, number: u32, value: ExprId, found: &Type<'a>, expected: &Type<'a>) -> Diagnostic {
        let is_fraction = matches!(found, Type::Number(it) if it.integer().is_none());
        let number = match number {
            9574 if is_fraction => 4486,
            7407 if is_fraction => 2326,
            _ => number,
        };
        Diagnostic::error(
            number,
            self.span(value),
            format!("expected {}, found {}", describe(expected), describe(found)),
        )
    }

    /// Whether two types that do not convert today did not in the file's version either.
    pub(super) fn is_certain_mismatch(&self, a: &Type, b: &Type) -> bool {
        let is_apart = |ty: &Type| matches!(ty, Type::Bool | Type::Struct(..));
        !self.dialect.is_too_new() && (!self.dialect.is_old() || (is_apart(a) || is_apart(b)) && !a.is_same(b))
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
        let (code, body) = (self.code, &self.code.body);
        let function =
            code.owner().filter(|it| body.form == Form::Callable && it.kind != DeclKind::Modifier && !it.is_incomplete);
        let Some(function) =
            function.filter(|it| it.returns().next().is_some() && !self.dialect.may_predate([0, 5, 0]))
        else {
            return;
        };
        for statement in
            body.stmts().filter(|&it| matches!(body[it].kind, StmtKind::Return(None)) && !body[it].is_broken)
        {
            let message = format!("expected {} after `return`", count(function.returns().count(), "value"));
            self.report(Diagnostic::error(6777, body.token_span(body[statement].tokens.start), message));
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
