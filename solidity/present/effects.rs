//! What hover and `solidx show` say of a function's effects, and of the slots of a namespace.

use super::Fact;
use crate::analysis::{Analysis, Effect, EffectKind, EntryPoint};
use crate::syntax::outline::{DeclKind, StateMutability};
use crate::syntax::source::Symbol;

/// A line names this many variables, and as many calls.
const MAX_NAMES: usize = 4;

pub(crate) fn field_fact<'a>(analysis: &Analysis<'_, 'a>, owner: Symbol<'a>, field: Symbol<'a>) -> Option<Fact> {
    let place = analysis.resolver.struct_layout(owner).slots.into_iter().find(|it| it.variable == field)?;
    let (value, whence) = match analysis.namespace_of(owner).and_then(|it| it.slot) {
        Some(start) => (format!("{:#066x}", start + place.slot), "in the namespace"),
        None => (place.slot.to_string(), "from the start of a stored"),
    };
    Some(Fact { label: "Slot", value, note: format!(", offset {}, {whence} {}", place.offset, owner.name) })
}

pub(crate) fn namespace_fact<'a>(analysis: &Analysis<'_, 'a>, structure: Symbol<'a>) -> Option<Fact> {
    let namespace = analysis.namespace_of(structure)?;
    let note = match (namespace.accessor.map(|it| &it.function.decl().name), namespace.disagreement()) {
        (Some(accessor), Some(annotated)) => {
            format!(", set by {accessor}, but the annotation gives {annotated:#066x}")
        }
        (Some(accessor), None) => format!(", set by {accessor}"),
        (None, _) => ", by its annotation".into(),
    };
    Some(Fact { label: "Slot", value: format!("{:#066x}", namespace.slot?), note })
}

/// What a function does and who can call it, when `deployed` is the contract. If that does not inherit it, its
/// own contract counts, whose derived contracts may do more. It reads all that the function reaches.
pub fn effect_facts<'a>(analysis: &Analysis<'_, 'a>, function: Symbol<'a>, deployed: Option<Symbol<'a>>) -> Vec<Fact> {
    let deployed = deployed
        .filter(|&it| function.contract().is_some_and(|owner| analysis.resolver.linearization(it).contains(&owner)));
    let deployed = deployed.or(function.contract()).unwrap_or(function);
    let may_change_state = function.state_mutability.is_none_or(|mutability| mutability > StateMutability::View);
    if !function.kind.is_callable() || !function.has_body() || !may_change_state {
        return Vec::new();
    }
    let Some(entry) = analysis.entry_point(deployed, function) else { return Vec::new() };
    effects_fact(&entry).into_iter().chain(access_fact(&entry)).collect()
}

fn effects_fact(entry: &EntryPoint) -> Option<Fact> {
    let names = |is_wanted: fn(&Effect) -> bool| first_names(entry.effects.iter().filter(|effect| is_wanted(effect)));
    let writes = names(|effect| effect.kind == EffectKind::Write);
    let calls = names(|effect| effect.kind.is_call() && effect.kind != EffectKind::StaticCall);
    let late_writes = names(|effect| effect.kind == EffectKind::Write && effect.is_after_call);
    let is_unsure = entry.effects.iter().any(|effect| effect.kind == EffectKind::Unknown);
    let parts = [
        writes.map(|names| format!("writes {names}")),
        calls.map(|names| format!("calls {names}")),
        late_writes.map(|names| format!("writes {names} after a call")),
        entry.lock.is_some().then(|| "holds a lock".into()),
        is_unsure.then(|| "some are unknown".into()),
    ];
    let line = Vec::from_iter(parts.into_iter().flatten()).join("; ");
    (!line.is_empty()).then(|| Fact::new("Effects", line))
}

fn access_fact(entry: &EntryPoint) -> Option<Fact> {
    let function = entry.function;
    let is_entered =
        function.is_externally_callable() || matches!(function.kind, DeclKind::Fallback | DeclKind::Receive);
    if !is_entered || function.is_in_library() {
        return None;
    }
    let guards: Vec<&str> = entry.guards.iter().map(|guard| guard.text.as_str()).collect();
    let note = if guards.is_empty() { String::new() } else { format!(", if {}", guards.join("; ")) };
    Some(Fact { note, ..Fact::new("Access", entry.access.as_str()) })
}

fn first_names<'e, 'a: 'e>(effects: impl Iterator<Item = &'e Effect<'a>>) -> Option<String> {
    let mut names: Vec<String> = Vec::new();
    for name in effects.map(short_name) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let more = if names.len() > MAX_NAMES { format!(" and {} more", names.len() - MAX_NAMES) } else { String::new() };
    names.truncate(MAX_NAMES);
    (!names.is_empty()).then(|| names.join(", ") + &more)
}

/// It has no text of the user's but names.
fn short_name(effect: &Effect) -> String {
    let last_part = effect.name.rsplit_once('.').map(|(_, member)| member);
    let name = match (effect.target, last_part) {
        (Some(variable), _) if variable.kind.is_variable() && effect.kind == EffectKind::Write => {
            &*variable.decl().name
        }
        (None, Some(member)) => member,
        _ => &effect.name,
    };
    Effect::label(if name.contains(['`', '"', '\'']) { "a function" } else { name }, effect.sends_value)
}
