//! Joins summaries along calls: what each function returns, and what it does to the places that it is given.
//!
//! A [`Summary`] names a callee's result as `Root::Result`. A [`Flow`] has the callee's [`Interface`] in its place. In
//! `close(order(id))`, the interface of `order` says that it returns a place in `orders`, and that of `close` that it
//! writes its first parameter, so the caller's flow has a write to `orders`.
//!
//! Callees are joined before their callers. With recursion, the round is repeated until no interface grows.

use super::Analysis;
use super::add_new;
use super::summary::{Aborts, Access, InternalCall, Place, Root, Summary, Value};
use super::taint::{Origin, Taint};
use super::{Dispatch, EffectKind, reader};
use crate::sema::code::Code;
use crate::syntax::body::{ExprId, Form};
use crate::syntax::outline::{DeclKind, StateMutability, Visibility};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

/// A function, and the contract that was deployed. Without one, each call runs the function that it names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key<'a> {
    pub deployed: Option<Symbol<'a>>,
    pub function: Symbol<'a>,
}

impl<'a> Key<'a> {
    /// What is in no contract, or in a library, is the same in all.
    pub fn new(deployed: Option<Symbol<'a>>, function: Symbol<'a>) -> Self {
        Key {
            deployed: deployed.filter(|_| function.contract().is_some_and(|it| it.kind != DeclKind::Library)),
            function,
        }
    }
}

/// A function's summary with the results of its calls filled in. Only its parameters are left open.
#[derive(Default)]
pub struct Flow<'a> {
    /// For each of the summary's calls, what it runs.
    pub callees: Vec<Key<'a>>,
    /// For each of them, whether its results depend on the sender.
    pub taints: Vec<Taint>,
    /// Its own, and those that its callees make of the places that it hands them.
    pub accesses: Vec<Access<'a>>,
    /// Each struct that it lays over a slot, or has a callee lay over a slot that it passes.
    pub placements: Vec<(Place<'a>, Span)>,
    pub interface: Interface<'a>,
}

/// What a caller needs to know of a function.
#[derive(Clone, Default, PartialEq)]
pub struct Interface<'a> {
    returns: Vec<Value<'a>>,
    through_parameters: Vec<ParameterAccess<'a>>,
    /// It always reverts.
    pub aborts: bool,
}

/// A read or a write of a place that the caller chooses.
#[derive(Clone, Copy, PartialEq)]
struct ParameterAccess<'a> {
    kind: EffectKind,
    place: Place<'a>,
    /// By `tload` or `tstore`.
    is_transient: bool,
}

fn function_with_body<'a>(code: &Code<'_, 'a>) -> Option<Symbol<'a>> {
    code.owner().filter(|it| code.body.form == Form::Callable && it.has_body())
}

