//! What is known at one point of a function.

use super::locals::Locals;
use super::memory::Memory;
use super::truth::{Reach, merge};
use crate::analysis::place::Place;
use crate::analysis::value::Value;
use crate::ir::Width;
use crate::ir::solver::Lattice;

#[derive(Clone)]
pub struct State<'a> {
    pub locals: Locals<'a>,
    pub memory: Memory<'a>,
    pub storage: Storage<'a>,
    pub reach: Reach<'a>,
    /// Temporaries are kept outside the state. This counts their changes, so that the blocks after one are looked at again.
    pub version: u32,
}

impl Lattice for State<'_> {
    fn join(&mut self, other: &Self) -> bool {
        let mut has_changed = self.memory.join(&other.memory) | self.storage.join(&other.storage);
        for (values, others) in self.locals.unshared(&other.locals) {
            has_changed |= join_values(values, &self.reach, others, &other.reach);
        }
        has_changed |= self.reach.join(&other.reach);
        has_changed |= other.version > self.version;
        self.version = self.version.max(other.version);
        has_changed
    }
}

fn join_values<'a>(values: &mut [Value<'a>], reach: &Reach<'a>, others: &[Value<'a>], other_reach: &Reach<'a>) -> bool {
    let mut has_changed = false;
    for (value, other) in values.iter_mut().zip(others).filter(|(value, other)| *value != *other) {
        let merged = merge(value, reach, other, other_reach);
        has_changed |= merged != *value;
        *value = merged;
    }
    has_changed
}

/// What a function gives its caller when it returns.
#[derive(Clone, PartialEq)]
pub struct Exit<'a> {
    /// The results, and then what each parameter holds, since it may have changed a struct that it was given.
    pub values: Vec<Value<'a>>,
    pub storage: Storage<'a>,
    pub reach: Reach<'a>,
}

impl Lattice for Exit<'_> {
    fn join(&mut self, other: &Self) -> bool {
        let mut has_changed = self.storage.join(&other.storage);
        has_changed |= join_values(&mut self.values, &self.reach, &other.values, &other.reach);
        has_changed | self.reach.join(&other.reach)
    }
}

/// One fixed place in storage, as it is read and written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell<'a> {
    pub place: Place<'a>,
    pub width: Width,
}

/// What the call has written to fixed places so far. Sorted.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Storage<'a>(Vec<(Cell<'a>, Value<'a>)>);

impl<'a> FromIterator<(Cell<'a>, Value<'a>)> for Storage<'a> {
    fn from_iter<I: IntoIterator<Item = (Cell<'a>, Value<'a>)>>(entries: I) -> Self {
        let mut entries = Vec::from_iter(entries);
        entries.sort();
        Storage(entries)
    }
}

impl<'a> Storage<'a> {
    pub fn entries(&self) -> &[(Cell<'a>, Value<'a>)] {
        &self.0
    }

    fn position(&self, cell: &Cell<'a>) -> Result<usize, usize> {
        self.0.binary_search_by(|(known, _)| known.cmp(cell))
    }

    /// `None` if nothing was written there.
    pub fn get(&self, cell: &Cell<'a>) -> Option<&Value<'a>> {
        match self.position(cell) {
            Ok(index) => Some(&self.0[index].1),
            Err(_) => self.0.iter().any(|(known, _)| known.place.may_overlap(&cell.place)).then_some(&Value::Other),
        }
    }

    /// Notes that something was written to a place, which need not be fixed.
    pub fn disturb(&mut self, place: &Place<'a>) {
        for (_, value) in self.0.iter_mut().filter(|(cell, _)| cell.place.may_overlap(place)) {
            *value = Value::Other;
        }
    }

    pub fn set(&mut self, cell: Cell<'a>, value: Value<'a>) {
        match self.position(&cell) {
            Ok(index) => self.0[index].1 = value,
            Err(index) => self.0.insert(index, (cell, value)),
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&Value<'a>) -> bool) {
        self.0.retain(|(_, value)| keep(value));
    }

    /// What only one way has written is no longer known.
    fn join(&mut self, other: &Storage<'a>) -> bool {
        if self == other {
            return false;
        }
        let before = self.clone();
        for (cell, value) in &mut self.0 {
            if other.get(cell) != Some(value) {
                *value = Value::Other;
            }
        }
        for (cell, _) in &other.0 {
            if self.position(cell).is_err() {
                self.set(cell.clone(), Value::Other);
            }
        }
        *self != before
    }
}
