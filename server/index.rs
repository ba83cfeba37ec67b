//! Reads `.solidx.db`. The file may be a stranger's, so it is opened read-only and with limits,
//! and nothing in it is taken on trust.

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags, Params, Row};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::DeserializeOwned;
use smol_str::SmolStr;
use solidx::DeclKind;
use solidx::project::format;
use solidx::project::imports::file_name;
use solidx::sema::code::Access;
use solidx::syntax::text::MAX_FILE_BYTES;
use solidx::syntax::words::{find_word, is_identifier};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A query that takes longer than this is not running on our tables.
const TIME_LIMIT: Duration = Duration::from_secs(5);

/// How many of SQLite's steps lie between two looks at the clock.
const STEPS_PER_LOOK: i32 = 100_000;

/// Room for a file's outline, which can be several times as long as its text.
const MAX_VALUE_BYTES: i32 = 8 * MAX_FILE_BYTES as i32;

/// More than there are queries.
const KEPT_STATEMENTS: usize = 32;

thread_local!(static QUERY_START: Cell<Instant> = Cell::new(Instant::now()));

const OUTLINE: &str = "SELECT outline FROM raw_source WHERE file = ?";
const TEXT: &str = "SELECT text FROM raw_source WHERE file = ?";
const IMPORTS: &str = "SELECT target FROM raw_import WHERE file = ? AND target IS NOT NULL";
const IMPORTERS: &str = "SELECT file FROM raw_import WHERE target IS ?";
const IMPORT_SPELLINGS: &str = "SELECT file, written FROM raw_import WHERE target = ?";
const BINDINGS: &str = "SELECT offset, target_file, target_offset FROM raw_ref WHERE file = ? ORDER BY offset";
const USES: &str = "SELECT file, offset, access FROM raw_ref WHERE target_file = ? AND target_offset = ?";
const OVERRIDERS: &str = "SELECT file, offset FROM raw_override WHERE base_file = ? AND base_offset = ?";
const DERIVED: &str = "SELECT file, offset FROM raw_inherit WHERE base_file = ? AND base_offset = ? AND is_direct";
const DESCENDANTS: &str = "SELECT file, offset FROM raw_inherit WHERE base_file = ? AND base_offset = ?";
const NAMED: &str = "SELECT file, offset, kind, container FROM raw_node WHERE name = ? AND reach > 0";
const GAS: &str = "SELECT gas FROM raw_gas WHERE file = ? AND offset = ?";
const SETTING: &str = "SELECT value FROM raw_setting WHERE key = ?";
const MISSING_IMPORTS: &str = "SELECT file, written FROM raw_import WHERE target IS NULL";
const USE_COUNTS: &str = "SELECT n.name, (SELECT count(*) FROM raw_ref r JOIN raw_file f ON f.id = r.file \
    WHERE r.target_file = n.file AND r.target_offset = n.offset AND NOT f.is_dependency) \
    FROM raw_node n WHERE n.file = ? AND n.kind NOT IN ('parameter', 'return', 'local', 'yul_variable')";

// These read a whole table, once for each index.
const FILES: &str = "SELECT id, path, hash, is_dependency FROM raw_file";
const NAMES: &str = "SELECT name, max(reach), kind FROM raw_node WHERE reach > 0 GROUP BY name ORDER BY name";
const ALIASING: &str = "SELECT file FROM raw_node WHERE reach > 0 AND kind = 'alias'";
const LIBRARIES: &str = "SELECT DISTINCT file FROM raw_node WHERE reach > 0 AND kind = 'library'";

/// `raw_node.reach` of a declaration at file level. That of a member is 1, and that of a local 0.
const TOP_LEVEL_REACH: u8 = 2;

pub type FileId = u32;

/// What an import leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Imported {
    File(FileId),
    /// No file was found for it.
    Missing,
}

/// A use in a file, and the declaration that the compiler has bound it to.
pub struct Binding {
    pub offset: u32,
    pub target_file: FileId,
    pub target_offset: u32,
}

/// A use of a declaration.
pub struct UseRow<'a> {
    pub file: &'a IndexedFile,
    pub offset: u32,
    pub access: Access,
}

pub struct IndexedFile {
    pub id: FileId,
    pub path: String,
    pub hash: String,
    pub is_dependency: bool,
    imports: OnceCell<Vec<FileId>>,
    importers: OnceCell<Vec<FileId>>,
    use_counts: OnceCell<FxHashMap<SmolStr, u32>>,
}

/// A name that is declared at file or contract level somewhere.
pub struct Name {
    pub text: SmolStr,
    pub is_top_level: bool,
    pub kind: DeclKind,
}

