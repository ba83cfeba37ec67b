//! The direct effects of a function, under the names that people know.

use super::Analysis;
use super::flow::Key;
use super::summary::{Access, Place, Root};
use super::{Effect, EffectKind};
use crate::syntax::outline::{Mutability, Visibility};
use crate::syntax::source::Symbol;
use num_bigint::BigUint;
use std::rc::Rc;

impl<'a> Analysis<'_, 'a> {
    /// What a function or modifier does itself, and what its callees do to the storage that it hands them, in the order
    /// of the text. What it does through one of its own parameters has that parameter as its target.
    pub fn direct_effects(&self, function: Symbol<'a>) -> Rc<[Effect<'a>]> {
        self.effects_in(Key::new(None, function))
    }

    pub(super) fn effects_in(&self, key: Key<'a>) -> Rc<[Effect<'a>]> {
        let memo = &self.memos.direct;
        if let Some(known) = memo.borrow().get(&key) {
            return known.clone();
        }
        let (flow, summary) = (self.flow(key), self.summary(key.function));
        let mut effects = summary.effects.clone();
        flow.accesses.iter().for_each(|access| self.name_access(key.function, access, &mut effects));
        for (call, callee) in summary.calls.iter().zip(&flow.callees).filter(|_| key.deployed.is_some()) {
            if callee.function.kind.is_callable() && !callee.function.has_body() {
                let what = format!("`{}`, which has no body", callee.function.qualified_name());
                effects.push(Effect::new(EffectKind::Unknown, what, key.function, call.span));
            }
        }
        effects.sort_by(|a, b| (a.span.start, a.kind, &a.name).cmp(&(b.span.start, b.kind, &b.name)));
        effects.dedup_by(|a, b| (a.span.start, a.kind, &a.name) == (b.span.start, b.kind, &b.name));
        let effects: Rc<[Effect]> = effects.into();
        memo.borrow_mut().insert(key, effects.clone());
        effects
    }

    fn name_access(&self, function: Symbol<'a>, access: &Access<'a>, effects: &mut Vec<Effect<'a>>) {
        let mut is_computed = access.value.is_computed;
        let mut add = |name: String, target: Option<Symbol<'a>>| {
            let is_transient =
                access.is_transient || target.is_some_and(|it| it.mutability == Some(Mutability::Transient));
            effects.push(Effect { target, is_transient, ..Effect::new(access.kind, name, function, access.span) });
        };
        for place in &access.value.places {
            match (place.root, place.view) {
                (Root::Parameter(position), _) => {
                    let parameter = function.parameters().nth(position);
                    let is_reference = parameter.is_some_and(|it| self.resolver.variable_type(it).is_in_storage());
                    // Whoever calls from outside can pass any slot.
                    is_computed |= !is_reference && function.visibility() >= Some(Visibility::Public);
                    if is_reference || !place.is_derived {
                        add(parameter.map(|it| it.name.to_string()).unwrap_or_default(), parameter);
                    }
                }
                (Root::Result { .. }, _) => is_computed = true,
                (Root::Variable(variable), _) => add(variable.qualified_name(), Some(variable)),
                (_, Some(view)) => {
                    let whole = view.children().filter(|_| place.field.is_none_or(|it| it.parent() != Some(view)));
                    let fields = whole.chain(place.field.filter(|it| it.parent() == Some(view)));
                    fields.for_each(|field| add(format!("{}.{}", view.name, field.name), Some(field)));
                }
                (Root::Constant(constant), None) => add(constant.qualified_name(), Some(constant)),
                (Root::Literal(..), None) => match self.slot_of(place) {
                    Some(slot) => add(format!("slot {slot:#x}"), None),
                    None => is_computed = true,
                },
            }
        }
        if is_computed {
            let (storage, verb) = (if access.is_transient { "transient " } else { "" }, access.kind.as_str());
            let effect = Effect::new(
                EffectKind::Unknown,
                format!("a {verb} of a computed {storage}slot"),
                function,
                access.span,
            );
            effects.push(Effect { is_transient: access.is_transient, ..effect });
        }
    }

    /// The number of a constant slot.
    pub(super) fn slot_of(&self, place: &Place<'a>) -> Option<BigUint> {
        match place.root {
            Root::Constant(constant) => self.resolver.constant_word(constant),
            Root::Literal(function, span) => {
                let yul = crate::sema::types::Number::parse(span.of(&function.source.text))
                    .and_then(|it| it.integer()?.to_biguint());
                yul.or_else(|| self.resolver.word_at(function.source, span))
            }
            _ => None,
        }
    }
}
