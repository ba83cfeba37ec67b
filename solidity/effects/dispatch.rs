//! Which function a call runs in one concrete contract.

use crate::body::{ExprId, ExprKind};
use crate::code::Code;
use crate::outline::{DeclKind, Visibility};
use crate::resolve::Resolver;
use crate::source::Symbol;
use crate::types::{Def, Type};

/// How a call finds the function to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dispatch {
    /// `Base.f()` runs that very function.
    Static,
    /// `f()` runs the last override in the deployed contract.
    Virtual,
    /// `this.f()` does too, as an external call.
    This,
    /// `super.f()` runs the next in the deployed contract's C3 order.
    Super,
    /// `instance.f()` runs whatever is deployed there.
    External,
}

impl Code<'_, '_> {
    /// How the call of this name or member is dispatched.
    pub fn dispatch(&self, callee: ExprId) -> Dispatch {
        let ExprKind::Member { base, .. } = self.body[callee].kind else { return Dispatch::Virtual };
        let receiver = self.member(self.body.without_parentheses(base)).map(|it| it.def);
        let is_attached = self.member(callee).is_some_and(|it| it.via == crate::resolve::Via::Attached);
        match self.type_of(base) {
            _ if is_attached => Dispatch::Static,
            Type::Super(_) => Dispatch::Super,
            Type::Name(_) | Type::Module(_) => Dispatch::Static,
            _ if matches!(receiver, Some(Def::Builtin(it)) if it.name == "this") => Dispatch::This,
            _ => Dispatch::External,
        }
    }
}

impl<'a> Resolver<'a> {
    /// What runs when code in the contract `caller` calls `callee`, and `deployed` is the contract that was deployed.
    pub fn dispatch(
        &self,
        deployed: Symbol<'a>,
        caller: Option<Symbol<'a>>,
        callee: Symbol<'a>,
        dispatch: Dispatch,
    ) -> Symbol<'a> {
        let is_fixed = callee.contract().is_none_or(|it| it.kind == DeclKind::Library) || callee.is_private();
        if is_fixed || matches!(dispatch, Dispatch::Static | Dispatch::External) {
            return callee;
        }
        let order = self.linearization(deployed);
        let start = match dispatch {
            Dispatch::Super => order.iter().position(|&it| Some(it) == caller).map_or(order.len(), |it| it + 1),
            _ => 0,
        };
        let can_run = |it: &Symbol<'a>| {
            let is_reachable = dispatch == Dispatch::This || it.visibility() != Some(Visibility::External);
            (it.has_body() || it.kind == DeclKind::StateVariable && dispatch == Dispatch::This)
                && is_reachable
                && !it.is_private()
        };
        let namesakes = order[start..].iter().flat_map(|&it| it.source.named(Some(it), Some(&callee.name)));
        namesakes.filter(can_run).find(|&it| it == callee || self.could_override(it, callee)).unwrap_or(callee)
    }
}
