//! Reads git's objects with git's own plumbing, in a way that starts no program that a repository configures.
//!
//! `rev-parse`, `ls-tree` and `cat-file --batch` run no hook and no filter. That leaves the file system monitor, and the
//! fetch with which a partial clone fills in an object. Both are turned off.

use crate::project::paths;
use anyhow::{Context, Result, bail, ensure};
use solidx::project::programs::Programs;
use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A tree that names itself over and over can list more than memory holds.
const MAX_LISTING_BYTES: u64 = 256 << 20;

const BUFFER_BYTES: usize = 64 << 10;

/// The modes of entries in a tree.
const LINK_MODE: &str = "120000";
const SUBMODULE_MODE: &str = "160000";

pub struct Git {
    program: PathBuf,
    environment: Vec<(OsString, OsString)>,
}

/// A folder of objects and references, such as `.git`.
#[derive(Clone)]
pub struct Repository<'a> {
    git: &'a Git,
    pub folder: PathBuf,
}

pub struct Entry {
    pub kind: Kind,
    /// Of the blob, or of a submodule's commit.
    pub id: String,
    pub path: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Link,
    Submodule,
}

impl Git {
    /// The `git` on `PATH`, unless the project at `root` or its repository holds it.
    pub fn find(root: &Path) -> Result<Git> {
        let checkout = paths::work_tree_around(root).unwrap_or(root);
        let programs = Programs::outside(root).and(Programs::outside(checkout));
        let program = programs.on_path("git").next().context("there is no `git` on PATH; install it")?;
        let own = programs.environment(&std::env::home_dir().unwrap_or_default());
        let mut environment: Vec<_> = own.into_iter().map(|(name, value)| (name.into(), value)).collect();
        // The user's own configuration may say whose repositories are safe. A hook's `GIT_DIR` must not get through.
        let is_users = |name: &str| name.starts_with("GIT_CONFIG_") || name == "XDG_CONFIG_HOME";
        environment.extend(std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_users)));
        Ok(Git { program, environment })
    }

    /// The top of the work tree around `folder`, and its repository.
    pub fn discover(&self, folder: &Path) -> Result<(PathBuf, Repository<'_>)> {
        let lines =
            run(self.command().current_dir(folder).args(["rev-parse", "--show-toplevel", "--absolute-git-dir"]))?;
        let (top, objects) = lines.split_once('\n').context("git named no repository")?;
        Ok((dunce::canonicalize(top)?, Repository { git: self, folder: objects.into() }))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.env_clear().envs(self.environment.iter().cloned());
        // A git before 2.45 may not know the first of these. The second lets it use no transport at all.
        command.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
        command.args(["--no-pager", "--no-replace-objects", "--no-optional-locks", "-c", "core.fsmonitor=false"]);
        command.stdin(Stdio::null());
        command
    }
}

impl<'a> Repository<'a> {
    /// `folder` may also be a `.git` file that names the folder.
    pub fn other(&self, folder: PathBuf) -> Repository<'a> {
        Repository { git: self.git, folder }
    }

    /// The id of the commit that `revision` names.
    pub fn commit(&self, revision: &str) -> Option<String> {
        let id = self.ask(["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{revision}^{{commit}}")]);
        id.ok().filter(|id| !id.is_empty() && id.bytes().all(|it| it.is_ascii_hexdigit()))
    }

    pub fn is_shallow(&self) -> bool {
        self.ask(["rev-parse", "--is-shallow-repository"]).is_ok_and(|it| it == "true")
    }

    /// Where it keeps the repositories of submodules. A linked work tree has its own, and those of the main one.
    pub fn module_folders(&self) -> Vec<PathBuf> {
        let folders = self.ask(["rev-parse", "--absolute-git-dir", "--git-common-dir"]).unwrap_or_default();
        folders.lines().map(|it| Path::new(it).join("modules")).collect()
    }

    /// The name under which the `.gitmodules` of `commit` lists the submodule at `path`.
    pub fn module_name(&self, commit: &str, path: &str) -> Option<String> {
        let listing = self.ask(["config", "--no-includes", "-z", "--list", "--blob", &format!("{commit}:.gitmodules")]);
        let listing = listing.ok()?;
        let mut settings = listing.split('\0').filter_map(|it| it.split_once('\n')).filter(|&(_, value)| value == path);
        settings.find_map(|(key, _)| Some(key.strip_prefix("submodule.")?.strip_suffix(".path")?.into()))
    }

    /// All that a commit holds, but for what has a name that is not UTF-8.
    pub fn list(&self, commit: &str) -> Result<Vec<Entry>> {
        let mut command = self.command();
        command.args(["ls-tree", "-r", "-z", "--full-tree", commit]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().context("cannot start git")?;
        let mut listing = Vec::new();
        let read = child.stdout.take().context("git has no output")?.take(MAX_LISTING_BYTES).read_to_end(&mut listing);
        ensure!(child.wait()?.success() && read.is_ok(), "git cannot list the files of {commit}");
        // `MODE TYPE ID`, a tab, and the path.
        let entry = |line: &[u8]| {
            let (head, path) = std::str::from_utf8(line).ok()?.split_once('\t')?;
            let kind = match head.split(' ').next()? {
                LINK_MODE => Kind::Link,
                SUBMODULE_MODE => Kind::Submodule,
                _ => Kind::File,
            };
            Some(Entry { kind, id: head.rsplit(' ').next()?.into(), path: path.into() })
        };
        Ok(listing.split(|&it| it == 0).filter_map(entry).collect())
    }

    /// Hands the content of each entry to `take`, as it is stored.
    pub fn read(&self, entries: &[&Entry], mut take: impl FnMut(&Entry, &mut dyn Read) -> Result<()>) -> Result<()> {
        let mut command = self.command();
        command.args(["cat-file", "--batch", "--buffer"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().context("cannot start git")?;
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).context("git has no pipes")?;
        let request: String = entries.iter().flat_map(|it| [&it.id, "\n"]).collect();
        let outcome = std::thread::scope(|scope| {
            scope.spawn(move || input.write_all(request.as_bytes()));
            // Dropping this on a failure ends git, and with it the writer.
            let mut output = BufReader::with_capacity(BUFFER_BYTES, output);
            for entry in entries {
                let mut header = String::new();
                output.read_line(&mut header)?;
                // `ID blob SIZE`, or `ID missing`
                let Some(size) = header.trim_end().split_once(" blob ").and_then(|(_, size)| size.parse().ok()) else {
                    bail!(
                        "git does not have the content of {}; in a partial clone, get it with \
                         `git fetch --refetch --no-filter`",
                        entry.path
                    );
                };
                let mut content = (&mut output).take(size);
                take(entry, &mut content)?;
                io::copy(&mut content, &mut io::sink())?;
                // A line break follows the content.
                output.read_exact(&mut [0]).with_context(|| format!("git's copy of {} is cut short", entry.path))?;
            }
            Ok(())
        });
        child.wait()?;
        outcome
    }

    fn ask(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<String> {
        run(self.command().args(arguments))
    }

    fn command(&self) -> Command {
        let mut command = self.git.command();
        // The work tree that it names is not needed, and that of a removed submodule is gone.
        command.env("GIT_DIR", &self.folder).env("GIT_WORK_TREE", std::env::temp_dir());
        command
    }
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.output().context("cannot start git")?;
    let message = String::from_utf8_lossy(&output.stderr);
    let message = message.lines().next().unwrap_or("git failed");
    ensure!(output.status.success(), message.trim_start_matches("fatal: ").to_string());
    Ok(String::from_utf8_lossy(&output.stdout).trim_end_matches('\n').into())
}
