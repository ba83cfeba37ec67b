//! The functions by which a contract is entered, each with all that it can do.

use super::Analysis;
use super::flow::Key;
use super::{Effect, EffectKind};
use crate::sema::abi::Abi;
use crate::sema::layout::Slot;
use crate::syntax::outline::{DeclKind, StateMutability, Visibility};
use crate::syntax::source::Symbol;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

pub struct EntryPoint<'a> {
    /// A function, `fallback`, `receive`, or a public variable.
    pub function: Symbol<'a>,
    /// `None` for `fallback` and `receive`, and where a type is not known.
    pub abi: Option<Abi>,
    pub mutability: StateMutability,
    /// By kind, and then modifiers and guards in the order in which they are met, and the rest by name.
    /// Of those with one kind and name, the one nearest to the entry point stands for all.
    pub effects: Vec<Effect<'a>>,
}

impl<'a> Analysis<'_, 'a> {
    /// Its external and public functions and getters, with `fallback` and `receive`, inherited ones too.
    pub fn entry_points(&self, contract: Symbol<'a>) -> Vec<EntryPoint<'a>> {
        let is_entry =
            |it: &Symbol| it.is_externally_callable() || matches!(it.kind, DeclKind::Fallback | DeclKind::Receive);
        let layout = self.resolver.storage_layout(contract).slots;
        let gap = self.resolver.incompleteness(contract);
        let entry = |member: Symbol<'a>| {
            // It is the most derived already. Only one without a body can give way to a base's function.
            let is_bodiless = member.kind.is_callable() && !member.has_body();
            let function = if is_bodiless {
                self.resolver.dispatch(contract, None, member, super::Dispatch::This)
            } else {
                member
            };
            let mut effects = self.all_effects(contract, function);
            effects.extend(
                gap.iter().map(|it| Effect::new(EffectKind::Unknown, it.clone(), function, function.name_span())),
            );
            let aliased: Vec<_> = effects.iter().flat_map(|it| self.variables_at(it, &layout)).collect();
            effects.extend(aliased);
            let written = function.clauses().modifiers.iter().filter(|_| function.kind != DeclKind::StateVariable);
            effects.extend(
                written.map(|it| Effect::new(EffectKind::Modifier, it.clone(), function, function.name_span())),
            );
            let guards = self.guards(Key::new(Some(contract), function));
            let guards = guards.iter().filter(|it| it.taint.has_sender());
            effects.extend(guards.map(|it| Effect::new(EffectKind::Guard, it.text(), it.function, it.span)));
            let mutability = function.state_mutability.unwrap_or(StateMutability::View);
            EntryPoint { function, abi: self.resolver.abi(function), mutability, effects: distinct(effects) }
        };
        self.resolver.all_members(contract).into_iter().filter(is_entry).map(entry).collect()
    }

    /// The direct effects of a function and of all that it reaches when `deployed` is the contract, nearest first.
    pub fn all_effects(&self, deployed: Symbol<'a>, function: Symbol<'a>) -> Vec<Effect<'a>> {
        let start = Key::new(Some(deployed), function);
        let is_open = |it: &Effect| it.target.is_some_and(|it| it.kind == DeclKind::Parameter);
        let mut effects: Vec<Effect> = self.effects_in(start).to_vec();
        for key in self.reachable([start]).into_iter().skip(1) {
            // The callers of these have filled in the parameters.
            let is_passed = |it: &&Effect| !is_open(it);
            effects.extend(self.effects_in(key).iter().filter(is_passed).cloned());
        }
        if function.visibility() >= Some(Visibility::Public) && !function.is_in_library() {
            effects.retain(|it| !is_open(it));
        }
        if function.kind.is_callable() && !function.has_body() {
            let what = format!("`{}`, which has no body", function.qualified_name());
            effects.push(Effect::new(EffectKind::Unknown, what, function, function.name_span()));
        }
        distinct(effects)
    }

    /// `starts`, then all that they call, breadth first.
    pub(super) fn reachable(&self, starts: impl IntoIterator<Item = Key<'a>>) -> Vec<Key<'a>> {
        let (mut order, mut next) = (Vec::from_iter(starts), 0);
        let mut seen: FxHashSet<Key> = order.iter().copied().collect();
        while let Some(&key) = order.get(next) {
            order.extend(self.flow(key).callees.iter().filter(|&&it| seen.insert(it)));
            next += 1;
        }
        order
    }

    /// `sstore(0, …)` writes whichever variables the contract keeps in that slot.
    fn variables_at(&self, effect: &Effect<'a>, layout: &[Slot<'a>]) -> Vec<Effect<'a>> {
        let slot = match effect.target {
            _ if !matches!(effect.kind, EffectKind::Read | EffectKind::Write) => None,
            Some(constant) => constant.is_constant().then(|| self.resolver.constant_word(constant)).flatten(),
            None => effect.name.strip_prefix("slot 0x").and_then(|it| BigUint::parse_bytes(it.as_bytes(), 16)),
        };
        let Some(slot) = slot else { return Vec::new() };
        let holds = |it: &&Slot| {
            it.is_transient == effect.is_transient && it.slot <= slot && (&slot - &it.slot) * 32u8 < it.bytes
        };
        let effect_on =
            |it: &Slot<'a>| Effect { name: it.variable.qualified_name(), target: Some(it.variable), ..effect.clone() };
        layout.iter().filter(holds).map(effect_on).collect()
    }
}

fn distinct(mut effects: Vec<Effect>) -> Vec<Effect> {
    let keeps_order = |it: &Effect| matches!(it.kind, EffectKind::Modifier | EffectKind::Guard);
    effects.sort_by(|a, b| {
        a.kind.cmp(&b.kind).then_with(|| {
            if keeps_order(a) {
                std::cmp::Ordering::Equal
            } else {
                (&a.name, a.sends_value).cmp(&(&b.name, b.sends_value))
            }
        })
    });
    effects.dedup_by(|a, b| (a.kind, &a.name, a.sends_value, a.target) == (b.kind, &b.name, b.sends_value, b.target));
    effects
}
