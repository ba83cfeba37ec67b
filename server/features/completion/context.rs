//! What may stand at the cursor. The piece is parsed as if a name stood there, and the tree says what that name is.

use super::labels::LabelCache;
use crate::features::View;
use solidx::check::Dialect;
use solidx::sema::resolve::{Member, Place};
use solidx::sema::types::Def;
use solidx::syntax::body::{self, Body, ExprId, ExprKind, Form, StmtId, StmtKind};
use solidx::syntax::{Kind, TokenId};
use solidx::{Code, DeclKind, Resolver, Span, Symbol};
use std::cell::OnceCell;

pub struct Context<'c, 'r, 'a> {
    pub view: View<'r, 'a>,
    pub code: &'c Code<'r, 'a>,
    pub body: &'c Body<'a>,
    pub labels: &'c LabelCache,
    pub place: Place<'a>,
    /// The word being typed, which may be empty.
    pub word: TokenId,
    /// Its text up to the cursor.
    pub prefix: &'a str,
    /// The innermost statement or clause that holds it.
    pub statement: StmtId,
    /// The token before it, unless it starts a statement or a declaration.
    pub before: Option<TokenId>,
    dialect: OnceCell<Dialect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    Anything,
    Type,
    Event,
    Error,
    /// After `new`.
    Creatable,
    /// After `is`, and in `override(…)`.
    Base,
    /// After `using`.
    Attachable,
    /// In a function's head.
    Modifier,
}

impl<'c, 'r, 'a> Context<'c, 'r, 'a> {
    pub fn new(view: View<'r, 'a>, code: &'c Code<'r, 'a>, offset: u32, labels: &'c LabelCache) -> Option<Self> {
        let body = &*code.body;
        let word = body.cursor?;
        let statement = body.statement_at(word)?;
        let start = body.start(word);
        let prefix = Span::new(start, offset).of(body.text);
        let is_clause = body[statement].parent.is_some_and(|it| matches!(body[it].kind, StmtKind::Piece));
        let is_first = body[statement].tokens.start == word && !is_clause;
        let before = if is_first { None } else { word.previous() };
        let place = if body.form == Form::ContractHead { code.place(word) } else { Place::new(view.source, start) };
        labels.follow(view);
        Some(Context { view, code, body, labels, place, word, prefix, statement, before, dialect: OnceCell::new() })
    }

    /// Whether `name` starts with what is typed, in any case.
    pub fn matches_prefix(&self, name: &str) -> bool {
        name.get(..self.prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(self.prefix))
    }

    /// False for a built-in that the project's compiler or EVM version lacks.
    pub fn has(&self, member: &Member) -> bool {
        match member.def {
            Def::Builtin(builtin) => {
                let dialect = self.dialect.get_or_init(|| Dialect::of(self.view.source, &self.view.project.compiler));
                !dialect.solc_lacks(builtin) && dialect.evm_lacking(builtin).is_none()
            }
            Def::Symbol(_) => true,
        }
    }

    pub fn before_kind(&self) -> Kind {
        self.before.map_or(Kind::End, |it| self.body.kind(it))
    }

    pub fn next_kind(&self) -> Kind {
        self.body.kind(self.word.next())
    }

    /// The keyword that the piece starts with.
    pub fn first_kind(&self) -> Kind {
        self.body.kind(TokenId::FIRST)
    }

    pub fn statement_kind(&self) -> &'c StmtKind {
        &self.body[self.statement].kind
    }

    /// Whether it starts a declaration, in a contract or at file level.
    pub fn starts_piece(&self) -> bool {
        self.word == TokenId::FIRST
    }

    pub fn is_in_yul(&self) -> bool {
        self.body.is_in_yul(self.word)
    }

    /// What stands before the dot, if the word follows one.
    pub fn receiver(&self) -> Option<ExprId> {
        match self.body[self.body.named_by(self.word)?].kind {
            ExprKind::Member { base, .. } => Some(base),
            _ => None,
        }
    }

    /// What the word, or the path that it is part of, has to be.
    pub fn expect(&self) -> Expect {
        let body = self.body;
        let Some(name) = body.named_by(self.word) else { return Expect::Anything };
        // Up through `name.more`, `name[2]` and `name(…)`, as long as the word's own path comes first.
        let mut around = std::iter::successors(Some(name), |&expr| body[expr].parent);
        let outer = around.find(|&it| body[it].tokens.start != body[name].tokens.start);
        let is_path = body[name].context == body::Context::Path;
        match (outer.map(|it| &body[it].kind), self.statement_kind()) {
            (Some(ExprKind::New(_)), _) => Expect::Creatable,
            (None, StmtKind::Emit(_)) => Expect::Event,
            (None, StmtKind::Revert(_)) => Expect::Error,
            _ if !is_path => Expect::Anything,
            (None, StmtKind::Invocation(_)) if body.form == Form::Callable => Expect::Modifier,
            (None, StmtKind::Invocation(_) | StmtKind::Override(_)) => Expect::Base,
            (None, StmtKind::Attached(_)) => Expect::Attachable,
            // Whatever is typed before another name at the start of a statement looks like a type.
            (None, StmtKind::Locals { .. }) if body[self.statement].tokens.start == body[name].tokens.start => {
                Expect::Anything
            }
            _ => Expect::Type,
        }
    }
}

impl Expect {
    /// Whether a declaration of this kind can be what is expected, or the qualifier of it.
    pub fn admits_kind(self, kind: DeclKind) -> bool {
        match self {
            _ if kind == DeclKind::Namespace => true,
            Expect::Anything => kind != DeclKind::Modifier,
            Expect::Type | Expect::Creatable => kind.is_type(),
            Expect::Event => kind == DeclKind::Event,
            Expect::Error => kind == DeclKind::Error,
            Expect::Base => matches!(kind, DeclKind::Contract | DeclKind::Interface),
            Expect::Attachable => matches!(kind, DeclKind::Library | DeclKind::Function),
            Expect::Modifier => kind == DeclKind::Modifier,
        }
    }

    pub fn admits<'a>(self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> bool {
        match self {
            Expect::Event | Expect::Error if symbol.kind.is_contract() => {
                symbol.children().any(|it| self.admits_kind(it.kind))
            }
            // Any type can follow `new` as the element of an array, but a library is no type of a value.
            Expect::Type | Expect::Creatable if symbol.kind == DeclKind::Library => {
                resolver.all_members(symbol).iter().any(|it| it.kind.is_type())
            }
            Expect::Attachable if symbol.kind == DeclKind::Function => {
                symbol.parent().is_none() || symbol.is_in_library()
            }
            _ => self.admits_kind(symbol.kind),
        }
    }
}
