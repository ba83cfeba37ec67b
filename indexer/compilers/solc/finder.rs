//! Finds a solc to run. This is the one place that decides what may be run.
//!
//! A project is untrusted: a program that it names or holds is run only with the user's trust.

use crate::project::{Project, config};
use anyhow::{Context, Result, bail};
use solidx::project::programs::Programs;
use solidx::project::versions::{Version, Versions};
use std::cell::OnceCell;
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Solc {
    pub version: Version,
    path: PathBuf,
}

pub struct Finder<'a> {
    project: &'a Project,
    trusts_project: bool,
    programs: Programs,
    /// From `--solc`.
    given: Option<Solc>,
    /// From a path in `foundry.toml`.
    named: OnceCell<Result<Solc>>,
    in_svm: OnceCell<Vec<Solc>>,
    on_path: OnceCell<Option<Solc>>,
}

impl<'a> Finder<'a> {
    pub fn new(project: &'a Project, given: Option<&Path>, trusts_project: bool) -> Result<Self> {
        let (named, in_svm, on_path) = Default::default();
        let programs = if trusts_project { Programs::anywhere() } else { Programs::outside(&project.root) };
        let mut finder = Finder { project, trusts_project, programs, given: None, named, in_svm, on_path };
        if let Some(given) = given {
            let solc = std::path::absolute(given).map_err(Into::into).and_then(|path| finder.ask_version(path));
            finder.given = Some(solc.with_context(|| format!("--solc {} is not a solc that runs", given.display()))?);
        }
        Ok(finder)
    }

    /// The version that the configuration fixes.
    pub fn pinned(&self) -> Option<Version> {
        Version::parse(self.project.config.solc.solc.as_deref()?)
    }

    /// The solc for files whose pragmas allow `allowed`. The error says what to install.
    pub fn find(&self, allowed: &Versions) -> Result<Solc> {
        if let Some(given) = self.given.as_ref().filter(|it| allowed.contains(it.version)) {
            return Ok(given.clone());
        }
        let named = self.project.config.solc.solc.as_deref().filter(|_| self.pinned().is_none());
        if let Some(named) = named.filter(|_| self.trusts_project) {
            return match self.named.get_or_init(|| self.ask_version(self.project.root.join(named))) {
                Ok(solc) => Ok(solc.clone()),
                Err(error) => bail!("the solc that {} names does not run ({error:#}); correct the path", config::FILE),
            };
        }
        let wanted = self.pinned().map_or(allowed.clone(), Versions::exactly);
        let Some(oldest) = wanted.oldest() else {
            bail!("no solc fits the version pragmas of a file and its imports together; make them agree");
        };
        let fits = |solc: &&Solc| wanted.contains(solc.version);
        let found = self.in_svm.get_or_init(|| self.list_svm()).iter().filter(fits).max();
        if let Some(solc) = found.or_else(|| self.on_path.get_or_init(|| self.search_path()).as_ref().filter(fits)) {
            return Ok(solc.clone());
        }
        let (name, example) = match oldest {
            Version([0, 0..4, _]) => ("solc".into(), "VERSION".into()),
            _ => (format!("solc {wanted}"), oldest.to_string()),
        };
        let trust = if named.is_some() { ", or allow the one that foundry.toml names with --trust" } else { "" };
        bail!(
            "{name} is not installed; get it with `forge build` or `svm install {example}`, or pass --solc FILE{trust}"
        )
    }

    pub fn command(&self, solc: &Solc) -> Command {
        let mut command = Command::new(&solc.path);
        command.env("PATH", self.programs.path());
        command
    }

    fn search_path(&self) -> Option<Solc> {
        self.programs.on_path("solc").find_map(|it| self.ask_version(it).ok())
    }

    fn list_svm(&self) -> Vec<Solc> {
        let variable = |name| env::var_os(name).map(PathBuf::from);
        let in_home = [".svm", ".local/share/svm", "Library/Application Support/svm"];
        let in_home = in_home.map(|folder| Some(env::home_dir()?.join(folder)));
        let in_data = ["XDG_DATA_HOME", "APPDATA"].map(|name| Some(variable(name)?.join("svm")));
        let folders = [variable("SVM_HOME")].into_iter().chain(in_home).chain(in_data).flatten();
        let solcs = folders.filter_map(|it| it.read_dir().ok()).flatten().flatten().filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            Some(Solc { version: Version::parse(&name)?, path: entry.path().join(format!("solc-{name}")) })
        });
        solcs.filter(|it| it.path.is_file() && self.programs.may_run(&it.path)).collect()
    }

    fn ask_version(&self, path: PathBuf) -> Result<Solc> {
        let mut solc = Solc { version: Version([0; 3]), path };
        let elsewhere = tempfile::tempdir()?;
        let output = self.command(&solc).arg("--version").current_dir(&elsewhere).stdin(Stdio::null()).output()?;
        let output = String::from_utf8_lossy(&output.stdout);
        let version = output.split_whitespace().find_map(|word| Version::parse(word.split(['+', '-']).next()?));
        solc.version = version.context("`--version` printed no version")?;
        Ok(solc)
    }
}
