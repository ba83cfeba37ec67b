//! Finds a solc to run.
//!
//! A project is untrusted: a program that it names or holds is run only with the user's trust.

use super::installed::{self, Solc};
use super::sandbox::{Limits, Sandbox};
use crate::project::{Project, config};
use anyhow::{Context, Result};
use solidx::project::programs::Programs;
use solidx::syntax::versions::{Version, Versions};
use std::cell::OnceCell;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

const VERSION_LIMITS: Limits = Limits { time: Duration::from_secs(15), output_bytes: 1 << 20 };

/// Why solc has not compiled a file. Each says what to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoSolc {
    NotInstalled(Missing),
    /// No version, or no options, can meet all that is asked for the file.
    Conflict(String),
    Failed(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Missing {
    /// Which solc it is, and how to get it.
    pub advice: String,
    /// What else can be done on the command line.
    flags: &'static str,
}

impl fmt::Display for NoSolc {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            NoSolc::NotInstalled(Missing { advice, flags }) => write!(f, "{advice}, or {flags}"),
            NoSolc::Conflict(message) | NoSolc::Failed(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for NoSolc {}

pub struct Finder<'a> {
    project: &'a Project,
    trusts_project: bool,
    programs: Programs,
    /// From `--solc`.
    given: Option<Solc>,
    /// From a path in `foundry.toml`.
    named: OnceCell<Result<Solc>>,
    downloaded: OnceCell<Vec<Solc>>,
    /// An error if there is one, but nowhere to run it and so learn its version.
    on_path: OnceCell<Result<Option<Solc>>>,
}

impl<'a> Finder<'a> {
    pub fn new(project: &'a Project, given: Option<&Path>, trusts_project: bool) -> Result<Self> {
        Finder::among(project, Programs::outside(&project.root), given, trusts_project)
    }

    /// Where more than this project is untrusted, `programs` says what may run.
    pub fn among(project: &'a Project, programs: Programs, given: Option<&Path>, trusts_project: bool) -> Result<Self> {
        let programs = if trusts_project { Programs::anywhere() } else { programs };
        let mut finder = Finder {
            project,
            trusts_project,
            programs,
            given: None,
            named: OnceCell::new(),
            downloaded: OnceCell::new(),
            on_path: OnceCell::new(),
        };
        if let Some(given) = given {
            let solc = std::path::absolute(given).map_err(Into::into).and_then(|path| finder.ask_version(path));
            finder.given = Some(solc.with_context(|| format!("--solc {} is not a solc that runs", given.display()))?);
        }
        Ok(finder)
    }

    /// One that finds none, and runs nothing.
    pub fn none(project: &'a Project) -> Self {
        Finder {
            project,
            trusts_project: false,
            programs: Programs::outside(&project.root),
            given: None,
            named: OnceCell::new(),
            downloaded: OnceCell::from(Vec::new()),
            on_path: OnceCell::from(Ok(None)),
        }
    }

    /// The solc for files whose pragmas allow `allowed`.
    pub fn find(&self, allowed: &Versions) -> Result<Solc> {
        Ok(self.find_for(allowed, self.project.config.solc.version)?)
    }

    /// That of `--solc` if it is `allowed`, or else the one that the configuration names or `fixed`, or else the newest.
    pub(super) fn find_for(&self, allowed: &Versions, fixed: Option<Version>) -> Result<Solc, NoSolc> {
        if let Some(given) = self.given.as_ref().filter(|it| allowed.contains(it.version)) {
            return Ok(given.clone());
        }
        if let Some(named) = self.trusted_path() {
            let solc = self.named.get_or_init(|| self.ask_version(self.project.root.join(named)));
            return solc.as_ref().cloned().map_err(|error| {
                let file = config::FILE;
                NoSolc::Failed(format!("the solc that {file} names does not run ({error:#}); correct the path"))
            });
        }
        let wanted = fixed.map_or(allowed.clone(), Versions::exactly);
        let Some(oldest) = wanted.oldest() else {
            let message = "no solc fits the version pragmas of a file and its imports together; make them agree";
            return Err(NoSolc::Conflict(message.into()));
        };
        self.newest(&wanted).ok_or_else(|| self.why_not_found(&wanted, oldest))
    }

    fn why_not_found(&self, wanted: &Versions, oldest: Version) -> NoSolc {
        if let Some(Err(error)) = self.on_path.get() {
            return NoSolc::Failed(format!("cannot run the solc on PATH: {error:#}"));
        }
        NoSolc::NotInstalled(self.how_to_install(wanted, oldest))
    }

    /// Whether `find_for`, with nothing fixed, has several versions to choose from.
    pub(super) fn has_choice(&self, allowed: &Versions) -> bool {
        let is_exact = allowed.oldest().is_none_or(|it| Versions::exactly(it) == *allowed);
        !self.is_given(allowed) && !is_exact && self.trusted_path().is_none()
    }

    /// Whether `--solc` names one that is `allowed`.
    pub(super) fn is_given(&self, allowed: &Versions) -> bool {
        self.given.as_ref().is_some_and(|it| allowed.contains(it.version))
    }

    /// The newest that has been downloaded, or else the one on `PATH`.
    pub(super) fn newest(&self, wanted: &Versions) -> Option<Solc> {
        let fits = |solc: &&Solc| wanted.contains(solc.version);
        let downloaded = self.downloaded.get_or_init(|| self.list_downloaded());
        if let Some(newest) = downloaded.iter().filter(fits).max() {
            return Some(newest.clone());
        }
        let on_path = self.on_path.get_or_init(|| self.search_path()).as_ref().ok()?;
        on_path.as_ref().filter(fits).cloned()
    }

    pub(super) fn sandbox(&self) -> Result<Sandbox<'_>> {
        Sandbox::new(&self.programs)
    }

    fn trusted_path(&self) -> Option<&str> {
        if self.trusts_project { self.project.config.solc_path.as_deref() } else { None }
    }

    fn how_to_install(&self, wanted: &Versions, oldest: Version) -> Missing {
        let (name, example) = match oldest {
            Version([0, 0..4, _]) => ("solc".into(), "VERSION".into()),
            _ => (format!("solc {wanted}"), oldest.to_string()),
        };
        let config = &self.project.config;
        let build = if config.solc.hardhat.is_some() { "npx hardhat compile" } else { "forge build" };
        let flags = match config.solc_path {
            Some(_) => "pass --solc FILE, or allow the one that foundry.toml names with --trust",
            None => "pass --solc FILE",
        };
        Missing { advice: format!("{name} is not installed; get it with `{build}` or `svm install {example}`"), flags }
    }

    fn list_downloaded(&self) -> Vec<Solc> {
        let mut solcs = installed::by_svm();
        if self.project.with_nested().any(|it| it.config.solc.hardhat.is_some()) {
            solcs.extend(installed::by_hardhat());
        }
        solcs.retain(|it| it.path.is_file() && self.programs.may_run(&it.path));
        solcs
    }

    fn search_path(&self) -> Result<Option<Solc>> {
        let mut programs = self.programs.on_path("solc").peekable();
        if programs.peek().is_some() {
            self.sandbox()?;
        }
        Ok(programs.find_map(|it| self.ask_version(it).ok()))
    }

    fn ask_version(&self, path: PathBuf) -> Result<Solc> {
        let output = self.sandbox()?.run(&path, &["--version".as_ref()], b"", VERSION_LIMITS)?;
        let output = String::from_utf8_lossy(&output);
        let version = output.split_whitespace().find_map(|word| Version::parse(word.split(['+', '-']).next()?));
        Ok(Solc { version: version.context("`--version` printed no version")?, path })
    }
}
