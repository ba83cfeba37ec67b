//! Compares two versions of a contract: its storage, its ABI, and who may call what.
//!
//! Both sides are read by the library's resolver alone, so no compiler is needed. Whatever it cannot work out makes the
//! comparison fail. It never makes it pass.

mod abi;
mod behaviour;
mod finding;
pub mod pairs;
mod reach;
mod rules;
mod side;
mod storage;

pub use finding::{Finding, Row, SideBySide, spell_slot};
pub use rules::{Rule, Severity};
pub use side::{Extent, Side};

use anyhow::{Result, anyhow};
use finding::place;
use pairs::{Contract, Pair};
use solidx::analysis::Analysis;
use solidx::syntax::natspec::own_tags;
use solidx::{DeclKind, Resolver, Symbol};
use std::cell::OnceCell;
use std::fmt::Display;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Only {
    Storage,
    Abi,
}

pub struct Options {
    pub only: Option<Only>,
    /// The rules that are turned off.
    pub allowed: Vec<Rule>,
}

/// One side of a comparison.
struct Version<'r, 'a> {
    side: &'a Side,
    resolver: &'r Resolver<'a>,
    analysis: Analysis<'r, 'a>,
    contract: Symbol<'a>,
    reached: OnceCell<Vec<Symbol<'a>>>,
}

impl<'r, 'a> Version<'r, 'a> {
    fn new(contract: Contract<'a>, resolver: &'r Resolver<'a>) -> Self {
        Version {
            side: contract.side,
            resolver,
            analysis: Analysis::new(resolver),
            contract: contract.symbol,
            reached: OnceCell::new(),
        }
    }

    fn reached(&self) -> &[Symbol<'a>] {
        self.reached.get_or_init(|| reach::reached(self.resolver, self.contract))
    }

    /// The error for what could not be worked out.
    fn unknown(&self, cause: impl Display) -> anyhow::Error {
        anyhow!("{}{}: {cause}", self.side.label, self.contract.name)
    }

    /// Fails if the outline lacks a part of it.
    fn ensure_read(&self, declared: Symbol<'a>) -> Result<()> {
        if self.resolver.is_unread(declared) {
            return Err(self.unknown(format!("the declaration at {} could not be read", place(declared))));
        }
        Ok(())
    }

    /// Fails if a base or a member was not found or not read.
    fn ensure_members_known(&self) -> Result<()> {
        match self.resolver.incompleteness(self.contract) {
            Some(cause) => Err(self.unknown(format!("it rests on {cause}"))),
            None => Ok(()),
        }
    }
}

/// The findings for one pair, in the order storage, ABI, behaviour.
pub fn compare<'a>(pair: Pair<'a>, options: &Options) -> Result<Vec<Finding>> {
    let resolver = |it: Contract<'a>| Resolver::without_bindings(&it.side.sources);
    let mut findings = match pair {
        Pair::Both { old, new } => {
            changed(&Version::new(old, &resolver(old)), &Version::new(new, &resolver(new)), options)?
        }
        Pair::Removed(old) => Vec::from_iter(removed(&Version::new(old, &resolver(old)), options)),
        Pair::Added(new) => added(&Version::new(new, &resolver(new)), options)?,
    };
    findings.retain(|it| !options.allowed.contains(&it.rule));
    Ok(findings)
}

fn changed<'a>(old: &Version<'_, 'a>, new: &Version<'_, 'a>, options: &Options) -> Result<Vec<Finding>> {
    // Following bodies is most of the work, and most contracts are as they were.
    let reads_bodies = old.contract.name != new.contract.name
        || !old.side.has_same_code(old.contract.source, new.side, new.contract.source);
    let mut findings = Vec::new();
    if options.only != Some(Only::Abi) {
        findings.extend(storage::compare(old, new, options, reads_bodies)?);
    }
    if options.only != Some(Only::Storage) {
        findings.extend(abi::compare(old, new, reads_bodies)?);
    }
    if options.only.is_none() && reads_bodies && [old, new].iter().all(|it| it.contract.kind == DeclKind::Contract) {
        findings.extend(behaviour::compare(Some(old), new));
    }
    Ok(findings)
}

/// It counts for storage too, or a contract could escape the comparison by taking another name.
fn removed(old: &Version, options: &Options) -> Option<Finding> {
    if options.only == Some(Only::Storage) && !storage::is_used(old) {
        return None;
    }
    let kind = old.contract.kind;
    let name = &*old.contract.name;
    let message = match kind {
        DeclKind::Contract => format!(
            "the contract `{name}` is gone, or no longer deployable; if another succeeds it, tag that \
             `@custom:{} {name}`",
            pairs::UPGRADES_FROM
        ),
        _ => format!("the {} `{name}` is gone", kind.as_str()),
    };
    Some(Finding::new(Rule::ContractRemoved, old.contract, name, message).was(name))
}

fn added(new: &Version, options: &Options) -> Result<Vec<Finding>> {
    let kind = new.contract.kind;
    let name = &*new.contract.name;
    let message = format!("the {} `{name}` is added", kind.as_str());
    let mut findings = vec![Finding::new(Rule::ContractAdded, new.contract, name, message).now(name)];
    if options.only.is_none() && kind == DeclKind::Contract {
        new.ensure_members_known()?;
        findings.extend(behaviour::compare(None, new));
    }
    Ok(findings)
}

/// The first line of what follows `@custom:NAME` in a declaration's own NatSpec.
fn tag(symbol: Symbol, name: &str) -> Option<String> {
    let tag = own_tags(symbol).into_iter().find(|it| it.kind.as_str().strip_prefix("custom:") == Some(name))?;
    Some(tag.text.lines().next()?.trim().into())
}

/// A member of an enum whose number no longer stands for it.
struct Displaced<'a> {
    number: usize,
    member: Symbol<'a>,
    /// The member that has the number now.
    successor: Option<Symbol<'a>>,
}

fn first_displaced<'a>(old: Symbol<'a>, new: Symbol<'a>) -> Option<Displaced<'a>> {
    let mut new_members = new.children();
    for (number, member) in old.children().enumerate() {
        let successor = new_members.next();
        if successor.is_none_or(|it| it.name != member.name) {
            return Some(Displaced { number, member, successor });
        }
    }
    None
}

/// Takes each old item out of its list, with the first new one that is its partner.
fn take_pairs<T>(old: &mut Vec<T>, new: &mut Vec<T>, is_pair: impl Fn(&T, &T) -> bool) -> Vec<(T, T)> {
    let mut pairs = Vec::new();
    for item in std::mem::take(old) {
        match new.iter().position(|it| is_pair(&item, it)) {
            Some(at) => pairs.push((item, new.remove(at))),
            None => old.push(item),
        }
    }
    pairs
}
