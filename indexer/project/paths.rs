//! Between the paths of the file system and those of the index, which are relative and use `/`.

use anyhow::{Context, Result};
use solidx::project::imports::parent;
use solidx::project::resolution::MODULES;
use std::path::{Component, Path, PathBuf};

pub use solidx::project::imports::{file_name, join};
pub use solidx::project::remappings::configured_path as configured;
pub use solidx::project::roots::relative;

/// The folder that holds a file, also where the path is a bare name.
pub fn folder_of(file: &Path) -> PathBuf {
    file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_path_buf()
}

/// The folder that `start` is, or that holds it: absolute, and with links resolved.
pub fn real_folder(start: &Path) -> Result<PathBuf> {
    let real = dunce::canonicalize(start).with_context(|| format!("cannot open {}", start.display()))?;
    Ok(if real.is_dir() { real } else { folder_of(&real) })
}

/// The top of the git work tree that `folder` is in.
pub fn work_tree_around(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|it| it.join(".git").exists())
}

/// `a/b`, `a`, and then the root, which is `""`.
pub fn ancestors(folder: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder), |it| (!it.is_empty()).then(|| parent(it)))
}

/// Whether `path`, taken from `root` and with its links followed, stays in the project or in a `node_modules` above it.
/// It need not exist. `root` has no link.
pub fn is_within(root: &Path, path: &Path) -> bool {
    let path = root.join(path);
    // The deepest folder that exists, with links resolved, and the rest of the path.
    let split_at = |folder| Some((dunce::canonicalize(folder).ok()?, path.strip_prefix(folder).ok()?));
    let existing = path.ancestors().find_map(split_at);
    let Some((real, missing)) = existing else { return false };
    let is_inside = real.starts_with(root) || root.ancestors().any(|it| real.starts_with(it.join(MODULES)));
    is_inside && missing.components().all(|it| it != Component::ParentDir)
}