pub struct Declaration<'a> {
    pub file: &'a IndexedFile,
    pub offset: u32,
    pub kind: DeclKind,
    pub container: Option<String>,
}

pub struct Index {
    path: PathBuf,
    connection: RefCell<Option<Connection>>,
    /// Sorted by path.
    pub files: Vec<IndexedFile>,
    by_id: FxHashMap<FileId, usize>,
    by_path: FxHashMap<String, usize>,
    /// Positions in `files`, sorted by the last part of the path.
    by_name: OnceCell<Vec<usize>>,
    missing_imports: OnceCell<FxHashMap<FileId, Vec<String>>>,
    names: OnceCell<Vec<Name>>,
    aliasing: OnceCell<FxHashSet<FileId>>,
    libraries: OnceCell<Vec<FileId>>,
    /// The first query that failed. What was answered since may lack rows.
    pub failure: OnceCell<String>,
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    // The indexer never writes in place, and the file is opened anew whenever its stamp changes. So SQLite need not lock
    // it, look for a journal and read the header for each query.
    let uri = format!("file:{}?immutable=1", percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC));
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX | OpenFlags::SQLITE_OPEN_URI;
    let mut connection = Connection::open_with_flags(uri, flags)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    for feature in [DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW] {
        connection.set_db_config(feature, false)?;
    }
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES)?;
    connection.set_prepared_statement_cache_capacity(KEPT_STATEMENTS);
    QUERY_START.set(Instant::now());
    connection.progress_handler(STEPS_PER_LOOK, Some(|| QUERY_START.get().elapsed() > TIME_LIMIT))?;
    connection.execute_batch("PRAGMA cell_size_check = ON; PRAGMA cache_size = -512")?;
    Ok(connection)
}

fn unreadable(error: rusqlite::Error) -> String {
    format!("it cannot be read ({error})")
}

fn damaged(error: rusqlite::Error) -> String {
    format!("it is damaged ({error})")
}

fn check_format(connection: &Connection) -> Result<(), String> {
    let pragma = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i64>(0)).map_err(unreadable);
    let is_ours = pragma("application_id")? == i64::from(format::application_id());
    let version = pragma("user_version")?;
    let ours = i64::from(format::version());
    if !is_ours || version < 1 {
        return Err("it is not a solidx index".into());
    }
    // Every table that the server reads is the same in all older formats.
    if version > ours {
        return Err(format!("it has format {version}, newer than this server's {ours}; upgrade solidx"));
    }
    Ok(())
}

fn read_files(connection: &Connection) -> rusqlite::Result<Vec<IndexedFile>> {
    let read_file = |row: &Row| {
        let (id, path, hash, is_dependency) = row.try_into()?;
        Ok(IndexedFile {
            id,
            path,
            hash,
            is_dependency,
            imports: OnceCell::new(),
            importers: OnceCell::new(),
            use_counts: OnceCell::new(),
        })
    };
    connection.prepare(FILES)?.query_map([], read_file)?.collect()
}

impl Index {
    /// The error says why the file is of no use.
    pub fn open(path: &Path) -> Result<Index, String> {
        let connection = connect(path).map_err(unreadable)?;
        check_format(&connection)?;
        let mut files = read_files(&connection).map_err(damaged)?;
        files.sort_by(|a, b| a.path.cmp(&b.path));
        let by_id = files.iter().enumerate().map(|(at, file)| (file.id, at)).collect();
        let by_path = files.iter().enumerate().map(|(at, file)| (file.path.clone(), at)).collect();
        Ok(Index {
            path: path.into(),
            connection: Some(connection).into(),
            files,
            by_id,
            by_path,
            by_name: OnceCell::new(),
            missing_imports: OnceCell::new(),
            names: OnceCell::new(),
            aliasing: OnceCell::new(),
            libraries: OnceCell::new(),
            failure: OnceCell::new(),
        })
    }

    /// Closes the file until the next query on Windows, where it cannot be replaced while it is open.
    pub fn release(&self) {
        if cfg!(windows) {
            self.connection.take();
        }
    }

