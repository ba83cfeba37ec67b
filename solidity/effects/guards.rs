//! The conditions on `msg.sender` that a function passes, through its modifiers and helpers.

use super::Dispatch;
use super::flow::{Key, aborts};
use super::summary::{Condition, Phrase};
use super::taint::{Origin, Taint};
use crate::resolve::Resolver;
use crate::source::Symbol;
use crate::syntax::{BinaryOp, Kind, Lexer, Token, UnaryOp};
use crate::text::Span;
use std::rc::Rc;

/// A function keeps at most this many conditions that are open to its callers' arguments.
const MAX_OPEN: usize = 64;

/// An argument is not put in the place of its parameter if the guard would then be longer than this.
const MAX_WORDS: usize = 80;

#[derive(Clone, PartialEq)]
struct Word<'a> {
    text: &'a str,
    has_space_before: bool,
    /// The position of the parameter that it names.
    parameter: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub struct Guard<'a> {
    words: Vec<Word<'a>>,
    /// It is a guard if it has the sender, or gets it through one of these parameters.
    pub taint: Taint,
    pub function: Symbol<'a>,
    pub span: Span,
}

impl Guard<'_> {
    /// What must hold, on one line.
    pub fn text(&self) -> String {
        let words = self.words.iter().flat_map(|it| [if it.has_space_before { " " } else { "" }, it.text]);
        words.collect::<String>().trim_start().into()
    }
}

fn word(text: &str) -> Word<'_> {
    Word { text, has_space_before: false, parameter: None }
}

fn words<'a>(function: Symbol<'a>, phrase: &Phrase) -> Vec<(Kind, Word<'a>)> {
    let text = &function.source.text;
    let (mut lexer, mut previous) = (Lexer::new(text, phrase.span.start), None::<Token>);
    let tokens = std::iter::repeat_with(|| lexer.next_token())
        .take_while(|it| it.span.start < phrase.span.end && it.kind != Kind::End);
    let to_word = |token: Token| {
        let has_space_before = previous.replace(token).is_some_and(|it| {
            it.span.end < token.span.start
                && !it.kind.opens()
                && !token.kind.closes()
                && token.kind != Kind::Dot
                && it.kind != Kind::Dot
        });
        let parameter =
            phrase.parameters.binary_search_by_key(&token.span, |it| it.0).ok().map(|it| phrase.parameters[it].1);
        let Some((_, value)) = phrase.locals.iter().find(|it| it.0 == token.span) else {
            return vec![(token.kind, Word { text: token.span.of(text), has_space_before, parameter })];
        };
        let mut value = words(function, value);
        if token.span != phrase.span && !outer_operators(&value).is_empty() {
            value = [vec![(Kind::OpenParen, word("("))], value, vec![(Kind::CloseParen, word(")"))]].concat();
        }
        value.iter_mut().take(1).for_each(|it| it.1.has_space_before = has_space_before);
        value
    };
    tokens.flat_map(to_word).collect()
}

/// The positions of the operators that stand outside all brackets.
fn outer_operators(words: &[(Kind, Word)]) -> Vec<usize> {
    let mut depth = 0;
    let is_outer = |(_, (kind, _)): &(usize, &(Kind, Word))| {
        depth += i32::from(kind.opens()) - i32::from(kind.closes());
        depth == 0 && (kind.is_operator() || *kind == Kind::Question)
    };
    words.iter().enumerate().filter(is_outer).map(|it| it.0).collect()
}

fn plain<'a>(words: &[(Kind, Word<'a>)]) -> Vec<Word<'a>> {
    words.iter().map(|it| it.1.clone()).collect()
}

/// Without a pair of parentheses around all of it.
fn bare<'w, 'a>(words: &'w [(Kind, Word<'a>)]) -> &'w [(Kind, Word<'a>)] {
    let [(Kind::OpenParen, _), inner @ .., (Kind::CloseParen, _)] = words else { return words };
    let mut depths = inner.iter().scan(0, |depth, (kind, _)| {
        *depth += i32::from(kind.opens()) - i32::from(kind.closes());
        Some(*depth)
    });
    if depths.all(|it| it >= 0) { inner } else { words }
}

