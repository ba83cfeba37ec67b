//! Bases, their order, and overriding.
//!
//! A contract's *linearization* lists it and all its bases, the most derived first. It is the C3 merge of its direct
//! bases' linearizations and of the list after `is`, read from the right. With `B is A`, `C is A` and `D is B, C`, merging
//! `[C, A]`, `[B, A]` and `[C, B]` gives `[D, C, B, A]`. A member overrides those that come later in this order.

use super::{Place, Resolver};
use crate::sema::types::Parameter;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What is left to do for a linearization.
enum Task<'a> {
    /// Ask for the orders of its bases.
    Start(Symbol<'a>),
    /// The orders of the bases are known: merge them.
    Merge(Symbol<'a>, Chain<'a>),
}

/// A run of single inheritance: for `C is B`, `B is A` and `A is X, Y`, the contracts `[C, B, A]` and the bases `[X, Y]`.
struct Chain<'a> {
    contracts: Vec<Symbol<'a>>,
    bases: Rc<[Symbol<'a>]>,
}

impl<'a> Resolver<'a> {
    /// The bases that a contract lists, as far as they can be found.
    pub fn direct_bases(&self, contract: Symbol<'a>) -> Rc<[Symbol<'a>]> {
        let search = || {
            let bases = contract.clauses().bases.iter().filter_map(|path| self.resolve_one(Place::of(contract), path));
            bases.filter(|base| base.kind.is_contract() && *base != contract).collect()
        };
        if contract.clauses().bases.is_empty() {
            return Rc::default();
        }
        self.remember(&self.memos.bases, contract, Rc::default, search).unwrap_or_default()
    }

    /// The contract, then its bases in C3 order. Where no such order exists, the nearest to one.
    pub fn linearization(&self, contract: Symbol<'a>) -> Rc<[Symbol<'a>]> {
        let memo = &self.memos.linearizations;
        let known = |contract| memo.borrow().get(&contract).cloned();
        if let Some(order) = known(contract) {
            return order;
        }
        // Bases come first, without recursion. Until a contract's turn comes it stands alone, which ends a cycle.
        let mut pending = vec![Task::Start(contract)];
        let mut started = Vec::new();
        let ((), outcome) = self.watch_limit(|| {
            while let Some(task) = pending.pop() {
                match task {
                    Task::Start(derived) if known(derived).is_some() => {}
                    Task::Start(derived) => {
                        memo.borrow_mut().insert(derived, Rc::from([derived]));
                        started.push(derived);
                        let chain = self.single_inheritance(derived);
                        let bases = chain.bases.clone();
                        pending.push(Task::Merge(derived, chain));
                        pending.extend(bases.iter().copied().map(Task::Start));
                    }
                    Task::Merge(derived, chain) => {
                        let direct: Rc<[_]> = chain.bases.iter().rev().copied().collect();
                        let mut lists: Vec<_> = direct.iter().filter_map(|&base| known(base)).collect();
                        lists.push(direct);
                        memo.borrow_mut().insert(derived, merge(chain.contracts, &lists).into());
                    }
                }
            }
        });
        let order = known(contract).unwrap_or_else(|| Rc::from([contract]));
        if outcome.is_err() {
            for unfinished in &started {
                memo.borrow_mut().remove(unfinished);
            }
        }
        order
    }

