//! Compares what callers and readers of logs rely on: functions, events and errors.

use super::finding::{Finding, place};
use super::rules::Rule;
use super::{Version, first_renamed, take_pairs};
use anyhow::Result;
use rustc_hash::FxHashSet;
use solidx::sema::resolve::Via;
use solidx::sema::types::{Function, Type};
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
        let parameter = |it: &solidx::sema::types::Parameter| {
            format!("{}{}", it.ty, if it.symbol.is_some_and(|it| it.is_indexed) { " indexed" } else { "" })
        };
        let parameters: Vec<String> = self.function.parameters.iter().map(parameter).collect();
        let anonymous = if self.symbol.is_anonymous { " anonymous" } else { "" };
        format!("{}({}){anonymous}", self.symbol.name, parameters.join(","))
    }

    fn has_topics_of(&self, other: &Item) -> bool {
        let marks = |it: &Item| Vec::from_iter(it.symbol.parameters().map(|it| it.is_indexed));
        self.kind != Kind::Event || self.symbol.is_anonymous == other.symbol.is_anonymous && marks(self) == marks(other)
    }
}

/// `reads_bodies` may be off where the code is the same on both sides.
pub fn compare<'a>(old: &Version<'_, 'a>, new: &Version<'_, 'a>, reads_bodies: bool) -> Result<Vec<Finding>> {
    let (mut before, mut after) = (items(old, reads_bodies)?, items(new, reads_bodies)?);
    let mut findings = Vec::new();
    let is_same = |a: &Item, b: &Item| a.kind == b.kind && a.signature == b.signature;
    // A contract may have two events that differ only in `indexed`.
    let mut kept = take_pairs(&mut before, &mut after, |a, b| is_same(a, b) && a.has_topics_of(b));
    kept.extend(take_pairs(&mut before, &mut after, is_same));
    for (was, is) in &kept {
        findings.extend(returns(was, is).into_iter().chain(topics(was, is)).chain(mutability(was, is)));
        findings.extend(names(old, new, was, is));
    }
    let is_namesake = |a: &Item, b: &Item| a.kind == b.kind && a.symbol.name == b.symbol.name;
    for (was, is) in take_pairs(&mut before, &mut after, is_namesake) {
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
    let (resolver, mut items) = (version.resolver, Vec::new());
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
        let marks: Vec<bool> = symbol.parameters().map(|it| it.is_indexed).chain([symbol.is_anonymous]).collect();
        if seen.insert((kind, item.signature.clone(), marks)) {
            items.push(item);
        }
    }
    Ok(items)
}

fn returns(old: &Item, new: &Item) -> Option<Finding> {
    (old.returns != new.returns).then(|| {
        let message = format!("`{}` returns `{}` instead of `{}`", new.signature, new.returns, old.returns);
        Finding::new(Rule::ReturnsChanged, new.symbol, &new.signature, message).was(&old.returns).now(&new.returns)
    })
}

fn topics(old: &Item, new: &Item) -> Option<Finding> {
    (!old.has_topics_of(new)).then(|| {
        let message = format!("the event `{}` is now `{}`, so its logs have other topics", old.topics(), new.topics());
        Finding::new(Rule::IndexedChanged, new.symbol, &new.signature, message).was(old.topics()).now(new.topics())
    })
}

fn mutability(old: &Item, new: &Item) -> Option<Finding> {
    let (was, is) = (old.function.mutability, new.function.mutability);
    let (rule, outcome) = match was {
        _ if was == is => return None,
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
    let returned =
        |item: &Item<'a>| item.symbol.returns().filter(|_| was.returns == is.returns).map(|it| &*it.decl().name);
    let taken = |item: &Item<'a>| Vec::from_iter(item.function.parameters.iter().map(|it| it.name));
    let mut renamed: Vec<(&str, &str)> =
        taken(was).into_iter().zip(taken(is)).chain(returned(was).zip(returned(is))).collect();

    let types = |item: &Item<'a>| {
        let returns = item.function.returns.iter().filter(|_| was.returns == is.returns);
        Vec::from_iter(item.function.parameters.iter().map(|it| &it.ty).chain(returns).cloned())
    };
    let (mut pending, mut seen) = (Vec::from_iter(types(was).into_iter().zip(types(is))), FxHashSet::default());
    while let Some((a, b)) = pending.pop() {
        match (a.innermost(), b.innermost()) {
            (Type::Struct(a, _), Type::Struct(b, _)) if seen.insert((a, b)) => {
                for (a, b) in a.children().zip(b.children()) {
                    renamed.push((&a.decl().name, &b.decl().name));
                    pending.push((old.resolver.variable_type(a), new.resolver.variable_type(b)));
                }
            }
            (Type::Enum(a), Type::Enum(b)) if seen.insert((a, b)) => {
                let first = first_renamed(a, b);
                renamed.extend(first.map(|(_, a, b)| (&*a.decl().name, b.map_or("", |it| &*it.decl().name))));
            }
            _ => {}
        }
    }
    // Nobody can have relied on a name that was not there.
    renamed.retain(|(a, b)| a != b && !a.is_empty());
    let change =
        |(a, b): &(&str, &str)| if b.is_empty() { format!("`{a}` is gone") } else { format!("`{a}` is now `{b}`") };
    let message = format!("in `{}`, the name {}", is.signature, Vec::from_iter(renamed.iter().map(change)).join(", "));
    let (before, after): (Vec<&str>, Vec<&str>) = renamed.into_iter().unzip();
    let finding = Finding::new(Rule::ParameterRenamed, is.symbol, &is.signature, message);
    (!before.is_empty()).then(|| finding.was(before.join(", ")).now(after.join(", ")))
}

fn interface_id<'a>(old: &Version<'_, 'a>, new: &Version<'_, 'a>) -> Option<Finding> {
    let id =
        |it: &Version<'_, 'a>| it.resolver.interface_id(Some(it.contract).filter(|it| it.kind == DeclKind::Interface)?);
    let (was, is) = id(old).zip(id(new)).filter(|(was, is)| was != is)?;
    let message = format!("the interface id changes from {was} to {is}, so `supportsInterface` answers otherwise");
    Some(Finding::new(Rule::InterfaceIdChanged, new.contract, &*new.contract.name, message).was(was).now(is))
}
