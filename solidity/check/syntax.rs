//! Syntax errors: those that the parser met in a piece, and braces that do not pair across pieces.

use super::{Checker, Diagnostic, codes};
use crate::syntax::body::{Body, Expected, Form, SyntaxError};
use crate::syntax::source::Source;
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind, NumberFault, TokenId, number_fault, words};

/// Whether each function and struct ends with its own brace.
pub fn has_closed_blocks(source: &Source) -> bool {
    let has_open_block = |piece: &&crate::syntax::outline::Piece| piece.span.of(&source.text).contains('{');
    let mut unfinished = source.outline.code_pieces().iter().filter(|it| !it.is_finished).filter(has_open_block);
    source.first_gap().is_none() || !unfinished.any(|it| it.form != Form::Import && it.form != Form::Using)
}

/// The first contract that is not closed, or `}` that closes none.
pub fn nesting_error(source: &Source) -> Option<Diagnostic> {
    source.first_gap()?;
    let unclosed = |end: u32| Diagnostic::error(codes::EXPECTED_TOKEN, Span::new(end - 1, end), "this `{` has no `}`");
    let mut open: Option<u32> = None;
    for piece in source.outline.code_pieces() {
        match (piece.form, open) {
            (Form::ContractHead | Form::Import | Form::Pragma, Some(end)) => return Some(unclosed(end)),
            (Form::ContractHead, None) if piece.is_finished => open = Some(piece.span.end),
            (Form::ContractEnd, None) => {
                let span = Span::new(piece.first, piece.span.end);
                return Some(Diagnostic::error(codes::EXPECTED_TOP_LEVEL_DECLARATION, span, "this `}` closes nothing"));
            }
            (Form::ContractEnd, Some(_)) => open = None,
            _ => {}
        }
    }
    open.map(unclosed)
}

fn spelling(kind: Kind) -> String {
    let symbol = match kind {
        Kind::Name => return "a name".into(),
        Kind::String => return "a string".into(),
        Kind::Binary(_) => return "an operator".into(),
        Kind::Keyword(keyword) => keyword.as_str(),
        Kind::OpenParen => "(",
        Kind::CloseParen => ")",
        Kind::CloseBracket => "]",
        Kind::OpenBrace => "{",
        Kind::CloseBrace => "}",
        Kind::Colon => ":",
        Kind::DoubleArrow => "=>",
        Kind::Assign(_) => "=",
        _ => ";",
    };
    format!("`{symbol}`")
}

