//! What the evaluator finds for one function in one context: the edges that can be taken, and what happens along them.

use super::state::{Exit, Storage};
use super::truth::{Reach, Truth};
use crate::analysis::place::Place;
use crate::analysis::unknown::Unknown;
use crate::analysis::value::{Subjects, Value};
use crate::ir::{BlockId, Graph, Log, Position, Terminator, Width};
use crate::syntax::body::ExprId;
use crate::syntax::source::Symbol;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RunId(pub(super) usize);

impl RunId {
    pub fn index(self) -> usize {
        self.0
    }
}

/// All that the evaluation of a function rests on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Context<'a> {
    pub function: Symbol<'a>,
    pub arguments: Vec<Value<'a>>,
    pub storage: Storage<'a>,
    /// The contract has called itself, so it is the sender.
    pub is_self_call: bool,
}

pub struct Run<'a> {
    pub context: Context<'a>,
    pub graph: Arc<Graph<'a>>,
    /// One for each block.
    pub visits: Vec<Visit<'a>>,
    pub outcome: Outcome<'a>,
    /// The evaluator ran out of steps, so the visits are incomplete.
    pub is_abandoned: bool,
    /// The runs that invoke it.
    pub callers: Vec<RunId>,
}

/// What a caller needs to know.
#[derive(Clone, Default, PartialEq)]
pub struct Outcome<'a> {
    /// `None` if it never returns.
    pub exit: Option<Exit<'a>>,
    pub may_halt: bool,
    /// Its reads and writes of what it is handed, where it is evaluated apart from its callers. Sorted.
    pub through_parameters: Vec<Access<'a>>,
}

#[derive(Default)]
pub struct Visit<'a> {
    pub events: Vec<Event<'a>>,
    /// The block is reached, and so is its terminator.
    pub is_finished: bool,
    /// Of its branch.
    pub truth: Truth<'a>,
    /// The expressions in it that give the sender, however they are written.
    pub senders: Vec<ExprId>,
}

pub struct Event<'a> {
    pub at: Position,
    pub kind: EventKind<'a>,
}

pub enum EventKind<'a> {
    Read(Access<'a>),
    Write(Access<'a>, Value<'a>),
    Invoke(Invocation),
    Call(Outgoing<'a>),
    Emit(Log<'a>),
    /// A struct is laid over a constant slot.
    Placement(Place<'a>),
    /// Another contract is asked about the sender, and can only answer by reverting.
    Doubt(Subjects<'a>),
    Unknown(Unknown<'a>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Access<'a> {
    pub place: Place<'a>,
    pub width: Width,
    pub is_write: bool,
}

pub struct Invocation {
    /// One of these runs.
    pub runs: Vec<RunId>,
    /// Or the code goes on as if none had.
    pub may_skip: bool,
    /// It is a call of the contract itself, so a halt ends only that call.
    pub is_external: bool,
}

pub struct Outgoing<'a> {
    pub receiver: Value<'a>,
    /// Control stays in the contract: it calls itself, or a linked library.
    pub stays: bool,
    /// It may send more than nothing.
    pub sends_value: bool,
    pub storage: Storage<'a>,
}

impl<'a> Run<'a> {
    pub fn events(&self) -> impl Iterator<Item = &Event<'a>> {
        self.visits.iter().flat_map(|visit| &visit.events)
    }

    pub fn callees(&self) -> impl Iterator<Item = RunId> {
        self.events().flat_map(|event| match &event.kind {
            EventKind::Invoke(invocation) => invocation.runs.iter().copied(),
            _ => [].iter().copied(),
        })
    }

    /// The edges out of a block that somebody can take, each with who can.
    pub fn edges(&self, block: BlockId) -> impl Iterator<Item = (BlockId, &Reach<'a>)> {
        let visit = &self.visits[block.index()];
        let edges = match self.graph[block].terminator {
            _ if !visit.is_finished => [None, None],
            Terminator::Goto(target) => [Some((target, &Reach::Anyone)), None],
            Terminator::Branch { then, otherwise, .. } => [
                visit.truth.when_true.as_ref().map(|reach| (then, reach)),
                visit.truth.when_false.as_ref().map(|reach| (otherwise, reach)),
            ],
            Terminator::Return | Terminator::Halt | Terminator::Revert => [None, None],
        };
        edges.into_iter().flatten()
    }
}
