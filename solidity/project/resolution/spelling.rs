//! From a file back to an import: how it can be written, and how a half-written one can go on.

use super::hardhat::package_of;
use super::{ImportResolver, MODULES, npm};
use crate::project::imports::{Remapping, Rules, is_inside, is_relative, join, parent};
use crate::project::roots;
use std::collections::BTreeSet;
use std::path::Path;

/// Stands for any file of a folder, to ask the rules where that folder leads.
const ANY_FILE: &str = "_.sol";

/// `./B.sol` or `../b/B.sol`
pub fn relative_import(from: &str, target: &str) -> String {
    let rooted = |path: &str| Path::new("/").join(path);
    let path = roots::relative(&rooted(parent(from)), &rooted(target));
    if path.starts_with("../") { path } else { format!("./{path}") }
}

impl ImportResolver {
    /// The remappings that `from` can use.
    fn remappings_for(&self, from: &str) -> Vec<Remapping> {
        let (mut all, inner) = match self.map.rules {
            Rules::Hardhat3 => {
                let (_, inner) = package_of(from);
                (self.package_remappings(from), inner)
            }
            _ => ([&self.map.remappings[..], &self.map.scoped, &self.map.fallbacks].concat(), from),
        };
        all.retain(|it| inner.starts_with(&it.context));
        all
    }

    /// The ways in which `from` might name `target` through a remapping or a package's name.
    /// Those through a remapping that the project declares come first, and then the shorter.
    /// Another rule may come before that one, so the caller must see whether a spelling resolves to `target`.
    pub fn named_spellings(&self, from: &str, target: &str) -> Vec<String> {
        if let Some((folder, inner, from)) = self.nested_around(from) {
            return inner.named_spellings(from, &join("", &relative_import(&join(folder, ANY_FILE), target)));
        }
        let in_package = npm::below_modules(target);
        // Hardhat 3's remappings name a package in one way, wherever it is installed.
        let paths = [Some(target.to_string()), in_package.map(|it| join(MODULES, it))];
        let mut all = Vec::new();
        for Remapping { prefix, target, .. } in self.remappings_for(from) {
            let rests = paths.iter().flatten().filter_map(|path| path.strip_prefix(&target));
            all.extend(rests.map(|rest| format!("{prefix}{rest}")));
        }
        if let Some((name, path)) = in_package.and_then(npm::split_package) {
            let (package, _) = package_of(target);
            let exports = self.exports(package);
            let exported = exports.iter().flat_map(|it| it.paths_of(path));
            all.extend(exported.chain([path.into()]).map(|path| format!("{name}/{path}")));
        }
        let is_declared = |written: &str| self.map.declared_prefixes.iter().any(|prefix| written.starts_with(prefix));
        all.sort_by_key(|written| (!is_declared(written), written.len()));
        all
    }

    /// The folder of the innermost library that holds `path`. For a file of the project's own, its top folder.
    pub fn package_folder(&self, path: &str) -> String {
        if let Some((folder, inner, path)) = self.nested_around(path) {
            return join(folder, &inner.package_folder(path));
        }
        if let Some((folder, _)) = npm::installed_package(path) {
            return folder.into();
        }
        let mut package = String::new();
        let mut rest = path;
        while let Some((holder, name, below)) = self.split_at_library(rest) {
            package = join(&package, &join(holder, name));
            rest = below;
        }
        if !package.is_empty() {
            return package;
        }
        path.split_once('/').map_or("", |(top, _)| top).into()
    }

    /// `lib/acme/src/A.sol` as `lib`, `acme` and `src/A.sol`.
    fn split_at_library<'p>(&self, path: &'p str) -> Option<(&str, &'p str, &'p str)> {
        self.map.libraries.iter().find_map(|holder| {
            let (name, below) = path.strip_prefix(holder)?.strip_prefix('/')?.split_once('/')?;
            Some((holder.as_str(), name, below))
        })
    }

    /// What can follow `folder`, which is empty or ends in `/`, in an import of `from`. A folder ends in `/`.
    pub fn completions(&self, from: &str, folder: &str) -> BTreeSet<String> {
        if let Some((_, inner, from)) = self.nested_around(from) {
            return inner.completions(from, folder);
        }
        let rules = self.map.rules;
        let candidates = |written: &str| self.candidates(rules, from, written).unwrap_or_default();
        let places = match (folder, rules) {
            ("", Rules::Hardhat3) => Vec::new(),
            ("", _) => vec![ANY_FILE.into()],
            _ => candidates(&format!("{folder}{ANY_FILE}")),
        };
        let mut names = BTreeSet::new();
        for place in places.iter().map(|it| parent(it)) {
            for name in self.disk.entries(place) {
                let file = if name.ends_with('/') { format!("{name}{ANY_FILE}") } else { name.clone() };
                let path = join(place, &file);
                let is_wanted =
                    file.ends_with(".sol") && path != from && (rules == Rules::Forge || name != "node_modules/");
                if is_wanted && candidates(&format!("{folder}{file}")).contains(&path) {
                    names.insert(name);
                }
            }
        }
        let mut starts: Vec<String> = self.remappings_for(from).into_iter().map(|it| it.prefix).collect();
        starts.push("./".into());
        if !candidates(&format!("../{ANY_FILE}")).is_empty() {
            starts.push("../".into());
        }
        if rules != Rules::Forge && !is_relative(folder) {
            starts.extend(self.package_starts(from, folder));
        }
        let rests = starts.iter().filter_map(|start| start.strip_prefix(folder));
        names.extend(rests.filter(|rest| !rest.is_empty()).map(String::from));
        names
    }

    /// The installed packages that `folder` can go on to, or what the package that it names exports.
    fn package_starts(&self, from: &str, folder: &str) -> Vec<String> {
        let seen_from = match self.map.rules {
            Rules::Hardhat2 => "",
            Rules::Hardhat3 => {
                let (package, _) = package_of(from);
                package
            }
            _ => parent(from),
        };
        match npm::split_package(folder) {
            None if is_inside(folder, "") => {
                let entries = self.module_folders(seen_from).flat_map(|it| self.disk.entries(&join(&it, folder)));
                entries.filter(|it| it.ends_with('/')).map(|it| format!("{folder}{it}")).collect()
            }
            Some((name, _)) if self.map.rules == Rules::Hardhat3 => {
                let exports = self.find_package(seen_from, name).and_then(|it| self.exports(&it));
                exports.iter().flat_map(|it| it.starts()).map(|path| format!("{name}/{path}")).collect()
            }
            _ => Vec::new(),
        }
    }
}
