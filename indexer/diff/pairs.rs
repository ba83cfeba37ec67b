//! Which old contract each new one is compared with.

use super::finding::place;
use super::{Side, tag, take_pairs};
use crate::output::ListError;
use crate::project::paths::file_name;
use anyhow::{Context, Result, bail};
use solidx::{DeclKind, Resolver, Symbol};
use std::collections::{BTreeMap, BTreeSet};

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
    let mut matching = Matching::by_name(old, new)?;
    matching.find_in_dependencies(old, new);
    matching.follow_tags(old, new)?;
    let mut pairs: Vec<Pair> = matching.both.into_iter().map(|(old, new)| Pair::Both { old, new }).collect();
    pairs.extend(matching.removed.into_iter().map(Pair::Removed));
    pairs.extend(matching.added.into_iter().map(Pair::Added));
    Ok(pairs)
}

/// The pairs so far, and the contracts that have no partner yet.
#[derive(Default)]
struct Matching<'a> {
    both: Vec<(Contract<'a>, Contract<'a>)>,
    removed: Vec<Contract<'a>>,
    added: Vec<Contract<'a>>,
}

impl<'a> Matching<'a> {
    fn by_name(old: &'a Side, new: &'a Side) -> Result<Self> {
        let mut old_by_name = subjects_by_name(old);
        let mut new_by_name = subjects_by_name(new);
        let names: BTreeSet<&str> = old_by_name.keys().chain(new_by_name.keys()).copied().collect();
        let mut matching = Matching::default();
        for name in names {
            let mut before = old_by_name.remove(name).unwrap_or_default();
            let mut after = new_by_name.remove(name).unwrap_or_default();
            matching.both.extend(same_named(&mut before, &mut after)?);
            matching.removed.extend(before);
            matching.added.extend(after);
        }
        Ok(matching)
    }

    /// A contract that has moved to a dependency is still there.
    fn find_in_dependencies(&mut self, old: &'a Side, new: &'a Side) {
        let resolver = Resolver::without_bindings(&new.sources);
        let imported = new.sources.graph.with_imports(new.own.iter().copied());
        let is_new = |symbol: Symbol| old.same_named(symbol).all(|known| known.source.path != symbol.source.path);
        for was in std::mem::take(&mut self.removed) {
            let moved = new.contracts(imported.iter().copied()).find(|&symbol| {
                symbol.name == was.symbol.name
                    && new.is_outside_sources(symbol)
                    && is_subject(&resolver, symbol)
                    && is_new(symbol)
            });
            match moved {
                Some(symbol) => self.both.push((was, Contract { side: new, symbol })),
                None => self.removed.push(was),
            }
        }
    }

    fn follow_tags(&mut self, old: &'a Side, new: &'a Side) -> Result<()> {
        for symbol in new.contracts(new.own.iter().copied()).filter(|it| it.kind == DeclKind::Contract) {
            let Some(name) = tag(symbol, UPGRADES_FROM) else { continue };
            let find_in = |side| Vec::from_iter(named(side, &name).into_iter().filter(|it| it.symbol != symbol));
            let mut found = find_in(new);
            if found.is_empty() {
                found = find_in(old);
            }
            let context = || format!("{}: `@custom:{UPGRADES_FROM} {name}` cannot be followed", place(symbol));
            let from = only(found, &name, "").with_context(context)?;
            self.removed.retain(|it| it.symbol != from.symbol);
            self.added.retain(|it| it.symbol != symbol);
            if !self.both.iter().any(|(was, is)| was.symbol == from.symbol && is.symbol == symbol) {
                self.both.push((from, Contract { side: new, symbol }));
            }
        }
        Ok(())
    }
}

fn subjects_by_name(side: &Side) -> BTreeMap<&str, Vec<Contract<'_>>> {
    let resolver = Resolver::without_bindings(&side.sources);
    let mut by_name: BTreeMap<&str, Vec<Contract>> = BTreeMap::new();
    for symbol in side.contracts(side.own.iter().copied()).filter(|&it| is_subject(&resolver, it)) {
        by_name.entry(&symbol.decl().name).or_default().push(Contract { side, symbol });
    }
    by_name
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
        let before = old.clone();
        let after = new.clone();
        pairs.extend(take_pairs(old, new, |a, b| end(a) == end(b) && is_unique(&before, a) && is_unique(&after, b)));
    }
    if let Some(first) = old.first()
        && !new.is_empty()
    {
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
    let (path, name) = match name.rsplit_once(':') {
        Some((path, name)) => (Some(path.trim_start_matches("./")), name),
        None => (None, name),
    };
    let is_meant = |contract: &Symbol| {
        let own_path = &contract.source.path;
        contract.name == name && path.is_none_or(|path| path == own_path || path == file_name(own_path))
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
