//! The heads of declarations, for the types, paths and values in them and for their syntax errors.
//! What they declare is read by `outline`.

use super::Parser;
use super::progress::{Progress, Scan};
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::*;
use crate::syntax::{Keyword, Kind, TokenId};

impl Parser<'_> {
    pub(super) fn piece(&mut self) {
        if self.is_at(Kind::End) {
            return;
        }
        self.body.form = self.form();
        match self.body.form {
            Form::Pragma => self.pragma(),
            Form::Import => self.import(),
            Form::Using => self.using(),
            Form::Event | Form::Error => self.event_or_error(),
            Form::ValueType => self.value_type(),
            Form::ContractEnd => {
                self.bump();
                self.body.is_finished = true;
                return;
            }
            Form::ContractHead => return self.contract_head(),
            Form::Callable => return self.callable(),
            Form::Struct => return self.structure(),
            Form::Enum => return self.enumeration(),
            Form::Variable => return self.state_variable(),
        }
        self.body.is_finished = self.end_statement();
    }

    fn form(&mut self) -> Form {
        let is_special = self.is_at_word(Keyword::Receive) || self.is_at_word(Keyword::Fallback);
        match self.kind() {
            Kind::CloseBrace => Form::ContractEnd,
            Kind::Keyword(Keyword::Pragma) => Form::Pragma,
            Kind::Keyword(Keyword::Import) => Form::Import,
            Kind::Keyword(Keyword::Using) => Form::Using,
            Kind::Keyword(Keyword::Abstract | Keyword::Contract | Keyword::Interface | Keyword::Library) => {
                Form::ContractHead
            }
            Kind::Keyword(Keyword::Function) if self.starts_function_variable() => Form::Variable,
            Kind::Keyword(Keyword::Function | Keyword::Modifier | Keyword::Constructor) => Form::Callable,
            Kind::Keyword(Keyword::Struct) => Form::Struct,
            Kind::Keyword(Keyword::Enum) => Form::Enum,
            Kind::Keyword(Keyword::Event) => Form::Event,
            Kind::Keyword(Keyword::Type) => Form::ValueType,
            Kind::Name if is_special && self.peek(1).kind == Kind::OpenParen => Form::Callable,
            Kind::Name if self.starts_error() => Form::Error,
            _ => Form::Variable,
        }
    }

    /// `function (` starts a variable of function type as well as a fallback function before 0.6.
    fn starts_function_variable(&mut self) -> bool {
        if self.peek(1).kind != Kind::OpenParen {
            return false;
        }
        let mut depth = 0u32;
        let mut has_name = false;
        let mut scan = Scan::from(1);
        while let Some(token) = scan.next(self) {
            match token.kind {
                Kind::OpenBrace if depth == 0 => return false,
                Kind::Assign(None) if depth == 0 => return true,
                Kind::Semicolon | Kind::CloseBrace => break,
                Kind::Keyword(Keyword::Function | Keyword::Modifier) if depth == 0 => break,
                Kind::OpenParen | Kind::OpenBracket => depth += 1,
                Kind::CloseParen | Kind::CloseBracket => depth = depth.saturating_sub(1),
                Kind::Name if depth == 0 => has_name = true,
                _ => {}
            }
        }
        has_name
    }

    fn declared_name(&mut self) {
        // A keyword that once was a name is one here, also before a keyword or a brace.
        let was_name = self.kind().is(Keyword::was_name) && !self.token().starts_line;
        self.body.name = if was_name { Some(self.bump_as(Kind::Name)) } else { self.expect_name() };
    }

    fn contract_head(&mut self) {
        let first = self.bump();
        if self.body.kind(first) == Keyword::Abstract.into() {
            match self.kind().keyword() {
                Some(Keyword::Contract | Keyword::Interface | Keyword::Library) => _ = self.bump(),
                _ => self.error(Expected::Token(Keyword::Contract.into())),
            }
        }
        self.declared_name();
        self.is_before_block = true;
        let mut progress = Progress::default();
        while !self.is_at_group_end() && progress.is_made(self) {
            if self.eat(Keyword::Is).is_some() {
                self.bases();
            } else if self.is_at_word(Keyword::Layout) && self.spells(1, Keyword::At) {
                self.clause(StmtKind::LayoutBase, |parser| {
                    parser.bump_as(Keyword::Layout);
                    parser.eat_word(Keyword::At);
                    parser.expression()
                });
            } else if self.skip_in_head(Expected::Token(Kind::OpenBrace)) {
                break;
            }
        }
        self.body.is_finished = self.expect(Kind::OpenBrace).is_some();
    }

    fn bases(&mut self) {
        self.clause(StmtKind::Invocation, Self::invocation);
        let mut progress = Progress::default();
        while self.eat(Kind::Comma).is_some() && progress.is_made(self) {
            self.clause(StmtKind::Invocation, Self::invocation);
        }
    }

    /// Passes over what does not belong in a head, unless it starts a line. It says whether the head ends.
    fn skip_in_head(&mut self, expected: Expected) -> bool {
        self.error(expected);
        if self.token().starts_line && self.token().indent <= self.statement_indent {
            return true;
        }
        let mark = self.mark();
        self.skip();
        self.finish_stmt(mark, StmtKind::Missing);
        false
    }

    fn invocation(&mut self) -> ExprId {
        let mark = self.mark();
        let path = self.path();
        if self.is_at(Kind::OpenParen) { self.call(mark, path) } else { path }
    }

    fn parameter_list(&mut self) {
        self.in_parentheses(|parser| {
            let mark = parser.mark();
            let variable = parser.variable();
            parser.finish_stmt(mark, StmtKind::Slot(variable))
        });
    }

    fn callable(&mut self) {
        let keyword = match self.kind().keyword() {
            Some(keyword) => keyword,
            None if self.is_at_word(Keyword::Receive) => Keyword::Receive,
            None => Keyword::Fallback,
        };
        self.bump_as(keyword);
        if keyword == Keyword::Modifier || keyword == Keyword::Function && !self.is_at(Kind::OpenParen) {
            self.declared_name();
        }
        if keyword != Keyword::Modifier || self.is_at(Kind::OpenParen) {
            self.parameter_list();
        }
        self.is_before_block = true;
        let mut has_visibility = false;
        let mut has_mutability = false;
        let mut is_virtual = false;
        let mut has_returns = false;
        let mut progress = Progress::default();
        while !self.is_at_group_end() && progress.is_made(self) {
            match self.kind() {
                Kind::Keyword(it) if it.is_visibility() => self.attribute(&mut has_visibility),
                Kind::Keyword(it) if it.is_state_mutability() || it == Keyword::Constant => {
                    self.attribute(&mut has_mutability)
                }
                Kind::Keyword(Keyword::Virtual) => self.attribute(&mut is_virtual),
                Kind::Keyword(Keyword::Override) => self.override_list(),
                Kind::Keyword(Keyword::Returns) => {
                    self.attribute(&mut has_returns);
                    self.parameter_list();
                    if !self.is_at_group_end() {
                        self.error(Expected::BodyOrSemicolon);
                    }
                }
                Kind::Name => self.clause(StmtKind::Invocation, Self::invocation),
                _ if self.skip_in_head(Expected::BodyOrSemicolon) => break,
                _ => {}
            }
        }
        self.is_before_block = false;
        match self.kind() {
            Kind::OpenBrace => self.body.block = Some(self.final_block(Self::statement)),
            Kind::Semicolon => self.body.is_finished = self.end_statement(),
            _ => self.error(Expected::BodyOrSemicolon),
        }
    }

    /// Takes an attribute of which there may be only one.
    pub(super) fn attribute(&mut self, is_given: &mut bool) {
        if std::mem::replace(is_given, true) {
            self.error(Expected::NoAttribute);
        }
        self.bump();
    }

    pub(super) fn misplaced_attribute(&mut self) {
        self.error(Expected::NoAttribute);
        self.bump();
    }

    fn override_list(&mut self) {
        self.bump();
        if self.is_at(Kind::OpenParen) {
            self.list(Self::is_at_name, |parser| parser.clause(StmtKind::Override, Self::path));
        }
    }

    /// The block that ends the piece.
    fn final_block(&mut self, statement: fn(&mut Self) -> StmtId) -> StmtId {
        let open = self.at;
        let block = self.block_of(statement, Context::Value);
        self.body.is_finished = self.body.partner(open).is_some();
        block
    }

    fn structure(&mut self) {
        self.bump();
        self.declared_name();
        self.final_block(|parser| {
            let mark = parser.start_statement();
            if !parser.starts_type() {
                parser.error(Expected::Type);
                parser.bump();
                return parser.finish_stmt(mark, StmtKind::Missing);
            }
            let variable = parser.variable();
            if variable.name.is_none() {
                parser.error(Expected::Token(Kind::Name));
            }
            parser.end_statement();
            parser.finish_stmt(mark, StmtKind::Slot(variable))
        });
    }

    fn enumeration(&mut self) {
        self.bump();
        self.declared_name();
        if self.is_at(Kind::OpenBrace) {
            self.body.is_finished = self.list(Self::is_at_name, Self::expect_name).is_closed;
        } else {
            self.error(Expected::Token(Kind::OpenBrace));
        }
    }

    fn event_or_error(&mut self) {
        self.bump_as(if self.body.form == Form::Event { Keyword::Event } else { Keyword::Error });
        self.declared_name();
        self.parameter_list();
        if self.body.form == Form::Event {
            self.eat(Keyword::Anonymous);
        }
    }

    fn value_type(&mut self) {
        self.bump();
        self.declared_name();
        if self.expect(Keyword::Is).is_some() {
            self.clause(StmtKind::Type, Self::type_name);
        }
    }

    fn state_variable(&mut self) {
        let mark = self.mark();
        let kind = if self.starts_type() {
            let ty = self.type_name();
            self.variable_attributes();
            self.body.name = self.expect_name();
            let variable = Variable { ty, location: None, name: self.body.name };
            let value = self.eat(Kind::Assign(None)).map(|_| self.expression());
            StmtKind::StateVariable { variable, value }
        } else {
            self.error(Expected::Declaration);
            if !self.is_at(Kind::OpenBrace) && !self.is_at(Kind::Semicolon) {
                self.bump();
            }
            StmtKind::Missing
        };
        self.is_before_block = true;
        self.body.is_finished = self.end_statement();
        // A function whose first word is misspelt: its closing brace is not the contract's.
        if !self.body.is_finished
            && self.is_at(Kind::OpenBrace)
            && (self.at == TokenId::FIRST || !self.token().starts_line)
        {
            self.final_block(Self::statement);
        }
        self.finish_stmt(mark, kind);
    }

    fn variable_attributes(&mut self) {
        let mut has_visibility = false;
        let mut has_mutability = false;
        let mut is_transient = false;
        let mut progress = Progress::default();
        while progress.is_made(self) {
            match self.kind() {
                Kind::Keyword(Keyword::Public | Keyword::Private | Keyword::Internal) => {
                    self.attribute(&mut has_visibility)
                }
                _ if self.is_at_name() && self.kind() != Kind::Name && self.peek(1).kind != Kind::OpenParen => return,
                Kind::Keyword(Keyword::Constant | Keyword::Immutable) => self.attribute(&mut has_mutability),
                Kind::Keyword(Keyword::Override) => self.override_list(),
                Kind::Keyword(it) if it.is_attribute() || it == Keyword::External => self.misplaced_attribute(),
                _ if self.is_at_word(Keyword::Transient) && self.peek(1).kind.is_word() && !is_transient => {
                    is_transient = true;
                    self.bump_as(Keyword::Transient);
                }
                _ => return,
            }
        }
    }
}
