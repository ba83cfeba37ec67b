//! Edits the attributes in the head of a function, modifier or state variable.

use crate::features::Edit;
use solidx::outline::{Mutability, Visibility};
use solidx::syntax::{Kind, Tokens};
use solidx::{DeclKind, Span, Symbol};

/// The keywords of each kind of attribute, in the order that Solidity's style guide gives.
const KEYWORDS: [&[&str]; 4] =
    [&["external", "public", "internal", "private"], &["pure", "view", "payable"], &["virtual"], &["override"]];

/// `None` removes the attribute.
#[derive(Clone, Copy)]
pub enum Attribute<'t> {
    Visibility(Option<Visibility>),
    Mutability(Mutability),
    Virtual,
    /// With its list of bases, if it has one.
    Override(Option<&'t str>),
}

/// Gives the declaration this attribute, in the place of any other of its kind.
pub fn set(symbol: Symbol, attribute: Attribute) -> Option<Edit> {
    let (rank, text) = match attribute {
        Attribute::Visibility(it) => (0, it.map(Visibility::as_str)),
        Attribute::Mutability(it) => (1, (it != Mutability::Nonpayable).then(|| it.as_str())),
        Attribute::Virtual => (2, Some("virtual")),
        Attribute::Override(text) => (3, text),
    };
    let tokens = symbol.source.tokens_at(symbol.offset + 1);
    let name = tokens.count_before(symbol.offset);
    // The attributes stand after the parameters, or between a variable's type and its name.
    let range = match symbol.kind {
        DeclKind::StateVariable => 0..name,
        _ if tokens.kind(name + 1) == Kind::OpenParen => tokens.skip(name + 1)..tokens.indices().end,
        _ => name + 1..tokens.indices().end,
    };
    let last_of = |kinds: &[&[&str]]| {
        let is_one =
            |&at: &usize| tokens.kind(at) == Kind::Keyword && kinds.iter().any(|it| it.contains(&tokens.word(at)));
        tokens.level(range.clone()).filter(is_one).last()
    };
    if let Some(at) = last_of(&KEYWORDS[rank..=rank]) {
        let gap = tokens.gap_before(at);
        let takes_gap = text.is_none() && gap.of(tokens.text).trim_matches([' ', '\t']).is_empty();
        let start = if takes_gap { gap.start } else { tokens.start(at) };
        return Some(Edit::replace(Span::new(start, end_of(&tokens, at)), text.unwrap_or_default()));
    }
    let after = last_of(&KEYWORDS[..rank]).or(range.start.checked_sub(1))?;
    let end = tokens[after].span.end;
    // As in `f()returns`.
    let space = if tokens.kind(after + 1).is_word() && tokens.start(after + 1) == end { " " } else { "" };
    Some(Edit::insert(end, format!(" {}{space}", text?)))
}

fn end_of(tokens: &Tokens, at: usize) -> u32 {
    let has_list = tokens.word(at) == "override" && tokens.kind(at + 1) == Kind::OpenParen;
    tokens[if has_list { tokens.skip(at + 1) - 1 } else { at }].span.end
}
