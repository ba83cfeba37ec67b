//! The functions by which a contract is entered, each with all that it can do, and who can make it.

use super::Analysis;
use super::access::{Access, Judge};
use super::calls::{Calls, WrittenCall};
use super::effect::{Effect, EffectKind, add_effects};
use super::evaluate::{self, Evaluator, EventKind, Mode, RunId, Storage};
use super::guards::{Candidate, Guard};
use super::lock::lock;
use super::names::Names;
use super::namespace::Namespace;
use super::paths::{CHANGED, Paths, Step};
use super::unknown::{Cause, Unknown};
use super::value::Atom;
use crate::sema::abi::Abi;
use crate::sema::resolve::{Dispatch, Dispatcher};
use crate::syntax::outline::{DeclKind, Mutability, StateMutability};
use crate::syntax::source::Symbol;
use rustc_hash::FxHashSet;

pub struct EntryPoint<'a> {
    /// A function, `fallback`, `receive`, or a public variable.
    pub function: Symbol<'a>,
    /// `None` for `fallback` and `receive`, and where a type is not known.
    pub abi: Option<Abi>,
    pub mutability: StateMutability,
    pub access: Access,
    /// The name of the place that it holds as a reentrancy lock.
    pub lock: Option<String>,
    /// By kind, and then modifiers and guards in the order in which they are met, and the rest by name.
    /// Of those with one kind and name, the one nearest to the entry point stands for all.
    pub effects: Vec<Effect<'a>>,
    /// Each place at which it calls out, the nearest first.
    pub calls: Vec<WrittenCall<'a>>,
    pub guards: Vec<Guard<'a>>,
}

struct Described<'a> {
    entries: Vec<EntryPoint<'a>>,
    /// An entry point that is not among them may let a stranger into one that is.
    rests_on_others: bool,
}

impl<'a> Analysis<'_, 'a> {
    /// Its external and public functions and getters, with `fallback` and `receive`, inherited ones too.
    pub fn entry_points(&self, contract: Symbol<'a>) -> Vec<EntryPoint<'a>> {
        let dispatcher = Dispatcher::new(self.resolver, contract);
        let functions: Vec<Symbol> = self.entry_functions(&dispatcher).collect();
        self.describe(&dispatcher, &functions, &self.namespaces_by(&dispatcher)).entries
    }

    /// One function with a body, which need not be an entry point, when `deployed` is the contract.
    /// It reads the others only where they decide who can call this one.
    pub fn entry_point(&self, deployed: Symbol<'a>, function: Symbol<'a>) -> Option<EntryPoint<'a>> {
        let dispatcher = Dispatcher::new(self.resolver, deployed);
        let mut alone = self.describe(&dispatcher, &[function], &[]);
        if alone.rests_on_others && function.is_externally_callable() {
            return self
                .entry_points(deployed)
                .into_iter()
                .find(|entry| entry.function == function)
                .or(alone.entries.pop());
        }
        alone.entries.pop()
    }

    fn describe(
        &self,
        dispatcher: &Dispatcher<'_, 'a>,
        functions: &[Symbol<'a>],
        namespaces: &[Namespace<'a>],
    ) -> Described<'a> {
        let contract = dispatcher.deployed;
        let mut entries: Vec<EntryPoint> = functions.iter().map(|&function| self.without_body(function)).collect();
        let mut evaluator = Evaluator::new(self, Some(dispatcher), Mode::Anyone);
        let mut with_bodies: Vec<&mut EntryPoint> =
            entries.iter_mut().filter(|entry| has_code(entry.function)).collect();
        let roots: Vec<RunId> =
            with_bodies.iter().map(|entry| evaluator.enter(entry.function, Storage::default())).collect();

        let paths = Paths::new(&evaluator);
        let calls = Calls::new(&evaluator, self.resolver.world);
        let mut names = Names::in_contract(self.resolver, contract, namespaces, accesses(&evaluator));
        let mut candidates = Vec::new();
        for (entry, &root) in with_bodies.iter_mut().zip(&roots) {
            names.enter(entry.function);
            let steps = paths.steps(root);
            entry.calls = calls.under(root);
            entry.effects.extend(effects(&evaluator, root, &steps, &names, &entry.calls));
            let lock = lock(self, dispatcher, &evaluator[root], &steps);
            entry.lock = lock.and_then(|write| Some(names.of(write).names.first()?.text.clone()));
            let changes_state = entry.mutability > StateMutability::View && paths.successes(root).may_have(CHANGED);
            candidates.push(Candidate { function: entry.function, changes_state });
        }
        let verdicts = Judge { analysis: self, dispatcher, names: &names }.verdicts(&candidates);
        let rests_on_others = verdicts.iter().any(|verdict| verdict.rests_on_storage);
        for (entry, verdict) in with_bodies.into_iter().zip(verdicts) {
            let guards =
                verdict.guards.iter().map(|it| Effect::new(EffectKind::Guard, it.text.clone(), it.function, it.span));
            entry.effects.extend(guards);
            entry.access = verdict.access;
            entry.guards = verdict.guards;
        }

        let gap = if contract.kind.is_contract() { self.resolver.incompleteness(contract) } else { None };
        for entry in &mut entries {
            // What is missing may override any function or modifier that it runs.
            if let Some(gap) = &gap {
                let effect = Effect::new(EffectKind::Unknown, gap.clone(), entry.function, entry.function.name_span());
                entry.effects.push(Effect { cause: Some(Cause::Code), ..effect });
                entry.access = Access::Unknown;
            }
            keep_distinct(&mut entry.effects);
        }
        Described { entries, rests_on_others }
    }

    fn entry_functions(&self, dispatcher: &Dispatcher<'_, 'a>) -> impl Iterator<Item = Symbol<'a>> {
        let is_entry = |member: &Symbol| {
            member.is_externally_callable() || matches!(member.kind, DeclKind::Fallback | DeclKind::Receive)
        };
        // Each is the most derived already. Only one without a body can give way to a base's function.
        let implemented = |member: Symbol<'a>| {
            if member.kind.is_callable() && !member.has_body() {
                dispatcher.dispatch(None, member, Dispatch::This)
            } else {
                member
            }
        };
        self.resolver.all_members(dispatcher.deployed).into_iter().filter(is_entry).map(implemented)
    }

    /// An entry point, with all that is known of it before its code is read.
    fn without_body(&self, function: Symbol<'a>) -> EntryPoint<'a> {
        let span = function.name_span();
        let mut effects = Vec::new();
        let mut access = Access::Open;
        if function.is_stored() {
            let read = Effect::new(EffectKind::Read, function.qualified_name(), function, span);
            effects.push(Effect {
                target: Some(function),
                is_transient: function.mutability == Some(Mutability::Transient),
                ..read
            });
        } else if function.kind.is_callable() {
            let modifiers = function.clauses().modifiers.iter();
            effects
                .extend(modifiers.map(|modifier| Effect::new(EffectKind::Modifier, modifier.clone(), function, span)));
            if !function.has_body() {
                effects.push(Effect::unknown(Unknown::NoBody(function), function, span, span));
                access = Access::Unknown;
            }
        }
        let mutability = function.state_mutability.unwrap_or(StateMutability::View);
        let abi = self.resolver.abi(function);
        EntryPoint { function, abi, mutability, access, lock: None, effects, calls: Vec::new(), guards: Vec::new() }
    }
}

