//! Looking at tokens, and taking them.

use super::Parser;
use crate::syntax::body::Tree;
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::{Context, Node, StmtId};
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind, Token, TokenId, is_closed_string};

/// How many tokens after the current one are always at hand.
pub(super) const LOOKAHEAD: usize = 2;

impl Parser<'_> {
    /// Has the lexer read up to the token `distance` after the current one.
    pub(super) fn read_ahead(&mut self, distance: usize) {
        let wanted = self.at.index() + distance + 1;
        for _ in self.body.tokens.len()..wanted {
            let token = self.lexer.next_token();
            self.budget.earn_for_token();
            match self.cursor.take_if(|&mut cursor| cursor <= token.span.end) {
                Some(cursor) => self.push_at_cursor(token, cursor),
                None => self.body.tokens.push(token),
            }
        }
    }

    /// `token` is the first that reaches the cursor.
    fn push_at_cursor(&mut self, token: Token, cursor: u32) {
        let text = self.body.text;
        let Tree { tokens, cursor: at_cursor, span: piece, .. } = &mut *self.body.tree;
        if token.span.start < cursor && !token.kind.is_word() {
            self.cursor = Some(cursor.max(token.span.end));
            tokens.push(token);
            return;
        }
        *at_cursor = Some(TokenId::new(tokens.len()));
        // An empty name before `concat` in `bytes.concat(…)` would make that a declaration.
        let touches_dot = tokens.last().is_some_and(|it| it.kind == Kind::Dot && it.span.end == token.span.start);
        if token.span.start < cursor || touches_dot && token.kind.is_word() {
            tokens.push(Token { kind: Kind::Name, ..token });
            return;
        }

        // No word ends at the cursor, so an empty name is put there.
        let previous_end = tokens.last().map_or(piece.start, |previous| previous.span.end);
        let line_before = Span::new(previous_end, cursor).of(text).rsplit_once(['\n', '\r']).map(|(_, line)| line);
        let indent = match line_before {
            Some(line) => line.bytes().map(|byte| if byte == b'\t' { 4 } else { 1 }).sum(),
            None => tokens.last().map_or(0, |previous| previous.indent),
        };
        let span = Span::new(cursor, cursor);
        tokens.push(Token { kind: Kind::Name, span, starts_line: line_before.is_some(), indent });
        let starts_line = Span::new(cursor, token.span.start).of(text).contains(['\n', '\r']);
        tokens.push(Token { starts_line, ..token });
    }

    /// The token `distance` after the current one, however far that is.
    pub(super) fn ahead(&mut self, distance: usize) -> Token {
        self.budget.take_step();
        if self.budget.is_spent() {
            return Token { kind: Kind::End, ..self.token() };
        }
        self.read_ahead(distance);
        self.peek(distance)
    }

    /// The token at most `LOOKAHEAD` after the current one.
    pub(super) fn peek(&self, distance: usize) -> Token {
        self.body.tokens[self.at.index() + distance]
    }

    pub(super) fn token(&self) -> Token {
        self.peek(0)
    }

    /// The kind of the current token, as the rules of the grammar see it.
    pub(super) fn kind(&self) -> Kind {
        self.budget.take_step();
        if self.cut.is_some() || self.budget.is_spent() { Kind::End } else { self.token().kind }
    }

    pub(super) fn previous_kind(&self) -> Kind {
        self.body.kind_before(self.at)
    }

    pub(super) fn is_at(&self, kind: impl Into<Kind>) -> bool {
        self.kind() == kind.into()
    }

    /// Whether the token `distance` ahead is a name that spells this contextual keyword.
    pub(super) fn spells(&self, distance: usize, keyword: Keyword) -> bool {
        let at = TokenId::new(self.at.index() + distance);
        self.body.kind(at) == Kind::Name && self.body.word(at) == keyword.as_str() && self.body.cursor != Some(at)
    }

    pub(super) fn is_at_word(&self, keyword: Keyword) -> bool {
        self.cut.is_none() && self.spells(0, keyword)
    }

    /// Takes the current token, whatever it is.
    pub(super) fn bump(&mut self) -> TokenId {
        let taken = self.at;
        if self.token().kind == Kind::String && !is_closed_string(self.body.word(taken)) {
            self.error(Expected::ClosingQuote);
        }
        self.loose_tokens.push(taken);
        // Its real owner is noted when that node is finished.
        self.body.owners.push(Node::Stmt(StmtId(0)));
        self.body.partners.push(None);
        self.at = taken.next();
        self.read_ahead(LOOKAHEAD);
        self.cut = self.find_cut();
        if self.context == Context::Yul {
            self.read_as_yul();
        }
        taken
    }

    pub(super) fn bump_as(&mut self, kind: impl Into<Kind>) -> TokenId {
        self.body.tokens[self.at.index()].kind = kind.into();
        self.bump()
    }

    /// Takes the current token if it is of this kind.
    pub(super) fn eat(&mut self, kind: impl Into<Kind>) -> Option<TokenId> {
        self.is_at(kind).then(|| self.bump())
    }

    pub(super) fn eat_word(&mut self, keyword: Keyword) -> Option<TokenId> {
        self.is_at_word(keyword).then(|| self.bump_as(keyword))
    }

    /// As `eat`, and any other token is an error.
    pub(super) fn expect(&mut self, kind: impl Into<Kind>) -> Option<TokenId> {
        let kind = kind.into();
        let token = self.eat(kind);
        if token.is_none() {
            self.error(Expected::Token(kind));
        }
        token
    }

    /// Whether a name is next. A keyword that once was a name counts where it cannot be meant as the keyword.
    pub(super) fn is_at_name(&self) -> bool {
        match self.kind() {
            Kind::Name => true,
            Kind::Keyword(keyword) if keyword.was_name() => {
                let next = self.peek(1).kind;
                !next.is_word() && next != Kind::OpenBrace
            }
            _ => false,
        }
    }

    pub(super) fn eat_name(&mut self) -> Option<TokenId> {
        self.is_at_name().then(|| self.bump_as(Kind::Name))
    }

    pub(super) fn expect_name(&mut self) -> Option<TokenId> {
        self.eat_name().or_else(|| self.expect(Kind::Name))
    }
}
