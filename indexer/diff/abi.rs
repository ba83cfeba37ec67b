//! Compares what callers and readers of logs rely on: functions, events and errors.

use super::finding::{Finding, place};
use super::rules::Rule;
use super::{Displaced, Version, first_displaced, take_pairs};
use anyhow::Result;
use rustc_hash::FxHashSet;
use solidx::sema::resolve::Via;
use solidx::sema::types::{Function, Parameter, Type};
use solidx::syntax::outline::StateMutability;
use solidx::{DeclKind, Symbol};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Function,
    Event,
    Error,
}

/// One entry of an ABI.
struct Item<'a> {
    kind: Kind,
    symbol: Symbol<'a>,
    /// `transfer(address,uint256)`, or `receive()`
    signature: String,
    /// `(uint256,bool)`
    returns: String,
    function: Rc<Function<'a>>,
}

impl Item<'_> {
    fn noun(&self) -> &'static str {
        match self.kind {
            Kind::Function => "function",
            Kind::Event => "event",
            Kind::Error => "error",
        }
    }

    /// `Sent(address indexed,uint256) anonymous`, where it is an event.
    fn topics(&self) -> String {
        let parameter = |parameter: &Parameter| {
            let is_indexed = parameter.symbol.is_some_and(|it| it.is_indexed);
            format!("{}{}", parameter.ty, if is_indexed { " indexed" } else { "" })
        };
        let parameters: Vec<String> = self.function.parameters.iter().map(parameter).collect();
        let anonymous = if self.symbol.is_anonymous { " anonymous" } else { "" };
        format!("{}({}){anonymous}", self.symbol.name, parameters.join(","))
    }

    fn has_topics_of(&self, other: &Item) -> bool {
        self.kind != Kind::Event || self.topic_marks() == other.topic_marks()
    }

    /// Whether each parameter is indexed, and last whether the event is anonymous.
    fn topic_marks(&self) -> Vec<bool> {
        self.symbol.parameters().map(|it| it.is_indexed).chain([self.symbol.is_anonymous]).collect()
    }
}

/// `reads_bodies` may be off where the code is the same on both sides.
pub fn compare<'a>(old: &Version<'_, 'a>, new: &Version<'_, 'a>, reads_bodies: bool) -> Result<Vec<Finding>> {
    let mut before = items(old, reads_bodies)?;
    let mut after = items(new, reads_bodies)?;
    let mut findings = Vec::new();
    let is_same = |a: &Item, b: &Item| a.kind == b.kind && a.signature == b.signature;
    // A contract may have two events that differ only in `indexed`.
    let mut kept = take_pairs(&mut before, &mut after, |a, b| is_same(a, b) && a.has_topics_of(b));
    kept.extend(take_pairs(&mut before, &mut after, is_same));
    for (was, is) in &kept {
        findings.extend(returns(was, is));
        findings.extend(topics(was, is));
        findings.extend(mutability(was, is));
        findings.extend(names(old, new, was, is));
    }
    let is_same_named = |a: &Item, b: &Item| a.kind == b.kind && a.symbol.name == b.symbol.name;
    for (was, is) in take_pairs(&mut before, &mut after, is_same_named) {
        let rule = if is.kind == Kind::Error { Rule::ErrorRemoved } else { Rule::ParametersChanged };
        let message = format!("the {} `{}` is now `{}`", is.noun(), was.signature, is.signature);
        findings.push(Finding::new(rule, is.symbol, &was.signature, message).was(&was.signature).now(is.signature));
    }
    for was in before {
        let rule = match was.kind {
            Kind::Function => Rule::FunctionRemoved,
            Kind::Event => Rule::EventRemoved,
            Kind::Error => Rule::ErrorRemoved,
        };
        let message = format!("the {} `{}` is gone; it was at {}", was.noun(), was.signature, place(was.symbol));
        findings.push(Finding::new(rule, new.contract, &was.signature, message).was(&was.signature));
    }
    for is in after {
        let message = format!("the {} `{}` is added", is.noun(), is.signature);
        findings.push(Finding::new(Rule::AbiAdded, is.symbol, &is.signature, message).now(&is.signature));
    }
    findings.extend(interface_id(old, new));
    Ok(findings)
}

fn items<'a>(version: &Version<'_, 'a>, reads_bodies: bool) -> Result<Vec<Item<'a>>> {
    let resolver = version.resolver;
    let mut items = Vec::new();
    version.ensure_members_known()?;
    let order = resolver.linearization(version.contract);
    let declared =
        order.iter().flat_map(|it| it.children()).filter(|it| matches!(it.kind, DeclKind::Event | DeclKind::Error));
    // An ABI also has the events and errors of libraries, interfaces and files that the contract's code names.
    let used = if reads_bodies { version.reached() } else { &[] };
    let used = used.iter().copied().filter(|it| matches!(it.kind, DeclKind::Event | DeclKind::Error));
    let mut seen = FxHashSet::default();
    for symbol in resolver.all_members(version.contract).into_iter().chain(declared).chain(used) {
        let kind = match symbol.kind {
            DeclKind::Event => Kind::Event,
            DeclKind::Error => Kind::Error,
            DeclKind::Fallback | DeclKind::Receive => Kind::Function,
            _ if symbol.is_externally_callable() => Kind::Function,
            _ => continue,
        };
        let unknown = || version.unknown(format!("a type of `{}` at {} did not resolve", symbol.name, place(symbol)));
        let function = resolver.function(symbol, Via::Instance);
        let (signature, returns) = if symbol.kind.is_special_function() {
            (format!("{}()", symbol.kind.as_str()), Some(Vec::new()))
        } else {
            let returns = function.returns.iter().map(|it| resolver.abi_type(it)).collect();
            (resolver.abi(symbol).ok_or_else(unknown)?.signature, returns)
        };
        let item = Item {
            kind,
            symbol,
            signature,
            returns: format!("({})", returns.ok_or_else(unknown)?.join(",")),
            function,
        };
        if seen.insert((kind, item.signature.clone(), item.topic_marks())) {
            items.push(item);
        }
    }
    Ok(items)
}

