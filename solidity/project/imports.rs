//! Turns the path in an import directive into the path of a file.

use serde::{Deserialize, Serialize};
use std::fmt;

/// `context:prefix=target`. The context is empty where the remapping applies everywhere.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remapping {
    pub context: String,
    pub prefix: String,
    pub target: String,
}

impl fmt::Display for Remapping {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let colon = if self.context.is_empty() && !self.prefix.contains(':') { "" } else { ":" };
        write!(f, "{}{colon}{}={}", self.context, self.prefix, self.target)
    }
}

/// A project's rules for imports. Every path is relative to the project root, with `/`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ImportMap {
    pub remappings: Vec<Remapping>,
    /// Folders that are tried after the root.
    pub search: Vec<String>,
    /// Folders of dependencies. A file in one may also import from each folder between itself and there,
    /// which is how forge lets a dependency say `import "src/Token.sol"`.
    pub libraries: Vec<String>,
}

impl ImportMap {
    /// The file that `import "written"` means in the file `from`.
    pub fn resolve(&self, from: &str, written: &str, exists: &dyn Fn(&str) -> bool) -> Option<String> {
        let name = normalize(&self.remap(from, &unit_name(from, written)));
        if exists(&name) {
            return Some(name);
        }
        if is_relative(written) || name.starts_with('/') {
            return None;
        }
        let library = self.libraries.iter().find(|library| is_inside(from, library));
        let above = from.rmatch_indices('/').map(|(at, _)| &from[..at]);
        let above = above.take_while(|folder| library.is_some_and(|library| folder.len() > library.len()));
        let folders = self.search.iter().map(String::as_str).chain(above);
        folders.map(|folder| normalize(&format!("./{folder}/{name}"))).find(|path| exists(path))
    }

    /// Applies the one remapping that solc would: the longest context, then the longest prefix, then the last.
    pub fn remap(&self, from: &str, name: &str) -> String {
        let fitting = self.remappings.iter().filter(|it| from.starts_with(&it.context) && name.starts_with(&it.prefix));
        match fitting.max_by_key(|it| (it.context.len(), it.prefix.len())) {
            Some(remapping) => format!("{}{}", remapping.target, &name[remapping.prefix.len()..]),
            None => name.to_string(),
        }
    }
}

/// What an import names before remapping. Remappings apply to relative imports too.
pub fn unit_name(from: &str, written: &str) -> String {
    if is_relative(written) { normalize(&format!("{from}/../{written}")) } else { written.to_string() }
}

fn is_relative(written: &str) -> bool {
    written.starts_with("./") || written.starts_with("../")
}

/// Whether `path` is `folder` or lies under it. The root is the folder `""` or `"."`.
pub fn is_inside(path: &str, folder: &str) -> bool {
    match folder {
        "" | "." => !path.starts_with("../") && !path.starts_with('/'),
        _ => path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/')),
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
