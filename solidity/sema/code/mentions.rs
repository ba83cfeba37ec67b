//! From text to code: what is under a cursor, and the pieces in which a word stands.

use super::{Code, Meaning, Target};
use crate::sema::resolve::Resolver;
use crate::syntax::TokenId;
use crate::syntax::outline::{DeclKind, Piece};
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use std::collections::BTreeMap;

/// The word, operator or NatSpec name under the cursor.
pub struct Mention<'r, 'a> {
    pub code: Code<'r, 'a>,
    /// `None` in NatSpec.
    pub token: Option<TokenId>,
    pub span: Span,
    pub meaning: Meaning<'a>,
}

impl<'a> Mention<'_, 'a> {
    /// The declaration that it is or uses; for an alias, what that stands for.
    pub fn symbol(&self) -> Option<Symbol<'a>> {
        if let [only] = self.symbols()[..] { Some(only) } else { None }
    }

    /// As `symbol`, or the overloads that it may be.
    pub fn symbols(&self) -> Vec<Symbol<'a>> {
        match &self.meaning {
            Meaning::Declares(alias) if alias.kind == DeclKind::Alias => self.code.resolver.aliased(*alias),
            Meaning::Declares(symbol) => vec![*symbol],
            Meaning::Uses(member) => member.symbol().into_iter().collect(),
            Meaning::Ambiguous(members) => members.iter().filter_map(Target::symbol).collect(),
            Meaning::Unknown => Vec::new(),
        }
    }
}

/// The pieces of `source` in which one of `words` stands, comments included.
pub fn pieces_with<'a>(source: &'a Source, words: &[&str]) -> impl Iterator<Item = &'a Piece> + use<'a> {
    let pieces = words.iter().flat_map(|word| source.pieces_with(word));
    let by_start: BTreeMap<u32, &Piece> = pieces.map(|piece| (piece.span.start, piece)).collect();
    by_start.into_values()
}

impl<'a> Resolver<'a> {
    /// The code of each of [`pieces_with`].
    pub fn code_with(&self, source: &'a Source, words: &[&str]) -> Vec<Code<'_, 'a>> {
        pieces_with(source, words).map(|piece| self.code_of(source, piece)).collect()
    }

    pub fn mention_at(&self, source: &'a Source, offset: u32) -> Option<Mention<'_, 'a>> {
        let code = self.code_at(source, offset);
        let body = &code.body;
        if let Some(at) = body.token_at(offset)
            && let Some(function) = code.operator_function(at)
        {
            let meaning = Meaning::Uses(function.into());
            return Some(Mention { token: Some(at), span: body.token_span(at), meaning, code });
        }
        if let Some(at) = body.word_at(offset) {
            return Some(Mention { token: Some(at), span: body.token_span(at), meaning: code.meaning(at), code });
        }
        body.comment_at(offset)?;
        let in_docs = code.doc_uses().into_iter().find(|it| it.span.touches(offset))?;
        // The file's scope knows whether the name is an alias.
        let target = match self.file_scope(source, Some(in_docs.span.of(&source.text))).pop() {
            Some(member) if member.symbol() == Some(in_docs.target) => Target::from(&member),
            _ => Target::from(in_docs.target),
        };
        Some(Mention { code, token: None, span: in_docs.span, meaning: Meaning::Uses(target) })
    }
}
