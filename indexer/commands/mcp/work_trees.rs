//! Which folders are work trees of one git repository.

use crate::project::config::read_text;
use crate::project::paths;
use std::path::{Path, PathBuf};

/// Whether two folders lie in different work trees of one repository.
pub fn are_siblings(one: &Path, other: &Path) -> bool {
    let Some(one) = paths::work_tree_around(one) else { return false };
    let Some(other) = paths::work_tree_around(other) else { return false };
    one != other && repository(one).is_some_and(|it| Some(it) == repository(other))
}

/// The folder of git's own that all the work trees share. A `.git` file or link can name any repository, so the
/// repository must name that file in turn.
fn repository(work_tree: &Path) -> Option<PathBuf> {
    let dot_git = work_tree.join(".git");
    if dot_git.symlink_metadata().ok()?.is_dir() {
        return Some(dot_git);
    }
    let record = path_in(&dot_git, "gitdir: ")?;
    if path_in(&record.join("gitdir"), "")? != dot_git {
        return None;
    }
    // The record is `REPOSITORY/worktrees/NAME`.
    let records = record.parent().filter(|it| it.ends_with("worktrees"))?;
    records.parent().map(Path::to_path_buf)
}

/// Where the path that is written in `file`, after `prefix`, leads.
fn path_in(file: &Path, prefix: &str) -> Option<PathBuf> {
    let text = read_text(file).ok()?;
    let written = text.strip_prefix(prefix)?.trim_end();
    dunce::canonicalize(file.parent()?.join(written)).ok()
}