impl<'a> Analysis<'_, 'a> {
    /// Spares reading the piece again when the effects of its function are asked for.
    pub fn summarize(&self, code: &Code<'_, 'a>) {
        if let Some(function) = function_with_body(code) {
            self.summary_by(function, || reader::read(code, function));
        }
    }

    /// The expressions at which a storage reference is taken that something then writes through.
    pub(super) fn written_references(&self, code: &Code<'_, 'a>) -> FxHashSet<ExprId> {
        let Some(function) = function_with_body(code) else {
            return FxHashSet::default();
        };
        let summary = self.summary_by(function, || reader::read(code, function));
        let own = summary.accesses.iter().filter(|it| it.kind == EffectKind::Write);
        let mut written: FxHashSet<ExprId> = own.flat_map(|it| it.value.sites.iter().copied()).collect();
        // A reference can come back as a result and be written then, which only the whole flow shows.
        if summary.calls.iter().flat_map(|it| &it.arguments).any(|it| !it.value.sites.is_empty()) {
            let flow = self.flow(Key::new(None, function));
            written
                .extend(flow.accesses.iter().filter(|it| it.kind == EffectKind::Write).flat_map(|it| &it.value.sites));
        }
        written
    }

    pub(super) fn summary(&self, function: Symbol<'a>) -> Arc<Summary<'a>> {
        self.summary_by(function, || match function.kind {
            DeclKind::StateVariable => getter(function),
            _ if function.has_body() => reader::read(&self.resolver.code_declaring(function), function),
            _ => self.without_body(function),
        })
    }

    fn summary_by(&self, function: Symbol<'a>, read: impl FnOnce() -> Summary<'a>) -> Arc<Summary<'a>> {
        let memos = &self.memos;
        if let Some(known) = memos.summaries.borrow().get(&function) {
            return known.clone();
        }
        let summary = memos.shared.as_ref().and_then(|it| it.get(function)).unwrap_or_else(|| {
            let summary = Arc::new(read());
            // Nothing calls an external function but `this.f()`.
            if let Some(shared) = memos.shared.as_ref().filter(|_| function.visibility() != Some(Visibility::External))
            {
                shared.insert(function, summary.clone());
            }
            summary
        });
        memos.summaries.borrow_mut().insert(function, summary.clone());
        summary
    }

    /// Whatever overrides it may do all that its mutability allows with the references that it is given.
    fn without_body(&self, function: Symbol<'a>) -> Summary<'a> {
        let kind = match function.state_mutability {
            Some(StateMutability::Pure | StateMutability::View) => EffectKind::Read,
            _ => EffectKind::Write,
        };
        let references =
            function.parameters().enumerate().filter(|it| self.resolver.variable_type(it.1).is_in_storage());
        let access = |(position, _)| Access {
            kind,
            value: Value::of(Root::Parameter(position)),
            span: function.name_span(),
            is_transient: false,
        };
        let returns = function.returns().map(|_| Value::computed()).collect();
        Summary { accesses: references.map(access).collect(), returns, ..Summary::default() }
    }

    fn callee(&self, caller: Key<'a>, call: &InternalCall<'a>) -> Key<'a> {
        let run = |deployed| self.resolver.dispatch(deployed, caller.function.contract(), call.callee, call.dispatch);
        Key::new(caller.deployed, caller.deployed.map_or(call.callee, run))
    }

    /// All that the direct effects of its callers take from a function, in a form that is the same for two versions of
    /// the text if it means the same. `None` if that rests on a name which only a compiler might bind.
    pub fn interface_in_words(&self, function: Symbol<'a>) -> Option<String> {
        let key = Key::new(None, function);
        let is_unbound =
            |it: &super::Effect| it.name.ends_with(super::UNRESOLVED) || it.name.ends_with(super::UNKNOWN_OVERLOAD);
        if self.reachable([key]).iter().any(|it| self.summary(it.function).effects.iter().any(is_unbound)) {
            return None;
        }
        let name = |it: Symbol| format!("{}:{}", it.source.path, it.qualified_name());
        let place = |it: &Place<'a>| {
            let root = match it.root {
                Root::Variable(symbol) | Root::Constant(symbol) => name(symbol),
                Root::Literal(..) => format!("{:?}", self.slot_of(it)),
                other => format!("{other:?}"),
            };
            (root, it.view.map(name), it.field.map(name), it.is_derived)
        };
        let interface = &self.flow(key).interface;
        let returns: Vec<(Vec<_>, _)> =
            interface.returns.iter().map(|it| (it.places.iter().map(place).collect(), it.is_computed)).collect();
        let through_parameters: Vec<_> =
            interface.through_parameters.iter().map(|it| (it.kind, place(&it.place), it.is_transient)).collect();
        Some(format!("{returns:?} {through_parameters:?}"))
    }

    pub(super) fn flow(&self, start: Key<'a>) -> Rc<Flow<'a>> {
        let flows = &self.memos.flows;
        if let Some(known) = flows.borrow().get(&start) {
            return known.clone();
        }
        // Callees come before their callers, without recursion. Until its turn comes, a function does nothing.
        let (mut order, mut pending, mut open, mut has_cycle) =
            (Vec::new(), vec![(start, None)], FxHashSet::default(), false);
        while let Some((key, callees)) = pending.pop() {
            match callees {
                Some(callees) => {
                    open.remove(&key);
                    order.push((key, callees));
                }
                None if flows.borrow().contains_key(&key) => has_cycle |= open.contains(&key),
                None => {
                    flows.borrow_mut().insert(key, Rc::default());
                    open.insert(key);
                    let callees: Vec<Key> =
                        self.summary(key.function).calls.iter().map(|it| self.callee(key, it)).collect();
                    pending.push((key, Some(callees.clone())));
                    pending.extend(callees.into_iter().map(|it| (it, None)));
                }
            }
        }
        loop {
            let mut has_changed = false;
            for (key, callees) in &order {
                let flow = Rc::new(self.join(*key, callees.clone()));
                has_changed |= flows
                    .borrow_mut()
                    .insert(*key, flow.clone())
                    .is_some_and(|old| !old.interface.covers(&flow.interface));
            }
            if !has_cycle || !has_changed {
                return flows.borrow().get(&start).cloned().unwrap_or_default();
            }
        }
    }

    fn join(&self, key: Key<'a>, callees: Vec<Key<'a>>) -> Flow<'a> {
        let (summary, flows) = (self.summary(key.function), self.memos.flows.borrow());
        let interfaces: Vec<&Interface> =
            callees.iter().filter_map(|it| flows.get(it)).map(|it| &it.interface).collect();
        let calls = Calls::new(&summary, &interfaces);
        let mut accesses: Vec<Access> =
            summary.accesses.iter().map(|it| Access { value: calls.fill(&it.value), ..it.clone() }).collect();
        let mut placements = Vec::new();
        for (value, span) in &summary.placements {
            placements.extend(calls.fill(value).places.into_iter().map(|place| (place, *span)));
        }
        for (index, (call, interface)) in summary.calls.iter().zip(&interfaces).enumerate() {
            for &ParameterAccess { kind, place, is_transient } in &interface.through_parameters {
                accesses.push(Access { kind, value: calls.substitute(index, place), span: call.span, is_transient });
            }
            let open = interface
                .returns
                .iter()
                .flat_map(|it| &it.places)
                .filter(|it| it.view.is_some() && matches!(it.root, Root::Parameter(_)));
            placements
                .extend(open.flat_map(|&place| calls.substitute(index, place).places).map(|place| (place, call.span)));
        }
        placements.retain(|(place, _)| {
            place.view.is_some() && !place.is_derived && matches!(place.root, Root::Constant(_) | Root::Literal(..))
        });

        let mut through_parameters = Vec::new();
        for access in &accesses {
            let open = access.value.places.iter().filter(|it| matches!(it.root, Root::Parameter(_)));
            add_new(
                &mut through_parameters,
                open.map(|&place| ParameterAccess { kind: access.kind, place, is_transient: access.is_transient }),
            );
        }
        let returns = summary.returns.iter().map(|it| Value { sites: Vec::new(), ..calls.fill(it) }).collect();
        let aborts = aborts(&summary.aborts, |call| interfaces[call].aborts);
        Flow {
            callees,
            taints: calls.taints,
            accesses,
            placements,
            interface: Interface { returns, through_parameters, aborts },
        }
    }
}

