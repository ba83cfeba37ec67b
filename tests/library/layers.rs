//! The library's layers point one way. These tests read its source.

use crate::files_under;
use std::collections::{BTreeMap, BTreeSet};

/// Each layer, and those that it may use.
const LAYERS: &[(&str, &[&str])] = &[
    ("syntax", &[]),
    ("project", &["syntax"]),
    ("sema", &["syntax"]),
    ("ir", &["syntax", "sema"]),
    ("analysis", &["syntax", "sema", "ir"]),
    ("present", &["syntax", "sema", "analysis"]),
    ("check", &["syntax", "sema", "analysis", "present", "project"]),
    ("edit", &["syntax", "sema", "analysis", "present", "project", "check"]),
];

struct Module {
    /// `["sema", "code", "infer"]`
    path: Vec<String>,
    /// Without comments and tests.
    code: String,
}

impl Module {
    fn layer(&self) -> &str {
        &self.path[0]
    }

    /// Each path in it that starts with `crate` or `super`, from the root of the library.
    fn paths_used(&self) -> Vec<Vec<String>> {
        let mut paths = Vec::new();
        for written in self.code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':') {
            let names: Vec<&str> = written.split("::").filter(|name| !name.is_empty()).collect();
            let (base, rest) = match names[..] {
                ["crate", _, ..] => (&[][..], &names[1..]),
                ["super", _, ..] => {
                    let steps = names.iter().take_while(|&&name| name == "super").count();
                    (&self.path[..self.path.len() - steps], &names[steps..])
                }
                _ => continue,
            };
            paths.push(base.iter().cloned().chain(rest.iter().map(ToString::to_string)).collect());
        }
        paths
    }
}

fn modules() -> Vec<Module> {
    let mut modules = Vec::new();
    for file in files_under("solidity") {
        let stem = file.with_extension("");
        let names = stem.iter().skip(1).map(|name| name.to_str().unwrap().to_string());
        let path: Vec<String> = names.filter(|name| name != "mod").collect();
        if path == ["lib"] || path.iter().any(|name| name == "tests" || name == "testing") {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code = Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//"))).join("\n");
        assert!(!code.contains("crate::{"), "{}: name the layer in each import", file.display());
        modules.push(Module { path, code });
    }
    modules
}

#[test]
fn a_layer_uses_only_those_before_it() {
    for module in modules() {
        let (_, allowed) =
            LAYERS.iter().find(|(layer, _)| *layer == module.layer()).expect("a new layer needs a place");
        for used in module.paths_used() {
            let is_allowed = used[0] == module.layer() || allowed.contains(&used[0].as_str());
            assert!(is_allowed, "{} uses {}", module.path.join("::"), used.join("::"));
        }
    }
}

/// `Code` for `impl<'a> Code<'_, 'a> {`.
fn implemented_type(line: &str) -> &str {
    let mut depth = 0;
    let is_space_outside_brackets = |c: char| {
        depth += i32::from(c == '<') - i32::from(c == '>');
        c == ' ' && depth == 0
    };
    line.split(is_space_outside_brackets).nth(1).unwrap().split('<').next().unwrap()
}

#[test]
fn no_type_has_methods_in_another_layer() {
    let modules = modules();
    let mut impls = 0;
    for module in &modules {
        for line in module.code.lines().filter(|line| line.starts_with("impl") && !line.contains(" for ")) {
            let name = implemented_type(line);
            let declares = |other: &Module| {
                let words: Vec<&str> =
                    other.code.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
                // `spelled!` declares an enum by its name alone.
                words.windows(2).any(|pair| pair[1] == name && matches!(pair[0], "struct" | "enum" | "spelled"))
            };
            let is_own = modules.iter().any(|other| other.layer() == module.layer() && declares(other));
            assert!(is_own, "{}: {line}", module.path.join("::"));
            impls += 1;
        }
    }
    assert!(impls > 100, "only {impls} were found");
}

/// A module and its parent do use each other. Two that have the same parent may not.
#[test]
fn sibling_modules_form_no_cycle() {
    let modules = modules();
    let exists = |path: &[String]| modules.iter().any(|module| module.path == path);
    let mut uses: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for module in &modules {
        for used in module.paths_used() {
            let shared = module.path.iter().zip(&used).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (module.path.get(..=shared), used.get(..=shared))
                && exists(to)
            {
                uses.entry(from.join("::")).or_default().insert(to.join("::"));
            }
        }
    }
    assert!(uses.len() > 20);
    // Whatever uses nothing that is left, or is used by nothing, is in no cycle.
    while let Some(free) = uses.iter().find(|(name, used)| {
        used.iter().all(|it| !uses.contains_key(it)) || uses.values().all(|others| !others.contains(*name))
    }) {
        uses.remove(&free.0.clone());
    }
    assert!(uses.is_empty(), "{uses:#?}");
}
