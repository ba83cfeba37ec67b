//! Inline assembly.

use super::Parser;
use crate::body::error::Expected;
use crate::body::tree::*;
use crate::syntax::{Keyword, Kind, TokenId};

impl Parser<'_> {
    /// Yul has few keywords, and every other word is a name there.
    pub(super) fn read_as_yul(&mut self) {
        if self.token().kind.is_word() && self.body.cursor != Some(self.at) {
            let keyword = Keyword::parse(self.body.word(self.at)).filter(|it| it.is_yul());
            self.body.tokens[self.at.index()].kind = keyword.map_or(Kind::Name, Kind::Keyword);
        }
    }

    /// `assembly "evmasm" ("memory-safe") { … }`
    pub(super) fn assembly(&mut self) -> StmtKind {
        self.bump();
        self.eat(Kind::String);
        if self.is_at(Kind::OpenParen) {
            self.list(|parser| parser.is_at(Kind::String), |parser| parser.expect(Kind::String));
        }
        self.context = Context::Yul;
        StmtKind::Assembly(self.block_of(Self::yul_statement, Context::Value))
    }

    fn yul_block(&mut self) -> StmtId {
        self.nested(|parser| parser.block_of(Self::yul_statement, Context::Yul))
    }

    fn yul_statement(&mut self) -> StmtId {
        let mark = self.start_statement();
        let kind = match self.kind() {
            Kind::OpenBrace => return self.yul_block(),
            Kind::Keyword(Keyword::Let) => {
                self.bump();
                let names = self.yul_names();
                StmtKind::YulLet { names, value: self.eat(Kind::YulAssign).map(|_| self.yul_expression()) }
            }
            Kind::Keyword(Keyword::If) => {
                self.bump();
                StmtKind::If { condition: self.yul_expression(), then: self.yul_block(), otherwise: None }
            }
            Kind::Keyword(Keyword::For) => {
                self.bump();
                let (start, condition) = (self.yul_block(), self.yul_expression());
                StmtKind::YulFor { start, condition, step: self.yul_block(), body: self.yul_block() }
            }
            Kind::Keyword(Keyword::Switch) => self.yul_switch(),
            Kind::Keyword(Keyword::Function) => self.yul_function(),
            Kind::Keyword(Keyword::Break | Keyword::Continue | Keyword::Leave) => {
                self.bump();
                StmtKind::Jump
            }
            Kind::Name => self.yul_call_or_assignment(),
            _ => {
                self.error(Expected::Statement);
                self.skip();
                StmtKind::Missing
            }
        };
        self.finish_stmt(mark, kind)
    }

    /// `a, b, c`
    fn yul_names(&mut self) -> Box<[TokenId]> {
        let mut names = Vec::new();
        loop {
            // A call on the next line is the next statement.
            if self.token().starts_line && self.peek(1).kind == Kind::OpenParen {
                self.error(Expected::Token(Kind::Name));
                return names.into();
            }
            names.extend(self.expect(Kind::Name));
            if self.eat(Kind::Comma).is_none() {
                return names.into();
            }
        }
    }

    fn yul_switch(&mut self) -> StmtKind {
        self.bump();
        let (value, mut cases) = (self.yul_expression(), Vec::new());
        while let Kind::Keyword(keyword @ (Keyword::Case | Keyword::Default)) = self.kind() {
            self.bump();
            if keyword == Keyword::Case {
                self.yul_expression();
            }
            cases.push(self.yul_block());
        }
        if cases.is_empty() {
            self.error(Expected::Token(Keyword::Case.into()));
        }
        StmtKind::YulSwitch { value, cases: cases.into() }
    }

    fn yul_function(&mut self) -> StmtKind {
        self.bump();
        let name = self.expect(Kind::Name);
        let parameters = self.in_parentheses(|parser| parser.expect(Kind::Name)).into_iter().flatten().collect();
        let returns = self.eat(Kind::Arrow).map(|_| self.yul_names()).unwrap_or_default();
        StmtKind::YulFunction { name, parameters, returns, body: self.yul_block() }
    }

    fn yul_call_or_assignment(&mut self) -> StmtKind {
        let mut targets = vec![self.yul_expression()];
        if self.body.call(targets[0]).is_some() {
            return StmtKind::Expr(targets[0]);
        }
        while self.eat(Kind::Comma).is_some() {
            targets.push(self.yul_expression());
        }
        let value = match self.eat(Kind::YulAssign) {
            Some(_) => self.yul_expression(),
            None => self.missing(Expected::YulStatement),
        };
        StmtKind::YulAssign { targets: targets.into(), value }
    }

    pub(super) fn starts_yul_expression(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Number | Kind::String | Kind::Keyword(Keyword::True | Keyword::False))
    }

    pub(super) fn yul_expression(&mut self) -> ExprId {
        // `x :=` on the next line is the next statement.
        if !self.starts_yul_expression() || self.is_at_next_assignment() {
            return self.missing(Expected::Expression);
        }
        let (mark, first) = (self.mark(), self.kind());
        let token = self.bump();
        let kind = match first {
            Kind::Name => ExprKind::Name(token),
            Kind::Number => ExprKind::Number { literal: token, unit: None },
            Kind::String => ExprKind::String,
            _ => ExprKind::Bool,
        };
        let mut expr = self.finish_expr(mark, kind);
        while first == Kind::Name && self.eat(Kind::Dot).is_some() {
            let name = if self.token().starts_line && self.peek(1).kind == Kind::OpenParen {
                None
            } else {
                self.eat(Kind::Name)
            };
            if name.is_none() {
                self.error(Expected::Token(Kind::Name));
            }
            expr = self.finish_expr(mark, ExprKind::Member { base: expr, name });
        }
        if first == Kind::Name && self.is_at(Kind::OpenParen) {
            expr = self.nested(|parser| parser.call(mark, expr));
        }
        expr
    }

    fn is_at_next_assignment(&self) -> bool {
        self.body.kind_before(self.at) == Kind::YulAssign && self.peek(1).kind == Kind::YulAssign
    }
}
