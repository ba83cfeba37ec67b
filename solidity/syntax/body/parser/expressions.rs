//! Expressions, by precedence climbing. A chain that leans left, such as `a.b.c` or `a + b + c`, takes no recursion.

use super::groups::List;
use super::progress::Progress;
use super::{Mark, Parser};
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::*;
use crate::syntax::{BinaryOp, Keyword, Kind, UnaryOp, words};

impl Parser<'_> {
    pub(super) fn starts_expression(&self) -> bool {
        match self.kind() {
            Kind::Elementary | Kind::Number | Kind::String | Kind::OpenParen | Kind::OpenBracket => true,
            Kind::Keyword(Keyword::True | Keyword::False | Keyword::New | Keyword::Type | Keyword::Payable) => true,
            _ => self.is_at_name() || self.prefix_operator().is_some(),
        }
    }

    fn prefix_operator(&self) -> Option<UnaryOp> {
        match self.kind() {
            Kind::Unary(op) => Some(op),
            Kind::Binary(BinaryOp::Subtract) => Some(UnaryOp::Negate),
            Kind::Binary(BinaryOp::Add) => Some(UnaryOp::Plus),
            Kind::Keyword(Keyword::Delete) => Some(UnaryOp::Delete),
            _ => None,
        }
    }

    pub(super) fn expression(&mut self) -> ExprId {
        self.in_context(Context::Value, |parser| parser.nested(Self::assignment))
    }

    fn assignment(&mut self) -> ExprId {
        let mark = self.mark();
        let left = self.binary(0);
        let kind = match self.kind() {
            Kind::Assign(op) => {
                let token = self.bump();
                let value = self.expression();
                ExprKind::Assign { op, token, target: left, value }
            }
            Kind::Question => {
                self.bump();
                let then = self.expression();
                let otherwise = match self.eat(Kind::Colon) {
                    Some(_) => self.expression(),
                    None => self.missing(Expected::Token(Kind::Colon)),
                };
                ExprKind::Conditional { condition: left, then, otherwise }
            }
            _ => return left,
        };
        self.finish_expr(mark, kind)
    }

    fn binary(&mut self, least: u8) -> ExprId {
        let mark = self.mark();
        let mut left = self.unary();
        let mut progress = Progress::default();
        while let Kind::Binary(op) = self.kind()
            && op.precedence() >= least
            && progress.is_made(self)
        {
            let token = self.bump();
            // Only `**` leans right.
            let least_on_right = if op == BinaryOp::Power { op.precedence() } else { op.precedence() + 1 };
            let right = self.nested(|parser| parser.binary(least_on_right));
            left = self.finish_expr(mark, ExprKind::Binary { op, token, left, right });
        }
        left
    }

    fn unary(&mut self) -> ExprId {
        let mark = self.mark();
        if let Some(op) = self.prefix_operator() {
            let token = self.bump();
            let operand = self.nested(Self::unary);
            return self.finish_expr(mark, ExprKind::Unary { op, token, operand });
        }
        let operand = self.postfix();
        match self.kind() {
            // `++` that starts a line and has an operand of its own starts the next statement.
            Kind::Unary(op) if op.writes() && !(self.token().starts_line && self.peek(1).kind == Kind::Name) => {
                let token = self.bump();
                self.finish_expr(mark, ExprKind::Unary { op, token, operand })
            }
            _ => operand,
        }
    }

    pub(super) fn postfix(&mut self) -> ExprId {
        let mark = self.mark();
        let mut expr = self.primary();
        let mut progress = Progress::default();
        while !matches!(self.body[expr].kind, ExprKind::Missing) && progress.is_made(self) {
            expr = match self.kind() {
                Kind::Dot => self.member(mark, expr),
                Kind::OpenBracket => self.index(mark, expr),
                Kind::OpenParen => self.call(mark, expr),
                Kind::OpenBrace if self.starts_options() => {
                    let options = self.named_arguments().items.into();
                    self.finish_expr(mark, ExprKind::Options { callee: expr, options })
                }
                _ => break,
            };
        }
        expr
    }

    fn starts_options(&self) -> bool {
        if self.peek(1).kind.is_word() && self.peek(2).kind == Kind::Colon {
            return true;
        }
        // They are being typed if the brace hugs a name. A block has a space before it.
        let hugs_name = self.body.kind_before(self.at) == Kind::Name && self.body.gap_before(self.at).is_empty();
        hugs_name && (!self.is_before_block || self.groups.is_empty() && self.blocks > 0)
    }

    pub(super) fn member(&mut self, mark: Mark, base: ExprId) -> ExprId {
        self.bump();
        // `f.address` is the one member that is spelled as a type.
        let is_address = self.is_at(Kind::Elementary) && self.body.word(self.at) == "address";
        let is_member = match self.kind() {
            Kind::Name => true,
            _ if is_address => !self.token().starts_line || !self.peek(1).kind.is_word(),
            kind => kind.is_word() && (!self.token().starts_line || self.is_at_name()),
        };
        if !is_member || self.kind().is(|it| !it.was_name()) {
            self.error(Expected::Token(Kind::Name));
        }
        let name = is_member.then(|| self.bump_as(Kind::Name));
        self.finish_expr(mark, ExprKind::Member { base, name })
    }

    pub(super) fn index(&mut self, mark: Mark, base: ExprId) -> ExprId {
        let open = self.open_group();
        let bound =
            |parser: &mut Self| (!parser.is_at_group_end() && !parser.is_at(Kind::Colon)).then(|| parser.expression());
        let index = bound(self);
        let kind = match self.eat(Kind::Colon) {
            Some(_) => ExprKind::Slice { base, start: index, end: bound(self) },
            None => ExprKind::Index { base, open, index },
        };
        self.skip_to_group_end();
        self.close_group();
        self.finish_expr(mark, kind)
    }

    pub(super) fn call(&mut self, mark: Mark, callee: ExprId) -> ExprId {
        let open = self.at;
        // A brace on the next line is a block, unless a name and a colon follow.
        let brace = self.peek(1);
        let is_named = self.context != Context::Yul
            && brace.kind == Kind::OpenBrace
            && (!brace.starts_line || self.ahead(3).kind == Kind::Colon || self.ahead(3).kind == Kind::CloseParen);
        let List { items: arguments, is_closed } = if is_named {
            self.open_group();
            let list = if self.is_at(Kind::OpenBrace) {
                self.named_arguments()
            } else {
                List { items: Vec::new(), is_closed: false }
            };
            self.skip_to_group_end();
            self.close_group();
            list
        } else if self.context == Context::Yul {
            self.list(Self::starts_yul_expression, |parser| Argument { name: None, value: parser.yul_expression() })
        } else {
            self.list(Self::starts_expression, |parser| Argument { name: None, value: parser.expression() })
        };
        let ends_open = arguments.last().is_some_and(|it| it.name.is_none() && self.body[it.value].tokens.is_empty());
        let is_unfinished = !is_closed || ends_open;
        let call = Call { callee, open, arguments: arguments.into(), is_named, is_unfinished };
        self.finish_expr(mark, ExprKind::Call(call))
    }

    fn named_arguments(&mut self) -> List<Argument> {
        self.list(Self::is_at_name, |parser| {
            let name = parser.expect_name();
            let value = match parser.eat(Kind::Colon) {
                Some(_) => parser.expression(),
                None => parser.missing(Expected::Token(Kind::Colon)),
            };
            Argument { name, value }
        })
    }

    fn primary(&mut self) -> ExprId {
        let mark = self.mark();
        let kind = match self.kind() {
            Kind::Elementary => return self.elementary(),
            Kind::Number => self.number(),
            Kind::String => {
                let mut progress = Progress::default();
                while self.is_at(Kind::String) && progress.is_made(self) {
                    self.bump();
                }
                ExprKind::String
            }
            Kind::Keyword(Keyword::True | Keyword::False) => {
                self.bump();
                ExprKind::Bool
            }
            Kind::Keyword(Keyword::Payable) => {
                self.bump();
                ExprKind::PayableAddress
            }
            Kind::Keyword(Keyword::New) => {
                self.bump();
                ExprKind::New(self.type_name())
            }
            Kind::Keyword(Keyword::Type) => self.type_info(),
            Kind::OpenParen => {
                let part = |parser: &mut Self| (!parser.is_at_item_end()).then(|| parser.expression());
                ExprKind::Tuple(self.list(Self::starts_expression, part).items.into())
            }
            Kind::OpenBracket => ExprKind::Array(self.list(Self::starts_expression, Self::expression).items.into()),
            _ => match self.eat_name() {
                Some(name) => ExprKind::Name(name),
                None => return self.missing(Expected::Expression),
            },
        };
        self.finish_expr(mark, kind)
    }

    fn number(&mut self) -> ExprKind {
        let literal = self.bump();
        let has_unit = self.is_at(Kind::Name) && words::unit_value(self.body.word(self.at)).is_some();
        ExprKind::Number { literal, unit: has_unit.then(|| self.bump_as(Kind::Unit)) }
    }

    fn type_info(&mut self) -> ExprKind {
        self.bump();
        if !self.is_at(Kind::OpenParen) {
            self.error(Expected::Token(Kind::OpenParen));
            return ExprKind::Missing;
        }
        self.open_group();
        // solc takes an expression here, so `type((C))` is valid.
        let subject = if self.is_at(Kind::OpenParen) { self.expression() } else { self.type_name() };
        self.skip_to_group_end();
        self.close_group();
        ExprKind::TypeInfo(subject)
    }
}
