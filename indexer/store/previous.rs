//! What is at the index's path before a run. It may be anything: a project can ship a file of that name.

use super::Problem;
use super::checksum::{self, HEADER_BYTES};
use crate::compilers::Effort;
use crate::project::INDEX_FILE;
use crate::scan::Import;
use anyhow::{Context, Result, bail};
use rusqlite::{Connection, OpenFlags, Row};
use rustc_hash::FxHashMap;
use solidx::project::format::{self, SCHEMA};
use solidx::project::role::Role;
use solidx::syntax::outline::Outline;
use solidx::syntax::text::content_hash;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

/// The fields of SQLite's header that tell whose a file is: <https://sqlite.org/fileformat.html>.
const MAGIC: &[u8] = b"SQLite format 3\0";
const USER_VERSION_AT: usize = 60;
const APPLICATION_ID_AT: usize = 68;

/// For each earlier format, the hash of its schema's statements, sorted and joined by line breaks.
const EARLIER_SCHEMAS: [(u32, &str); 2] = [
    (1, "c4b5d95dc935e36d7ddc081fa5069ea8ea6dce5224d470cf883e05395c1d2d5f"),
    (2, "65bb9105acf7caa9b6af0fd4d2ce48f3f66a65574011fb15fdff8db19b251b30"),
];

pub enum Existing {
    Nothing,
    /// Ours to replace, but of no use.
    Damaged,
    /// In any released format.
    Index(Connection),
}

/// What an index was built from.
#[derive(Default)]
pub struct State {
    /// It lacks tables of today's format, so the next index is not made from a copy of it.
    pub is_earlier_format: bool,
    pub settings: BTreeMap<String, String>,
    pub files: BTreeMap<String, FileState>,
}

#[derive(Default)]
pub struct FileState {
    pub id: i64,
    pub hash: String,
    pub is_dependency: bool,
    /// `None` in format 1.
    pub role: Option<Role>,
    pub effort: Effort,
    pub wants_solc: Option<String>,
    pub node_count: u32,
    pub ref_count: u32,
    pub imports: Vec<Import>,
    pub problems: Vec<Problem>,
}

/// A file's role in an index of format 1, which has no column for it. `folders` is the setting of that name.
pub fn role_in_format_1(path: &str, is_dependency: bool, folders: &[String]) -> Role {
    if is_dependency { Role::Dependency } else { Role::of_own(path, &Role::folders(folders)) }
}

impl Existing {
    /// Fails if the file must not be replaced.
    pub fn open(path: &Path) -> Result<Existing> {
        let shown = path.display();
        let foreign = || format!("{shown} is not a solidx index, and is left as it is; name another file with --db");
        match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Existing::Nothing),
            Ok(metadata) if !metadata.is_file() => bail!(foreign()),
            _ => {}
        }
        let mut header = Vec::new();
        let read = File::open(path).and_then(|file| file.take(HEADER_BYTES as u64).read_to_end(&mut header));
        read.with_context(|| format!("cannot read {shown}"))?;
        if header.is_empty() {
            return Ok(Existing::Nothing);
        }
        if !header.starts_with(MAGIC) || header.len() < HEADER_BYTES {
            // With the header gone, only the name says that the file was ours.
            anyhow::ensure!(path.file_name() == Some(INDEX_FILE.as_ref()), foreign());
            return Ok(Existing::Damaged);
        }
        // Each has four bytes, the highest first.
        let field = |at: usize| header[at..at + 4].iter().fold(0, |number, &byte| number << 8 | u32::from(byte));
        anyhow::ensure!(field(APPLICATION_ID_AT) == format::application_id(), foreign());
        let format = field(USER_VERSION_AT);
        let ours = format::version();
        if format > ours {
            bail!(
                "{shown} has format {format}, and this solidx knows only format {ours}; upgrade solidx, or delete the file"
            );
        }
        let connection =
            Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX);
        // A view or trigger of somebody else's making is never run.
        let connection = connection.ok().filter(|it| has_schema(it, format).unwrap_or(false));
        Ok(connection.map_or(Existing::Damaged, Existing::Index))
    }

    /// `None` if there is no index, or it cannot be read.
    pub fn state(&self) -> Option<State> {
        let Existing::Index(connection) = self else { return None };
        read_state(connection).ok()
    }

    /// Whether the file is as it was written. A run that changes nothing would not notice otherwise.
    pub fn is_intact(path: &Path) -> bool {
        File::open(path).is_ok_and(|file| checksum::is_intact(&file))
    }

    /// A file's gas estimates, by the offsets of their declarations.
    pub fn gas(&self, id: i64) -> Result<Vec<(u32, String)>> {
        let Existing::Index(connection) = self else { return Ok(Vec::new()) };
        let mut statement = connection.prepare_cached("SELECT offset, gas FROM raw_gas WHERE file = ?")?;
        Ok(statement.query_map([id], |row| row.try_into())?.collect::<Result<_, _>>()?)
    }

    pub fn text(&self, id: i64) -> Option<String> {
        let Existing::Index(connection) = self else { return None };
        connection.query_row("SELECT text FROM raw_source WHERE file = ?", [id], |row| row.get(0)).ok()
    }

    pub fn outline(&self, id: i64, text: &str) -> Option<Outline> {
        let Existing::Index(connection) = self else { return None };
        let mut statement = connection.prepare_cached("SELECT outline FROM raw_source WHERE file = ?").ok()?;
        let encoded: Vec<u8> = statement.query_row([id], |row| row.get(0)).ok()?;
        Outline::decode(&encoded, text)
    }
}

