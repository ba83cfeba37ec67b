//! npm packages: where Node finds one, and what its `package.json` exports.

use super::ImportResolver;
use crate::project::imports::{file_name, join, parent};
use serde_json::Value;
use std::collections::BTreeMap;

pub const MODULES: &str = "node_modules";

/// What matters here of a `package.json`.
#[derive(Clone, Debug)]
pub struct Manifest {
    pub name: Option<String>,
    pub version: Option<String>,
    /// `"type": "module"`
    pub is_module: bool,
    /// The range of Hardhat versions that it depends on.
    pub hardhat: Option<String>,
    pub(super) exports: Option<Exports>,
}

/// Each path that may be imported, with the file that it stands for, or `None` if it is withheld. Neither has its `./`.
/// A path with a `*` in it, or a `/` at its end, is a pattern.
#[derive(Clone, Debug)]
pub(super) struct Exports(BTreeMap<String, Option<String>>);

impl Manifest {
    pub(super) fn parse(text: &str) -> serde_json::Result<Manifest> {
        let json: Value = serde_json::from_str(text)?;
        let text = |value: &Value| value.as_str().map(String::from);
        let exports = match json.get("exports") {
            Some(exports) => Some(Exports::parse(exports)),
            // Hardhat 3 lets this one package be imported as in a Foundry project, though it exports nothing.
            None if json["name"] == "forge-std" => {
                Some(Exports(["*.sol", "src/*.sol"].map(|it| (it.into(), Some("src/*.sol".into()))).into()))
            }
            None => None,
        };
        let lists = ["devDependencies", "dependencies", "peerDependencies"];
        Ok(Manifest {
            name: text(&json["name"]),
            version: text(&json["version"]),
            is_module: json["type"] == "module",
            hardhat: lists.iter().find_map(|list| text(&json[list]["hardhat"])),
            exports,
        })
    }
}

impl Exports {
    fn parse(exports: &Value) -> Exports {
        /// Of the conditions, only `default` holds for Solidity.
        fn file(target: &Value) -> Option<String> {
            match target {
                Value::String(path) => path.strip_prefix("./").map(String::from),
                Value::Array(alternatives) => alternatives.iter().find_map(file),
                Value::Object(conditions) => file(conditions.get("default")?),
                _ => None,
            }
        }
        let entries = exports.as_object().into_iter().flatten();
        Exports(entries.filter_map(|(path, target)| Some((path.strip_prefix("./")?.into(), file(target)))).collect())
    }

    /// The file that `path` stands for: by its own entry, or else by the longest pattern that fits.
    pub fn file(&self, path: &str) -> Option<String> {
        if let Some(file) = self.0.get(path) {
            return file.clone();
        }
        let fitting = self.0.iter().filter_map(|(pattern, file)| Some((pattern, file, wildcard(pattern, path)?)));
        let (_, file, part) = fitting.max_by_key(|(pattern, ..)| pattern.len())?;
        Some(fill(file.as_ref()?, part))
    }

    /// The paths that may stand for `file`.
    pub fn paths_of(&self, file: &str) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(move |(path, target)| match target.as_ref()? {
            target if target == file => Some(path.clone()),
            target => Some(fill(path, wildcard(target, file)?)),
        })
    }

    /// The exported Solidity files, and the folders that the patterns start with.
    pub fn starts(&self) -> impl Iterator<Item = &str> {
        let given = self.0.iter().filter(|(_, file)| file.is_some()).map(|(path, _)| path.as_str());
        let starts = given.filter_map(|path| path.split('*').next());
        starts.filter(|it| it.ends_with('/') || it.ends_with(".sol"))
    }
}

/// The part of `path` that the open place of `pattern` stands for.
fn wildcard<'p>(pattern: &str, path: &'p str) -> Option<&'p str> {
    let is_folder = pattern.is_empty() || pattern.ends_with('/');
    let (before, after) = pattern.split_once('*').or(is_folder.then_some((pattern, "")))?;
    path.strip_prefix(before)?.strip_suffix(after).filter(|it| !it.is_empty())
}

fn fill(pattern: &str, part: &str) -> String {
    match pattern {
        _ if pattern.contains('*') => pattern.replace('*', part),
        _ if pattern.is_empty() || pattern.ends_with('/') => format!("{pattern}{part}"),
        _ => pattern.into(),
    }
}

/// Cuts `@scope/name/a/B.sol` or `name/a/B.sol` after the package's name.
pub fn split_package(path: &str) -> Option<(&str, &str)> {
    let (end, _) = path.match_indices('/').nth(usize::from(path.starts_with('@')))?;
    Some((&path[..end], &path[end + 1..]))
}

/// What follows the last `node_modules/` on `path`.
pub fn below_modules(path: &str) -> Option<&str> {
    let mut splits = path.rmatch_indices("node_modules/").map(|(at, word)| (&path[..at], &path[at + word.len()..]));
    let (_, below) = splits.find(|(before, _)| before.is_empty() || before.ends_with('/'))?;
    Some(below)
}

/// The folder of the innermost package on `path`, and the rest of the path.
pub fn installed_package(path: &str) -> Option<(&str, &str)> {
    let (_, inner) = split_package(below_modules(path)?)?;
    Some((path.strip_suffix(inner)?.strip_suffix('/')?, inner))
}

impl ImportResolver {
    /// Each `node_modules` that Node would look in from `folder`, nearest first. It starts from where the folder
    /// really is, since pnpm links a package from its store and puts the package's dependencies beside it there.
    pub(super) fn module_folders(&self, folder: &str) -> impl Iterator<Item = String> {
        let above = self.disk.real_ancestors(folder).into_iter().filter(|it| file_name(it) != MODULES);
        above.map(|it| join(&it, MODULES))
    }

    /// The folder of the package `name`, as seen from `folder`. It is `""` if that is a link to the project itself.
    pub(super) fn find_package(&self, folder: &str, name: &str) -> Option<String> {
        let places = || self.module_folders(folder).map(|modules| join(&modules, name));
        let complete =
            places().find(|it| self.disk.manifest(it).is_some() || self.disk.is_unreadable(&join(it, "package.json")));
        let found = complete.or_else(|| places().find(|it| self.disk.exists(it)))?;
        Some(if self.disk.real(&found).is_some_and(|it| it.is_empty()) { String::new() } else { found })
    }

    pub(super) fn exports(&self, package: &str) -> Option<Exports> {
        self.disk.manifest(package)?.exports.clone()
    }

    /// What `written` may mean in a package that `from` sees, as a path in it or as one that it exports.
    pub(super) fn in_packages(&self, from: &str, written: &str) -> Vec<String> {
        let Some((name, path)) = split_package(written) else { return Vec::new() };
        let Some(package) = self.find_package(parent(from), name) else { return Vec::new() };
        let exported = self.exports(&package).and_then(|it| it.file(path));
        [path].into_iter().chain(exported.as_deref()).map(|it| join(&package, it)).collect()
    }
}
