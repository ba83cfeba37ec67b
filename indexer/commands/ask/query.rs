//! `solidx query`: one SQL statement that only reads.

use super::index::Index;
use super::table::Table;
use anyhow::{Result, anyhow, ensure};
use rusqlite::types::ValueRef;
use serde_json::Value;

pub fn query(index: &Index, sql: &str) -> Result<Table> {
    let mut statement = index.connection.prepare(sql).map_err(|error| match error {
        rusqlite::Error::MultipleStatement => anyhow!("there are several statements; give one at a time"),
        rusqlite::Error::SqlInputError { msg, .. } => refusal(&msg),
        other => refusal(&other.to_string()),
    })?;
    ensure!(statement.readonly(), "the statement would write, and the index is read-only; query a copy with sqlite3");
    let columns = statement.column_count();
    ensure!(columns > 0, "the statement gives no rows; write a SELECT");

    let mut table = Table::new(&statement.column_names().collect::<Vec<_>>());
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        table.push((0..columns).map(|column| row.get_ref(column).map(value)).collect::<Result<Vec<_>, _>>()?);
    }
    Ok(table)
}

fn refusal(cause: &str) -> anyhow::Error {
    anyhow!("{cause}; to see the views, run: solidx query \"SELECT name FROM sqlite_schema WHERE type = 'view'\"")
}

fn value(cell: ValueRef) -> Value {
    match cell {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).into(),
        ValueRef::Blob(bytes) => format!("0x{}", solidx::text::hex(bytes)).into(),
    }
}
