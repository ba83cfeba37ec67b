//! Between the editor's files, the project's paths, and what an import says.

use super::Project;
use solidx::project::imports::{file_name, normalize};
use solidx::project::resolution::{MODULES, workspace_source};
use solidx::project::roots::relative;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

/// The index's `..` starts from where the root really is, which is elsewhere if the editor came through a link.
pub struct Root {
    pub real: PathBuf,
    /// The root and each folder above the real one, in the editor's spelling where that leads there too.
    ancestors: Vec<PathBuf>,
}

impl Root {
    pub fn new(spelled: &Path) -> Root {
        let real = dunce::canonicalize(spelled).unwrap_or_else(|_| spelled.into());
        let mut spellings = spelled.ancestors();
        let mut ancestors = Vec::new();
        for folder in real.ancestors() {
            let leads_there = |spelling: &Path| dunce::canonicalize(spelling).is_ok_and(|target| target == folder);
            match spellings.next() {
                Some(spelling) if leads_there(spelling) => ancestors.push(spelling.into()),
                _ => ancestors.push(folder.into()),
            }
        }
        Root { real, ancestors }
    }
}

impl Project {
    pub fn absolute(&self, path: &str) -> PathBuf {
        let parts = || Path::new(path).components();
        let up = parts().take_while(|it| *it == Component::ParentDir).count();
        let ancestors = &self.real_root.ancestors;
        let mut absolute = ancestors.get(up).or(ancestors.last()).unwrap_or(&self.root).clone();
        for part in parts().skip(up) {
            if part == Component::ParentDir {
                absolute.pop();
            } else {
                absolute.push(part);
            }
        }
        absolute
    }

    /// With links resolved, also for a file that is not on disk.
    pub fn real(&self, path: &str) -> PathBuf {
        if let Ok(real) = dunce::canonicalize(self.absolute(path)) {
            return real;
        }
        let unsaved = self.real_root.real.join(path);
        normalize(&unsaved.to_string_lossy().replace(MAIN_SEPARATOR, "/")).into()
    }

    /// The file to show the user: that of a workspace package in its own folder, not behind its link in `node_modules`.
    pub fn shown(&self, path: &str) -> PathBuf {
        let file = self.absolute(path);
        if path.contains(MODULES) { workspace_source(&file).unwrap_or(file) } else { file }
    }

    /// The inverse of `absolute`.
    pub fn path_of(&self, file: &Path) -> Option<String> {
        let mut ancestors = self.real_root.ancestors.iter().enumerate();
        let (up, folder) = ancestors.find(|(_, folder)| file.starts_with(folder))?;
        Some("../".repeat(up) + &relative(folder, file))
    }

    /// The path under which the index has the file at `path`. Through links, a file has several.
    pub fn indexed_path(&self, path: &str) -> Option<&str> {
        let index = self.index.as_ref()?;
        if let Some(file) = index.file(path) {
            return Some(&file.path);
        }
        let mut same_named = index.named_files(file_name(path)).peekable();
        // Most paths have no candidate, which spares looking at the disk.
        same_named.peek()?;
        let identity = Some(self.imports.identity(path)?);
        let file = same_named.find(|other| self.imports.identity(&other.path) == identity)?;
        Some(&file.path)
    }

    pub fn resolve_import(&self, from: &str, written: &str) -> Option<String> {
        let exists = |path: &str| self.open.contains_key(path) || self.absolute(path).is_file();
        let path = self.imports.resolve(from, written, &exists).ok()?;
        Some(self.indexed_path(&path).map_or(path.clone(), String::from))
    }
}
