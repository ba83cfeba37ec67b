//! Whether new code finds the data of old code where that left it, and reads it alike.
//!
//! Each old variable is matched with the new one of its name, and must have the same slot, offset and reading. For
//!
//! ```text
//! old: address owner;               uint256 total; uint256[49] __gap;
//! new: address owner; bool paused;  uint256 total; uint256 fee; uint256[48] __gap;
//! ```
//!
//! `owner` and `total` stay, `paused` lies in padding and `fee` in the gap, which ends where it did. So it is safe.
//! The fields of a struct and of a namespace are compared in the same way, from the struct's own first slot.

mod fields;
mod gaps;
mod layouts;
mod namespaces;
mod types;

use super::finding::{Finding, spell_slot};
use super::rules::Rule;
use super::{Options, Version};
use anyhow::Result;
use fields::Field;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use solidx::Symbol;

struct Storage<'v, 'r, 'a> {
    old: &'v Version<'r, 'a>,
    new: &'v Version<'r, 'a>,
    findings: Vec<Finding>,
    /// Pairs of structs.
    compared: FxHashSet<(Symbol<'a>, Symbol<'a>)>,
    /// The structs of the namespaces that only the new version has.
    new_namespaces: Vec<Symbol<'a>>,
}

/// What a list of fields belongs to.
struct Scope<'a> {
    /// `struct Order`. `None` for a contract's variables at their own slots.
    title: Option<String>,
    /// What stands before the name of each: `orders[…].`
    prefix: String,
    /// The new declaration that holds them.
    holder: Symbol<'a>,
    slots: Slots,
}

/// How a field gives the `slot` of a finding.
enum Slots {
    /// Its own slot is added to this.
    From(BigUint),
    /// It is somewhere in the variable at this slot.
    Within(BigUint),
    /// Its struct lies at a slot that the code computes.
    Computed,
}

impl Slots {
    fn of(&self, field: &Field) -> Option<BigUint> {
        match self {
            Slots::From(start) => Some(start + &field.slot),
            Slots::Within(slot) => Some(slot.clone()),
            Slots::Computed => None,
        }
    }

    fn inside(&self, field: &Field) -> Slots {
        self.of(field).map_or(Slots::Computed, Slots::Within)
    }
}

impl Scope<'_> {
    /// Whether the fields are a contract's state variables, and not those of a struct.
    fn is_contract(&self) -> bool {
        self.prefix.is_empty()
    }

    fn name(&self, field: &Field) -> String {
        format!("{}{}", self.prefix, field.name())
    }

    fn position(&self, field: &Field) -> String {
        match &self.title {
            Some(title) => format!("{} of {title}", field.position()),
            None => field.position(),
        }
    }
}

/// `reads_bodies` may be off where the code is the same on both sides, so that no accessor can have changed.
pub fn compare<'a>(
    old: &Version<'_, 'a>,
    new: &Version<'_, 'a>,
    options: &Options,
    reads_bodies: bool,
) -> Result<Vec<Finding>> {
    let mut storage =
        Storage { old, new, findings: Vec::new(), compared: FxHashSet::default(), new_namespaces: Vec::new() };
    let variables = |version: &Version<'_, 'a>| fields::of(version, version.resolver.storage_layout(version.contract));
    let before = variables(old)?;
    let after = variables(new)?;
    if reads_bodies {
        storage.namespaces(options)?;
    }
    let of_namespaces = std::mem::take(&mut storage.findings);
    storage.variables(before, after)?;
    storage.findings.extend(of_namespaces);
    if reads_bodies {
        storage.structs_at_computed_slots()?;
    }
    Ok(storage.findings)
}

/// Whether a contract may keep anything in storage.
pub fn is_used(version: &Version) -> bool {
    let layout = version.resolver.storage_layout(version.contract);
    let has_variables = layout.gap.is_some() || layout.slots.iter().any(|it| !it.is_transient);
    has_variables || !version.analysis.namespaces(version.contract).is_empty()
}

impl<'a> Storage<'_, '_, 'a> {
    fn variables(&mut self, mut old: Vec<Field<'a>>, mut new: Vec<Field<'a>>) -> Result<()> {
        let holder = self.new.contract;
        let mut scope = Scope { title: None, prefix: String::new(), holder, slots: Slots::From(BigUint::ZERO) };
        let starts = old.first().zip(new.first()).map(|(old, new)| (old.slot.clone(), new.slot.clone()));
        // A gap or new variables may make up for another start.
        let stays = |field: &Field| new.iter().any(|it| it.name() == field.name() && it.is_at(field));
        let has_moved = old.iter().find(|it| !it.is_gap()).is_some_and(|it| !stays(it));
        if let Some((was, is)) = starts
            && was != is
            && has_moved
        {
            let before = spell_slot(&was);
            let after = spell_slot(&is);
            let message = format!(
                "the layout starts at slot {after} instead of {before}, so every variable moves; restore `layout at`"
            );
            let finding = Finding::new(Rule::LayoutMoved, holder, &*holder.name, message).was(before).now(after);
            let table = layouts::side_by_side(&scope, &old, &new, &|_| true);
            self.findings.push(Finding { slot: Some(was.clone()), layout: Some(table.into()), ..finding });
            // What else has changed is told from the start of each.
            for field in &mut old {
                field.slot -= &was;
            }
            for field in &mut new {
                field.slot -= &is;
            }
            scope = Scope { title: Some("the layout".into()), slots: Slots::From(was), ..scope };
        }
        self.layouts(&scope, &old, &new)
    }

    fn report(&mut self, scope: &Scope, field: &Field, finding: Finding) {
        self.findings.push(Finding { slot: scope.slots.of(field), ..finding });
    }
}