fn has_code(function: Symbol) -> bool {
    function.kind.is_callable() && function.has_body()
}

fn accesses<'e, 'a>(evaluator: &'e Evaluator<'_, 'a>) -> impl Iterator<Item = &'e evaluate::Access<'a>> {
    evaluator.runs().iter().flat_map(|run| run.events()).filter_map(|event| match &event.kind {
        EventKind::Read(access) | EventKind::Write(access, _) => Some(access),
        _ => None,
    })
}

/// A write or an event on a path that always reverts has no effect. A read or a call there still happens.
fn effects<'a>(
    evaluator: &Evaluator<'_, 'a>,
    root: RunId,
    steps: &[Step<'_, 'a>],
    names: &Names<'_, 'a>,
    calls: &[WrittenCall<'a>],
) -> Vec<Effect<'a>> {
    let mut effects: Vec<Effect> = calls.iter().map(|call| call.effect.clone()).collect();
    let mut accessed = FxHashSet::default();
    let mut runs = vec![root];
    for step in steps {
        let counts = match &step.event.kind {
            EventKind::Read(read) => accessed.insert((read, false)),
            EventKind::Write(write, _) => step.can_stand && accessed.insert((write, step.is_after_call)),
            EventKind::Emit(_) => step.can_stand,
            EventKind::Unknown(_) => true,
            EventKind::Invoke(invocation) => {
                runs.extend(&invocation.runs);
                false
            }
            EventKind::Call(_) | EventKind::Placement(_) | EventKind::Doubt(_) => false,
        };
        if counts {
            let first = effects.len();
            add_effects(step.run, step.event, names, &mut effects);
            let is_after_call = step.is_after_call && matches!(step.event.kind, EventKind::Write(..));
            let site = site_of(step, steps);
            for effect in &mut effects[first..] {
                effect.is_after_call = is_after_call;
                if effect.kind != EffectKind::Unknown {
                    effect.function = site.run.graph[site.event.at.block].owner;
                    effect.span = site.run.graph[site.event.at].span;
                }
            }
        }
    }
    let abandoned = runs.into_iter().map(|id| &evaluator[id]).filter(|run| run.is_abandoned);
    effects.extend(abandoned.map(|run| Effect::abandoned(run.context.function)));
    effects
}

/// A read or a write through a storage parameter is shown where the pointer is handed over.
fn site_of<'s, 'e, 'a>(step: &'s Step<'e, 'a>, steps: &'s [Step<'e, 'a>]) -> &'s Step<'e, 'a> {
    let (EventKind::Read(access) | EventKind::Write(access, _)) = &step.event.kind else { return step };
    let is_its_pointer = |atom: &Atom<'a>| matches!(atom, Atom::Place(place) if place.root == access.place.root);
    let mut site = step;
    while let Some(caller) = site.caller
        && site.run.context.arguments.iter().any(|argument| argument.has(is_its_pointer))
    {
        site = &steps[caller];
    }
    site
}

/// Sorts them, and keeps one of each. A write that can come after a call stands for those that cannot.
fn keep_distinct(effects: &mut Vec<Effect>) {
    effects.sort_by(|a, b| {
        let keeps_order = matches!(a.kind, EffectKind::Modifier | EffectKind::Guard);
        if a.kind != b.kind || keeps_order {
            return a.kind.cmp(&b.kind);
        }
        (&a.name, a.sends_value, a.target, !a.is_after_call).cmp(&(&b.name, b.sends_value, b.target, !b.is_after_call))
    });
    effects.dedup_by(|a, b| (a.kind, &a.name, a.sends_value, a.target) == (b.kind, &b.name, b.sends_value, b.target));
}
