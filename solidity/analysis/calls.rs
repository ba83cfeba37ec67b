//! Calls as the author wrote them.
//!
//! `token.safeTransfer(to, n)` ends in a `call` in some library's assembly, which tells a reader nothing. So a call *climbs*
//! out of a dependency's libraries, up to the first line of the project's own. A low-level call that the project makes itself
//! climbs out of the helpers that are only given its receiver. It is named where it stops.

use super::effect::{Effect, call_effect, short_text};
use super::evaluate::{Evaluator, Event, EventKind, Run, RunId};
use super::value::{Atom, Origin, Value};
use crate::ir::{Argument, CallTarget, InstructionKind, Invoke, Operand, Position};
use crate::sema::resolve::World;
use crate::syntax::outline::DeclKind;
use crate::syntax::spelled;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

spelled! {
    /// Where the address that is called comes from.
    Receiver {
        Storage = "storage",
        Immutable = "immutable",
        Constant = "constant",
        Argument = "argument",
        Sender = "sender",
        This = "this",
        /// Another contract gave it.
        Result = "result",
        Computed = "computed",
    }
}

#[derive(Clone, Debug)]
pub struct WrittenCall<'a> {
    /// Its place is that of the call as it is written.
    pub effect: Effect<'a>,
    /// `token.safeTransfer`, or `SafeERC20.safeTransfer(token, …)`.
    pub written: String,
    pub receiver: Option<String>,
    /// Empty for what has no receiver, as `new`.
    pub receiver_from: Vec<Receiver>,
}

/// A call on its way up from where it is made.
#[derive(Clone)]
struct Climbing<'a> {
    call: WrittenCall<'a>,
    /// The parameter of the current function that is its receiver.
    parameter: Option<usize>,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// It has not climbed yet, and is an opcode.
    InAssembly,
    /// It has just left a dependency.
    OutOfDependency,
    Other,
}

pub struct Calls<'e, 'a> {
    evaluator: &'e Evaluator<'e, 'a>,
    world: &'a dyn World,
    /// The calls that each run has: its own, and those that climb out of its callees.
    of_runs: FxHashMap<RunId, Rc<[Climbing<'a>]>>,
    /// The order in which those were found.
    ranks: FxHashMap<RunId, usize>,
}

impl<'e, 'a> Calls<'e, 'a> {
    pub fn new(evaluator: &'e Evaluator<'e, 'a>, world: &'a dyn World) -> Self {
        let mut calls = Calls { evaluator, world, of_runs: FxHashMap::default(), ranks: FxHashMap::default() };
        // In recursion, a call climbs to where the cycle was entered.
        for &id in evaluator.callees_first() {
            let own = evaluator[id].events().flat_map(|event| calls.of_event(&evaluator[id], event)).collect();
            calls.of_runs.insert(id, own);
            calls.ranks.insert(id, calls.ranks.len());
        }
        calls
    }

