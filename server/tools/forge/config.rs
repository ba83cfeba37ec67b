//! The settings of a project that forge is given, and the files that they tell it to leave alone.

use anyhow::{Context, Result};
use globset::GlobBuilder;
use solidx::project::foundry::{self, Profile};
use solidx::project::imports::{is_inside, normalize};
use solidx::project::pattern::Pattern;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

/// None of these names a file, a program or an address.
#[rustfmt::skip]
const FMT_KEYS: &[&str] = &[
    "line_length", "tab_width", "style", "bracket_spacing", "int_types", "multiline_func_header", "quote_style",
    "number_underscore", "hex_underscore", "single_line_statement_blocks", "override_spacing", "wrap_comments",
    "docs_style", "contract_new_lines", "sort_imports", "namespace_import_style", "pow_no_space", "prefer_compact",
    "single_line_imports",
];

/// With those of the table `lint_specific`.
const LINT_KEYS: &[&str] =
    &["severity", "exclude_lints", "lint_specific", "mixed_case_exceptions", "multi_contract_file_exceptions"];

/// Keys that say when forge runs or on which files, which is not left to it here.
const OWN_KEYS: &[&str] = &["ignore", "lint_on_build"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Fmt,
    Lint,
}

impl Tool {
    /// The name of its command, and of its table in `foundry.toml`.
    pub fn name(self) -> &'static str {
        match self {
            Tool::Fmt => "fmt",
            Tool::Lint => "lint",
        }
    }

    fn keys(self) -> &'static [&'static str] {
        match self {
            Tool::Fmt => FMT_KEYS,
            Tool::Lint => LINT_KEYS,
        }
    }

    /// Its table as the environment gives it: whole in `FOUNDRY_LINT`, or by key, as in `FOUNDRY_LINT_SEVERITY`.
    fn section_from_variables(self) -> Table {
        let value = |key: &str| foundry::variable(key).map(|it| foundry::variable_value(&it));
        let mut section = match value(self.name()) {
            Some(Value::Table(whole)) => whole,
            _ => Table::new(),
        };
        for &key in self.keys().iter().chain(OWN_KEYS) {
            if let Some(value) = value(&format!("{}_{key}", self.name())) {
                section.insert(key.into(), value);
            }
        }
        section
    }
}

/// What forge takes a file for. It applies no lints about gas or code size to tests and scripts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Source,
    TestOrScript,
}

pub struct Config {
    pub tool: Tool,
    /// The tool's table, with only the keys that are known to be harmless.
    pub section: Table,
    /// The keys that were left out of it.
    pub unknown_keys: Vec<String>,
    ignored: Vec<String>,
    /// The files that are not built, and so not linted.
    skipped: Vec<Pattern>,
    test_folders: [String; 2],
    root: PathBuf,
}

impl Config {
    /// The environment's settings, over the project's, over the user's own in `~/.foundry/foundry.toml`.
    pub fn read(root: &Path, profile: &str, tool: Tool) -> Result<Config> {
        let users = match std::env::home_dir() {
            Some(home) => Profile::read(&home.join(".foundry").join(foundry::FILE), profile)?,
            None => Profile::default(),
        };
        let layers = [users, Profile::read(&foundry::config_file(root)?, profile)?];
        let mut section = Table::new();
        let mut unknown_keys = Vec::new();
        let mut ignored = Vec::new();
        for written in layers.iter().map(|it| it.section(tool.name())).chain([tool.section_from_variables()]) {
            if let Some(patterns) = written.get("ignore").and_then(Value::as_array) {
                ignored = patterns.iter().filter_map(Value::as_str).map(String::from).collect();
            }
            section.extend(allowed(written, tool.keys(), &mut unknown_keys));
        }
        let test_folders = ["test", "script"].map(|key| {
            let written = layers.iter().rev().find_map(|it| it.settings.get(key)?.as_str()).unwrap_or(key);
            from_root(root, &foundry::variable(key).unwrap_or(written.into()))
        });
        let skipped = match tool {
            Tool::Fmt => Vec::new(),
            Tool::Lint => skip_patterns(&layers),
        };
        Ok(Config { tool, section, unknown_keys, ignored, skipped, test_folders, root: root.into() })
    }

    pub fn role(&self, path: &str) -> Role {
        if self.test_folders.iter().any(|it| is_inside(path, it)) { Role::TestOrScript } else { Role::Source }
    }

    /// forge expands each pattern on the disk. `*` stops at a `/`, braces mean themselves, and a pattern that ends in
    /// `/` or `**` finds only folders. `forge fmt` leaves alone all under a folder that is found; `forge lint` does not.
    pub fn ignores(&self, path: &str) -> Result<bool> {
        if self.skipped.iter().any(|it| it.matches(&self.root, path)) {
            return Ok(true);
        }
        for written in &self.ignored {
            let pattern = from_root(&self.root, written);
            let escaped = pattern.replace('{', "[{]").replace('}', "[}]");
            let glob = GlobBuilder::new(&escaped).literal_separator(true).backslash_escape(false).build();
            let glob =
                glob.with_context(|| format!("`{}.ignore` has a pattern that is not valid", self.tool.name()))?;
            let matcher = glob.compile_matcher();
            let finds_files = !written.ends_with('/') && !pattern.ends_with("**");
            let mut folders = path.match_indices('/').filter_map(|(end, _)| path.get(..end));
            let is_in_found_folder = pattern.is_empty() || folders.any(|it| matcher.is_match(it));
            if (finds_files && matcher.is_match(path)) || (self.tool == Tool::Fmt && is_in_found_folder) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The indexer reports those that are not valid.
fn skip_patterns(layers: &[Profile]) -> Vec<Pattern> {
    let in_files = || layers.iter().rev().find_map(|it| it.settings.get("skip").cloned());
    let written = foundry::variable("skip").map(|it| foundry::variable_value(&it)).or_else(in_files);
    let Some(Value::Array(globs)) = written else { return Vec::new() };
    globs.iter().filter_map(|it| Pattern::try_from(it.as_str()?.to_string()).ok()).collect()
}

/// A path or pattern of the configuration, spelled as the project's paths are.
fn from_root(root: &Path, written: &str) -> String {
    let inside = Path::new(written).strip_prefix(root).ok().and_then(Path::to_str).unwrap_or(written);
    normalize(&inside.replace(std::path::MAIN_SEPARATOR, "/"))
}

/// The entries of `written` that have one of `keys`. The other keys go to `unknown`, but for `OWN_KEYS`.
fn allowed(written: Table, keys: &[&str], unknown: &mut Vec<String>) -> Table {
    // forge also takes `line-length` and `lineLength`.
    let letters = |key: &str| key.replace(['_', '-'], "").to_lowercase();
    let mut kept = Table::new();
    for (key, value) in written {
        let is_this_key = |known: &&str| letters(known) == letters(&key);
        if let Some(known) = keys.iter().copied().find(is_this_key) {
            let value = match value {
                Value::Table(inner) => allowed(inner, keys, unknown).into(),
                other => other,
            };
            kept.insert(known.into(), value);
        } else if !OWN_KEYS.iter().any(is_this_key) {
            unknown.push(key);
        }
    }
    kept
}
