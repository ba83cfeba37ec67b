//! The next index. It is written under another name and renamed when whole, so it needs no journal.

use super::rows::{Cell, Rows, TABLES, Table};
use super::{beside, checksum, dependents, replace};
use crate::project::paths::folder_of;
use anyhow::Result;
use rusqlite::{Connection, params, params_from_iter};
use solidx::Source;
use solidx::project::format::SCHEMA;
use solidx::project::role::Role;
use solidx::syntax::compare::Moves;
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const SUFFIX: &str = ".draft";
const RANDOM_LETTERS: usize = 8;

/// One statement for many rows spares SQLite most of its work per row.
const BATCH: usize = 32;

pub struct Draft {
    // Closed before the file is removed.
    connection: Connection,
    file: NamedTempFile,
    index: PathBuf,
    inserts: Vec<Insert>,
    /// The indexes of a new file, which are quicker to make once its rows are there.
    deferred: Vec<String>,
}

struct Insert {
    columns: usize,
    one: String,
    batch: String,
}

impl Insert {
    fn into_table(connection: &Connection, table: &str) -> Result<Self> {
        let columns = connection.prepare(&format!("SELECT * FROM {table}"))?.column_count();
        let row = format!("({})", vec!["?"; columns].join(","));
        let sql = |rows| format!("INSERT OR IGNORE INTO {table} VALUES {}", vec![row.as_str(); rows].join(","));
        Ok(Insert { columns, one: sql(1), batch: sql(BATCH) })
    }
}

/// Gives the statements that make them again.
fn drop_indexes(connection: &Connection) -> Result<Vec<String>> {
    let mut query = connection.prepare("SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND sql NOTNULL")?;
    let indexes: Vec<(String, String)> = query.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?;
    let mut statements = Vec::new();
    for (name, sql) in indexes {
        connection.execute_batch(&format!("DROP INDEX {name}"))?;
        statements.push(sql);
    }
    Ok(statements)
}

fn prefix(index: &Path) -> OsString {
    beside(Path::new(index.file_name().unwrap_or_default()), ".").into()
}

pub(super) fn is_draft_of(index: &Path, name: &OsStr) -> bool {
    let rest = name.as_encoded_bytes().strip_prefix(prefix(index).as_encoded_bytes());
    rest.and_then(|it| it.strip_suffix(SUFFIX.as_bytes())).is_some_and(|it| it.len() == RANDOM_LETTERS)
}

impl Draft {
    /// Starts from a copy of the index, or from nothing.
    pub fn new(index: &Path, from_copy: bool) -> Result<Draft> {
        // Made as any other file is, not private as temporary ones are.
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let mut builder = tempfile::Builder::new();
        let prefix = prefix(index);
        let mut file =
            builder.prefix(&prefix).suffix(SUFFIX).rand_bytes(RANDOM_LETTERS).make_in(folder_of(index), create)?;
        if from_copy {
            std::io::copy(&mut File::open(index)?, file.as_file_mut())?;
        }
        let connection = Connection::open(file.path())?;
        // Two inserts and a delete for each table, and two statements for `raw_file`.
        connection.set_prepared_statement_cache_capacity(3 * TABLES.len() + 2);
        connection.execute_batch(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY;
             PRAGMA cache_size = -16000; PRAGMA secure_delete = ON; BEGIN",
        )?;
        let mut deferred = Vec::new();
        if !from_copy {
            connection.execute_batch(SCHEMA)?;
            deferred = drop_indexes(&connection)?;
        }
        let inserts = TABLES.iter().map(|table| Insert::into_table(&connection, table)).collect::<Result<_>>()?;
        Ok(Draft { connection, file, index: index.into(), inserts, deferred })
    }

    pub fn set_settings(&self, settings: &BTreeMap<String, String>) -> Result<()> {
        self.connection.execute("DELETE FROM raw_setting", [])?;
        for setting in settings {
            self.connection.execute("INSERT INTO raw_setting VALUES (?, ?)", setting)?;
        }
        Ok(())
    }

    pub fn set_file(&self, id: i64, path: &str, hash: &str, role: Role) -> Result<()> {
        let mut statement = self.connection.prepare_cached("REPLACE INTO raw_file VALUES (?, ?, ?, ?, ?)")?;
        statement.execute(params![id, path, hash, role == Role::Dependency, role.as_str()])?;
        Ok(())
    }

    /// Removes a file and its rows. Those that refer to it belong to its importers.
    pub fn remove_file(&self, id: i64) -> Result<()> {
        for table in TABLES {
            self.connection.prepare_cached(&format!("DELETE FROM {table} WHERE file = ?"))?.execute([id])?;
        }
        self.connection.prepare_cached("DELETE FROM raw_file WHERE id = ?")?.execute([id])?;
        Ok(())
    }

    pub fn remove_rows(&self, id: i64, tables: &[Table]) -> Result<()> {
        for &table in tables {
            let table = TABLES[table as usize];
            self.connection.prepare_cached(&format!("DELETE FROM {table} WHERE file = ?"))?.execute([id])?;
        }
        Ok(())
    }

    /// Makes the rows of other files follow an edit of this one.
    pub fn follow(&self, id: i64, source: &Source, moves: &Moves) -> Result<()> {
        dependents::follow(&self.connection, id, source, moves)
    }

    pub fn insert(&self, rows: &Rows) -> Result<()> {
        for (insert, cells) in self.inserts.iter().zip(&rows.cells) {
            let (batches, rest) = cells.split_at(cells.len() - cells.len() % (insert.columns * BATCH));
            self.execute_in_chunks(&insert.batch, batches, insert.columns * BATCH)?;
            self.execute_in_chunks(&insert.one, rest, insert.columns)?;
        }
        Ok(())
    }

    /// `sql` has this many `parameters`.
    fn execute_in_chunks(&self, sql: &str, cells: &[Cell], parameters: usize) -> Result<()> {
        if cells.is_empty() {
            return Ok(());
        }
        let mut statement = self.connection.prepare_cached(sql)?;
        for chunk in cells.chunks(parameters) {
            statement.execute(params_from_iter(chunk))?;
        }
        Ok(())
    }

    /// Makes the indexes that are still missing, and starts to put the file on disk. The first rows are quicker to index
    /// at once. The later ones are indexed as they come, while other threads work, so that little is left for the end.
    pub fn flush(&mut self) -> Result<()> {
        for sql in self.deferred.drain(..) {
            self.connection.execute_batch(&sql)?;
        }
        self.connection.execute_batch("COMMIT; BEGIN")?;
        Ok(self.file.as_file().sync_data()?)
    }

    /// Puts the draft in the index's place. `flush` must have made its indexes.
    pub fn publish(self) -> Result<()> {
        self.connection.execute_batch("COMMIT")?;
        self.connection.close().map_err(|(_, error)| error)?;
        checksum::write(self.file.as_file())?;
        self.file.as_file().sync_all()?;
        // If somebody wrote to the old file with sqlite3, SQLite would play their journal into the new one.
        for suffix in ["-journal", "-wal", "-shm"] {
            let _ = fs::remove_file(beside(&self.index, suffix));
        }
        Ok(replace::replace(self.file.into_temp_path(), &self.index)?)
    }
}
