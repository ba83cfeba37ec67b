//! Converts between byte offsets and LSP positions.

use solidx::Span;
use solidx::syntax::text::Lines;
use std::cell::Cell;
use tower_lsp::lsp_types::{Position, Range};

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    pub fn len(self, text: &str) -> u32 {
        (if self == Encoding::Utf8 || text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32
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
        LastPosition(Cell::new(line.map(|it| Counted {
            offset,
            character: position.character,
            ..Counted::start_of(text, it)
        })))
    }
}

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
        let mark_len = if !is_buffer && text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() as u32 } else { 0 };
        Positions { text, lines, encoding, mark_len, last }
    }

    fn line(self, line: u32) -> Option<Span> {
        self.lines.span(self.text, line).map(|span| Span::new(span.start.max(self.mark_len), span.end))
    }

    /// A place in the line whose `character` is known.
    fn counted_in(self, line: Span) -> Counted {
        let start = Counted::start_of(self.text, line);
        self.last.0.get().filter(|it| it.line == start.line).unwrap_or(start)
    }

    fn width(self, c: char) -> u32 {
        (if self.encoding == Encoding::Utf8 { c.len_utf8() } else { c.len_utf16() }) as u32
    }

    /// A position past the end of its line, or of the text, means that end. One inside a character means its start.
    pub fn offset(self, position: Position) -> u32 {
        let Some(line) = self.line(position.line) else { return self.text.len() as u32 };
        let mut at = self.counted_in(line);
        let mut before = Span::new(line.start, at.offset).of(self.text).chars();
        while at.character > position.character
            && let Some(c) = before.next_back()
        {
            (at.offset, at.character) = (at.offset - c.len_utf8() as u32, at.character - self.width(c));
        }
        for c in Span::new(at.offset, line.end).of(self.text).chars() {
            if at.character + self.width(c) > position.character {
                break;
            }
            (at.offset, at.character) = (at.offset + c.len_utf8() as u32, at.character + self.width(c));
        }
        self.last.0.set(Some(at));
        at.offset
    }

    pub fn span(self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize) as u32;
        let number = self.lines.line_of(offset);
        let line = self.line(number).unwrap_or_default();
        let (known, offset) = (self.counted_in(line), offset.min(line.end).max(line.start));
        let between = self.encoding.len(Span::new(known.offset.min(offset), known.offset.max(offset)).of(self.text));
        let character = if offset < known.offset { known.character - between } else { known.character + between };
        self.last.0.set(Some(Counted { offset, character, ..known }));
        Position::new(number, character)
    }

    pub fn range(self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end.max(span.start)))
    }

    /// The span that an edit replaces, and its new text. Where the range cuts a surrogate pair in two, the span takes
    /// the whole character, and U+FFFD stands for the half that the editor keeps.
    pub fn replacement(self, range: Range, new: &str) -> (Span, String) {
        let cut_pair = |position: Position| {
            let offset = self.offset(position);
            let next = self.text.get(offset as usize..)?.chars().next()?;
            let is_cut = self.encoding == Encoding::Utf16 && next.len_utf16() == 2 && self.position(offset) != position;
            is_cut.then_some(next.len_utf8() as u32)
        };
        let (start, end) = (cut_pair(range.start.min(range.end)), cut_pair(range.start.max(range.end)));
        let half = |cut: Option<u32>| if cut.is_some() { "\u{fffd}" } else { "" };
        let span = self.span(range);
        (Span::new(span.start, span.end + end.unwrap_or(0)), [half(start), new, half(end)].concat())
    }
}
