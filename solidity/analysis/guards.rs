//! The conditions on `msg.sender` that a function passes, through its modifiers and helpers.
//!
//! ```text
//! function check(address who) internal view { if (who != owner) revert(); }
//! function close() external { check(msg.sender); }
//! ```
//!
//! A test of which one side reverts is a condition, so `check` has `who == owner`. That rests on a parameter, and is kept
//! for the callers. `close` passes the sender for it, and so has the guard `msg.sender == owner`.

use super::Analysis;
use super::flow::{Key, aborts};
use super::guard_text::{
    Word, negated, one_line, outer_operators, substituted, without_kinds, without_parentheses, words,
};
use super::summary::Condition;
use super::taint::{Origin, Taint};
use super::{Dispatch, EffectKind};
use crate::syntax::outline::StateMutability;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Kind, UnaryOp};
use std::rc::Rc;

/// A function keeps at most this many conditions that are open to its callers' arguments.
const MAX_OPEN: usize = 64;

#[derive(Clone, PartialEq)]
pub struct Guard<'a> {
    words: Vec<Word<'a>>,
    /// It is a guard if it has the sender, or gets it through one of these parameters.
    pub taint: Taint,
    pub function: Symbol<'a>,
    pub span: Span,
    /// Failing it ends only the function that has it, and the caller goes on.
    only_returns: bool,
}

impl Guard<'_> {
    /// What must hold, on one line.
    pub fn text(&self) -> String {
        one_line(&self.words)
    }
}

impl<'a> Analysis<'_, 'a> {
    /// Those with the sender, and those that a caller may pass it to.
    pub(super) fn guards(&self, start: Key<'a>) -> Rc<[Guard<'a>]> {
        let memo = &self.memos.guards;
        // Callees first. A function that is met again on the way adds nothing new.
        let mut pending = vec![(start, false)];
        while let Some((key, is_ready)) = pending.pop() {
            if is_ready {
                let guards = self.own_and_called_guards(key);
                memo.borrow_mut().insert(key, guards.into());
            } else if !memo.borrow().contains_key(&key) {
                memo.borrow_mut().insert(key, Rc::default());
                pending.push((key, true));
                pending.extend(self.flow(key).callees.iter().map(|&it| (it, false)));
            }
        }
        memo.borrow().get(&start).cloned().unwrap_or_default()
    }

    /// Whether the `return` at `span` turns the caller away: it changes nothing, though its function can. It may report
    /// the failure with an event. In a function that only checks, an early `return` lets the caller through.
    fn is_refusal(&self, key: Key<'a>, span: Span) -> bool {
        let changes = |kind| {
            matches!(kind, EffectKind::Write | EffectKind::Unknown) || kind.is_call() && kind != EffectKind::StaticCall
        };
        key.function.state_mutability > Some(StateMutability::View)
            && !self.has_effect(key, span, changes)
            && self.has_effect(key, key.function.span, |kind| changes(kind) || kind == EffectKind::Emit)
    }

    /// Whether the code at `span` in a function, or what it calls, has an effect of such a kind.
    fn has_effect(&self, key: Key<'a>, span: Span, counts: impl Fn(EffectKind) -> bool) -> bool {
        let has_own = |key: Key<'a>, span: Span| {
            let (summary, flow) = (self.summary(key.function), self.flow(key));
            let accesses = flow.accesses.iter().map(|it| (it.kind, it.span));
            let mut all = accesses.chain(summary.effects.iter().map(|it| (it.kind, it.span)));
            all.any(|(kind, at)| counts(kind) && span.contains(at.start))
        };
        let (summary, flow) = (self.summary(key.function), self.flow(key));
        let callees = summary.calls.iter().zip(&flow.callees).filter(|(call, _)| span.contains(call.span.start));
        has_own(key, span)
            || self.reachable(callees.map(|(_, &it)| it)).into_iter().any(|it| has_own(it, it.function.span))
    }

    fn own_and_called_guards(&self, key: Key<'a>) -> Vec<Guard<'a>> {
        let (summary, flow, function) = (self.summary(key.function), self.flow(key), key.function);
        let callee_aborts = |call: usize| self.flow(flow.callees[call]).interface.aborts;
        let own = |condition: &Condition| {
            let taint = Some(condition.taint.with_results(&flow.taints)).filter(|it| !it.is_empty())?;
            let written = words(function, &condition.phrase);
            let aborts_if_false = aborts(&condition.when_false, callee_aborts);
            let aborts_if_true = aborts(&condition.when_true, callee_aborts);
            let only_returns = !aborts_if_true
                && !aborts_if_false
                && condition.early_return.is_some_and(|it| self.is_refusal(key, it));
            let words = match (aborts_if_true || only_returns, aborts_if_false, &written[..]) {
                (true, false, [(Kind::Unary(UnaryOp::Not), _), operand @ ..])
                    if outer_operators(operand).is_empty() =>
                {
                    without_kinds(without_parentheses(operand))
                }
                (true, false, _) => negated(without_parentheses(&written), condition.is_yul),
                (false, true, _) => without_kinds(without_parentheses(&written)),
                _ => return None,
            };
            Some((
                condition.phrase.span.start,
                Guard { words, taint, function, span: condition.phrase.span, only_returns },
            ))
        };
        let mut found: Vec<_> = summary.conditions.iter().filter_map(own).collect();
        for (call, callee) in summary.calls.iter().zip(&flow.callees).filter(|it| it.0.dispatch != Dispatch::This) {
            let inner = self.memos.guards.borrow().get(callee).cloned().unwrap_or_default();
            let passed: Vec<Taint> =
                call.arguments.iter().map(|it| it.value.taint.with_results(&flow.taints)).collect();
            let is_last = summary.tail_calls.contains(&call.span);
            for guard in inner.iter().filter(|it| is_last || !it.only_returns) {
                let taint =
                    guard.taint.substitute(|it| if let Origin::Parameter(at) = it { passed.get(at) } else { None });
                if !taint.is_empty() {
                    let argument =
                        |position: usize| Some(words(function, call.arguments.get(position)?.phrase.as_ref()?));
                    found
                        .push((call.span.start, Guard { words: substituted(&guard.words, argument), taint, ..*guard }));
                }
            }
        }
        found.sort_by_key(|it| it.0);
        let (mut seen, mut open) = (rustc_hash::FxHashSet::default(), 0);
        let guards = found.into_iter().map(|it| it.1).filter(|it| seen.insert((it.text(), it.taint.clone())));
        let has_room = |it: &Guard| {
            open += usize::from(!it.taint.has_sender());
            it.taint.has_sender() || open <= MAX_OPEN
        };
        guards.filter(has_room).collect()
    }
}
