//! Dependencies that git does not hold, such as `node_modules`. The installed copies stand in for a revision's own.

use super::locks::Package;
use super::snapshot::link;
use crate::project::paths::{self, join};
use anyhow::{Context, Result};
use solidx::project::imports::parent;
use solidx::project::presence;
use solidx::project::resolution::MODULES;
use std::fs;
use std::path::{Path, PathBuf};

/// Links folders of the work tree into a snapshot.
pub struct Installed<'a> {
    work_tree: &'a Path,
    snapshot: &'a Path,
    /// The real folder of each library that was linked, with its name.
    libraries: Vec<(PathBuf, String)>,
}

impl<'a> Installed<'a> {
    pub fn new(work_tree: &'a Path, snapshot: &'a Path) -> Self {
        Installed { work_tree, snapshot, libraries: Vec::new() }
    }

    /// Links the `node_modules` in `folder` and in each folder above it.
    pub fn link_modules(&self, folder: &str) -> Result<()> {
        for folder in paths::ancestors(folder) {
            let path = join(folder, MODULES);
            if !presence::may_be_folder(&self.work_tree.join(&path)) || !self.can_add(&path) {
                continue;
            }
            let mut packages = Vec::new();
            for child in self.children(&path)? {
                if paths::file_name(&child).starts_with('@') {
                    packages.extend(self.children(&child)?);
                } else {
                    packages.push(child);
                }
            }
            // A package of a workspace is a link to a folder of the repository, which the revision has as it then was.
            let own: Vec<_> = packages.iter().map(|it| self.workspace_folder(it)).collect();
            if own.iter().all(Option::is_none) {
                self.link(&self.work_tree.join(&path), &path)?;
                continue;
            }
            for (package, own) in packages.iter().zip(own) {
                let target = match own {
                    Some(folder) => self.snapshot.join(folder),
                    None => self.work_tree.join(package),
                };
                self.link(&target, package)?;
            }
        }
        Ok(())
    }

    /// Links each library in `folder` that the revision lacks, and says whether there is one.
    pub fn link_libraries(&mut self, folder: &str) -> Result<bool> {
        let lacking: Vec<String> = self.children(folder)?.into_iter().filter(|it| self.can_add(it)).collect();
        for path in &lacking {
            let real = match dunce::canonicalize(self.work_tree.join(path)) {
                Err(error) if presence::is_absent(&error) => continue,
                real => real.with_context(|| format!("cannot open {path}"))?,
            };
            self.link(&real, path)?;
            self.libraries.push((real, paths::file_name(path).into()));
        }
        Ok(!lacking.is_empty())
    }

    /// The installed package that holds a file, whose links are resolved.
    pub fn package_of(&self, file: &Path) -> Option<Package> {
        if let Some((_, name)) = self.libraries.iter().find(|(folder, _)| file.starts_with(folder)) {
            return Some(Package { name: name.clone(), is_of_npm: false });
        }
        let path = format!("/{}", paths::relative(self.work_tree, file));
        let (_, inside) = path.rsplit_once(&format!("/{MODULES}/"))?;
        let parts: Vec<&str> = inside.split('/').take(if inside.starts_with('@') { 2 } else { 1 }).collect();
        Some(Package { name: parts.join("/"), is_of_npm: true })
    }

    fn workspace_folder(&self, package: &str) -> Option<PathBuf> {
        let installed = self.work_tree.join(package);
        if !installed.is_symlink() {
            return None;
        }
        let real = dunce::canonicalize(installed).ok()?;
        let inside = real.strip_prefix(self.work_tree).ok()?;
        inside.iter().all(|it| it != MODULES).then(|| inside.into())
    }

    /// Whether nothing is at `path` in the snapshot, and no link of the revision would lead a write elsewhere.
    fn can_add(&self, path: &str) -> bool {
        let path = self.snapshot.join(path);
        let real = path.ancestors().find_map(|it| dunce::canonicalize(it).ok());
        path.symlink_metadata().is_err() && real.is_some_and(|it| it.starts_with(self.snapshot))
    }

    fn children(&self, folder: &str) -> Result<Vec<String>> {
        let entries: Vec<fs::DirEntry> = match fs::read_dir(self.work_tree.join(folder)).and_then(Iterator::collect) {
            Err(error) if presence::is_absent(&error) => Vec::new(),
            entries => entries.with_context(|| format!("cannot list {folder}"))?,
        };
        Ok(entries.iter().filter_map(|it| Some(join(folder, it.file_name().to_str()?))).collect())
    }

    fn link(&self, target: &Path, path: &str) -> Result<()> {
        let linked = fs::create_dir_all(self.snapshot.join(parent(path))).and(link(target, &self.snapshot.join(path)));
        linked.with_context(|| format!("cannot link {path} into a temporary folder"))
    }
}
