//! Lines and columns, as the commands print them.

use crate::syntax::source::Source;
use crate::syntax::text::{Lines, Span};
use std::fmt;

/// Both from 1, and the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    /// `offset` lies on a character boundary.
    pub fn new(text: &str, lines: &Lines, offset: u32) -> Self {
        let line = lines.line_of(offset);
        let line_start = lines.span(text, line).unwrap_or_default().start;
        let before = Span::new(line_start, offset).of(text).trim_start_matches('\u{feff}');
        Position { line: line + 1, column: before.chars().count() as u32 + 1 }
    }
}

/// `line:column`
impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// `end` is just after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    pub fn new(source: &Source, span: Span) -> Self {
        let span = whole_characters(&source.text, span);
        let position = |offset| Position::new(&source.text, source.lines(), offset);
        Range { start: position(span.start), end: position(span.end) }
    }
}

/// `span`, widened to the characters that it cuts.
pub(super) fn whole_characters(text: &str, span: Span) -> Span {
    let start = text.floor_char_boundary(span.start as usize) as u32;
    let end = text.ceil_char_boundary(span.end as usize) as u32;
    Span::new(start, end.max(start))
}