/// The opposite condition, as plainly as it can be said: `a != b` gives `a == b`, and `!a && !b` gives `a || b`.
fn negated<'a>(words: &[(Kind, Word<'a>)], is_yul: bool) -> Vec<Word<'a>> {
    let after = |head: &'a str, tail: &[Word<'a>]| {
        let mut all = [&[word(head)], &plain(words)[..], tail].concat();
        all.iter_mut().take(2).for_each(|it| it.has_space_before = false);
        all
    };
    let operators = outer_operators(words);
    let has = |kind| operators.iter().any(|&at| words[at].0 == kind);
    let (and, or) = (Kind::Binary(BinaryOp::And), Kind::Binary(BinaryOp::Or));
    match (words, &operators[..]) {
        ([(_, first), _, inner @ .., _], _) if is_yul && first.text == "iszero" => plain(inner),
        _ if is_yul => after("iszero(", &[word(")")]),
        (_, []) => after("!", &[]),
        ([(Kind::Unary(UnaryOp::Not), _), operand @ ..], [0]) => plain(operand),
        (_, &[at])
            if let Kind::Binary(op) = words[at].0
                && let Some(opposite) = op.opposite() =>
        {
            let mut all = plain(words);
            all[at].text = opposite.as_str();
            all
        }
        _ if has(and) != has(or) && !has(Kind::Question) => {
            let (joint, opposite) = if has(and) { (and, "||") } else { (or, "&&") };
            let (mut all, mut start) = (Vec::new(), 0);
            for end in operators.iter().copied().filter(|&at| words[at].0 == joint).chain([words.len()]) {
                all.extend((start > 0).then(|| Word { has_space_before: true, ..word(opposite) }));
                let mut part = negated(&words[start..end], false);
                part.iter_mut().take(1).for_each(|it| it.has_space_before = true);
                all.extend(part);
                start = end + 1;
            }
            all
        }
        _ => after("!(", &[word(")")]),
    }
}

impl<'a> Resolver<'a> {
    /// Those with the sender, and those that a caller may pass it to.
    pub(super) fn guards(&self, start: Key<'a>) -> Rc<[Guard<'a>]> {
        let memo = &self.memos.effects.guards;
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

    fn own_and_called_guards(&self, key: Key<'a>) -> Vec<Guard<'a>> {
        let (summary, flow, function) = (self.summary(key.function), self.flow(key), key.function);
        let callee_aborts = |call: usize| self.flow(flow.callees[call]).interface.aborts;
        let own = |condition: &Condition| {
            let taint = Some(condition.taint.with_results(&flow.taints)).filter(|it| !it.is_empty())?;
            let written = words(function, &condition.phrase);
            let words = match (
                aborts(&condition.when_true, callee_aborts),
                aborts(&condition.when_false, callee_aborts),
                &written[..],
            ) {
                (true, false, [(Kind::Unary(UnaryOp::Not), _), operand @ ..])
                    if outer_operators(operand).is_empty() =>
                {
                    plain(bare(operand))
                }
                (true, false, _) => negated(bare(&written), condition.is_yul),
                (false, true, _) => plain(bare(&written)),
                _ => return None,
            };
            Some((condition.phrase.span.start, Guard { words, taint, function, span: condition.phrase.span }))
        };
        let mut found: Vec<_> = summary.conditions.iter().filter_map(own).collect();
        for (call, callee) in summary.calls.iter().zip(&flow.callees).filter(|it| it.0.dispatch != Dispatch::This) {
            let inner = self.memos.effects.guards.borrow().get(callee).cloned().unwrap_or_default();
            let passed: Vec<Taint> = call.arguments.iter().map(|it| it.0.taint.with_results(&flow.taints)).collect();
            for guard in inner.iter() {
                let taint =
                    guard.taint.substitute(|it| if let Origin::Parameter(at) = it { passed.get(at) } else { None });
                if !taint.is_empty() {
                    let argument = |position: usize| Some(words(function, call.arguments.get(position)?.1.as_ref()?));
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

/// A callee's words with the caller's in the place of each parameter.
fn substituted<'a>(words: &[Word<'a>], argument: impl Fn(usize) -> Option<Vec<(Kind, Word<'a>)>>) -> Vec<Word<'a>> {
    let mut all = Vec::new();
    for word in words {
        let given = word
            .parameter
            .and_then(&argument)
            .filter(|it| outer_operators(it).is_empty() && all.len() + it.len() <= MAX_WORDS);
        let first = all.len();
        match given {
            Some(given) => all.extend(given.into_iter().map(|it| it.1)),
            None => all.push(Word { parameter: None, ..*word }),
        }
        all.iter_mut().skip(first).take(1).for_each(|it| it.has_space_before = word.has_space_before);
    }
    all
}
