//! Where half-typed code ends although the grammar would read on.
//!
//! ```text
//! function pay() external {
//!     token.transfer(owner,
//!     uint256 fee = 1;
//! function close() external {}
//! ```
//!
//! `uint256 fee =` can be no argument, so the *statement* is cut before it. `function close` can be in no body, so the
//! *piece* is cut before that. The rules of the grammar see `Kind::End` at a cut, and close what they have open.
//!
//! Each rule here holds only for tokens that no valid program has, so valid code is never cut.

use super::progress::Scan;
use super::{Cut, Parser};
use crate::syntax::body::tree::{Context, Form};
use crate::syntax::text::MAX_NESTING;
use crate::syntax::{BinaryOp, Keyword, Kind, TokenId};

impl Parser<'_> {
    /// What ends before the current token.
    pub(super) fn find_cut(&mut self) -> Option<Cut> {
        if self.body.refusal.is_some() || self.starts_piece() {
            return Some(Cut::Piece);
        }
        (self.token().starts_line && self.interrupts_statement()).then_some(Cut::Statement)
    }

    /// Whether the current token starts its line, no further right than the piece does.
    fn is_outdented(&self) -> bool {
        self.token().starts_line && self.token().indent <= self.body.tokens[0].indent
    }

    /// Whether a declaration starts here that cannot be inside this piece.
    fn starts_piece(&mut self) -> bool {
        let token = self.token();
        let next = self.peek(1);
        if !token.kind.is_word()
            || !token.starts_line && (token.kind == Kind::Name || self.previous_kind() == Kind::Dot)
        {
            return false;
        }
        if self.context == Context::Yul {
            // There these keywords are names, and `function` starts a function of Yul's own.
            let is_operand = !self.groups.is_empty() || matches!(self.previous_kind(), Kind::YulAssign | Kind::Comma);
            if !self.is_outdented() || is_operand || next.starts_line || self.starts_yul_function() {
                return false;
            }
        }
        let is_named = next.kind == Kind::Name && !(next.starts_line && self.blocks > 0);
        let follows = |keyword: Keyword| self.previous_kind() == keyword.into();
        match token.kind.keyword() {
            Some(Keyword::Contract | Keyword::Interface | Keyword::Library) => is_named && !follows(Keyword::Abstract),
            Some(Keyword::Abstract) => next.kind == Keyword::Contract.into(),
            Some(Keyword::Function | Keyword::Modifier | Keyword::Event | Keyword::Struct) => is_named,
            Some(Keyword::Enum | Keyword::Type | Keyword::Pragma) => is_named,
            Some(Keyword::Import | Keyword::Using) => token.starts_line && self.context != Context::Yul,
            Some(Keyword::Constructor) => {
                next.kind == Kind::OpenParen && !follows(Keyword::Function) && self.context != Context::Yul
            }
            Some(_) => false,
            None if !self.is_outdented() || follows(Keyword::Function) || follows(Keyword::Modifier) => false,
            None => self.starts_error() && !next.starts_line || self.starts_special_function(),
        }
    }

    /// `error` is also a legal name for a type.
    pub(super) fn starts_error(&self) -> bool {
        let name = self.peek(1);
        let after = self.peek(2);
        let ends_variable = matches!(after.kind, Kind::Semicolon | Kind::Assign(_) | Kind::Comma | Kind::CloseParen);
        let is_variable = ends_variable || self.spells(1, Keyword::Transient) && after.kind.is_word();
        self.spells(0, Keyword::Error) && name.kind == Kind::Name && !is_variable
    }

    /// `receive() external`, which a call of a function with that name is never followed by.
    fn starts_special_function(&mut self) -> bool {
        let is_named = self.spells(0, Keyword::Receive) || self.spells(0, Keyword::Fallback);
        if !is_named || self.peek(1).kind != Kind::OpenParen || self.context == Context::Yul {
            return false;
        }
        match (self.peek(2).kind, self.ahead(3).kind) {
            (Kind::CloseParen, Kind::Keyword(keyword)) => keyword.is_visibility() || keyword.is_state_mutability(),
            (Kind::Elementary, Kind::Keyword(keyword)) => keyword.is_location(),
            _ => false,
        }
    }

    /// `function f(a, b) -> c {`, as no function of a contract is written.
    fn starts_yul_function(&mut self) -> bool {
        if self.token().kind != Keyword::Function.into() || self.peek(2).kind != Kind::OpenParen {
            return false;
        }
        let mut scan = Scan::from(3);
        while scan.next(self).is_some_and(|name| name.kind.is_word())
            && scan.next(self).is_some_and(|after| after.kind == Kind::Comma)
        {}
        let distance = scan.distance();
        // A minus starts the arrow of versions before 0.7, which was two tokens.
        self.ahead(distance).kind == Kind::CloseParen
            && matches!(self.ahead(distance + 1).kind, Kind::Arrow | Kind::Binary(BinaryOp::Subtract) | Kind::OpenBrace)
    }

    /// At the start of a statement: whether it is a state variable after a function that lacks its closing brace.
    pub(super) fn starts_state_variable(&mut self) -> bool {
        let is_variable = |parser: &mut Self| parser.is_at(Keyword::Mapping) || parser.line_declares();
        if self.is_block_closed || !self.is_outdented() || !is_variable(self) {
            return false;
        }
        // Code that is not indented at all says nothing by its indentation.
        let has_state_attribute =
            self.peek(1).kind.is(|it| it.is_visibility() || matches!(it, Keyword::Constant | Keyword::Immutable));
        if !has_state_attribute && self.statement_indent <= self.body.tokens[0].indent {
            return false;
        }
        self.is_block_closed = self.blocks_close();
        !self.is_block_closed
    }

    /// Whether the open blocks close before the next function starts.
    fn blocks_close(&mut self) -> bool {
        let mut depth = self.blocks;
        let mut scan = Scan::from(1);
        while depth > 0
            && let Some(token) = scan.next(self)
        {
            match token.kind {
                Kind::OpenBrace => depth += 1,
                Kind::CloseBrace => depth -= 1,
                // Its functions are no members.
                Kind::Keyword(Keyword::Assembly) => return true,
                Kind::Keyword(Keyword::Function | Keyword::Modifier)
                    if self.ahead(scan.distance() + 1).kind != Kind::OpenParen =>
                {
                    return false;
                }
                _ => {}
            }
        }
        depth == 0
    }

    /// At the start of a line: whether a new statement starts although the one before has not ended.
    fn interrupts_statement(&mut self) -> bool {
        let is_between = self.groups.is_empty()
            && matches!(self.previous_kind(), Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace);
        if is_between || self.token().kind == Kind::OpenBrace {
            return false;
        }
        let declares = self.context != Context::Yul
            && (self.previous_kind() != Kind::Dot && self.line_declares() || self.starts_tuple_assignment());
        if self.groups.is_empty() {
            return declares;
        }
        (declares || self.token().indent <= self.statement_indent) && !self.groups_close()
    }

    /// `(uint256 a, uint256 b) =` or `(a, b) =`, which the grammar would take for the arguments of the line above.
    /// The one call that can be assigned to is `push()`.
    fn starts_tuple_assignment(&mut self) -> bool {
        if self.token().kind != Kind::OpenParen || self.peek(1).kind == Kind::CloseParen {
            return false;
        }
        let follows_operand = matches!(
            self.previous_kind(),
            Kind::Name
                | Kind::Elementary
                | Kind::Number
                | Kind::Unit
                | Kind::String
                | Kind::CloseParen
                | Kind::CloseBracket
                | Kind::Dot
        );
        if !follows_operand && !self.starts_tuple_of_locals() {
            return false;
        }
        let mut depth = 1;
        let mut scan = Scan::from(1);
        while (1..MAX_NESTING).contains(&depth)
            && let Some(token) = scan.next(self)
        {
            match token.kind {
                Kind::OpenParen => depth += 1,
                Kind::CloseParen => depth -= 1,
                Kind::Semicolon => return false,
                _ => {}
            }
        }
        depth == 0 && scan.next(self).is_some_and(|after| after.kind == Kind::Assign(None))
    }

    /// Whether the rest of the line starts with a type and a name, and then `;` or `=`.
    pub(super) fn line_declares(&mut self) -> bool {
        if !matches!(self.token().kind, Kind::Name | Kind::Elementary) || self.spells(0, Keyword::Transient) {
            return false;
        }
        let mut previous = self.token().kind;
        let mut depth = 0;
        let mut scan = Scan::from(1);
        while let Some(token) = scan.next(self) {
            let distance = scan.distance();
            match token.kind {
                Kind::Semicolon => return false,
                _ if token.starts_line => return false,
                Kind::OpenBracket => depth += 1,
                Kind::CloseBracket if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                Kind::Keyword(keyword) if keyword.is_attribute() => {}
                Kind::Name if previous != Kind::Dot => match self.ahead(distance + 1).kind {
                    Kind::Semicolon | Kind::Assign(None) => {
                        return self.body.form != Form::Using || !self.spells(distance, Keyword::Global);
                    }
                    _ if self.spells(distance, Keyword::Transient) => {}
                    _ => return false,
                },
                Kind::Name | Kind::Dot => {}
                _ => return false,
            }
            previous = token.kind;
        }
        false
    }

    /// Whether the open brackets of the statement close before it must end.
    fn groups_close(&mut self) -> bool {
        if self.at <= self.balanced_until {
            return true;
        }
        let mut is_brace: Vec<bool> = self.groups.iter().map(|&it| self.body.kind(it) == Kind::OpenBrace).collect();
        let mut scan = Scan::from(0);
        while let Some(token) = scan.next(self) {
            let distance = scan.distance();
            match token.kind {
                Kind::YulAssign => return false,
                Kind::Semicolon if !self.is_in_for_head => return false,
                Kind::Keyword(it) if self.context != Context::Yul && it.starts_statement() && !it.was_name() => {
                    return false;
                }
                Kind::CloseBrace if self.closes_outer_block(distance) => return false,
                kind if kind.opens() && is_brace.len() > MAX_NESTING => return false,
                kind if kind.opens() => is_brace.push(kind == Kind::OpenBrace),
                kind if kind.closes() && is_brace.pop() != Some(kind == Kind::CloseBrace) => return false,
                _ if is_brace.is_empty() => {
                    self.balanced_until = TokenId::new(self.at.index() + distance);
                    return true;
                }
                _ => {}
            }
        }
        false
    }

    /// Whether a `}` stands left of the statement, and is not followed as the brace of arguments or names would be.
    fn closes_outer_block(&mut self, distance: usize) -> bool {
        let brace = self.ahead(distance);
        let next = self.ahead(distance + 1);
        let goes_on =
            matches!(next.kind, Kind::OpenParen | Kind::CloseParen | Kind::OpenBrace | Kind::Semicolon | Kind::Dot);
        self.blocks > 0 && brace.starts_line && brace.indent < self.statement_indent && !goes_on
    }
}
