//! Who can call an entry point.
//!
//! A *stranger* is a caller whom nothing in the contract names: he differs from every stored and constant address, and
//! mappings hold zero under his key. He chooses the arguments. An entry point is restricted if he cannot get through it
//! to a change of state.
//!
//! But `require(deposits[msg.sender] > 0)` does not keep him out if `deposit` is open to him. So the places that open entry
//! points write for him become *openings*, and he tries again, until no more are found. An entry point that can succeed
//! only once, as an initializer, opens nothing for the others.
//!
//! A plain variable is an opening only if it holds a contract that is asked, or one that calls back. In `lastPool = pool; pool.swap();` he stores a contract of his own and
//! has it called, so that it passes `require(msg.sender == lastPool)` in the callback.

use super::Analysis;
use super::evaluate::{self, Evaluator, EventKind, Mode, Openings, RunId, Storage};
use super::guards::{self, Candidate, Guard};
use super::names::Names;
use super::paths::{CHANGED, DOUBTED, Paths, Step, leaves};
use super::place::{Key, Place, Step as PlaceStep};
use super::value::{Atom, Basis, Value};
use crate::sema::resolve::Dispatcher;
use crate::syntax::source::Symbol;
use crate::syntax::spelled;
use rustc_hash::{FxHashMap, FxHashSet};

spelled! {
    /// From the strictest.
    Access {
        Restricted = "restricted",
        Unknown = "unknown",
        Open = "open",
    }
}

pub struct Verdict<'a> {
    pub access: Access,
    pub guards: Vec<Guard<'a>>,
    /// It rests on places which other entry points may open.
    pub rests_on_storage: bool,
}

pub struct Judge<'j, 'a> {
    pub analysis: &'j Analysis<'j, 'a>,
    pub dispatcher: &'j Dispatcher<'j, 'a>,
    pub names: &'j Names<'j, 'a>,
}

impl<'j, 'a> Judge<'j, 'a> {
    /// One for each of `entries`, which are all of one contract's.
    pub fn verdicts(&self, entries: &[Candidate<'a>]) -> Vec<Verdict<'a>> {
        let mut openings: Vec<Place> = Vec::new();
        let mut runs_once = FxHashMap::default();
        loop {
            let (evaluator, roots) = self.attempt(entries, Openings { places: &openings, only_amounts: false });
            let paths = Paths::new(&evaluator);
            let mut found = Vec::new();
            for (entry, &root) in entries.iter().zip(&roots).filter(|(entry, _)| entry.changes_state) {
                let steps = paths.steps(root);
                let lent = lent_to_him(&steps);
                let is_relevant = |write: &evaluate::Access<'a>| {
                    let is_lent = lent.contains(&&write.place);
                    let mut reads =
                        evaluator.consulted.iter().filter(|read| read.can_be_opened || is_lent && read.may_be_address);
                    reads.any(|read| read.place.may_see(&write.place)) && !openings.contains(&write.place)
                };
                let writes = writes_for_him(steps.iter().filter(|step| step.can_stand));
                let places: Vec<Place> =
                    writes.into_iter().filter(|write| is_relevant(write)).map(|write| write.place.clone()).collect();
                if !places.is_empty()
                    && !*runs_once.entry(entry.function).or_insert_with(|| self.runs_once(entry.function))
                {
                    found.extend(places);
                }
            }
            if found.is_empty() {
                let accesses =
                    entries.iter().zip(&roots).map(|(&entry, &root)| self.final_access(entry, &paths, root, &openings));
                let guards = self.guards(entries, &evaluator, &roots, &openings);
                let reads_storage = evaluator.consulted.iter().any(|read| read.can_be_opened || read.may_be_address);
                let verdict = |(access, guards): (Access, Vec<Guard<'a>>)| Verdict {
                    access,
                    rests_on_storage: reads_storage && !guards.is_empty(),
                    guards,
                };
                return accesses.zip(guards).map(verdict).collect();
            }
            found.sort();
            found.dedup();
            openings.extend(found);
        }
    }

    /// Has a stranger call each entry point.
    fn attempt<'o>(&self, entries: &[Candidate<'a>], openings: Openings<'o, 'a>) -> (Evaluator<'o, 'a>, Vec<RunId>)
    where
        'j: 'o,
    {
        let mut evaluator = Evaluator::new(self.analysis, Some(self.dispatcher), Mode::Stranger(openings));
        let roots = entries.iter().map(|entry| evaluator.enter(entry.function, Storage::default())).collect();
        (evaluator, roots)
    }

    /// An entry point may itself give him the role that it then checks, as an initializer does.
    fn final_access(&self, entry: Candidate<'a>, paths: &Paths<'_, 'a>, root: RunId, openings: &[Place<'a>]) -> Access {
        let access = access_by(paths, root, entry);
        if access == Access::Open {
            return access;
        }
        let steps = paths.steps(root);
        let is_read = |write: &Place| {
            steps.iter().any(|step| matches!(&step.event.kind, EventKind::Read(read) if read.place.may_see(write)))
        };
        let writes = writes_for_him(steps.iter()).into_iter().map(|write| &write.place);
        let own: Vec<Place> = writes.filter(|write| !openings.contains(write) && is_read(write)).cloned().collect();
        if own.is_empty() {
            return access;
        }
        let places = [openings, &own].concat();
        let (evaluator, roots) = self.attempt(&[entry], Openings { places: &places, only_amounts: false });
        self.final_access(entry, &Paths::new(&evaluator), roots[0], &places)
    }

    /// That he owns an order still tells callers apart, although he can come to own one. That he has a balance does not.
    fn guards(
        &self,
        entries: &[Candidate<'a>],
        evaluator: &Evaluator<'_, 'a>,
        roots: &[RunId],
        openings: &[Place<'a>],
    ) -> Vec<Vec<Guard<'a>>> {
        let is_opened = |place: &Place| openings.iter().any(|opening| place.may_see(opening));
        if evaluator.consulted.iter().all(|read| read.is_amount || !is_opened(&read.place)) {
            return guards::of_entries(evaluator, self.analysis.resolver, self.names, entries, roots);
        }
        let (evaluator, roots) = self.attempt(entries, Openings { places: openings, only_amounts: true });
        guards::of_entries(&evaluator, self.analysis.resolver, self.names, entries, &roots)
    }

    /// Whether it succeeds in a new contract, and leaves that so that it cannot succeed again.
    fn runs_once(&self, function: Symbol<'a>) -> bool {
        let mut first = Evaluator::new(self.analysis, Some(self.dispatcher), Mode::Replay { is_new: true });
        let run = first.enter(function, Storage::default());
        let Some(exit) = &first[run].outcome.exit else { return false };
        // Whoever sets it up does not choose zero.
        let settled = |atom: &Atom<'a>| {
            if matches!(atom, Atom::Chosen | Atom::Sender) { Atom::NonZero(Basis::Always) } else { atom.clone() }
        };
        let storage = exit.storage.entries().iter().map(|(cell, value)| (cell.clone(), value.map(settled))).collect();
        evaluate::always_reverts(self.analysis, self.dispatcher, function, storage)
    }
}

