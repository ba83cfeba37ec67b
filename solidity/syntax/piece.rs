//! The tokens of one piece, with their brackets paired, and ways to move among them.

use super::lexer::{Comment, Kind, comments};
use super::words;
use crate::text::{Refusal, Span};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// What a piece holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    Pragma,
    Import,
    Using,
    /// From `contract`, `interface` or `library` up to and with the `{`.
    ContractHead,
    ContractEnd,
    /// A function, constructor or modifier.
    Callable,
    Struct,
    Enum,
    /// An event, an error or a value type.
    Prototype,
    /// A variable, or anything that is none of the others.
    Variable,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The other bracket of the pair. For an unclosed one, the first token beyond its reach.
    pub(super) partner: u32,
    /// The innermost open bracket around it.
    pub(super) parent: u32,
    pub is_unclosed: bool,
    /// A brace around statements or fields, rather than around names or arguments.
    pub is_block: bool,
    pub starts_statement: bool,
    pub in_yul: bool,
}

pub(super) const NO_TOKEN: u32 = u32::MAX;

pub(super) const NOTHING: Token = Token {
    kind: Kind::Nothing,
    span: Span { start: 0, end: 0 },
    partner: NO_TOKEN,
    parent: NO_TOKEN,
    is_unclosed: false,
    is_block: false,
    starts_statement: false,
    in_yul: false,
};

/// An index outside the piece gives `Kind::Nothing`, so a caller may look either way without a bounds check.
pub struct Tokens<'t> {
    pub text: &'t str,
    pub(super) list: Vec<Token>,
    pub form: Form,
    /// With the comments before it. An unfinished piece also has the white space after it.
    pub span: Span,
    pub is_finished: bool,
    /// How far past its end the text was read to find that end.
    pub lookahead: u32,
    /// Why it has no tokens, and runs to the end of the text.
    pub refusal: Option<Refusal>,
}

impl<'t> std::ops::Index<usize> for Tokens<'t> {
    type Output = Token;

    fn index(&self, at: usize) -> &Token {
        self.list.get(at).unwrap_or(&NOTHING)
    }
}

impl<'t> Tokens<'t> {
    pub fn indices(&self) -> Range<usize> {
        0..self.list.len()
    }

    pub fn kind(&self, at: usize) -> Kind {
        self[at].kind
    }

