//! What each function does alone, whoever calls it and whatever overrides its callees. The view `effects` has this.
//!
//! In `close(order(id))`, the summary of `order` says that it returns a place in `orders`, and that of `close` that it
//! writes its first parameter. So "writes `orders`" is an effect of their caller, which hands that place to a writer.

use super::Analysis;
use super::effect::{Effect, add_effects};
use super::evaluate::{Evaluator, EventKind, Mode, Outcome, Run, Storage};
use super::names::Names;
use super::place::{Place, Root, Step, View};
use super::unknown::Cause;
use super::value::{Atom, Origin};
use crate::ir::{Call, CallTarget, Callee, Expression, InstructionKind};
use crate::sema::resolve::Dispatch;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub struct Summary<'a> {
    pub outcome: Outcome<'a>,
    /// In the order of the text.
    pub effects: Vec<Effect<'a>>,
    /// Each struct that it lays over a constant slot, or has a callee lay over a slot that it passes.
    pub placements: Vec<(Place<'a>, Span)>,
    /// The functions with a body, or without, that it may run on this storage.
    pub callees: Vec<(Symbol<'a>, Dispatch)>,
    /// It sets the slot of a pointer in assembly.
    pub has_overlay: bool,
}

impl<'a> Summary<'a> {
    fn of(analysis: &Analysis<'_, 'a>, run: &Run<'a>) -> Self {
        let function = run.context.function;
        let names = Names::alone(analysis.resolver, function);
        let mut effects = Vec::from_iter(run.is_abandoned.then(|| Effect::abandoned(function)));
        for event in run.events() {
            add_effects(run, event, &names, &mut effects);
        }
        effects.sort_by(|a, b| (a.span.start, a.kind, &a.name, a.field).cmp(&(b.span.start, b.kind, &b.name, b.field)));
        effects.dedup_by(|a, b| (a.span.start, a.kind, &a.name) == (b.span.start, b.kind, &b.name));

        let mut callees = Vec::new();
        let mut has_overlay = false;
        for instruction in run.graph.instructions() {
            match &instruction.kind {
                InstructionKind::Invoke(invoke) => match invoke.callee {
                    Callee::Declared(callee, dispatch) => callees.push((callee, dispatch)),
                    Callee::Linked(callee) => callees.push((callee, Dispatch::Static)),
                    Callee::Value(_) => {}
                },
                &InstructionKind::Assign { value: Expression::Function(callee, dispatch), .. } => {
                    callees.push((callee, dispatch))
                }
                InstructionKind::Assign { value: Expression::Overlay { .. }, .. } => has_overlay = true,
                _ => {}
            }
        }
        callees.extend(self_calls(run).map(|callee| (callee, Dispatch::This)));
        callees.sort_unstable();
        callees.dedup();
        Summary { outcome: run.outcome.clone(), effects, placements: placements(run), callees, has_overlay }
    }

    /// Whether it lays a struct over a slot that it is given, and returns that.
    pub fn returns_overlay(&self) -> bool {
        let is_overlay = |atom: &Atom| match atom {
            Atom::Place(place) => {
                matches!((&place.root, &place.steps[..]), (Root::Parameter(_), [Step::View(View::Struct(_)), ..]))
            }
            _ => false,
        };
        self.outcome.exit.iter().flat_map(|exit| &exit.values).any(|value| value.has(is_overlay))
    }
}

fn self_calls<'a>(run: &Run<'a>) -> impl Iterator<Item = Symbol<'a>> {
    run.events().filter_map(|event| match (&event.kind, &run.graph[event.at].kind) {
        (EventKind::Call(outgoing), InstructionKind::Call(call)) if outgoing.stays => match **call {
            Call { target: CallTarget::Declared(callee), .. } => Some(callee),
            _ => None,
        },
        _ => None,
    })
}

pub fn placements<'a>(run: &Run<'a>) -> Vec<(Place<'a>, Span)> {
    let placed = run.events().filter_map(|event| match &event.kind {
        EventKind::Placement(place) => Some((place.clone(), run.graph[event.at].span)),
        _ => None,
    });
    placed.collect()
}

