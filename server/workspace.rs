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
        let is_root = |folder: &&Path| dunce::canonicalize(folder).is_ok_and(|real| real == root);
        let as_spelled = inside.ancestors().find(is_root);
        Some(as_spelled.map_or(root, Path::to_path_buf))
    }

    fn project_at(&mut self, root: PathBuf) -> usize {
        if let Some(open) = self.projects.iter().position(|project| project.root == root) {
            return open;
        }
        let index_path = self.take_index_path(&root);
        self.projects.push(Project::new(root, index_path, self.interrupt.clone()));
        self.projects.len() - 1
    }

    fn take_index_path(&mut self, root: &Path) -> PathBuf {
        let may_take_named = self.named_root(root).is_none_or(|named| named == root);
        if may_take_named && let Some(named) = self.named_index.take() {
            return named;
        }
        self.scratch_for(root).unwrap_or_else(|| root.join(INDEX_FILE))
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
        let marked = match self.named_root(file) {
            Some(root) if file.starts_with(&root) => Some(root),
            _ => marked_root(folder),
        };
        let mut homes = self.indexes_with(file, marked.as_deref());
        let root = match (homes.first(), marked) {
            (None, marked) => self.user_of_package(file).or(marked).unwrap_or_else(|| self.root_of_stray(file)),
            (Some(user), Some(root)) if above_modules(file).is_none() && self.is_open_beside(user, &root) => root,
            (Some(_), _) => return homes,
        };
        let project = self.project_at(root);
        homes.retain(|home| home.project != project);
        if let Some(indexed) = self.indexed_in(project, file) {
            homes.insert(0, indexed);
        } else if let Some(path) = self.projects[project].path_of(file) {
            homes.insert(0, Home { project, path });
        }
        homes
    }

    /// A project beside the one that uses its file answers for itself if the editor has it open too.
    fn is_open_beside(&self, user: &Home, root: &Path) -> bool {
        user.path.starts_with("../") && self.folders.iter().any(|folder| root.starts_with(folder))
    }

    /// The folder that stands for a project around a file that is in none.
    fn root_of_stray(&self, file: &Path) -> PathBuf {
        self.folder_around(file).or(above_modules(file)).or(file.parent()).unwrap_or(file).into()
    }

    /// The projects whose index has `file`, with one that owns it before those that depend on it.
    fn indexes_with(&self, file: &Path, marked: Option<&Path>) -> Vec<Home> {
        // The index of a plain folder also holds the projects under it, but without their configuration.
        let is_outranked = |root: &Path| {
            let holds_marked = marked.is_some_and(|marked| marked != root && marked.starts_with(root));
            holds_marked && !roots::is_configured(root, Path::is_file)
        };
        let projects = (0..self.projects.len()).filter(|&project| !is_outranked(&self.projects[project].root));
        let mut homes: Vec<Home> = projects.filter_map(|project| self.indexed_in(project, file)).collect();
        homes.sort_by_key(|home| (self.projects[home.project].is_dependency(&home.path), home.path.starts_with("../")));
        homes
    }

    /// The root of an open project that could import `file`, if that is in an installed package.
    fn user_of_package(&self, file: &Path) -> Option<PathBuf> {
        let top = above_modules(file)?;
        let users = self.projects.iter().filter(|project| !project.is_removed && project.root.starts_with(top));
        users.map(|it| it.root.clone()).min_by_key(|root| root != top)
    }

    /// Every open project whose index has `file`, less a plain folder that merely holds its project.
    pub fn users_of(&self, file: &Path) -> Vec<Home> {
        self.indexes_with(file, file.parent().and_then(marked_root).as_deref())
    }

    /// The innermost project or editor folder that `file` is in.
    fn folder_around(&self, file: &Path) -> Option<&Path> {
        let known = self.projects.iter().map(|it| &it.root).chain(&self.folders);
        let around = known.filter(|folder| file.starts_with(folder));
        around.max_by_key(|folder| folder.as_os_str().len()).map(PathBuf::as_path)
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
            let root = self.folders.first().cloned().or_else(|| std::env::current_dir().ok());
            self.project_at(root.unwrap_or_default());
        }
        Home { project: 0, path: name.replace(['/', '\\'], "_") }
    }

    /// The file in a project's index, under its own path or through a symbolic link.
    fn indexed_in(&self, project: usize, file: &Path) -> Option<Home> {
        let owner = &self.projects[project];
        let path = owner.indexed_path(&owner.path_of(file)?)?;
        Some(Home { project, path: path.into() })
    }
}

/// The nearest marked folder at or above `folder` that is not a dependency.
fn marked_root(folder: &Path) -> Option<PathBuf> {
    let nearest = |from: &Path| roots::marked_root(from, Path::is_file).map(PathBuf::from);
    // An installed package is nobody's project, whatever it holds.
    let folder = above_modules(folder).unwrap_or(folder);
    let mut root = nearest(folder).or_else(|| nearest(&dunce::canonicalize(folder).ok()?))?;
    while let Some(outer) = root.parent().and_then(nearest)
        && is_library_of(&root, &outer)
    {
        root = outer;
    }
    Some(root)
}

fn is_library_of(inner: &Path, outer: &Path) -> bool {
    LIBRARY_FOLDERS.iter().any(|library| inner.starts_with(outer.join(library)))
}