    pub fn word(&self, at: usize) -> &'t str {
        self[at].span.of(self.text)
    }

    /// The token before `at` in the same statement, else an index that gives `Kind::Nothing`.
    pub fn before(&self, at: usize) -> usize {
        if self[at].starts_statement || at > self.list.len() { usize::MAX } else { at.wrapping_sub(1) }
    }

    /// The token after `at` in the same statement, else an index that gives `Kind::Nothing`.
    pub fn after(&self, at: usize) -> usize {
        let next = at.saturating_add(1);
        if self[next].starts_statement { usize::MAX } else { next }
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        Some(self[at].parent).filter(|&it| it != NO_TOKEN).map(|it| it as usize)
    }

    /// The bracket that `close` closes.
    pub fn opener(&self, close: usize) -> Option<usize> {
        Some(self[close].partner).filter(|&it| self.kind(close).closes() && it != NO_TOKEN).map(|it| it as usize)
    }

    /// The tokens between `open` and its partner.
    pub fn inside(&self, open: usize) -> Range<usize> {
        if self.kind(open).opens() { open + 1..self[open].partner as usize } else { open..open }
    }

    /// The index just past this token, or past the group that it opens.
    pub fn skip(&self, at: usize) -> usize {
        match self[at] {
            token if token.kind.opens() => token.partner as usize + usize::from(!token.is_unclosed),
            _ => at.saturating_add(1),
        }
    }

    /// The tokens of `range` that are not inside brackets that open in it.
    pub fn level(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let end = range.end.min(self.list.len());
        std::iter::successors(Some(range.start), |&at| Some(self.skip(at))).take_while(move |&at| at < end)
    }

    /// The comma-separated parts inside `open`. A part may be empty, but `()` has none.
    pub fn parts(&self, open: usize) -> Vec<Range<usize>> {
        let inside = self.inside(open);
        let commas = self.level(inside.clone()).filter(|&at| self.kind(at) == Kind::Comma);
        let mut start = inside.start;
        let ends = commas.chain((!inside.is_empty()).then_some(inside.end));
        ends.map(|end| std::mem::replace(&mut start, end + 1)..end).collect()
    }

    /// Where the token starts, or where the piece ends if there is no such token.
    pub fn start(&self, at: usize) -> u32 {
        self.list.get(at).map_or(self.span.end, |token| token.span.start)
    }

    pub fn span_of(&self, range: Range<usize>) -> Span {
        let start = self.start(range.start);
        Span::new(start, if range.is_empty() { start } else { self[range.end - 1].span.end })
    }

    /// The white space and comments before a token, or after the last.
    pub fn gap_before(&self, at: usize) -> Span {
        Span::new(at.checked_sub(1).map_or(self.span.start, |before| self[before].span.end), self.start(at))
    }

    /// How many tokens start before `offset`.
    pub fn count_before(&self, offset: u32) -> usize {
        self.list.partition_point(|token| token.span.start < offset)
    }

    /// The word that a cursor at `offset` is in or touches.
    pub fn word_at(&self, offset: u32) -> Option<usize> {
        let next = self.count_before(offset);
        [next, next.wrapping_sub(1)].into_iter().find(|&at| self.kind(at).is_word() && self[at].span.touches(offset))
    }

    /// The comment that a cursor at `offset` is inside.
    pub fn comment_at(&self, offset: u32) -> Option<Comment> {
        comments(self.text, self.gap_before(self.count_before(offset))).find(|it| {
            let is_open = !it.is_block || !it.span.of(self.text).ends_with("*/");
            it.span.start < offset && (offset < it.span.end || offset == it.span.end && is_open)
        })
    }

    /// The string that a cursor at `offset` is inside.
    pub fn string_at(&self, offset: u32) -> Option<usize> {
        let at = self.count_before(offset).checked_sub(1).filter(|&at| self.kind(at) == Kind::String)?;
        let quoted = self.word(at).trim_start_matches(char::is_alphabetic).as_bytes();
        let is_open = quoted.len() < 2 || quoted.first() != quoted.last();
        (offset < self[at].span.end || offset == self[at].span.end && is_open).then_some(at)
    }

    /// The innermost bracket that a cursor at `offset` is inside.
    pub fn bracket_around(&self, offset: u32) -> Option<usize> {
        let last = self.count_before(offset).checked_sub(1)?;
        let first = if self.kind(last).opens() { Some(last) } else { self.parent(last) };
        std::iter::successors(first, |&open| self.parent(open)).find(|&open| self[open].partner as usize > last)
    }

    /// The first token of the statement that holds `at`.
    pub fn statement_start(&self, at: usize) -> usize {
        (0..=at.min(self.list.len())).rfind(|&it| self[it].starts_statement).unwrap_or(0)
    }

    /// The index just past the statement that starts at `at`, or of the block that follows it.
    pub fn statement_end(&self, at: usize) -> usize {
        let limit = self.parent(at).map_or(self.list.len(), |open| self.inside(open).end);
        self.level(at..limit).skip(1).find(|&it| self[it].starts_statement || self[it].is_block).unwrap_or(limit)
    }

    /// Whether an expression can end with this token.
    pub fn ends_operand(&self, at: usize) -> bool {
        match self.kind(at) {
            Kind::Name | Kind::Elementary | Kind::Number | Kind::Unit | Kind::String => true,
            Kind::CloseParen | Kind::CloseBracket => self.opener(at).is_some(),
            Kind::CloseBrace => self.opener(at).is_some_and(|open| !self[open].is_block),
            Kind::Keyword => matches!(self.word(at), "true" | "false" | "payable" | "type"),
            _ => false,
        }
    }

    /// The first token of the chain of members, calls and indices that ends with `end`.
    pub fn chain_start(&self, end: usize) -> usize {
        let mut at = end;
        loop {
            let first = self.opener(at).unwrap_or(at);
            let before = self.before(first);
            at = match self.kind(first) {
                kind if kind.opens() => before,
                Kind::Name if self.kind(before) == Kind::Dot => self.before(before),
                Kind::Unit => before,
                Kind::String if self.kind(before) == Kind::String => before,
                Kind::Keyword if self.word(before) == "address" => before,
                _ => return first,
            };
            if !self.ends_operand(at) {
                return first;
            }
        }
    }

    /// The index just past the chain of members, calls and indices that starts at `start`.
    pub fn chain_end(&self, start: usize) -> usize {
        let mut end = self.skip(start);
        while !self[end].starts_statement {
            end = match self.kind(end) {
                kind if kind.opens() && !self[end].is_block => self.skip(end),
                Kind::Dot if self.kind(self.after(end)) == Kind::Name => end + 2,
                Kind::Unit | Kind::String => end + 1,
                _ => break,
            };
        }
        end
    }

    /// If `range` starts by declaring a variable, the index of its name.
    pub fn declared_name(&self, range: Range<usize>) -> Option<usize> {
        let first = range.start;
        if !matches!(self.kind(first), Kind::Name | Kind::Elementary)
            && !matches!(self.word(first), "mapping" | "function")
        {
            return None;
        }
        let is_special = self.kind(first) == Kind::Keyword;
        for at in self.level(range).skip(1) {
            match self.kind(at) {
                Kind::Name if self.kind(at - 1) != Kind::Dot => return Some(at),
                Kind::Name | Kind::Dot | Kind::OpenBracket => {}
                Kind::OpenParen | Kind::Keyword if is_special => {}
                Kind::OpenParen if self.word(at - 1) == "override" => {}
                Kind::Keyword if words::is_attribute(self.word(at)) => {}
                _ => return None,
            }
        }
        None
    }

    /// The tokens on one line, without comments.
    pub fn one_line(&self, range: Range<usize>) -> String {
        let mut line = String::new();
        for at in range.clone() {
            let hugs = at == range.start || self.kind(at - 1).opens() || self.kind(at).closes();
            if !hugs && !self.gap_before(at).is_empty() {
                line.push(' ');
            }
            line.extend(self.word(at).chars().filter(|c| !matches!(c, '\n' | '\r')));
        }
        line
    }
}
