//! The files that a folder on the command line stands for.

use crate::project::{Listing, Project, paths, require_listed};
use anyhow::{Context, Result};
use solidx::project::imports::is_inside;
use std::path::{Path, PathBuf};

/// The project's own files in `folder`, which leaves out its dependencies and what it skips. `None` for a folder other
/// than the root that has none of them, such as a dependency or a folder of projects.
pub fn own_files(project: &Project, folder: &Path) -> Result<Option<Vec<String>>> {
    let path = paths::relative(&project.root, &dunce::canonicalize(folder)?);
    let own: Vec<_> = project.files.iter().filter(|it| path.is_empty() || is_inside(it, &path)).cloned().collect();
    Ok((path.is_empty() || !own.is_empty()).then_some(own))
}

/// The root of each project inside `folder`, and the files that are in none.
pub fn contents(folder: &Path) -> Result<Vec<PathBuf>> {
    let Listing { files, projects, unlisted } = Listing::of_plain_folder(&dunce::canonicalize(folder)?, &[]);
    require_listed(&unlisted).with_context(|| format!("in {}", folder.display()))?;
    Ok(files.iter().chain(&projects).map(|it| folder.join(it)).collect())
}

pub fn nothing_in(folder: &Path) -> String {
    format!("there is no .sol file to check in {}", folder.display())
}
