//! Syntax errors in code that the parser reads without trouble, since what is meant is plain.

use super::{Diagnostic, Dialect, codes};
use crate::sema::builtins::{Availability, Owner};
use crate::sema::code::Code;
use crate::syntax::body::{Body, Context, ExprKind, Form, StmtKind};
use crate::syntax::text::Span;
use crate::syntax::versions::EvmVersion;
use crate::syntax::{Keyword, Kind, TokenId, TokenRange, UnaryOp, comments};

/// The first one in a piece.
pub fn first(code: &Code, dialect: &Dialect) -> Option<Diagnostic> {
    let body = &*code.body;
    if !body.errors.is_empty() || dialect.is_too_new() {
        return None;
    }
    let in_any_version = stray_character(body).or_else(|| attribute_at_file_level(code));
    if in_any_version.is_some() || dialect.may_predate([0, 5, 0]) {
        return in_any_version;
    }
    body.tokens().iter().find_map(|at| token(body, at, dialect)).or_else(|| instruction_as_variable(body, dialect))
}

/// The lexer passes over all that is not ASCII, such as a no-break space or a mark that turns the text around.
fn stray_character(body: &Body) -> Option<Diagnostic> {
    if body.span.of(body.text).is_ascii() {
        return None;
    }
    let first_in = |span: Span| {
        let mut characters =
            span.of(body.text).char_indices().map(|(at, character)| (span.start + at as u32, character));
        let is_stray = |&(at, character): &(u32, char)| {
            let is_byte_order_mark = at == 0 && character == '\u{feff}';
            !character.is_ascii() && !is_byte_order_mark
        };
        let (at, character) = characters.find(is_stray)?;
        let message = format!("the character U+{:04X} can only be in a comment or a string", u32::from(character));
        Some(Diagnostic::error(codes::ILLEGAL_TOKEN, Span::new(at, at + character.len_utf8() as u32), message))
    };
    TokenRange::new(TokenId::FIRST, body.tokens().end.next()).iter().find_map(|at| {
        let gap = body.gap_before(at);
        let mut start = gap.start;
        for comment in comments(body.text, gap) {
            if let Some(found) = first_in(Span::new(start, comment.span.start)) {
                return Some(found);
            }
            start = comment.span.end;
        }
        first_in(Span::new(start, gap.end))
    })
}

fn attribute_at_file_level(code: &Code) -> Option<Diagnostic> {
    let body = &*code.body;
    // After a `}` too many, state variables only seem to be at file level.
    if body.form != Form::Variable || code.contract.is_some() || code.source.first_gap().is_some() {
        return None;
    }
    let is_attribute = |&at: &TokenId| {
        body.kind(at).is(|it| it.is_visibility() || it == Keyword::Override) && body.expr_of(at).is_none()
    };
    // A function type has a visibility of its own.
    let is_function_type = body.kind(TokenId::FIRST) == Keyword::Function.into();
    if is_function_type {
        return None;
    }
    let at = TokenRange::new(TokenId::FIRST, body.name?).iter().find(is_attribute)?;
    let message = format!("a constant outside a contract cannot be `{}`", body.word(at));
    Some(Diagnostic::error(codes::EXPECTED_TOKEN, body.token_span(at), message))
}

fn token(body: &Body, at: TokenId, dialect: &Dialect) -> Option<Diagnostic> {
    let error = |code, message: &str| Some(Diagnostic::error(code, body.token_span(at), message));
    let expression = || body.expr_of(at).map(|it| &body[it]);
    let before = body.kind_before(at);
    match body.kind(at) {
        Kind::Illegal if body.form == Form::Pragma => {
            error(codes::ILLEGAL_TOKEN_IN_PRAGMA, "this character cannot be in a pragma")
        }
        _ if body.form == Form::Pragma => None,
        Kind::String => string(body, at, dialect),
        Kind::Colon => slice_in_type(body, at),
        Kind::Binary(_) if matches!(expression()?.kind, ExprKind::Unary { op: UnaryOp::Plus, .. }) => {
            error(codes::UNARY_PLUS, "`+` needs a value on each side")
                .map(|it| it.with_fix("Remove the `+`", body.token_span(at), ""))
        }
        Kind::Keyword(Keyword::Payable) if body.kind(at.next()) != Kind::OpenParen => {
            let conversion = expression()?;
            let stands_alone = matches!(conversion.kind, ExprKind::PayableAddress) && conversion.tokens.start == at;
            if stands_alone { error(codes::EXPECTED_TOKEN, "expected `(` after this") } else { None }
        }
        Kind::CloseParen
            if before == Kind::OpenParen && body.kind_before(at.previous()?) == Keyword::Override.into() =>
        {
            error(codes::EXPECTED_TOKEN, "expected a base, found `)`")
        }
        Kind::CloseBrace if before == Kind::OpenBrace && body.form == Form::Using => {
            error(codes::EXPECTED_TOKEN, "expected a function, found `}`")
        }
        _ => None,
    }
}

/// The parser reads the brackets of a type as it does those of an index, where a colon makes a slice.
fn slice_in_type(body: &Body, colon: TokenId) -> Option<Diagnostic> {
    let slice = body.expr_of(colon)?;
    let ExprKind::Slice { start, .. } = body[slice].kind else { return None };
    if body[slice].context != Context::Path {
        return None;
    }
    let code = if matches!(body[body.statement_at(colon)?].kind, StmtKind::Locals { .. }) {
        codes::EXPECTED_ARRAY_LENGTH
    } else if start.is_none() {
        codes::EXPECTED_EXPRESSION
    } else {
        codes::EXPECTED_TOKEN
    };
    Some(Diagnostic::error(code, body.token_span(colon), "an array type has a length, not a range"))
}

