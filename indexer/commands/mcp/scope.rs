//! Which project a call is about, and which ones an agent may ask about.
//!
//! Without an argument it is the project of PATH, or else that of the client's roots, or else the one that the server
//! was started in. With `project`, an agent can choose any other in those folders, or in another git work tree of theirs.

use super::work_trees;
use crate::output::first_few;
use crate::project::{Project, paths};
use anyhow::{Context, Result, bail, ensure};
use solidx::project::presence;
use solidx::project::roots::is_configured;
use std::path::{Path, PathBuf};

const SHOWN_PROJECTS: usize = 10;

/// Where a folder without a configuration keeps its sources.
const SOURCE_FOLDERS: [&str; 3] = [".", "src", "contracts"];

pub struct Scope {
    /// PATH, or the working folder. Absolute, with links resolved.
    pub start: PathBuf,
    /// Whether the user gave PATH.
    pub is_fixed: bool,
}

impl Scope {
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let start = paths::real_folder(path.unwrap_or(Path::new(".")))?;
        Ok(Scope { start, is_fixed: path.is_some() })
    }

    /// The root of the project that the server was started in. It is looked for anew each time, since the agent may be
    /// about to create it.
    pub fn own_project(&self) -> Result<Option<PathBuf>> {
        let found = project_at(&self.start)?;
        if found.is_none() && self.is_fixed && !holds_home(&self.start) {
            return Ok(Some(self.start.clone()));
        }
        Ok(found)
    }

    /// The root of the project to answer about. `named` is the call's `project`.
    pub fn choose(&self, named: Option<&str>, client_roots: &[PathBuf]) -> Result<PathBuf> {
        match named {
            Some(named) => self.named(named, client_roots),
            None => self.by_default(client_roots),
        }
    }

    fn by_default(&self, client_roots: &[PathBuf]) -> Result<PathBuf> {
        let own = self.own_project()?;
        let mut offered = Vec::new();
        for folder in client_roots {
            offered.extend(project_at(folder)?);
        }
        offered.sort();
        offered.dedup();
        if let Some(own) = own {
            // The client's root may be the top of a repository, with the project in a folder of it.
            let holds_own = |folder: &PathBuf| own.starts_with(folder) && !work_trees::are_siblings(folder, &own);
            if offered.is_empty() || offered.iter().chain(client_roots).any(holds_own) {
                return Ok(own);
            }
        }
        match offered.as_slice() {
            [only] => Ok(only.clone()),
            [] => Err(no_project(client_roots.first().unwrap_or(&self.start))),
            several => bail!("the client has several projects open; give `project` one of {}", listed(several)),
        }
    }

    fn named(&self, named: &str, client_roots: &[PathBuf]) -> Result<PathBuf> {
        let mut open = client_roots.to_vec();
        match self.own_project()? {
            Some(own) => open.push(own),
            None if open.is_empty() => open.push(self.start.clone()),
            None => {}
        }
        let base = open.first().unwrap_or(&self.start);
        let folder = paths::real_folder(&base.join(named))?;
        let reaches = |it: &PathBuf| folder.starts_with(it) || work_trees::are_siblings(it, &folder);
        ensure!(
            open.iter().any(reaches),
            "`{named}` is outside what this server was given; give `project` a folder in {}, or in another git \
             worktree of that",
            listed(&open)
        );
        project_at(&folder)?.ok_or_else(|| no_project(&folder))
    }
}

/// The root of the project that `folder` is in. A folder that nothing marks is one only if it is in a checkout or has
/// sources of its own: any other may hold all of the user's work.
fn project_at(folder: &Path) -> Result<Option<PathBuf>> {
    // An index or a remappings.txt that has strayed into the home folder does not make it a project.
    let is_meant = |root: &&Path| is_configured(root, Path::exists) || !holds_home(root);
    if let Some(root) = Project::marked_root(folder).filter(is_meant) {
        return Ok(Some(root.into()));
    }
    if holds_home(folder) {
        return Ok(None);
    }
    let is_in_checkout = paths::work_tree_around(folder).is_some_and(|it| !holds_home(it));
    if is_in_checkout || has_own_sources(folder)? {
        return Ok(Some(folder.into()));
    }
    Ok(None)
}

fn has_own_sources(folder: &Path) -> Result<bool> {
    for inner in SOURCE_FOLDERS.map(|it| folder.join(it)).iter().filter(|it| presence::may_be_folder(it)) {
        let cannot_list = || format!("cannot list {}", inner.display());
        for entry in inner.read_dir().with_context(cannot_list)? {
            if entry.with_context(cannot_list)?.path().extension() == Some("sol".as_ref()) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether `folder` is the user's home, or above that.
fn holds_home(folder: &Path) -> bool {
    let home = std::env::home_dir().and_then(|it| dunce::canonicalize(it).ok());
    folder.parent().is_none() || home.is_some_and(|it| it.starts_with(folder))
}

fn no_project(folder: &Path) -> anyhow::Error {
    anyhow::anyhow!(
        "{} is no Solidity project; give `project` the absolute path of one, such as a folder with a foundry.toml or a \
         hardhat.config.ts",
        folder.display()
    )
}

fn listed(folders: &[PathBuf]) -> String {
    let mut names: Vec<String> = folders.iter().map(|it| it.display().to_string()).collect();
    names.dedup();
    first_few(&names, SHOWN_PROJECTS)
}
