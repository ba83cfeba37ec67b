//! The projects of one editor window, and which of them answers for each file.
//!
//! A file can have several *homes*. With `app/` and `core/` both open, and `app` importing `../core/src/Coin.sol`, that
//! file is `src/Coin.sol` to `core`, which answers for it, and `../core/src/Coin.sol` to `app`. An edit goes to both.

use crate::index::Index;
use crate::interrupt::Interrupt;
use crate::project::{LIBRARY_FOLDERS, Project};
use solidx::project::resolution::{above_modules, workspace_source};
use solidx::project::roots::{self, INDEX_FILE};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A file as one project knows it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Home {
    pub project: usize,
    pub path: String,
}

#[derive(Default)]
pub struct Workspace {
    /// The editor's folders.
    pub folders: Vec<PathBuf>,
    /// None is removed once a message has been handled, so a position here names a project.
    pub projects: Vec<Project>,
    /// `--db`, until a project has taken it.
    named_index: Option<PathBuf>,
    /// Each holds the index of a stray file's folder, and goes with the server.
    scratch: Vec<tempfile::TempDir>,
    interrupt: Arc<Interrupt>,
}

/// Which projects a workspace had.
pub struct Checkpoint {
    projects: usize,
    scratch: usize,
    named_index: Option<PathBuf>,
}

impl Workspace {
    pub fn new(named_index: Option<PathBuf>, interrupt: Arc<Interrupt>) -> Self {
        Workspace { named_index, interrupt, ..Workspace::default() }
    }

    /// Opens the projects whose roots are the editor's folders, so that they answer before a file is open.
    pub fn open_folders(&mut self) {
        for folder in self.folders.clone() {
            if let Some(root) = self.named_root(&folder).or_else(|| marked_root(&folder)) {
                self.project_at(root);
            }
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { projects: self.projects.len(), scratch: self.scratch.len(), named_index: self.named_index.clone() }
    }

    /// Closes the projects that were opened since the checkpoint. No document may have a home in them.
    pub fn restore(&mut self, checkpoint: Checkpoint) {
        self.projects.truncate(checkpoint.projects);
        self.scratch.truncate(checkpoint.scratch);
        self.named_index = checkpoint.named_index;
    }

    /// Follows a change of the editor's folders.
    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.folders.retain(|it| !removed.contains(it));
        self.folders.extend(added);
        for project in &mut self.projects {
            let overlaps = |folder: &PathBuf| project.root.starts_with(folder) || folder.starts_with(&project.root);
            let was_left = project.is_removed || removed.iter().any(overlaps);
            project.is_removed = was_left && !self.folders.iter().any(overlaps);
        }
        self.open_folders();
    }

    /// The root that the `--db` index records, if any of its files is there. It is spelled as in `inside`, if that is under it.
    fn named_root(&self, inside: &Path) -> Option<PathBuf> {
        let path = self.named_index.as_ref()?;
        let index = Index::open(path).ok()?;
        let root = dunce::canonicalize(path.parent()?.join(index.setting("root")?)).ok()?;
        if !index.files.iter().any(|file| root.join(&file.path).is_file()) {
            return None;
        }
        let as_spelled = inside.ancestors().find(|it| dunce::canonicalize(it).is_ok_and(|it| it == root));
        Some(as_spelled.map_or(root, Path::to_path_buf))
    }

    fn project_at(&mut self, root: PathBuf) -> usize {
        self.projects.iter().position(|it| it.root == root).unwrap_or_else(|| {
            let is_named = self.named_root(&root).is_none_or(|named| named == root);
            let named = self.named_index.take_if(|_| is_named);
            let index_path = named.or_else(|| self.scratch_for(&root)).unwrap_or_else(|| root.join(INDEX_FILE));
            self.projects.push(Project::new(root, index_path, self.interrupt.clone()));
            self.projects.len() - 1
        })
    }

    /// Where the index of a folder goes that merely holds a stray file: it is no project, and the editor has not opened it.
    fn scratch_for(&mut self, root: &Path) -> Option<PathBuf> {
        if self.folders.iter().any(|it| it == root) || roots::marked_root(root, Path::is_file) == Some(root) {
            return None;
        }
        self.scratch.push(tempfile::Builder::new().prefix("solidx-").tempdir().ok()?);
        Some(self.scratch.last()?.path().join(INDEX_FILE))
    }

