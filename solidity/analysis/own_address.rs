//! The immutable variables that hold the contract's own address, as in `address immutable self = address(this);`.

use super::Analysis;
use crate::sema::code::Code;
use crate::sema::types::FunctionKind;
use crate::syntax::body::{ExprId, ExprKind};
use crate::syntax::source::Symbol;

impl<'a> Analysis<'_, 'a> {
    /// Whether its initializer or the constructor gives it `this`.
    pub(super) fn may_hold_own_address(&self, immutable: Symbol<'a>) -> bool {
        if let Some(&known) = self.tables().own_addresses.get(&immutable) {
            return known;
        }
        let found = self.is_initialized_with_this(immutable) || self.is_assigned_this(immutable);
        self.tables().own_addresses.insert(immutable, found);
        found
    }

    fn is_initialized_with_this(&self, immutable: Symbol<'a>) -> bool {
        let code = self.resolver.code_declaring(immutable);
        let initializer = code.body.initializer(code.body.token_from(immutable.offset));
        initializer.is_some_and(|value| is_this(&code, value))
    }

    fn is_assigned_this(&self, immutable: Symbol<'a>) -> bool {
        let Some(constructor) = immutable.contract().and_then(Symbol::constructor) else { return false };
        let code = self.resolver.code_declaring(constructor);
        code.body.exprs().any(|expr| match code.body[expr].kind {
            ExprKind::Assign { target, value, .. } => {
                code.member(target).and_then(|member| member.symbol()) == Some(immutable) && is_this(&code, value)
            }
            _ => false,
        })
    }
}

/// `this`, under any conversions.
fn is_this(code: &Code, expr: ExprId) -> bool {
    let body = &code.body;
    let mut expr = body.without_parentheses(expr);
    while let Some(call) = body.call(expr)
        && let [argument] = *call.arguments
        && code.function_called(expr).is_some_and(|function| function.kind == FunctionKind::Cast)
    {
        expr = body.without_parentheses(argument.value);
    }
    matches!(body[expr].kind, ExprKind::Name(_)) && body.word(body[expr].tokens.start) == "this"
}
