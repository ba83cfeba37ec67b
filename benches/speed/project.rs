//! The projects that are measured, laid out afresh under `target/bench` from npm packages.

use crate::oracle::Oracle;
use crate::process;
use anyhow::{Context, Result};
use rusqlite::{Connection, OpenFlags};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use walkdir::WalkDir;

pub const V4_CORE: &str = "@uniswap/v4-core@1.0.2";

pub const HARD_FILE: &str = "test/PoolManager.t.sol";
pub const LONG_FILE: &str = "test/Long.t.sol";
pub const TYPICAL_FILES: &[&str] = &[
    "src/PoolManager.sol",
    "src/libraries/Pool.sol",
    "src/libraries/Hooks.sol",
    "test/utils/Deployers.sol",
    HARD_FILE,
];

const LONG_LINES: usize = 20_000;

pub struct Project {
    pub root: PathBuf,
    pub oracle: Oracle,
}

impl Project {
    pub fn v4_core() -> Result<Self> {
        let root = lay_out(V4_CORE, "v4-core")?;
        let own = ["src", "test"].iter().flat_map(|folder| files_under(&root, folder));
        let oracle = Oracle::ask(&root, own.filter(|path| path.ends_with(".sol")).collect())?;
        Ok(Project { root, oracle })
    }

    /// v4-core, and a contract that holds the hard file's tests again and again under new names.
    pub fn with_long_file() -> Result<Self> {
        let root = lay_out(V4_CORE, "long")?;
        let hard = fs::read_to_string(root.join(HARD_FILE))?;
        // Each test, from after the word `test` in its name to before its closing brace.
        let starts = hard.split("\n    function test").skip(1);
        let tests: Vec<&str> = starts.filter_map(|rest| rest.split_once("\n    }\n")).map(|(test, _)| test).collect();
        let unclosed = hard.trim_end().strip_suffix('}').context(HARD_FILE)?;
        let mut long = unclosed.replace("contract PoolManagerTest", "contract LongTest");
        for (copy, test) in tests.iter().cycle().enumerate() {
            if long.lines().count() >= LONG_LINES {
                break;
            }
            writeln!(long, "\n    function test{copy}{test}\n    }}")?;
        }
        fs::write(root.join(LONG_FILE), long + "}\n")?;
        Ok(Project { oracle: Oracle::ask(&root, vec![LONG_FILE.into()])?, root })
    }

    /// v4-core, and under `src/` further copies of every file that it compiles, each with its own dependencies.
    /// The copies declare the same names, which is the hard case for a look-up by name.
    pub fn times(factor: usize) -> Result<Self> {
        let project = Project::v4_core()?;
        let original = fs::read_to_string(project.root.join("remappings.txt"))?;
        let mut rules: Vec<(&str, &str)> = original.lines().filter_map(|line| line.split_once('=')).collect();
        rules.extend([("src/", "src/"), ("test/", "test/")]);
        let mut remappings = original.trim_end().to_owned();
        for copy in 1..factor {
            for (path, text) in &project.oracle.sources {
                write(&project.root.join(format!("src/copy{copy}/{path}")), format!("{}// {copy}\n", text.saved))?;
            }
            // Relative imports are remapped too, once resolved. This longer prefix keeps the rule for `src/` off them.
            write!(remappings, "\nsrc/copy{copy}/:src/copy{copy}/=src/copy{copy}/")?;
            for (prefix, target) in &rules {
                write!(remappings, "\nsrc/copy{copy}/:{prefix}=src/copy{copy}/{target}")?;
            }
        }
        fs::write(project.root.join("remappings.txt"), remappings + "\n")?;
        Ok(project)
    }

    /// `solidx index`, for this project.
    pub fn indexer(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_solidx"));
        command.arg("index").arg(&self.root).args(["--compiler", "embedded", "--strict"]);
        command
    }

    /// The one number that `query` selects from the index.
    pub fn count(&self, query: &str) -> Result<usize> {
        let index = Connection::open_with_flags(self.index_file(), OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        Ok(index.query_row(query, [], |row| row.get::<_, u32>(0))? as usize)
    }

    pub fn index_file(&self) -> PathBuf {
        self.root.join(".solidx.db")
    }
}

pub fn workspace() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("bench")
}

/// A copy of an npm package's sources and configuration in the folder `name`, without what an earlier run left.
pub fn lay_out(package: &str, name: &str) -> Result<PathBuf> {
    let package = fetch(package)?;
    let root = workspace().join(name);
    if root.exists() {
        fs::remove_dir_all(&root)?;
    }
    for path in files_under(&package, "") {
        if [".sol", "foundry.toml", "remappings.txt"].iter().any(|ending| path.ends_with(ending)) {
            write(&root.join(&path), fs::read(package.join(&path))?)?;
        }
    }
    Ok(root)
}

fn fetch(name: &str) -> Result<PathBuf> {
    let package = workspace().join(name.replace('/', "-"));
    if !package.exists() {
        eprintln!("Fetching {name}");
        fs::create_dir_all(workspace())?;
        let scratch = tempfile::tempdir_in(workspace())?;
        let archive = process::output(Command::new("npm").args(["pack", "--silent", name]).current_dir(&scratch))?;
        let archive = String::from_utf8(archive)?;
        process::output(Command::new("tar").args(["-xzf", archive.trim()]).current_dir(&scratch))?;
        fs::rename(scratch.path().join("package"), &package)?;
    }
    Ok(package)
}

/// Paths from `root`, in order.
pub fn files_under(root: &Path, folder: &str) -> Vec<String> {
    let entries = WalkDir::new(root.join(folder)).sort_by_file_name().into_iter().flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.filter_map(|file| Some(file.path().strip_prefix(root).ok()?.to_str()?.to_owned())).collect()
}

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    fs::create_dir_all(path.parent().context("no folder")?)?;
    Ok(fs::write(path, contents)?)
}
