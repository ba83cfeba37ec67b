//! Inference: what the names, expressions and calls of one piece of a file mean.
//!
//! A [`Code`] is a piece's [`Body`] with an [`Inference`] for each of its full expressions. No type flows from one
//! statement to the next, so each is inferred when it is first asked about: a hover costs one statement, and the
//! indexer and the diagnostics take them all. In `orders[id].fill(1)`, a pass upward binds `orders` and `id`, types the
//! index, finds the overloads of `fill`, and at the call picks the one that takes `1`. A pass downward then notes what
//! is assigned. Neither pass recurses. Whether that `fill` writes to `orders` is for `analysis` to say.
//!
//! A name is bound in one place, `binding.rs`, in two steps: it is looked up, and then typed. A question that the first
//! step answers, such as what `orders` means, stops there, and so does not read the files that the types are in.

mod access;
mod binding;
mod calls;
mod constants;
mod expected;
mod infer;
mod mentions;
mod names;
mod operators;
mod overloads;
mod routes;
mod uses;

pub use calls::{CallKind, CallSite};
pub use expected::{Expectation, Role};
pub use infer::Problem;
pub use mentions::{Mention, pieces_with};
pub use names::{Meaning, Target};
pub use routes::{Relation, Requirement, Route};
pub use uses::{Access, Use};

use crate::sema::resolve::{Place, Resolver};
use crate::sema::types::Type;
use crate::syntax::TokenId;
use crate::syntax::body::{Body, ExprId, Form, StmtKind};
use crate::syntax::outline::Piece;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use infer::{Facts, Inference};
use std::cell::OnceCell;
use std::rc::Rc;

pub struct Code<'r, 'a> {
    pub resolver: &'r Resolver<'a>,
    pub source: &'a Source,
    pub body: Rc<Body<'a>>,
    /// The contract that the piece is in, or is the head of.
    pub contract: Option<Symbol<'a>>,
    /// One for each full expression.
    inferences: Vec<OnceCell<Inference<'a>>>,
}

impl<'a> Resolver<'a> {
    /// The piece that a cursor at `offset` is in.
    pub fn code_at(&self, source: &'a Source, offset: u32) -> Code<'_, 'a> {
        self.code(source, source.body_at(offset).into())
    }

    /// The piece that declares `symbol`. A cursor just before it could still be in an unfinished piece above.
    pub fn code_declaring(&self, symbol: Symbol<'a>) -> Code<'_, 'a> {
        self.code_at(symbol.source, symbol.offset + 1)
    }

    /// The piece at the cursor as if a name stood there: see [`Body::parse_at_cursor`].
    pub fn code_at_cursor(&self, source: &'a Source, offset: u32) -> Code<'_, 'a> {
        let piece = source.piece_at(offset.saturating_sub(1)).map_or(Span::default(), |it| it.span);
        self.code(source, Body::parse_at_cursor(&source.text, piece, offset).into())
    }

    /// The pieces that overlap `span`.
    pub fn code_in(&self, source: &'a Source, span: Span) -> impl Iterator<Item = Code<'_, 'a>> {
        source.outline.pieces_in(span).map(move |piece| self.code_of(source, piece))
    }

    pub fn code_of(&self, source: &'a Source, piece: &Piece) -> Code<'_, 'a> {
        self.code(source, source.body_of(piece).into())
    }

    /// Every piece of a file.
    pub fn all_code(&self, source: &'a Source) -> impl Iterator<Item = Code<'_, 'a>> {
        self.code_in(source, Span::new(0, u32::MAX))
    }

    fn code(&self, source: &'a Source, body: Rc<Body<'a>>) -> Code<'_, 'a> {
        let contract = match body.form {
            Form::Import | Form::Pragma => None,
            Form::ContractHead => body.name.and_then(|name| source.symbol_at(body.start(name))),
            _ => source.contract_at(body.start(TokenId::FIRST)),
        };
        let inferences = body.full_exprs().map(|_| OnceCell::new()).collect();
        Code { resolver: self, source, body, contract, inferences }
    }

    /// The type of a variable that is declared with `var`.
    pub(crate) fn initializer_type(&self, variable: Symbol<'a>) -> Type<'a> {
        let code = self.code(variable.source, self.shared_body(variable.source, variable.offset));
        code.initial_type(variable).map_or(Type::Unknown, |it| it.clone().mobile())
    }
}

impl<'a> Code<'_, 'a> {
    /// The place from which the name at this token is looked up.
    pub fn place(&self, at: TokenId) -> Place<'a> {
        Place { source: self.source, offset: self.body.start(at), contract: self.contract }
    }

    /// The declaration that the piece makes.
    pub fn owner(&self) -> Option<Symbol<'a>> {
        if self.body.form == Form::Import {
            return None;
        }
        self.source.symbols_in(self.body.span).next()
    }

    /// The declaration whose name is this token.
    pub fn declared_at(&self, name: TokenId) -> Option<Symbol<'a>> {
        let declared = self.source.symbol_at(self.body.start(name));
        declared.filter(|&it| !it.name.is_empty() && !self.resolver.is_spurious(it))
    }

    /// The value after the `=` of a variable.
    pub fn initializer(&self, variable: Symbol<'a>) -> Option<ExprId> {
        self.body.initializer(self.body.token_from(variable.offset))
    }

    /// The type of the value that a local starts with. In `var (a, b) = f()` that is one of the results.
    fn initial_type(&self, variable: Symbol<'a>) -> Option<&Type<'a>> {
        let name = self.body.token_from(variable.offset);
        let StmtKind::Locals { variables, value } = &self.body[self.body.statement_at(name)?].kind else { return None };
        let whole = self.type_of((*value)?);
        let Type::Tuple(parts) = whole else { return Some(whole) };
        let position = variables.iter().position(|slot| slot.is_some_and(|local| local.name == Some(name)))?;
        // In 0.4 a gap at one end stood for any number of results, as in `var (, last) = f()`.
        let counts_from_the_end = matches!(variables[..], [None, .., Some(_)]);
        if counts_from_the_end {
            return parts.get((parts.len() + position).checked_sub(variables.len())?);
        }
        parts.get(position)
    }

    pub fn type_of(&self, expr: ExprId) -> &Type<'a> {
        &self.facts(expr).ty
    }

    /// What is certainly wrong with an expression itself, rather than with those inside it.
    pub fn problem(&self, expr: ExprId) -> Option<Problem> {
        self.facts(expr).problem
    }

    fn is_inferred(&self, expr: ExprId) -> bool {
        self.inferences[self.body[expr].full.0 as usize].get().is_some()
    }

    fn inference(&self, expr: ExprId) -> &Inference<'a> {
        let full = self.body[expr].full;
        self.inferences[full.0 as usize].get_or_init(|| self.infer(self.body[full].root))
    }

    fn facts(&self, expr: ExprId) -> &Facts<'a> {
        &self.inference(expr)[expr]
    }
}
