//! The contracts around a family of members. Each is visited once, however long the chain of overrides is.

use crate::features::View;
use rustc_hash::FxHashSet;
use solidx::Symbol;

/// The contracts that declare `members`, and all that derive from those.
pub fn inheriting<'a>(view: View<'_, 'a>, members: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    let owners = members.iter().filter_map(|it| it.contract());
    reachable(owners, |it| view.project.heirs(view.resolver, it))
}

/// `contracts`, and all their bases.
pub fn with_bases<'a>(view: View<'_, 'a>, contracts: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    reachable(contracts.iter().copied(), |it| view.resolver.direct_bases(it).to_vec())
}

/// `symbol` first, then all that must keep one name with it.
pub fn family<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
    let mut family = view.project.family(view.resolver, symbol);
    loop {
        let known = family.len();
        for other in met_in_old_contracts(view, &family) {
            if !family.contains(&other) {
                let mut joined = view.project.family(view.resolver, other);
                joined.retain(|it| !family.contains(it));
                family.extend(joined);
            }
        }
        if family.len() == known {
            return family;
        }
    }
}

/// Before 0.6 one base could override another's function in a contract that never mentions it.
fn met_in_old_contracts<'a>(view: View<'_, 'a>, family: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    let resolver = view.resolver;
    let mut contracts = inheriting(view, family);
    contracts.retain(|&it| resolver.linearization(it).iter().any(|it| it.source.predates(6)));
    let same_named =
        with_bases(view, &contracts).into_iter().flat_map(|it| it.source.named(Some(it), Some(&family[0].name)));
    let meets = |&other: &Symbol<'a>| {
        family.iter().any(|&it| resolver.could_override(it, other) || resolver.could_override(other, it))
    };
    same_named.filter(meets).collect()
}

fn reachable<'a>(
    start: impl Iterator<Item = Symbol<'a>>,
    next: impl Fn(Symbol<'a>) -> Vec<Symbol<'a>>,
) -> Vec<Symbol<'a>> {
    let mut seen = FxHashSet::default();
    let mut found: Vec<_> = start.filter(|&it| seen.insert(it)).collect();
    let mut visited = 0;
    while let Some(&contract) = found.get(visited) {
        found.extend(next(contract).into_iter().filter(|&it| seen.insert(it)));
        visited += 1;
    }
    found
}
