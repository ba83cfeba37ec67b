//! Runs graphs on abstract values, to find where pointers point, what each call runs, and which edges can be taken.
//!
//! A function is evaluated once for each *context* that it is called in, and each such evaluation is a [`Run`]. For
//!
//! ```text
//! function close(Order storage o) internal { o.done = true; }
//! function cancel(uint256 id) external { close(orders[id]); }
//! ```
//!
//! the run of `cancel` has one event, which invokes the run of `close` for the argument "a place in `orders`". That run
//! has one event too: a write of `orders[…].done`. The other analyses read runs, and look at no value again.
//!
//! A run that is still under way, as in recursion, counts as never returning. Its callers are run again when it does.

mod calls;
mod frame;
mod locals;
mod memory;
mod operations;
mod records;
mod run;
mod state;
mod storage;
mod truth;

pub use run::*;
pub use state::{Cell, Storage};
pub use truth::Reach;

use super::Analysis;
use super::place::{Place, Root};
use super::value::{Atom, Value};
use crate::ir::solver::Lattice;
use crate::sema::resolve::Dispatcher;
use crate::sema::types::Type;
use crate::syntax::source::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::ops::Index;

/// How many runs may be under way at once. It bounds the stack: a deeper one waits, as one in recursion does.
const MAX_DEPTH: usize = 48;

/// Once a function has this many runs under one entry point, its arguments are widened.
const MAX_EXACT_RUNS: usize = 32;

/// And after this many, nothing is known of them.
const MAX_RUNS: usize = 1000;

#[derive(Clone, Copy)]
pub enum Mode<'m, 'a> {
    /// Each function alone, whoever calls it: its parameters stand for themselves, and every branch is taken.
    Alone,
    /// Any caller, and any storage.
    Anyone,
    Stranger(Openings<'m, 'a>),
    /// Fixed places hold what the context says. In a contract that `is_new`, all others hold zero.
    Replay {
        is_new: bool,
    },
}

/// The places that a stranger can have an entry of his own made in.
#[derive(Clone, Copy)]
pub struct Openings<'m, 'a> {
    pub places: &'m [Place<'a>],
    /// Flags and addresses there still count as telling callers apart.
    pub only_amounts: bool,
}

/// A read that was made for a stranger.
#[derive(PartialEq, Eq, Hash)]
pub struct Consulted<'a> {
    pub place: Place<'a>,
    pub is_amount: bool,
    pub may_be_address: bool,
    /// It is an entry of a mapping or an array, or transient, or it holds a contract that is asked.
    pub can_be_opened: bool,
}

pub struct Evaluator<'m, 'a> {
    analysis: &'m Analysis<'m, 'a>,
    /// For the contract that is deployed. Without one, each call runs the function that it names.
    dispatcher: Option<&'m Dispatcher<'m, 'a>>,
    mode: Mode<'m, 'a>,
    runs: Vec<Run<'a>>,
    ids: FxHashMap<Context<'a>, RunId>,
    /// The runs in the order in which they first finished, so callees come first.
    finished: Vec<RunId>,
    /// The runs that must be made again.
    pending: BTreeSet<RunId>,
    runs_of_function: FxHashMap<Symbol<'a>, usize>,
    depth: usize,
    pub consulted: FxHashSet<Consulted<'a>>,
}

impl<'a> Index<RunId> for Evaluator<'_, 'a> {
    type Output = Run<'a>;

    fn index(&self, id: RunId) -> &Run<'a> {
        &self.runs[id.0]
    }
}

impl<'m, 'a> Evaluator<'m, 'a> {
    pub fn new(analysis: &'m Analysis<'m, 'a>, dispatcher: Option<&'m Dispatcher<'m, 'a>>, mode: Mode<'m, 'a>) -> Self {
        Evaluator {
            analysis,
            dispatcher,
            mode,
            runs: Vec::new(),
            ids: FxHashMap::default(),
            finished: Vec::new(),
            pending: BTreeSet::new(),
            runs_of_function: FxHashMap::default(),
            depth: 0,
            consulted: FxHashSet::default(),
        }
    }

    pub fn runs(&self) -> &[Run<'a>] {
        &self.runs
    }

    /// Each run comes after those that it invokes, unless they lead back to it.
    pub fn callees_first(&self) -> &[RunId] {
        &self.finished
    }

    /// Runs a function that has a body, with all that it calls, as its caller finds it with this storage.
    pub fn enter(&mut self, function: Symbol<'a>, storage: Storage<'a>) -> RunId {
        self.runs_of_function.clear();
        let id = self.run_for(Context { storage, ..self.open_context(function) });
        // The newest is the deepest, so callees go before their callers.
        while let Some(stale) = self.pending.pop_last() {
            self.evaluate(stale);
        }
        id
    }

