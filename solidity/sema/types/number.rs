//! Exact values of constant expressions.

use super::Type;
use crate::syntax::{BinaryOp, UnaryOp, words};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// solc gives up on a constant of more bits than this.
const MAX_BITS: u64 = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    pub value: BigRational,
    /// How many digits it has, if it is a hexadecimal literal.
    pub hex_digits: Option<usize>,
    /// It involves a named constant, so division rounds toward zero.
    pub is_typed: bool,
}

impl Number {
    pub fn new(value: impl Into<BigRational>) -> Self {
        Number { value: value.into(), hex_digits: None, is_typed: false }
    }

    pub fn parse(literal: &str) -> Option<Number> {
        if let Ok(small) = literal.parse::<u64>() {
            return Some(Number::new(BigInt::from(small)));
        }
        let literal = literal.replace('_', "");
        if literal.len() as u64 > MAX_BITS {
            return None;
        }
        if let Some(digits) = literal.strip_prefix("0x") {
            let value = BigInt::parse_bytes(digits.as_bytes(), 16)?;
            return Some(Number { hex_digits: Some(digits.len()), ..Number::new(value) });
        }
        let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((&literal, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = Number::new(format!("{whole}{fraction}").parse::<BigInt>().ok()?);
        let power = exponent.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
        if power == 0 || digits.value.is_zero() {
            return Some(digits);
        }
        let ten = Number::new(BigInt::from(10));
        let scale = ten.binary(BinaryOp::Power, &Number::new(BigInt::from(power)))?;
        digits.binary(BinaryOp::Multiply, &scale)
    }

    /// A literal, and maybe `ether` or its like.
    pub fn with_unit(literal: &str, unit: Option<&str>) -> Option<Number> {
        let number = Number::parse(literal)?;
        let Some(unit) = unit else { return Some(number) };
        number.binary(BinaryOp::Multiply, &Number::new(BigInt::from(words::unit_value(unit)?)))
    }

    pub fn integer(&self) -> Option<&BigInt> {
        self.value.is_integer().then(|| self.value.numer())
    }

    fn bits(&self) -> u64 {
        self.value.numer().bits().max(self.value.denom().bits())
    }

    pub fn unary(&self, operator: UnaryOp) -> Option<Number> {
        let value = match operator {
            UnaryOp::Negate => -&self.value,
            UnaryOp::BitNot => (!self.integer()?).into(),
            UnaryOp::Plus => self.value.clone(),
            _ => return None,
        };
        Some(Number { value, hex_digits: None, ..*self })
    }

    pub fn binary(&self, operator: BinaryOp, other: &Number) -> Option<Number> {
        let a = &self.value;
        let b = &other.value;
        let is_typed = self.is_typed || other.is_typed;
        let small = || other.integer()?.to_i32().filter(|it| u64::from(it.unsigned_abs()) <= MAX_BITS);
        let value = match operator {
            BinaryOp::Add => a + b,
            BinaryOp::Subtract => a - b,
            BinaryOp::Multiply => a * b,
            BinaryOp::Divide | BinaryOp::Remainder if b.is_zero() => return None,
            BinaryOp::Divide if is_typed => (a / b).trunc(),
            BinaryOp::Divide => a / b,
            BinaryOp::Remainder => a % b,
            BinaryOp::Power if a.is_zero() && b.is_negative() => return None,
            BinaryOp::Power => a.pow(small().filter(|it| self.bits() * u64::from(it.unsigned_abs()) <= 2 * MAX_BITS)?),
            BinaryOp::ShiftLeft => (self.integer()? << u32::try_from(small()?).ok()?).into(),
            BinaryOp::ShiftRight => (self.integer()? >> u32::try_from(small()?).ok()?).into(),
            BinaryOp::BitAnd => (self.integer()? & other.integer()?).into(),
            BinaryOp::BitOr => (self.integer()? | other.integer()?).into(),
            BinaryOp::BitXor => (self.integer()? ^ other.integer()?).into(),
            _ => return None,
        };
        let result = Number { value, hex_digits: None, is_typed };
        (result.bits() <= MAX_BITS).then_some(result)
    }

    /// Whether the operation has no result at all, rather than one that is too large to work out.
    pub fn is_undefined(&self, operator: BinaryOp, other: &Number) -> bool {
        let has_fraction = self.integer().is_none() || other.integer().is_none();
        match operator {
            BinaryOp::Divide | BinaryOp::Remainder => other.value.is_zero(),
            BinaryOp::Power => other.integer().is_none(),
            _ if operator.is_shift() => has_fraction || other.value.is_negative(),
            _ => operator.is_bitwise() && has_fraction,
        }
    }

    pub fn fits(&self, signed: bool, bits: u16) -> bool {
        self.integer().is_some_and(|value| match (signed, value.is_negative()) {
            (false, negative) => !negative && value.bits() <= bits.into(),
            (true, false) => value.bits() < bits.into(),
            (true, true) => (!value).bits() < bits.into(),
        })
    }

    /// The smallest integer type that holds it.
    pub fn smallest_type<'a>(&self) -> Type<'a> {
        let signed = self.value.is_negative();
        (8..=256)
            .step_by(8)
            .find(|&bits| self.fits(signed, bits))
            .map_or(Type::Unknown, |bits| Type::Int { signed, bits })
    }
}
