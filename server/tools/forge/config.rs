//! The settings of a project that forge is given, and the files that they tell it to leave alone.

use anyhow::{Context, Result};
use globset::GlobBuilder;
use solidx::project::foundry::{self, Profile};
use solidx::project::imports::{is_inside, normalize};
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
    test_folders: [String; 2],
    root: PathBuf,
}

impl Config {
    /// The project's settings, over the user's own in `~/.foundry/foundry.toml`.
    pub fn read(root: &Path, profile: &str, tool: Tool) -> Result<Config> {
        let users = std::env::home_dir().map(|home| Profile::read(&home.join(".foundry").join(foundry::FILE), profile));
        let layers = [users.transpose()?.unwrap_or_default(), Profile::read(&foundry::config_file(root)?, profile)?];
        let (mut section, mut unknown_keys, mut ignored) = (Table::new(), Vec::new(), Vec::new());
        for written in layers.iter().map(|it| it.section(tool.name())) {
            if let Some(patterns) = written.get("ignore").and_then(Value::as_array) {
                ignored = patterns.iter().filter_map(Value::as_str).map(String::from).collect();
            }
            section.extend(allowed(written, if tool == Tool::Fmt { FMT_KEYS } else { LINT_KEYS }, &mut unknown_keys));
        }
        let test_folders = ["test", "script"].map(|key| {
            let written = layers.iter().rev().find_map(|it| it.settings.get(key)?.as_str()).unwrap_or(key);
            from_root(root, &std::env::var(format!("FOUNDRY_{}", key.to_uppercase())).unwrap_or(written.into()))
        });
        Ok(Config { tool, section, unknown_keys, ignored, test_folders, root: root.into() })
    }

    pub fn role(&self, path: &str) -> Role {
        if self.test_folders.iter().any(|it| is_inside(path, it)) { Role::TestOrScript } else { Role::Source }
    }

    /// forge expands each pattern on the disk. `*` stops at a `/`, braces mean themselves, and a pattern that ends in
    /// `/` or `**` finds only folders. `forge fmt` leaves alone all under a folder that is found; `forge lint` does not.
    pub fn ignores(&self, path: &str) -> Result<bool> {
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
            if finds_files && matcher.is_match(path) || self.tool == Tool::Fmt && is_in_found_folder {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// A path or pattern of the configuration, spelled as the project's paths are.
fn from_root(root: &Path, written: &str) -> String {
    let inside = Path::new(written).strip_prefix(root).ok().and_then(Path::to_str).unwrap_or(written);
    normalize(&inside.replace(std::path::MAIN_SEPARATOR, "/"))
}

fn allowed(written: Table, keys: &[&str], unknown: &mut Vec<String>) -> Table {
    // forge also takes `line-length` and `lineLength`.
    let letters = |key: &str| key.replace(['_', '-'], "").to_lowercase();
    let mut kept = Table::new();
    for (key, value) in written {
        match (keys.iter().find(|it| letters(it) == letters(&key)), value) {
            (Some(&key), Value::Table(inner)) => drop(kept.insert(key.into(), allowed(inner, keys, unknown).into())),
            (Some(&key), value) => drop(kept.insert(key.into(), value)),
            (None, _) if OWN_KEYS.iter().any(|it| letters(it) == letters(&key)) => {}
            (None, _) => unknown.push(key),
        }
    }
    kept
}
