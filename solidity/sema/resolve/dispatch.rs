//! Concrete contracts, and which function a call runs in one.

use super::Resolver;
use crate::syntax::outline::{DeclKind, Visibility};
use crate::syntax::source::Symbol;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// How a call finds the function to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
        Dispatcher::new(self, deployed).dispatch(caller, callee, dispatch)
    }
}

/// Finds the functions that calls run in one contract.
pub struct Dispatcher<'r, 'a> {
    resolver: &'r Resolver<'a>,
    pub deployed: Symbol<'a>,
    table: OnceCell<Table<'a>>,
}

#[derive(Default)]
struct Table<'a> {
    /// Of the contract and its bases, in C3 order.
    positions: FxHashMap<Symbol<'a>, usize>,
    /// Their members, in that order, each with the position of its contract.
    members: FxHashMap<&'a str, Vec<(usize, Symbol<'a>)>>,
}

impl<'r, 'a> Dispatcher<'r, 'a> {
    pub fn new(resolver: &'r Resolver<'a>, deployed: Symbol<'a>) -> Self {
        Dispatcher { resolver, deployed, table: OnceCell::new() }
    }

    fn table(&self) -> &Table<'a> {
        self.table.get_or_init(|| {
            let mut table = Table::default();
            for (position, &contract) in self.resolver.linearization(self.deployed).iter().enumerate() {
                table.positions.insert(contract, position);
                for member in contract.children().filter(|member| !member.is_private()) {
                    table.members.entry(&member.decl().name).or_default().push((position, member));
                }
            }
            table
        })
    }

    /// The members with this name that have code, from the contract at `start` on.
    fn implementations(&self, name: &str, start: usize) -> impl Iterator<Item = Symbol<'a>> {
        let members = self.table().members.get(name).map_or(&[][..], Vec::as_slice);
        let members = members[members.partition_point(|&(position, _)| position < start)..].iter();
        members.map(|&(_, member)| member).filter(|member| member.has_body() || member.kind == DeclKind::StateVariable)
    }

    /// What runs when code in the contract `caller` calls `callee`.
    pub fn dispatch(&self, caller: Option<Symbol<'a>>, callee: Symbol<'a>, dispatch: Dispatch) -> Symbol<'a> {
        let is_fixed = callee.contract().is_none_or(|owner| owner.kind == DeclKind::Library) || callee.is_private();
        if is_fixed || matches!(dispatch, Dispatch::Static | Dispatch::External) {
            return callee;
        }
        let start = match dispatch {
            Dispatch::Super => caller.and_then(|it| self.table().positions.get(&it)).map_or(usize::MAX, |it| it + 1),
            _ => 0,
        };
        let is_reachable = |member: &Symbol| {
            dispatch == Dispatch::This || member.visibility() != Some(Visibility::External) && member.has_body()
        };
        let mut candidates = self.implementations(&callee.name, start).filter(is_reachable);
        candidates.find(|&member| member == callee || self.resolver.could_override(member, callee)).unwrap_or(callee)
    }

    /// The function or getter that a call of `declared`, in any contract or interface, runs at this contract's address.
    pub fn function_for_selector(&self, declared: Symbol<'a>) -> Option<Symbol<'a>> {
        let signature = |function| self.resolver.abi(function).map(|abi| abi.signature);
        let wanted = signature(declared);
        let has_it = |&member: &Symbol<'a>| member == declared || wanted.is_some() && signature(member) == wanted;
        self.implementations(&declared.name, 0).find(has_it)
    }
}
