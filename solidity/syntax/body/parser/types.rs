//! Types, paths and variables.

use super::Parser;
use super::progress::Progress;
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::*;
use crate::syntax::{Keyword, Kind, TokenId};

impl Parser<'_> {
    pub(super) fn starts_type(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Elementary | Kind::Keyword(Keyword::Mapping | Keyword::Function))
    }

    pub(super) fn type_name(&mut self) -> ExprId {
        self.in_context(Context::Path, |parser| parser.nested(Self::type_in_context))
    }

    fn type_in_context(&mut self) -> ExprId {
        let mark = self.mark();
        let mut ty = match self.kind() {
            Kind::Elementary => self.elementary(),
            Kind::Keyword(Keyword::Mapping) => self.mapping(),
            Kind::Keyword(Keyword::Function) => self.function_type(),
            Kind::Name => self.path(),
            _ => return self.missing(Expected::Type),
        };
        let mut progress = Progress::default();
        while self.is_at(Kind::OpenBracket) && progress.is_made(self) {
            ty = self.index(mark, ty);
        }
        ty
    }

    pub(super) fn elementary(&mut self) -> ExprId {
        let mark = self.mark();
        let word = self.bump();
        let is_payable = self.body.word(word) == "address" && self.eat(Keyword::Payable).is_some();
        self.finish_expr(mark, if is_payable { ExprKind::PayableAddress } else { ExprKind::Elementary(word) })
    }

    /// `a.b.c`
    pub(super) fn path(&mut self) -> ExprId {
        self.in_context(Context::Path, |parser| {
            let mark = parser.mark();
            let Some(name) = parser.eat_name() else { return parser.missing(Expected::Token(Kind::Name)) };
            let mut path = parser.finish_expr(mark, ExprKind::Name(name));
            let mut progress = Progress::default();
            while parser.is_at(Kind::Dot) && progress.is_made(parser) {
                path = parser.member(mark, path);
            }
            path
        })
    }

    fn mapping(&mut self) -> ExprId {
        let mark = self.mark();
        self.bump();
        if !self.is_at(Kind::OpenParen) {
            self.error(Expected::Token(Kind::OpenParen));
            return self.finish_expr(mark, ExprKind::Missing);
        }
        self.open_group();
        let side = |parser: &mut Self| Variable { ty: parser.type_name(), location: None, name: parser.eat_name() };
        let key = side(self);
        self.expect(Kind::DoubleArrow);
        let value = side(self);
        self.skip_to_group_end();
        self.close_group();
        self.finish_expr(mark, ExprKind::Mapping { key, value })
    }

    fn function_type(&mut self) -> ExprId {
        let mark = self.mark();
        self.bump();
        let parameters = self.variables();
        let mut visibility = None;
        let mut mutability = None;
        let mut progress = Progress::default();
        // A second visibility is that of the variable.
        while progress.is_made(self) {
            match self.kind().keyword() {
                Some(Keyword::Internal | Keyword::External) if visibility.is_none() => visibility = Some(self.bump()),
                Some(keyword) if keyword.is_state_mutability() && mutability.is_none() => {
                    mutability = Some(self.bump())
                }
                Some(Keyword::Constant) if self.peek(1).kind == Keyword::Returns.into() => {
                    mutability = Some(self.bump())
                }
                _ => break,
            }
        }
        let returns = self.eat(Keyword::Returns).map(|_| self.variables()).unwrap_or_default();
        let function = FunctionType { parameters, visibility, mutability, returns };
        self.finish_expr(mark, ExprKind::FunctionType(Box::new(function)))
    }

    /// `(uint256 a, bytes memory)`
    pub(super) fn variables(&mut self) -> Box<[Variable]> {
        self.in_parentheses(Self::variable).into()
    }

    pub(super) fn in_parentheses<T>(&mut self, item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        if !self.is_at(Kind::OpenParen) {
            self.error(Expected::Token(Kind::OpenParen));
            return Vec::new();
        }
        self.list(Self::starts_type, item).items
    }

    /// A type, and maybe a data location and a name.
    pub(super) fn variable(&mut self) -> Variable {
        let ty = self.type_name();
        let location = self.attributes();
        Variable { ty, location, name: self.eat_name() }
    }

    /// What stands between the type and the name of anything but a state variable. It gives the data location.
    pub(super) fn attributes(&mut self) -> Option<TokenId> {
        let mut location = None;
        let mut is_indexed = false;
        let mut progress = Progress::default();
        while progress.is_made(self) {
            match self.kind().keyword() {
                Some(keyword) if keyword.is_location() && location.is_none() => location = Some(self.bump()),
                Some(Keyword::Indexed) if self.body.form == Form::Event => self.attribute(&mut is_indexed),
                Some(keyword) if keyword.is_attribute() && !self.is_at_name() => self.misplaced_attribute(),
                _ => break,
            }
        }
        location
    }
}
