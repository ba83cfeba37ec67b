//! A project: where its root is, how it is configured, and which files are its own.

pub mod config;
mod detection;
pub mod paths;
mod remappings;

use anyhow::{Context, Result, bail};
use config::Config;
use solidx::project::imports::{ImportMap, is_inside};
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

pub use solidx::project::roots::INDEX_FILE;

/// What tools write at the top of a project. It matters only where no `foundry.toml` names the source folders.
const BUILD_FOLDERS: [&str; 4] = ["artifacts", "cache", "out", "target"];

#[derive(Debug)]
pub struct Project {
    /// Absolute, with links resolved.
    pub root: PathBuf,
    pub config: Config,
    pub import_map: ImportMap,
    /// The folders whose every file is indexed. The root is `.`.
    pub folders: Vec<String>,
    /// The files in them, sorted.
    pub files: Vec<String>,
    /// What is wrong with the configuration or could not be listed.
    pub warnings: Vec<String>,
    is_foundry: bool,
}

impl Project {
    /// The project that holds the file or folder `start`.
    pub fn find(start: &Path, profile: Option<&str>) -> Result<Project> {
        let start = dunce::canonicalize(start).with_context(|| format!("cannot open {}", start.display()))?;
        let start = if start.is_dir() { start } else { paths::folder_of(&start) };
        let project = Project::open(Project::marked_root(&start).unwrap_or(&start), profile)?;
        if !project.is_foundry && project.files.is_empty() {
            bail!(
                "no project at {}: there is no {} in or above it, and no .sol file under it; \
                 run this inside a project, or name one",
                start.display(),
                config::FILE
            );
        }
        Ok(project)
    }

    /// The nearest folder at or above `start` with a file that marks a project's root.
    pub fn marked_root(start: &Path) -> Option<&Path> {
        solidx::project::roots::marked_root(start, |file| file.symlink_metadata().is_ok())
    }

    fn open(root: &Path, profile: Option<&str>) -> Result<Project> {
        let profile = profile.filter(|it| !it.is_empty()).unwrap_or("default");
        let mut config = Config::load(root, profile, true)?;
        let is_foundry = config.file.is_some();
        let mut warnings = config.warnings.clone();
        if is_foundry && !config.has_profile {
            warnings.push(format!("{}: there is no profile `{profile}`, so the default one is used", config::FILE));
        }
        let mut folders = vec![config.src.clone(), config.test.clone(), config.script.clone()];
        let mut search = config.include_paths.clone();
        if !is_foundry {
            folders = vec![String::new()];
            // As Node does, which also spares a walk through all of them.
            let packages = root.ancestors().map(|it| it.join("node_modules")).filter(|it| it.is_dir());
            search.extend(packages.map(|it| paths::relative(root, &it)));
            config.libs.retain(|it| it != "node_modules");
        }
        let remappings = remappings::load(root, &config, profile, &mut warnings)?;
        let mut libraries = config.libs.clone();
        if !is_foundry {
            libraries.push("node_modules".into());
        }
        let folders = folders.into_iter().map(|it| if it.is_empty() { ".".into() } else { it }).collect();
        let import_map = ImportMap { remappings, search, libraries };
        let mut project =
            Project { root: root.into(), config, import_map, folders, files: Vec::new(), warnings, is_foundry };
        project.list_files();
        Ok(project)
    }

    pub fn is_dependency(&self, path: &str) -> bool {
        // With `src = "."` the libraries lie inside a source folder, and with `libs = ["."]` the other way round.
        let closest = |folders: &[String]| folders.iter().filter(|it| is_inside(path, it)).map(String::len).max();
        let own = closest(&self.folders);
        own.is_none() || closest(&self.import_map.libraries) > own
    }

    /// The index's name for a file that the user named.
    pub fn path_of(&self, file: &Path) -> Result<String> {
        let open = || format!("cannot open {}", file.display());
        let real = dunce::canonicalize(file).with_context(open)?;
        if !real.is_file() {
            bail!("{} is not a file; name .sol files, or none for the whole project", file.display());
        }
        // Links inside the project are kept, since imports reach the file through them.
        let absolute = std::path::absolute(file).with_context(open)?;
        let root = absolute.ancestors().filter(|it| dunce::canonicalize(it).is_ok_and(|it| it == self.root)).last();
        Ok(root.map_or_else(|| paths::relative(&self.root, &real), |root| paths::relative(root, &absolute)))
    }

    fn list_files(&mut self) {
        let (mut files, mut warnings) = (Vec::new(), Vec::new());
        for folder in self.folders.iter().map(|it| self.root.join(it)).filter(|it| it.is_dir()) {
            for entry in WalkDir::new(folder).follow_links(true).into_iter().filter_entry(|it| self.enters(it)) {
                match entry {
                    Ok(entry) if entry.file_type().is_file() && entry.path().extension() == Some("sol".as_ref()) => {
                        files.push(paths::relative(&self.root, entry.path()));
                    }
                    Ok(_) => {}
                    // Loops and dangling links hide no file.
                    Err(error) => {
                        if let (Some(path), Some(cause)) = (error.path(), error.io_error())
                            && cause.kind() == std::io::ErrorKind::PermissionDenied
                        {
                            warnings.push(format!("{}: not listed: {cause}", paths::relative(&self.root, path)));
                        }
                    }
                }
            }
        }
        files.retain(|path| !self.config.skips(path));
        files.sort();
        files.dedup();
        self.files = files;
        self.warnings.extend(warnings);
    }

    fn enters(&self, entry: &DirEntry) -> bool {
        if entry.depth() == 0 || !entry.file_type().is_dir() {
            return true;
        }
        let leads_around = || dunce::canonicalize(entry.path()).is_ok_and(|it| self.root.starts_with(it));
        if entry.path_is_symlink() && leads_around() {
            return false;
        }
        let path = paths::relative(&self.root, entry.path());
        let name = paths::file_name(&path);
        let is_foreign = name.starts_with('.') || name == "node_modules" || BUILD_FOLDERS.contains(&path.as_str());
        self.is_foundry || !(is_foreign || self.is_dependency(&path))
    }
}
