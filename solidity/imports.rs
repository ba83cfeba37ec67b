//! Turns the path in an import directive into the path of a file.

use serde::{Deserialize, Serialize};

/// `context:prefix=target`. The context is empty where the remapping applies everywhere.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remapping {
    pub context: String,
    pub prefix: String,
    pub target: String,
}

/// A project's rules for imports. Every path is relative to the project root, with `/`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ImportMap {
    pub remappings: Vec<Remapping>,
    /// Folders that are tried after the root.
    pub search: Vec<String>,
}

impl ImportMap {
    /// The file that `import "written"` means in the file `from`.
    pub fn resolve(&self, from: &str, written: &str, exists: &dyn Fn(&str) -> bool) -> Option<String> {
        let name = if written.starts_with("./") || written.starts_with("../") {
            normalize(&format!("{from}/../{written}"))
        } else {
            written.to_string()
        };
        let remapping = self
            .remappings
            .iter()
            .filter(|it| from.starts_with(&it.context) && name.starts_with(&it.prefix))
            .max_by_key(|it| (it.context.len(), it.prefix.len()));
        let name = remapping.map_or(name.clone(), |it| format!("{}{}", it.target, &name[it.prefix.len()..]));
        let searched = self.search.iter().map(|folder| normalize(&format!("{folder}/{name}")));
        std::iter::once(normalize(&name)).chain(searched).find(|path| exists(path))
    }
}

/// Removes `.`, empty parts, and each `..` that follows a folder.
pub fn normalize(path: &str) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    format!("{}{}", if path.starts_with('/') { "/" } else { "" }, parts.join("/"))
}
