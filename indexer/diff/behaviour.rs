//! Entry points that anybody may now call, or that may now run foreign code on the contract's storage.

use super::finding::Finding;
use super::rules::Rule;
use super::{Version, take_pairs};
use crate::output::first_few;
use solidx::analysis::{EffectKind, EntryPoint};
use solidx::syntax::outline::StateMutability;
use solidx::syntax::words::is_name_char;

/// How many variables or guards a message lists.
const SHOWN_NAMES: usize = 3;

/// Without `old`, every entry point is new.
pub fn compare<'a>(old: Option<&Version<'_, 'a>>, new: &Version<'_, 'a>) -> Vec<Finding> {
    let entry_points = |it: &Version<'_, 'a>| it.analysis.entry_points(it.contract);
    let (mut before, mut after) = (old.map(entry_points).unwrap_or_default(), entry_points(new));
    let mut pairs = take_pairs(&mut before, &mut after, |a, b| signature(a) == signature(b));
    pairs.extend(take_pairs(&mut before, &mut after, |a, b| a.function.name == b.function.name));
    let mut findings = Vec::new();
    for (was, is) in pairs.iter().filter(|(_, is)| is.mutability > StateMutability::View) {
        findings.extend(lost(was, is, EffectKind::Modifier, Rule::ModifierRemoved));
        findings.extend(lost(was, is, EffectKind::Guard, Rule::GuardRemoved));
        findings.extend(gained_delegatecall(Some(was), is));
    }
    for added in &after {
        findings.extend(unguarded_write(added));
        findings.extend(old.and_then(|_| gained_delegatecall(None, added)));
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

fn lost(old: &EntryPoint, new: &EntryPoint, kind: EffectKind, rule: Rule) -> Vec<Finding> {
    let (before, after) = (names(old, kind), names(new, kind));
    let is_kept = |text: &str| after.contains(&text) || after.contains(&with_new_names(text, old, new).as_str());
    let old_texts: Vec<String> = before.iter().map(|it| with_new_names(it, old, new)).collect();
    let gained: Vec<&str> =
        after.iter().copied().filter(|it| !before.contains(it) && !old_texts.iter().any(|old| old == it)).collect();
    let instead = match (&after[..], &gained[..]) {
        ([], _) => ", and now has none".into(),
        (_, []) => String::new(),
        _ => format!(", and has gained {}", quoted(&gained)),
    };
    let finding = |text: &str| {
        let message = format!("`{}` has lost the {} `{text}`{instead}", signature(new), kind.as_str());
        let finding = Finding::new(rule, new.function, signature(new), message).was(text);
        Finding { new: (!gained.is_empty()).then(|| gained.join(", ")), ..finding }
    };
    before.iter().copied().filter(|it| !is_kept(it)).map(finding).collect()
}

/// A modifier or a guard as it reads once the entry point's parameters are renamed.
fn with_new_names(text: &str, old: &EntryPoint, new: &EntryPoint) -> String {
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|it| !is_name_char(it));
        let mut parameters = old.function.parameters().zip(new.function.parameters());
        let renamed = parameters.find(|(was, _)| !word.is_empty() && was.name == word);
        renamed.map_or(piece.into(), |(_, is)| piece.replacen(word, &is.name, 1))
    };
    text.split_inclusive(|it| !is_name_char(it)).map(rename).collect()
}

fn gained_delegatecall(old: Option<&EntryPoint>, new: &EntryPoint) -> Option<Finding> {
    let before = old.map_or(Vec::new(), |it| names(it, EffectKind::DelegateCall));
    let after = names(new, EffectKind::DelegateCall);
    let gained =
        new.effects.iter().find(|it| it.kind == EffectKind::DelegateCall && !before.contains(&it.name.as_str()));
    let gained = gained.filter(|_| after.len() > before.len())?;
    let source = gained.function.source;
    let line = source.lines().line_of(gained.span.start) + 1;
    let message = format!("`{}` has gained a delegatecall, at {}:{line}", signature(new), source.path);
    Some(Finding::new(Rule::DelegatecallAdded, new.function, signature(new), message).now(&gained.name))
}

fn unguarded_write(entry: &EntryPoint) -> Option<Finding> {
    let writes = entry.effects.iter().filter(|it| it.kind == EffectKind::Write && !it.is_transient);
    let writes: Vec<&str> = writes.map(|it| it.name.as_str()).collect();
    if writes.is_empty() || !names(entry, EffectKind::Guard).is_empty() {
        return None;
    }
    let message = format!("the new `{}` writes {} with no condition on msg.sender", signature(entry), quoted(&writes));
    Some(Finding::new(Rule::UnguardedWrite, entry.function, signature(entry), message).now(writes.join(", ")))
}
