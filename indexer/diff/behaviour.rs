//! Entry points that anybody may now call, or that may now run foreign code on the contract's storage.

use super::finding::Finding;
use super::rules::Rule;
use super::{Version, take_pairs};
use crate::output::first_few;
use solidx::analysis::{Access, EffectKind, EntryPoint};
use solidx::syntax::outline::StateMutability;
use solidx::syntax::words::{find_word, is_name_char};
use std::collections::BTreeSet;

/// How many variables or guards a message lists.
const SHOWN_NAMES: usize = 3;

/// Without `old`, every entry point is new.
pub fn compare<'a>(old: Option<&Version<'_, 'a>>, new: &Version<'_, 'a>) -> Vec<Finding> {
    let entry_points = |version: &Version<'_, 'a>| version.analysis.entry_points(version.contract);
    let mut before = old.map(entry_points).unwrap_or_default();
    let mut after = entry_points(new);
    let mut pairs = take_pairs(&mut before, &mut after, |a, b| signature(a) == signature(b));
    pairs.extend(take_pairs(&mut before, &mut after, |a, b| a.function.name == b.function.name));
    let mut findings = Vec::new();
    for (was, is) in pairs.iter().filter(|(_, is)| is.mutability > StateMutability::View) {
        findings.extend(opened(was, is));
        findings.extend(lost_modifiers(was, is));
        findings.extend(lost_guards(was, is));
        findings.extend(gained_delegatecall(Some(was), is));
    }
    for added in &after {
        findings.extend(unguarded_write(added));
        if old.is_some() {
            findings.extend(gained_delegatecall(None, added));
        }
    }
    findings
}

fn signature(entry: &EntryPoint) -> String {
    entry.abi.as_ref().map_or_else(|| format!("{}()", entry.function.name), |it| it.signature.clone())
}

fn names<'e>(entry: &'e EntryPoint, kind: EffectKind) -> Vec<&'e str> {
    entry.effects.iter().filter(|it| it.kind == kind).map(|it| it.name.as_str()).collect()
}

fn quoted(names: &[&str]) -> String {
    first_few(&Vec::from_iter(names.iter().map(|it| format!("`{it}`"))), SHOWN_NAMES)
}

fn opened(old: &EntryPoint, new: &EntryPoint) -> Option<Finding> {
    let now = match (old.access, new.access) {
        (Access::Restricted, Access::Open) => "a stranger can now call it",
        (Access::Restricted, Access::Unknown) => "it can no longer be told whether a stranger can call it",
        _ => return None,
    };
    let message = format!("`{}` was restricted, and {now}", signature(new));
    let finding = Finding::new(Rule::AccessOpened, new.function, signature(new), message);
    Some(finding.was(old.access.as_str()).now(new.access.as_str()))
}

fn lost_modifiers(old: &EntryPoint, new: &EntryPoint) -> Vec<Finding> {
    let before = names(old, EffectKind::Modifier);
    let after = names(new, EffectKind::Modifier);
    let is_same =
        |was: usize, is: usize| before[was] == after[is] || with_new_names(before[was], old, new) == after[is];
    lost(new, Rule::ModifierRemoved, "modifier", &before, &after, is_same)
}

/// A guard is kept, however it is worded, if the new one consults the same things about the same arguments.
fn lost_guards(old: &EntryPoint, new: &EntryPoint) -> Vec<Finding> {
    let [before, after] = [old, new].map(|entry| Vec::from_iter(entry.guards.iter().map(|guard| guard.text.as_str())));
    let is_same = |was: usize, is: usize| {
        let is_as_strict = new.guards[is].is_as_strict_as(&old.guards[was]);
        let has_same_arguments = parameters_in(before[was], old) == parameters_in(after[is], new);
        let renamed = with_new_names(before[was], old, new);
        let is_reworded = is_as_strict && has_same_arguments && !replaces_an_operand(&renamed, after[is]);
        before[was] == after[is] || renamed == after[is] || is_reworded
    };
    lost(new, Rule::GuardRemoved, "guard", &before, &after, is_same)
}

/// `level[msg.sender] >= 3` and `level[msg.sender] >= 1` consult the same mapping, but let in other callers. A guard
/// that only moves into a helper, or out of one, hides operands or shows more, and does not do both.
fn replaces_an_operand(old: &str, new: &str) -> bool {
    let old = operands(old);
    let new = operands(new);
    !old.is_subset(&new) && !new.is_subset(&old)
}