impl Checker<'_, '_, '_> {
    pub(super) fn syntax(&mut self) {
        let body = &*self.code.body;
        if self.dialect.is_too_new() {
            return;
        }
        // Before 0.5, assembly had labels and bare instructions, and many of today's keywords were names.
        let is_certain = |error: &&SyntaxError| {
            let is_at_word = body.kind(error.found).is_word() && !body.starts_line(error.found);
            !self.dialect.may_predate([0, 5, 0]) || !error.in_yul && !is_at_word && !self.has_old_name()
        };
        let errors: Vec<_> = body.errors.iter().filter(is_certain).map(|it| self.syntax_error(body, it)).collect();
        self.found.extend(errors);
        if body.errors.is_empty() {
            self.found.extend(malformed_number(body));
        }
        if body.errors.is_empty() && !self.dialect.is_old() {
            self.found.extend(reserved_name(body).or_else(|| removed_syntax(body)));
        }
    }

    fn has_old_name(&self) -> bool {
        let body = &self.code.body;
        body.tokens().iter().any(|at| body.kind(at).is(|it| it.was_name() && it.is_attribute()))
    }

    fn syntax_error(&self, body: &Body, error: &SyntaxError) -> Diagnostic {
        let found = body.word(error.found);
        let points_at_found = body.token_span(error.found) == error.span;
        let expected = |code, what: &str| {
            let message = if points_at_found {
                format!("expected {what}, found `{found}`")
            } else {
                format!("expected {what} after this")
            };
            Diagnostic::error(code, error.span, message)
        };
        let closer = |open: TokenId| spelling(body.kind(open).closer().unwrap_or(Kind::CloseParen));
        let opened = |diagnostic: Diagnostic, open| {
            diagnostic.with_place(self.code.source, body.token_span(open), "it opens here")
        };
        match error.expected {
            Expected::Token(Kind::Semicolon) => {
                let end = body.gap_before(error.found).start;
                let ends_here =
                    !points_at_found || body.starts_line(error.found) || body.kind(error.found) == Kind::CloseBrace;
                let diagnostic = expected(codes::EXPECTED_TOKEN, "`;`");
                if ends_here {
                    diagnostic.with_fix("Add the missing `;`", Span::new(end, end), ";")
                } else {
                    diagnostic
                }
            }
            Expected::Token(Kind::Keyword(Keyword::From)) => expected(codes::EXPECTED_FROM, "`from`"),
            Expected::Token(Kind::Keyword(Keyword::Contract)) => expected(codes::EXPECTED_CONTRACT, "`contract`"),
            Expected::Type
                if body.kind_before(error.found) == Kind::Comma && body.kind(error.found) == Kind::CloseParen =>
            {
                Diagnostic::error(codes::EXPECTED_PARAMETER, error.span, "expected another parameter after the comma")
            }
            Expected::Token(kind) => expected(codes::EXPECTED_TOKEN, &spelling(kind)),
            Expected::Closer(open) if body.kind(open) == Kind::OpenBrace && !points_at_found => Diagnostic::error(
                codes::EXPECTED_TOKEN,
                body.token_span(unclosed_brace(body, open)),
                "this `{` has no `}`",
            ),
            Expected::Closer(open) => opened(expected(codes::EXPECTED_TOKEN, &closer(open)), open),
            Expected::CommaOrCloser(open) => {
                opened(expected(codes::EXPECTED_TOKEN, &format!("`,` or {}", closer(open))), open)
            }
            Expected::Expression => expected(
                if error.in_yul { codes::YUL_EXPECTED_EXPRESSION } else { codes::EXPECTED_EXPRESSION },
                "a value",
            ),
            Expected::Statement => expected(
                if error.in_yul { codes::YUL_EXPECTED_EXPRESSION } else { codes::EXPECTED_EXPRESSION },
                "a statement",
            ),
            Expected::Type => expected(codes::EXPECTED_TYPE, "a type"),
            Expected::Declaration => expected(
                if self.code.contract.is_some() {
                    codes::EXPECTED_MEMBER
                } else {
                    codes::EXPECTED_TOP_LEVEL_DECLARATION
                },
                "a declaration",
            ),
            Expected::BodyOrSemicolon => expected(codes::EXPECTED_TOKEN, "`{` or `;`"),
            Expected::YulStatement => expected(codes::YUL_EXPECTED_STATEMENT, "`(` or `:=`"),
            Expected::ClosingQuote => {
                Diagnostic::error(codes::ILLEGAL_TOKEN, error.span, "this string has no closing quote")
            }
            Expected::NoAttribute => {
                let code = code_for_attribute(body, error.found);
                Diagnostic::error(code, error.span, format!("`{found}` is repeated, or does not belong here"))
            }
        }
    }
}

