//! How a call reaches its function, and the ways in which code that does not call a function by name can still run it.

use super::Code;
use crate::sema::resolve::Dispatch;
use crate::sema::resolve::Resolver;
use crate::sema::types::{Def, Type};
use crate::syntax::body::{Context, ExprId, ExprKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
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
    /// How the call of this name or member is dispatched.
    pub fn dispatch(&self, callee: ExprId) -> Dispatch {
        let ExprKind::Member { base, .. } = self.body[callee].kind else { return Dispatch::Virtual };
        let receiver = self.member(self.body.without_parentheses(base)).map(|it| it.def);
        let is_attached = self.member(callee).is_some_and(|it| it.via == crate::sema::resolve::Via::Attached);
        match self.type_of(base) {
            _ if is_attached => Dispatch::Static,
            Type::Super(_) => Dispatch::Super,
            Type::Name(_) | Type::Module(_) => Dispatch::Static,
            _ if matches!(receiver, Some(Def::Builtin(it)) if it.name == "this") => Dispatch::This,
            _ => Dispatch::External,
        }
    }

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
