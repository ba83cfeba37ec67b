//! The variables of one layout, and which old one each new one continues.

use crate::diff::finding::spell_slot;
use crate::diff::{Version, tag};
use anyhow::Result;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use solidx::Symbol;
use solidx::sema::layout::{Layout, Slot};
use solidx::sema::types::{Length, Type};

pub const SLOT_BYTES: u8 = 32;

/// A state variable, or a field of a struct.
pub struct Field<'a> {
    pub symbol: Symbol<'a>,
    pub ty: Type<'a>,
    pub slot: BigUint,
    pub offset: u32,
    pub bytes: BigUint,
}

/// In the order of their places. Transient variables are left out, since they outlive no transaction.
pub fn of<'a>(version: &Version<'_, 'a>, layout: Layout<'a>) -> Result<Vec<Field<'a>>> {
    if let Some(gap) = layout.gap {
        return Err(version.unknown(gap));
    }
    let field = |Slot { variable, slot, offset, bytes, .. }| Field {
        symbol: variable,
        ty: version.resolver.variable_type(variable),
        slot,
        offset,
        bytes,
    };
    Ok(layout.slots.into_iter().filter(|it| !it.is_transient).map(field).collect())
}

impl<'a> Field<'a> {
    pub fn name(&self) -> &'a str {
        &self.symbol.decl().name
    }

    /// The former name that its `@custom:oz-renamed-from` gives.
    pub fn renamed_from(&self) -> Option<String> {
        tag(self.symbol, "oz-renamed-from")
    }

    /// In bytes.
    pub fn start(&self) -> BigUint {
        &self.slot * SLOT_BYTES + self.offset
    }

    pub fn end(&self) -> BigUint {
        self.start() + &self.bytes
    }

    /// The first slot that it has no part of.
    pub fn next_slot(&self) -> BigUint {
        (self.end() + (SLOT_BYTES - 1)) / SLOT_BYTES
    }

    pub fn is_at(&self, other: &Field) -> bool {
        self.slot == other.slot && self.offset == other.offset
    }

    /// Whether it only reserves slots: a fixed array named `__gap`, `__gap_x`, `__gap2`, or with more underscores before.
    pub fn is_gap(&self) -> bool {
        let suffix = self.name().strip_prefix("__").and_then(|it| it.trim_start_matches('_').strip_prefix("gap"));
        self.length().is_some()
            && suffix.is_some_and(|suffix| suffix.starts_with('_') || suffix.bytes().all(|it| it.is_ascii_digit()))
    }

    /// That of a fixed array.
    pub fn length(&self) -> Option<&BigUint> {
        let Type::Array(array, _) = &self.ty else { return None };
        if let Length::Fixed(length) = &array.length { Some(length) } else { None }
    }

    pub fn has_owner_of(&self, other: &Field) -> bool {
        let owner = |field: &Field| field.symbol.parent().map(|it| it.name.clone());
        owner(self) == owner(other)
    }

    /// `slot 3`, or `slot 3, offset 20`
    pub fn position(&self) -> String {
        let offset = if self.offset == 0 { String::new() } else { format!(", offset {}", self.offset) };
        format!("slot {}{offset}", spell_slot(&self.slot))
    }

    /// `uint256 total`
    pub fn declaration(&self) -> String {
        format!("{} {}", self.ty, self.name())
    }
}

/// How a new field claims to be an old one.
#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Tag,
    Name,
    /// It has the name, but its tag names another.
    NameDespiteTag,
}

/// For each old field that is no gap, the index of the new one with its name, or with a tag that gives its name.
///
/// Bases may each have a private variable of one name, so the contract and then the place decide among those.
pub fn continuations(old: &[Field], new: &[Field]) -> Vec<Option<usize>> {
    let mut claims: FxHashMap<String, Vec<(usize, Claim)>> = FxHashMap::default();
    for (index, field) in new.iter().enumerate().filter(|(_, it)| !it.is_gap()) {
        // A tag that the old version has too is about an earlier upgrade.
        let is_old_tag =
            |name: &String| old.iter().any(|it| it.name() == field.name() && it.renamed_from().as_ref() == Some(name));
        let former = field.renamed_from().filter(|it| !is_old_tag(it));
        let own = if former.is_some() { Claim::NameDespiteTag } else { Claim::Name };
        claims.entry(field.name().into()).or_default().push((index, own));
        if let Some(name) = former {
            claims.entry(name).or_default().push((index, Claim::Tag));
        }
    }
    // The lowest is the most likely.
    let rank = |old: &Field, new: &Field, claim| match (claim, new.has_owner_of(old), new.is_at(old)) {
        (Claim::Tag, _, true) => 0,
        (Claim::Name, true, _) => 1,
        (Claim::Tag, true, _) => 2,
        (Claim::Name, _, true) => 3,
        (Claim::Tag | Claim::Name, ..) => 4,
        (Claim::NameDespiteTag, ..) => 5,
    };
    let mut candidates = Vec::new();
    for (index, field) in old.iter().enumerate().filter(|(_, it)| !it.is_gap()) {
        let claims = claims.get(field.name()).into_iter().flatten();
        candidates.extend(claims.map(|&(other, claim)| (rank(field, &new[other], claim), index, other)));
    }
    candidates.sort_unstable();
    let mut found = vec![None; old.len()];
    let mut is_taken = vec![false; new.len()];
    for (_, index, other) in candidates {
        if found[index].is_none() && !is_taken[other] {
            is_taken[other] = true;
            found[index] = Some(other);
        }
    }
    // What is left at one place on both sides was renamed.
    for (field, found) in old.iter().zip(&mut found).filter(|(field, found)| !field.is_gap() && found.is_none()) {
        let at = new.binary_search_by_key(&field.start(), Field::start).ok();
        *found = at.filter(|&it| !is_taken[it] && !new[it].is_gap());
    }
    found
}
