//! The text of a guard, as a list of words that can be negated and can take a caller's arguments.

use super::summary::Phrase;
use crate::syntax::source::Symbol;
use crate::syntax::{BinaryOp, Kind, Lexer, Token, UnaryOp};

/// An argument is not put in the place of its parameter if the guard would then be longer than this.
const MAX_WORDS: usize = 80;

#[derive(Clone, PartialEq)]
pub struct Word<'a> {
    text: &'a str,
    has_space_before: bool,
    /// The position of the parameter that it names.
    parameter: Option<usize>,
}

pub fn one_line(words: &[Word]) -> String {
    let parts = words.iter().flat_map(|it| [if it.has_space_before { " " } else { "" }, it.text]);
    parts.collect::<String>().trim_start().into()
}

fn word(text: &str) -> Word<'_> {
    Word { text, has_space_before: false, parameter: None }
}

/// The words of a phrase in `function`, with its locals written out.
pub fn words<'a>(function: Symbol<'a>, phrase: &Phrase) -> Vec<(Kind, Word<'a>)> {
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
pub fn outer_operators(words: &[(Kind, Word)]) -> Vec<usize> {
    let mut depth = 0;
    let is_outer = |(_, (kind, _)): &(usize, &(Kind, Word))| {
        depth += i32::from(kind.opens()) - i32::from(kind.closes());
        depth == 0 && (kind.is_operator() || *kind == Kind::Question)
    };
    words.iter().enumerate().filter(is_outer).map(|it| it.0).collect()
}

pub fn without_kinds<'a>(words: &[(Kind, Word<'a>)]) -> Vec<Word<'a>> {
    words.iter().map(|it| it.1.clone()).collect()
}

/// Drops a pair that is around all of it.
pub fn without_parentheses<'w, 'a>(words: &'w [(Kind, Word<'a>)]) -> &'w [(Kind, Word<'a>)] {
    let [(Kind::OpenParen, _), inner @ .., (Kind::CloseParen, _)] = words else { return words };
    let mut depths = inner.iter().scan(0, |depth, (kind, _)| {
        *depth += i32::from(kind.opens()) - i32::from(kind.closes());
        Some(*depth)
    });
    if depths.all(|it| it >= 0) { inner } else { words }
}

/// The opposite condition, as plainly as it can be said: `a != b` gives `a == b`, and `!a && !b` gives `a || b`.
pub fn negated<'a>(words: &[(Kind, Word<'a>)], is_yul: bool) -> Vec<Word<'a>> {
    let after = |head: &'a str, tail: &[Word<'a>]| {
        let mut all = [&[word(head)], &without_kinds(words)[..], tail].concat();
        all.iter_mut().take(2).for_each(|it| it.has_space_before = false);
        all
    };
    let operators = outer_operators(words);
    let has = |kind| operators.iter().any(|&at| words[at].0 == kind);
    let (and, or) = (Kind::Binary(BinaryOp::And), Kind::Binary(BinaryOp::Or));
    match (words, &operators[..]) {
        ([(_, first), _, inner @ .., _], _) if is_yul && first.text == "iszero" => without_kinds(inner),
        _ if is_yul => after("iszero(", &[word(")")]),
        (_, []) => after("!", &[]),
        ([(Kind::Unary(UnaryOp::Not), _), operand @ ..], [0]) => without_kinds(operand),
        (_, &[at])
            if let Kind::Binary(op) = words[at].0
                && let Some(opposite) = op.opposite() =>
        {
            let mut all = without_kinds(words);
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

/// A callee's words with the caller's in the place of each parameter.
pub fn substituted<'a>(words: &[Word<'a>], argument: impl Fn(usize) -> Option<Vec<(Kind, Word<'a>)>>) -> Vec<Word<'a>> {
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
