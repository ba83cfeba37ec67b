//! Turns the path in an import directive into the path of a file, as the project's build tool does.
//!
//! Each tool's rules give the *candidates* for an import: the paths that it may mean, best first. The first that exists
//! is the answer. Completion and the spelling of a new import ask the same rules, so they offer only what resolves.

mod disk;
mod forge;
mod hardhat;
mod npm;
mod spelling;

pub use npm::{MODULES, Manifest};
pub use spelling::relative_import;

use super::imports::{ImportMap, Rules, is_inside, join};
use disk::Disk;
use std::fmt;
use std::path::{Path, PathBuf};

/// Why an import names no file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unresolved {
    NoFile,
    NoPackage,
    NotExported,
    LeavesPackage,
    EntersModules,
    NotRelative,
    OwnPackageName,
    Malformed,
}

impl fmt::Display for Unresolved {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Unresolved::NoFile => "no readable file is there; check the path and the remappings",
            Unresolved::NoPackage => "no npm package of that name is installed; install it, or correct the name",
            Unresolved::NotExported => "the `exports` in the package's package.json do not have that path",
            Unresolved::LeavesPackage => "Hardhat lets no relative import leave its package; import by package name",
            Unresolved::EntersModules => "Hardhat 3 lets no relative import enter node_modules; import by package name",
            Unresolved::NotRelative => "Hardhat 3 takes that for an npm package; start it with ./ or ../, or remap it",
            Unresolved::OwnPackageName => "Hardhat 2 lets no project import itself by name; start it with ./ or ../",
            Unresolved::Malformed => "Hardhat takes no absolute path and no backslash in an import",
        })
    }
}

type Candidates = Result<Vec<String>, Unresolved>;

/// What two paths share if they are one file to the user.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Identity {
    /// The path with links resolved.
    File(String),
    /// Hardhat 3 takes all installed copies of one version of a package for one.
    Published { package: String, version: String, path: String },
}

/// It remembers what it has seen of the disk, until it is told to `forget`.
pub struct ImportResolver {
    pub map: ImportMap,
    disk: Disk,
    /// The innermost come first.
    nested: Vec<(String, ImportResolver)>,
}

impl ImportResolver {
    /// `root` is absolute, with links resolved.
    pub fn new(root: &Path, map: ImportMap) -> Self {
        let nested = map.nested.iter().rev().filter(|(folder, _)| is_inside(folder, ""));
        let nested = nested.map(|(folder, map)| (folder.clone(), ImportResolver::new(&root.join(folder), map.clone())));
        ImportResolver { nested: nested.collect(), disk: Disk::new(root), map }
    }

    pub fn forget(&mut self) {
        self.disk.forget();
        for (_, inner) in &mut self.nested {
            inner.forget();
        }
    }

    /// The configuration files that the answers so far rest on, whether they exist or not.
    pub fn consulted(&self) -> Vec<String> {
        let mut all = self.disk.consulted();
        for (folder, inner) in &self.nested {
            all.extend(inner.consulted().iter().map(|path| format!("{folder}/{path}")));
        }
        all
    }

    /// What is wrong with those files, by their paths.
    pub fn faults(&self) -> Vec<(String, String)> {
        let mut all = self.disk.faults();
        for (folder, inner) in &self.nested {
            all.extend(inner.faults().into_iter().map(|(path, fault)| (format!("{folder}/{path}"), fault)));
        }
        all
    }

    /// The file that `import "written"` means in the file `from`.
    pub fn resolve(&self, from: &str, written: &str, exists: &dyn Fn(&str) -> bool) -> Result<String, Unresolved> {
        if let Some((folder, inner, from)) = self.nested_around(from) {
            let path = join(folder, &inner.resolve(from, written, &|path| exists(&join(folder, path)))?);
            return Ok(self.in_its_project(path));
        }
        let by = |rules| {
            let candidates = self.candidates(rules, from, written)?;
            candidates.into_iter().find(|path| exists(path)).ok_or(Unresolved::NoFile)
        };
        let path = match (by(self.map.rules), self.map.second_rules) {
            // If neither finds it, the cause is that of the first.
            (Err(cause), Some(second)) => by(second).or(Err(cause))?,
            (found, _) => found?,
        };
        Ok(self.in_its_project(path))
    }

    /// A workspace's link leads to one of the projects inside, whose rules apply only under the file's real path.
    fn in_its_project(&self, path: String) -> String {
        let is_linked = !self.nested.is_empty() && npm::below_modules(&path).is_some();
        if is_linked
            && let Some(real) = self.disk.real(&path)
            && npm::below_modules(&real).is_none()
            && self.nested_around(&real).is_some()
        {
            return real;
        }
        path
    }

    fn candidates(&self, rules: Rules, from: &str, written: &str) -> Candidates {
        match rules {
            Rules::Forge => Ok(forge::candidates(&self.map, from, written, Vec::new)),
            Rules::Plain => Ok(forge::candidates(&self.map, from, written, || self.in_packages(from, written))),
            _ if written.contains('\\') || written.starts_with('/') => Err(Unresolved::Malformed),
            Rules::Hardhat2 => self.hardhat_2(from, written),
            Rules::Hardhat3 => self.hardhat_3(from, written),
        }
    }

    /// The project inside this folder that holds `path`: its folder, its resolver, and the path from there.
    fn nested_around<'p>(&self, path: &'p str) -> Option<(&str, &ImportResolver, &'p str)> {
        let mut nested = self.nested.iter();
        nested.find_map(|(folder, inner)| Some((folder.as_str(), inner, path.strip_prefix(folder)?.strip_prefix('/')?)))
    }

    /// `None` if there is no such file.
    pub fn identity(&self, path: &str) -> Option<Identity> {
        let real = self.disk.real(path)?;
        let published = || {
            let (folder, inner) = npm::installed_package(&real)?;
            let manifest = self.disk.manifest(folder)?;
            let package = manifest.name.clone()?;
            let version = manifest.version.clone()?;
            Some(Identity::Published { package, version, path: inner.into() })
        };
        let published = if self.map.rules == Rules::Hardhat3 { published() } else { None };
        Some(published.unwrap_or(Identity::File(real)))
    }

    /// The `package.json` of the package `name`, as Node finds it from the root.
    pub fn installed(&self, name: &str) -> Option<Manifest> {
        self.manifest(&self.find_package("", name)?)
    }

    /// The `package.json` in `folder`.
    pub fn manifest(&self, folder: &str) -> Option<Manifest> {
        self.disk.manifest(folder).as_deref().cloned()
    }
}

/// Where a file really is, if it was reached through the link that a workspace puts in `node_modules`.
pub fn workspace_source(file: &Path) -> Option<PathBuf> {
    let top = above_modules(file)?;
    let real = dunce::canonicalize(file).ok().filter(|it| above_modules(it).is_none())?;
    // The folders above the link keep their spelling.
    for ancestor in top.ancestors() {
        if let Ok(real_ancestor) = dunce::canonicalize(ancestor)
            && let Ok(rest) = real.strip_prefix(real_ancestor)
        {
            return Some(ancestor.join(rest));
        }
    }
    Some(real)
}

/// The folder that holds the outermost `node_modules` on `path`.
pub fn above_modules(path: &Path) -> Option<&Path> {
    path.ancestors().filter(|it| it.ends_with(MODULES)).last()?.parent()
}
