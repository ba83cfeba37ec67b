//! Implicit conversions, as the Solidity documentation lists them for 0.8.

use super::Resolver;
use crate::sema::types::{FunctionKind, Length, Type};
use crate::syntax::outline::{Location, StateMutability};
use crate::syntax::source::{Source, Symbol};
use num_traits::Zero;

/// The answer to a question that cannot always be answered. They are in the order that makes `min` mean "and".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    No,
    Unsure,
    Yes,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Verdict::Yes } else { Verdict::No }
    }
}

const ADDRESS_BITS: u16 = 160;

impl<'a> Resolver<'a> {
    /// As [`Resolver::converts`], for code in `source`, which may be written for an older version.
    pub fn converts_in(&self, source: &Source, from: &Type<'a>, to: &Type<'a>) -> Verdict {
        if once_converted(source, from, to) { Verdict::Yes } else { self.converts(from, to) }
    }

    /// Whether a value of type `from` may be passed for a parameter, or given to a local, of type `to`.
    pub fn converts(&self, from: &Type<'a>, to: &Type<'a>) -> Verdict {
        let holds = match (from, to) {
            _ if from.is_partly_unknown() || to.is_partly_unknown() => return Verdict::Unsure,
            (Type::Int { signed, bits }, Type::Int { signed: to_signed, bits: to_bits }) => {
                signed == to_signed && bits <= to_bits
            }
            (Type::Number(number), Type::Int { signed, bits }) => number.fits(*signed, *bits),
            (Type::Number(number), Type::FixedBytes(len)) => {
                number.value.is_zero() || number.hex_digits == Some(2 * usize::from(*len))
            }
            (Type::Number(_) | Type::Int { .. } | Type::FixedPoint(_), Type::FixedPoint(_)) if !from.is_same(to) => {
                return Verdict::Unsure;
            }
            (Type::StringLiteral { len, .. }, Type::FixedBytes(size)) => *len <= usize::from(*size),
            (Type::StringLiteral { .. }, Type::Bytes(at)) => *at == Location::Memory,
            (Type::StringLiteral { is_utf8, .. }, Type::String(at)) => *is_utf8 && *at == Location::Memory,
            (Type::Address { payable }, Type::Address { payable: to_payable }) => payable >= to_payable,
            (Type::FixedBytes(len), Type::FixedBytes(to_len)) => len <= to_len,
            (Type::Contract(from), Type::Contract(to)) if self.linearization(*from).contains(to) => true,
            (Type::Contract(from), Type::Contract(_)) if !self.knows_bases(*from) => return Verdict::Unsure,
            (Type::Contract(from), Type::Address { .. }) => from.source.predates(5),
            (Type::Slice(array), _) => return self.converts(array, to),
            (Type::Tuple(from), Type::Tuple(to)) => {
                let parts = from.iter().zip(to.iter()).map(|(from, to)| self.converts(from, to));
                return parts.fold((from.len() == to.len()).into(), Verdict::min);
            }
            (Type::Function(from), Type::Function(to)) => {
                let is_value = matches!(from.kind, FunctionKind::Internal | FunctionKind::External) && from.skip == 0;
                if is_value && (from.is_partly_unknown() || to.is_partly_unknown()) {
                    return Verdict::Unsure;
                }
                is_value && from.mutability.satisfies(to.mutability) && from.has_shape_of(to)
            }
            _ => from.is_same(to) && (from.location() == to.location() || to.location() == Some(Location::Memory)),
        };
        holds.into()
    }

    /// Whether a value of type `from` may be copied into a place in storage of type `to`.
    pub fn copies(&self, from: &Type<'a>, to: &Type<'a>) -> Verdict {
        match (from, to) {
            _ if from.is_partly_unknown() || to.is_partly_unknown() => Verdict::Unsure,
            (Type::Slice(array), _) => self.copies(array, to),
            (Type::Array(from, _), Type::Array(to, _)) => {
                let fits = match (&from.length, &to.length) {
                    (Length::Fixed(from), Length::Fixed(to)) => from <= to,
                    (_, to) => *to == Length::Dynamic,
                };
                self.copies(&from.element, &to.element).min(fits.into())
            }
            _ => self.converts(from, &to.clone().at(Location::Memory)),
        }
    }

    /// Whether a contract has a `receive` function, or a payable `fallback`.
    pub fn takes_ether(&self, contract: Symbol<'a>) -> Verdict {
        let has = |name| {
            let order = self.linearization(contract);
            let mut named = order.iter().flat_map(|&it| it.source.named(Some(it), Some(name)));
            let function = named.find(|it| it.kind.is_special_function());
            function.is_some_and(|it| it.state_mutability == Some(StateMutability::Payable))
        };
        if has("receive") || has("fallback") {
            Verdict::Yes
        } else if self.knows_contract(contract, "payable") {
            Verdict::No
        } else {
            Verdict::Unsure
        }
    }

    /// The type that both convert to, as for the operands of `+`. `None` if there certainly is none.
    pub fn common_type(&self, a: &Type<'a>, b: &Type<'a>) -> Option<Type<'a>> {
        if let Some(unknown) = [a, b].into_iter().find(|it| it.is_unknown()) {
            return Some(unknown.clone());
        }
        if let (Type::Tuple(a), Type::Tuple(b)) = (a, b) {
            let pairs = a.iter().zip(b.iter());
            let parts = pairs.map(|(a, b)| self.common_type(&a.clone().mobile(), &b.clone().mobile()));
            let parts = parts.collect::<Option<_>>()?;
            return (a.len() == b.len()).then_some(Type::Tuple(parts));
        }
        let mobile_a = a.clone().mobile();
        let mobile_b = b.clone().mobile();
        match (self.converts(b, &mobile_a), self.converts(a, &mobile_b)) {
            (Verdict::Yes, _) => Some(mobile_a),
            (Verdict::No, Verdict::Yes) => Some(mobile_b),
            (Verdict::No, Verdict::No) => None,
            _ => Some(Type::Unknown),
        }
    }
}

/// The conversions that Solidity has dropped, as far as they decide which function a call means.
fn once_converted(source: &Source, from: &Type, to: &Type) -> bool {
    match (from, to) {
        (Type::Int { signed: false, bits }, Type::Int { signed: true, bits: to_bits }) => {
            bits < to_bits && source.predates(8)
        }
        // `msg.sender` and most conversions were payable, which the inference does not track.
        (Type::Address { .. }, Type::Address { .. }) => source.predates(8),
        (Type::Contract(_), Type::Address { .. }) => source.predates(5),
        (Type::Int { signed: false, bits }, Type::Address { .. }) => *bits <= ADDRESS_BITS && source.predates(5),
        (Type::Number(number), Type::Address { .. }) => source.predates(5) && number.fits(false, ADDRESS_BITS),
        (Type::Number(number), Type::FixedBytes(len)) => source.predates(5) && number.fits(false, u16::from(*len) * 8),
        _ => false,
    }
}
