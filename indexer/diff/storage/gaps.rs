//! Gaps, whose one job is to end where they did.

use super::Scope;
use super::fields::Field;
use crate::diff::finding::{Finding, spell_slot};
use crate::diff::rules::Rule;

/// The first old gap whose end has moved, unless that only follows from a fault before it.
///
/// Gaps may be split, joined or used up freely while the next variable stays. After the last variable, something must
/// still end where the gaps did, since a derived contract elsewhere has its variables there.
pub fn first_moved<'f, 'a>(
    scope: &Scope<'a>,
    old: &'f [Field<'a>],
    new: &[Field<'a>],
    continuations: &[Option<usize>],
) -> Option<(&'f Field<'a>, Finding)> {
    let stays = |index: usize| continuations[index].is_some_and(|it| new[it].is_at(&old[index]));
    let first_fault = (0..old.len()).find(|&it| !old[it].is_gap() && !stays(it));
    let end = old.last()?.next_slot();
    // The old fields up to the first that has moved; or all of them, if none has and nothing ends where they did.
    let before = match first_fault {
        Some(fault) if continuations[fault].is_some() => &old[..fault],
        None if new.iter().all(|it| it.next_slot() != end) => old,
        _ => return None,
    };
    // Only the gaps at the end of those can be the cause.
    let gaps = before.rsplit(|it| !it.is_gap()).next()?;
    let continuation = |gap: &Field| {
        let same_named = || new.iter().filter(|it| it.is_gap() && it.name() == gap.name());
        let overlaps = |it: &&Field| it.start() < gap.end() && gap.start() < it.end();
        same_named().find(|it| it.has_owner_of(gap)).or_else(|| same_named().find(overlaps))
    };
    let gap = gaps.iter().find(|gap| continuation(gap).is_none_or(|now| now.end() != gap.end()))?;

    let name = scope.name(gap);
    let last = |field: &Field| format!("slot {}", spell_slot(&(field.next_slot() - 1u8)));
    // Unlike a contract, a struct has nothing derived from it that puts variables after its last field.
    let rule = if first_fault.is_none() && !scope.is_contract() { Rule::StorageGrown } else { Rule::GapMoved };
    let Some(now) = continuation(gap) else {
        let message = format!("the gap `{name}` is gone, and nothing in its place ends with {}", last(gap));
        return Some((gap, Finding::new(rule, scope.holder, name, message).was(gap.declaration())));
    };
    let remedy = match now.length() {
        Some(length) if now.slot < gap.next_slot() => {
            let slots = gap.next_slot() - &now.slot;
            let has_a_slot_for_each_element = *length == now.next_slot() - &now.slot;
            if has_a_slot_for_each_element {
                format!("give it a length of {slots}")
            } else {
                format!("make it {slots} slots long")
            }
        }
        _ => "it has no room for what is declared before it".into(),
    };
    let message = format!("the gap `{name}` ended with {}, and now ends with {}; {remedy}", last(gap), last(now));
    Some((gap, Finding::new(rule, now.symbol, name, message).was(gap.declaration()).now(now.declaration())))
}
