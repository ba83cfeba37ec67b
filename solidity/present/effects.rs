//! What hover and `solidx show` say of a function's effects, and of the slots of a namespace.

use super::Fact;
use crate::analysis::{Analysis, Effect, EffectKind};
use crate::syntax::outline::StateMutability;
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

/// As in the function's own contract: an heir's overrides may do more. It reads all that the function reaches.
pub fn effects_fact<'a>(analysis: &Analysis<'_, 'a>, function: Symbol<'a>) -> Option<Fact> {
    let may_change_state = !matches!(function.state_mutability, Some(StateMutability::Pure | StateMutability::View));
    if !(function.kind.is_callable() && function.has_body() && may_change_state) {
        return None;
    }
    let contract = function.contract().unwrap_or(function);
    let effects = analysis.all_effects(contract, function);
    let names = |is_wanted: fn(EffectKind) -> bool| {
        let mut names: Vec<String> = Vec::new();
        for name in effects.iter().filter(|it| is_wanted(it.kind)).map(short_name) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let more = names.len().checked_sub(MAX_NAMES).filter(|&it| it > 0).map(|it| format!(" and {it} more"));
        names.truncate(MAX_NAMES);
        (!names.is_empty()).then(|| names.join(", ") + &more.unwrap_or_default())
    };
    let has_gap = contract.kind.is_contract() && analysis.resolver.incompleteness(contract).is_some();
    let is_unsure = has_gap || effects.iter().any(|it| it.kind == EffectKind::Unknown);
    let writes = names(|it| it == EffectKind::Write);
    let calls = names(|it| it.is_call() && it != EffectKind::StaticCall);
    let parts = [
        writes.map(|it| format!("writes {it}")),
        calls.map(|it| format!("calls {it}")),
        is_unsure.then(|| "some are unknown".into()),
    ];
    let line = parts.into_iter().flatten().collect::<Vec<_>>().join("; ");
    (!line.is_empty()).then(|| Fact::new("Effects", line))
}

/// It has no text of the user's but names.
fn short_name(effect: &Effect) -> String {
    let name = match (effect.target, effect.name.rsplit_once('.')) {
        (Some(variable), _) if variable.kind.is_variable() && effect.kind == EffectKind::Write => {
            &*variable.decl().name
        }
        (None, Some((_, member))) => member,
        (None, None) if effect.name.contains(['`', '"', '\'']) => "a function",
        _ => &effect.name,
    };
    Effect::label(name, effect.sends_value)
}
