//! Where state variables live in storage and in transient storage.

use crate::outline::{DeclKind, Mutability};
use crate::resolve::Resolver;
use crate::source::Symbol;
use crate::syntax::Kind;
use crate::types::{FunctionKind, Length, Type};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Slot<'a> {
    pub variable: Symbol<'a>,
    pub is_transient: bool,
    pub slot: BigUint,
    /// In bytes, from the slot's low end.
    pub offset: u32,
    pub bytes: BigUint,
}

#[derive(Clone)]
enum Size {
    /// It shares a slot with its neighbours where it fits.
    Bytes(u32),
    Slots(BigUint),
}

/// The next free place.
#[derive(Default)]
struct Cursor {
    slot: BigUint,
    offset: u32,
}

impl Cursor {
    fn end_slot(&mut self) {
        self.slot += u32::from(std::mem::take(&mut self.offset) > 0);
    }

    fn take(&mut self, size: &Size) -> (BigUint, u32) {
        if !matches!(size, Size::Bytes(bytes) if self.offset + bytes <= 32) {
            self.end_slot();
        }
        let place = (self.slot.clone(), self.offset);
        match size {
            Size::Bytes(bytes) => self.offset += bytes,
            Size::Slots(slots) => self.slot += slots,
        }
        place
    }
}

impl<'a> Resolver<'a> {
    /// The variables of a contract and its bases, in storage order. It is empty if a base is not found,
    /// and stops at a variable of unknown size.
    pub fn storage_layout(&self, contract: Symbol<'a>) -> Vec<Slot<'a>> {
        let order = self.linearization(contract);
        let is_whole = order.iter().all(|&it| self.direct_bases(it).len() == it.clauses().bases.len());
        let Some(base) = self.layout_base(contract).filter(|_| is_whole) else { return Vec::new() };
        let (mut storage, mut transient) = (Cursor { slot: base, offset: 0 }, Cursor::default());
        let variables = order.iter().rev().flat_map(|it| it.children()).filter(|it| {
            it.kind == DeclKind::StateVariable
                && matches!(it.mutability, Some(Mutability::Mutable | Mutability::Transient))
        });
        let mut structs = FxHashMap::default();
        let slots = variables.map_while(|variable| {
            let is_transient = variable.mutability == Some(Mutability::Transient);
            let size = self.size(&self.variable_type(variable), &mut structs)?;
            let (slot, offset) = if is_transient { transient.take(&size) } else { storage.take(&size) };
            let bytes = match size {
                Size::Bytes(bytes) => bytes.into(),
                Size::Slots(slots) => slots * 32u8,
            };
            Some(Slot { variable, is_transient, slot, offset, bytes })
        });
        slots.collect()
    }

    /// The slot after `layout at`, or 0.
    fn layout_base(&self, contract: Symbol<'a>) -> Option<BigUint> {
        let code = self.constant_code(contract.source, contract.offset);
        let tokens = &code.tokens;
        let find = |from, word| {
            tokens
                .level(from..tokens.indices().end)
                .find(|&at| tokens.kind(at) != Kind::Name && tokens.word(at) == word)
        };
        let Some(at) = find(0, "at") else { return Some(BigUint::ZERO) };
        code.constant(at + 1..find(at, "is").or(find(at, "{"))?)?.integer()?.to_biguint()
    }

    fn size(&self, ty: &Type<'a>, structs: &mut FxHashMap<Symbol<'a>, Option<Size>>) -> Option<Size> {
        let one_slot = Size::Slots(1u8.into());
        Some(match ty {
            Type::Bool | Type::Enum(_) => Size::Bytes(1),
            Type::Int { bits, .. } => Size::Bytes(u32::from(*bits) / 8),
            Type::FixedPoint(_) => Size::Bytes(ty.to_string().split(['d', 'x']).nth(2)?.parse::<u32>().ok()? / 8),
            Type::Address { .. } | Type::Contract(_) => Size::Bytes(20),
            Type::FixedBytes(len) => Size::Bytes((*len).into()),
            Type::Function(function) => Size::Bytes(if function.kind == FunctionKind::External { 24 } else { 8 }),
            Type::ValueType(declared) => self.deeper(|| self.size(&self.variable_type(*declared), structs))??,
            Type::Bytes(_) | Type::String(_) | Type::Mapping(_) => one_slot,
            Type::Array(array, _) => match &array.length {
                Length::Dynamic => one_slot,
                Length::Unknown => return None,
                Length::Fixed(length) => Size::Slots(match self.size(&array.element, structs)? {
                    Size::Bytes(bytes) => {
                        let per_slot = 32u32.checked_div(bytes).filter(|&it| it > 0)?;
                        (length + (per_slot - 1)) / per_slot
                    }
                    Size::Slots(slots) => Some(length * slots).filter(|it| it.bits() <= 256)?,
                }),
            },
            Type::Struct(declared, _) => {
                if let Some(known) = structs.get(declared) {
                    return known.clone();
                }
                structs.insert(*declared, None);
                let mut cursor = Cursor::default();
                for field in declared.children() {
                    cursor.take(&self.deeper(|| self.size(&self.variable_type(field), structs))??);
                }
                cursor.end_slot();
                structs.insert(*declared, Some(Size::Slots(cursor.slot.clone())));
                Size::Slots(cursor.slot)
            }
            _ => return None,
        })
    }
}
