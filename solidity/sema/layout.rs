//! Where state variables live in storage and in transient storage.
//!
//! Variables are placed in order, from the most basic contract on. A small one shares a slot with the one before it if
//! it fits; an array, a mapping or a struct starts a new slot, and so does what follows it. In
//! `uint128 a; bool b; uint256 c;`, `a` is at offset 0 of slot 0, `b` at offset 16, and `c` fills slot 1.

use crate::sema::resolve::{Place, Resolver};
use crate::sema::types::{FunctionKind, Length, Type};
use crate::syntax::body::StmtKind;
use crate::syntax::outline::{DeclKind, Mutability};
use crate::syntax::source::{Source, Symbol};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

const SLOT_BYTES: u32 = 32;
/// Storage has `2**256` slots.
const SLOT_NUMBER_BITS: u64 = 256;
const ADDRESS_BYTES: u32 = 20;
/// An address and a selector.
const EXTERNAL_FUNCTION_BYTES: u32 = 24;
const INTERNAL_FUNCTION_BYTES: u32 = 8;

pub struct Layout<'a> {
    pub slots: Vec<Slot<'a>>,
    /// Why more variables may follow whose places are not known.
    pub gap: Option<Gap<'a>>,
}

#[derive(Clone, Copy)]
pub enum Gap<'a> {
    /// A base that this contract lists was not found.
    UnknownBase(Symbol<'a>),
    /// The slot after this contract's `layout at` is no constant that can be worked out.
    UnknownStart(Symbol<'a>),
    UnknownSize(Symbol<'a>),
    /// The size of this variable depends on too long a chain of constants or structs.
    Limit(Symbol<'a>),
    /// There may be a variable here that could not be read.
    Unread(&'a Source, u32),
}

impl std::fmt::Display for Gap<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let place = |source: &Source, offset| format!("{}:{}", source.path, source.lines().line_of(offset) + 1);
        let at = |it: Symbol| format!("`{}` at {}", it.name, place(it.source, it.offset));
        match *self {
            Gap::UnknownBase(it) => write!(f, "a base of {} was not found", at(it)),
            Gap::UnknownStart(it) => write!(f, "the slot after `layout at` of {} could not be worked out", at(it)),
            Gap::UnknownSize(it) => write!(f, "a type, a field or a length of {} did not resolve", at(it)),
            Gap::Limit(it) => write!(f, "the size of {} rests on too long a chain of constants or structs", at(it)),
            Gap::Unread(source, offset) => write!(f, "the declaration at {} could not be read", place(source, offset)),
        }
    }
}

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

impl Size {
    fn into_bytes(self) -> BigUint {
        match self {
            Size::Bytes(bytes) => bytes.into(),
            Size::Slots(slots) => slots * SLOT_BYTES,
        }
    }
}

/// Those of the structs that were met. It is `None` while one is being worked out, so one that holds itself has none.
type Sizes<'a> = FxHashMap<Symbol<'a>, Option<Size>>;

/// The next free place.
#[derive(Default)]
struct Cursor {
    slot: BigUint,
    offset: u32,
}

impl Cursor {
    fn end_slot(&mut self) {
        if self.offset > 0 {
            self.slot += 1u32;
            self.offset = 0;
        }
    }

    fn take(&mut self, size: &Size) -> (BigUint, u32) {
        if !matches!(size, Size::Bytes(bytes) if self.offset + bytes <= SLOT_BYTES) {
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
    /// The variables of a contract and its bases, in storage order, as far as their places are certain.
    pub fn storage_layout(&self, contract: Symbol<'a>) -> Layout<'a> {
        let mut slots = Vec::new();
        let gap = self.place_variables(contract, &mut slots).err();
        Layout { slots, gap }
    }

    fn place_variables(&self, contract: Symbol<'a>, slots: &mut Vec<Slot<'a>>) -> Result<(), Gap<'a>> {
        let order = self.linearization(contract);
        if let Some(&derived) = order.iter().find(|&&it| self.direct_bases(it).len() < it.clauses().bases.len()) {
            return Err(Gap::UnknownBase(derived));
        }
        if let Some(&unread) = order.iter().find(|it| it.is_incomplete) {
            return Err(Gap::Unread(unread.source, unread.offset));
        }
        let base = self.layout_base(contract).ok_or(Gap::UnknownStart(contract))?;
        let mut storage = Cursor { slot: base, offset: 0 };
        let mut transient = Cursor::default();
        let mut structs = FxHashMap::default();
        for &owner in order.iter().rev().filter(|it| it.kind == DeclKind::Contract) {
            let unread = self.first_unread(owner);
            let stored = owner.children().filter(|it| it.is_stored());
            for variable in stored.take_while(|it| unread.is_none_or(|unread| it.span.end <= unread)) {
                let is_transient = variable.mutability == Some(Mutability::Transient);
                let cursor = if is_transient { &mut transient } else { &mut storage };
                slots.push(self.place(variable, cursor, &mut structs)?);
            }
            if let Some(offset) = unread {
                return Err(Gap::Unread(owner.source, offset));
            }
        }
        Ok(())
    }

    /// The fields of a struct, with slots that count from its first.
    pub fn struct_layout(&self, structure: Symbol<'a>) -> Layout<'a> {
        if self.is_unread(structure) {
            return Layout { slots: Vec::new(), gap: Some(Gap::Unread(structure.source, structure.offset)) };
        }
        let mut cursor = Cursor::default();
        let mut structs = FxHashMap::default();
        let mut slots = Vec::new();
        for field in structure.children() {
            match self.place(field, &mut cursor, &mut structs) {
                Ok(slot) => slots.push(slot),
                Err(gap) => return Layout { slots, gap: Some(gap) },
            }
        }
        Layout { slots, gap: None }
    }

    /// How many bytes a value of this type takes in storage.
    pub fn storage_bytes(&self, ty: &Type<'a>) -> Option<BigUint> {
        self.size(ty, &mut FxHashMap::default()).map(Size::into_bytes)
    }

    fn place(&self, variable: Symbol<'a>, cursor: &mut Cursor, structs: &mut Sizes<'a>) -> Result<Slot<'a>, Gap<'a>> {
        let (size, outcome) = self.watch_limit(|| self.size(&self.variable_type(variable), structs));
        let size = size.ok_or(if outcome.is_ok() { Gap::UnknownSize(variable) } else { Gap::Limit(variable) })?;
        let (slot, offset) = cursor.take(&size);
        let is_transient = variable.mutability == Some(Mutability::Transient);
        Ok(Slot { variable, is_transient, slot, offset, bytes: size.into_bytes() })
    }

    /// The slot after `layout at`, or 0.
    fn layout_base(&self, contract: Symbol<'a>) -> Option<BigUint> {
        let body = contract.source.body_at(contract.offset);
        let written =
            body.stmts().find_map(|it| if let StmtKind::LayoutBase(base) = body[it].kind { Some(base) } else { None });
        let Some(base) = written else { return Some(BigUint::ZERO) };
        self.constant(Place::of(contract), &body, base)?.integer()?.to_biguint()
    }

    fn size(&self, ty: &Type<'a>, structs: &mut Sizes<'a>) -> Option<Size> {
        let one_slot = Size::Slots(1u8.into());
        Some(match ty {
            Type::Bool | Type::Enum(_) => Size::Bytes(1),
            Type::Int { bits, .. } => Size::Bytes(u32::from(*bits) / 8),
            Type::FixedPoint(_) => {
                // It is spelled as `ufixed128x18`.
                let name = ty.to_string();
                let (_, dimensions) = name.split_once("fixed")?;
                let bits: u32 = dimensions.split('x').next()?.parse().ok()?;
                Size::Bytes(bits / 8)
            }
            Type::Address { .. } | Type::Contract(_) => Size::Bytes(ADDRESS_BYTES),
            Type::FixedBytes(len) => Size::Bytes((*len).into()),
            Type::Function(function) if function.kind == FunctionKind::External => Size::Bytes(EXTERNAL_FUNCTION_BYTES),
            Type::Function(_) => Size::Bytes(INTERNAL_FUNCTION_BYTES),
            Type::ValueType(declared) | Type::Struct(declared, _) if self.is_unread(*declared) => return None,
            Type::ValueType(declared) => self.deeper(|| self.size(&self.variable_type(*declared), structs)).ok()??,
            Type::Bytes(_) | Type::String(_) | Type::Mapping(_) => one_slot,
            Type::Array(array, _) => match &array.length {
                Length::Dynamic => one_slot,
                Length::Unknown => return None,
                Length::Fixed(length) => Size::Slots(array_slots(length, self.size(&array.element, structs)?)?),
            },
            Type::Struct(declared, _) => self.struct_size(*declared, structs)?,
            _ => return None,
        })
    }

    fn struct_size(&self, structure: Symbol<'a>, structs: &mut Sizes<'a>) -> Option<Size> {
        if let Some(known) = structs.get(&structure) {
            return known.clone();
        }
        structs.insert(structure, None);
        let mut cursor = Cursor::default();
        for field in structure.children() {
            let size = self.deeper(|| self.size(&self.variable_type(field), structs)).ok()??;
            cursor.take(&size);
        }
        cursor.end_slot();
        let size = Size::Slots(cursor.slot);
        structs.insert(structure, Some(size.clone()));
        Some(size)
    }
}

/// How many slots an array of a fixed length takes. `None` if it does not fit in storage.
fn array_slots(length: &BigUint, element: Size) -> Option<BigUint> {
    match element {
        Size::Bytes(bytes @ 1..=SLOT_BYTES) => {
            let per_slot = SLOT_BYTES / bytes;
            Some((length + (per_slot - 1)) / per_slot)
        }
        Size::Bytes(_) => None,
        Size::Slots(slots) => {
            let total = length * slots;
            (total.bits() <= SLOT_NUMBER_BITS).then_some(total)
        }
    }
}
