//! What can have happened before each event, and whether the call can still succeed after it.
//!
//! In `token.transfer(to, n); if (n > cap) { strikes++; revert(); } paid += n;` both writes come after control has left
//! the contract, but only that of `paid` can stand.
//!
//! Where a stranger is followed, only the edges that he may take count.

use super::evaluate::{Evaluator, Event, EventKind, Invocation, Reach, Run, RunId};
use super::unknown::{Cause, Unknown};
use crate::ir::solver::{self, Lattice};
use crate::ir::{BlockId, CallKind, InstructionKind, Position, Terminator};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::ops::Range;

/// What has happened along one path, as a set of these flags.
pub type History = u8;

/// A write, a call that is not static, or a creation.
pub const CHANGED: History = 1;
/// It passes something that cannot be followed, and that may turn a stranger away.
pub const DOUBTED: History = 2;
/// Control has left the contract.
pub const LEFT: History = 4;

const HISTORIES: Range<History> = 0..8;

/// A set of histories, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Histories(u8);

impl Histories {
    fn only(history: History) -> Self {
        Histories(1 << history)
    }

    pub fn iter(self) -> impl Iterator<Item = History> {
        HISTORIES.filter(move |history| self.0 & (1 << history) != 0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn may_have(self, flag: History) -> bool {
        self.iter().any(|history| history & flag != 0)
    }

    fn union(self, other: Self) -> Self {
        Histories(self.0 | other.0)
    }

    /// One of these, and then one of those.
    fn then(self, next: Self) -> Self {
        if next == Histories::only(0) {
            return self;
        }
        let joined = self.iter().flat_map(|first| next.iter().map(move |second| Histories::only(first | second)));
        joined.fold(Histories::default(), Histories::union)
    }
}

impl Lattice for Histories {
    fn join(&mut self, other: &Self) -> bool {
        let joined = self.union(*other);
        std::mem::replace(self, joined) != joined
    }
}

/// The ways in which a run can still end, other than by reverting.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Ends {
    returns: bool,
    halts: bool,
}

impl Ends {
    const BOTH: Ends = Ends { returns: true, halts: true };
}

impl Lattice for Ends {
    fn join(&mut self, other: &Self) -> bool {
        let joined = Ends { returns: self.returns || other.returns, halts: self.halts || other.halts };
        std::mem::replace(self, joined) != joined
    }
}

#[derive(Default)]
struct RunPaths {
    returns: Histories,
    halts: Histories,
    /// Those that are reached, in order.
    events: Vec<EventPaths>,
}

struct EventPaths {
    at: Position,
    /// Among the events of its block.
    index: usize,
    is_after_call: bool,
    leaves: bool,
    after: Ends,
}

/// An event on the way through an entry point.
pub struct Step<'e, 'a> {
    pub run: &'e Run<'a>,
    pub event: &'e Event<'a>,
    pub is_after_call: bool,
    /// Some path from it does not revert.
    pub can_stand: bool,
    /// The position of the step that first invokes its run. `None` in the entry point itself.
    pub caller: Option<usize>,
}

pub struct Paths<'e, 'a> {
    evaluator: &'e Evaluator<'e, 'a>,
    runs: Vec<RunPaths>,
}

impl<'e, 'a> Paths<'e, 'a> {
    pub fn new(evaluator: &'e Evaluator<'e, 'a>) -> Self {
        let has_changed = |old: &RunPaths, new: &RunPaths| old.returns != new.returns || old.halts != new.halts;
        let runs = evaluator.summaries(usize::MAX, |id, callees| paths_of(&evaluator[id], callees), has_changed);
        Paths { evaluator, runs }
    }

    /// The histories of the paths through an entry point that do not revert.
    pub fn successes(&self, entry: RunId) -> Histories {
        let paths = &self.runs[entry.index()];
        paths.returns.union(paths.halts)
    }

