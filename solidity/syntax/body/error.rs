//! Syntax errors, as the parser meets them.

use crate::syntax::text::Span;
use crate::syntax::{Kind, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub expected: Expected,
    /// What to mark: the token that does not fit, or the last one of a line that ends too soon.
    pub span: Span,
    /// The token that the parser stood at. It may be past the piece's last.
    pub found: TokenId,
    pub in_yul: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Token(Kind),
    /// The partner of the bracket at this token.
    Closer(TokenId),
    /// A comma, or the partner of the bracket at this token.
    CommaOrCloser(TokenId),
    Expression,
    Statement,
    Type,
    Declaration,
    /// The `{` or `;` that ends a function's head.
    BodyOrSemicolon,
    /// A call or an assignment, which a name in Yul must start.
    YulStatement,
    ClosingQuote,
    /// The end of a list of attributes, of which this one is repeated or misplaced.
    NoAttribute,
}
