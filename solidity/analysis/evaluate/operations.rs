//! What operators make of values. Numbers are worked out only where the result is certain, since branches rest on them.

use super::truth::{Truth, ones};
use crate::analysis::place::{Key, Root, Step};
use crate::analysis::value::{Atom, Basis, Mixed, Number, Origin, Value};
use crate::ir::{ADDRESS_BITS, Arithmetic, Binary};
use ethnum::U256;
use std::sync::Arc;

/// An address survives a shift by up to so many bits.
const SPARE_BITS: u16 = 256 - ADDRESS_BITS;

const MAX_SEEDS: usize = 4;

/// `is_stranger` says whether the sender is one. Only then does it matter what goes into a hash.
pub fn binary<'a>(
    operator: Binary,
    arithmetic: Arithmetic,
    left: &Value<'a>,
    right: &Value<'a>,
    is_stranger: bool,
) -> Value<'a> {
    let truth = match operator {
        Binary::And => Truth::of(left).and_also(Truth::of(right)),
        Binary::Or => Truth::of(left).not().and_also(Truth::of(right).not()).not(),
        Binary::Equal => Truth::equal(left, right, arithmetic, is_stranger),
        Binary::Less => Truth::less(left, right, arithmetic),
        _ => {
            let operation = Operation { operator, arithmetic, is_stranger };
            return match (left.only(), right.only()) {
                (Some(a), Some(b)) => {
                    operation.exactly(a, b).map_or_else(|| operation.roughly(left, right), Value::from)
                }
                // Exact results of several numbers would follow a loop's counter without end.
                (None, Some(b)) => left.flat_map(|a| operation.with_any_number(a, b)),
                _ => operation.roughly(left, right),
            };
        }
    };
    truth.into_value()
}

struct Operation {
    operator: Binary,
    arithmetic: Arithmetic,
    is_stranger: bool,
}

impl Operation {
    fn with_any_number<'a>(&self, left: &Atom<'a>, right: &Atom<'a>) -> Value<'a> {
        let grows = matches!(left, Atom::Number(_) | Atom::Place(_) | Atom::Address { .. });
        let exact = if grows { None } else { self.exactly(left, right) };
        exact.map_or_else(|| self.roughly(&left.clone().into(), &right.clone().into()), Value::from)
    }

    fn roughly<'a>(&self, left: &Value<'a>, right: &Value<'a>) -> Value<'a> {
        // Outside assembly, what is multiplied or divided is an amount and no slot.
        let may_be_slot = self.arithmetic == Arithmetic::Wrapping || self.operator == Binary::Add;
        if may_be_slot { derive([left, right]) } else { blur([left, right]).into() }
    }

    fn exactly<'a>(&self, left: &Atom<'a>, right: &Atom<'a>) -> Option<Atom<'a>> {
        let operator = self.operator;
        let commutes =
            matches!(operator, Binary::Add | Binary::Multiply | Binary::BitAnd | Binary::BitOr | Binary::BitXor);
        match (left, right) {
            (Atom::Number(a), Atom::Number(b)) => Some(Atom::number(self.fold(a.word, b.word)?, a.basis.and(&b.basis))),
            (other, Atom::Number(number)) => self.with_number(other, number),
            (Atom::Number(number), other) if commutes => self.with_number(other, number),
            (Atom::Number(zero), _) if zero.word == 0 && operator != Binary::Subtract => Some(left.clone()),
            // The difference of two addresses tells whether they are the same.
            (Atom::Sender, Atom::Fixed(origin)) | (Atom::Fixed(origin), Atom::Sender)
                if self.is_stranger && matches!(operator, Binary::BitXor | Binary::Subtract) =>
            {
                Some(Atom::NonZero(Basis::Stranger([origin.clone()].into())))
            }
            (hash @ Atom::Mixed(mixed), other) | (other, hash @ Atom::Mixed(mixed))
                if mixed.is_hashed && operator == Binary::Add && !matches!(other, Atom::Place(_)) =>
            {
                Some(hash.clone())
            }
            (Atom::Sender, other) | (other, Atom::Sender) if self.is_stranger && !matches!(other, Atom::Place(_)) => {
                // Only `|` packs him beside something. With another operator, he can make the result what he likes.
                let keeps_him = operator == Binary::BitOr || !other.is_chosen() && !self.loses_bits();
                keeps_him.then(|| mix([left, right]).into())
            }
            _ => None,
        }
    }

