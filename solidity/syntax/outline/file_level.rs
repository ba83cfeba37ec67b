//! Cuts the members out of a file, for a reader that wants only its top-level names. Lexing is all that they then cost.

use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind, Lexer};

/// `text` with nothing between the braces of its contracts, interfaces and libraries.
pub fn without_members(text: &str) -> String {
    let mut lexer = Lexer::new(text, 0);
    let mut kept = String::new();
    let mut copied = 0;
    let mut is_in_head = false;
    let mut depth = 0u32;
    loop {
        let token = lexer.next_token();
        match token.kind {
            Kind::End => return kept + Span::new(copied, text.len() as u32).of(text),
            Kind::Keyword(Keyword::Contract | Keyword::Interface | Keyword::Library) if depth == 0 => is_in_head = true,
            Kind::OpenBrace if is_in_head && depth == 0 => {
                is_in_head = false;
                if let Some(close) = closing_brace(&mut lexer) {
                    kept.push_str(Span::new(copied, token.span.end).of(text));
                    copied = close;
                }
            }
            Kind::OpenBrace | Kind::OpenParen => depth += 1,
            Kind::CloseBrace | Kind::CloseParen => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
}

/// Reads on to the partner of the `{` that was just read, and gives its offset.
fn closing_brace(lexer: &mut Lexer) -> Option<u32> {
    let mut depth = 0u32;
    loop {
        let token = lexer.next_token();
        match token.kind {
            Kind::End => return None,
            Kind::OpenBrace => depth += 1,
            Kind::CloseBrace if depth == 0 => return Some(token.span.start),
            Kind::CloseBrace => depth -= 1,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_insides_of_closed_contracts_go() {
        let text = "struct S { uint a; } contract A is B(S({a: 1})) { function f() { \"}\"; } } library L { uint b;";
        assert_eq!(without_members(text), "struct S { uint a; } contract A is B(S({a: 1})) {} library L { uint b;");
    }

    #[test]
    fn a_stray_parenthesis_moves_no_member_to_the_top_level() {
        assert_eq!(without_members("contract A { function f() { g()); } uint a; }"), "contract A {}");
    }
}
