//! `solidx query`: one SQL statement that only reads.

use super::index::Index;
use super::table::{self, Format};
use crate::caller::{self, advice};
use crate::output::ListError;
use anyhow::{Result, anyhow, ensure};
use rusqlite::ErrorCode;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use serde_json::Value;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Rows are printed as they come, but SQLite holds them for `ORDER BY`, `DISTINCT` and the like.
const MAX_MEMORY_MB: usize = 256;
const MAX_VALUE_MB: i32 = 32;

/// How many of its steps SQLite takes between two looks at the clock.
const STEPS: i32 = 1000;

pub fn query(index: &mut Index, sql: &str, format: Format, timeout: Duration) -> Result<()> {
    // With its temporary tables in memory, an endless query cannot fill the disk either.
    let limits = format!("PRAGMA temp_store = MEMORY; PRAGMA hard_heap_limit = {}", MAX_MEMORY_MB << 20);
    index.connection.execute_batch(&limits)?;
    index.connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE_MB << 20)?;
    // The time that a pager keeps us waiting does not count.
    let start = Instant::now();
    let row_asked_at = Arc::new(AtomicU64::new(0));
    let now = move || start.elapsed().as_millis() as u64;
    let asked_at = row_asked_at.clone();
    let is_overdue = move || Duration::from_millis(now() - asked_at.load(Ordering::Relaxed)) > timeout;
    index.connection.progress_handler(STEPS, Some(is_overdue))?;
    if caller::is_tool() {
        index.connection.authorizer(Some(authorize))?;
    }

    let mut statement = index.connection.prepare(sql).map_err(|error| explain_invalid(index, error))?;
    ensure!(
        statement.readonly(),
        "the statement would write, and the index is read-only; {}",
        advice("query a copy with sqlite3", "write a SELECT")
    );
    let columns = statement.column_count();
    ensure!(columns > 0, "the statement gives no rows; write a SELECT");

    let names: Vec<String> = statement.column_names().map(String::from).collect();
    let mut rows =
        statement.query_map([], |row| (0..columns).map(|column| row.get_ref(column).map(value)).collect())?;

    let rows = std::iter::from_fn(|| {
        row_asked_at.store(now(), Ordering::Relaxed);
        Some(rows.next()?.map_err(|error| explain(error, timeout)))
    });
    table::print(&names.iter().map(String::as_str).collect::<Vec<_>>(), rows, format)
}

/// A tool call sets nothing, and gets source only from `show`, which keeps to the project.
fn authorize(context: AuthContext) -> Authorization {
    let describes = |pragma: &str| ["table_info", "table_xinfo"].iter().any(|it| it.eq_ignore_ascii_case(pragma));
    match context.action {
        AuthAction::Pragma { pragma_name, pragma_value: Some(_) } if !describes(pragma_name) => Authorization::Deny,
        AuthAction::Read { table_name: "raw_source", .. } => Authorization::Deny,
        _ => Authorization::Allow,
    }
}

/// For a statement that SQLite cannot compile.
fn explain_invalid(index: &Index, error: rusqlite::Error) -> anyhow::Error {
    if format_of_missing_part(&error).is_some_and(|format| format > index.format()) {
        return index.too_old("the query");
    }
    match error {
        rusqlite::Error::MultipleStatement => anyhow!("there are several statements; give one at a time"),
        rusqlite::Error::SqlInputError { msg, .. } => refusal(index, &msg),
        other => refusal(index, &other.to_string()),
    }
}

fn explain(error: rusqlite::Error, timeout: Duration) -> anyhow::Error {
    let elsewhere = advice("run it with sqlite3", "split it");
    let (limit, way_out) = match error.sqlite_error_code() {
        Some(ErrorCode::OutOfMemory) => (format!("{MAX_MEMORY_MB} MB of memory"), elsewhere),
        Some(ErrorCode::TooBig) => (format!("{MAX_VALUE_MB} MB for one value"), elsewhere),
        Some(ErrorCode::OperationInterrupted) => (format!("{} s without a row", timeout.as_secs()), "raise --timeout"),
        _ if caller::is_tool() => return anyhow!("{error}; correct the query"),
        _ => return error.into(),
    };
    anyhow!("the query was stopped at the limit of {limit}; narrow it, or {way_out}")
}

/// The format that brought the view or the column which SQLite misses.
fn format_of_missing_part(error: &rusqlite::Error) -> Option<u32> {
    let message = error.to_string();
    let qualified = message.strip_prefix("no such ")?.split_whitespace().nth(1)?;
    let name = qualified.rsplit('.').next()?.to_ascii_lowercase();
    match name.as_str() {
        "effects" | "entry_points" | "entry_effects" | "storage_namespaces" | "constant_values" | "role" => Some(2),
        "entry_calls" | "access" | "lock" | "after_call" | "cause" | "field" => Some(3),
        _ => None,
    }
}

fn refusal(index: &Index, cause: &str) -> anyhow::Error {
    if caller::is_tool() {
        let sql = "SELECT v.name || '(' || group_concat(c.name, ', ' ORDER BY c.cid) || ')'
                   FROM sqlite_schema v, pragma_table_info(v.name) c WHERE v.type = 'view' GROUP BY v.name";
        return match index.column::<String>(sql, []) {
            Ok(views) if cause.starts_with("no such table") || cause.starts_with("no such column") => {
                anyhow!(ListError { message: format!("{cause}; the views are:"), items: views })
            }
            _ => anyhow!("{cause}; write one SELECT over the views, in SQLite's dialect"),
        };
    }
    anyhow!("{cause}; to see the views, run: solidx query \"SELECT name FROM sqlite_schema WHERE type = 'view'\"")
}

fn value(cell: ValueRef) -> Value {
    match cell {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).into(),
        ValueRef::Blob(bytes) => format!("0x{}", solidx::syntax::text::hex(bytes)).into(),
    }
}
