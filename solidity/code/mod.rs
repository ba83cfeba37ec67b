//! The names, expressions and calls of one piece of a file.
//!
//! They are read from the tokens, outward from the token in question, so that what is broken
//! elsewhere in the statement does not matter.

mod access;
mod calls;
mod expressions;
mod names;
mod uses;

pub use calls::{Arguments, CallKind, CallSite};
pub use names::Meaning;
pub use uses::{Access, Use};

use crate::outline::Piece;
use crate::resolve::{Place, Resolver};
use crate::source::{Source, Symbol};
use crate::syntax::{Form, Kind, Tokens};
use crate::text::Span;
use crate::types::Type;
use std::cell::OnceCell;
use std::ops::Range;

pub struct Code<'r, 'a> {
    pub resolver: &'r Resolver<'a>,
    pub source: &'a Source,
    pub tokens: Tokens<'a>,
    contract: Option<Symbol<'a>>,
    /// Named constants stand for their values.
    folds_constants: bool,
    /// One for each token.
    memo: Vec<Memo<'a>>,
}

#[derive(Default)]
struct Memo<'a> {
    meaning: OnceCell<Meaning<'a>>,
    /// The type of the chain that ends with the token.
    ty: OnceCell<Type<'a>>,
}

/// Unlike `get_or_init`, this lets `compute` ask for the same cell.
fn remember<T: Clone>(cell: &OnceCell<T>, compute: impl FnOnce() -> T) -> T {
    cell.get().cloned().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value).clone()
    })
}

impl<'a> Resolver<'a> {
    /// The piece that a cursor at `offset` is in.
    pub fn code_at(&self, source: &'a Source, offset: u32) -> Code<'_, 'a> {
        self.code(source, source.tokens_at(offset))
    }

    /// The pieces that overlap `span`.
    pub fn code_in(&self, source: &'a Source, span: Span) -> impl Iterator<Item = Code<'_, 'a>> {
        source.outline.pieces_in(span).map(move |piece| self.code_of(source, piece))
    }

    pub fn code_of(&self, source: &'a Source, piece: &Piece) -> Code<'_, 'a> {
        self.code(source, Tokens::scan(&source.text, piece.span.start))
    }

    /// Every piece of a file.
    pub fn all_code(&self, source: &'a Source) -> impl Iterator<Item = Code<'_, 'a>> {
        self.code_in(source, Span::new(0, u32::MAX))
    }

    pub(crate) fn constant_code(&self, source: &'a Source, offset: u32) -> Code<'_, 'a> {
        Code { folds_constants: true, ..self.code_at(source, offset) }
    }

    fn code(&self, source: &'a Source, tokens: Tokens<'a>) -> Code<'_, 'a> {
        let is_outside = matches!(tokens.form, Form::ContractHead | Form::Import | Form::Pragma);
        let contract = if is_outside { None } else { source.contract_at(tokens.start(0)) };
        let memo = tokens.indices().map(|_| Memo::default()).collect();
        Code { resolver: self, source, tokens, contract, folds_constants: false, memo }
    }
}

impl<'a> Code<'_, 'a> {
    /// The place of a token.
    pub fn place(&self, at: usize) -> Place<'a> {
        Place { source: self.source, offset: self.tokens.start(at), contract: self.contract }
    }

    /// The declaration that the piece makes.
    pub fn owner(&self) -> Option<Symbol<'a>> {
        self.source.symbols_in(self.tokens.span).next().filter(|_| self.tokens.form != Form::Import)
    }

    /// The tokens after the `=` of a variable.
    pub fn initializer(&self, variable: Symbol<'a>) -> Option<Range<usize>> {
        let (tokens, name) = (&self.tokens, self.tokens.count_before(variable.offset));
        let end = tokens.statement_end(name);
        (tokens.word(name + 1) == "=").then(|| name + 2..end - usize::from(tokens.kind(end - 1) == Kind::Semicolon))
    }

    /// Whether the token is in the head of a function or contract, outside all brackets.
    pub fn is_in_head(&self, at: usize) -> bool {
        matches!(self.tokens.form, Form::Callable | Form::ContractHead) && self.tokens.parent(at).is_none()
    }
}
