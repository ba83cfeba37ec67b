//! Finds the Solidity files in a project's folders.

use super::paths;
use solidx::project::imports::{Rules, file_name};
use solidx::project::resolution::MODULES;
use solidx::project::roots;
use std::io::ErrorKind;
use std::path::Path;
use walkdir::{DirEntry, WalkDir};

/// What tools write at the top of a project.
const BUILD_FOLDERS: [&str; 4] = ["artifacts", "cache", "out", "target"];

#[derive(Default)]
pub struct Listing {
    /// Sorted.
    pub files: Vec<String>,
    /// The folders that were not entered because each is a project of its own, sorted.
    pub projects: Vec<String>,
    pub warnings: Vec<String>,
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
            projects.extend(is_project.then(|| path.to_string()));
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
        for folder in folders.iter().map(|it| root.join(it)).filter(|it| it.is_dir()) {
            for entry in WalkDir::new(folder).follow_links(true).into_iter().filter_entry(&mut is_wanted) {
                match entry {
                    Ok(entry) if entry.file_type().is_file() && entry.path().extension() == Some("sol".as_ref()) => {
                        listing.files.push(paths::relative(root, entry.path()));
                    }
                    Ok(_) => {}
                    // Loops and dangling links hide no file.
                    Err(error) => {
                        if let (Some(path), Some(cause)) = (error.path(), error.io_error())
                            && cause.kind() == ErrorKind::PermissionDenied
                        {
                            listing.warnings.push(format!("{}: not listed: {cause}", paths::relative(root, path)));
                        }
                    }
                }
            }
        }
        listing.files.sort();
        listing.files.dedup();
        listing
    }
}
