//! Pointers, loads and stores.

use super::frame::Frame;
use super::state::State;
use super::*;
use crate::analysis::place::{Step, View};
use crate::analysis::value::{Basis, Origin};
use crate::ir::{Arithmetic, Binary, Operand, Shape, Space, Width};
use crate::syntax::natspec::namespace_id;
use std::sync::Arc;

/// How many constants in storage are kept track of, to find locks.
const MAX_CELLS: usize = 8;

impl<'a> Frame<'_, '_, 'a> {
    /// The pointers one step on from these.
    pub fn step(&mut self, pointer: &Value<'a>, step: Step<'a>) -> Value<'a> {
        match step {
            Step::Offset(slots) => {
                let slots = Value::number(slots, Basis::Always);
                return operations::binary(Binary::Add, Arithmetic::Wrapping, pointer, &slots, false);
            }
            Step::Derived => return operations::derive([pointer]),
            _ => {}
        }
        let mut next = Vec::new();
        for place in pointer.places() {
            let is_bare_slot = matches!(place.root, Root::Slot { .. }) && place.steps.is_empty();
            let place = place.then(step);
            if is_bare_slot && matches!(step, Step::View(View::Struct(_))) {
                self.note(EventKind::Placement(place.clone()));
            }
            next.push(place.into());
        }
        next.into_iter().collect()
    }

    /// What `pointer.slot := slot` lays over the slot.
    pub fn view(&self, slot: Operand, pointer: Symbol<'a>) -> View<'a> {
        let Type::Struct(structure, _) = self.evaluator.analysis.resolver.variable_type(pointer) else {
            return View::Other(pointer);
        };
        let is_wrapper = structure.children().count() == 1
            && self.graph.parameter_behind(slot, self.at).is_some()
            && namespace_id(structure).is_none();
        if is_wrapper { View::Wrapper(structure) } else { View::Struct(structure) }
    }

    pub fn access(&mut self, place: Place<'a>, width: Width, written: Option<&Value<'a>>) {
        let access = Access { place, width, is_write: written.is_some() };
        if self.is_alone() && matches!(access.place.root, Root::Parameter(_)) {
            self.outcome.through_parameters.push(access.clone());
        }
        self.note(match written {
            Some(value) => EventKind::Write(access, value.clone()),
            None => EventKind::Read(access),
        });
    }

    pub fn load(&mut self, pointer: &Value<'a>, width: Width, shape: Shape, state: &State<'a>) -> Value<'a> {
        let mut value = Value::Unset;
        for place in pointer.places() {
            value = value.union(&self.stored(&place, width, shape, state));
            self.access(place, width, None);
        }
        if value == Value::Unset { Value::Other } else { value }
    }

    /// What is at a place that has been copied to memory.
    pub fn stored_at(&mut self, place: &Place<'a>, shape: Shape, state: &State<'a>) -> Value<'a> {
        self.stored(place, Width::Typed, shape, state)
    }

    fn stored(&mut self, place: &Place<'a>, width: Width, shape: Shape, state: &State<'a>) -> Value<'a> {
        let anything_stored = || Atom::Fixed(Origin::Stored(None)).into();
        let origin = || Origin::Stored(Some(Arc::new(place.clone())));
        match self.evaluator.mode {
            Mode::Alone => Value::Other,
            Mode::Anyone => anything_stored(),
            _ if place.root == Root::Anywhere => Value::Other,
            // Its parts are looked up when they are taken.
            _ if shape == Shape::Composite => Atom::Fixed(origin()).into(),
            Mode::Replay { .. } if !place.is_fixed() => Value::Other,
            Mode::Replay { is_new } => match state.storage.get(&Cell { place: place.clone(), width }) {
                Some(value) => value.clone(),
                None if is_new => Value::number(0u8, Basis::Always),
                None => Value::Other,
            },
            Mode::Stranger(openings) => {
                let is_amount = shape == Shape::Amount || width != Width::Typed;
                let can_be_opened = place.has_key() || place.space(width) == Space::Transient;
                let may_be_address = shape != Shape::Amount;
                let read = Consulted { place: place.clone(), is_amount, may_be_address, can_be_opened };
                self.evaluator.consulted.insert(read);
                let counts = is_amount || !openings.only_amounts;
                if counts && openings.places.iter().any(|opening| place.may_see(opening)) {
                    Value::Chosen
                } else if place.has_sender_key() {
                    Value::number(0u8, Basis::Stranger([origin()].into()))
                } else if shape == Shape::Amount {
                    anything_stored()
                } else {
                    Atom::Fixed(origin()).into()
                }
            }
        }
    }

    pub fn store(&mut self, pointer: &Value<'a>, width: Width, value: Value<'a>, state: &mut State<'a>) {
        let is_certain = pointer.only().is_some();
        let is_constant = value.can_mark_a_lock();
        for place in pointer.places() {
            state.storage.disturb(&place);
            let is_kept = match self.evaluator.mode {
                Mode::Anyone => is_certain && is_constant && state.storage.entries().len() < MAX_CELLS,
                Mode::Replay { .. } => true,
                Mode::Alone | Mode::Stranger(_) => false,
            };
            if is_kept && place.is_fixed() {
                let known = if is_certain { frame::portable(&value) } else { Value::Other };
                state.storage.set(Cell { place: place.clone(), width }, known);
            }
            self.access(place, width, Some(&value));
        }
        self.forget_uncertain(state);
    }

    /// Only a replay needs to know of a write whose value is not known. Elsewhere it would part contexts for nothing.
    pub fn forget_uncertain(&self, state: &mut State<'a>) {
        if !matches!(self.evaluator.mode, Mode::Replay { .. }) {
            state.storage.retain(|value| *value != Value::Other);
        }
    }
}