    /// Whether many senders may give one result.
    fn loses_bits(&self) -> bool {
        matches!(self.operator, Binary::Divide | Binary::Remainder | Binary::BitAnd | Binary::ShiftRight)
    }

    /// `atom`, which is no number, on the left of the operator.
    fn with_number<'a>(&self, atom: &Atom<'a>, number: &Number<'a>) -> Option<Atom<'a>> {
        let word = number.word;
        let keeps_address = match self.operator {
            Binary::ShiftLeft | Binary::ShiftRight => word <= U256::from(SPARE_BITS),
            Binary::BitAnd => word.count_ones() >= u32::from(ADDRESS_BITS),
            _ => false,
        };
        Some(match (atom, self.operator) {
            (_, Binary::Multiply | Binary::BitAnd) if word == 0 => Atom::number(0u8, number.basis.clone()),
            (_, Binary::Add | Binary::Subtract | Binary::BitOr | Binary::BitXor) if word == 0 => atom.clone(),
            (Atom::Place(place), Binary::Add) if number.basis == Basis::Always => place.then(Step::Offset(word)).into(),
            (&Atom::Address { base, offset }, Binary::Add) => {
                Atom::Address { base, offset: offset.checked_add(word.try_into().ok()?)? }
            }
            (Atom::Place(_), _) => return None,
            (Atom::Sender, _) if keeps_address => Atom::Sender,
            // An address that a bridge has shifted by a constant still stands for him alone.
            (Atom::Sender, Binary::Add | Binary::Subtract) if self.is_stranger => Atom::Sender,
            (Atom::Sender, _) if self.loses_bits() => return None,
            (Atom::Mixed(_), Binary::Divide | Binary::Remainder) => return None,
            (Atom::Sender, _) | (_, Binary::BitOr) if self.is_stranger && !matches!(atom, Atom::Fixed(_)) => {
                mix([atom, &Atom::Number(number.clone())]).into()
            }
            (Atom::Fixed(Origin::Constant(_)), _) => Atom::Fixed(Origin::Constant(None)),
            (Atom::Fixed(_) | Atom::Mixed(_) | Atom::Reply(_), _) => atom.clone(),
            _ => return None,
        })
    }

    fn fold(&self, a: U256, b: U256) -> Option<U256> {
        let most = match self.arithmetic {
            Arithmetic::Unsigned(bits) => ones(bits),
            Arithmetic::Wrapping => U256::MAX,
            Arithmetic::Other => return None,
        };
        let wraps = self.arithmetic == Arithmetic::Wrapping;
        let shift = u32::try_from(b).ok().filter(|&bits| bits < 256);
        let result = match self.operator {
            Binary::Add if wraps => a.wrapping_add(b),
            Binary::Subtract if wraps => a.wrapping_sub(b),
            Binary::Multiply if wraps => a.wrapping_mul(b),
            Binary::Add => a.checked_add(b)?,
            Binary::Subtract => a.checked_sub(b)?,
            Binary::Multiply => a.checked_mul(b)?,
            Binary::Divide => a.checked_div(b)?,
            Binary::Remainder => a.checked_rem(b)?,
            Binary::BitAnd => a & b,
            Binary::BitOr => a | b,
            Binary::BitXor => a ^ b,
            Binary::ShiftLeft => shift.map_or(U256::ZERO, |bits| a << bits) & most,
            Binary::ShiftRight => shift.map_or(U256::ZERO, |bits| a >> bits),
            Binary::And | Binary::Or | Binary::Equal | Binary::Less => return None,
        };
        (a.max(b).max(result) <= most).then_some(result)
    }
}

pub fn bit_not<'a>(atom: &Atom<'a>, arithmetic: Arithmetic) -> Atom<'a> {
    match (atom, arithmetic) {
        (Atom::Number(number), Arithmetic::Wrapping) => Atom::number(!number.word, number.basis.clone()),
        (Atom::Number(number), Arithmetic::Unsigned(bits)) => {
            Atom::number(!number.word & ones(bits), number.basis.clone())
        }
        _ => atom.blurred(),
    }
}

pub fn convert<'a>(atom: &Atom<'a>, to: Arithmetic) -> Atom<'a> {
    let bits = if let Arithmetic::Unsigned(bits) = to { bits } else { 256 };
    match atom {
        Atom::Number(number) if number.word == 0 => atom.clone(),
        Atom::Number(_) if to == Arithmetic::Other => Atom::Fixed(Origin::Constant(None)),
        Atom::Number(number) if number.word > ones(bits) => {
            Atom::number(number.word & ones(bits), number.basis.clone())
        }
        Atom::Fixed(Origin::Constant(_)) if bits < ADDRESS_BITS => Atom::Fixed(Origin::Constant(None)),
        Atom::Sender | Atom::This if bits < ADDRESS_BITS => Atom::Other,
        Atom::Place(_) | Atom::NonZero(_) | Atom::Address { .. } if bits < 256 => Atom::Other,
        _ => atom.clone(),
    }
}

