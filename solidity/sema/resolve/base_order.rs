//! Whether a contract lists its bases in an order that C3 can merge, and which order would do.
//!
//! Each base's own linearization says what is more derived than what, and so does the list after `is`. The merge
//! succeeds unless these contradict one another. With `Shares is Token`, the list `is Shares, Token` does: it makes
//! `Token` the more derived of the two.

use super::{Resolver, World};
use crate::syntax::source::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// For each contract, those that must come after it in a linearization.
#[derive(Default)]
struct Precedence<'a> {
    later: FxHashMap<Symbol<'a>, Vec<Symbol<'a>>>,
}

impl<'a> Precedence<'a> {
    /// `order` starts with the most derived.
    fn add(&mut self, order: &[Symbol<'a>]) {
        for pair in order.windows(2) {
            self.later.entry(pair[0]).or_default().push(pair[1]);
        }
    }

    fn directly_after(&self, contract: Symbol<'a>) -> &[Symbol<'a>] {
        self.later.get(&contract).map_or(&[], Vec::as_slice)
    }

    fn all_after(&self, contract: Symbol<'a>) -> FxHashSet<Symbol<'a>> {
        let mut found = FxHashSet::default();
        let mut pending = vec![contract];
        while let Some(next) = pending.pop() {
            for &later in self.directly_after(next) {
                if found.insert(later) {
                    pending.push(later);
                }
            }
        }
        found
    }

    /// A topological sort reaches every contract unless there is a cycle.
    fn is_consistent(&self) -> bool {
        let mut waiting: FxHashMap<Symbol, usize> = FxHashMap::default();
        for &contract in self.later.values().flatten() {
            *waiting.entry(contract).or_default() += 1;
        }
        let mut ready: Vec<Symbol> = self.later.keys().filter(|it| !waiting.contains_key(it)).copied().collect();
        while let Some(contract) = ready.pop() {
            for &next in self.directly_after(contract) {
                let count = waiting.entry(next).or_default();
                *count -= 1;
                if *count == 0 {
                    ready.push(next);
                }
            }
        }
        waiting.values().all(|&count| count == 0)
    }
}

impl<'a> Resolver<'a> {
    /// One that answers as if `contract` listed these bases.
    pub fn assuming_bases(world: &'a dyn World, contract: Symbol<'a>, bases: Rc<[Symbol<'a>]>) -> Self {
        let resolver = Resolver::without_bindings(world);
        resolver.memos.bases.borrow_mut().insert(contract, bases);
        resolver
    }

    /// Whether the contract and all its bases have a C3 order.
    pub fn is_linearizable(&self, contract: Symbol<'a>) -> bool {
        self.linearization(contract).iter().all(|&it| self.can_merge_bases(it))
    }

    /// As `is_linearizable`, for the contract's own list alone.
    pub fn can_merge_bases(&self, contract: Symbol<'a>) -> bool {
        let bases = self.direct_bases(contract);
        if bases.len() < 2 {
            return true;
        }
        let mut precedence = self.precedence_among(&bases);
        precedence.add(&Vec::from_iter(bases.iter().rev().copied()));
        precedence.is_consistent()
    }

    /// The positions of the direct bases, in an order that can be merged. `None` if there is no such order.
    ///
    /// A base moves only if one before it needs it, and then to just before the first that does. That is where its
    /// storage would be if it were not listed at all.
    pub fn valid_base_order(&self, contract: Symbol<'a>) -> Option<Vec<usize>> {
        let bases = self.direct_bases(contract);
        let precedence = self.precedence_among(&bases);
        let has_repeats = FxHashSet::from_iter(bases.iter()).len() < bases.len();
        if has_repeats || !precedence.is_consistent() || !bases.iter().all(|&it| self.is_linearizable(it)) {
            return None;
        }
        let needs: Vec<_> = bases.iter().map(|&it| precedence.all_after(it)).collect();
        let mut unplaced = Vec::from_iter(0..bases.len());
        let mut order = Vec::new();
        while let Some(&first) = unplaced.first() {
            let mut next = first;
            while let Some(&needed) = unplaced.iter().find(|&&it| needs[next].contains(&bases[it])) {
                next = needed;
            }
            unplaced.retain(|&it| it != next);
            order.push(next);
        }
        Some(order)
    }

    fn precedence_among(&self, bases: &[Symbol<'a>]) -> Precedence<'a> {
        let mut precedence = Precedence::default();
        for &base in bases {
            precedence.add(&self.linearization(base));
        }
        precedence
    }
}
