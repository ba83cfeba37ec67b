//! Which code can run a function, and by which route. `solidx callers`, `solidx graph` and the call hierarchy share this.
//!
//! A use that names another declaration can still run `Vault.pay`:
//!
//! - `pay()` in a base of `Vault` names the base's function, which `Vault.pay` overrides;
//! - `super.pay()` in `Fees` names a function of a base of `Fees`, but runs `Vault.pay` in `contract C is Vault, Fees`;
//! - `IPayer(vault).pay()` names a function of an interface that `Vault` need not inherit.
//!
//! So a program gathers the uses of each declaration that has a [`Relation`] to the function. It hands the calls to
//! [`Relation::route_of_call`], and the other uses to [`Code::route_of_use`].

use super::Code;
use crate::sema::resolve::{Dispatch, Resolver, Via};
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

/// What the declaration that a use names is to the function whose callers are sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Itself,
    /// The function overrides it, directly or not.
    Overridden,
    /// See [`Resolver::stands_for`].
    SameSelector,
    /// None of those, but it has the function's name.
    SameName,
}

/// What the project must have for a call to take its route. Each program looks that up in its own list of contracts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    Nothing,
    /// A contract that is or inherits both that of the call and that of the function.
    CommonContract,
    /// A contract for which [`Resolver::super_runs`] holds.
    NextInLinearization,
}

impl Relation {
    /// How a call of such a declaration can run the function.
    pub fn route_of_call(self, dispatch: Dispatch) -> Option<(Route, Requirement)> {
        match (self, dispatch) {
            (Relation::Itself, _) => Some((Route::Name, Requirement::Nothing)),
            (_, Dispatch::Static) => None,
            (_, Dispatch::Super) => Some((Route::Super, Requirement::NextInLinearization)),
            (Relation::Overridden, Dispatch::External) => Some((Route::Base, Requirement::Nothing)),
            (Relation::Overridden, Dispatch::Virtual | Dispatch::This) => {
                Some((Route::Base, Requirement::CommonContract))
            }
            (Relation::SameSelector, Dispatch::External) => Some((Route::SameSelector, Requirement::Nothing)),
            (Relation::SameSelector | Relation::SameName, _) => None,
        }
    }
}

impl Code<'_, '_> {
    /// How the call of this name or member is dispatched.
    pub fn dispatch(&self, callee: ExprId) -> Dispatch {
        let ExprKind::Member { base, .. } = self.body[callee].kind else { return Dispatch::Virtual };
        let receiver = self.member(self.body.without_parentheses(base)).map(|it| it.def);
        let is_attached = self.member(callee).is_some_and(|it| it.via == Via::Attached);
        match self.type_of(base) {
            _ if is_attached => Dispatch::Static,
            Type::Super(_) => Dispatch::Super,
            Type::Name(_) | Type::Module(_) => Dispatch::Static,
            _ if matches!(receiver, Some(Def::Builtin(it)) if it.name == "this") => Dispatch::This,
            _ => Dispatch::External,
        }
    }

    /// As `dispatch`, for the token that names the callee. An operator has no name, and is static.
    pub fn dispatch_at(&self, at: TokenId) -> Dispatch {
        self.body.named_by(at).map_or(Dispatch::Static, |callee| self.dispatch(callee))
    }

    /// How the use at `at`, which is no call, can run the function. It names a declaration of this kind and relation.
    pub fn route_of_use(&self, at: TokenId, kind: DeclKind, relation: Relation) -> Option<Route> {
        if relation == Relation::SameName {
            return None;
        }
        let route = self.route_without_call(at)?;
        // A variable's name is a function only through an instance.
        if route == Route::Value && kind != DeclKind::Function {
            return None;
        }
        Some(route)
    }

    /// What is done with the function that is named at `at`, where that is no call.
    fn route_without_call(&self, at: TokenId) -> Option<Route> {
        let body = &*self.body;
        let named = body.named_by(at)?;
        if body[named].context != Context::Value || body.call_of(named).is_some() {
            return None;
        }
        let mut outermost = named;
        while let Some(parent) = body[outermost].parent
            && body.without_parentheses(parent) == named
        {
            outermost = parent;
        }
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
    /// What `named` is to `function`, whose name it has. `overridden` is all that `function` overrides.
    pub fn relation(&self, named: Symbol<'a>, function: Symbol<'a>, overridden: &[Symbol<'a>]) -> Relation {
        if named == function {
            Relation::Itself
        } else if overridden.contains(&named) {
            Relation::Overridden
        } else if self.stands_for(named, function) {
            Relation::SameSelector
        } else {
            Relation::SameName
        }
    }

    /// Whether `other` is only declared, as in an interface, with the selector that `function` has.
    pub fn stands_for(&self, other: Symbol<'a>, function: Symbol<'a>) -> bool {
        let selector = |symbol| self.abi(symbol).map(|abi| abi.selector);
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
        self.super_target(deployed, calling, callee) == function
    }

    /// All that such a call runs in any of the contracts `deployed`, each once.
    pub fn super_targets(&self, deployed: &[Symbol<'a>], calling: Symbol<'a>, callee: Symbol<'a>) -> Vec<Symbol<'a>> {
        let mut targets: Vec<_> = deployed.iter().map(|&it| self.super_target(it, calling, callee)).collect();
        targets.sort_by_key(|it| it.place());
        targets.dedup();
        targets
    }

    fn super_target(&self, deployed: Symbol<'a>, calling: Symbol<'a>, callee: Symbol<'a>) -> Symbol<'a> {
        self.dispatch(deployed, Some(calling), callee, Dispatch::Super)
    }
}