    /// Follows single inheritance upward, and stops at a base whose order is known. Those in between get no order of
    /// their own, which keeps the work for a long chain linear.
    fn single_inheritance(&self, contract: Symbol<'a>) -> Chain<'a> {
        let mut chain = Chain { contracts: vec![contract], bases: self.direct_bases(contract) };
        let mut seen = FxHashSet::default();
        while let [base] = chain.bases[..]
            && !self.memos.linearizations.borrow().contains_key(&base)
            && seen.insert(base)
        {
            chain.contracts.push(base);
            chain.bases = self.direct_bases(base);
        }
        chain
    }

    /// Whether a base of the contract, or a base of one of those, lists the contract as its own base.
    pub fn inherits_from_itself(&self, contract: Symbol<'a>) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![contract];
        while let Some(derived) = pending.pop() {
            for &base in self.direct_bases(derived).iter() {
                if seen.insert(base) {
                    pending.push(base);
                }
            }
        }
        seen.contains(&contract)
    }

    /// Whether every base of a contract, and every base of those, was read and found.
    pub fn knows_bases(&self, contract: Symbol<'a>) -> bool {
        let is_whole = |&it: &Symbol<'a>| !it.is_incomplete && self.direct_bases(it).len() == it.clauses().bases.len();
        self.linearization(contract).iter().all(is_whole)
    }

    /// The named members of `contracts` that pass `keep`, without those that an earlier one overrides.
    pub fn most_derived(
        &self,
        contracts: &[Symbol<'a>],
        name: Option<&str>,
        keep: impl Fn(Symbol<'a>) -> bool,
    ) -> Vec<Symbol<'a>> {
        let mut found: Vec<Symbol<'a>> = Vec::new();
        // The members of the contracts before this one, by name.
        let mut earlier: FxHashMap<&'a str, Vec<Symbol<'a>>> = FxHashMap::default();
        let mut indexed = 0;
        for &contract in contracts {
            let own = contract.source.named(Some(contract), name);
            if own.is_empty() {
                continue;
            }
            for &member in &found[indexed..] {
                earlier.entry(&member.decl().name).or_default().push(member);
            }
            indexed = found.len();
            for member in own {
                if member.kind.is_special_function() || !keep(member) {
                    continue;
                }
                let hides = |&other: &Symbol<'a>| !member.kind.overloads() || self.has_same_parameters(other, member);
                let is_hidden = earlier.get(&*member.name).is_some_and(|same_named| same_named.iter().any(hides));
                if !is_hidden {
                    found.push(member);
                }
            }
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
        let positions: FxHashMap<_, _> =
            order.iter().zip(0..).map(|(&base, position)| (Some(base), position)).collect();
        members.sort_by_cached_key(|it| (positions.get(&it.parent()).copied(), it.offset));
        members
    }

    /// Whether one could override the other, names aside.
    pub fn has_same_parameters(&self, a: Symbol<'a>, b: Symbol<'a>) -> bool {
        let same = |a: &Parameter<'a>, b: &Parameter<'a>| match (a.symbol, b.symbol) {
            (Some(x), Some(y)) if a.ty.is_partly_unknown() || b.ty.is_partly_unknown() => {
                x.type_name.as_ref().map(ToString::to_string) == y.type_name.as_ref().map(ToString::to_string)
            }
            _ => a.ty.is_same(&b.ty) && a.ty.is_in_storage() == b.ty.is_in_storage(),
        };
        if a.kind == b.kind && a.parameters().count() != b.parameters().count() {
            return false;
        }
        let a = self.parameters(a);
        let b = self.parameters(b);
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
        if !member.kind.is_callable() && !member.is_externally_callable() || member.kind == DeclKind::Constructor {
            return Vec::new();
        }
        let name = if member.kind.is_special_function() { None } else { Some(&*member.name) };
        let declared_in = |base: Symbol<'a>| {
            base.source.named(Some(base), name).into_iter().find(|&it| self.could_override(member, it))
        };
        if !self.linearization(contract)[1..].iter().any(|&base| declared_in(base).is_some()) {
            return Vec::new();
        }
        let mut found = Vec::new();
        let mut seen = FxHashSet::from_iter([contract]);
        let mut todo: Vec<_> = self.direct_bases(contract).iter().rev().copied().collect();
        while let Some(base) = todo.pop() {
            if seen.insert(base) {
                match declared_in(base) {
                    Some(overridden) => found.push(overridden),
                    None => todo.extend(self.direct_bases(base).iter().rev()),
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
            let is_hidden_by = |base: Symbol<'a>, other: Symbol<'a>| {
                let Some(derived) = other.contract() else { return false };
                let Some(owner) = base.contract() else { return false };
                base != other && self.linearization(derived).contains(&owner)
            };
            let counts = |&&base: &&Symbol<'a>| base.has_body() || !bases.iter().any(|&it| is_hidden_by(base, it));
            bases.iter().filter(counts).count() > 1
        };
        members.retain(|&member| {
            let is_inherited = member.parent() != Some(contract);
            member.kind.is_callable() && is_inherited && (!member.has_body() || is_contested(member))
        });
        members
    }
}

/// C3's merge: `order`, then always the first head of `lists` that is in the tail of none.
fn merge<'a>(mut order: Vec<Symbol<'a>>, lists: &[Rc<[Symbol<'a>]>]) -> Vec<Symbol<'a>> {
    let mut taken: FxHashSet<Symbol> = order.iter().copied().collect();
    let mut in_tails: FxHashMap<Symbol, u32> = FxHashMap::default();
    for &contract in lists.iter().flat_map(|list| list.iter().skip(1)) {
        *in_tails.entry(contract).or_default() += 1;
    }
    let mut lists: Vec<&[Symbol]> = lists.iter().map(|it| &it[..]).collect();
    loop {
        for list in &mut lists {
            while let [head, tail @ ..] = list
                && taken.contains(head)
            {
                *list = tail;
                if let Some(count) = tail.first().and_then(|next| in_tails.get_mut(next)) {
                    *count -= 1;
                }
            }
        }
        lists.retain(|list| !list.is_empty());
        let free = lists.iter().map(|list| list[0]).find(|head| in_tails.get(head).is_none_or(|&it| it == 0));
        let Some(next) = free.or(lists.first().map(|list| list[0])) else { return order };
        taken.insert(next);
        order.push(next);
    }
}