    /// The projects that hold `file`. The first answers for it.
    pub fn homes(&mut self, file: &Path) -> Vec<Home> {
        let source = workspace_source(file);
        let file = source.as_deref().unwrap_or(file);
        let folder = file.parent().unwrap_or(file);
        let marked = self.named_root(file).filter(|root| file.starts_with(root)).or_else(|| marked_root(folder));
        let mut homes = self.indexes_with(file, marked.as_deref());
        let root = match (homes.first(), marked) {
            (Some(_), _) if above_modules(file).is_some() => return homes,
            (None, _) if let Some(root) = self.user_of_package(file) => root,
            (None, Some(root)) => root,
            (None, None) => self.folder_around(file).or(above_modules(file)).unwrap_or(folder).into(),
            // A project beside the one that uses it speaks for itself if the editor has it open too.
            (Some(user), Some(root))
                if user.path.starts_with("../") && self.folders.iter().any(|it| root.starts_with(it)) =>
            {
                root
            }
            (Some(_), _) => return homes,
        };
        let project = self.project_at(root);
        let path = self.indexed_in(project, file).map(|it| it.path).or_else(|| self.projects[project].path_of(file));
        homes.retain(|home| home.project != project);
        homes.splice(..0, path.map(|path| Home { project, path }));
        homes
    }

    /// The projects whose index has `file`, with one that owns it before those that depend on it.
    fn indexes_with(&self, file: &Path, marked: Option<&Path>) -> Vec<Home> {
        // The index of a plain folder also holds the projects under it, but without their configuration.
        let is_outranked = |root: &Path| {
            !roots::is_configured(root, Path::is_file) && marked.is_some_and(|it| it != root && it.starts_with(root))
        };
        let projects = (0..self.projects.len()).filter(|&it| !is_outranked(&self.projects[it].root));
        let mut homes: Vec<Home> = projects.filter_map(|project| self.indexed_in(project, file)).collect();
        homes.sort_by_key(|home| (self.projects[home.project].is_dependency(&home.path), home.path.starts_with("../")));
        homes
    }

    /// The root of an open project that could import `file`, if that is in an installed package.
    fn user_of_package(&self, file: &Path) -> Option<PathBuf> {
        let top = above_modules(file)?;
        let users = self.projects.iter().filter(|it| !it.is_removed && it.root.starts_with(top));
        users.map(|it| it.root.clone()).min_by_key(|root| root != top)
    }

    /// Every open project whose index has `file`, less a plain folder that merely holds its project.
    pub fn users_of(&self, file: &Path) -> Vec<Home> {
        self.indexes_with(file, file.parent().and_then(marked_root).as_deref())
    }

    /// The innermost project or editor folder that `file` is in.
    fn folder_around(&self, file: &Path) -> Option<&Path> {
        let known = self.projects.iter().map(|it| &it.root).chain(&self.folders);
        known.filter(|it| file.starts_with(it)).max_by_key(|it| it.as_os_str().len()).map(PathBuf::as_path)
    }

    /// The projects that a change to `file` may concern.
    pub fn projects_reaching(&self, file: &Path) -> BTreeSet<usize> {
        let reaches = |&project: &usize| {
            let root = &self.projects[project].root;
            let is_package = above_modules(file).is_some_and(|top| root.starts_with(top));
            file.starts_with(root) || root.starts_with(file) || is_package || self.indexed_in(project, file).is_some()
        };
        (0..self.projects.len()).filter(reaches).collect()
    }

    /// The home of a buffer that has no file.
    pub fn home_of_unsaved(&mut self, name: &str) -> Home {
        if self.projects.is_empty() {
            self.project_at(self.folders.first().cloned().or_else(|| std::env::current_dir().ok()).unwrap_or_default());
        }
        Home { project: 0, path: name.replace(['/', '\\'], "_") }
    }

    /// The file in a project's index, under its own path or through a symbolic link.
    fn indexed_in(&self, project: usize, file: &Path) -> Option<Home> {
        let owner = &self.projects[project];
        Some(Home { project, path: owner.indexed_path(&owner.path_of(file)?)?.into() })
    }
}

/// The nearest marked folder at or above `folder` that is not a dependency.
fn marked_root(folder: &Path) -> Option<PathBuf> {
    let nearest = |from: &Path| roots::marked_root(from, Path::is_file).map(PathBuf::from);
    // An installed package is nobody's project, whatever it holds.
    let folder = above_modules(folder).unwrap_or(folder);
    let mut root = nearest(folder).or_else(|| nearest(&dunce::canonicalize(folder).ok()?))?;
    while let Some(outer) = root.parent().and_then(nearest).filter(|outer| {
        let between = root.strip_prefix(outer).ok().and_then(|it| it.iter().next()?.to_str());
        between.is_some_and(|it| LIBRARY_FOLDERS.contains(&it))
    }) {
        root = outer;
    }
    Some(root)
}