    /// All under an entry point, the nearest first, each once.
    pub fn under(&self, entry: RunId) -> Vec<WrittenCall<'a>> {
        let mut found: Vec<WrittenCall> = Vec::new();
        let mut places = FxHashSet::default();
        let mut order = vec![(entry, false)];
        let mut seen = FxHashSet::from_iter([(entry, false)]);
        let mut next = 0;
        while let Some(&(id, may_climb)) = order.get(next) {
            next += 1;
            let run = &self.evaluator[id];
            let stopping = self.of_runs[&id].iter().filter(|call| !may_climb || !self.climbs(run, call));
            let is_new = |call: &&WrittenCall<'a>| {
                let Effect { function, span, kind, sends_value, target, .. } = call.effect;
                places.insert((function, span, kind, sends_value, target, call.receiver_from.clone()))
            };
            found.extend(stopping.map(|climbing| &climbing.call).filter(is_new).cloned());
            for callee in run.callees() {
                let has_climbed = self.ranks[&callee] < self.ranks[&id];
                order.extend(seen.insert((callee, has_climbed)).then_some((callee, has_climbed)));
            }
        }
        found
    }

    fn climbs(&self, run: &Run<'a>, climbing: &Climbing<'a>) -> bool {
        let function = run.context.function;
        let is_in_library = function.contract().is_none_or(|contract| contract.kind == DeclKind::Library);
        if is_in_library && self.world.is_dependency(&function.source.path) {
            return true;
        }
        let is_wrapped = climbing.call.effect.target.is_none() && climbing.parameter.is_some();
        match climbing.stage {
            Stage::InAssembly => is_wrapped && (is_in_library || !function.is_externally_callable()),
            Stage::OutOfDependency => false,
            Stage::Other => is_wrapped && is_in_library,
        }
    }

    fn of_event(&self, run: &Run<'a>, event: &Event<'a>) -> Vec<Climbing<'a>> {
        let owner = run.graph[event.at.block].owner;
        let instruction = &run.graph[event.at];
        match (&event.kind, &instruction.kind) {
            (EventKind::Call(outgoing), kind) if let Some(effect) = call_effect(owner, instruction) => {
                let effect = Effect { sends_value: outgoing.sends_value, ..effect };
                let mut stage = Stage::Other;
                let mut call =
                    WrittenCall { written: effect.name.clone(), effect, receiver: None, receiver_from: Vec::new() };
                let mut parameter = None;
                if let InstructionKind::Call(made) = kind
                    && made.receiver.expr.is_some()
                {
                    call.receiver = short_text(owner, made.receiver.span);
                    call.receiver_from = origins(&outgoing.receiver);
                    parameter = run.graph.parameter_behind(made.receiver.value, event.at);
                    match made.target {
                        CallTarget::Declared(_) => {
                            call.written = short_text(owner, made.written).unwrap_or(call.written);
                        }
                        CallTarget::Opcode(opcode) => {
                            stage = Stage::InAssembly;
                            if let Some(receiver) = &call.receiver {
                                call.written = format!("{opcode} of {receiver} in assembly");
                            }
                        }
                        CallTarget::Builtin(_) | CallTarget::Value => {}
                    }
                }
                vec![Climbing { call, parameter, stage }]
            }
            (EventKind::Invoke(invocation), InstructionKind::Invoke(invoke)) => {
                let mut arriving = Vec::new();
                for &id in &invocation.runs {
                    let inner = self.of_runs.get(&id).into_iter().flat_map(|calls| calls.iter());
                    for call in inner.filter(|call| self.climbs(&self.evaluator[id], call)) {
                        let is_dependency = self.world.is_dependency(&self.evaluator[id].context.function.source.path);
                        let stage = if is_dependency { Stage::OutOfDependency } else { Stage::Other };
                        let call = climbed(call, run, event.at, invoke, stage);
                        if !arriving.iter().any(|known| is_same(known, &call)) {
                            arriving.push(call);
                        }
                    }
                }
                arriving
            }
            // A call of the contract itself ends in a public function, out of which nothing climbs.
            _ => Vec::new(),
        }
    }
}

fn is_same(a: &Climbing, b: &Climbing) -> bool {
    a.parameter == b.parameter && a.call.effect == b.call.effect && a.call.receiver_from == b.call.receiver_from
}

/// A call of a callee, as the instruction at `at` that invokes that callee has it.
fn climbed<'a>(inner: &Climbing<'a>, run: &Run<'a>, at: Position, invoke: &Invoke<'a>, stage: Stage) -> Climbing<'a> {
    let owner = run.graph[at.block].owner;
    let span = run.graph[at].span;
    let argument: Option<&Argument> = inner.parameter.and_then(|position| invoke.arguments.get(position));
    let receiver = argument.and_then(|argument| short_text(owner, argument.span));
    let name = short_text(owner, invoke.written).unwrap_or_else(|| span.of(&owner.source.text).into());
    let is_attached = argument.is_some_and(|argument| invoke.written.contains(argument.span.start));
    let written = match &receiver {
        Some(receiver) if !is_attached && invoke.arguments.len() == 1 => format!("{name}({receiver})"),
        Some(receiver) if !is_attached => format!("{name}({receiver}, …)"),
        _ => name.clone(),
    };
    let effect = Effect { name, function: owner, span, ..inner.call.effect.clone() };
    let operand = argument.map_or(Operand::Opaque, |argument| argument.value);
    Climbing {
        call: WrittenCall { effect, written, receiver, receiver_from: inner.call.receiver_from.clone() },
        parameter: run.graph.parameter_behind(operand, at),
        stage,
    }
}

fn origins(receiver: &Value) -> Vec<Receiver> {
    let origin = |atom: &Atom| match atom {
        Atom::Fixed(Origin::Stored(_)) => Receiver::Storage,
        Atom::Fixed(Origin::Immutable(_)) => Receiver::Immutable,
        Atom::Fixed(Origin::Constant(_)) | Atom::Number(_) => Receiver::Constant,
        Atom::Fixed(Origin::Answer(_)) => Receiver::Result,
        Atom::Sender => Receiver::Sender,
        Atom::This => Receiver::This,
        _ if atom.is_chosen() => Receiver::Argument,
        _ => Receiver::Computed,
    };
    let mut origins: Vec<Receiver> = receiver.atoms().iter().map(origin).collect();
    origins.sort_unstable();
    origins.dedup();
    origins
}
