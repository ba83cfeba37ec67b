//! Files and unsaved buffers, with LSP's UTF-16 positions.

use serde::{Deserialize, Serialize};
use solidx::syntax::text::Lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

impl Position {
    /// Further along its line.
    pub fn after(self, characters: usize) -> Position {
        Position { character: self.character + characters as u32, ..self }
    }
}

/// A file as saved, plus any unsaved insertions. Its methods take offsets into the saved file.
#[derive(Clone)]
pub struct Text {
    pub saved: String,
    current: String,
    lines: Lines,
    insertions: Vec<Insertion>,
}

#[derive(Clone)]
struct Insertion {
    saved_offset: usize,
    length: usize,
}

impl Text {
    pub fn new(saved: String) -> Self {
        Text { lines: Lines::new(&saved), current: saved.clone(), saved, insertions: Vec::new() }
    }

    /// Where the saved byte at `offset` now is.
    pub fn position(&self, offset: usize) -> Position {
        let offset = self.moved(offset);
        let line = self.lines.line_of(offset as u32);
        let start = self.lines.span(&self.current, line).map_or(0, |span| span.start as usize);
        Position { line, character: self.current[start..offset].encode_utf16().count() as u32 }
    }

    pub fn end(&self) -> Position {
        self.position(self.saved.len())
    }

    pub fn is_edited(&self) -> bool {
        !self.insertions.is_empty()
    }

    /// The buffer as it would be with `text` just before the saved byte at `offset`.
    pub fn with(&self, offset: usize, text: &str) -> String {
        let (before, after) = self.current.split_at(self.moved(offset));
        [before, text, after].concat()
    }

    pub fn insert(&mut self, offset: usize, text: &str) {
        self.current = self.with(offset, text);
        self.insertions.push(Insertion { saved_offset: offset, length: text.len() });
        self.lines = Lines::new(&self.current);
    }

    fn moved(&self, offset: usize) -> usize {
        let earlier = self.insertions.iter().filter(|it| it.saved_offset <= offset);
        offset + earlier.map(|it| it.length).sum::<usize>()
    }
}
