//! The ways in which code that does not call a function by name can still run it.

use super::Dispatch;
use crate::body::{Context, ExprKind};
use crate::code::Code;
use crate::outline::DeclKind;
use crate::resolve::Resolver;
use crate::source::Symbol;
use crate::syntax::{TokenId, spelled};

spelled! {
    /// Spelled as in the column `via` of `solidx callers`.
    Route {
        Name = "name",
        /// It calls a function that this one overrides.
        Base = "base",
        /// Its `super` call runs this one in some contract that inherits both.
        Super = "super",
        /// It calls through an interface that is not inherited, but has the same selector.
        SameSelector = "same selector",
        EncodeCall = "encodeCall",
        Selector = ".selector",
        /// It takes the function as a value.
        Value = "value",
    }
}

impl Code<'_, '_> {
    /// What is done with the function that is named at `at`, where that is no call.
    pub fn route_without_call(&self, at: TokenId) -> Option<Route> {
        let body = &*self.body;
        let named = body.named_by(at).filter(|&it| body[it].context == Context::Value && body.call_of(it).is_none())?;
        let is_parenthesis = |&it: &_| body.without_parentheses(it) == named;
        let outermost = std::iter::successors(Some(named), |&it| body[it].parent.filter(is_parenthesis)).last()?;
        let parent = body[outermost].parent;
        let builtin = parent.and_then(|it| self.function_called(it)?.builtin()).map(|it| it.name);
        match parent.map(|it| &body[it].kind) {
            Some(ExprKind::Member { name, .. }) => match name.map(|it| body.word(it)) {
                Some("selector") => Some(Route::Selector),
                // Before 0.7, `f.value(1)()` is a call.
                Some("value" | "gas") => Some(Route::Name),
                _ => None,
            },
            Some(ExprKind::Call(call))
                if builtin == Some("encodeCall") && call.arguments.first()?.value == outermost =>
            {
                Some(Route::EncodeCall)
            }
            _ => Some(Route::Value),
        }
    }
}

impl<'a> Resolver<'a> {
    /// Whether `other` is only declared, as in an interface, with the selector that `function` has.
    pub fn stands_for(&self, other: Symbol<'a>, function: Symbol<'a>) -> bool {
        let selector = |it| self.abi(it).map(|it| it.selector);
        let can_be_run = function.has_body() && !function.is_in_library() || function.kind == DeclKind::StateVariable;
        other.kind == DeclKind::Function
            && !other.has_body()
            && can_be_run
            && selector(other).is_some_and(|it| Some(it) == selector(function))
    }

    /// Whether `super.callee(…)`, written in the contract `calling`, runs `function` when `deployed` is the contract.
    pub fn super_runs(
        &self,
        deployed: Symbol<'a>,
        calling: Symbol<'a>,
        callee: Symbol<'a>,
        function: Symbol<'a>,
    ) -> bool {
        self.dispatch(deployed, Some(calling), callee, Dispatch::Super) == function
    }
}
