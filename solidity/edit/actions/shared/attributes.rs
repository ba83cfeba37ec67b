//! Edits the attributes in the head of a function, modifier or state variable.

use crate::edit::Edit;
use crate::syntax::body::{Body, Node};
use crate::syntax::outline::{DeclKind, StateMutability, Visibility};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind, TokenId, TokenRange};

/// The kinds of attribute, in the order that Solidity's style guide gives.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Visibility,
    Mutability,
    Virtual,
    Override,
}

fn rank_of(keyword: Keyword) -> Option<Rank> {
    match keyword {
        Keyword::Virtual => Some(Rank::Virtual),
        Keyword::Override => Some(Rank::Override),
        _ if keyword.is_visibility() => Some(Rank::Visibility),
        _ if keyword.is_state_mutability() => Some(Rank::Mutability),
        _ => None,
    }
}

/// `None` removes the attribute.
#[derive(Clone, Copy)]
pub enum Attribute<'t> {
    Visibility(Option<Visibility>),
    Mutability(StateMutability),
    Virtual,
    /// With its list of bases, if it has one.
    Override(Option<&'t str>),
}

impl<'t> Attribute<'t> {
    fn rank(self) -> Rank {
        match self {
            Attribute::Visibility(_) => Rank::Visibility,
            Attribute::Mutability(_) => Rank::Mutability,
            Attribute::Virtual => Rank::Virtual,
            Attribute::Override(_) => Rank::Override,
        }
    }

    fn text(self) -> Option<&'t str> {
        match self {
            Attribute::Visibility(visibility) => Some(visibility?.as_str()),
            Attribute::Mutability(StateMutability::Nonpayable) => None,
            Attribute::Mutability(mutability) => Some(mutability.as_str()),
            Attribute::Virtual => Some("virtual"),
            Attribute::Override(text) => text,
        }
    }
}

/// Gives the declaration this attribute, in the place of any other of its kind.
pub fn set(symbol: Symbol, attribute: Attribute) -> Option<Edit> {
    let body = symbol.piece_body();
    let range = attribute_range(&body, symbol)?;
    if let Some(at) = last_attribute(&body, range, |rank| rank == attribute.rank()) {
        return Some(replace(&body, at, attribute.text()));
    }
    let previous = last_attribute(&body, range, |rank| rank < attribute.rank()).or(range.start.previous())?;
    let next = previous.next();
    // As in `f()returns`.
    let space = if body.kind(next).is_word() && body.gap_before(next).is_empty() { " " } else { "" };
    Some(Edit::insert(body.token_span(previous).end, format!(" {}{space}", attribute.text()?)))
}

/// The attributes stand after the parameters, or between a variable's type and its name.
fn attribute_range(body: &Body, symbol: Symbol) -> Option<TokenRange> {
    let name = body.token_from(symbol.offset);
    if symbol.kind == DeclKind::StateVariable {
        return Some(TokenRange::new(TokenId::FIRST, name));
    }
    let has_parameters = body.kind(name.next()) == Kind::OpenParen;
    let previous = if has_parameters { body.partner(name.next())? } else { name };
    Some(TokenRange::new(previous.next(), body.head().end))
}

fn last_attribute(body: &Body, range: TokenRange, is_wanted: impl Fn(Rank) -> bool) -> Option<TokenId> {
    // Those in a function type are not the declaration's.
    let mut own = range.iter().filter(|&at| matches!(body.owner(at), Some(Node::Stmt(_))));
    own.rfind(|&at| body.kind(at).keyword().and_then(rank_of).is_some_and(&is_wanted))
}

fn replace(body: &Body, at: TokenId, text: Option<&str>) -> Edit {
    let has_list = body.kind(at) == Keyword::Override.into() && body.kind(at.next()) == Kind::OpenParen;
    let last = if has_list { body.partner(at.next()).unwrap_or(at) } else { at };
    let span = Span::new(body.start(at), body.token_span(last).end);
    let gap = body.gap_before(at);
    match text {
        Some(text) => Edit::replace(span, text),
        None if gap.of(body.text).trim_matches([' ', '\t']).is_empty() => Edit::delete(Span::new(gap.start, span.end)),
        None => Edit::delete(span),
    }
}
