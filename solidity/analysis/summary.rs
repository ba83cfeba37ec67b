//! What one body does, with its parameters and the results of its calls left open.

use super::taint::Taint;
use super::{Effect, EffectKind, add_new};
use crate::sema::resolve::Dispatch;
use crate::syntax::body::ExprId;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// Where in storage a reference points, or which slot a word holds the number of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Root<'a> {
    Variable(Symbol<'a>),
    /// A named constant.
    Constant(Symbol<'a>),
    /// Another constant expression, in this function.
    Literal(Symbol<'a>, Span),
    /// Whatever the caller passes at this position.
    Parameter(usize),
    /// What a call in this body gives at this position.
    Result {
        call: usize,
        position: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place<'a> {
    pub root: Root<'a>,
    /// The struct that assembly has laid over the slot.
    pub view: Option<Symbol<'a>>,
    /// The first field that was taken of it.
    pub field: Option<Symbol<'a>>,
    /// It was worked out from the root's slot in assembly, so it may lie elsewhere.
    pub is_derived: bool,
}

impl<'a> From<Root<'a>> for Place<'a> {
    fn from(root: Root<'a>) -> Self {
        Place { root, view: None, field: None, is_derived: false }
    }
}

/// All that a storage reference, or a word that may be used as a slot, can be.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Value<'a> {
    pub places: Vec<Place<'a>>,
    /// It can also be something that is not among `places`.
    pub is_computed: bool,
    pub taint: Taint,
    /// The expressions in this body at which the reference was taken.
    pub sites: Vec<ExprId>,
}

impl<'a> Value<'a> {
    pub fn computed() -> Self {
        Value { is_computed: true, ..Value::default() }
    }

    pub fn of(root: Root<'a>) -> Self {
        Value { places: vec![root.into()], ..Value::default() }
    }

    pub fn join(&mut self, other: &Value<'a>) {
        add_new(&mut self.places, other.places.iter().copied());
        add_new(&mut self.sites, other.sites.iter().copied());
        self.is_computed |= other.is_computed;
        self.taint.join(&other.taint);
    }
}

/// A read or a write of storage.
#[derive(Clone, Debug, PartialEq)]
pub struct Access<'a> {
    pub kind: EffectKind,
    pub value: Value<'a>,
    pub span: Span,
    /// By `tload` or `tstore`.
    pub is_transient: bool,
}

/// A piece of source, in which some names are parameters that a caller's words can stand in for.
#[derive(Clone, Debug, Default)]
pub struct Phrase {
    pub span: Span,
    pub parameters: Vec<(Span, usize)>,
    /// The locals that are shown as their values.
    pub locals: Vec<(Span, Phrase)>,
}

/// A call of code that runs on the same storage.
#[derive(Clone, Debug)]
pub struct InternalCall<'a> {
    pub callee: Symbol<'a>,
    pub dispatch: Dispatch,
    /// One for each parameter.
    pub arguments: Vec<Passed<'a>>,
    pub span: Span,
}

/// An argument of an internal call.
#[derive(Clone, Debug)]
pub struct Passed<'a> {
    pub value: Value<'a>,
    /// How it is written, if that is short.
    pub phrase: Option<Phrase>,
}

/// When a run of statements never gets past its end, other than by returning.
#[derive(Clone, Debug, Default)]
pub struct Aborts {
    pub always: bool,
    /// Or if one of these calls always reverts.
    pub calls: Vec<usize>,
}

impl Aborts {
    pub const ALWAYS: Aborts = Aborts { always: true, calls: Vec::new() };
}

/// A test that the function may not go on without.
#[derive(Clone, Debug)]
pub struct Condition {
    pub phrase: Phrase,
    pub taint: Taint,
    pub when_true: Aborts,
    pub when_false: Aborts,
    /// Its branch, if that is nothing but a `return` from a function.
    pub early_return: Option<Span>,
    pub is_yul: bool,
}

#[derive(Default)]
pub struct Summary<'a> {
    pub accesses: Vec<Access<'a>>,
    pub calls: Vec<InternalCall<'a>>,
    pub returns: Vec<Value<'a>>,
    /// Each `x.slot := …` that lays a struct over a slot.
    pub placements: Vec<(Value<'a>, Span)>,
    /// The effects that do not depend on other functions: calls out, events and unknowns.
    pub effects: Vec<Effect<'a>>,
    pub conditions: Vec<Condition>,
    /// Where the callees are named whose call is the last thing that it does.
    pub tail_calls: Vec<Span>,
    pub aborts: Aborts,
}

/// How much a summary held at some point.
pub struct Checkpoint {
    accesses: usize,
    calls: usize,
    placements: usize,
    effects: usize,
    conditions: usize,
}

impl Summary<'_> {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            accesses: self.accesses.len(),
            calls: self.calls.len(),
            placements: self.placements.len(),
            effects: self.effects.len(),
            conditions: self.conditions.len(),
        }
    }

    /// Drops what was added since, so that a loop can be read again.
    pub fn roll_back(&mut self, to: &Checkpoint) {
        self.accesses.truncate(to.accesses);
        self.calls.truncate(to.calls);
        self.placements.truncate(to.placements);
        self.effects.truncate(to.effects);
        self.conditions.truncate(to.conditions);
    }
}

/// Summaries that resolvers on several threads share. They must all see the same sources.
#[derive(Default)]
pub struct Summaries<'a>(Mutex<FxHashMap<Symbol<'a>, Arc<Summary<'a>>>>);

impl<'a> Summaries<'a> {
    pub(super) fn get(&self, function: Symbol<'a>) -> Option<Arc<Summary<'a>>> {
        self.0.lock().ok()?.get(&function).cloned()
    }

    pub(super) fn insert(&self, function: Symbol<'a>, summary: Arc<Summary<'a>>) {
        if let Ok(mut all) = self.0.lock() {
            all.insert(function, summary);
        }
    }
}
