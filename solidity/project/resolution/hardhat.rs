//! Hardhat's rules. Hardhat 2 looks every package up from the project's root. Hardhat 3 looks from the importing package,
//! as Node does, and heeds `exports` and each package's own `remappings.txt` files.

use super::npm::{self, MODULES};
use super::{Candidates, ImportResolver, Unresolved};
use crate::project::imports::{
    NOT_A_REMAPPING, Remapping, best_remapping, is_inside, is_relative, join, normalize, parent, unit_name,
};

impl ImportResolver {
    pub(super) fn hardhat_2(&self, from: &str, written: &str) -> Candidates {
        if is_relative(written) {
            let in_package = npm::below_modules(from);
            let name = unit_name(in_package.unwrap_or(from), written);
            return match (in_package, npm::below_modules(&name)) {
                // Only the first folder is compared, so packages of one scope can reach each other.
                (Some(from), _) if name.starts_with(first_part(from)) => self.in_root_package(&name),
                (None, Some(installed)) => self.in_root_package(installed),
                (None, None) if is_inside(&name, "") => Ok(vec![name]),
                _ => Err(Unresolved::LeavesPackage),
            };
        }
        let name = normalize(&self.map.remap(from, written));
        let own_name = self.disk.manifest("").and_then(|it| it.name.clone());
        if own_name.is_some_and(|own| npm::split_package(&name).is_some_and(|(package, _)| package == own)) {
            return Err(Unresolved::OwnPackageName);
        }
        match npm::below_modules(&name) {
            Some(in_package) => self.in_root_package(in_package),
            None if name != "hardhat/console.sol" && self.disk.exists(first_part(&name)) => Ok(vec![name]),
            None => self.in_root_package(&name),
        }
    }

    fn in_root_package(&self, name: &str) -> Candidates {
        let (package, path) = npm::split_package(name).ok_or(Unresolved::NoFile)?;
        Ok(vec![join(&self.find_package("", package).ok_or(Unresolved::NoPackage)?, path)])
    }

    pub(super) fn hardhat_3(&self, from: &str, written: &str) -> Candidates {
        let (package, inner) = package_of(from);
        if is_relative(written) {
            return match unit_name(inner, written) {
                path if !is_inside(&path, "") && is_inside(inner, "") => Err(Unresolved::LeavesPackage),
                path if is_inside(&path, MODULES) => Err(Unresolved::EntersModules),
                path => Ok(vec![join(package, &path)]),
            };
        }
        let remappings = self.package_remappings(from);
        if let Some(path) = best_remapping(&remappings, inner, written).and_then(|it| it.apply(written)) {
            // A remapping into a package passes by its `exports`.
            let Some((name, path)) = path.strip_prefix("node_modules/").and_then(npm::split_package) else {
                return Ok(vec![join(package, &path)]);
            };
            return Ok(vec![join(&self.find_package(package, name).ok_or(Unresolved::NoPackage)?, path)]);
        }
        let found =
            npm::split_package(written).and_then(|(name, path)| Some((self.find_package(package, name)?, path)));
        let Some((dependency, path)) = found else {
            let is_local = self.disk.exists(&join(package, written));
            return Err(if is_local { Unresolved::NotRelative } else { Unresolved::NoPackage });
        };
        match self.exports(&dependency) {
            Some(exports) => Ok(vec![join(&dependency, &exports.file(path).ok_or(Unresolved::NotExported)?)]),
            None => Ok(vec![join(&dependency, path)]),
        }
    }

    /// The remappings of each `remappings.txt` between `from` and the top of its package, with paths from that top.
    pub(super) fn package_remappings(&self, from: &str) -> Vec<Remapping> {
        let (package, inner) = package_of(from);
        let folders = inner.match_indices('/').map(|(at, _)| &inner[..at]).chain([""]);
        let mut files: Vec<String> = folders.map(|folder| join(folder, "remappings.txt")).collect();
        files.sort();
        let mut all = Vec::new();
        for file in files {
            let path = join(package, &file);
            let Some(text) = self.disk.text(&path).map(|it| it.replace("\r\n", "\n")) else { continue };
            let lines = (1..).zip(text.split(['\n', '\r']).map(str::trim));
            for (number, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
                let (context, rest) = line.split_once(':').unwrap_or(("", line));
                match rest.split_once('=').filter(|(prefix, _)| !prefix.is_empty()) {
                    Some((prefix, target)) => all.extend(remapping(parent(&file), context, prefix, target)),
                    None => self.disk.report(&format!("{path}:{number}"), NOT_A_REMAPPING),
                }
            }
        }
        // Of two with one context and prefix, Hardhat keeps the first, and `best_remapping` takes the last.
        all.reverse();
        all
    }
}

/// The folder of the package that holds `path`, which is `""` for the project, and the path from there.
pub(super) fn package_of(path: &str) -> (&str, &str) {
    npm::installed_package(path).unwrap_or(("", path))
}

fn first_part(path: &str) -> &str {
    path.split('/').next().unwrap_or(path)
}

/// A line of the `remappings.txt` in `folder`. The target starts with `node_modules/` if it names a package.
fn remapping(folder: &str, context: &str, prefix: &str, target: &str) -> Option<Remapping> {
    let with_slash = |path: &str| if path.is_empty() || path.ends_with('/') { path.into() } else { format!("{path}/") };
    let prefix = with_slash(prefix);
    let target = match normalize(target).trim_start_matches("../").strip_prefix("node_modules/") {
        // This says what holds anyway, so the package's `exports` still apply.
        Some(package) if with_slash(package) == prefix => return None,
        Some(package) => format!("{MODULES}/{}", with_slash(package)),
        None => with_slash(&join(folder, target)),
    };
    let is_folder = context.is_empty() || context.ends_with('/');
    let context = if is_folder { with_slash(&join(folder, context)) } else { join(folder, context) };
    Some(Remapping { context, prefix, target })
}
