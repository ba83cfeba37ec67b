//! Splits text into tokens and comments. It accepts any text.

use super::words::{self, is_name_byte};
use crate::text::Span;
use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    /// The name of a built-in type.
    Elementary,
    Number,
    /// `ether`, `days` and so on, after a number.
    Unit,
    /// With its quotes, and its `hex` or `unicode`. An unclosed one ends with its line.
    String,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Semicolon,
    Comma,
    Dot,
    Operator,
    /// Before the first token or after the last.
    Nothing,
}

impl Kind {
    pub fn is_word(self) -> bool {
        matches!(self, Kind::Name | Kind::Keyword | Kind::Elementary | Kind::Unit)
    }

    pub fn opens(self) -> bool {
        matches!(self, Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace)
    }

    pub fn closes(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lexeme<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub span: Span,
    pub first_on_line: bool,
    /// The width of the white space that starts its line.
    pub indent: u32,
}

#[derive(Clone)]
pub(super) struct Lexer<'t, 'r> {
    text: &'t str,
    /// The furthest offset that this lexer or a clone of it has read to.
    reach: &'r Cell<u32>,
    at: usize,
    first_on_line: bool,
    indent: u32,
}

impl<'t, 'r> Lexer<'t, 'r> {
    pub fn new(text: &'t str, start: u32, reach: &'r Cell<u32>) -> Self {
        Lexer { text, reach, at: (start as usize).min(text.len()), first_on_line: start == 0, indent: 0 }
    }

    /// The next token, or `Kind::Nothing` at the end of the text.
    pub fn next(&mut self) -> Lexeme<'t> {
        self.skip_trivia();
        let (start, rest) = (self.at, &self.text.as_bytes()[self.at..]);
        let (mut kind, len) = token(rest);
        self.at += len;
        self.reach.set(self.reach.get().max(self.at as u32));
        let text = self.text.get(start..self.at).unwrap_or_default();
        if kind == Kind::Name && rest[0].is_ascii_lowercase() {
            if words::is_keyword(text) {
                kind = Kind::Keyword;
            } else if words::is_elementary(text) {
                kind = Kind::Elementary;
            }
        }
        let (span, first_on_line) = (Span::new(start as u32, self.at as u32), std::mem::take(&mut self.first_on_line));
        Lexeme { kind, text, span, first_on_line, indent: self.indent }
    }

    pub fn peek(&self) -> Lexeme<'t> {
        self.clone().next()
    }

    fn skip_trivia(&mut self) {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.at) {
            match byte {
                b'\n' | b'\r' => {
                    self.at += 1;
                    (self.first_on_line, self.indent) = (true, 0);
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
        [] => (Kind::Nothing, 0),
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
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (Kind::Operator, 3),
        [b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b':', b'=', ..]
        | [b'=' | b'-', b'>', ..] => (Kind::Operator, 2),
        [first @ (b'<' | b'>' | b'+' | b'-' | b'*' | b'&' | b'|'), second, ..] if first == second => {
            (Kind::Operator, 2)
        }
        _ => (Kind::Operator, 1),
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
                Some('\n') | None => continue,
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