fn access_by(paths: &Paths, root: RunId, entry: Candidate) -> Access {
    let counted = paths.successes(root).iter().filter(|history| !entry.changes_state || history & CHANGED != 0);
    let accesses = counted.map(|history| if history & DOUBTED == 0 { Access::Open } else { Access::Unknown });
    accesses.max().unwrap_or(Access::Restricted)
}

/// The fixed places in which an entry point stores an address of his choice, if it also calls such an address.
fn lent_to_him<'e, 'a>(steps: &[Step<'e, 'a>]) -> Vec<&'e Place<'a>> {
    let is_his = |value: &Value| value.has(|atom| matches!(atom, Atom::Chosen | Atom::Sender));
    let mut places = Vec::new();
    let mut calls_him = false;
    for step in steps.iter().filter(|step| step.can_stand) {
        match &step.event.kind {
            EventKind::Call(call) => calls_him |= leaves(step.run, step.event) && is_his(&call.receiver),
            EventKind::Write(write, value) if write.place.is_fixed() && is_his(value) => places.push(&write.place),
            _ => {}
        }
    }
    if calls_him { places } else { Vec::new() }
}

/// The writes that may store him, or store something under his key.
fn writes_for_him<'s, 'e: 's, 'a: 'e>(
    steps: impl Iterator<Item = &'s Step<'e, 'a>>,
) -> FxHashSet<&'e evaluate::Access<'a>> {
    let may_be_him = |value: &Value| value.has(|atom| !matches!(atom, Atom::Number(_) | Atom::Fixed(_) | Atom::This));
    let may_be_his_key =
        |step: &PlaceStep| matches!(step, PlaceStep::Key(Key::Sender | Key::Other) | PlaceStep::Inside);
    let writes = steps.filter_map(|step| match &step.event.kind {
        EventKind::Write(write, value) if !value.is_zero() => {
            (may_be_him(value) || write.place.steps.iter().any(may_be_his_key)).then_some(write)
        }
        _ => None,
    });
    writes.collect()
}
