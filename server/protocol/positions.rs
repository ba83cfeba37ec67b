//! Converts between byte offsets and LSP positions.

use solidx::Span;
use solidx::text::Lines;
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

#[derive(Clone, Copy)]
pub struct Positions<'t> {
    pub text: &'t str,
    lines: &'t Lines,
    encoding: Encoding,
    /// Editors drop a byte-order mark when they load a file, so on disk it does not count.
    hidden: u32,
}

impl<'t> Positions<'t> {
    pub fn new(text: &'t str, lines: &'t Lines, encoding: Encoding, is_buffer: bool) -> Self {
        Positions { text, lines, encoding, hidden: if !is_buffer && text.starts_with('\u{feff}') { 3 } else { 0 } }
    }

    fn line(self, line: u32) -> Option<Span> {
        self.lines.span(self.text, line).map(|span| Span::new(span.start.max(self.hidden), span.end))
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(self, position: Position) -> u32 {
        let Some(line) = self.line(position.line) else { return self.text.len() as u32 };
        let mut units = 0;
        let past = line.of(self.text).char_indices().find(|(_, c)| {
            units += if self.encoding == Encoding::Utf8 { c.len_utf8() } else { c.len_utf16() };
            units > position.character as usize
        });
        past.map_or(line.end, |(at, _)| line.start + at as u32)
    }

    pub fn span(self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize) as u32;
        let number = self.lines.line_of(offset);
        let line = self.line(number).unwrap_or_default();
        Position::new(number, self.encoding.len(Span::new(line.start, offset.min(line.end)).of(self.text)))
    }

    pub fn range(self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end.max(span.start)))
    }
}
