//! The explicit conversions that lead from one type to another, and what they do to the value.

use crate::edit::actions::Context;
use crate::edit::actions::shared::since;
use crate::edit::actions::shared::spelling::Speller;
use crate::sema::resolve::Verdict;
use crate::sema::types::Type;
use crate::syntax::outline::{DeclKind, TypeName};
use crate::syntax::source::Symbol;
use std::cmp::Ordering;

const ADDRESS_BITS: u16 = 160;

/// From the most harmless.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Keeps,
    /// The bits stay, and mean something else.
    Reinterprets,
    /// The language checks the range.
    Reverts,
    /// A library checks the range.
    Checks,
    Wraps,
    Truncates,
}

/// The text that goes around a value.
pub struct Cast {
    pub before: String,
    pub after: String,
    pub effect: Effect,
}

impl Cast {
    /// Nested calls of `functions`, the outermost first.
    pub fn calling(functions: &[String], effect: Effect) -> Self {
        Cast { before: functions.join("(") + "(", after: ")".repeat(functions.len()), effect }
    }

    pub fn around(&self, value: &str) -> String {
        format!("{}{value}{}", self.before, self.after)
    }
}

/// `None` for types so far apart that the value is more likely the wrong one, such as an address for an amount.
pub fn between<'a>(
    context: &Context<'_, 'a>,
    speller: &mut Speller<'_, 'a>,
    from: &Type<'a>,
    to: &Type<'a>,
) -> Option<Cast> {
    let direct = |effect| Some(Cast::calling(&[to.to_string()], effect));
    let converts = |from: &Type<'a>, to: &Type<'a>| context.view.resolver.converts(from, to) == Verdict::Yes;
    match (from, to) {
        (Type::ValueType(declared), _) if converts(&underlying(*declared), to) => {
            Some(Cast::calling(&[format!("{}.unwrap", speller.name(*declared)?)], Effect::Reinterprets))
        }
        (_, Type::ValueType(declared)) if converts(from, &underlying(*declared)) => {
            Some(Cast::calling(&[format!("{}.wrap", speller.name(*declared)?)], Effect::Reinterprets))
        }
        (_, Type::Address { .. } | Type::Contract(_)) => by_address(context, speller, from, to),
        (&Type::Int { signed, bits }, &Type::Int { signed: to_signed, bits: to_bits }) if signed != to_signed => {
            let effect = match bits.cmp(&to_bits) {
                Ordering::Greater => Effect::Truncates,
                Ordering::Less if to_signed => Effect::Keeps,
                Ordering::Less | Ordering::Equal => Effect::Wraps,
            };
            // One step may not change both the sign and the width.
            let mut steps = vec![to.to_string()];
            if bits != to_bits {
                steps.push(Type::Int { signed, bits: to_bits }.to_string());
            }
            Some(Cast::calling(&steps, effect))
        }
        (Type::Int { bits, .. }, Type::Int { bits: to_bits, .. }) if bits > to_bits => direct(Effect::Truncates),
        (Type::FixedBytes(len), Type::FixedBytes(to_len)) if len > to_len => direct(Effect::Truncates),
        (Type::Int { signed: false, bits }, Type::FixedBytes(len))
        | (Type::FixedBytes(len), Type::Int { signed: false, bits })
            if *bits == 8 * u16::from(*len) =>
        {
            direct(Effect::Reinterprets)
        }
        (Type::Number(number), Type::FixedBytes(len)) if number.fits(false, 8 * u16::from(*len)) => {
            let integer = Type::Int { signed: false, bits: 8 * u16::from(*len) };
            Some(Cast::calling(&[to.to_string(), integer.to_string()], Effect::Reinterprets))
        }
        (Type::Enum(_), Type::Int { signed: false, .. }) | (Type::String(_), Type::Bytes(_)) => direct(Effect::Keeps),
        (Type::Bytes(_), Type::String(_)) => direct(Effect::Reinterprets),
        (Type::Int { .. }, Type::Enum(declared)) => Some(Cast::calling(&[speller.name(*declared)?], Effect::Reverts)),
        _ => None,
    }
}

/// As much of `Wallet(payable(address(x)))` as it takes.
fn by_address<'a>(
    context: &Context<'_, 'a>,
    speller: &mut Speller<'_, 'a>,
    from: &Type<'a>,
    to: &Type<'a>,
) -> Option<Cast> {
    let effect = match (from, to) {
        (Type::Contract(_), Type::Contract(_)) => Effect::Reinterprets,
        (Type::Address { .. } | Type::Contract(_), _) => Effect::Keeps,
        (Type::Number(number), _) if number.fits(false, 0) => Effect::Keeps,
        (Type::Number(number), _) if number.fits(false, ADDRESS_BITS) => Effect::Reinterprets,
        (Type::Int { signed: false, bits: ADDRESS_BITS }, _) => Effect::Reinterprets,
        _ => return None,
    };
    let mut steps = Vec::new();
    let needs_payable = match to {
        Type::Contract(contract) if contract.kind == DeclKind::Library => return None,
        Type::Contract(contract) => {
            steps.push(speller.name(*contract)?);
            context.view.resolver.takes_ether(*contract) == Verdict::Yes
        }
        _ => matches!(to, Type::Address { payable: true }),
    };
    if needs_payable && !matches!(from, Type::Address { payable: true }) {
        if context.is_before(since::PAYABLE_CONVERSION) {
            return None;
        }
        steps.push("payable".into());
    }
    if !matches!(from, Type::Address { .. }) {
        steps.push("address".into());
    }
    (!steps.is_empty()).then(|| Cast::calling(&steps, effect))
}

fn underlying(value_type: Symbol<'_>) -> Type<'_> {
    match &value_type.decl().type_name {
        Some(TypeName::Elementary(word)) => Type::elementary(word),
        _ => Type::Unknown,
    }
}
