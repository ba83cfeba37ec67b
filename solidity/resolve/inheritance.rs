//! Bases, their order, and overriding.

use super::{Place, Resolver};
use crate::outline::{DeclKind, Location};
use crate::source::Symbol;
use crate::types::{Parameter, Type};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl<'a> Resolver<'a> {
    /// The bases that a contract lists, as far as they can be found.
    pub fn direct_bases(&self, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        let bases = contract.clauses().bases.iter().filter_map(|path| self.resolve_one(Place::of(contract), path));
        bases.filter(|base| base.kind.is_contract() && *base != contract).collect()
    }

    /// The contract, then its bases in C3 order. Where no such order exists, the nearest to one.
    pub fn linearization(&self, contract: Symbol<'a>) -> Rc<[Symbol<'a>]> {
        self.remember(
            &self.linearizations,
            contract,
            || Rc::from([contract]),
            || {
                let direct: Rc<[_]> = self.direct_bases(contract).into_iter().rev().collect();
                let lists: Vec<_> =
                    direct.iter().map(|&base| self.linearization(base)).chain([direct.clone()]).collect();
                let mut lists: Vec<&[Symbol]> = lists.iter().map(|it| &it[..]).collect();
                let mut order = vec![contract];
                loop {
                    lists.iter_mut().for_each(|list| {
                        *list = &list[list.iter().take_while(|it| order.contains(it)).count()..];
                    });
                    lists.retain(|list| !list.is_empty());
                    let Some(first) = lists.first() else { return order.into() };
                    let mut heads = lists.iter().map(|list| list[0]);
                    order.push(heads.find(|head| !lists.iter().any(|it| it[1..].contains(head))).unwrap_or(first[0]));
                }
            },
        )
    }

    /// The named members of `contracts` that pass `keep`, without those that an earlier one overrides.
    pub fn most_derived(
        &self,
        contracts: &[Symbol<'a>],
        name: Option<&str>,
        keep: impl Fn(Symbol<'a>) -> bool,
    ) -> Vec<Symbol<'a>> {
        let mut found: Vec<Symbol<'a>> = Vec::new();
        // The members of the contracts before this one, by name and number of parameters.
        let mut earlier: FxHashMap<&'a str, Vec<Symbol<'a>>> = FxHashMap::default();
        let mut indexed = 0;
        for &contract in contracts {
            let own = contract.source.named(Some(contract), name);
            if own.is_empty() {
                continue;
            }
            found[indexed..].iter().for_each(|&it| earlier.entry(&it.decl().name).or_default().push(it));
            indexed = found.len();
            found.extend(own.into_iter().filter(|&member| {
                let hides = |&it: &Symbol<'a>| !member.kind.overloads() || self.has_same_parameters(it, member);
                !member.kind.is_special_function()
                    && keep(member)
                    && !earlier.get(&*member.name).is_some_and(|same_name| same_name.iter().any(hides))
            }));
        }
        found
    }

    /// The members of a contract in C3 order: its own, then what it inherits and does not override.
    pub fn all_members(&self, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        let order = self.linearization(contract);
        let mut members = self.most_derived(&order, None, |it| !it.is_private() || it.parent() == Some(contract));
        members.extend(contract.constructor());
        for kind in [DeclKind::Fallback, DeclKind::Receive] {
            members.extend(order.iter().flat_map(|it| it.children()).find(|it| it.kind == kind));
        }
        members.sort_by_key(|it| (order.iter().position(|&base| it.parent() == Some(base)), it.offset));
        members
    }

    /// Whether one could override the other, names aside.
    pub fn has_same_parameters(&self, a: Symbol<'a>, b: Symbol<'a>) -> bool {
        let in_storage = |ty: &Type| ty.location() == Some(Location::Storage);
        let same = |a: &Parameter<'a>, b: &Parameter<'a>| match (a.symbol, b.symbol) {
            (Some(x), Some(y)) if a.ty.is_partly_unknown() || b.ty.is_partly_unknown() => {
                x.type_name.as_ref().map(ToString::to_string) == y.type_name.as_ref().map(ToString::to_string)
            }
            _ => a.ty.is_same(&b.ty) && in_storage(&a.ty) == in_storage(&b.ty),
        };
        if a.kind == b.kind && a.parameters().count() != b.parameters().count() {
            return false;
        }
        let (a, b) = (self.parameters(a), self.parameters(b));
        a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| same(a, b))
    }

    /// Whether `member` would override `base` if its contract inherited from that of `base`.
    pub fn could_override(&self, member: Symbol<'a>, base: Symbol<'a>) -> bool {
        match (member.kind, base.kind) {
            (DeclKind::Fallback, DeclKind::Fallback) | (DeclKind::Receive, DeclKind::Receive) => true,
            _ if member.name != base.name || base.is_private() => false,
            (DeclKind::Modifier, DeclKind::Modifier) => true,
            (DeclKind::Function, DeclKind::Function) => self.has_same_parameters(member, base),
            (DeclKind::StateVariable, DeclKind::Function) => {
                member.is_externally_callable() && self.has_same_parameters(member, base)
            }
            _ => false,
        }
    }

    /// What `member` directly overrides: solc's `baseFunctions`.
    pub fn overridden(&self, member: Symbol<'a>) -> Vec<Symbol<'a>> {
        member.contract().map_or(Vec::new(), |contract| self.overridden_in(contract, member))
    }

    /// What `member` would directly override if `contract` declared it.
    pub fn overridden_in(&self, contract: Symbol<'a>, member: Symbol<'a>) -> Vec<Symbol<'a>> {
        let name = Some(&*member.name).filter(|_| !member.kind.is_special_function());
        let declared_in = |base: Symbol<'a>| {
            base.source.named(Some(base), name).into_iter().find(|&it| self.could_override(member, it))
        };
        if !self.linearization(contract)[1..].iter().any(|&base| declared_in(base).is_some()) {
            return Vec::new();
        }
        let (mut found, mut seen, mut todo) = (Vec::new(), vec![contract], self.direct_bases(contract));
        todo.reverse();
        while let Some(base) = todo.pop() {
            if !seen.contains(&base) {
                seen.push(base);
                match declared_in(base) {
                    Some(overridden) => found.push(overridden),
                    None => todo.extend(self.direct_bases(base).into_iter().rev()),
                }
            }
        }
        found
    }

    /// What a contract inherits without a body, or from two bases that it must choose between.
    pub fn unimplemented(&self, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        let mut members = self.all_members(contract);
        let is_contested = |member: Symbol<'a>| {
            let bases = self.overridden_in(contract, member);
            let is_implemented_by = |base: Symbol<'a>, other: Symbol<'a>| {
                base != other
                    && other
                        .contract()
                        .zip(base.contract())
                        .is_some_and(|(heir, it)| self.linearization(heir).contains(&it))
            };
            bases
                .iter()
                .filter(|&&base| base.has_body() || !bases.iter().any(|&it| is_implemented_by(base, it)))
                .count()
                > 1
        };
        members.retain(|&it| {
            it.kind.is_callable() && it.parent() != Some(contract) && (!it.has_body() || is_contested(it))
        });
        members
    }
}
