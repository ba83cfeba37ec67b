//! Implicit conversions, as the Solidity documentation lists them.

use super::{Function, FunctionKind, Length, Type};
use crate::outline::{Location, Mutability};
use crate::resolve::Resolver;
use num_traits::Zero;

impl<'a> Type<'a> {
    /// The type that a literal has once it is stored.
    pub fn mobile(self) -> Self {
        match self {
            Type::Number(number) => number.smallest_type(),
            Type::StringLiteral { .. } => Type::String(Location::Memory),
            Type::Slice(array) => (*array).clone(),
            other => other,
        }
    }

    /// Whether some part of it is not known.
    pub fn is_partly_unknown(&self) -> bool {
        match self {
            Type::Array(array, _) => array.length == Length::Unknown || array.element.is_partly_unknown(),
            Type::Mapping(mapping) => mapping.key.is_unknown() || mapping.value.is_partly_unknown(),
            other => other.is_unknown(),
        }
    }
}

impl<'a> Function<'a> {
    pub(super) fn has_shape_of(&self, other: &Function<'a>) -> bool {
        let (own, others) = (self.arguments(), other.arguments());
        (self.kind == FunctionKind::External) == (other.kind == FunctionKind::External)
            && (own.len(), self.returns.len()) == (others.len(), other.returns.len())
            && own.iter().zip(others).all(|(a, b)| a.ty.is_same(&b.ty))
            && self.returns.iter().zip(&other.returns).all(|(a, b)| a.is_same(b))
    }
}

impl<'a> Resolver<'a> {
    /// Whether a value of type `from` may be passed for a parameter of type `to`. True where either is unknown.
    pub fn converts(&self, from: &Type<'a>, to: &Type<'a>) -> bool {
        match (from, to) {
            _ if from.is_partly_unknown() || to.is_partly_unknown() => true,
            (Type::Int { signed, bits }, Type::Int { signed: to_signed, bits: to_bits }) => {
                signed == to_signed && bits <= to_bits
            }
            (Type::Number(number), Type::Int { signed, bits }) => number.fits(*signed, *bits),
            (Type::Number(number), Type::FixedBytes(len)) => {
                number.value.is_zero() || number.hex_digits == Some(2 * usize::from(*len))
            }
            (Type::Number(_), Type::FixedPoint(_)) => true,
            (Type::StringLiteral { len, .. }, Type::FixedBytes(size)) => *len <= usize::from(*size),
            (Type::StringLiteral { .. }, Type::Bytes(at)) => *at == Location::Memory,
            (Type::StringLiteral { is_utf8, .. }, Type::String(at)) => *is_utf8 && *at == Location::Memory,
            (Type::Address { payable }, Type::Address { payable: to_payable }) => payable >= to_payable,
            (Type::FixedBytes(len), Type::FixedBytes(to_len)) => len <= to_len,
            (Type::Contract(from), Type::Contract(to)) => self.linearization(*from).contains(to),
            (Type::Contract(from), Type::Address { .. }) => from.source.predates(5),
            (Type::Slice(array), _) => self.converts(array, to),
            (Type::Function(from), Type::Function(to)) => {
                let is_stricter = match from.mutability {
                    Mutability::Payable => to.mutability >= Mutability::Nonpayable,
                    own => own <= to.mutability && to.mutability != Mutability::Payable,
                };
                is_stricter && from.has_shape_of(to)
            }
            _ => from.is_same(to) && (from.location() == to.location() || to.location() == Some(Location::Memory)),
        }
    }

    /// The type that both convert to, as for the branches of a conditional.
    pub fn common_type(&self, a: Type<'a>, b: Type<'a>) -> Type<'a> {
        if a.is_unknown() || b.is_unknown() {
            return Type::Unknown;
        }
        let (mobile_a, mobile_b) = (a.clone().mobile(), b.clone().mobile());
        if self.converts(&b, &mobile_a) {
            mobile_a
        } else if self.converts(&a, &mobile_b) {
            mobile_b
        } else {
            Type::Unknown
        }
    }
}
