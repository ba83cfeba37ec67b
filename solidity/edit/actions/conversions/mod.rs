//! Converts a value to the type that its place asks for: `address(x)`, `IERC20(x)`, `payable(x)`, `uint128(x)`.
//!
//! `demands.rs` finds which values need which types, `casts.rs` spells a plain conversion, and `safe_cast.rs` one that
//! reverts where the plain one would change the number.

mod casts;
mod demands;
mod safe_cast;

use super::shared::spelling::Speller;
use super::{Action, Context};
use crate::check::{Diagnostic, codes};
use crate::edit::Edit;
use crate::edit::verify::Trial;
use crate::sema::code::Code;
use casts::{Cast, Effect};
use demands::{Demand, Remedy};

/// A longer value is left out of a title.
const MAX_SHOWN_BYTES: usize = 24;

const CODES: [u32; 20] = [
    codes::TYPE_MISMATCH,
    codes::INITIALIZER_TYPE,
    codes::RETURN_TYPE,
    codes::RETURN_TUPLE_TYPE,
    codes::ARGUMENT_TYPE,
    codes::MODIFIER_ARGUMENT_TYPE,
    codes::BASE_ARGUMENT_TYPE,
    codes::HASH_ARGUMENT_TYPE,
    codes::LOW_LEVEL_CALL_ARGUMENT_TYPE,
    codes::DECODE_ARGUMENT_TYPE,
    codes::ENCODE_CALL_VALUE_TYPE,
    codes::NO_OVERLOAD,
    codes::BINARY_OPERANDS,
    codes::COMPOUND_ASSIGNMENT_OPERANDS,
    codes::CONDITIONAL_BRANCHES,
    codes::INVALID_CONVERSION,
    codes::CONVERSION_NEEDS_PAYABLE,
    codes::UNKNOWN_MEMBER,
    codes::ADDRESS_MEMBER_ON_CONTRACT,
    codes::MEMBER_NEEDS_PAYABLE,
];

/// How to convert a number that may not fit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Narrowing {
    Checked,
    Plain,
}

struct Candidate {
    action: Action,
    /// The gravest of its casts.
    effect: Effect,
    cast_count: usize,
}

pub fn fixes(context: &Context, diagnostic: &Diagnostic) -> Vec<Action> {
    if !diagnostic.number().is_some_and(|it| CODES.contains(&it)) {
        return Vec::new();
    }
    let view = context.view;
    let code = view.resolver.code_at(view.source, diagnostic.span.start + 1);
    let mut candidates = Vec::new();
    for remedy in demands::remedies(&code, diagnostic) {
        for narrowing in [Narrowing::Checked, Narrowing::Plain] {
            candidates.extend(candidate(context, &code, &remedy, narrowing));
        }
    }
    let fewest = candidates.iter().map(|it| it.cast_count).min();
    candidates.retain(|it| Some(it.cast_count) == fewest);
    // Where one operand or overload loses nothing, there is no call to risk the others.
    if candidates.iter().any(|it| it.effect == Effect::Keeps) {
        candidates.retain(|it| it.effect == Effect::Keeps);
    }
    candidates.sort_by_key(|it| it.effect);
    if let [only] = &mut candidates[..] {
        only.action.is_preferred = only.effect == Effect::Keeps;
    }
    candidates.into_iter().map(|it| it.action).collect()
}

fn candidate<'a>(
    context: &Context<'_, 'a>,
    code: &Code<'_, 'a>,
    remedy: &Remedy<'a>,
    narrowing: Narrowing,
) -> Option<Candidate> {
    let view = context.view;
    let place = code.place(code.body[remedy.demands.first()?.value].tokens.start);
    let mut speller = Speller::new(view, place);
    let mut edits = Vec::new();
    let mut shown = Vec::new();
    let mut effects = Vec::new();
    for demand in &remedy.demands {
        let mut cast = casts::between(context, &mut speller, code.type_of(demand.value), &demand.ty)?;
        if narrowing == Narrowing::Checked && cast.effect >= Effect::Wraps {
            cast = safe_cast::for_demand(context, code, &mut speller, demand)?;
        }
        let span = code.body.expr_span(demand.value);
        edits.push(Edit::replace(span, cast.around(span.of(&view.source.text))));
        shown.push(format!("`{}`", in_title(code, demand, &cast)));
        effects.push(cast.effect);
    }
    let effect = effects.into_iter().max()?;
    if narrowing == Narrowing::Checked && effect != Effect::Checks {
        return None;
    }
    edits.extend(speller.into_edits());
    let title = format!("Convert with {}{}", shown.join(" and "), warning(effect));
    let action = Action::new(title, view.source, edits);

    // A statement shows one error at a time, so a right conversion may only bring up the next.
    let trial = Trial::new(view.project, &action.edits);
    let holds = if remedy.is_guess { trial.removes_errors() } else { trial.adds_no_errors() };
    let effect = if remedy.is_guess { effect.max(Effect::Reinterprets) } else { effect };
    holds.then_some(Candidate { action, effect, cast_count: remedy.demands.len() })
}

fn in_title(code: &Code, demand: &Demand, cast: &Cast) -> String {
    let value = code.body.one_line(code.body[demand.value].tokens);
    cast.around(if value.len() <= MAX_SHOWN_BYTES { &value } else { "…" })
}

fn warning(effect: Effect) -> &'static str {
    match effect {
        Effect::Keeps | Effect::Reinterprets => "",
        Effect::Reverts | Effect::Checks => ", which reverts if the value does not fit",
        Effect::Wraps => ", which wraps a value that does not fit",
        Effect::Truncates => ", which truncates a value that does not fit",
    }
}
