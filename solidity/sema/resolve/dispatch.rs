//! Concrete contracts, and which function a call runs in one.

use super::Resolver;
use crate::syntax::outline::{DeclKind, Visibility};
use crate::syntax::source::Symbol;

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

impl<'a> Resolver<'a> {
    /// Whether it is a contract that has code of its own to deploy.
    pub fn is_deployable(&self, contract: Symbol<'a>) -> bool {
        // Before 0.6 a contract was abstract without saying so.
        let is_incomplete = || {
            let has_hidden_constructor =
                contract.constructor().is_some_and(|it| it.written_visibility == Some(Visibility::Internal));
            has_hidden_constructor
                || contract.source.predates(6)
                    && self.all_members(contract).iter().any(|it| it.kind.is_callable() && !it.has_body())
        };
        contract.kind == DeclKind::Contract && !contract.is_abstract && !is_incomplete()
    }

    /// Why a contract may have functions, or overrides, that were not found.
    pub fn incompleteness(&self, contract: Symbol<'a>) -> Option<String> {
        if !self.knows_bases(contract) {
            return Some(format!("a base of `{}`, which was not found", contract.name));
        }
        let unread = *self.linearization(contract).iter().find(|&&it| self.first_unread(it).is_some())?;
        Some(format!("a declaration in `{}`, which could not be read", unread.name))
    }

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
        let same_named = order[start..].iter().flat_map(|&it| it.source.named(Some(it), Some(&callee.name)));
        same_named.filter(can_run).find(|&it| it == callee || self.could_override(it, callee)).unwrap_or(callee)
    }
}
