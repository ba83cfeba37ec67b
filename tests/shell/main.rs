//! The commands that read the index, run as a user would run them.

mod access;
mod call_sites;
mod calls;
mod effects;
mod entry_points;
mod facts;
mod layout;
mod locks;
mod manners;
mod manual;
mod names;
mod order;
mod places;
mod query;
mod selectors;
mod strangers;
#[path = "../support/tools.rs"]
mod tools;
mod unresolved;

use expect_test::Expect;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

/// An indexed project in a scratch folder.
struct Project(TempDir);

impl Project {
    fn vault() -> Self {
        let fixture = repository().join("fixtures/vault");
        let entries = walkdir::WalkDir::new(&fixture).into_iter().map(|entry| entry.unwrap().into_path());
        let files = entries.filter(|file| file.extension().is_some_and(|it| it == "sol" || it == "toml"));
        Project::with(
            files.map(|file| (file.strip_prefix(&fixture).unwrap().into(), fs::read_to_string(&file).unwrap())),
        )
    }

    fn of(source: &str) -> Self {
        Project::with([("foundry.toml".into(), String::new()), ("src/A.sol".into(), source.into())])
    }

    fn with(files: impl IntoIterator<Item = (PathBuf, String)>) -> Self {
        let project = Project(tempfile::tempdir().unwrap());
        for (path, text) in files {
            fs::create_dir_all(project.path(&path).parent().unwrap()).unwrap();
            fs::write(project.path(path), text).unwrap();
        }
        let indexed = project.command(&["index", "--compiler", "embedded"]).output().unwrap();
        assert!(indexed.status.success(), "{indexed:?}");
        project
    }

    fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(path)
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_solidx"));
        command.args(arguments).current_dir(&self.0).env_remove("FOUNDRY_PROFILE");
        command
    }

    /// What a terminal would show, and the exit status unless it is 0.
    fn transcript(&self, command: &mut Command) -> String {
        let output = command.output().unwrap();
        let status =
            if output.status.success() { String::new() } else { format!("exit {}\n", output.status.code().unwrap()) };
        let text = String::from_utf8([output.stderr, output.stdout, status.into()].concat()).unwrap();
        text.replace(dunce::canonicalize(&self.0).unwrap().to_str().unwrap(), "ROOT")
    }

    #[track_caller]
    fn check(&self, arguments: &[&str], expected: Expect) {
        expected.assert_eq(&self.transcript(&mut self.command(arguments)));
    }

    #[track_caller]
    fn json(&self, arguments: &[&str]) -> serde_json::Value {
        let output = self.command(arguments).arg("--json").output().unwrap();
        assert!(output.status.success(), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
