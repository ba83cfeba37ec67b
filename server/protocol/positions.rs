//! Converts between byte offsets and LSP positions.
//!
//! A position is a line and a `character`, which counts UTF-16 code units unless the client takes UTF-8. In the line
//! `é = x`, `x` is at byte 5, and at character 4 in UTF-16.

use solidx::Span;
use solidx::syntax::text::Lines;
use std::cell::Cell;
use tower_lsp::lsp_types::{Position, Range};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    pub fn len(self, text: &str) -> u32 {
        let len = if self == Encoding::Utf8 || text.is_ascii() { text.len() } else { text.encode_utf16().count() };
        len as u32
    }
}

/// Where the last conversion ended. The next one counts from there, so that a long line is not counted from its start
/// for each of its tokens. It must not outlive a text that it was used on.
#[derive(Default)]
pub struct LastPosition(Cell<Option<Counted>>);

impl LastPosition {
    /// For a buffer that has been edited from `offset` on, which was at `position` before.
    pub fn at(text: &str, lines: &Lines, offset: u32, position: Position) -> Self {
        let line = lines.span(text, position.line).filter(|it| it.touches(offset));
        let counted =
            line.map(|line| Counted { offset, character: position.character, ..Counted::start_of(text, line) });
        LastPosition(Cell::new(counted))
    }
}

/// A place whose offset and `character` are both known.
#[derive(Clone, Copy)]
struct Counted {
    /// The address of the line's text.
    line: usize,
    offset: u32,
    character: u32,
}

impl Counted {
    fn start_of(text: &str, line: Span) -> Self {
        Counted { line: text.as_ptr().addr() + line.start as usize, offset: line.start, character: 0 }
    }
}

#[derive(Clone, Copy)]
pub struct Positions<'t> {
    pub text: &'t str,
    lines: &'t Lines,
    encoding: Encoding,
    /// The length of the byte-order mark of a file on disk. Editors drop it on loading, so it does not count.
    mark_len: u32,
    last: &'t LastPosition,
}

impl<'t> Positions<'t> {
    pub fn new(text: &'t str, lines: &'t Lines, encoding: Encoding, is_buffer: bool, last: &'t LastPosition) -> Self {
        let has_mark = !is_buffer && text.starts_with(BYTE_ORDER_MARK);
        let mark_len = if has_mark { BYTE_ORDER_MARK.len_utf8() as u32 } else { 0 };
        Positions { text, lines, encoding, mark_len, last }
    }

    fn line(self, line: u32) -> Option<Span> {
        self.lines.span(self.text, line).map(|span| Span::new(span.start.max(self.mark_len), span.end))
    }

    /// A place in the line whose `character` is known.
    fn counted_in(self, line: Span) -> Counted {
        let start = Counted::start_of(self.text, line);
        match self.last.0.get() {
            Some(last) if last.line == start.line => last,
            _ => start,
        }
    }

    fn width(self, c: char) -> u32 {
        match self.encoding {
            Encoding::Utf8 => c.len_utf8() as u32,
            Encoding::Utf16 => c.len_utf16() as u32,
        }
    }

    /// A position past the end of its line, or of the text, means that end. One inside a character means its start.
    pub fn offset(self, position: Position) -> u32 {
        let Some(line) = self.line(position.line) else { return self.text.len() as u32 };
        let mut at = self.counted_in(line);
        let mut before = Span::new(line.start, at.offset).of(self.text).chars();
        while at.character > position.character
            && let Some(c) = before.next_back()
        {
            at.offset -= c.len_utf8() as u32;
            at.character -= self.width(c);
        }
        for c in Span::new(at.offset, line.end).of(self.text).chars() {
            if at.character + self.width(c) > position.character {
                break;
            }
            at.offset += c.len_utf8() as u32;
            at.character += self.width(c);
        }
        self.last.0.set(Some(at));
        at.offset
    }

    pub fn span(self, range: Range) -> Span {
        let start = self.offset(range.start);
        let end = self.offset(range.end);
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize) as u32;
        let number = self.lines.line_of(offset);
        let line = self.line(number).unwrap_or_default();
        let offset = offset.min(line.end).max(line.start);
        let known = self.counted_in(line);
        let character = if offset < known.offset {
            known.character - self.encoding.len(Span::new(offset, known.offset).of(self.text))
        } else {
            known.character + self.encoding.len(Span::new(known.offset, offset).of(self.text))
        };
        self.last.0.set(Some(Counted { offset, character, ..known }));
        Position::new(number, character)
    }

    pub fn range(self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end.max(span.start)))
    }

    /// The span that an edit replaces, and its new text. Where the range cuts a surrogate pair in two, the span takes
    /// the whole character, and U+FFFD stands for the half that the editor keeps.
    pub fn replacement(self, range: Range, new: &str) -> (Span, String) {
        let cut_at_start = self.character_cut_by(range.start.min(range.end));
        let cut_at_end = self.character_cut_by(range.start.max(range.end));
        let kept_half = |cut: Option<char>| if cut.is_some() { "\u{fffd}" } else { "" };
        let mut span = self.span(range);
        if let Some(cut) = cut_at_end {
            span.end += cut.len_utf8() as u32;
        }
        (span, [kept_half(cut_at_start), new, kept_half(cut_at_end)].concat())
    }

    /// The character whose two surrogates `position` lies between.
    fn character_cut_by(self, position: Position) -> Option<char> {
        let offset = self.offset(position);
        let next = self.text.get(offset as usize..)?.chars().next()?;
        let is_cut = self.encoding == Encoding::Utf16 && next.len_utf16() == 2 && self.position(offset) != position;
        is_cut.then_some(next)
    }
}
