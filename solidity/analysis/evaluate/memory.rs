//! The words that assembly has put in memory. They tell what goes into a hashed slot, and what a call is asked.
//!
//! Solidity's own use of memory is not seen, so nothing that is read from here is ever taken for a certain number.

use crate::analysis::value::{Atom, Value};
use crate::ir::TemporaryId;
use std::ops::Range;

const MAX_CELLS: usize = 24;

#[derive(Clone, Default, PartialEq)]
pub struct Memory<'a> {
    cells: Vec<Cell<'a>>,
    /// The slots of variables that were ever stored. One of them may be in any range that is not known.
    slots: Value<'a>,
}

#[derive(Clone, PartialEq)]
struct Cell<'a> {
    area: Area,
    value: Value<'a>,
}

/// Some bytes after an address, which is zero or what a temporary got.
#[derive(Clone, PartialEq)]
pub struct Area {
    base: Option<TemporaryId>,
    bytes: Range<u32>,
}

impl Area {
    /// One of unknown length runs to the end of memory.
    pub fn new(address: &Value, length: &Value) -> Option<Self> {
        let (base, start) = match address.only()? {
            Atom::Number(number) => (None, u32::try_from(number.word).ok()?),
            &Atom::Address { base, offset } => (Some(base), offset),
            _ => return None,
        };
        let length = match length.only() {
            Some(Atom::Number(number)) => u32::try_from(number.word).ok()?,
            _ => u32::MAX,
        };
        Some(Area { base, bytes: start..start.saturating_add(length) })
    }

    fn overlaps(&self, other: &Area) -> bool {
        self.base == other.base && self.bytes.start < other.bytes.end && other.bytes.start < self.bytes.end
    }
}

impl<'a> Memory<'a> {
    pub fn store(&mut self, area: Option<Area>, value: &Value<'a>) {
        let slots = value.atoms().iter().filter(|atom| matches!(atom, Atom::Place(_)));
        self.slots = self.slots.union(&slots.cloned().collect());
        let Some(area) = area.filter(|area| !area.bytes.is_empty()) else { return };
        for cell in self.cells.iter_mut().filter(|cell| cell.area.overlaps(&area)) {
            let old = &mut cell.area.bytes;
            *old = if old.start < area.bytes.start { old.start..area.bytes.start } else { area.bytes.end..old.end };
        }
        self.cells.retain(|cell| !cell.area.bytes.is_empty());
        if self.cells.len() == MAX_CELLS {
            self.cells.remove(0);
        }
        self.cells.push(Cell { area, value: value.clone() });
    }

    /// All that may be in an area.
    pub fn contents(&self, area: Option<&Area>) -> Vec<&Value<'a>> {
        match area {
            Some(area) => self.cells.iter().filter(|cell| cell.area.overlaps(area)).map(|cell| &cell.value).collect(),
            None => vec![&self.slots],
        }
    }

    /// Says whether that changed it.
    pub fn join(&mut self, other: &Memory<'a>) -> bool {
        if self == other {
            return false;
        }
        let before = self.clone();
        self.slots = self.slots.union(&other.slots);
        for cell in &mut self.cells {
            let same = other.cells.iter().find(|it| it.area == cell.area);
            cell.value = cell.value.union(same.map_or(&Value::Other, |it| &it.value));
        }
        for cell in &other.cells {
            if self.cells.len() < MAX_CELLS && self.cells.iter().all(|it| it.area != cell.area) {
                self.cells.push(Cell { area: cell.area.clone(), value: cell.value.union(&Value::Other) });
            }
        }
        *self != before
    }
}
