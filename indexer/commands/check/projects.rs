//! Which project each named file is checked in. pre-commit names those of a whole repository at once.

use super::folders;
use crate::project::{Project, paths, require_listed};
use anyhow::{Result, ensure};
use solidx::project::imports::is_inside;
use solidx::project::presence;
use solidx::project::programs::Programs;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct Selection {
    top: Rc<Project>,
    /// The folder of the project inside `top` that is meant.
    nested: Option<String>,
    /// As the project's index spells them. Empty for the whole project.
    pub named: Vec<String>,
    /// What is printed before each of its paths, since two projects may each have a `src/A.sol`.
    pub folder: String,
}

impl Selection {
    fn new(project: Project, named: Vec<String>) -> Self {
        Selection { top: Rc::new(project), nested: None, named, folder: String::new() }
    }

    /// That of the monorepo, for a project inside one.
    pub fn root(&self) -> &Path {
        &self.top.root
    }

    pub fn project(&self) -> &Project {
        self.nested.as_ref().and_then(|folder| self.top.nested.get(folder)).unwrap_or(&self.top)
    }
}

/// The projects to check, and the programs that none of them holds. `root` is taken for the root of every file.
pub fn select(root: Option<&Path>, files: &[PathBuf], profile: Option<&str>) -> Result<(Vec<Selection>, Programs)> {
    if root.is_some() || files.is_empty() {
        select_in_one(Project::find(root.unwrap_or(Path::new(".")), profile)?, files)
    } else {
        select_by_file(files, profile)
    }
}

fn select_in_one(project: Project, files: &[PathBuf]) -> Result<(Vec<Selection>, Programs)> {
    let mut named = Vec::new();
    for file in files {
        let before = named.len();
        name_all(&project, file, &mut named)?;
        ensure!(named.len() > before, folders::nothing_in(file));
    }
    if files.is_empty() {
        require_listed(&project.unlisted)?;
        ensure!(project.unreadable.is_empty(), project.unreadable.join("; "));
        ensure!(
            !project.files.is_empty(),
            "there is no file to check in {}; check the source folders in the configuration, which are {}",
            project.root.display(),
            project.folders.join(", ")
        );
    }
    let programs = Programs::outside(&project.root);
    Ok((split(project, named), programs))
}

fn select_by_file(files: &[PathBuf], profile: Option<&str>) -> Result<(Vec<Selection>, Programs)> {
    let working_folder = dunce::canonicalize(".").unwrap_or_default();
    let here = Project::marked_root(&working_folder).map(Path::to_path_buf);
    let mut selector = Selector { profile, here, unmarked: None, opened: BTreeMap::new() };
    for file in files {
        ensure!(selector.add(file)? > 0, folders::nothing_in(file));
    }
    let mut selections: Vec<_> = selector.opened.into_values().filter(|it| !it.named.is_empty()).collect();
    if selections.len() > 1 {
        for selection in &mut selections {
            selection.folder = paths::relative(&working_folder, &selection.top.root);
        }
    }
    let programs = selections.iter().fold(Programs::anywhere(), |all, it| all.and(Programs::outside(&it.top.root)));
    Ok((selections, programs))
}

/// At the top of a monorepo, each project inside has its own settings. The top keeps the files that are in none.
fn split(top: Project, named: Vec<String>) -> Vec<Selection> {
    if top.nested.is_empty() {
        return vec![Selection::new(top, named)];
    }
    let mut by_folder: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for path in if named.is_empty() { &top.files } else { &named } {
        let (folder, path) = top.nested_around(path).map_or(("", path.as_str()), |(folder, _, path)| (folder, path));
        by_folder.entry(folder.into()).or_default().push(path.into());
    }
    let top = Rc::new(top);
    let select = |(folder, named): (String, _)| Selection {
        top: top.clone(),
        nested: if folder.is_empty() { None } else { Some(folder.clone()) },
        named,
        folder,
    };
    by_folder.into_iter().map(select).collect()
}

/// Adds the project's name for a file, or for each that a folder stands for.
/// A relative path that is not in the current folder is taken from the root, as the index spells it.
fn name_all(project: &Project, given: &Path, named: &mut Vec<String>) -> Result<()> {
    if !given.exists() && crate::buffers::text_of(given).is_some() {
        named.push(paths::relative(&project.root, given));
        return Ok(());
    }
    let given = if presence::may_exist(given) { given.into() } else { project.root.join(given) };
    if !given.is_dir() {
        // The remappings are guessed from the libraries, so without one of those an import may mean another file.
        require_listed(project.unlisted.iter().filter(|it| project.is_dependency(&it.folder)))?;
        named.push(project.path_of(&given)?);
        return Ok(());
    }
    require_listed(&project.unlisted)?;
    ensure!(project.unreadable.is_empty(), project.unreadable.join("; "));
    match folders::own_files(project, &given)? {
        Some(own) => named.extend(own),
        None => {
            for inner in folders::contents(&given)? {
                name_all(project, &inner, named)?;
            }
        }
    }
    Ok(())
}

struct Selector<'a> {
    profile: Option<&'a str>,
    /// The root of the project that the user is in.
    here: Option<PathBuf>,
    /// The folder of the first file that is in no project, which serves as the root for all such.
    unmarked: Option<PathBuf>,
    opened: BTreeMap<PathBuf, Selection>,
}

impl Selector<'_> {
    /// Gives a file, or those that a folder stands for, to their projects, and says how many they are.
    fn add(&mut self, given: &Path) -> Result<usize> {
        let root = self.root_of(given);
        let Selection { top, named, .. } = self.open(&root)?;
        if given.is_dir() && (!top.nested.is_empty() || folders::own_files(top, given)?.is_none()) {
            return folders::contents(given)?.iter().map(|it| self.add(it)).sum();
        }
        let before = named.len();
        name_all(top, given, named)?;
        Ok(named.len() - before)
    }

    fn open(&mut self, root: &Path) -> Result<&mut Selection> {
        Ok(match self.opened.entry(root.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Selection::new(Project::find(root, self.profile)?, Vec::new())),
        })
    }

    /// The nearest root above the file, unless that is a dependency of a project further out.
    fn root_of(&mut self, file: &Path) -> PathBuf {
        let Ok(real) = dunce::canonicalize(file) else { return self.here.clone().unwrap_or(file.into()) };
        let folder = if real.is_dir() { real.clone() } else { paths::folder_of(&real) };
        let Some(mut root) = Project::marked_root(&folder) else { return self.unmarked.get_or_insert(folder).clone() };
        let mut inner = root;
        // One who works inside a dependency means that project.
        while self.here.as_deref() != Some(inner)
            && let Some(outer) = inner.parent().and_then(Project::marked_root)
        {
            if self.is_dependency_of(outer, &real) {
                root = outer;
            }
            inner = outer;
        }
        root.into()
    }

    fn is_dependency_of(&mut self, root: &Path, file: &Path) -> bool {
        let path = paths::relative(root, file);
        let Ok(selection) = self.open(root) else { return false };
        selection.top.import_map.libraries.iter().any(|folder| is_inside(&path, folder))
    }
}
