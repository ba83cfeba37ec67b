//! The part of a command's output that one answer holds, with a last line that says how to get the rest.

use crate::output::{count, cut};
use anyhow::Result;
use solidx::project::printable::one_line;
use tokio::io::{AsyncBufReadExt, AsyncRead, BufReader};

const MAX_LINES: usize = 200;
const MAX_BYTES: usize = 16_000;
const MAX_LINE_CHARS: usize = 4_000;

/// What a command prints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Text,
    /// Findings, and then a line that counts them.
    Report,
    /// A line of column names, and rows.
    Table,
    /// A table that may never end, so its rows are not counted.
    Stream,
    /// Warnings, notes and errors. They are repeated on each page.
    Messages,
    /// For the server's own use, and never cut.
    Whole,
}

pub struct Page {
    shape: Shape,
    header: Option<String>,
    offset: usize,
    lines: Vec<String>,
    /// How many lines were read after the header.
    total: usize,
    /// The last line, if it is not on this page.
    last: Option<String>,
}

impl Page {
    pub async fn read(output: impl AsyncRead + Unpin, shape: Shape, offset: usize) -> Result<Page> {
        let mut reader = BufReader::new(output).lines();
        let mut page = Page { shape, header: None, offset, lines: Vec::new(), total: 0, last: None };
        let shorten = |line: &str| cut(line, MAX_LINE_CHARS, rest_of_line(shape));
        if matches!(shape, Shape::Table | Shape::Stream) {
            page.header = reader.next_line().await?.as_deref().map(shorten);
        }
        let mut bytes = 0;
        while let Some(line) = reader.next_line().await? {
            page.total += 1;
            if page.total <= offset {
                continue;
            }
            if shape == Shape::Whole {
                page.lines.push(line);
                continue;
            }
            let line = shorten(&line);
            bytes += line.len() + 1;
            if page.lines.is_empty() || page.lines.len() < MAX_LINES && bytes <= MAX_BYTES {
                page.lines.push(line);
                continue;
            }
            page.last = Some(line);
            if shape == Shape::Stream {
                break;
            }
        }
        Ok(page)
    }

    pub fn is_empty(&self) -> bool {
        self.total == 0
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    pub fn text(&self) -> String {
        let lines = self.header.iter().chain(&self.lines).cloned().chain(self.ending());
        lines.map(|line| line + "\n").collect()
    }

    fn ending(&self) -> Option<String> {
        let unit = if self.header.is_some() { "row" } else { "line" };
        let Some(last) = &self.last else {
            return match self.total {
                _ if !self.lines.is_empty() || self.shape == Shape::Messages => None,
                0 => Some("[none]".into()),
                total => Some(format!("[`offset` is past the end: there are {}]", count(total as u64, unit))),
            };
        };
        let first = self.offset + 1;
        let end = self.offset + self.lines.len();
        let total = self.total;
        let rest = format!("for the rest, call again with `offset`: {end}");
        Some(match self.shape {
            // An error comes last, and must not be lost behind the notes.
            Shape::Messages => format!("[cut: {end} of {total} lines of messages; the last follows]\n{last}"),
            Shape::Stream => format!("[cut: rows {first} to {end}, and there are more; narrow the query, or {rest}]"),
            Shape::Report => format!("[cut: lines {first} to {end} of {total}; {rest}]\n{last}"),
            _ => format!("[cut: {unit}s {first} to {end} of {total}; {rest}]"),
        })
    }
}

/// Where the rest of a long line is.
fn rest_of_line(shape: Shape) -> &'static str {
    match shape {
        Shape::Stream => "; select fewer columns",
        Shape::Text => "; the file has the rest",
        _ => "",
    }
}

pub fn error_line(error: &anyhow::Error) -> String {
    cut(&format!("error: {}", one_line(&format!("{error:#}"))), MAX_LINE_CHARS, "")
}
