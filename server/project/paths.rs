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
        let spell = |real: &Path| {
            let spelling = spellings.next().filter(|it| dunce::canonicalize(it).is_ok_and(|it| it == real));
            spelling.unwrap_or(real).to_path_buf()
        };
        Root { ancestors: real.ancestors().map(spell).collect(), real }
    }
}

impl Project {
    pub fn absolute(&self, path: &str) -> PathBuf {
        let parts = || Path::new(path).components();
        let up = parts().take_while(|it| *it == Component::ParentDir).count();
        let ancestors = &self.real_root.ancestors;
        let mut absolute = ancestors.get(up).or(ancestors.last()).unwrap_or(&self.root).clone();
        for part in parts().skip(up) {
            match part {
                Component::ParentDir => drop(absolute.pop()),
                part => absolute.push(part),
            }
        }
        absolute
    }

    /// With links resolved, also for a file that is not on disk.
    pub fn real(&self, path: &str) -> PathBuf {
        let unsaved =
            |_| normalize(&self.real_root.real.join(path).to_string_lossy().replace(MAIN_SEPARATOR, "/")).into();
        dunce::canonicalize(self.absolute(path)).unwrap_or_else(unsaved)
    }

    /// The file to show the user: that of a workspace package in its own folder, not behind its link in `node_modules`.
    pub fn shown(&self, path: &str) -> PathBuf {
        let file = self.absolute(path);
        path.contains(MODULES).then(|| workspace_source(&file)).flatten().unwrap_or(file)
    }

    /// The inverse of `absolute`.
    pub fn path_of(&self, file: &Path) -> Option<String> {
        let mut ancestors = self.real_root.ancestors.iter().enumerate();
        ancestors.find_map(|(up, folder)| {
            let inner = file.starts_with(folder).then(|| relative(folder, file))?;
            Some("../".repeat(up) + &inner)
        })
    }

    /// The path under which the index has the file at `path`. Through links, a file has several.
    pub fn indexed_path(&self, path: &str) -> Option<&str> {
        let index = self.index.as_ref()?;
        if let Some(file) = index.file(path) {
            return Some(&file.path);
        }
        let mut same_named = index.named_files(file_name(path)).peekable();
        same_named.peek()?;
        let identity = Some(self.imports.identity(path)?);
        same_named.find(|it| self.imports.identity(&it.path) == identity).map(|it| it.path.as_str())
    }

    pub fn resolve_import(&self, from: &str, written: &str) -> Option<String> {
        let exists = |path: &str| self.open.contains_key(path) || self.absolute(path).is_file();
        let path = self.imports.resolve(from, written, &exists).ok()?;
        Some(self.indexed_path(&path).map_or(path.clone(), String::from))
    }
}