pub fn format_of(connection: &Connection) -> rusqlite::Result<u32> {
    connection.pragma_query_value(None, "user_version", |row| row.get(0))
}

fn has_schema(connection: &Connection, format: u32) -> rusqlite::Result<bool> {
    let mut statement = connection.prepare("SELECT sql FROM sqlite_schema WHERE sql NOTNULL ORDER BY sql")?;
    let found = statement.query_map([], |row| row.get(0))?.collect::<Result<Vec<String>, _>>()?;
    if format != format::version() {
        return Ok(EARLIER_SCHEMAS.contains(&(format, &content_hash(found.join("\n").as_bytes()))));
    }
    let is_ours = |sql: &String| SCHEMA.contains(&format!("\n{sql};"));
    Ok(found.len() == SCHEMA.matches("\nCREATE ").count() && found.iter().all(is_ours))
}

fn for_each_row(connection: &Connection, sql: &str, mut read: impl FnMut(&Row) -> Result<()>) -> Result<()> {
    let mut statement = connection.prepare(sql)?;
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        read(row)?;
    }
    Ok(())
}

fn read_state(connection: &Connection) -> Result<State> {
    let mut settings = BTreeMap::new();
    for_each_row(connection, "SELECT key, value FROM raw_setting", |row| {
        settings.insert(row.get(0)?, row.get(1)?);
        Ok(())
    })?;

    let mut files = Files::read(connection)?;
    let sql =
        "SELECT file, offset, written, path FROM raw_import LEFT JOIN raw_file ON id = target ORDER BY file, offset";
    for_each_row(connection, sql, |row| {
        let (file, offset, written, target) = row.try_into()?;
        files.get(file)?.imports.push(Import { offset, written, target });
        Ok(())
    })?;
    let found_format = format_of(connection)?;
    let is_earlier_format = found_format < format::version();
    let sql = match found_format {
        1 | 2 => "SELECT file, message, NULL, NULL FROM raw_problem ORDER BY file, position",
        _ => "SELECT file, message, line, quoted_path FROM raw_problem ORDER BY file, position",
    };
    for_each_row(connection, sql, |row| {
        let (file, message, line, quoted_path) = row.try_into()?;
        files.get(file)?.problems.push(Problem { message, line, quoted_path });
        Ok(())
    })?;
    if found_format > 1 {
        for_each_row(connection, "SELECT id, role FROM raw_file", |row| {
            files.get(row.get(0)?)?.role = Role::parse(row.get_ref(1)?.as_str()?);
            Ok(())
        })?;
    }
    Ok(State { is_earlier_format, settings, files: files.by_id.into_values().collect() })
}

/// Each file's path and state, while the tables are read.
struct Files {
    by_id: FxHashMap<i64, (String, FileState)>,
}

impl Files {
    fn read(connection: &Connection) -> Result<Self> {
        let sql = "SELECT id, path, hash, is_dependency, effort, wants_solc, node_count, ref_count
                   FROM raw_file LEFT JOIN raw_build ON file = id";
        let mut by_id = FxHashMap::default();
        for_each_row(connection, sql, |row| {
            let (id, path, hash, is_dependency, effort, wants_solc, node_count, ref_count) = row.try_into()?;
            // New ids count on from the highest, so one that could overflow is damage.
            let id = <i64 as From<u32>>::from(id);
            let effort = Effort::from_number(effort).context("no such effort")?;
            let file = FileState {
                id,
                hash,
                is_dependency,
                effort,
                wants_solc,
                node_count,
                ref_count,
                ..FileState::default()
            };
            by_id.insert(id, (path, file));
            Ok(())
        })?;
        Ok(Files { by_id })
    }

    fn get(&mut self, id: i64) -> Result<&mut FileState> {
        let (_, file) = self.by_id.get_mut(&id).context("no such file")?;
        Ok(file)
    }
}