/// solc's code for an attribute that is repeated or misplaced.
fn code_for_attribute(body: &Body, at: TokenId) -> u32 {
    let Some(keyword) = body.kind(at).keyword() else { return codes::EXPECTED_TOKEN };
    let is_state_variable = body.form == Form::Variable;
    match keyword {
        Keyword::Constant | Keyword::Immutable if is_state_variable => codes::REPEATED_MUTABILITY,
        Keyword::Constant => codes::MISPLACED_CONSTANT,
        Keyword::Immutable => codes::MISPLACED_IMMUTABLE,
        Keyword::Virtual => codes::REPEATED_VIRTUAL,
        _ if keyword.is_location() && !is_state_variable => codes::REPEATED_LOCATION,
        _ if keyword.is_visibility() && keyword != Keyword::External && is_state_variable => {
            codes::REPEATED_VARIABLE_VISIBILITY
        }
        _ if keyword.is_visibility() && body.head().contains(at) && !is_state_variable => {
            codes::REPEATED_FUNCTION_VISIBILITY
        }
        Keyword::Payable if body.kind_before(at).keyword().is_none() => codes::MISPLACED_PAYABLE,
        _ if keyword.is_state_mutability() => codes::REPEATED_STATE_MUTABILITY,
        _ => codes::EXPECTED_TOKEN,
    }
}

/// An inner block that lacks its `}` takes that of an outer one, which then stands too far left.
fn unclosed_brace(body: &Body, outermost: TokenId) -> TokenId {
    let head =
        |open| body.statement_at(open).and_then(|block| body[block].parent).map_or(open, |it| body[it].tokens.start);
    let is_mispaired =
        |open, close| body.starts_line(close) && body.indent(close) < body.indent(head(open)).min(body.indent(open));
    let mut closers = body.tokens().iter().filter(|&at| at > outermost && body.kind(at) == Kind::CloseBrace);
    let mispaired = closers.find_map(|close| body.partner(close).filter(|&open| is_mispaired(open, close)));
    mispaired.unwrap_or(outermost)
}

/// The lexer takes all the letters and digits after a digit for one number.
fn malformed_number(body: &Body) -> Option<Diagnostic> {
    if body.form == Form::Pragma {
        return None;
    }
    body.tokens().iter().filter(|&at| body.kind(at) == Kind::Number).find_map(|at| {
        let literal = body.word(at);
        let span = body.token_span(at);
        let code = if body.is_in_yul(at) { codes::YUL_ILLEGAL_TOKEN } else { codes::ILLEGAL_TOKEN };
        let diagnostic = match number_fault(literal)? {
            NumberFault::LeadingZero => {
                Diagnostic::error(code, span, "a number cannot start with 0; Solidity has no octal numbers")
            }
            NumberFault::GluedUnit { number, unit } => {
                let message = format!("`{unit}` needs a space before it");
                Diagnostic::error(code, span, message).with_fix("Add the space", span, format!("{number} {unit}"))
            }
            NumberFault::Other => Diagnostic::error(code, span, format!("`{literal}` is not a number")),
        };
        Some(diagnostic)
    })
}

/// What the parser takes for the sake of older versions.
fn removed_syntax(body: &Body) -> Option<Diagnostic> {
    let is_in_function_head = |at| body.form == Form::Callable && body.head().contains(at);
    body.tokens().iter().find_map(|at| {
        let (code, successor) = match (body.kind(at), body.word(at)) {
            (Kind::Keyword(Keyword::Constant), _) if is_in_function_head(at) => (codes::EXPECTED_TOKEN, "`view`"),
            (Kind::Keyword(Keyword::Throw), _) => (codes::REMOVED_THROW, "`revert()`"),
            (Kind::Elementary, "var") => (codes::EXPECTED_EXPRESSION, "the type"),
            (Kind::Elementary, "byte") => (codes::EXPECTED_EXPRESSION, "`bytes1`"),
            (Kind::Unit, "szabo" | "finney") => (codes::EXPECTED_TOKEN, "`gwei` or `ether`"),
            (Kind::Unit, "years") => (codes::REMOVED_YEARS, "`365 days`"),
            _ => return None,
        };
        let message = format!("`{}` is no longer Solidity here; write {successor}", body.word(at));
        Some(Diagnostic::error(code, body.token_span(at), message))
    })
}

