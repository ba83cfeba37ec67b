//! The contracts around a family of members. Each is visited once, however long the chain of overrides is.

use crate::edit::View;
use crate::syntax::source::Symbol;
use rustc_hash::FxHashSet;

/// The contracts that declare `members`, and all that derive from those.
pub fn inheriting<'a>(view: View<'_, 'a>, members: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    let owners: Vec<Symbol> = members.iter().filter_map(|it| it.contract()).collect();
    let owner_set: FxHashSet<Symbol> = owners.iter().copied().collect();
    let mut found = owners.clone();
    let mut seen = owner_set.clone();
    for owner in owners {
        // Its descendants are found with those of that base.
        if view.resolver.direct_bases(owner).iter().any(|base| owner_set.contains(base)) {
            continue;
        }
        for descendant in view.project.descendants(view.resolver, owner) {
            if seen.insert(descendant) {
                found.push(descendant);
            }
        }
    }
    found
}

/// `contracts`, and all their bases.
pub fn with_bases<'a>(view: View<'_, 'a>, contracts: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    let mut found = contracts.to_vec();
    let mut seen: FxHashSet<Symbol> = contracts.iter().copied().collect();
    let mut visited = 0;
    while let Some(&contract) = found.get(visited) {
        for &base in view.resolver.direct_bases(contract).iter() {
            if seen.insert(base) {
                found.push(base);
            }
        }
        visited += 1;
    }
    found
}

/// `symbol` first, then all that must keep one name with it.
pub fn family<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
    let mut family = view.project.family(view.resolver, symbol);
    loop {
        let known = family.len();
        for other in implicit_overrides(view, &symbol.name, &family) {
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
fn implicit_overrides<'a>(view: View<'_, 'a>, name: &str, family: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
    let resolver = view.resolver;
    let is_old = |contract: &Symbol| contract.source.predates(6);
    let mut contracts = inheriting(view, family);
    if !with_bases(view, &contracts).iter().any(is_old) {
        return Vec::new();
    }
    contracts.retain(|&contract| resolver.linearization(contract).iter().any(is_old));
    let same_named = with_bases(view, &contracts).into_iter().flat_map(|it| it.source.named(Some(it), Some(name)));
    let meets_family = |&other: &Symbol<'a>| {
        family.iter().any(|&member| resolver.could_override(member, other) || resolver.could_override(other, member))
    };
    same_named.filter(meets_family).collect()
}
