//! Rows for people (aligned), for agents (compact), for programs (JSON) and for spreadsheets (CSV).

use crate::output::{self, Reader};
use anyhow::Result;
use rustc_hash::FxHashSet;
use serde::{Serialize, Serializer};
use serde_json::Value;
use solidx::project::printable::{self, one_line};
use std::io::Write;
use std::time::{Duration, Instant};

/// Rows are printed, and aligned, in blocks of at most this many, or of about this size when aligned.
const BLOCK_ROWS: usize = 10_000;
const BLOCK_BYTES: usize = 16 << 20;

/// Rows that come slowly are not held back for longer.
const BLOCK_TIME: Duration = Duration::from_secs(2);

/// How much of a cell a compact row has.
const CELL_CHARS: usize = 2_000;

/// Digits that a spreadsheet keeps of a number.
const SPREADSHEET_DIGITS: usize = 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Aligned,
    /// With a tab between cells, and long cells cut.
    Compact,
    Json,
    Csv,
}

/// All the rows of an answer.
pub struct Table {
    columns: &'static [&'static str],
    rows: Vec<Vec<Value>>,
}

impl Table {
    pub fn new(columns: &'static [&'static str]) -> Self {
        Table { columns, rows: Vec::new() }
    }

    pub fn push(&mut self, row: impl Into<Vec<Value>>) {
        self.rows.push(row.into());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn print(self, format: Format) -> Result<()> {
        print(self.columns, self.rows.into_iter().map(Ok), format)
    }
}

/// Prints rows as they come, until they end or nobody reads them.
pub fn print(names: &[&str], rows: impl Iterator<Item = Result<Vec<Value>>>, format: Format) -> Result<()> {
    let columns = distinct(names);
    let mut rows = rows.fuse().peekable();
    let mut is_first = true;
    loop {
        let taken = take_block(&mut rows)?;
        let block = Block { columns: &columns, rows: taken, is_first, is_last: rows.peek().is_none() };
        let text = match format {
            Format::Aligned => block.aligned()?,
            Format::Compact => block.compact(),
            Format::Json => block.json()?,
            Format::Csv => block.csv()?,
        };
        if output::write(&text)? == Reader::Gone || block.is_last {
            return Ok(());
        }
        is_first = false;
    }
}

/// A repeated name gets a number, as in SQLite's subqueries, so that JSON loses no column.
fn distinct(names: &[&str]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let mut columns = Vec::new();
    for name in names {
        let mut spelling = name.to_string();
        let mut count = 0;
        while !taken.insert(spelling.clone()) {
            count += 1;
            spelling = format!("{name}:{count}");
        }
        columns.push(spelling);
    }
    columns
}

fn take_block(rows: &mut impl Iterator<Item = Result<Vec<Value>>>) -> Result<Vec<Vec<Value>>> {
    let mut block = Vec::new();
    let mut widest = 0;
    let start = Instant::now();
    while block.len() < BLOCK_ROWS
        && block.len() * widest < BLOCK_BYTES
        && let Some(row) = rows.next().transpose()?
    {
        widest = widest.max(row.iter().map(|cell| size_of::<Value>() + cell.as_str().map_or(0, str::len)).sum());
        block.push(row);
        if start.elapsed() > BLOCK_TIME {
            break;
        }
    }
    Ok(block)
}

struct Block<'a> {
    columns: &'a [String],
    rows: Vec<Vec<Value>>,
    is_first: bool,
    is_last: bool,
}

impl Block<'_> {
    /// `path` and `line` become one cell, which terminals and editors can follow.
    fn cells(&self) -> Vec<Vec<String>> {
        let column = |name| self.columns.iter().position(|it| it == name);
        let place = column("path").zip(column("line"));
        let header: Vec<_> = self.columns.iter().map(|name| Value::from(name.as_str())).collect();
        let mut lines = Vec::new();
        for row in self.is_first.then_some(&header).into_iter().chain(&self.rows) {
            let mut cells: Vec<_> = row.iter().map(text).collect();
            if let Some((path, line)) = place {
                if !row[line].is_null() {
                    cells[path] = format!("{}:{}", cells[path], cells[line]);
                }
                cells.remove(line);
            }
            lines.push(cells);
        }
        lines
    }

    fn compact(&self) -> String {
        let cell = |text: &String| one_line(&output::cut(text, CELL_CHARS, "; substr() in a query gives the rest"));
        self.cells().iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join("\t") + "\n").collect()
    }

    fn aligned(&self) -> Result<String> {
        let mut out = tabwriter::TabWriter::new(Vec::new()).minwidth(0).padding(2);
        for cells in self.cells() {
            writeln!(out, "{}", cells.iter().map(|it| one_line(it)).collect::<Vec<_>>().join("\t"))?;
        }
        let padded = out.into_inner().map_err(|error| anyhow::anyhow!("{error}"))?;
        Ok(String::from_utf8_lossy(&padded).lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
    }

    fn json(&self) -> Result<String> {
        let objects = self.rows.iter().map(|row| serde_json::to_string(&Object { keys: self.columns, values: row }));
        let objects = printable::json(&objects.collect::<Result<Vec<_>, _>>()?.join(","));
        Ok(format!("{}{objects}{}", if self.is_first { "[" } else { "," }, if self.is_last { "]\n" } else { "" }))
    }

    fn csv(&self) -> Result<String> {
        let mut out = csv::Writer::from_writer(Vec::new());
        if self.is_first {
            out.write_record(self.columns.iter().map(|name| as_spreadsheet_text(name)))?;
        }
        for row in &self.rows {
            out.write_record(row.iter().map(csv_cell))?;
        }
        Ok(String::from_utf8(out.into_inner().map_err(|error| error.into_error())?)?)
    }
}

/// A row whose keys keep the order of the columns.
struct Object<'a> {
    keys: &'a [String],
    values: &'a [Value],
}

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.keys.iter().zip(self.values))
    }
}

fn text(cell: &Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn csv_cell(cell: &Value) -> String {
    let is_kept_whole = |integer: i64| integer.unsigned_abs() < 10u64.pow(SPREADSHEET_DIGITS as u32);
    match cell {
        Value::Number(number) if number.as_i64().is_none_or(is_kept_whole) => text(cell),
        _ => as_spreadsheet_text(&text(cell)),
    }
}

/// A leading `'` keeps a spreadsheet from running the cell as a formula, rounding a 256-bit slot,
/// or reading `007` and `1e5` as numbers.
fn as_spreadsheet_text(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = text.trim_start().starts_with(|it: char| it.is_ascii_digit() || it == '.')
        && text.trim().parse::<f64>().is_ok();
    let survives = text.len() <= SPREADSHEET_DIGITS && text.parse::<u64>().is_ok_and(|it| it.to_string() == text);
    let mark = if is_formula || is_number && !survives { "'" } else { "" };
    format!("{mark}{}", printable::lines(text))
}