fn string(body: &Body, at: TokenId, dialect: &Dialect) -> Option<Diagnostic> {
    let error = |code, message: &str| Some(Diagnostic::error(code, body.token_span(at), message));
    let (prefix, inner) = split_string(body.word(at))?;
    if body.kind_before(at) == Kind::String && split_string(body.word(at.previous()?))?.0 != prefix {
        return error(codes::EXPECTED_TOKEN, "plain, `hex` and `unicode` strings cannot be joined with each other");
    }
    if prefix == "hex" {
        let is_whole_bytes = |digits: &str| {
            !digits.is_empty() && digits.len().is_multiple_of(2) && digits.bytes().all(|it| it.is_ascii_hexdigit())
        };
        if inner.is_empty() || inner.split('_').all(is_whole_bytes) {
            return None;
        }
        return error(
            codes::ILLEGAL_TOKEN,
            "a `hex` string holds pairs of hex digits, with at most one `_` between two pairs",
        );
    }
    if has_valid_escapes(inner, dialect) {
        None
    } else {
        error(codes::ILLEGAL_TOKEN, "this string has a `\\` that starts no escape")
    }
}

/// What stands before the quotes, and what between them.
fn split_string(literal: &str) -> Option<(&str, &str)> {
    let (prefix, rest) = literal.split_once(['"', '\''])?;
    Some((prefix, rest.strip_suffix(['"', '\''])?))
}

fn has_valid_escapes(inner: &str, dialect: &Dialect) -> bool {
    let mut characters = inner.chars();
    while characters.any(|it| it == '\\') {
        let digits = match characters.next() {
            Some('x') => 2,
            Some('u') => 4,
            Some('\\' | '\'' | '"' | 'n' | 'r' | 't' | '\n' | '\r') => 0,
            Some('b' | 'f' | 'v') if dialect.is_old() => 0,
            _ => return false,
        };
        if characters.by_ref().take(digits).filter(char::is_ascii_hexdigit).count() < digits {
            return false;
        }
    }
    true
}

/// The name of a later instruction may still be free, by the version of solc or of the EVM.
fn instruction_as_variable(body: &Body, dialect: &Dialect) -> Option<Diagnostic> {
    if dialect.is_old() {
        return None;
    }
    let is_instruction = |&at: &TokenId| {
        let instruction = Owner::Opcode.builtins().iter().find(|it| it.name == body.word(at));
        let Some(instruction) = instruction else { return false };
        let Availability { first_evm, last_evm, last_solc, .. } = instruction.availability;
        first_evm <= EvmVersion::Byzantium && last_evm.is_none() && last_solc.is_none()
    };
    body.stmts().find_map(|statement| {
        let (code, at) = match &body[statement].kind {
            StmtKind::YulLet { names, .. } => {
                (codes::YUL_DECLARES_INSTRUCTION, names.iter().copied().find(is_instruction)?)
            }
            StmtKind::YulAssign { targets, .. } => {
                let plain = targets.iter().filter(|&&it| matches!(body[it].kind, ExprKind::Name(_)));
                (codes::YUL_ASSIGNS_INSTRUCTION, plain.filter_map(|&it| body.name_of(it)).find(is_instruction)?)
            }
            _ => return None,
        };
        let message = format!("`{}` is an instruction, and cannot be a variable in assembly", body.word(at));
        Some(Diagnostic::error(code, body.token_span(at), message))
    })
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn strings() {
        check_diagnostics(
            r#"
            bytes constant A = hex"00_ff11" hex"";
            string constant B = "\x41\u0041\n\\q" '\'';
            bytes constant C = hex"0_ff1";
                            // ^^^^^^^^^^ error 8936
            string constant D = "\u00xx";
                             // ^^^^^^^^ error 8936
            bytes constant E = "a" hex"00";
                                // ^^^^^^^ error 2314
        "#,
        );
    }

    #[test]
    fn a_character_that_is_not_ascii() {
        check_diagnostics(
            "\u{feff}// é\nstring constant A = /* é */ unicode'é';\nuint constant\u{a0} B = 1;\n          // ^^ error 8936\n",
        );
    }

    #[test]
    fn a_slice_is_no_type() {
        check_diagnostics(
            r#"
            contract C {
                uint[][1:] x;
                     // ^ error 2314
                function f(uint[:] memory a) public {}
                             // ^ error 6933
                function g() public { uint[][1:] memory a; }
                                           // ^ error 5464
                function h(bytes calldata a) public { bytes calldata b = a[1:]; b[:2]; }
                modifier m(bytes calldata a) { _; }
                function i(bytes calldata a) public m(a[1:]) {}
            }
        "#,
        );
    }

    #[test]
    fn what_the_parser_lets_pass() {
        check_diagnostics(
            r#"
            uint256 public constant A = 1;
                 // ^^^^^^ error 2314
            int256 constant B = 1 + +1;
                                 // ^ error 9636
            using {} for uint256;
                // ^ error 2314
            function f(address payable a) { a = payable(a); assembly { let sub := 1 } }
                                                                        // ^^^ error 5568
        "#,
        );
    }
}
