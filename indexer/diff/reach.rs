//! What a contract's code names, in it and in the libraries and free functions that it calls.

use rustc_hash::FxHashSet;
use solidx::{DeclKind, Resolver, Symbol};

/// The functions, modifiers, events and errors that are named from its entry points and constructors on.
pub fn reached<'a>(resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
    let order = resolver.linearization(contract);
    let mut found = resolver.all_members(contract);
    found.extend(order.iter().skip(1).filter_map(|it| it.constructor()));
    found.retain(|it| it.is_externally_callable() || it.kind.is_special_function());
    let mut seen = FxHashSet::from_iter(found.iter().copied());
    let mut next = 0;
    while let Some(&user) = found.get(next) {
        next += 1;
        if !user.kind.is_callable() {
            continue;
        }
        for target in resolver.code_at(user.source, user.offset).references().map(|it| it.target) {
            let is_inherited = target.contract().is_some_and(|it| order.contains(&it));
            let meant = match target.kind {
                // Any override may be the one that runs.
                DeclKind::Function | DeclKind::Modifier if is_inherited => {
                    let same_named = order.iter().flat_map(|&it| it.source.named(Some(it), Some(&target.name)));
                    same_named.filter(|&it| it == target || resolver.could_override(it, target)).collect()
                }
                // A library's public function runs on the contract's storage, and its logs are the contract's.
                DeclKind::Function if target.is_externally_callable() && !target.is_in_library() => continue,
                DeclKind::Function | DeclKind::Modifier | DeclKind::Event | DeclKind::Error => vec![target],
                _ => continue,
            };
            for symbol in meant {
                if seen.insert(symbol) {
                    found.push(symbol);
                }
            }
        }
    }
    found
}