/// A word that is kept for later versions, where the parser took it for a name.
fn reserved_name(body: &Body) -> Option<Diagnostic> {
    if body.form == Form::Pragma {
        return None;
    }
    let is_reserved =
        |&at: &TokenId| body.kind(at) == Kind::Name && words::is_never_a_name(body.word(at)) && !body.is_in_yul(at);
    let at = body.tokens().iter().find(is_reserved)?;
    let code = if body.named_by(at).is_some() && body.kind_before(at) != Kind::Dot {
        codes::EXPECTED_EXPRESSION
    } else {
        codes::EXPECTED_TOKEN
    };
    Some(Diagnostic::error(code, body.token_span(at), format!("`{}` is reserved, and cannot be a name", body.word(at))))
}

#[cfg(test)]
mod tests {
    use crate::check::testing::{check_diagnostics, check_fix};

    #[test]
    fn one_mistake_is_one_error_and_the_next_statement_is_checked() {
        check_diagnostics(
            r#"
            contract C {
                uint256 total
                     // ^^^^^ error 2314: expected `;` after this
                function f(uint256 a) external {
                    total = (a + 1;
                               // ^ error 2314: expected `)`, found `;`
                    total = ;
                         // ^ error 6933: expected a value, found `;`
                    f(a a);
                     // ^ error 2314: expected `,` or `)`, found `a`
                    totl = 1;
                 // ^^^^ error 7576
                    assembly { let x := }
                                     // ^ error 1856
                }
                function g(uint256 default) external {}
                                // ^^^^^^^ error 2314: `default` is reserved, and cannot be a name
            }
        "#,
        );
    }

    #[test]
    fn a_missing_brace_marks_the_block_that_lacks_it() {
        check_diagnostics(
            r#"
            contract C {
                function f(bool a) external {
                    if (a) {
                        // ^ error 2314: this `{` has no `}`
                        unknown();
                }
                function g() external { f(1); }
            }
        "#,
        );
    }

    #[test]
    fn a_brace_too_many_is_one_error() {
        check_diagnostics(
            r#"
            contract C {
                uint256 total;
                function f(bool a) external {
                    if (a)
                        total = 1;
                    }
                    total = 2;
                       // ^ error 2314
                    total = 3;
                }
                function g() external { total = 4; }
            }
        "#,
        );
    }

    #[test]
    fn a_contract_that_does_not_end() {
        check_diagnostics(
            r#"
            contract C {
                    // ^ error 2314
                uint256 total;
        "#,
        );
    }

    #[test]
    fn old_syntax_is_valid_only_in_old_code() {
        check_diagnostics(
            r#"
            pragma solidity ^0.4.24;
            contract C {
                function C(bytes calldata) constant { var (a, b) = (1 szabo, 2); if (a > b) throw; }
                function() { assembly { tag: 1 2 add =: x } }
            }
        "#,
        );
    }

    #[test]
    fn removed_syntax() {
        check_diagnostics(
            r#"
            contract C {
                function f() external constant {}
                                   // ^^^^^^^^ error 2314
                function g() external { var a = 1; }
                                     // ^^^ error 6933
                function h() external { uint256 a = 1 szabo; a; }
                                                   // ^^^^^ error 2314
            }
        "#,
        );
    }

    #[test]
    fn numbers_that_are_none() {
        check_diagnostics(
            r#"
            pragma solidity ^0.8.00;
            uint256 constant A = 0 + 0.5e1 + .5E2 + 1_000e-3 + 0x0f_ff + 0e0 + 10 ether;
            uint256 constant B = 0644;
                              // ^^^^ error 8936: a number cannot start with 0; Solidity has no octal numbers
            uint256 constant C = 0xfg;
                              // ^^^^ error 8936: `0xfg` is not a number
            uint256 constant D = 1e;
                              // ^^ error 8936
            function f() { assembly { pop(0x) } }
                                       // ^^ error 1465
        "#,
        );
        check_fix("uint256 constant A = 1e2ether;", "uint256 constant A = 1e2 ether;");
    }

    #[test]
    fn the_semicolon_is_added() {
        check_fix("function f() { f()\n}", "function f() { f();\n}");
    }
}
