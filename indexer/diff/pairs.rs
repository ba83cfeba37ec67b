//! Which old contract each new one is compared with.

use super::finding::place;
use super::{Side, tag, take_pairs};
use crate::output::ListError;
use crate::project::paths::file_name;
use anyhow::{Context, Result, bail};
use solidx::{DeclKind, Resolver, Symbol};
use std::collections::BTreeMap;

pub const UPGRADES_FROM: &str = "oz-upgrades-from";

#[derive(Clone, Copy)]
pub struct Contract<'a> {
    pub side: &'a Side,
    pub symbol: Symbol<'a>,
}

#[derive(Clone, Copy)]
pub enum Pair<'a> {
    Both { old: Contract<'a>, new: Contract<'a> },
    Removed(Contract<'a>),
    Added(Contract<'a>),
}

/// Whether it is a deployable contract or an interface.
fn is_subject<'a>(resolver: &Resolver<'a>, contract: Symbol<'a>) -> bool {
    contract.kind == DeclKind::Interface || resolver.is_deployable(contract)
}

/// The contracts of two versions of a project: by name, by path where names repeat, and as `oz-upgrades-from` asks.
pub fn of_sides<'a>(old: &'a Side, new: &'a Side) -> Result<Vec<Pair<'a>>> {
    let mut by_name: BTreeMap<&str, [Vec<Contract>; 2]> = BTreeMap::new();
    for (at, side) in [old, new].into_iter().enumerate() {
        let resolver = Resolver::without_bindings(&side.sources);
        for symbol in side.contracts(side.own.iter().copied()).filter(|&it| is_subject(&resolver, it)) {
            by_name.entry(&symbol.decl().name).or_default()[at].push(Contract { side, symbol });
        }
    }
    let (mut pairs, mut removed, mut added) = (Vec::new(), Vec::new(), Vec::new());
    for [mut before, mut after] in by_name.into_values() {
        pairs.extend(same_named(&mut before, &mut after)?);
        removed.extend(before);
        added.extend(after);
    }
    // One that has moved to a dependency is still there.
    let resolver = Resolver::without_bindings(&new.sources);
    removed.retain(|&was| {
        let is_elsewhere =
            |it: &Symbol<'a>| new.file_of(*it).is_some_and(|it| !new.own.contains(&it)) && is_subject(&resolver, *it);
        let is_new = |it: &Symbol| old.same_named(*it).all(|known| known.source.path != it.source.path);
        let imported = new.sources.graph.with_imports(new.own.iter().copied());
        let mut found =
            new.contracts(imported).filter(|it| it.name == was.symbol.name).filter(is_elsewhere).filter(is_new);
        let moved = found.next().map(|symbol| (was, Contract { side: new, symbol }));
        pairs.extend(moved);
        moved.is_none()
    });

    for symbol in new.contracts(new.own.iter().copied()).filter(|it| it.kind == DeclKind::Contract) {
        let Some(name) = tag(symbol, UPGRADES_FROM) else { continue };
        let context = || format!("{}: `@custom:{UPGRADES_FROM} {name}` cannot be followed", place(symbol));
        let find_in = |side| named(side, &name).into_iter().filter(move |it| it.symbol != symbol).collect::<Vec<_>>();
        let found = Some(find_in(new)).filter(|it| !it.is_empty()).unwrap_or_else(|| find_in(old));
        let from = only(found, &name, "").with_context(context)?;
        removed.retain(|it| it.symbol != from.symbol);
        added.retain(|it| it.symbol != symbol);
        if !pairs.iter().any(|(was, is)| (was.symbol, is.symbol) == (from.symbol, symbol)) {
            pairs.push((from, Contract { side: new, symbol }));
        }
    }
    let pairs = pairs.into_iter().map(|(old, new)| Pair::Both { old, new });
    Ok(pairs.chain(removed.into_iter().map(Pair::Removed)).chain(added.into_iter().map(Pair::Added)).collect())
}

/// Takes the pairs out of two lists of contracts that all have one name.
fn same_named<'a>(
    old: &mut Vec<Contract<'a>>,
    new: &mut Vec<Contract<'a>>,
) -> Result<Vec<(Contract<'a>, Contract<'a>)>> {
    let path = |it: &Contract<'a>| it.symbol.source.path.as_str();
    let text = |it: &Contract<'a>| it.symbol.span.of(&it.symbol.source.text);
    let mut pairs = take_pairs(old, new, |a, b| path(a) == path(b));
    pairs.extend(take_pairs(old, new, |a, b| text(a) == text(b)));
    // A folder that has moved keeps the end of each path.
    let longest = old.iter().map(|it| path(it).split('/').count()).max().unwrap_or_default();
    for parts in (0..=longest).rev() {
        let end = |it: &Contract<'a>| Vec::from_iter(path(it).rsplit('/').take(parts));
        let is_unique =
            |all: &[Contract<'a>], one: &Contract<'a>| all.iter().filter(|it| end(it) == end(one)).count() == 1;
        let (before, after) = (old.clone(), new.clone());
        pairs.extend(take_pairs(old, new, |a, b| end(a) == end(b) && is_unique(&before, a) && is_unique(&after, b)));
    }
    if let (Some(first), false) = (old.first(), new.is_empty()) {
        let message = format!(
            "the contracts named `{}` have moved and changed, so they cannot be matched; compare each pair with \
             `solidx diff BASE --upgrade PATH:NAME PATH:NAME`:",
            first.symbol.name
        );
        let items = old.iter().chain(&*new).map(|it| format!("{}{}", it.side.label, path(it))).collect();
        bail!(ListError { message, items });
    }
    Ok(pairs)
}

/// The contract that `Vault` or `src/Vault.sol:Vault` names.
pub fn find<'a>(side: &'a Side, name: &str) -> Result<Contract<'a>> {
    only(named(side, name), name, &side.label)
}

/// A bare name means a contract of the project's sources, if there is one. A file's name may stand for its path.
fn named<'a>(side: &'a Side, name: &str) -> Vec<Contract<'a>> {
    let (path, name) =
        name.rsplit_once(':').map_or((None, name), |(path, name)| (Some(path.trim_start_matches("./")), name));
    let is_meant = |it: &Symbol| {
        it.name == name && path.is_none_or(|path| [&it.source.path, file_name(&it.source.path)].contains(&path))
    };
    let mut found: Vec<Symbol> = side.contracts(side.own.iter().copied()).filter(is_meant).collect();
    if found.is_empty() {
        found = side.contracts(0..side.sources.len()).filter(is_meant).collect();
    }
    found.into_iter().map(|symbol| Contract { side, symbol }).collect()
}

fn only<'a>(found: Vec<Contract<'a>>, name: &str, label: &str) -> Result<Contract<'a>> {
    match found[..] {
        [only] => Ok(only),
        [] => bail!("{label}there is no contract `{name}`; check the spelling, or write PATH:NAME"),
        _ => {
            let items = found.iter().map(|it| format!("{}:{}", it.symbol.source.path, it.symbol.name));
            bail!("{label}`{name}` is ambiguous; write one of {}", Vec::from_iter(items).join(", "))
        }
    }
}
