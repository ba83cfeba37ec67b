//! Reentrancy locks, as seen from what the code does.
//!
//! An entry point holds a lock if it sets a fixed place to a constant or the sender, makes every call that leaves the contract while that
//! is so, sets it back, and would itself revert if it were entered in between.

use super::Analysis;
use super::evaluate::{self, Access, Cell, EventKind, Run, Storage};
use super::paths::{Step, leaves, may_leave};
use super::value::{Atom, Basis, Value};
use crate::sema::resolve::Dispatcher;

/// The write that takes the lock of `entry`, whose steps these are.
pub fn lock<'e, 'a>(
    analysis: &Analysis<'_, 'a>,
    dispatcher: &Dispatcher<'_, 'a>,
    entry: &Run<'a>,
    steps: &[Step<'e, 'a>],
) -> Option<&'e Access<'a>> {
    let standing = || steps.iter().filter(|step| step.can_stand);
    // A function that is not known may call out at any time.
    if standing().any(|step| matches!(step.event.kind, EventKind::Unknown(_)) && may_leave(step.run, step.event)) {
        return None;
    }
    let mut writes: Vec<(&Access, &Value)> = Vec::new();
    for step in standing() {
        if let EventKind::Write(write, value) = &step.event.kind
            && write.place.is_fixed()
        {
            writes.push((write, value));
        }
    }
    writes.sort();
    writes.dedup();
    // A place that is set back gets two values.
    let set_back = writes.chunk_by(|(a, _), (b, _)| a == b).filter(|values| values.len() > 1).flatten();
    let mut constants = set_back.filter(|(_, value)| value.can_mark_a_lock());
    let found = constants.find(|&&(write, value)| {
        let cell = Cell { place: write.place.clone(), width: write.width };
        let is_held = |storage: &Storage<'a>| storage.get(&cell) == Some(value);
        let is_held_in_calls =
            standing().filter(|step| leaves(step.run, step.event)).all(|step| match &step.event.kind {
                EventKind::Call(call) => is_held(&call.storage),
                _ => true,
            });
        let is_released = entry.outcome.exit.as_ref().is_some_and(|exit| !is_held(&exit.storage));
        // Whoever enters in between is another sender, and knows of an address there only that it is not zero.
        let mark = value.map(|atom| match atom {
            Atom::This | Atom::Sender => Atom::NonZero(Basis::Always),
            number => number.clone(),
        });
        let while_held = Storage::from_iter([(cell.clone(), mark)]);
        is_held_in_calls
            && is_released
            && evaluate::always_reverts(analysis, dispatcher, entry.context.function, while_held)
    });
    found.map(|&(write, _)| write)
}
