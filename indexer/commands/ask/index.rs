//! The index as these commands read it: never written, and with a warning if the sources have moved on.

use crate::compilers::{Choice, Finder};
use crate::output::{Level, count, tell};
use crate::project::{INDEX_FILE, Project, paths};
use crate::store::{Existing, format_of};
use crate::update::{self, Options};
use anyhow::{Context, Result, anyhow, bail, ensure};
use elsa::FrozenMap;
use indicatif::ProgressBar;
use rusqlite::limits::Limit;
use rusqlite::{Connection, Params, Row};
use solidx::project::role::Role;
use solidx::{Outline, Source, Symbol, World};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub struct Index {
    pub connection: Connection,
    file: PathBuf,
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

    /// Fails if the file is not as it was written, and says on stderr why an answer may be out of date or incomplete.
    pub fn verify(&self, profile: Option<&str>) -> Result<()> {
        let file = self.file.display();
        match self.compare_with_sources(profile) {
            Ok(report) if report.was_damaged => return Err(damaged(&self.file)),
            Err(_) if !Existing::is_intact(&self.file) => return Err(damaged(&self.file)),
            Err(error) => tell(Level::Warning, &format!("cannot tell whether {file} is current: {error:#}")),
            Ok(report) => match (&report.changes[..], report.warnings.len() + report.notes.len()) {
                ([], 0) => {}
                ([], problems) => {
                    let problems = count(problems as u64, "problem");
                    tell(Level::Warning, &format!("the index may be incomplete; `solidx index` lists {problems}"));
                }
                ([first, others @ ..], _) => {
                    let more = if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
                    let change = format!("{} {}{more}", first.change.as_str(), first.path);
                    tell(
                        Level::Warning,
                        &format!(
                            "the index is stale ({change}); run `solidx index`, or set FOUNDRY_PROFILE to its profile"
                        ),
                    );
                }
            },
        }
        Ok(())
    }

    fn compare_with_sources(&self, profile: Option<&str>) -> Result<update::Report> {
        let (root,): (String,) =
            self.rows("SELECT value FROM raw_setting WHERE key = 'root'", [])?.pop().context("no root")?;
        let project = Project::find(&paths::folder_of(&self.file).join(root), profile)?;
        let options =
            Options { index: &self.file, compiler: Choice::Embedded, gas: false, force: false, check_only: true };
        update::run(&project, &Finder::new(&project, None, false)?, &options, &ProgressBar::hidden())
    }

    /// Format 1 has no effects, entry points, namespaces, values or roles.
    pub fn has_effects(&self) -> bool {
        self.format > 1
    }

    pub fn require_effects(&self, what: &str) -> Result<()> {
        let (file, format) = (self.file.display(), self.format);
        ensure!(
            self.has_effects(),
            "{what} needs rows that {file} lacks, as it has format {format}; run `solidx index` to upgrade it"
        );
        Ok(())
    }

    /// Each file's path and role.
    pub fn roles(&self) -> Result<Vec<(String, Role)>> {
        if self.has_effects() {
            let rows = self.rows::<(String, String)>("SELECT path, role FROM files", [])?.into_iter();
            return Ok(rows.map(|(path, role)| (path, Role::parse(&role).unwrap_or(Role::Source))).collect());
        }
        let setting = self.rows::<(String,)>("SELECT value FROM raw_setting WHERE key = 'folders'", [])?.pop();
        let folders = Role::folders(&serde_json::from_str::<Vec<String>>(&setting.context("no folders")?.0)?);
        let role = |(path, is_dependency): (String, bool)| {
            let role = if is_dependency { Role::Dependency } else { Role::of_own(&path, &folders) };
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

    /// A file as it was indexed.
    pub fn indexed(&self, path: &str) -> Result<&Source> {
        if let Some(source) = self.sources.get(path) {
            return Ok(source);
        }
        let sql = "SELECT text FROM raw_source JOIN raw_file ON id = file WHERE path = ?";
        let (text,): (String,) = self.rows(sql, [path])?.pop().with_context(|| format!("the index lacks {path}"))?;
        let imports =
            self.rows("SELECT written, target_path FROM imports WHERE path = ? AND target_path NOTNULL", [path])?;
        let imports: HashMap<String, String> = imports.into_iter().collect();
        let outline = Outline::parse(&text);
        let source = Source::new(path.into(), text, outline, |written| imports.get(written).cloned());
        Ok(self.sources.insert(path.into(), Box::new(source)))
    }
}

impl World for Index {
    fn source(&self, path: &str) -> Option<&Source> {
        self.indexed(path).ok()
    }

    fn binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>> {
        let sql = "SELECT target_path, target_offset FROM refs WHERE path = ? AND offset = ?";
        let (path, offset): (String, u32) = self.rows(sql, (&source.path, offset)).ok()?.pop()?;
        self.source(&path)?.symbol_at(offset)
    }
}

fn damaged(file: &Path) -> anyhow::Error {
    anyhow!("{} is damaged or altered; run `solidx index`", file.display())
}

fn nearest(start: &Path) -> Result<PathBuf> {
    let found = start.ancestors().map(|folder| folder.join(INDEX_FILE)).find(|file| file.exists());
    found.with_context(|| {
        format!("there is no {INDEX_FILE} in or above {}; run `solidx index`, or name one with --db", start.display())
    })
}
