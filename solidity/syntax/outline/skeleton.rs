//! The text that tree-sitter is given for a piece: its head, with one word in the place of each type and path.
//!
//! Values and bodies are left out and open brackets are closed, so half-typed code cannot derail the parse. Each name
//! is written `x`, since the grammar takes some legal names for keywords, and one word stands for all of its class, so
//! that many pieces have the same skeleton. `function get(Pool.Id[2] memory id) public pure only(1) { … }` becomes
//! `function x ( bool memory x ) public view x {}`.

use crate::syntax::body::{Body, ExprId, ExprKind, Form, Node, StmtKind};
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind, TokenId};

/// Where a word of the skeleton comes from.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The first of its tokens. `None` for a word that the piece lacks.
    pub token: Option<TokenId>,
    pub span: Span,
}

pub struct Skeleton<'p, 't> {
    body: &'p Body<'t>,
    pub text: String,
    /// One for each byte of `text`.
    origins: Vec<Origin>,
    /// A comma or a keyword that is copied only if what it announces follows.
    pending: Option<TokenId>,
    /// The bracket that is open, if the piece lacks its partner.
    unclosed: Option<Kind>,
}

impl<'p, 't> Skeleton<'p, 't> {
    pub fn new(body: &'p Body<'t>) -> Self {
        let text = String::with_capacity(128);
        let origins = Vec::with_capacity(128);
        let mut out = Skeleton { body, text, origins, pending: None, unclosed: None };
        let Span { start, end } = body.span_of(body.tokens());
        // The grammar knows most declarations only inside a contract.
        let is_wrapped = !matches!(body.form, Form::Import | Form::ContractHead);
        if is_wrapped {
            out.supply("contract x{", start);
        }
        out.head();
        match (body.form, body.block) {
            (_, Some(block)) => {
                let tokens = body[block].tokens;
                let end = if body.is_finished { end } else { body.span.end };
                out.push("{}", Origin { token: Some(tokens.start), span: Span::new(body.start(tokens.start), end) });
            }
            (Form::Struct | Form::Enum, _) if out.text.ends_with("} ") => {}
            (Form::ContractHead, _) => out.supply("{}", end),
            _ if body.kind(TokenId::FIRST) == Keyword::Constructor.into() => out.supply("{}", end),
            _ => out.supply(";", end),
        }
        if is_wrapped {
            out.supply("}", end);
        }
        out
    }

    pub fn origin(&self, byte: u32) -> Origin {
        self.origins.get(byte as usize).copied().unwrap_or_default()
    }

    fn push(&mut self, word: &str, origin: Origin) {
        self.text.push_str(word);
        self.text.push(' ');
        self.origins.resize(self.text.len(), origin);
    }

    fn supply(&mut self, word: &str, at: u32) {
        self.push(word, Origin { token: None, span: Span::new(at, at) });
    }

    fn copy(&mut self, at: TokenId) {
        let word = match self.body.kind(at) {
            Kind::Name => "x",
            Kind::String => "''",
            Kind::Keyword(Keyword::Constant) if self.body.form == Form::Callable => "view",
            Kind::Keyword(Keyword::Pure) => "view",
            Kind::Keyword(Keyword::Storage | Keyword::Calldata) => "memory",
            Kind::Keyword(Keyword::Private | Keyword::Internal) => "public",
            _ => self.body.word(at),
        };
        self.push(word, Origin { token: Some(at), span: self.body.token_span(at) });
    }

    fn flush(&mut self) {
        if let Some(pending) = self.pending.take() {
            self.copy(pending);
        }
    }

    fn head(&mut self) {
        let body = self.body;
        let mut at = TokenId::FIRST;
        while body.head().contains(at)
            && let Some(owner) = body.owner(at)
        {
            let statement = &body[body.statement_of(owner)];
            let is_field = body.form == Form::Struct && matches!(statement.kind, StmtKind::Slot(_));
            at = match (owner, &statement.kind) {
                (_, StmtKind::Missing | StmtKind::LayoutBase(_)) => statement.tokens.end,
                (_, StmtKind::Slot(variable)) if is_field || matches!(body[variable.ty].kind, ExprKind::Missing) => {
                    if is_field && let Some(name) = variable.name {
                        self.expression(variable.ty, &statement.kind);
                        self.copy(name);
                        self.supply(";", body.span_of(statement.tokens).end);
                    }
                    statement.tokens.end
                }
                (Node::Expr(expr), kind) => {
                    let root = body[body[expr].full].root;
                    self.expression(root, kind);
                    body[root].tokens.end
                }
                (Node::Stmt(_), _) => {
                    let head_goes_on = self.token(at);
                    if !head_goes_on {
                        break;
                    }
                    at.next()
                }
            };
        }
        self.close(at);
    }

    fn expression(&mut self, root: ExprId, statement: &StmtKind) {
        let word = match *statement {
            _ if matches!(self.body[root].kind, ExprKind::Missing) => return,
            StmtKind::Slot(variable) | StmtKind::StateVariable { variable, .. } if variable.ty == root => "bool",
            StmtKind::Type(_) => "bool",
            StmtKind::Invocation(_) | StmtKind::Override(_) | StmtKind::Attached(_) => "x",
            _ => return,
        };
        self.flush();
        self.push(word, Origin { token: Some(self.body[root].tokens.start), span: self.body.expr_span(root) });
    }

    /// Copies a token of the head itself, and says whether the head goes on.
    fn token(&mut self, at: TokenId) -> bool {
        let body = self.body;
        let kind = self.body.kind(at);
        match kind {
            Kind::Semicolon | Kind::Assign(_) => return false,
            Kind::OpenBrace if body.form == Form::ContractHead => return false,
            Kind::Comma | Kind::Keyword(Keyword::Is | Keyword::As | Keyword::Returns) => self.pending = Some(at),
            Kind::OpenParen | Kind::OpenBrace => {
                self.close(at);
                self.flush();
                self.copy(at);
                self.unclosed = if body.partner(at).is_none() { Some(kind) } else { None };
                if body.form == Form::Struct {
                    // The grammar wants at least one field.
                    self.supply("x x;", body.start(at));
                }
            }
            Kind::Name | Kind::Binary(_) | Kind::Unary(_) => {
                self.flush();
                self.copy(at);
                if body.name == Some(at) && body.form == Form::Callable && body.kind(at.next()) != Kind::OpenParen {
                    self.supply("()", body.token_span(at).end);
                }
            }
            _ => {
                if kind.is(|it| it.is_visibility() || it.is_state_mutability() || it == Keyword::From) {
                    self.close(at);
                }
                self.pending = None;
                self.copy(at);
            }
        }
        true
    }

    /// Closes the open bracket before the token `at`, if the piece does not.
    fn close(&mut self, at: TokenId) {
        match self.unclosed.take() {
            Some(Kind::OpenParen) => self.supply(")", self.body.gap_before(at).start),
            Some(_) => self.supply("}", self.body.start(at)),
            None => {}
        }
    }
}