fn blur<'v, 'a: 'v>(parts: impl IntoIterator<Item = &'v Value<'a>>) -> Atom<'a> {
    if parts.into_iter().any(|part| part.has(Atom::is_chosen)) { Atom::Chosen } else { Atom::Other }
}

/// The slots that are worked out from those of variables among `parts`.
fn derived_places<'v, 'a: 'v>(parts: impl IntoIterator<Item = &'v Value<'a>>) -> impl Iterator<Item = Atom<'a>> {
    parts.into_iter().flat_map(Value::atoms).filter_map(|atom| match atom {
        Atom::Place(place) if !matches!(place.root, Root::Anywhere) => Some(place.then(Step::Derived).into()),
        _ => None,
    })
}

/// A value that is made from these, in a way that is not followed.
pub fn derive<'v, 'a: 'v>(parts: impl IntoIterator<Item = &'v Value<'a>> + Clone) -> Value<'a> {
    derived_places(parts.clone()).chain([blur(parts)]).collect()
}

/// Bytes that hold these values.
pub fn encode<'v, 'a: 'v>(parts: impl IntoIterator<Item = &'v Value<'a>> + Clone, is_stranger: bool) -> Value<'a> {
    if !is_stranger {
        return derive(parts);
    }
    let mut mixed = mix(parts.clone().into_iter().flat_map(Value::atoms));
    // It holds the sender only if some part cannot be anything else.
    let is_sender = |atom: &Atom| matches!(atom, Atom::Mixed(mixed) if mixed.has_sender) || atom.names_sender();
    mixed.has_sender &= parts.clone().into_iter().any(|part| part.atoms().iter().all(is_sender));
    derived_places(parts).chain([mixed.into()]).collect()
}

fn mix<'v, 'a: 'v>(atoms: impl IntoIterator<Item = &'v Atom<'a>>) -> Mixed {
    let mut mixed = Mixed::default();
    let mut has_plain_sender = false;
    for atom in atoms {
        has_plain_sender |= atom.names_sender();
        mixed.has_chosen |= atom.is_chosen();
        match atom {
            Atom::Number(Number { word, basis: Basis::Always, .. }) if *word != 0 => mixed.seeds.push(*word),
            Atom::Mixed(inner) => {
                mixed.has_sender |= inner.has_sender;
                mixed.seeds.extend(&inner.seeds);
            }
            _ => {}
        }
    }
    // What holds only a hash of the sender is no question about him.
    mixed.is_hashed = mixed.has_sender && !has_plain_sender;
    mixed.has_sender |= has_plain_sender;
    mixed.seeds.sort_unstable();
    mixed.seeds.dedup();
    // Without seeds it may be any hash.
    if mixed.seeds.len() > MAX_SEEDS {
        mixed.seeds.clear();
    }
    mixed
}

impl From<Mixed> for Atom<'_> {
    fn from(mixed: Mixed) -> Self {
        Atom::Mixed(Arc::new(mixed))
    }
}

pub fn hash<'a>(bytes: &Value<'a>, is_stranger: bool) -> Value<'a> {
    let has_sender = bytes.has(|atom| matches!(atom, Atom::Mixed(mixed) if mixed.has_sender));
    bytes.map(|atom| match atom {
        Atom::Place(place) if has_sender => place.then(Step::Key(Key::Sender)).into(),
        Atom::Place(_) => atom.clone(),
        _ if is_stranger => Mixed { is_hashed: true, ..mix([atom]) }.into(),
        _ => Atom::Other,
    })
}

/// What a stranger's key into a mapping is.
pub fn key(key: &Value) -> Key {
    match key.only() {
        Some(Atom::Number(number)) if number.basis == Basis::Always => Key::Constant(number.word),
        Some(Atom::Sender) => Key::Sender,
        Some(Atom::Mixed(mixed)) if mixed.has_sender => Key::Sender,
        Some(Atom::Fixed(_) | Atom::This) => Key::Fixed,
        _ => Key::Other,
    }
}

/// The slots of variables in a value that has been through memory.
pub fn derived_slots<'a>(value: &Value<'a>) -> Value<'a> {
    derived_places([value]).collect()
}
