//! Splits text into tokens. It accepts any text.

use super::token::{BinaryOp, Keyword, Kind, Token, UnaryOp};
use super::words::{self, is_name_byte};
use crate::syntax::text::Span;

const TAB_WIDTH: u32 = 4;

pub struct Lexer<'t> {
    text: &'t str,
    at: usize,
    starts_line: bool,
    indent: u32,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, start: u32) -> Self {
        Lexer { text, at: (start as usize).min(text.len()), starts_line: start == 0, indent: 0 }
    }

    /// How far the text has been read.
    pub fn offset(&self) -> u32 {
        self.at as u32
    }

    /// The next token, or `Kind::End` at the end of the text. A contextual keyword is a name.
    pub fn next_token(&mut self) -> Token {
        self.skip_trivia();
        let start = self.at;
        let rest = &self.text.as_bytes()[self.at..];
        let (mut kind, len) = token(rest);
        self.at += len;
        let span = Span::new(start as u32, self.at as u32);
        if kind == Kind::Name && rest[0].is_ascii_lowercase() {
            let word = span.of(self.text);
            match Keyword::parse(word) {
                Some(keyword) if !keyword.is_contextual() => kind = Kind::Keyword(keyword),
                _ if words::is_elementary(word) => kind = Kind::Elementary,
                _ => {}
            }
        }
        Token { kind, span, starts_line: std::mem::take(&mut self.starts_line), indent: self.indent }
    }

    fn skip_trivia(&mut self) {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.at) {
            match byte {
                b'\n' | b'\r' => {
                    self.at += 1;
                    self.starts_line = true;
                    self.indent = 0;
                    while let Some(&space @ (b' ' | b'\t')) = bytes.get(self.at) {
                        self.indent += if space == b' ' { 1 } else { TAB_WIDTH };
                        self.at += 1;
                    }
                }
                // Outside strings and comments nothing but ASCII means anything: this skips a byte-order mark.
                ..=b' ' | 0x7f.. => self.at += 1,
                b'/' => match comment_len(&bytes[self.at..]) {
                    Some(len) => self.at += len,
                    None => break,
                },
                _ => break,
            }
        }
    }
}

fn token(rest: &[u8]) -> (Kind, usize) {
    match *rest {
        [] => (Kind::End, 0),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_len(rest)),
        [b'"' | b'\'', ..] => (Kind::String, string_len(rest)),
        [first, ..] if is_name_byte(first) => {
            let len = rest.iter().position(|&byte| !is_name_byte(byte)).unwrap_or(rest.len());
            match rest.get(len) {
                Some(b'"' | b'\'') if matches!(&rest[..len], b"hex" | b"unicode") => {
                    (Kind::String, len + string_len(&rest[len..]))
                }
                _ => (Kind::Name, len),
            }
        }
        [b'(', ..] => (Kind::OpenParen, 1),
        [b')', ..] => (Kind::CloseParen, 1),
        [b'[', ..] => (Kind::OpenBracket, 1),
        [b']', ..] => (Kind::CloseBracket, 1),
        [b'{', ..] => (Kind::OpenBrace, 1),
        [b'}', ..] => (Kind::CloseBrace, 1),
        [b';', ..] => (Kind::Semicolon, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b'.', ..] => (Kind::Dot, 1),
        _ => operator(rest),
    }
}

fn operator(rest: &[u8]) -> (Kind, usize) {
    let plain = |op, len| (Kind::Binary(op), len);
    let or_assignment = |op, len: usize| match rest.get(len) {
        Some(b'=') => (Kind::Assign(Some(op)), len + 1),
        _ => plain(op, len),
    };
    match *rest {
        [b'=', b'=', ..] => plain(BinaryOp::Equal, 2),
        [b'=', b'>', ..] => (Kind::DoubleArrow, 2),
        [b'=', ..] => (Kind::Assign(None), 1),
        [b'!', b'=', ..] => plain(BinaryOp::NotEqual, 2),
        [b'!', ..] => (Kind::Unary(UnaryOp::Not), 1),
        [b'~', ..] => (Kind::Unary(UnaryOp::BitNot), 1),
        [b':', b'=', ..] => (Kind::YulAssign, 2),
        [b':', ..] => (Kind::Colon, 1),
        [b'?', ..] => (Kind::Question, 1),
        [b'<', b'<', ..] => or_assignment(BinaryOp::ShiftLeft, 2),
        [b'<', b'=', ..] => plain(BinaryOp::LessOrEqual, 2),
        [b'<', ..] => plain(BinaryOp::Less, 1),
        [b'>', b'>', ..] => or_assignment(BinaryOp::ShiftRight, 2),
        [b'>', b'=', ..] => plain(BinaryOp::GreaterOrEqual, 2),
        [b'>', ..] => plain(BinaryOp::Greater, 1),
        [b'+', b'+', ..] => (Kind::Unary(UnaryOp::Increment), 2),
        [b'+', ..] => or_assignment(BinaryOp::Add, 1),
        [b'-', b'-', ..] => (Kind::Unary(UnaryOp::Decrement), 2),
        [b'-', b'>', ..] => (Kind::Arrow, 2),
        [b'-', ..] => or_assignment(BinaryOp::Subtract, 1),
        [b'*', b'*', ..] => plain(BinaryOp::Power, 2),
        [b'*', ..] => or_assignment(BinaryOp::Multiply, 1),
        [b'/', ..] => or_assignment(BinaryOp::Divide, 1),
        [b'%', ..] => or_assignment(BinaryOp::Remainder, 1),
        [b'&', b'&', ..] => plain(BinaryOp::And, 2),
        [b'&', ..] => or_assignment(BinaryOp::BitAnd, 1),
        [b'|', b'|', ..] => plain(BinaryOp::Or, 2),
        [b'|', ..] => or_assignment(BinaryOp::BitOr, 1),
        [b'^', ..] => or_assignment(BinaryOp::BitXor, 1),
        _ => (Kind::Illegal, 1),
    }
}

fn number_len(rest: &[u8]) -> usize {
    let is_hex = rest.starts_with(b"0x");
    let continues = |at: usize| match rest[at] {
        b'.' => !is_hex && rest.get(at + 1).is_some_and(u8::is_ascii_digit),
        b'-' => !is_hex && matches!(rest[at - 1], b'e' | b'E'),
        byte => is_name_byte(byte),
    };
    (1..rest.len()).find(|&at| !continues(at)).unwrap_or(rest.len())
}

fn string_len(rest: &[u8]) -> usize {
    let mut at = 1;
    loop {
        match rest[at..] {
            [] | [b'\n' | b'\r', ..] => return at,
            [b'\\', b'\r', b'\n', ..] => at += 3,
            [b'\\', _, ..] => at += 2,
            [byte, ..] if byte == rest[0] => return at + 1,
            _ => at += 1,
        }
    }
}

pub(super) fn comment_len(rest: &[u8]) -> Option<usize> {
    match rest {
        [b'/', b'/', ..] => Some(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())),
        [b'/', b'*', inner @ ..] => {
            let close = memchr::memchr_iter(b'/', inner).find(|&at| at > 0 && inner[at - 1] == b'*');
            Some(close.map_or(rest.len(), |at| at + 3))
        }
        _ => None,
    }
}