fn returns(old: &Item, new: &Item) -> Option<Finding> {
    if old.returns == new.returns {
        return None;
    }
    let message = format!("`{}` returns `{}` instead of `{}`", new.signature, new.returns, old.returns);
    Some(Finding::new(Rule::ReturnsChanged, new.symbol, &new.signature, message).was(&old.returns).now(&new.returns))
}

fn topics(old: &Item, new: &Item) -> Option<Finding> {
    if old.has_topics_of(new) {
        return None;
    }
    let message = format!("the event `{}` is now `{}`, so its logs have other topics", old.topics(), new.topics());
    Some(Finding::new(Rule::IndexedChanged, new.symbol, &new.signature, message).was(old.topics()).now(new.topics()))
}

fn mutability(old: &Item, new: &Item) -> Option<Finding> {
    let was = old.function.mutability;
    let is = new.function.mutability;
    if was == is {
        return None;
    }
    let (rule, outcome) = match was {
        StateMutability::Payable => (Rule::PayableRemoved, ", so a call with ether reverts"),
        StateMutability::Pure | StateMutability::View if is > StateMutability::View => {
            (Rule::ViewRemoved, ", so a static call may revert")
        }
        _ => (Rule::MutabilityChanged, ""),
    };
    let message = format!("`{}` is {} instead of {}{outcome}", new.signature, is.as_str(), was.as_str());
    Some(Finding::new(rule, new.symbol, &new.signature, message).was(was.as_str()).now(is.as_str()))
}

/// Two parameters or fields of one type may have changed places, which no signature shows.
fn names<'a>(old: &Version<'_, 'a>, new: &Version<'_, 'a>, was: &Item<'a>, is: &Item<'a>) -> Option<Finding> {
    let mut renamed = corresponding_names(old, new, was, is);
    // Nobody can have relied on a name that was not there.
    renamed.retain(|(before, after)| before != after && !before.is_empty());
    if renamed.is_empty() {
        return None;
    }
    let change = |&(before, after): &(&str, &str)| match after {
        "" => format!("`{before}` is gone"),
        _ => format!("`{before}` is now `{after}`"),
    };
    let changes: Vec<String> = renamed.iter().map(change).collect();
    let message = format!("in `{}`, the name {}", is.signature, changes.join(", "));
    let (before, after): (Vec<&str>, Vec<&str>) = renamed.into_iter().unzip();
    let finding = Finding::new(Rule::ParameterRenamed, is.symbol, &is.signature, message);
    Some(finding.was(before.join(", ")).now(after.join(", ")))
}

/// The old and the new name of each parameter and return value, and of the fields and members of their types.
fn corresponding_names<'a>(
    old: &Version<'_, 'a>,
    new: &Version<'_, 'a>,
    was: &Item<'a>,
    is: &Item<'a>,
) -> Vec<(&'a str, &'a str)> {
    let name = |symbol: Symbol<'a>| -> &'a str { &symbol.decl().name };
    let mut names = Vec::new();
    let mut pending = Vec::new();
    for (before, after) in was.function.parameters.iter().zip(&is.function.parameters) {
        names.push((before.name, after.name));
        pending.push((before.ty.clone(), after.ty.clone()));
    }
    if was.returns == is.returns {
        names.extend(was.symbol.returns().map(name).zip(is.symbol.returns().map(name)));
        pending.extend(was.function.returns.iter().cloned().zip(is.function.returns.iter().cloned()));
    }
    let mut seen = FxHashSet::default();
    while let Some((before, after)) = pending.pop() {
        match (before.innermost(), after.innermost()) {
            (Type::Struct(before, _), Type::Struct(after, _)) if seen.insert((before, after)) => {
                for (before, after) in before.children().zip(after.children()) {
                    names.push((name(before), name(after)));
                    pending.push((old.resolver.variable_type(before), new.resolver.variable_type(after)));
                }
            }
            (Type::Enum(before), Type::Enum(after)) if seen.insert((before, after)) => {
                if let Some(Displaced { member, successor, .. }) = first_displaced(before, after) {
                    names.push((name(member), successor.map_or("", name)));
                }
            }
            _ => {}
        }
    }
    names
}

fn interface_id<'a>(old: &Version<'_, 'a>, new: &Version<'_, 'a>) -> Option<Finding> {
    if old.contract.kind != DeclKind::Interface || new.contract.kind != DeclKind::Interface {
        return None;
    }
    let was = old.resolver.interface_id(old.contract)?;
    let is = new.resolver.interface_id(new.contract)?;
    if was == is {
        return None;
    }
    let message = format!("the interface id changes from {was} to {is}, so `supportsInterface` answers otherwise");
    Some(Finding::new(Rule::InterfaceIdChanged, new.contract, &*new.contract.name, message).was(was).now(is))
}
