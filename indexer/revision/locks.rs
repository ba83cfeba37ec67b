//! Whether the lock files say that an installed package is still the version that a revision had.

use crate::project::paths::{ancestors, join};
use solidx::project::locks::{SOLDEER, entries};
use std::path::Path;

const OF_NPM: [&str; 6] =
    ["package-lock.json", "npm-shrinkwrap.json", "yarn.lock", "pnpm-lock.yaml", "bun.lock", "bun.lockb"];
const OF_FORGE: [&str; 2] = [SOLDEER, "foundry.lock"];

/// It gives a range of versions, and serves where there is no lock file.
const MANIFEST: &str = "package.json";

/// Whether a file of this name records the versions of packages.
pub fn records_versions(file_name: &str) -> bool {
    OF_NPM.contains(&file_name) || OF_FORGE.contains(&file_name) || file_name == MANIFEST
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Package {
    pub name: String,
    pub is_of_npm: bool,
}

/// What the lock files say of a package.
pub enum Comparison {
    Same,
    /// By the file at this path.
    Changed(String),
    Unrecorded,
}

/// `old` and `new` are the tops of the two work trees, and `project` is the way from there to the project.
pub fn compare(package: &Package, old: &Path, new: &Path, project: &str) -> Comparison {
    let mut is_locked = false;
    for path in paths_above(project, if package.is_of_npm { &OF_NPM } else { &OF_FORGE }) {
        // One that the revision lacks was ignored by git, or is new, and says nothing of that time.
        let Some(before) = read(old, &path) else { continue };
        let now = read(new, &path).unwrap_or_default();
        let entry = entries(&path, &before, &package.name);
        if before != now && (entry.is_empty() || entry != entries(&path, &now, &package.name)) {
            return Comparison::Changed(path);
        }
        is_locked |= !entry.is_empty();
    }
    if is_locked {
        return Comparison::Same;
    }
    let has_changed = |path: &String| range_in_manifest(old, path, package) != range_in_manifest(new, path, package);
    match paths_above(project, &[MANIFEST]).into_iter().find(has_changed) {
        Some(path) => Comparison::Changed(path),
        None => Comparison::Unrecorded,
    }
}

/// Each of `names` in `folder`, and then in each folder above it.
fn paths_above(folder: &str, names: &[&str]) -> Vec<String> {
    let mut paths = Vec::new();
    for folder in ancestors(folder) {
        paths.extend(names.iter().map(|name| join(folder, name)));
    }
    paths
}

fn read(top: &Path, path: &str) -> Option<String> {
    let file = top.join(path);
    if !file.is_file() {
        return None;
    }
    let bytes = std::fs::read(file).ok()?;
    Some(String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
}

fn range_in_manifest(top: &Path, path: &str, package: &Package) -> Option<serde_json::Value> {
    let manifest: serde_json::Value = serde_json::from_str(&read(top, path)?).ok()?;
    let lists = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];
    lists.into_iter().find_map(|list| manifest.get(list)?.get(&package.name).cloned())
}