    fn rows<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl Fn(&Row) -> rusqlite::Result<Option<T>>,
    ) -> Vec<T> {
        let mut connection = self.connection.borrow_mut();
        let query = || -> rusqlite::Result<Vec<T>> {
            let connection = match &mut *connection {
                Some(open) => open,
                closed => closed.insert(connect(&self.path)?),
            };
            QUERY_START.set(Instant::now());
            connection.prepare_cached(sql)?.query_map(parameters, read)?.filter_map(Result::transpose).collect()
        };
        query().unwrap_or_else(|error| {
            self.failure.get_or_init(|| damaged(error));
            Vec::new()
        })
    }

    fn value<T: rusqlite::types::FromSql>(&self, sql: &str, parameters: impl Params) -> Option<T> {
        self.rows(sql, parameters, |row| row.get(0)).pop()
    }

    fn places(&self, sql: &str, file: FileId, offset: u32) -> Vec<(&IndexedFile, u32)> {
        self.rows(sql, (file, offset), |row| Ok(self.file_by_id(row.get(0)?).zip(row.get(1)?)))
    }

    pub fn file(&self, path: &str) -> Option<&IndexedFile> {
        self.by_path.get(path).map(|&at| &self.files[at])
    }

    pub fn file_by_id(&self, id: FileId) -> Option<&IndexedFile> {
        self.by_id.get(&id).map(|&at| &self.files[at])
    }

    /// The files with this name, in whatever folder.
    pub fn named_files(&self, name: &str) -> impl Iterator<Item = &IndexedFile> {
        let name_at = |at: &usize| file_name(&self.files[*at].path);
        let sorted = self.by_name.get_or_init(|| {
            let mut positions = Vec::from_iter(0..self.files.len());
            positions.sort_by_key(name_at);
            positions
        });
        let from_first = &sorted[sorted.partition_point(|at| name_at(at) < name)..];
        from_first.iter().take_while(move |at| name_at(at) == name).map(|&at| &self.files[at])
    }

    /// What is written in each import of the file that was not found.
    pub fn missing_imports(&self, file: FileId) -> &[String] {
        let by_file = self.missing_imports.get_or_init(|| {
            let mut by_file: FxHashMap<FileId, Vec<String>> = FxHashMap::default();
            for (file, written) in self.rows(MISSING_IMPORTS, [], |row| row.try_into().map(Some)) {
                by_file.entry(file).or_default().push(written);
            }
            by_file
        });
        by_file.get(&file).map_or(&[], Vec::as_slice)
    }

    /// The other files that have the same content.
    pub fn copies<'a>(&'a self, file: &'a IndexedFile) -> impl Iterator<Item = &'a IndexedFile> {
        self.files.iter().filter(|other| other.hash == file.hash && other.id != file.id)
    }

    pub fn setting(&self, key: &str) -> Option<String> {
        self.value(SETTING, [key])
    }

    pub fn json_setting<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        serde_json::from_str(&self.setting(key)?).ok()
    }

    pub fn outline(&self, file: FileId) -> Option<Vec<u8>> {
        self.value(OUTLINE, [file])
    }

    pub fn text(&self, file: FileId) -> Option<String> {
        self.value(TEXT, [file])
    }

    pub fn imports<'a>(&'a self, file: &'a IndexedFile) -> impl Iterator<Item = &'a IndexedFile> {
        let ids = file.imports.get_or_init(|| self.rows(IMPORTS, [file.id], |row| row.get(0)));
        ids.iter().filter_map(|&id| self.file_by_id(id))
    }

    /// The files that import `target` directly.
    pub fn importers(&self, target: Imported) -> impl Iterator<Item = &IndexedFile> {
        let query = |id: Option<FileId>| self.rows(IMPORTERS, [id], |row| row.get(0));
        let ids: Vec<FileId> = match target {
            Imported::File(id) => match self.file_by_id(id) {
                Some(file) => file.importers.get_or_init(|| query(Some(id))).clone(),
                None => query(Some(id)),
            },
            Imported::Missing => query(None),
        };
        ids.into_iter().filter_map(|id| self.file_by_id(id))
    }

    /// The files that import `target` directly, each with the path as it is written there.
    pub fn import_spellings(&self, target: FileId) -> Vec<(&IndexedFile, String)> {
        self.rows(IMPORT_SPELLINGS, [target], |row| Ok(self.file_by_id(row.get(0)?).zip(row.get(1)?)))
    }

    /// Whether one of `words` stands in the file's text, even in a comment.
    pub fn spells(&self, file: FileId, words: &BTreeSet<SmolStr>) -> bool {
        let search = |row: &Row| {
            let text = row.get_ref(0)?.as_bytes()?;
            Ok(Some(words.iter().any(|word| find_word(text, word).next().is_some())))
        };
        !words.is_empty() && self.rows(TEXT, [file], search).pop().unwrap_or(true)
    }

    /// The files that import a name under another.
    pub fn aliasing(&self) -> &FxHashSet<FileId> {
        self.aliasing.get_or_init(|| self.rows(ALIASING, [], |row| row.get(0)).into_iter().collect())
    }

    /// The files that declare a `library`.
    pub fn files_with_libraries(&self) -> impl Iterator<Item = &IndexedFile> {
        let ids = self.libraries.get_or_init(|| self.rows(LIBRARIES, [], |row| row.get(0)));
        ids.iter().filter_map(|&id| self.file_by_id(id))
    }

    /// Each use in a file with its target, by offset.
    pub fn bindings(&self, file: FileId) -> Vec<Binding> {
        self.rows(BINDINGS, [file], |row| {
            let (offset, target_file, target_offset) = row.try_into()?;
            Ok(Some(Binding { offset, target_file, target_offset }))
        })
    }

    pub fn uses(&self, file: FileId, offset: u32) -> Vec<UseRow<'_>> {
        const ACCESS: [Access; 4] = [Access::Read, Access::Write, Access::Doc, Access::Operator];
        self.rows(USES, (file, offset), |row| {
            let (file, offset, access): (FileId, u32, u8) = row.try_into()?;
            let known = self.file_by_id(file).zip(ACCESS.get(usize::from(access)));
            Ok(known.map(|(file, &access)| UseRow { file, offset, access }))
        })
    }

    /// How often the project's own files use what this file declares under `name`, locals aside.
    pub fn use_count(&self, file: &IndexedFile, name: &str) -> u32 {
        let counts = file.use_counts.get_or_init(|| {
            let mut counts: FxHashMap<SmolStr, u32> = FxHashMap::default();
            let rows: Vec<(String, u32)> = self.rows(USE_COUNTS, [file.id], |row| row.try_into().map(Some));
            for (name, uses) in rows.into_iter().filter(|&(_, uses)| uses > 0) {
                let count = counts.entry(name.into()).or_default();
                *count = count.saturating_add(uses);
            }
            counts
        });
        counts.get(name).copied().unwrap_or(0)
    }

    pub fn overriders(&self, file: FileId, offset: u32) -> Vec<(&IndexedFile, u32)> {
        self.places(OVERRIDERS, file, offset)
    }

    /// The contracts that list this one as a base.
    pub fn derived_contracts(&self, file: FileId, offset: u32) -> Vec<(&IndexedFile, u32)> {
        self.places(DERIVED, file, offset)
    }

    pub fn descendants(&self, file: FileId, offset: u32) -> Vec<(&IndexedFile, u32)> {
        self.places(DESCENDANTS, file, offset)
    }

    /// The declarations at file or contract level with this name.
    pub fn named(&self, name: &str) -> Vec<Declaration<'_>> {
        self.rows(NAMED, [name], |row| {
            let (file, offset, kind, container): (FileId, u32, String, Option<String>) = row.try_into()?;
            let known = self.file_by_id(file).zip(DeclKind::parse(&kind));
            Ok(known.map(|(file, kind)| Declaration { file, offset, kind, container }))
        })
    }

    pub fn names(&self) -> &[Name] {
        self.names.get_or_init(|| {
            self.rows(NAMES, [], |row| {
                let (text, reach, kind): (String, u8, String) = row.try_into()?;
                if !is_identifier(&text) {
                    return Ok(None);
                }
                Ok(DeclKind::parse(&kind).map(|kind| Name {
                    text: text.into(),
                    is_top_level: reach == TOP_LEVEL_REACH,
                    kind,
                }))
            })
        })
    }

    pub fn gas(&self, file: FileId, offset: u32) -> Option<String> {
        let gas: String = self.value(GAS, (file, offset))?;
        gas.bytes().all(|byte| byte.is_ascii_alphanumeric()).then_some(gas)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(sql: &str) -> String {
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch(format::SCHEMA).unwrap();
        let mut statement = connection.prepare(&format!("EXPLAIN QUERY PLAN {sql}")).unwrap();
        let steps = statement.raw_query().mapped(|row| row.get::<_, String>(3));
        steps.map(Result::unwrap).collect::<Vec<_>>().join("; ")
    }

    #[test]
    fn no_query_of_a_request_scans_a_table() {
        let each_request = [
            OUTLINE,
            TEXT,
            IMPORTS,
            IMPORTERS,
            IMPORT_SPELLINGS,
            BINDINGS,
            USES,
            OVERRIDERS,
            DERIVED,
            DESCENDANTS,
            NAMED,
            GAS,
            SETTING,
            MISSING_IMPORTS,
            USE_COUNTS,
        ];
        for sql in each_request {
            let plan = plan(sql);
            assert!(plan.starts_with("SEARCH") && !plan.contains("SCAN") && !plan.contains("TEMP"), "{sql}: {plan}");
        }
        assert!(plan(FILES).contains("SCAN"), "the check must be able to see a scan");
        let written = include_str!("index.rs").matches(": &str = \"SELECT").count();
        assert_eq!(
            written,
            each_request.len() + [FILES, NAMES, ALIASING, LIBRARIES].len(),
            "a query is missing from this test"
        );
    }
}
