//! What is kept of each indexed file on disk without its text: its hash, and where its lines start.

use super::{Stamp, disk};
use solidx::Span;
use solidx::text::{Lines, content_hash, decode};
use std::path::Path;

pub struct Scan {
    pub stamp: Stamp,
    pub hash: String,
    pub lines: Option<LineTable>,
}

/// Enough to give a position in a line that is all ASCII, where every encoding counts alike.
pub struct LineTable {
    lines: Lines,
    len: u32,
    /// The other lines, in order.
    wide: Vec<u32>,
}

impl Scan {
    pub fn of(file: &Path, with_lines: bool) -> Option<Scan> {
        let (bytes, stamp) = disk::read_bytes(file)?;
        let hash = content_hash(&bytes);
        Some(Scan {
            stamp,
            hash,
            lines: with_lines.then(|| decode(bytes).ok()).flatten().map(|it| LineTable::new(&it)),
        })
    }

    pub fn tabled_bytes(&self) -> u64 {
        self.lines.as_ref().map_or(0, |it| it.len.into())
    }
}

impl LineTable {
    fn new(text: &str) -> Self {
        let (mut lines, mut wide) = (Lines::new(text), Vec::new());
        lines.shrink_to_fit();
        if !text.is_ascii() {
            const CHUNK: usize = 64;
            for (start, chunk) in (0..).step_by(CHUNK).zip(text.as_bytes().chunks(CHUNK)).filter(|it| !it.1.is_ascii())
            {
                wide.extend(
                    (start..).zip(chunk).filter(|it| !it.1.is_ascii()).map(|(offset, _)| lines.line_of(offset)),
                );
            }
            wide.dedup();
            wide.shrink_to_fit();
        }
        LineTable { lines, len: text.len() as u32, wide }
    }

    /// The line and the column at which a name starts. `None` if it takes the text to tell.
    pub fn place(&self, name: Span) -> Option<(u32, u32)> {
        let line = self.lines.line_of(name.start);
        let is_plain = name.end <= self.len && self.wide.binary_search(&line).is_err();
        let start = self.lines.start(line).filter(|_| is_plain)?;
        Some((line, name.start - start))
    }
}
