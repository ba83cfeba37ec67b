//! Finds contracts that inherit from themselves. The embedded compiler never returns from one.

use crate::sources::Sources;
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::{Resolver, Source, Symbol, World};

impl World for Sources {
    fn source(&self, path: &str) -> Option<&Source> {
        self.get(self.id(path)?)
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }
}

pub fn own_ancestors(sources: &Sources) -> Vec<Symbol<'_>> {
    let resolver = Resolver::new(sources);
    let contracts = || sources.iter().flat_map(Source::top_level).filter(|it| !it.clauses().bases.is_empty());
    let bases: FxHashMap<_, _> = contracts().map(|it| (it, resolver.direct_bases(it))).collect();
    let is_own_ancestor = |contract: &Symbol| {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![*contract]);
        while let Some(heir) = pending.pop() {
            pending.extend(bases.get(&heir).into_iter().flatten().filter(|&&base| seen.insert(base)));
        }
        seen.contains(contract)
    };
    contracts().filter(is_own_ancestor).collect()
}
