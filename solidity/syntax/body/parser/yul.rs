//! Inline assembly.

use super::Parser;
use super::progress::{Progress, Scan};
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::*;
use crate::syntax::{BinaryOp, Keyword, Kind, TokenId};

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
                let value = self.eat(Kind::YulAssign).map(|_| self.yul_value());
                StmtKind::YulLet { names, value }
            }
            Kind::Keyword(Keyword::If) => {
                self.bump();
                let condition = self.yul_value();
                let then = self.yul_block();
                StmtKind::If { condition, then, otherwise: None }
            }
            Kind::Keyword(Keyword::For) => {
                self.bump();
                let start = self.yul_block();
                let condition = self.yul_value();
                let step = self.yul_block();
                let body = self.yul_block();
                StmtKind::YulFor { start, condition, step, body }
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
        let mut names = Vec::from_iter(self.expect_yul_name());
        let mut progress = Progress::default();
        while self.eat(Kind::Comma).is_some() && progress.is_made(self) {
            names.extend(self.expect_yul_name());
        }
        names.into()
    }

    fn expect_yul_name(&mut self) -> Option<TokenId> {
        // A call on the next line is the next statement.
        if self.token().starts_line && self.peek(1).kind == Kind::OpenParen {
            self.error(Expected::Token(Kind::Name));
            return None;
        }
        self.expect(Kind::Name)
    }

    fn yul_switch(&mut self) -> StmtKind {
        self.bump();
        let value = self.yul_value();
        let mut cases = Vec::new();
        let mut progress = Progress::default();
        while let Kind::Keyword(keyword @ (Keyword::Case | Keyword::Default)) = self.kind()
            && progress.is_made(self)
        {
            self.bump();
            if keyword == Keyword::Case {
                self.yul_value();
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
        let returns = if self.eat_arrow() { self.yul_names() } else { Box::default() };
        let body = self.yul_block();
        StmtKind::YulFunction { name, parameters, returns, body }
    }

    /// Before 0.7 it was two tokens, with any space between them.
    fn eat_arrow(&mut self) -> bool {
        if self.peek(1).kind == Kind::Binary(BinaryOp::Greater) && self.eat(Kind::Binary(BinaryOp::Subtract)).is_some()
        {
            return self.eat(Kind::Binary(BinaryOp::Greater)).is_some();
        }
        self.eat(Kind::Arrow).is_some()
    }

    fn yul_call_or_assignment(&mut self) -> StmtKind {
        let first = self.yul_expression();
        if self.body.call(first).is_some() {
            return StmtKind::Expr(first);
        }
        let mut targets = vec![first];
        let mut progress = Progress::default();
        while self.eat(Kind::Comma).is_some() && progress.is_made(self) {
            targets.push(self.yul_expression());
        }
        let value = match self.eat(Kind::YulAssign) {
            Some(_) => self.yul_value(),
            None => self.missing(Expected::YulStatement),
        };
        StmtKind::YulAssign { targets: targets.into(), value }
    }

    /// The expression that a statement assigns or tests. While it is not typed yet, the next statement may stand there.
    fn yul_value(&mut self) -> ExprId {
        if self.starts_yul_assignment() { self.missing(Expected::Expression) } else { self.yul_expression() }
    }

    /// `x :=`, `x.slot :=` or `x, y :=`
    fn starts_yul_assignment(&mut self) -> bool {
        let mut scan = Scan::from(0);
        while scan.next(self).is_some_and(|name| name.kind.is_word()) {
            match scan.next(self).map(|after| after.kind) {
                Some(Kind::YulAssign) => return true,
                Some(Kind::Comma | Kind::Dot) => {}
                _ => return false,
            }
        }
        false
    }

    pub(super) fn starts_yul_expression(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Number | Kind::String | Kind::Keyword(Keyword::True | Keyword::False))
    }

    pub(super) fn yul_expression(&mut self) -> ExprId {
        if !self.starts_yul_expression() {
            return self.missing(Expected::Expression);
        }
        let mark = self.mark();
        let first = self.kind();
        let token = self.bump();
        let kind = match first {
            Kind::Name => ExprKind::Name(token),
            Kind::Number => ExprKind::Number { literal: token, unit: None },
            Kind::String => ExprKind::String,
            _ => ExprKind::Bool,
        };
        let mut expr = self.finish_expr(mark, kind);
        if first != Kind::Name {
            return expr;
        }
        let mut progress = Progress::default();
        while self.eat(Kind::Dot).is_some() && progress.is_made(self) {
            let name = self.expect_yul_name();
            expr = self.finish_expr(mark, ExprKind::Member { base: expr, name });
        }
        if self.is_at(Kind::OpenParen) {
            expr = self.nested(|parser| parser.call(mark, expr));
        }
        expr
    }
}
