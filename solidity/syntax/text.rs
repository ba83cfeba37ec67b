//! Source text: decoding a file, spans and lines.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::fmt;

/// The largest source file that is read. The largest real ones are under 1 MB.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// The deepest nesting of brackets that is read.
pub const MAX_NESTING: usize = 256;

/// A range of byte offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Span { start, end }
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// Whether the byte at `offset` lies inside.
    pub fn contains(self, offset: u32) -> bool {
        self.start <= offset && offset < self.end
    }

    /// Whether a cursor at `offset` is inside or at either end.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    /// The text inside, or nothing if the span does not fit `text`.
    pub fn of(self, text: &str) -> &str {
        text.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

/// Why a file is not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Refusal {
    Utf16,
    TooLarge,
    TooDeep,
    ChainTooLong,
    /// The parser ran out of steps.
    TooTangled,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Refusal::Utf16 => write!(f, "it is UTF-16, which Solidity compilers do not read; save it as UTF-8"),
            Refusal::TooLarge => write!(f, "it is larger than {} MB; split it", MAX_FILE_BYTES >> 20),
            Refusal::TooDeep => write!(f, "its brackets nest more than {MAX_NESTING} deep; flatten the code"),
            Refusal::ChainTooLong => write!(f, "it has a chain of thousands of `else if`, `?:` or the like; split it"),
            Refusal::TooTangled => write!(f, "it has thousands of tokens in a row that make no statement; remove them"),
        }
    }
}

impl std::error::Error for Refusal {}

/// The text of a file, with every offset as on disk: a byte-order mark stays, and each byte that is
/// not UTF-8 becomes `?`.
pub fn decode(bytes: Vec<u8>) -> Result<String, Refusal> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Refusal::TooLarge);
    }
    let has_utf16_mark = matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let alternates_zeros = matches!(bytes[..], [0, 1..=255, 0, 1..=255, ..] | [1..=255, 0, 1..=255, 0, ..]);
    if has_utf16_mark || alternates_zeros {
        return Err(Refusal::Utf16);
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        let mut text = String::new();
        for chunk in error.as_bytes().utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|_| '?'));
        }
        text
    }))
}

/// What `files.hash` holds for these bytes.
pub fn content_hash(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

/// Lower-case digits, without `0x`.
pub fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}

/// Where each line starts. `\n`, `\r\n` and a lone `\r` each end a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lines(Vec<u32>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Lines(std::iter::once(0).chain(line_starts(text, 0, text.len())).collect())
    }

    /// Follows an edit that replaced `old` with `new_len` bytes and gave `text`.
    pub fn edit(&mut self, text: &str, old: Span, new_len: u32) {
        // The byte before the edit is read again: a `\r` there may have gained or lost its `\n`.
        let from = old.start.saturating_sub(1);
        let first = self.0.partition_point(|&it| it <= from);
        let last = self.0.partition_point(|&it| it <= old.end);
        for start in &mut self.0[last..] {
            *start = *start - old.end + old.start + new_len;
        }
        self.0.splice(first..last, line_starts(text, from as usize, (old.start + new_len) as usize));
    }

    /// The line that holds `offset`, from 0.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.0.partition_point(|&start| start <= offset).saturating_sub(1) as u32
    }

    /// Where the line (from 0) starts.
    pub fn start(&self, line: u32) -> Option<u32> {
        self.0.get(line as usize).copied()
    }

    pub fn shrink_to_fit(&mut self) {
        self.0.shrink_to_fit();
    }

    /// The line (from 0) without its line break.
    pub fn span(&self, text: &str, line: u32) -> Option<Span> {
        let start = *self.0.get(line as usize)?;
        let next = self.0.get(line as usize + 1).map_or(text.len() as u32, |&it| it);
        let content = Span::new(start, next).of(text).trim_end_matches(['\r', '\n']);
        Some(Span::new(start, start + content.len() as u32))
    }
}

fn line_starts(text: &str, from: usize, to: usize) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', &bytes[from..to]).map(move |at| from + at);
    breaks.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).map(|at| at as u32 + 1)
}

/// How many bytes of whole characters the two share at their starts, and how many more at their ends.
pub fn common_ends(a: &str, b: &str) -> (usize, usize) {
    let prefix = a.floor_char_boundary(a.bytes().zip(b.bytes()).take_while(|(x, y)| x == y).count());
    let a = &a[prefix..];
    let b = &b[prefix..];
    let suffix = a.bytes().rev().zip(b.bytes().rev()).take_while(|(x, y)| x == y).count();
    (prefix, a.len() - a.ceil_char_boundary(a.len() - suffix))
}
