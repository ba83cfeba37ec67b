//! Finds contracts that inherit from themselves. The embedded compiler never returns from one.

use crate::sources::Sources;
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::{Resolver, Source, Symbol};

type Edges<'a> = FxHashMap<Symbol<'a>, Vec<Symbol<'a>>>;

/// The members of each strongly connected component of several contracts, by Kosaraju's algorithm.
pub fn own_ancestors(sources: &Sources) -> Vec<Symbol<'_>> {
    let resolver = Resolver::new(sources);
    let contracts = || sources.iter().flat_map(Source::top_level).filter(|it| !it.clauses().bases.is_empty());
    let bases: Edges = contracts().map(|it| (it, resolver.direct_bases(it).to_vec())).collect();
    let mut heirs = Edges::default();
    for (&heir, bases) in &bases {
        bases.iter().for_each(|&base| heirs.entry(base).or_default().push(heir));
    }
    let mut seen = FxHashSet::default();
    let order: Vec<_> = contracts().flat_map(|it| post_order(&bases, it, &mut seen)).collect();
    seen.clear();
    let components = order.into_iter().rev().map(|it| post_order(&heirs, it, &mut seen));
    components.filter(|it| it.len() > 1).flatten().collect()
}

/// All that `start` leads to and that is not yet `seen`, each after what it leads to.
fn post_order<'a>(edges: &Edges<'a>, start: Symbol<'a>, seen: &mut FxHashSet<Symbol<'a>>) -> Vec<Symbol<'a>> {
    let next_from = |contract| edges.get(&contract).into_iter().flatten();
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    if seen.insert(start) {
        stack.push((start, next_from(start)));
    }
    while let Some((contract, rest)) = stack.last_mut() {
        match rest.find(|&&it| seen.insert(it)) {
            Some(&next) => stack.push((next, next_from(next))),
            None => {
                order.push(*contract);
                stack.pop();
            }
        }
    }
    order
}
