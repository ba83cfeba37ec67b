//! Edits the attributes in the head of a function, modifier or state variable.

use crate::edit::Edit;
use crate::syntax::body::{Body, Node};
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::{StateMutability, Visibility};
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
        _ if keyword.is_visibility() => Some(Rank::Visibility),
        _ if keyword.is_state_mutability() => Some(Rank::Mutability),
        Keyword::Virtual => Some(Rank::Virtual),
        Keyword::Override => Some(Rank::Override),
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

/// Gives the declaration this attribute, in the place of any other of its kind.
pub fn set(symbol: Symbol, attribute: Attribute) -> Option<Edit> {
    let (rank, text) = match attribute {
        Attribute::Visibility(it) => (Rank::Visibility, it.map(Visibility::as_str)),
        Attribute::Mutability(it) => (Rank::Mutability, (it != StateMutability::Nonpayable).then(|| it.as_str())),
        Attribute::Virtual => (Rank::Virtual, Some("virtual")),
        Attribute::Override(text) => (Rank::Override, text),
    };
    let body = symbol.source.body_at(symbol.offset + 1);
    let name = body.token_from(symbol.offset);
    // The attributes stand after the parameters, or between a variable's type and its name.
    let range = match symbol.kind {
        DeclKind::StateVariable => TokenRange::new(TokenId::FIRST, name),
        _ if body.kind(name.next()) == Kind::OpenParen => {
            TokenRange::new(body.partner(name.next())?.next(), body.head().end)
        }
        _ => TokenRange::new(name.next(), body.head().end),
    };
    // Those in a function type are not the declaration's.
    let own = range.iter().filter(|&at| matches!(body.owner(at), Some(Node::Stmt(_))));
    let last_with = |test: &dyn Fn(Rank) -> bool| {
        own.clone().rfind(|&at| body.kind(at).keyword().and_then(rank_of).is_some_and(test))
    };
    if let Some(at) = last_with(&|it| it == rank) {
        let gap = body.gap_before(at);
        let takes_gap = text.is_none() && gap.of(body.text).trim_matches([' ', '\t']).is_empty();
        let start = if takes_gap { gap.start } else { body.start(at) };
        return Some(Edit::replace(Span::new(start, end_of(&body, at)), text.unwrap_or_default()));
    }
    let after = last_with(&|it| it < rank).or(range.start.previous())?;
    // As in `f()returns`.
    let space = if body.kind(after.next()).is_word() && body.gap_before(after.next()).is_empty() { " " } else { "" };
    Some(Edit::insert(body.token_span(after).end, format!(" {}{space}", text?)))
}

fn end_of(body: &Body, at: TokenId) -> u32 {
    let has_list = body.kind(at) == Keyword::Override.into() && body.kind(at.next()) == Kind::OpenParen;
    body.token_span(body.partner(at.next()).filter(|_| has_list).unwrap_or(at)).end
}
