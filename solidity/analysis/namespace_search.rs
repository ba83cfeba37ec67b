//! Finds the namespaces of a contract, by the annotations of its structs and by the accessors that its code reaches.

use super::Analysis;
use super::evaluate::{Evaluator, Mode, Storage};
use super::namespace::{Accessor, Namespace};
use super::place::{Place, Root, Step, View};
use super::summary::placements;
use crate::ir::from_word;
use crate::sema::resolve::{Dispatch, Dispatcher};
use crate::syntax::natspec::namespace_id;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use rustc_hash::FxHashSet;

impl<'a> Analysis<'_, 'a> {
    /// The namespaces that a contract or its bases declare, and those that their code reaches, bases first.
    /// A struct that is put at two slots is there twice.
    pub fn namespaces(&self, contract: Symbol<'a>) -> Vec<Namespace<'a>> {
        self.namespaces_by(&Dispatcher::new(self.resolver, contract))
    }

    pub(super) fn namespaces_by(&self, dispatcher: &Dispatcher<'_, 'a>) -> Vec<Namespace<'a>> {
        let order = self.resolver.linearization(dispatcher.deployed);
        let members = || order.iter().rev().flat_map(|it| it.children());
        let functions = members().filter(|it| it.kind.is_callable() && it.has_body());
        // An accessor that is overridden no longer says where the struct is.
        let in_force = functions.filter(|&it| dispatcher.dispatch(None, it, Dispatch::This) == it);
        let reached =
            self.reachable(in_force, |caller, callee, how| dispatcher.dispatch(caller.contract(), callee, how));
        let overlaying: FxHashSet<Symbol> =
            reached.iter().filter(|(_, summary)| summary.returns_overlay()).map(|&(function, _)| function).collect();

        // The slot may come from a function that the contract overrides.
        let mut evaluator = Evaluator::new(self, Some(dispatcher), Mode::Alone);
        let mut placed = Vec::new();
        for (function, summary) in &reached {
            if summary.has_overlay || summary.callees.iter().any(|(callee, _)| overlaying.contains(callee)) {
                let run = evaluator.enter(*function, Storage::default());
                placed.extend(namespaces_at(*function, &placements(&evaluator[run])));
            }
        }
        let mut found: Vec<Namespace> = Vec::new();
        for placed in placed {
            if !found.iter().any(|it| (it.structure, &it.slot) == (placed.structure, &placed.slot)) {
                found.push(placed);
            }
        }
        let unplaced: Vec<_> = members()
            .filter(|&it| !found.iter().any(|known| known.structure == it))
            .filter_map(Namespace::annotated)
            .collect();
        found.extend(unplaced);
        let rank = |it: &Namespace| {
            order.iter().rev().position(|&base| Some(base) == it.structure.contract()).unwrap_or(order.len())
        };
        found.sort_by_cached_key(|it| (rank(it), it.structure.place()));
        found
    }

    /// The structs that a function lays over constant slots.
    pub fn placed_by(&self, function: Symbol<'a>) -> Vec<Namespace<'a>> {
        namespaces_at(function, &self.summary(function).placements)
    }

    /// Where a struct is, as far as its own annotation and the functions beside it tell.
    pub fn namespace_of(&self, structure: Symbol<'a>) -> Option<Namespace<'a>> {
        let is_accessor = |it: &Symbol<'a>| {
            it.kind.is_callable()
                && it.has_body()
                && it.returns().any(|it| self.resolver.variable_type(it).symbol() == Some(structure))
        };
        let beside = structure.source.named(structure.parent(), None).into_iter().filter(is_accessor);
        let mut placed: Vec<_> =
            beside.flat_map(|it| self.placed_by(it)).filter(|it| it.structure == structure).collect();
        placed.dedup_by(|a, b| a.slot == b.slot);
        match placed.len() {
            0 => Namespace::annotated(structure),
            1 => placed.pop(),
            _ => None,
        }
    }
}

fn namespaces_at<'a>(function: Symbol<'a>, placements: &[(Place<'a>, Span)]) -> Vec<Namespace<'a>> {
    let namespace = |&(ref place, span): &(Place<'a>, Span)| {
        let (Root::Slot { number, .. }, &[Step::View(View::Struct(structure))]) = (&place.root, &place.steps[..])
        else {
            return None;
        };
        let accessor = Some(Accessor { function, span });
        Some(Namespace { structure, id: namespace_id(structure), slot: number.map(from_word), accessor })
    };
    placements.iter().filter_map(namespace).collect()
}
