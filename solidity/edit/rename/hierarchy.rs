//! The contracts around a family of members. Each is visited once, however long the chain of overrides is.

use crate::edit::View;
use crate::syntax::source::Symbol;
use rustc_hash::FxHashSet;

/// The contracts that declare `members`, and all that derive from those.
pub fn inheriting<'a>(view: View<'_, 'a>, members: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    let mut found: Vec<Symbol> = members.iter().filter_map(|it| it.contract()).collect();
    let owners = FxHashSet::from_iter(found.iter().copied());
    let is_topmost = |&it: &Symbol<'a>| !view.resolver.direct_bases(it).iter().any(|base| owners.contains(base));
    let topmost: Vec<Symbol> = found.iter().copied().filter(is_topmost).collect();
    let mut seen = owners;
    for contract in topmost {
        found.extend(view.project.descendants(view.resolver, contract).into_iter().filter(|&it| seen.insert(it)));
    }
    found
}

/// `contracts`, and all their bases.
pub fn with_bases<'a>(view: View<'_, 'a>, contracts: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    let mut seen = FxHashSet::from_iter(contracts.iter().copied());
    let mut found = contracts.to_vec();
    let mut visited = 0;
    while let Some(&contract) = found.get(visited) {
        found.extend(view.resolver.direct_bases(contract).iter().filter(|&&it| seen.insert(it)));
        visited += 1;
    }
    found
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
    if !with_bases(view, &contracts).iter().any(|it| it.source.predates(6)) {
        return Vec::new();
    }
    contracts.retain(|&it| resolver.linearization(it).iter().any(|it| it.source.predates(6)));
    let same_named =
        with_bases(view, &contracts).into_iter().flat_map(|it| it.source.named(Some(it), Some(&family[0].name)));
    let meets = |&other: &Symbol<'a>| {
        family.iter().any(|&it| resolver.could_override(it, other) || resolver.could_override(other, it))
    };
    same_named.filter(meets).collect()
}