impl Interface<'_> {
    /// Whether `newer`, which can only have grown, says nothing more.
    fn covers(&self, newer: &Self) -> bool {
        let size = |it: &Self| {
            let returns = it.returns.iter().map(|it| (it.places.len(), it.is_computed, it.taint.len()));
            (returns.collect::<Vec<_>>(), it.through_parameters.len(), it.aborts)
        };
        size(self) == size(newer)
    }
}

pub(super) fn aborts(aborts: &Aborts, callee_aborts: impl Fn(usize) -> bool) -> bool {
    aborts.always || aborts.calls.iter().any(|&call| callee_aborts(call))
}

fn getter(variable: Symbol) -> Summary {
    let read = Access {
        kind: EffectKind::Read,
        value: Value::of(Root::Variable(variable)),
        span: variable.name_span(),
        is_transient: false,
    };
    Summary {
        accesses: variable.is_stored().then_some(read).into_iter().collect(),
        returns: vec![Value::computed()],
        ..Summary::default()
    }
}

/// The arguments and the results of the calls in one body.
struct Calls<'a> {
    arguments: Vec<Vec<Value<'a>>>,
    results: Vec<Vec<Value<'a>>>,
    taints: Vec<Taint>,
}

impl<'a> Calls<'a> {
    fn new(summary: &Summary<'a>, interfaces: &[&Interface<'a>]) -> Self {
        let count = summary.calls.len();
        let mut calls = Calls {
            arguments: vec![Vec::new(); count],
            results: vec![Vec::new(); count],
            taints: vec![Taint::default(); count],
        };
        // In a loop, an argument can be the result of its own call, or of a later one.
        let is_late = |index: usize, value: &Value| {
            value.places.iter().any(|it| matches!(it.root, Root::Result { call, .. } if call >= index))
        };
        let has_loop = summary
            .calls
            .iter()
            .enumerate()
            .any(|(index, call)| call.arguments.iter().any(|it| is_late(index, &it.value)));
        loop {
            let mut has_grown = false;
            for (index, (call, interface)) in summary.calls.iter().zip(interfaces).enumerate() {
                calls.arguments[index] = call.arguments.iter().map(|it| calls.fill(&it.value)).collect();
                let results: Vec<Value> =
                    interface.returns.iter().map(|it| calls.result(index, it, call.dispatch)).collect();
                let size = |all: &[Value]| {
                    all.iter().map(|it| it.places.len() + it.sites.len() + usize::from(it.is_computed)).sum::<usize>()
                };
                has_grown |= size(&results) > size(&calls.results[index]);
                results.iter().for_each(|it| calls.taints[index].join(&it.taint));
                calls.results[index] = results;
            }
            if !has_loop || !has_grown {
                return calls;
            }
        }
    }

    fn result(&self, call: usize, returned: &Value<'a>, dispatch: Dispatch) -> Value<'a> {
        let mut value = Value { is_computed: returned.is_computed, ..Value::default() };
        returned.places.iter().for_each(|&place| value.join(&self.substitute(call, place)));
        let nothing = Taint::default();
        value.taint = returned.taint.substitute(|origin| match origin {
            Origin::Parameter(position) => Some(self.arguments[call].get(position).map_or(&nothing, |it| &it.taint)),
            // After `this.f()` the sender is the contract itself.
            _ => (dispatch == Dispatch::This).then_some(&nothing),
        });
        value
    }

    /// A callee's place, in the caller's terms.
    fn substitute(&self, call: usize, place: Place<'a>) -> Value<'a> {
        let Root::Parameter(position) = place.root else { return Value { places: vec![place], ..Value::default() } };
        // A struct of one field around any slot that is passed, as OpenZeppelin's `AddressSlot`, says nothing of it.
        let is_wrapper = place.view.is_some_and(|it| it.children().count() == 1 && it.doc.is_empty());
        let place = if is_wrapper { Place { view: None, field: None, ..place } } else { place };
        self.arguments[call].get(position).map_or_else(Value::computed, |argument| project(argument, place))
    }

    /// A value with the results of calls in their place.
    fn fill(&self, value: &Value<'a>) -> Value<'a> {
        let mut filled = Value { is_computed: value.is_computed, sites: value.sites.clone(), ..Value::default() };
        for &place in &value.places {
            match place.root {
                Root::Result { call, position } => {
                    let result = self.results.get(call).and_then(|it| it.get(position));
                    result.into_iter().for_each(|result| filled.join(&project(result, place)));
                }
                _ => add_new(&mut filled.places, [place]),
            }
        }
        Value { taint: value.taint.with_results(&self.taints), ..filled }
    }
}

/// The places of `value`, with what `outer` has laid over them or taken of them.
fn project<'a>(value: &Value<'a>, outer: Place<'a>) -> Value<'a> {
    let mut places = Vec::new();
    let projected = value.places.iter().filter_map(|inner| {
        let (view, is_derived) = (inner.view.or(outer.view), inner.is_derived || outer.is_derived);
        match inner.root {
            Root::Variable(_) => Some(Place { is_derived, ..*inner }),
            Root::Constant(_) | Root::Literal(..) if outer.is_derived && inner.view.is_none() => None,
            Root::Constant(_) | Root::Literal(..) if view.is_none() => Some(*inner),
            root => Some(Place { root, view, field: inner.field.or(outer.field), is_derived }),
        }
    });
    add_new(&mut places, projected);
    Value { places, is_computed: value.is_computed, taint: Taint::default(), sites: value.sites.clone() }
}
