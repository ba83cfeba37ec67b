//! Finds the Solidity files in a project's folders.

use super::paths;
use crate::output::first_few;
use anyhow::{Result, ensure};
use solidx::project::imports::{Rules, file_name};
use solidx::project::presence;
use solidx::project::resolution::MODULES;
use solidx::project::roots;
use std::fmt;
use std::path::Path;
use walkdir::{DirEntry, WalkDir};

/// What tools write at the top of a project.
const BUILD_FOLDERS: [&str; 4] = ["artifacts", "cache", "out", "target"];

const SHOWN_FOLDERS: usize = 5;

#[derive(Default)]
pub struct Listing {
    /// Sorted.
    pub files: Vec<String>,
    /// The folders that were not entered because each is a project of its own, sorted.
    pub projects: Vec<String>,
    /// Sorted.
    pub unlisted: Vec<Unlisted>,
}

/// A folder whose contents are not known. Whatever is said of the project as a whole may be wrong without it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unlisted {
    pub folder: String,
    pub cause: String,
}

impl fmt::Display for Unlisted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let folder = if self.folder.is_empty() { "." } else { &self.folder };
        write!(f, "{folder}: not listed: {}", self.cause)
    }
}

/// For a command whose result would pass for that of the whole project.
pub fn require_listed<'a>(unlisted: impl IntoIterator<Item = &'a Unlisted>) -> Result<()> {
    let causes: Vec<String> = unlisted.into_iter().map(ToString::to_string).collect();
    ensure!(
        causes.is_empty(),
        "{}; make it readable, or move it out of the project",
        first_few(&causes, SHOWN_FOLDERS)
    );
    Ok(())
}

impl Listing {
    /// What is in `folders`, which a configuration names. Only forge takes installed packages for sources.
    pub fn of_sources(root: &Path, folders: &[String], rules: Rules) -> Listing {
        Listing::walk(root, folders, &mut |path| rules == Rules::Forge || file_name(path) != MODULES)
    }

    /// What looks like source code in a folder that nothing describes.
    pub fn of_plain_folder(root: &Path, libraries: &[String]) -> Listing {
        let mut projects = Vec::new();
        let mut listing = Listing::walk(root, &[".".into()], &mut |path| {
            let name = file_name(path);
            let is_library = libraries.iter().any(|it| it == path);
            if name.starts_with('.') || name == MODULES || BUILD_FOLDERS.contains(&path) || is_library {
                return false;
            }
            let folder = root.join(path);
            let is_project = roots::is_configured(&folder, Path::is_file)
                && dunce::canonicalize(&folder).is_ok_and(|it| it == folder);
            if is_project {
                projects.push(path.to_string());
            }
            !is_project
        });
        projects.sort();
        listing.projects = projects;
        listing
    }

    fn walk(root: &Path, folders: &[String], enters: &mut dyn FnMut(&str) -> bool) -> Listing {
        let mut listing = Listing::default();
        let mut is_wanted = |entry: &DirEntry| {
            if entry.depth() == 0 || !entry.file_type().is_dir() {
                return true;
            }
            let leads_around = || dunce::canonicalize(entry.path()).is_ok_and(|it| root.starts_with(it));
            !(entry.path_is_symlink() && leads_around()) && enters(&paths::relative(root, entry.path()))
        };
        let mut failures = Vec::new();
        for folder in folders.iter().map(|it| root.join(it)).filter(|it| presence::may_be_folder(it)) {
            for entry in WalkDir::new(&folder).follow_links(true).into_iter().filter_entry(&mut is_wanted) {
                match entry {
                    Ok(entry) if entry.file_type().is_file() && entry.path().extension() == Some("sol".as_ref()) => {
                        listing.files.push(paths::relative(root, entry.path()));
                    }
                    Ok(_) => {}
                    Err(error) => {
                        // Loops and dangling links hide no file.
                        let Some(cause) = error.io_error().filter(|it| !presence::is_absent(it)) else { continue };
                        let path = paths::relative(root, error.path().unwrap_or(&folder));
                        let is_link = error.depth() > 0 && error.path().is_some_and(Path::is_symlink);
                        failures.push((Unlisted { folder: path, cause: cause.to_string() }, is_link));
                    }
                }
            }
        }
        for (unlisted, is_link) in failures {
            // A link is followed before the walk asks whether it is wanted.
            if !is_link || enters(&unlisted.folder) {
                listing.unlisted.push(unlisted);
            }
        }
        listing.unlisted.sort();
        listing.files.sort();
        listing.files.dedup();
        listing
    }
}
