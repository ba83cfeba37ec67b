//! `pragma`, `import` and `using`.

use super::Parser;
use super::progress::Progress;
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::StmtKind;
use crate::syntax::{BinaryOp, Keyword, Kind};

const STAR: Kind = Kind::Binary(BinaryOp::Multiply);

impl Parser<'_> {
    pub(super) fn pragma(&mut self) {
        self.bump();
        let mut progress = Progress::default();
        while !matches!(self.kind(), Kind::Semicolon | Kind::CloseBrace | Kind::End) && progress.is_made(self) {
            if self.token().starts_line && self.kind().keyword().is_some() {
                break;
            }
            self.bump();
        }
    }

    pub(super) fn import(&mut self) {
        self.bump();
        match self.kind() {
            Kind::OpenBrace => _ = self.list(Self::is_at_name, Self::imported_name),
            STAR => {
                self.bump();
                if self.expect(Keyword::As).is_some() {
                    self.alias();
                }
            }
            _ => {
                if self.expect(Kind::String).is_some() && self.eat(Keyword::As).is_some() {
                    self.alias();
                }
                return;
            }
        }
        if self.eat_word(Keyword::From).is_none() {
            self.error(Expected::Token(Keyword::From.into()));
        }
        self.expect(Kind::String);
    }

    fn is_at_source(&self) -> bool {
        self.is_at_word(Keyword::From) && self.peek(1).kind == Kind::String
    }

    fn alias(&mut self) {
        if self.is_at_source() {
            self.error(Expected::Token(Kind::Name));
        } else {
            self.expect_name();
        }
    }

    fn imported_name(&mut self) {
        let mark = self.mark();
        if self.is_at_source() {
            self.error(Expected::Token(Kind::CloseBrace));
            self.bump_as(Keyword::From);
        } else if let Some(name) = self.expect_name() {
            if self.eat(Keyword::As).is_some() {
                self.alias();
            }
            self.finish_stmt(mark, StmtKind::Imported(name));
        }
    }

    pub(super) fn using(&mut self) {
        self.bump();
        if self.is_at(Kind::OpenBrace) {
            self.list(Self::is_at_name, |parser| {
                parser.clause(StmtKind::Attached, Self::path);
                if parser.eat(Keyword::As).is_none() {
                    return;
                }
                if parser.kind().is_operator() {
                    parser.bump();
                } else {
                    parser.error(Expected::Token(Kind::Binary(BinaryOp::Add)));
                }
            });
        } else {
            self.clause(StmtKind::Attached, Self::path);
        }
        if self.expect(Keyword::For).is_some() && self.eat(STAR).is_none() {
            self.clause(StmtKind::Type, Self::type_name);
        }
        self.eat_word(Keyword::Global);
    }
}
