//! A project in a temporary folder, and ways to run `solidx` on it and read its index.

use crate::tools;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub struct Project {
    /// Holds the root, and what a test puts beside it.
    pub outer: PathBuf,
    pub root: PathBuf,
    /// The `HOME` of each run. It has no solc unless the test asks for one.
    home: PathBuf,
    _folder: TempDir,
}

pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures")
}

impl Project {
    /// Just these files.
    pub fn bare(files: &[(&str, &str)]) -> Project {
        let folder = tempfile::tempdir().unwrap();
        let outer = dunce::canonicalize(folder.path()).unwrap();
        let project = Project { root: outer.join("project"), home: outer.join("home"), outer, _folder: folder };
        fs::create_dir(&project.root).unwrap();
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    /// These files, and an empty `foundry.toml` if they have none.
    pub fn new(files: &[(&str, &str)]) -> Project {
        Project::bare(&[&[("foundry.toml", "")], files].concat())
    }

    pub fn copy_of(source: &Path) -> Project {
        let project = Project::bare(&[]);
        for entry in walkdir::WalkDir::new(source).into_iter().map(Result::unwrap).filter(|it| it.path().is_file()) {
            project.write(entry.path().strip_prefix(source).unwrap(), fs::read(entry.path()).unwrap());
        }
        project
    }

    pub fn fixture(name: &str) -> Project {
        let project = Project::copy_of(&fixtures().join(name));
        let _ = fs::remove_file(project.db());
        project
    }

    /// Lets solidx and forge find these versions of solc, and any that other tests have fetched.
    pub fn with_solc(mut self, versions: &[&str]) -> Project {
        self.home = tools::home(versions);
        self
    }

    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn replace(&self, path: &str, old: &str, new: &str) {
        let text = self.read(path);
        assert!(text.contains(old), "{path} has no {old}");
        self.write(path, text.replace(old, new));
    }

    #[cfg(unix)]
    pub fn link(&self, path: &str, target: impl AsRef<Path>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, path).unwrap();
    }

    /// Puts a shell script at `path`.
    #[cfg(unix)]
    pub fn script(&self, path: &str, body: &str) {
        self.write("../script.txt", format!("#!/bin/sh\n{body}\n"));
        self.write(path, "");
        // Copied by a child, since a file that this process has had open for writing may be "busy".
        self.outcome(self.program("install").args(["../script.txt", path])).expect(0);
    }

    /// A script that calls itself solc 0.8.26, and runs `body` when it is to compile.
    #[cfg(unix)]
    pub fn fake_solc(&self, path: &str, body: &str) {
        self.script(path, &format!("if [ \"$1\" = --version ]; then echo 'Version: 0.8.26'; exit; fi\n{body}"));
    }

    /// Runs in the root, and sees nothing of the developer's own set-up but node.
    pub fn program(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        let path = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths(std::env::split_paths(&path).filter(|it| !it.join("solc").exists())).unwrap();
        command.current_dir(&self.root).env_clear().env("PATH", path).env("HOME", &self.home);
        command
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_solidx"));
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.outcome(&mut self.command(arguments))
    }

    /// The temporary folder is shown as `$TMP`.
    pub fn outcome(&self, command: &mut Command) -> Outcome {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace(self.outer.to_str().unwrap(), "$TMP");
        Outcome { code: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// The report of a run that must succeed.
    pub fn index(&self, flags: &str) -> Value {
        self.run(&format!("index --json {flags}")).expect(0).json()
    }

    /// What forge prints. It downloads nothing.
    pub fn forge(&self, arguments: &str, profile: &str) -> String {
        let mut forge = self.program(tools::forge());
        forge.args(arguments.split_whitespace()).env("FOUNDRY_PROFILE", profile);
        self.outcome(forge.env("FOUNDRY_OFFLINE", "true").env("FOUNDRY_LINT_LINT_ON_BUILD", "false")).expect(0).stdout
    }

    /// What SARIF's schema has against this log.
    pub fn sarif_errors(&self, log: &str) -> String {
        self.write("../log.sarif", log);
        tools::sarif_errors(&self.outer.join("log.sarif"))
    }

    pub fn db(&self) -> PathBuf {
        self.root.join(".solidx.db")
    }

    pub fn rows(&self, sql: &str) -> Vec<String> {
        query(&self.db(), sql)
    }

    /// A line for each row.
    pub fn table(&self, sql: &str) -> String {
        self.rows(sql).iter().map(|row| format!("{row}\n")).collect()
    }

    /// `name -> path:line` for each use in a file.
    pub fn bindings(&self, path: &str) -> Vec<String> {
        self.rows(&format!(
            "SELECT n.name || ' -> ' || n.path || ':' || n.line FROM refs r
             JOIN nodes n ON n.path = r.target_path AND n.offset = r.target_offset
             WHERE r.path = '{path}' ORDER BY r.offset"
        ))
    }

    /// The names in the root that start as the index's does.
    pub fn index_files(&self) -> Vec<String> {
        let names = fs::read_dir(&self.root).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|it| it.starts_with(".solidx")).collect();
        names.sort();
        names
    }
}

impl Outcome {
    #[track_caller]
    pub fn expect(self, code: i32) -> Outcome {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Each row with ` | ` between its columns.
pub fn query(db: &Path, sql: &str) -> Vec<String> {
    let connection = Connection::open_with_flags(db, OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap();
    let mut statement = connection.prepare(sql).unwrap();
    let columns = statement.column_count();
    let show = |value: ValueRef| match value {
        ValueRef::Null => "-".to_string(),
        ValueRef::Integer(number) => number.to_string(),
        other => other.as_str().unwrap().to_string(),
    };
    let rows =
        statement.query_map([], |row| Ok((0..columns).map(|at| show(row.get_ref_unwrap(at))).collect::<Vec<_>>()));
    rows.unwrap().map(|row| row.unwrap().join(" | ")).collect()
}

/// Every row of every public view, sorted.
pub fn public_rows(db: &Path) -> Vec<String> {
    let views = query(db, "SELECT name FROM sqlite_schema WHERE type = 'view'");
    let rows = |view: String| query(db, &format!("SELECT '{view}', * FROM {view}"));
    let mut all: Vec<String> = views.into_iter().flat_map(rows).collect();
    all.sort();
    all
}

/// Shows only the rows that differ.
#[track_caller]
pub fn assert_same(ours: &[String], expected: &[String], what: &str) {
    let only = |a: &[String], b: &[String]| a.iter().filter(|it| !b.contains(it)).take(20).cloned().collect::<Vec<_>>();
    assert!(ours == expected, "{what}\nunexpected: {:#?}\nmissing: {:#?}", only(ours, expected), only(expected, ours));
}

/// The strings of a JSON list, a line each.
pub fn lines(list: &Value) -> String {
    list.as_array().unwrap().iter().map(|it| format!("{}\n", it.as_str().unwrap())).collect()
}