impl<'a> Analysis<'_, 'a> {
    /// What a function or modifier with a body does itself, and what its callees do to the storage that it hands them, in
    /// the order of the text. What it does through one of its own parameters has that parameter as its target.
    pub fn direct_effects(&self, function: Symbol<'a>) -> Vec<Effect<'a>> {
        self.summary(function).effects.clone()
    }

    pub(super) fn known_summary(&self, function: Symbol<'a>) -> Option<Arc<Summary<'a>>> {
        self.tables().summaries.get(&function).cloned()
    }

    /// Of a function with a body.
    pub(super) fn summary(&self, function: Symbol<'a>) -> Arc<Summary<'a>> {
        if let Some(known) = self.known_summary(function) {
            return known;
        }
        let mut evaluator = Evaluator::new(self, None, Mode::Alone);
        let own = evaluator.enter(function, Storage::default());
        let summaries: Vec<_> = evaluator.runs().iter().map(|run| Arc::new(Summary::of(self, run))).collect();
        let functions = evaluator.runs().iter().map(|run| run.context.function);
        self.tables().summaries.extend(functions.zip(summaries.iter().cloned()));
        summaries[own.index()].clone()
    }

    /// `starts`, then all that they may run, breadth first, each with its summary. `dispatch` gets a caller, and gives
    /// what one of its calls runs.
    pub(super) fn reachable(
        &self,
        starts: impl IntoIterator<Item = Symbol<'a>>,
        dispatch: impl Fn(Symbol<'a>, Symbol<'a>, Dispatch) -> Symbol<'a>,
    ) -> Vec<(Symbol<'a>, Arc<Summary<'a>>)> {
        let mut order = Vec::from_iter(starts);
        let mut seen: FxHashSet<Symbol> = order.iter().copied().collect();
        let mut found = Vec::new();
        while let Some(&function) = order.get(found.len()) {
            let summary = self.summary(function);
            let callees = summary.callees.iter().map(|&(callee, how)| dispatch(function, callee, how));
            order.extend(
                callees.filter(|&callee| callee.kind.is_callable() && callee.has_body() && seen.insert(callee)),
            );
            found.push((function, summary));
        }
        found
    }

    /// All that the direct effects of its callers take from a function, in a form that is the same for two versions of
    /// the text if it means the same. `None` if that rests on a name which only a compiler might bind.
    pub fn interface_fingerprint(&self, function: Symbol<'a>) -> Option<String> {
        if !function.kind.is_callable() || !function.has_body() {
            return None;
        }
        let reached = self.reachable([function], |_, callee, _| callee);
        if reached
            .iter()
            .flat_map(|(_, summary)| &summary.effects)
            .any(|effect| matches!(effect.cause, Some(Cause::Unresolved | Cause::Overload)))
        {
            return None;
        }
        let outcome = &self.summary(function).outcome;
        let values = outcome.exit.as_ref().map(|exit| {
            Vec::from_iter(exit.values.iter().map(|value| Vec::from_iter(value.atoms().iter().map(atom_fingerprint))))
        });
        let accesses =
            outcome.through_parameters.iter().map(|it| (place_fingerprint(&it.place), it.width, it.is_write));
        Some(format!("{values:?} {:?}", Vec::from_iter(accesses)))
    }
}

/// Without the offset, which an edit moves.
fn symbol_fingerprint(symbol: Symbol) -> String {
    let parameters = symbol.parameters().filter_map(|parameter| Some(parameter.type_name.as_ref()?.to_string()));
    format!("{}:{}{:?}", symbol.source.path, symbol.qualified_name(), Vec::from_iter(parameters))
}

fn atom_fingerprint(atom: &Atom) -> String {
    match atom {
        Atom::Place(place) => place_fingerprint(place),
        Atom::Number(number) => format!("{} {:?}", number.word, number.name.map(symbol_fingerprint)),
        Atom::Fixed(Origin::Constant(Some(symbol))) | Atom::Function(symbol, _) => symbol_fingerprint(*symbol),
        Atom::This => "this".into(),
        // As a slot or a callee, any of the others is unknown.
        _ => "?".into(),
    }
}

fn place_fingerprint(place: &Place) -> String {
    let root = match &place.root {
        Root::Variable(variable) => symbol_fingerprint(*variable),
        Root::Slot { number, name } => format!("{number:?} {:?}", name.map(symbol_fingerprint)),
        other => format!("{other:?}"),
    };
    let steps = place.steps.iter().map(|step| match *step {
        Step::Field(field) => symbol_fingerprint(field),
        Step::View(View::Struct(structure)) => format!("as {}", symbol_fingerprint(structure)),
        Step::View(View::Wrapper(structure)) => format!("in {}", symbol_fingerprint(structure)),
        Step::View(View::Other(pointer)) => format!("as {:?}", pointer.type_name.as_ref().map(ToString::to_string)),
        other => format!("{other:?}"),
    });
    format!("{root} {:?}", Vec::from_iter(steps))
}
