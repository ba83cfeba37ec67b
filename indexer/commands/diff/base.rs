//! What BASE names: an index file, a folder, or a git revision.

use crate::diff::{Extent, Side};
use crate::project::{Project, paths};
use crate::revision;
use anyhow::{Context, Result, ensure};
use solidx::project::presence;
use solidx::project::roots::is_configured;
use std::path::{Path, PathBuf};

pub fn read(base: &str, project: &Project, new: &Side, profile: Option<&str>, extent: Extent) -> Result<Side> {
    let path = Path::new(base);
    let label = format!("in {base}: ");
    if !presence::may_exist(path) {
        let (old, missing) = revision::read(project, base, profile, extent)?;
        missing.verify(&old, new)?;
        return Ok(old);
    }
    ensure!(
        !revision::exists(&project.root, base),
        "`{base}` is both a path and a git revision; write `./{base}` for the one, or `{base}~0` for the other"
    );
    let metadata = path.metadata().with_context(|| format!("cannot open {base}"))?;
    if metadata.is_file() {
        return Side::of_index(path, &label);
    }
    ensure!(metadata.is_dir(), "{base} is neither a file nor a folder");
    let root = root_in(&dunce::canonicalize(path)?, &project.root);
    ensure!(root != project.root, "{base} is the project itself; name an older copy of it");
    let old = Project::open(&root, profile).with_context(|| format!("cannot read {base}"))?;
    Side::of_project(&old, &label, extent)
}

/// `folder` itself, or the project's own place in it if it is another checkout of a larger repository. A project above
/// it is never meant: that may be the new one.
fn root_in(folder: &Path, current: &Path) -> PathBuf {
    let top = paths::work_tree_around(current);
    let inside = top.and_then(|top| Some(folder.join(current.strip_prefix(top).ok()?)));
    inside.filter(|it| is_configured(it, presence::may_be_file)).unwrap_or(folder.into())
}
