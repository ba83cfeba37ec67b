//! The index as these commands read it: its rows, and the sources as they were indexed. It is never written.

use crate::project::INDEX_FILE;
use crate::store::{Existing, format_of, role_in_format_1};
use anyhow::{Context, Result, anyhow, bail};
use elsa::FrozenMap;
use rusqlite::limits::Limit;
use rusqlite::types::FromSql;
use rusqlite::{Connection, Params, Row};
use solidx::project::compiler::CompilerSettings;
use solidx::project::role::Role;
use solidx::{Outline, Source, Symbol, World};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub struct Index {
    pub connection: Connection,
    pub file: PathBuf,
    format: u32,
    sources: FrozenMap<String, Box<Source>>,
}

impl Index {
    /// Opens `given`, or else the nearest index at or above the working folder.
    pub fn open(given: Option<&Path>) -> Result<Self> {
        let file = match given {
            Some(file) => std::path::absolute(file)?,
            None => nearest(&std::env::current_dir()?)?,
        };
        let connection = match Existing::open(&file)? {
            Existing::Index(connection) => connection,
            Existing::Nothing => bail!("there is no index at {}; run `solidx index`", file.display()),
            Existing::Damaged => return Err(damaged(&file)),
        };
        // ATTACH and VACUUM INTO could create files even from a read-only connection.
        connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
        connection.set_prepared_statement_cache_capacity(64);
        Ok(Index { format: format_of(&connection)?, connection, file, sources: FrozenMap::new() })
    }

    /// A row of `raw_setting`.
    pub fn setting(&self, key: &str) -> Result<Option<String>> {
        Ok(self.column("SELECT value FROM raw_setting WHERE key = ?", [key])?.pop())
    }

    /// Format 1 has none, and gets the defaults.
    pub fn compiler_settings(&self) -> Result<CompilerSettings> {
        let settings = self.setting(CompilerSettings::KEY)?.and_then(|it| serde_json::from_str(&it).ok());
        Ok(settings.unwrap_or_default())
    }

    /// Format 1 has no effects, entry points, namespaces, values or roles.
    pub fn has_effects(&self) -> bool {
        self.format > 1
    }

    /// Formats 1 and 2 do not say who can call an entry point, or in what order it does things.
    pub fn has_access(&self) -> bool {
        self.format > 2
    }

    pub fn require_effects(&self, what: &str) -> Result<()> {
        if self.has_effects() { Ok(()) } else { Err(self.too_old(what)) }
    }

    /// The error for something that needs a later format.
    pub fn too_old(&self, what: &str) -> anyhow::Error {
        let file = self.file.display();
        anyhow!(
            "{what} needs rows that {file} lacks, as it has format {}; run `solidx index` to upgrade it",
            self.format
        )
    }

    pub fn format(&self) -> u32 {
        self.format
    }

    /// Each file's path and role.
    pub fn roles(&self) -> Result<Vec<(String, Role)>> {
        if self.has_effects() {
            let rows = self.rows::<(String, String)>("SELECT path, role FROM files", [])?.into_iter();
            return Ok(rows.map(|(path, role)| (path, Role::parse(&role).unwrap_or(Role::Source))).collect());
        }
        let setting = self.setting("folders")?.context("the index does not name its source folders")?;
        let folders: Vec<String> = serde_json::from_str(&setting)?;
        let role = |(path, is_dependency): (String, bool)| {
            let role = role_in_format_1(&path, is_dependency, &folders);
            (path, role)
        };
        Ok(self.rows("SELECT path, is_dependency FROM files", [])?.into_iter().map(role).collect())
    }

    /// Each row as a tuple.
    pub fn rows<T>(&self, sql: &str, parameters: impl Params) -> Result<Vec<T>>
    where
        T: for<'row> TryFrom<&'row Row<'row>, Error = rusqlite::Error>,
    {
        let read = || self.connection.prepare_cached(sql)?.query_map(parameters, |row| row.try_into())?.collect();
        let rows: rusqlite::Result<Vec<T>> = read();
        rows.with_context(|| format!("cannot read {}; run `solidx index --force`", self.file.display()))
    }

    /// The values of a query that has one column.
    pub fn column<T: FromSql>(&self, sql: &str, parameters: impl Params) -> Result<Vec<T>> {
        Ok(self.rows::<(T,)>(sql, parameters)?.into_iter().map(|(value,)| value).collect())
    }

    /// A file as it was indexed.
    pub fn indexed(&self, path: &str) -> Result<&Source> {
        if let Some(source) = self.sources.get(path) {
            return Ok(source);
        }
        let sql = "SELECT text FROM raw_source JOIN raw_file ON id = file WHERE path = ?";
        let text: String = self.column(sql, [path])?.pop().with_context(|| format!("the index lacks {path}"))?;
        let imports =
            self.rows("SELECT written, target_path FROM imports WHERE path = ? AND target_path NOTNULL", [path])?;
        let imports: HashMap<String, String> = imports.into_iter().collect();
        let outline = Outline::parse(&text);
        let mut source = Source::new(path.into(), text, outline, |written| imports.get(written).cloned());
        self.compiler_settings()?.apply_to(&mut source);
        Ok(self.sources.insert(path.into(), Box::new(source)))
    }
}

impl World for Index {
    fn source(&self, path: &str) -> Option<&Source> {
        self.indexed(path).ok()
    }

    fn is_dependency(&self, path: &str) -> bool {
        let found = self.column("SELECT is_dependency FROM files WHERE path = ?", [path]);
        found.is_ok_and(|found: Vec<bool>| found == [true])
    }

    fn binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>> {
        let sql = "SELECT target_path, target_offset FROM refs WHERE path = ? AND offset = ?";
        let (path, offset): (String, u32) = self.rows(sql, (&source.path, offset)).ok()?.pop()?;
        self.source(&path)?.symbol_at(offset)
    }
}

pub fn damaged(file: &Path) -> anyhow::Error {
    anyhow!("{} is damaged or altered; run `solidx index`", file.display())
}

fn nearest(start: &Path) -> Result<PathBuf> {
    let found = start.ancestors().map(|folder| folder.join(INDEX_FILE)).find(|file| file.exists());
    found.with_context(|| {
        format!("there is no {INDEX_FILE} in or above {}; run `solidx index`, or name one with --db", start.display())
    })
}
