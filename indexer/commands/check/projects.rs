//! Which project each named file is checked in. pre-commit names those of a whole repository at once.

use crate::project::{Project, paths};
use anyhow::Result;
use solidx::project::imports::is_inside;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

pub struct Selection {
    pub project: Project,
    /// As the index spells them. Empty for the whole project.
    pub named: Vec<String>,
}

/// In the order of their roots. `root` puts every file in one project.
pub fn select(root: Option<&Path>, files: &[PathBuf], profile: Option<&str>) -> Result<Vec<Selection>> {
    if root.is_some() || files.is_empty() {
        let project = Project::find(root.unwrap_or(Path::new(".")), profile)?;
        let named = files.iter().map(|file| name(&project, file)).collect::<Result<_>>()?;
        return Ok(vec![Selection { project, named }]);
    }
    let here = dunce::canonicalize(".").ok().and_then(|it| Project::marked_root(&it).map(Path::to_path_buf));
    let mut selector = Selector { profile, here, unmarked: None, opened: BTreeMap::new() };
    for file in files {
        let root = selector.root_of(file);
        let Selection { project, named } = selector.open(&root)?;
        named.push(name(project, file)?);
    }
    Ok(selector.opened.into_values().filter(|it| !it.named.is_empty()).collect())
}

/// A relative path that is not in the current folder is taken from the root, as the index spells it.
fn name(project: &Project, file: &Path) -> Result<String> {
    project.path_of(&if file.exists() { file.into() } else { project.root.join(file) })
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
    fn open(&mut self, root: &Path) -> Result<&mut Selection> {
        Ok(match self.opened.entry(root.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(Selection { project: Project::find(root, self.profile)?, named: Vec::new() })
            }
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
        self.open(root).is_ok_and(|it| it.project.import_map.libraries.iter().any(|folder| is_inside(&path, folder)))
    }
}
