//! Blocks and statements.

use super::progress::{Progress, Scan};
use super::{Cut, Mark, Parser};
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::*;
use crate::syntax::text::{MAX_NESTING, Refusal};
use crate::syntax::{Keyword, Kind, TokenId};

impl Parser<'_> {
    /// `{ … }`, of Solidity or of Yul. The token after it is read in the context `after`.
    pub(super) fn block_of(&mut self, statement: fn(&mut Self) -> StmtId, after: Context) -> StmtId {
        let mark = self.mark();
        if !self.is_at(Kind::OpenBrace) {
            self.error(Expected::Token(Kind::OpenBrace));
            self.context = after;
            return self.finish_stmt(mark, StmtKind::Missing);
        }
        self.blocks += 1;
        if self.blocks > MAX_NESTING {
            self.refuse(Refusal::TooDeep);
        }
        let was_before_block = std::mem::take(&mut self.is_before_block);
        let open = self.bump();
        self.is_recovering = false;
        let mut statements = Vec::new();
        let mut progress = Progress::default();
        while self.has_statement() && progress.is_made(self) {
            statements.push(statement(self));
        }
        self.blocks -= 1;
        self.context = after;
        self.is_before_block = was_before_block;
        if self.close(open) {
            self.is_recovering = false;
        }
        self.finish_stmt(mark, StmtKind::Block(statements.into()))
    }

    pub(super) fn block(&mut self) -> StmtId {
        self.block_of(Self::statement, Context::Value)
    }

    /// Gets ready for the next statement of a block, if there is one.
    fn has_statement(&mut self) -> bool {
        self.cut.take_if(|it| *it == Cut::Statement);
        if self.context != Context::Yul && self.cut.is_none() && self.starts_state_variable() {
            self.cut = Some(Cut::Piece);
        }
        !self.is_at(Kind::End) && !self.is_at(Kind::CloseBrace)
    }

    /// Notes where a statement starts. One that is read while recovering may be the rest of a broken one.
    pub(super) fn start_statement(&mut self) -> Mark {
        self.cut.take_if(|it| *it == Cut::Statement);
        if self.token().starts_line {
            self.is_recovering &= self.token().indent > self.statement_indent;
        }
        if self.is_recovering {
            self.broken.push(self.at);
        } else {
            self.statement_indent = self.token().indent;
        }
        self.mark()
    }

    pub(super) fn statement(&mut self) -> StmtId {
        if self.is_at(Kind::OpenBrace) {
            self.start_statement();
            return self.nested(Self::block);
        }
        let mark = self.start_statement();
        let kind = self.nested(Self::statement_kind);
        self.finish_stmt(mark, kind)
    }

    fn statement_kind(&mut self) -> StmtKind {
        let kind = match self.kind() {
            Kind::Keyword(Keyword::If) => return self.if_statement(),
            Kind::Keyword(Keyword::For) => return self.for_statement(),
            Kind::Keyword(Keyword::While) => {
                self.bump();
                let condition = self.condition();
                let body = self.substatement();
                return StmtKind::While { condition, body };
            }
            Kind::Keyword(Keyword::Try) => return self.try_statement(),
            Kind::Keyword(Keyword::Assembly) => return self.assembly(),
            Kind::Keyword(Keyword::Unchecked) if !self.is_at_name() => {
                self.bump();
                return StmtKind::Unchecked(self.block());
            }
            Kind::Keyword(Keyword::Do) => {
                self.bump();
                let body = self.substatement();
                let condition = match self.eat(Keyword::While) {
                    Some(_) => self.condition(),
                    None => self.missing(Expected::Token(Keyword::While.into())),
                };
                StmtKind::While { condition, body }
            }
            Kind::Keyword(Keyword::Return) => {
                self.bump();
                StmtKind::Return(self.starts_expression().then(|| self.expression()))
            }
            Kind::Keyword(Keyword::Break | Keyword::Continue) => {
                self.bump();
                StmtKind::Jump
            }
            Kind::Keyword(Keyword::Emit)
                if !matches!(self.peek(1).kind, Kind::OpenParen | Kind::Assign(_) | Kind::Dot) =>
            {
                self.bump();
                StmtKind::Emit(self.called_path())
            }
            Kind::Name if self.starts_revert() => {
                self.bump_as(Keyword::Revert);
                StmtKind::Revert(self.called_path())
            }
            Kind::Name if self.is_at_word(Keyword::Throw) && self.peek(1).kind == Kind::Semicolon => {
                self.bump_as(Keyword::Throw);
                StmtKind::Jump
            }
            Kind::Name if self.starts_placeholder() => {
                self.bump();
                StmtKind::Placeholder
            }
            _ if self.starts_type() || self.starts_expression() => self.simple_statement(),
            _ => return self.stray_statement(),
        };
        self.end_statement();
        kind
    }

    fn starts_revert(&self) -> bool {
        let is_called = matches!(self.peek(2).kind, Kind::OpenParen | Kind::Dot);
        self.is_at_word(Keyword::Revert) && self.peek(1).kind == Kind::Name && (is_called || !self.peek(1).starts_line)
    }

    fn starts_placeholder(&self) -> bool {
        let is_in_modifier = self.body.kind(TokenId::FIRST) == Keyword::Modifier.into();
        is_in_modifier && self.body.word(self.at) == "_" && self.body.cursor != Some(self.at)
    }

    /// The event or error after `emit` or `revert`, with its arguments.
    fn called_path(&mut self) -> ExprId {
        let call = self.expression();
        if self.body.call(call).is_none() {
            self.error(Expected::Token(Kind::OpenParen));
        }
        call
    }

    fn stray_statement(&mut self) -> StmtKind {
        self.error(Expected::Statement);
        if self.kind().is(|it| matches!(it, Keyword::Else | Keyword::Catch)) {
            self.bump();
        } else if self.eat(Kind::Semicolon).is_none() && !self.is_at(Kind::End) {
            self.bump();
            self.end_statement();
        }
        StmtKind::Missing
    }

    /// Takes the `;`, passing over whatever else is on the line.
    pub(super) fn end_statement(&mut self) -> bool {
        if !self.is_at(Kind::Semicolon) {
            self.error(Expected::Token(Kind::Semicolon));
            let mut progress = Progress::default();
            while !self.is_at_group_end()
                && !self.token().starts_line
                && !self.line_declares()
                && progress.is_made(self)
            {
                self.skip();
            }
        }
        let is_ended = self.eat(Kind::Semicolon).is_some();
        self.is_recovering &= !is_ended;
        is_ended
    }

    /// The statement that an `if` or a loop governs.
    fn substatement(&mut self) -> StmtId {
        // After a broken head, what stands no further right on a new line is the next statement.
        let token = self.token();
        let is_next = self.is_recovering && token.starts_line && token.indent <= self.statement_indent;
        let is_missing =
            self.token().kind == Kind::CloseBrace || self.token().kind == Kind::End || self.cut == Some(Cut::Piece);
        if is_missing || is_next && token.kind != Kind::OpenBrace {
            self.error(Expected::Token(Kind::OpenBrace));
            return self.finish_stmt(self.mark(), StmtKind::Missing);
        }
        self.statement()
    }

    fn condition(&mut self) -> ExprId {
        self.is_before_block = true;
        let condition = if self.is_at(Kind::OpenParen) {
            self.open_group();
            let condition = self.expression();
            self.skip_to_group_end();
            self.close_group();
            condition
        } else if self.starts_expression() && !self.token().starts_line {
            self.error(Expected::Token(Kind::OpenParen));
            self.expression()
        } else {
            self.missing(Expected::Token(Kind::OpenParen))
        };
        self.is_before_block = false;
        condition
    }

    fn if_statement(&mut self) -> StmtKind {
        self.bump();
        let condition = self.condition();
        let then = self.substatement();
        let otherwise = self.eat(Keyword::Else).map(|_| self.substatement());
        StmtKind::If { condition, then, otherwise }
    }

    fn for_statement(&mut self) -> StmtKind {
        self.bump();
        if !self.is_at(Kind::OpenParen) {
            self.error(Expected::Token(Kind::OpenParen));
            let body = self.substatement();
            return StmtKind::For { start: None, condition: None, step: None, body };
        }
        self.is_in_for_head = true;
        self.is_before_block = true;
        self.open_group();
        let start = self.for_start();
        let condition = self.optional_expression();
        self.for_separator();
        let step = self.optional_expression();
        self.skip_to_group_end();
        self.is_in_for_head = false;
        self.is_before_block = false;
        self.close_group();
        let body = self.substatement();
        StmtKind::For { start, condition, step, body }
    }

    fn for_start(&mut self) -> Option<StmtId> {
        if self.is_at_group_end() {
            self.for_separator();
            return None;
        }
        let mark = self.mark();
        let kind = self.simple_statement();
        self.for_separator();
        Some(self.finish_stmt(mark, kind))
    }

    fn for_separator(&mut self) {
        if self.expect(Kind::Semicolon).is_none() {
            self.skip_to_group_end();
            self.eat(Kind::Semicolon);
        }
    }

    fn optional_expression(&mut self) -> Option<ExprId> {
        (!self.is_at_group_end()).then(|| self.expression())
    }

    fn try_statement(&mut self) -> StmtKind {
        self.bump();
        self.is_before_block = true;
        let call = self.expression();
        self.is_before_block = false;
        let returns = self.eat(Keyword::Returns).map(|_| self.variables()).unwrap_or_default();
        let body = self.block_after_head();
        let mut catches = Vec::new();
        let mut progress = Progress::default();
        while self.is_at(Keyword::Catch) && progress.is_made(self) {
            let mark = self.mark();
            self.bump();
            let is_named = !self.token().starts_line || self.peek(1).kind == Kind::OpenParen;
            let name = is_named.then(|| self.eat_name()).flatten();
            let has_parameters = name.is_some() || self.is_at(Kind::OpenParen);
            let parameters = if has_parameters { self.variables() } else { Box::default() };
            let body = self.block_after_head();
            catches.push(self.finish_stmt(mark, StmtKind::Catch { parameters, body }));
        }
        if catches.is_empty() && !self.body[body].is_broken {
            self.error(Expected::Token(Keyword::Catch.into()));
        }
        StmtKind::Try { call, returns, body, catches: catches.into() }
    }

    /// A block, after passing over whatever else is on the line.
    fn block_after_head(&mut self) -> StmtId {
        let mut progress = Progress::default();
        while !self.is_at_group_end()
            && !self.token().starts_line
            && !self.is_at(Keyword::Catch)
            && progress.is_made(self)
        {
            self.error(Expected::Token(Kind::OpenBrace));
            self.skip();
        }
        self.block()
    }

    /// A declaration of locals or an expression, without its `;`.
    fn simple_statement(&mut self) -> StmtKind {
        let is_var = self.is_at(Kind::Elementary) && self.body.word(self.at) == "var";
        let variables = if is_var && self.peek(1).kind == Kind::OpenParen {
            let ty = self.elementary();
            let name = |parser: &mut Self| Some(Variable { ty, location: None, name: Some(parser.eat_name()?) });
            self.list(Self::is_at_name, name).items
        } else if self.is_at(Kind::OpenParen) && self.starts_tuple_of_locals() {
            let local_or_gap = |parser: &mut Self| (!parser.is_at_item_end()).then(|| parser.local(false));
            let variables = self.list(Self::starts_type, local_or_gap).items;
            if !self.is_at(Kind::Assign(None)) {
                self.error(Expected::Token(Kind::Assign(None)));
            }
            variables
        } else if let Some(after_type) = self.local_at(0) {
            let after_type = self.ahead(after_type);
            vec![Some(self.local(after_type.starts_line && after_type.kind == Kind::Name))]
        } else {
            return StmtKind::Expr(self.expression());
        };
        let value = self.eat(Kind::Assign(None)).map(|_| self.expression());
        StmtKind::Locals { variables: variables.into(), value }
    }

    /// A type at the end of a line may as well be a half-typed value above `total = 1;`, so it is read as a value.
    fn local(&mut self, may_be_value: bool) -> Variable {
        let ty = if may_be_value && self.is_at(Kind::Name) { self.postfix() } else { self.type_name() };
        let location = self.attributes();
        let is_next_statement = self.groups.is_empty()
            && self.token().starts_line
            && !matches!(self.peek(1).kind, Kind::Semicolon | Kind::Assign(None));
        if is_next_statement {
            self.error(Expected::Token(Kind::Name));
        }
        Variable { ty, location, name: if is_next_statement { None } else { self.expect_name() } }
    }

    /// `(uint256 a`, maybe after gaps.
    pub(super) fn starts_tuple_of_locals(&mut self) -> bool {
        if self.token().kind != Kind::OpenParen {
            return false;
        }
        let mut scan = Scan::from(1);
        while scan.next(self).is_some_and(|token| token.kind == Kind::Comma) {}
        self.local_at(scan.distance()).is_some()
    }

    /// If a local is declared `start` tokens ahead, how far ahead its type ends; `start` for a mapping or function.
    fn local_at(&mut self, start: usize) -> Option<usize> {
        match self.ahead(start).kind {
            Kind::Keyword(Keyword::Mapping | Keyword::Function) => return Some(start),
            Kind::Name | Kind::Elementary => {}
            _ => return None,
        }
        let mut depth = 0;
        let mut scan = Scan::from(start + 1);
        while let Some(token) = scan.next(self) {
            let end = scan.distance();
            let previous = self.ahead(end - 1);
            let next = self.ahead(end + 1);
            match token.kind {
                Kind::Semicolon => return None,
                Kind::OpenBracket => depth += 1,
                Kind::CloseBracket if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                // No type has a dot after a bracket.
                Kind::Dot if next.kind == Kind::Name && previous.kind != Kind::CloseBracket => {}
                Kind::Name if previous.kind == Kind::Dot => {}
                Kind::Keyword(Keyword::Payable) => return (next.kind != Kind::OpenParen).then_some(end),
                Kind::Keyword(it) if it.is_attribute() || it.was_name() && !token.starts_line => return Some(end),
                Kind::Name if !token.starts_line => return Some(end),
                Kind::Name => {
                    let follows_cursor = self.body.cursor == Some(TokenId::new(self.at.index() + end - 1));
                    let ends = match start {
                        0 => matches!(next.kind, Kind::Semicolon | Kind::Assign(None)),
                        _ => matches!(next.kind, Kind::Comma | Kind::CloseParen),
                    };
                    return (ends && !follows_cursor).then_some(end);
                }
                _ => return None,
            }
        }
        None
    }
}