    /// All that happens under an entry point, the nearest first. An event may come again under other circumstances.
    pub fn steps(&self, entry: RunId) -> Vec<Step<'e, 'a>> {
        let mut steps = Vec::new();
        // Each run, whether control has left before it, and which of its ends lead to success.
        let start = (entry, false, Ends::BOTH);
        let mut seen = FxHashSet::from_iter([start]);
        let mut pending = VecDeque::from([(start, None)]);
        while let Some(((id, has_left, successes), caller)) = pending.pop_front() {
            let run = &self.evaluator[id];
            for paths in &self.runs[id.index()].events {
                let event = &run.visits[paths.at.block.index()].events[paths.index];
                let is_after_call = has_left || paths.is_after_call;
                let can_stand = paths.after.returns && successes.returns || paths.after.halts && successes.halts;
                if let EventKind::Invoke(invocation) = &event.kind {
                    let halts = if invocation.is_external { can_stand } else { successes.halts };
                    for &id in &invocation.runs {
                        let callee = (id, is_after_call, Ends { returns: can_stand, halts });
                        if seen.insert(callee) {
                            pending.push_back((callee, Some(steps.len())));
                        }
                    }
                }
                steps.push(Step { run, event, is_after_call, can_stand, caller });
            }
        }
        steps
    }
}

fn paths_of(run: &Run, callees: &[RunPaths]) -> RunPaths {
    let graph = &run.graph;
    let events = |block: BlockId| &run.visits[block.index()].events;
    let edges = |block| run.edges(block).filter(|(_, reach)| !matches!(reach, Reach::Privileged(_)));
    let mut found = RunPaths::default();

    let at_starts = solver::forward(graph, Histories::only(0), |block, mut histories, worklist| {
        for event in events(block) {
            let passage = passage(run, event, callees);
            found.halts.join(&histories.then(passage.halts));
            histories = histories.then(passage.goes_on);
        }
        if histories.is_empty() || !run.visits[block.index()].is_finished {
            return;
        }
        match graph[block].terminator {
            Terminator::Return => _ = found.returns.join(&histories),
            Terminator::Halt => _ = found.halts.join(&histories),
            Terminator::Goto(_) | Terminator::Branch { .. } | Terminator::Revert => {}
        }
        for (target, reach) in edges(block) {
            worklist.send(target, histories.then(Histories::only(if *reach == Reach::Anyone { 0 } else { DOUBTED })));
        }
    });
    if run.is_abandoned {
        found.returns.join(&Histories::only(CHANGED | DOUBTED));
    }
    if run.events().next().is_none() {
        return found;
    }

    let own_ends = |block: BlockId| match graph[block].terminator {
        _ if run.is_abandoned => Ends::BOTH,
        _ if !run.visits[block.index()].is_finished => Ends::default(),
        terminator => {
            Ends { returns: matches!(terminator, Terminator::Return), halts: matches!(terminator, Terminator::Halt) }
        }
    };
    let before_event = |after: Ends, event| {
        let passage = passage(run, event, callees);
        let ends = if passage.goes_on.is_empty() { Ends::default() } else { after };
        Ends { halts: ends.halts || !passage.halts.is_empty(), ..ends }
    };
    let is_taken = |from, to| edges(from).any(|(target, _)| target == to);
    let at_ends =
        solver::backward(graph, own_ends, is_taken, |block, ends| events(block).iter().rev().fold(ends, before_event));

    for (block, at_start) in graph.block_ids().zip(at_starts) {
        let Some(mut histories) = at_start else { continue };
        let mut after = vec![at_ends[block.index()]; events(block).len()];
        for index in (1..after.len()).rev() {
            after[index - 1] = before_event(after[index], &events(block)[index]);
        }
        for (index, event) in events(block).iter().enumerate() {
            if histories.is_empty() {
                break;
            }
            let goes_on = passage(run, event, callees).goes_on;
            let is_after_call = histories.may_have(LEFT);
            found.events.push(EventPaths {
                at: event.at,
                index,
                is_after_call,
                leaves: goes_on.may_have(LEFT),
                after: after[index],
            });
            histories = histories.then(goes_on);
        }
    }
    allow_either_order(run, &mut found.events);
    found
}

/// What is evaluated first in the graph may come second in the compiled code.
fn allow_either_order(run: &Run, events: &mut [EventPaths]) {
    for operands in &run.graph.either_order {
        let indexes = |range: &Range<Position>| {
            events.partition_point(|event| event.at < range.start)..events.partition_point(|event| event.at < range.end)
        };
        let first = indexes(&operands.first);
        if events[indexes(&operands.second)].iter().any(|event| event.leaves) {
            events[first].iter_mut().for_each(|event| event.is_after_call = true);
        }
    }
}

/// What an event adds to a path.
struct Passage {
    goes_on: Histories,
    halts: Histories,
}

fn passage(run: &Run, event: &Event, callees: &[RunPaths]) -> Passage {
    let history = match &event.kind {
        EventKind::Invoke(invocation) => return through_callees(invocation, callees),
        EventKind::Write(..) => CHANGED,
        EventKind::Call(outgoing) => match &run.graph[event.at].kind {
            InstructionKind::Call(call) if !outgoing.stays => match call.kind {
                CallKind::StaticCall => 0,
                CallKind::SelfDestruct => CHANGED,
                CallKind::Call | CallKind::DelegateCall | CallKind::Create => CHANGED | LEFT,
            },
            _ => 0,
        },
        EventKind::Unknown(Unknown::SelfCall { .. }) => 0,
        EventKind::Unknown(Unknown::FunctionValue) => match &run.graph[event.at].kind {
            InstructionKind::Invoke(invoke) if invoke.may_write => CHANGED | DOUBTED | LEFT,
            InstructionKind::Invoke(_) => DOUBTED,
            // An external one is a call as any other, with an event of its own.
            _ => 0,
        },
        EventKind::Unknown(unknown) if matches!(unknown.cause(), Cause::Code | Cause::Unresolved | Cause::Overload) => {
            CHANGED | DOUBTED
        }
        EventKind::Doubt(_) => DOUBTED,
        EventKind::Unknown(_) | EventKind::Read(_) | EventKind::Emit(_) | EventKind::Placement(_) => 0,
    };
    Passage { goes_on: Histories::only(history), halts: Histories::default() }
}

fn through_callees(invocation: &Invocation, callees: &[RunPaths]) -> Passage {
    let mut passage = Passage { goes_on: Histories::default(), halts: Histories::default() };
    if invocation.may_skip {
        passage.goes_on = Histories::only(0);
    }
    for callee in invocation.runs.iter().map(|id| &callees[id.index()]) {
        passage.goes_on.join(&callee.returns);
        if invocation.is_external {
            passage.goes_on.join(&callee.halts);
        } else {
            passage.halts.join(&callee.halts);
        }
    }
    passage
}

/// Whether the event is a call by which control leaves the contract.
pub fn leaves(run: &Run, event: &Event) -> bool {
    matches!(event.kind, EventKind::Call(_)) && may_leave(run, event)
}

/// Whether control may leave the contract in the event itself, apart from any callee.
pub fn may_leave(run: &Run, event: &Event) -> bool {
    !matches!(event.kind, EventKind::Invoke(_)) && passage(run, event, &[]).goes_on.may_have(LEFT)
}

/// Whether the event itself changes state, apart from any callee.
pub fn changes_state(run: &Run, event: &Event) -> bool {
    !matches!(event.kind, EventKind::Invoke(_)) && passage(run, event, &[]).goes_on.may_have(CHANGED)
}
