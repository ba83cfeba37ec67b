//! How the project's files spell their imports, so that a new import can be spelled likewise.
//!
//! `import "@acme/contracts/auth/Owned.sol"` leads to `lib/acme/src/auth/Owned.sol`. Without the folders and the file
//! name that both end in, that leaves the style "`@acme/contracts` for `lib/acme/src`", which fits the rest of the package.

use super::Project;
use crate::cache::Basis;
use rustc_hash::FxHashMap;
use solidx::Source;
use solidx::project::imports::{is_inside, is_relative, join};
use solidx::project::resolution::relative_import;
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Style {
    /// `prefix` is written in the place of `folder`. Both are empty for a path from the root.
    Prefixed {
        prefix: String,
        folder: String,
    },
    Relative,
}

impl Style {
    fn of(written: &str, target: &str) -> Style {
        if is_relative(written) {
            return Style::Relative;
        }
        let mut prefix: Vec<&str> = written.split('/').collect();
        let mut folder: Vec<&str> = target.split('/').collect();
        while !prefix.is_empty() && prefix.last() == folder.last() {
            prefix.pop();
            folder.pop();
        }
        Style::Prefixed { prefix: prefix.join("/"), folder: folder.join("/") }
    }

    fn spell(&self, from: &str, target: &str) -> Option<String> {
        match self {
            Style::Relative => Some(relative_import(from, target)),
            Style::Prefixed { prefix, folder } if folder.is_empty() => Some(join(prefix, target)),
            Style::Prefixed { prefix, folder } if is_inside(target, folder) => {
                let rest = target.strip_prefix(folder)?.trim_start_matches('/');
                Some(join(prefix, rest))
            }
            Style::Prefixed { .. } => None,
        }
    }
}

/// Imports that are examples for each other. That tests say `src/Pool.sol` is no reason for a file in `src` to.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Group {
    package: String,
    is_from_inside: bool,
}

/// The styles in the index, the most used first.
#[derive(Default)]
pub(super) struct ImportStyles {
    by_group: FxHashMap<Group, Vec<Style>>,
}

fn most_used_first(styles: impl IntoIterator<Item = Style>) -> Vec<Style> {
    let mut counts: BTreeMap<Style, usize> = BTreeMap::new();
    for style in styles {
        *counts.entry(style).or_default() += 1;
    }
    let mut distinct: Vec<Style> = counts.keys().cloned().collect();
    distinct.sort_by_key(|style| Reverse(counts[style]));
    distinct
}

impl Project {
    /// `target`, spelled as `from` spells its package, and then as the project does.
    /// The caller must see whether a spelling resolves to `target`.
    pub fn customary_spellings(&self, from: &Source, target: &str) -> Vec<String> {
        let package = self.imports.package_folder(target);
        let is_from_inside = self.imports.package_folder(&from.path) == package;
        let group = Group { package, is_from_inside };

        let in_file = self.styles_in_file(from, &group.package);
        // The index has neither unsaved imports, nor the files that only those lead to.
        let is_example = |it: &&Source| {
            let is_inside = self.is_in_package(&it.path, &group.package);
            is_inside == group.is_from_inside && !self.is_dependency(&it.path)
        };
        let open = self.open_sources().filter(is_example);
        let in_buffers = most_used_first(open.flat_map(|it| self.styles_in_file(it, &group.package)));
        let mut cached = self.import_styles.borrow_mut();
        let known = &mut cached.current(self.stamp(&[Basis::Index])).by_group;
        let in_project = known.entry(group).or_insert_with_key(|group| self.styles_in_index(group));
        let styles = in_file.iter().chain(in_project.iter()).chain(&in_buffers);
        styles.filter_map(|style| style.spell(&from.path, target)).collect()
    }

    fn styles_in_file(&self, source: &Source, package: &str) -> Vec<Style> {
        let mut styles = Vec::new();
        for (import, target) in source.imports() {
            if let Some(target) = target
                && self.is_in_package(target, package)
            {
                styles.push(Style::of(&import.path, target));
            }
        }
        most_used_first(styles)
    }

    fn styles_in_index(&self, group: &Group) -> Vec<Style> {
        let Some(index) = &self.index else { return Vec::new() };
        let mut styles = Vec::new();
        for target in index.files.iter().filter(|it| self.is_in_package(&it.path, &group.package)) {
            for (importer, written) in index.import_spellings(target.id) {
                let is_own = !importer.is_dependency;
                if is_own && self.is_in_package(&importer.path, &group.package) == group.is_from_inside {
                    styles.push(Style::of(&written, &target.path));
                }
            }
        }
        most_used_first(styles)
    }

    fn is_in_package(&self, path: &str, package: &str) -> bool {
        path.starts_with(package) && self.imports.package_folder(path) == package
    }
}