    /// The context in which nothing is known of the caller.
    fn open_context(&self, function: Symbol<'a>) -> Context<'a> {
        let is_alone = matches!(self.mode, Mode::Alone);
        let argument = |(position, parameter)| {
            let ty = self.analysis.resolver.variable_type(parameter);
            let may_be_slot = matches!(ty, Type::FixedBytes(32) | Type::Int { bits: 256, .. } | Type::ValueType(_));
            if ty.is_in_storage() || is_alone && may_be_slot {
                Atom::from(Place::from(Root::Parameter(position))).into()
            } else {
                Value::Chosen
            }
        };
        let arguments = function.parameters().enumerate().map(argument).collect();
        Context { function, arguments, storage: Storage::default(), is_self_call: false }
    }

    fn run_for(&mut self, mut context: Context<'a>) -> RunId {
        if let Some(&id) = self.ids.get(&context) {
            return id;
        }
        let count = self.runs_of_function.entry(context.function).or_default();
        *count += 1;
        if *count > MAX_EXACT_RUNS {
            let is_lost = *count > MAX_RUNS;
            for argument in &mut context.arguments {
                *argument = if is_lost { Value::Other } else { argument.map(|atom| atom.clone().widened()) };
            }
            if is_lost {
                context.storage = Storage::default();
            }
            if let Some(&id) = self.ids.get(&context) {
                return id;
            }
        }
        let id = RunId(self.runs.len());
        let dispatcher = if matches!(self.mode, Mode::Alone) { None } else { self.dispatcher };
        let graph = self.analysis.graph(context.function, dispatcher);
        self.ids.insert(context.clone(), id);
        let outcome = Outcome::default();
        self.runs.push(Run { context, graph, visits: Vec::new(), outcome, is_abandoned: false, callers: Vec::new() });
        if self.depth < MAX_DEPTH {
            self.evaluate(id);
        } else {
            self.pending.insert(id);
        }
        id
    }

    fn evaluate(&mut self, id: RunId) {
        self.depth += 1;
        let frame::Findings { visits, mut outcome, is_abandoned } = frame::evaluate(self, id);
        self.depth -= 1;

        let run = &mut self.runs[id.0];
        if run.visits.is_empty() {
            self.finished.push(id);
        }
        run.visits = visits;
        run.is_abandoned = is_abandoned;
        // An outcome only grows, so that recursion comes to an end.
        match (&mut outcome.exit, &run.outcome.exit) {
            (Some(new), Some(old)) => _ = new.join(old),
            (new @ None, old) => new.clone_from(old),
            (Some(_), None) => {}
        }
        outcome.may_halt |= run.outcome.may_halt;
        outcome.through_parameters.extend_from_slice(&run.outcome.through_parameters);
        outcome.through_parameters.sort();
        outcome.through_parameters.dedup();
        if outcome != run.outcome {
            run.outcome = outcome;
            self.pending.extend(&run.callers);
        }
    }

    /// Gives a summary of each run, by its index. `summarize` gets those of the callees as they are so far, and is called
    /// again for a run, up to `max_rounds` times, when `has_changed` says so of a callee.
    pub fn summaries<S: Default>(
        &self,
        max_rounds: usize,
        mut summarize: impl FnMut(RunId, &[S]) -> S,
        has_changed: impl Fn(&S, &S) -> bool,
    ) -> Vec<S> {
        let mut summaries: Vec<S> = self.runs.iter().map(|_| S::default()).collect();
        let mut ranks = vec![0; self.runs.len()];
        for (rank, id) in self.finished.iter().enumerate() {
            ranks[id.0] = rank;
        }
        let mut rounds = vec![0; self.runs.len()];
        let mut pending: BTreeSet<usize> = (0..self.finished.len()).collect();
        while let Some(rank) = pending.pop_first() {
            let id = self.finished[rank];
            let summary = summarize(id, &summaries);
            rounds[id.0] += 1;
            if has_changed(&summaries[id.0], &summary) {
                let callers = self[id].callers.iter().filter(|caller| rounds[caller.0] < max_rounds);
                pending.extend(callers.map(|caller| ranks[caller.0]));
            }
            summaries[id.0] = summary;
        }
        summaries
    }
}

/// Whether a function cannot succeed while fixed places hold these values.
pub fn always_reverts<'a>(
    analysis: &Analysis<'_, 'a>,
    dispatcher: &Dispatcher<'_, 'a>,
    function: Symbol<'a>,
    storage: Storage<'a>,
) -> bool {
    let mut evaluator = Evaluator::new(analysis, Some(dispatcher), Mode::Replay { is_new: false });
    let run = evaluator.enter(function, storage);
    let outcome = &evaluator[run].outcome;
    outcome.exit.is_none() && !outcome.may_halt
}
