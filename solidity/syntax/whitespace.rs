//! The lines and indentation of a file, for code that writes into it.

use crate::syntax::source::Source;
use crate::syntax::text::Span;

impl Source {
    /// The line break that the file uses.
    pub fn line_break(&self) -> &'static str {
        match self.text.split_once('\n') {
            Some((first_line, _)) if first_line.ends_with('\r') => "\r\n",
            _ => "\n",
        }
    }

    /// The line that holds `offset`, without its break.
    pub fn line_at(&self, offset: u32) -> Span {
        let lines = self.lines();
        lines.span(&self.text, lines.line_of(offset)).unwrap_or_default()
    }

    /// The text from the start of its line to `offset`.
    pub fn line_before(&self, offset: u32) -> &str {
        Span::new(self.line_at(offset).start, offset).of(&self.text)
    }

    /// The text from `offset` to the end of its line.
    pub fn line_after(&self, offset: u32) -> &str {
        Span::new(offset, self.line_at(offset).end).of(&self.text)
    }

    /// The white space that starts the line of `offset`.
    pub fn indent_at(&self, offset: u32) -> &str {
        let line = self.line_at(offset).of(&self.text);
        line.strip_suffix(line.trim_start()).unwrap_or_default()
    }

    /// Where to insert after code that ends at `offset`: there, or past a `//` comment that follows it on its line.
    pub fn after_trailing_comment(&self, offset: u32) -> u32 {
        if self.line_after(offset).trim_start().starts_with("//") { self.line_at(offset).end } else { offset }
    }

    /// The span with its lines and the last line break, if nothing else is on them. Removing that leaves no empty line.
    pub fn with_whole_lines(&self, span: Span) -> Span {
        let is_alone = self.line_before(span.start).trim().is_empty() && self.line_after(span.end).trim().is_empty();
        if !is_alone {
            return span;
        }
        let end = self.line_at(span.end).end;
        let rest = self.text.get(end as usize..).unwrap_or_default();
        let line_break = ["\r\n", "\n"].into_iter().find(|it| rest.starts_with(it)).unwrap_or_default();
        Span::new(self.line_at(span.start).start, end + line_break.len() as u32)
    }
}