/// The numbers and names in a guard, but for the sender and for what is called or indexed. Whether a bound is strict
/// counts as one too, whichever way it is written.
fn operands(guard: &str) -> BTreeSet<&str> {
    let mut found = BTreeSet::new();
    for piece in guard.split_inclusive(|c| !is_name_char(c)) {
        let word = piece.trim_end_matches(|c| !is_name_char(c));
        if !piece.ends_with(['(', '[']) && !matches!(word, "" | "msg" | "sender") {
            found.insert(word);
        }
    }
    for word in guard.split_whitespace() {
        match word {
            "<" | ">" => found.insert("<"),
            "<=" | ">=" => found.insert("<="),
            _ => continue,
        };
    }
    found
}

/// A finding for each of `before` that none of `after` stands for. `is_same` gets a position in each.
fn lost(
    entry: &EntryPoint,
    rule: Rule,
    what: &str,
    before: &[&str],
    after: &[&str],
    is_same: impl Fn(usize, usize) -> bool,
) -> Vec<Finding> {
    let new_ones = (0..after.len()).filter(|&is| !(0..before.len()).any(|was| is_same(was, is)));
    let gained: Vec<&str> = new_ones.map(|is| after[is]).collect();
    let instead = match (after, &gained[..]) {
        ([], _) => ", and now has none".into(),
        (_, []) => String::new(),
        _ => format!(", and has gained {}", quoted(&gained)),
    };
    let finding = |was: usize| {
        let message = format!("`{}` has lost the {what} `{}`{instead}", signature(entry), before[was]);
        let finding = Finding::new(rule, entry.function, signature(entry), message).was(before[was]);
        Finding { new: (!gained.is_empty()).then(|| gained.join(", ")), ..finding }
    };
    (0..before.len()).filter(|&was| !(0..after.len()).any(|is| is_same(was, is))).map(finding).collect()
}

/// The positions of the entry point's parameters that a guard names.
fn parameters_in(guard: &str, entry: &EntryPoint) -> Vec<usize> {
    let named = entry
        .function
        .parameters()
        .enumerate()
        .filter(|(_, it)| find_word(guard.as_bytes(), &it.name).next().is_some());
    named.map(|(position, _)| position).collect()
}

/// A modifier or a guard as it reads once the entry point's parameters are renamed.
fn with_new_names(text: &str, old: &EntryPoint, new: &EntryPoint) -> String {
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|c| !is_name_char(c));
        let mut parameters = old.function.parameters().zip(new.function.parameters());
        let renamed = parameters.find(|(was, _)| !word.is_empty() && was.name == word);
        renamed.map_or(piece.into(), |(_, is)| piece.replacen(word, &is.name, 1))
    };
    text.split_inclusive(|c| !is_name_char(c)).map(rename).collect()
}

fn gained_delegatecall(old: Option<&EntryPoint>, new: &EntryPoint) -> Option<Finding> {
    let before = old.map_or(Vec::new(), |it| names(it, EffectKind::DelegateCall));
    let after = names(new, EffectKind::DelegateCall);
    if after.len() <= before.len() {
        return None;
    }
    let gained =
        new.effects.iter().find(|it| it.kind == EffectKind::DelegateCall && !before.contains(&it.name.as_str()))?;
    let source = gained.function.source;
    let line = source.lines().line_of(gained.span.start) + 1;
    let message = format!("`{}` has gained a delegatecall, at {}:{line}", signature(new), source.path);
    Some(Finding::new(Rule::DelegatecallAdded, new.function, signature(new), message).now(&gained.name))
}

fn unguarded_write(entry: &EntryPoint) -> Option<Finding> {
    let writes = entry.effects.iter().filter(|it| it.kind == EffectKind::Write && !it.is_transient);
    let writes: Vec<&str> = writes.map(|it| it.name.as_str()).collect();
    let how = match entry.access {
        _ if writes.is_empty() => return None,
        Access::Open | Access::Unknown if entry.guards.is_empty() => "with no condition on msg.sender",
        Access::Open => "and a stranger can call it",
        Access::Unknown | Access::Restricted => return None,
    };
    let message = format!("the new `{}` writes {} {how}", signature(entry), quoted(&writes));
    Some(Finding::new(Rule::UnguardedWrite, entry.function, signature(entry), message).now(writes.join(", ")))
}
