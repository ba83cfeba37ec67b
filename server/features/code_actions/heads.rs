//! Edits the attributes in the head of a function, modifier or state variable.

use crate::features::Edit;
use solidx::syntax::{Kind, Tokens};
use solidx::{DeclKind, Span, Symbol};

/// The order that Solidity's style guide gives.
const ORDER: [&[&str]; 4] =
    [&["external", "public", "internal", "private"], &["pure", "view", "payable"], &["virtual"], &["override"]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attribute {
    Visibility,
    Mutability,
    Virtual,
    Override,
}

/// Makes `text` the attribute of this kind, or removes that attribute if `text` is empty.
pub fn set(symbol: Symbol, attribute: Attribute, text: &str) -> Option<Edit> {
    let tokens = symbol.source.tokens_at(symbol.offset + 1);
    let name = tokens.count_before(symbol.offset);
    // The attributes stand after the parameters, or before the name of a variable.
    let range = match symbol.kind {
        DeclKind::StateVariable => 0..name,
        _ if tokens.kind(name + 1) == Kind::OpenParen => tokens.skip(name + 1)..tokens.indices().end,
        _ => name + 1..tokens.indices().end,
    };
    let of_kinds = |kinds: &[&[&str]]| {
        let is_one =
            |&at: &usize| tokens.kind(at) == Kind::Keyword && kinds.iter().any(|it| it.contains(&tokens.word(at)));
        tokens.level(range.clone()).filter(is_one).last()
    };
    let kind = attribute as usize;
    if let Some(at) = of_kinds(&ORDER[kind..=kind]) {
        let start = if text.is_empty() { tokens[at - 1].span.end } else { tokens.start(at) };
        return Some(Edit::replace(Span::new(start, end_of(&tokens, at)), text));
    }
    let after = of_kinds(&ORDER[..kind]).or(range.start.checked_sub(1))?;
    (!text.is_empty()).then(|| Edit::insert(tokens[after].span.end, format!(" {text}")))
}

fn end_of(tokens: &Tokens, at: usize) -> u32 {
    let has_list = tokens.word(at) == "override" && tokens.kind(at + 1) == Kind::OpenParen;
    tokens[if has_list { tokens.skip(at + 1) - 1 } else { at }].span.end
}
