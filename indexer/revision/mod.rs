//! A project as it was at a git revision.
//!
//! Its Solidity and its configuration are copied from git's objects to a temporary folder, with each submodule at the
//! commit that the revision records. That folder is then read as any project is, so imports resolve by the old remappings.
//! What git does not hold is taken from the work tree, if the lock files say that it has not changed.

mod git;
mod installed;
mod locks;
mod snapshot;

use crate::diff::{Extent, Side};
use crate::project::{Project, paths};
use anyhow::{Context, Result, bail, ensure};
use git::{Git, Repository};
use installed::Installed;
use locks::Comparison;
use snapshot::Snapshot;
use solidx::project::imports::is_inside;
use solidx::project::resolution::MODULES;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const OTHER_BASES: &str = "check the revision out in another folder, install its dependencies there, \
                           and give that folder or its index as BASE";

/// Whether `name` names a commit of the repository around `root`.
pub fn exists(root: &Path, name: &str) -> bool {
    let Ok(git) = Git::find(root) else { return false };
    git.discover(root).is_ok_and(|(_, repository)| repository.commit(name).is_some())
}

/// The work tree around a project.
struct WorkTree {
    top: PathBuf,
    /// The way from there to the project's root.
    project: String,
}

/// `current` is the project as it is now.
pub fn read(current: &Project, name: &str, profile: Option<&str>, extent: Extent) -> Result<(Side, MissingSubmodules)> {
    let no_base = || format!("there is no folder or file `{name}`, and it cannot be read as a git revision");
    let git = Git::find(&current.root).with_context(no_base)?;
    let (top, repository) = git.discover(&current.root).with_context(no_base)?;
    let commit = repository.commit(name).with_context(|| unknown(&repository, name))?;
    let snapshot = Snapshot::take(&repository, &top, &commit).with_context(|| format!("cannot read {name}"))?;
    let tree = WorkTree { project: paths::relative(&top, &current.root), top };
    let root = snapshot.top.join(&tree.project);
    ensure!(root.is_dir(), "{name} has no project in {}; if it has moved since, {OTHER_BASES}", tree.project);

    let mut installed = Installed::new(&tree.top, &snapshot.top);
    installed.link_modules(&tree.project)?;
    for folder in current.nested.keys() {
        installed.link_modules(&paths::join(&tree.project, folder))?;
    }
    let open = || {
        // The temporary folder means nothing to the reader.
        let reword = |error| format!("{error:#}").replace(&format!("{}/", snapshot.top.display()), "");
        Project::open(&root, profile).map_err(|error| anyhow::anyhow!("at {name}: {}", reword(error)))
    };
    let mut project = open()?;
    let read = |project: &Project| Side::of_project(project, &format!("at {name}: "), extent);
    let mut side = read(&project)?;
    // Only then, since a library that is new could take the place of one that the revision holds deeper down.
    if side.lacks_an_import() && link_libraries(&project, &tree, &mut installed)? {
        project = open()?;
        side = read(&project)?;
    }
    let notes = verify_installed(&side, &root, &snapshot, &tree, &installed, name)?;
    side.notes.extend(notes);
    if side.lacks_an_import() {
        side.notes.push(format!("{name} has an import that names no file; if that is of a package that is not installed today, {OTHER_BASES}"));
    }
    let from_root = |path: &String| paths::relative(&root, &snapshot.top.join(path));
    let submodules = snapshot.absent.iter().map(from_root).collect();
    Ok((side, MissingSubmodules { revision: name.into(), submodules }))
}

fn unknown(repository: &Repository, name: &str) -> String {
    let remedy = if repository.is_shallow() {
        "this clone is shallow, so run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`".into()
    } else if repository.commit(&format!("origin/{name}")).is_some() {
        format!("did you mean `origin/{name}`?")
    } else {
        "check the spelling, or fetch it".into()
    };
    format!("there is no git revision, folder or file `{name}`; {remedy}")
}

fn link_libraries(project: &Project, tree: &WorkTree, installed: &mut Installed) -> Result<bool> {
    let remapped = project.import_map.remappings.iter().filter_map(|it| it.target.split('/').next());
    let by_soldeer = remapped.filter(|it| *it == "dependencies");
    let folders: BTreeSet<&str> = project.import_map.libraries.iter().map(String::as_str).chain(by_soldeer).collect();
    let mut has_linked = false;
    for folder in folders.into_iter().filter(|it| paths::file_name(it) != MODULES) {
        let path = paths::join(&tree.project, folder);
        // With `libs = ["."]`, what the revision lacks there is the project's own new code.
        if is_inside(&path, "") && !is_inside(&tree.project, &path) {
            has_linked |= installed.link_libraries(&path)?;
        }
    }
    Ok(has_linked)
}

/// Fails if a file that was read from outside the snapshot may have changed since. Gives the notes on the rest.
fn verify_installed(
    side: &Side,
    root: &Path,
    snapshot: &Snapshot,
    tree: &WorkTree,
    installed: &Installed,
    name: &str,
) -> Result<Vec<String>> {
    let mut packages = BTreeSet::new();
    for source in side.sources.iter() {
        let real = dunce::canonicalize(root.join(&source.path))?;
        if !real.starts_with(&snapshot.top) {
            let outside = || format!("{name} imports {}, which is no part of it; {OTHER_BASES}", real.display());
            packages.insert(installed.package_of(&real).with_context(outside)?);
        }
    }
    let mut unrecorded = Vec::new();
    for package in &packages {
        match locks::compare(package, &snapshot.top, &tree.top, &tree.project) {
            Comparison::Same => {}
            Comparison::Unrecorded => unrecorded.push(package.name.as_str()),
            Comparison::Changed(file) => {
                bail!(
                    "{file} has changed since {name}, so the installed {} may not be the one that {name} was \
                     built with; {OTHER_BASES}",
                    package.name
                )
            }
        }
    }
    let note = format!(
        "no lock file at {name} gives the version of {}, so what is installed serves for both sides",
        unrecorded.join(", ")
    );
    Ok(if unrecorded.is_empty() { Vec::new() } else { vec![note] })
}

/// The submodules whose old commits git does not have. Most hold nothing that the sources import.
pub struct MissingSubmodules {
    revision: String,
    /// From the project's root.
    submodules: Vec<String>,
}

impl MissingSubmodules {
    /// Fails if the old side may have needed one. Without it, an import may also resolve to a copy that lies deeper.
    pub fn verify(&self, old: &Side, new: &Side) -> Result<()> {
        let depth = |path: &str| path.split('/').count();
        let is_needed = |submodule: &&String| {
            let name = paths::file_name(submodule);
            let own_depth = depth(submodule);
            let is_deeper_copy = |path: &str| path.split('/').position(|it| it == name) >= Some(own_depth);
            new.sources.iter().any(|it| is_inside(&it.path, submodule))
                || old.sources.iter().any(|it| is_deeper_copy(&it.path))
        };
        let mut needed: Vec<&String> = self.submodules.iter().filter(is_needed).collect();
        if needed.is_empty() && old.lacks_an_import() {
            needed.extend(&self.submodules);
        }
        let Some(first) = needed.first() else { return Ok(()) };
        bail!(
            "{} records a commit of the submodule {} that git does not have; run \
             `git submodule update --init --recursive`, then `git -C {first} fetch` (with `--unshallow` in a shallow \
             clone); if the submodule has been removed since, {OTHER_BASES}",
            self.revision,
            Vec::from_iter(needed.iter().map(|it| it.as_str())).join(", ")
        )
    }
}
