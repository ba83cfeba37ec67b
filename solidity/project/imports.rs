//! Remappings, a project's rules for imports, and the paths that they work on: relative to the root, with `/`.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// What is said of a line that should have been a remapping.
pub const NOT_A_REMAPPING: &str = "left out, since it is not `[context:]prefix=target`";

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

impl Remapping {
    /// `name` with the target in the place of the prefix, if it has that prefix.
    pub fn apply(&self, name: &str) -> Option<String> {
        Some(format!("{}{}", self.target, name.strip_prefix(&self.prefix)?))
    }
}

/// The one remapping that solc would apply: the longest context, then the longest prefix, then the last.
pub fn best_remapping<'r>(remappings: &'r [Remapping], from: &str, name: &str) -> Option<&'r Remapping> {
    let fitting = remappings.iter().filter(|it| from.starts_with(&it.context) && name.starts_with(&it.prefix));
    fitting.max_by_key(|it| (it.context.len(), it.prefix.len()))
}

/// Whose way of finding an imported file applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rules {
    #[default]
    Forge,
    Hardhat2,
    Hardhat3,
    /// No build tool is known: remappings, then the root, then npm packages.
    Plain,
}

/// A project's rules for imports, as the index stores them. Every path is relative to the project root, with `/`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ImportMap {
    pub remappings: Vec<Remapping>,
    /// The prefixes of those remappings that the project declares itself. The others were detected in its libraries.
    #[serde(skip_serializing_if = "is_default")]
    pub declared_prefixes: Vec<String>,
    /// Folders that are tried after the root.
    pub search: Vec<String>,
    /// Folders of dependencies. A file in one may also import from each folder between itself and there,
    /// which is how forge lets a dependency say `import "src/Token.sol"`.
    pub libraries: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub rules: Rules,
    /// For what `rules` do not find, in a project that has the configurations of two tools.
    #[serde(skip_serializing_if = "is_default")]
    pub second_rules: Option<Rules>,
    /// Each leads a dependency to its own copy of a library, as forge does from 1.8 on. They come before `remappings`.
    #[serde(skip_serializing_if = "is_default")]
    pub scoped: Vec<Remapping>,
    /// Those that forge keeps only from 1.8 on. They are tried last.
    #[serde(skip_serializing_if = "is_default")]
    pub fallbacks: Vec<Remapping>,
    /// The projects inside a plain folder, by their folders. Each has its own rules, with paths from its own root.
    #[serde(skip_serializing_if = "is_default")]
    pub nested: BTreeMap<String, ImportMap>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl ImportMap {
    /// What solc makes of `name` with `remappings`.
    pub fn remap(&self, from: &str, name: &str) -> String {
        best_remapping(&self.remappings, from, name).and_then(|it| it.apply(name)).unwrap_or_else(|| name.into())
    }

    /// The one of `scoped` that applies. It yields to a remapping that is more specific.
    pub fn scoped_remapping(&self, from: &str, name: &str) -> Option<&Remapping> {
        let scoped = best_remapping(&self.scoped, from, name)?;
        let general = best_remapping(&self.remappings, from, name);
        general.is_none_or(|it| it.context.is_empty() && it.prefix.len() <= scoped.prefix.len()).then_some(scoped)
    }
}

/// What an import names before remapping. Remappings apply to relative imports too.
pub fn unit_name(from: &str, written: &str) -> String {
    if is_relative(written) { normalize(&format!("{from}/../{written}")) } else { written.to_string() }
}

pub fn is_relative(written: &str) -> bool {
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
            ".." if parts.last().is_some_and(|last| *last != "..") => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    let root = if path.starts_with('/') { "/" } else { "" };
    format!("{root}{}", parts.join("/"))
}

/// `path` under `folder`, which may be the root. An absolute `path` stays as it is.
pub fn join(folder: &str, path: &str) -> String {
    if folder.is_empty() || path.starts_with('/') { normalize(path) } else { normalize(&format!("{folder}/{path}")) }
}

/// The folder that holds `path`.
pub fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
