//! The Solidity and the configuration of a commit and its submodules, written to a temporary folder.

use super::git::{Entry, Kind, Repository};
use super::locks;
use crate::project::REMAPPINGS_FILE;
use crate::project::paths::{file_name, join};
use anyhow::{Context, Result};
use rayon::prelude::*;
use solidx::project::imports::{is_inside, parent};
use solidx::project::roots::HARDHAT_CONFIGS;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use tempfile::TempDir;

/// Far more than a source may have, so that one which is cut here is still refused for its size.
const MAX_FILE_BYTES: u64 = 64 << 20;

const MAX_LINK_BYTES: u64 = 4096;

pub struct Snapshot {
    /// Stands for the top of the work tree.
    pub top: PathBuf,
    /// The paths of the submodules whose commits git does not have.
    pub absent: Vec<String>,
    _folder: TempDir,
}

/// What is left to do once the files are written.
#[derive(Default)]
struct Rest {
    /// The path of each, and where it leads.
    links: Vec<(String, String)>,
    absent: Vec<String>,
}

struct Writer<'a> {
    work_tree: &'a Path,
    top: &'a Path,
}

impl Snapshot {
    pub fn take(repository: &Repository, work_tree: &Path, commit: &str) -> Result<Snapshot> {
        let folder = tempfile::Builder::new().prefix("solidx-").tempdir().context("cannot make a temporary folder")?;
        let top = dunce::canonicalize(folder.path())?.join("revision");
        fs::create_dir(&top)?;
        let Rest { links, absent } = Writer { work_tree, top: &top }.write(repository, commit, "")?;
        // Last, so that nothing is written through one. One that leaves the repository leads to no part of the commit.
        for (path, target) in links.iter().filter(|(path, target)| is_inside(&join(parent(path), target), "")) {
            // git stores links that no system can make, and Windows may make none. A checkout lacks those too.
            if let Err(error) = link(Path::new(target), &top.join(path))
                && matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
            {
                return Err(error).with_context(|| format!("cannot write {path} to a temporary folder"));
            }
        }
        Ok(Snapshot { top, absent, _folder: folder })
    }
}

impl Writer<'_> {
    /// `folder` is where the commit's files go.
    fn write(&self, repository: &Repository, commit: &str, folder: &str) -> Result<Rest> {
        let mut entries = repository.list(commit)?;
        entries.retain(|it| is_plain(&it.path));
        let (submodules, mut files): (Vec<_>, Vec<_>) = entries.iter().partition(|it| it.kind == Kind::Submodule);
        files.retain(|it| it.kind == Kind::Link || is_needed(&it.path));
        let (own, inner): (_, Result<Vec<Rest>>) = rayon::join(
            || self.write_files(repository, &files, folder),
            || submodules.par_iter().map(|it| self.write_submodule(repository, commit, folder, it)).collect(),
        );
        let mut rest = own?;
        for Rest { links, absent } in inner? {
            rest.links.extend(links);
            rest.absent.extend(absent);
        }
        Ok(rest)
    }

    fn write_files(&self, repository: &Repository, files: &[&Entry], folder: &str) -> Result<Rest> {
        let mut rest = Rest::default();
        let mut last_folder = None;
        repository.read(files, |entry, content| {
            let path = join(folder, &entry.path);
            let mut write = || -> io::Result<()> {
                if last_folder.as_deref() != Some(parent(&path)) {
                    fs::create_dir_all(self.top.join(parent(&path)))?;
                    last_folder = Some(parent(&path).to_string());
                }
                if entry.kind == Kind::File {
                    io::copy(&mut content.take(MAX_FILE_BYTES), &mut File::create(self.top.join(&path))?)?;
                } else if let Ok(target) = io::read_to_string(content.take(MAX_LINK_BYTES)) {
                    rest.links.push((path.clone(), target));
                }
                Ok(())
            };
            write().with_context(|| format!("cannot write {path} to a temporary folder"))
        })?;
        Ok(rest)
    }

    /// Its objects are where it is checked out, or else where the outer repository has kept them.
    fn write_submodule(&self, outer: &Repository, commit: &str, folder: &str, entry: &Entry) -> Result<Rest> {
        let path = join(folder, &entry.path);
        fs::create_dir_all(self.top.join(&path))?;
        let open = |folder: PathBuf| {
            let inner = outer.other(folder);
            let has_commit = inner.folder.exists() && inner.commit(&entry.id).is_some();
            has_commit.then_some(inner)
        };
        let kept = || {
            let name = outer.module_name(commit, &entry.path).filter(|it| is_plain(it))?;
            outer.module_folders().into_iter().find_map(|it| open(it.join(&name)))
        };
        match open(self.work_tree.join(&path).join(".git")).or_else(kept) {
            Some(inner) => self.write(&inner, &entry.id, &path).with_context(|| format!("in the submodule {path}")),
            None => Ok(Rest { absent: vec![path], ..Rest::default() }),
        }
    }
}

/// Whether a path stays under the folder that it is joined to. git stores any name that it is given.
fn is_plain(path: &str) -> bool {
    Path::new(path).components().all(|it| matches!(it, Component::Normal(_)))
}

/// A `foundry.toml` may extend any TOML file.
fn is_needed(path: &str) -> bool {
    let name = file_name(path);
    let is_configuration = name.ends_with(".toml") || name == REMAPPINGS_FILE || HARDHAT_CONFIGS.contains(&name);
    name.ends_with(".sol") || is_configuration || locks::records_versions(name)
}

#[cfg(unix)]
pub fn link(target: &Path, path: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, path)
}

#[cfg(windows)]
pub fn link(target: &Path, path: &Path) -> io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    if path.with_file_name("").join(target).is_dir() { symlink_dir(target, path) } else { symlink_file(target, path) }
}
