//! Splits text into tokens and comments. It accepts any text.

use super::token::{BinaryOp, Keyword, Kind, Token, UnaryOp};
use super::words::{self, is_name_byte};
use crate::text::Span;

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
        let (start, rest) = (self.at, &self.text.as_bytes()[self.at..]);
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
                    (self.starts_line, self.indent) = (true, 0);
                    while let Some(&space @ (b' ' | b'\t')) = bytes.get(self.at) {
                        self.indent += if space == b' ' { 1 } else { 4 };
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

fn comment_len(rest: &[u8]) -> Option<usize> {
    match rest {
        [b'/', b'/', ..] => Some(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())),
        [b'/', b'*', inner @ ..] => {
            let close = memchr::memchr_iter(b'/', inner).find(|&at| at > 0 && inner[at - 1] == b'*');
            Some(close.map_or(rest.len(), |at| at + 3))
        }
        _ => None,
    }
}

/// Whether a string token has its closing quote.
pub fn is_closed_string(token: &str) -> bool {
    let [quote, inner @ .., last] = token.trim_start_matches(char::is_alphabetic).as_bytes() else { return false };
    let backslashes = inner.iter().rev().take_while(|&&it| it == b'\\').count();
    quote == last && backslashes % 2 == 0
}

/// The bytes that a string token stands for.
pub fn string_value(token: &str) -> Vec<u8> {
    let Some(open) = token.find(['"', '\'']) else { return Vec::new() };
    let inner = &token[open + 1..];
    let inner = inner.strip_suffix(&token[open..=open]).unwrap_or(inner);
    let code = |digits: &mut dyn Iterator<Item = char>| digits.fold(0, |sum, c| sum * 16 + c.to_digit(16).unwrap_or(0));
    if token.starts_with("hex") {
        let digits: Vec<char> = inner.chars().filter(char::is_ascii_hexdigit).collect();
        return digits.chunks(2).map(|pair| code(&mut pair.iter().copied()) as u8).collect();
    }
    let (mut value, mut chars) = (Vec::new(), inner.chars());
    while let Some(mut c) = chars.next() {
        if c == '\\' {
            c = match chars.next() {
                Some('x') => {
                    value.push(code(&mut chars.by_ref().take(2)) as u8);
                    continue;
                }
                Some('u') => char::from_u32(code(&mut chars.by_ref().take(4))).unwrap_or('?'),
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some('\r') if chars.as_str().starts_with('\n') => {
                    chars.next();
                    continue;
                }
                Some('\n' | '\r') | None => continue,
                Some(other) => other,
            };
        }
        value.extend(c.encode_utf8(&mut [0; 4]).bytes());
    }
    value
}

#[derive(Clone, Copy, Debug)]
pub struct Comment {
    pub span: Span,
    pub is_doc: bool,
    pub is_block: bool,
}

/// The comments in `gap`, which lies between two tokens.
pub fn comments(text: &str, gap: Span) -> impl Iterator<Item = Comment> {
    let (bytes, mut at) = (gap.of(text).as_bytes(), 0);
    std::iter::from_fn(move || {
        at += memchr::memchr(b'/', &bytes[at..])?;
        let (start, rest) = (gap.start + at as u32, &bytes[at..]);
        let len = comment_len(rest)?;
        at += len;
        let is_doc = match rest[..len] {
            [_, b'/', b'/', b'/', ..] | [_, b'*', b'*', b'*' | b'/', ..] => false,
            [_, second, third, ..] => second == third,
            _ => false,
        };
        Some(Comment { span: Span::new(start, start + len as u32), is_doc, is_block: rest[1] == b'*' })
    })
}

/// The NatSpec for the token after `gap`. As in solc, it is the last block, or the last run of `///` lines.
pub fn doc_comment(text: &str, gap: Span) -> Option<Span> {
    let mut found: Option<Comment> = None;
    for mut comment in comments(text, gap).filter(|it| it.is_doc) {
        if let Some(above) = found.filter(|it| !it.is_block && !comment.is_block) {
            let between = Span::new(above.span.end, comment.span.start).of(text);
            if matches!(between.trim_end_matches([' ', '\t']), "\n" | "\r\n" | "\r") {
                comment.span.start = above.span.start;
            }
        }
        found = Some(comment);
    }
    found.map(|it| it.span)
}
