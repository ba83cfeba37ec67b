//! Rows for people (aligned), for programs (JSON) and for spreadsheets (CSV).

use serde::{Serialize, Serializer};
use serde_json::Value;
use solidx::project::printable::one_line;
use std::io::{self, Write};

/// Digits that a spreadsheet keeps of a number.
const SPREADSHEET_DIGITS: usize = 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Aligned,
    Json,
    Csv,
}

pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
}

impl Table {
    /// A repeated name gets a number, as in SQLite's subqueries, so that JSON loses no column.
    pub fn new(names: &[&str]) -> Self {
        let mut columns: Vec<String> = Vec::new();
        for name in names {
            let mut spellings = std::iter::once(name.to_string()).chain((1..).map(|count| format!("{name}:{count}")));
            columns.extend(spellings.find(|spelling| !columns.contains(spelling)));
        }
        Table { columns, rows: Vec::new() }
    }

    pub fn push(&mut self, row: impl Into<Vec<Value>>) {
        self.rows.push(row.into());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn render(&self, format: Format) -> io::Result<Vec<u8>> {
        match format {
            Format::Aligned => self.aligned(),
            Format::Json => json(&self.rows.iter().map(|row| Object(&self.columns, row)).collect::<Vec<_>>()),
            Format::Csv => self.csv(),
        }
    }

    /// `path` and `line` become one cell, which terminals and editors can follow.
    fn aligned(&self) -> io::Result<Vec<u8>> {
        let column = |name| self.columns.iter().position(|it| it == name);
        let place = column("path").zip(column("line"));
        let header: Vec<_> = self.columns.iter().map(|name| Value::from(name.as_str())).collect();
        let mut out = tabwriter::TabWriter::new(Vec::new()).minwidth(0).padding(2);
        for row in std::iter::once(&header).chain(&self.rows) {
            let mut cells: Vec<_> = row.iter().map(|cell| one_line(&text(cell))).collect();
            if let Some((path, line)) = place {
                if !row[line].is_null() {
                    cells[path] = format!("{}:{}", cells[path], cells[line]);
                }
                cells.remove(line);
            }
            writeln!(out, "{}", cells.join("\t"))?;
        }
        let padded = out.into_inner().map_err(|error| io::Error::other(error.to_string()))?;
        Ok(String::from_utf8_lossy(&padded).lines().flat_map(|line| [line.trim_end(), "\n"]).collect::<String>().into())
    }

    fn csv(&self) -> io::Result<Vec<u8>> {
        let mut out = csv::Writer::from_writer(Vec::new());
        out.write_record(self.columns.iter().map(|name| as_spreadsheet_text(name)))?;
        for row in &self.rows {
            out.write_record(row.iter().map(|cell| match cell {
                Value::Number(number)
                    if number.as_i64().is_none_or(|it| it.unsigned_abs() < 10u64.pow(SPREADSHEET_DIGITS as u32)) =>
                {
                    text(cell)
                }
                _ => as_spreadsheet_text(&text(cell)),
            }))?;
        }
        out.into_inner().map_err(|error| error.into_error())
    }
}

/// A row whose keys keep the order of the columns.
struct Object<'a>(&'a [String], &'a [Value]);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

pub fn json(value: &impl Serialize) -> io::Result<Vec<u8>> {
    Ok((serde_json::to_string(value)? + "\n").into())
}

fn text(cell: &Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// A leading `'` keeps a spreadsheet from running the cell as a formula, rounding a 256-bit slot,
/// or reading `007` and `1e5` as numbers.
fn as_spreadsheet_text(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = text.trim_start().starts_with(|it: char| it.is_ascii_digit() || it == '.')
        && text.trim().parse::<f64>().is_ok();
    let survives = text.len() <= SPREADSHEET_DIGITS && text.parse::<u64>().is_ok_and(|it| it.to_string() == text);
    if is_formula || is_number && !survives { format!("'{text}") } else { text.into() }
}
