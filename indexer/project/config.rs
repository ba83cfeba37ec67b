//! `foundry.toml`, as forge reads it.
//!
//! The file may hold keys and RPC URLs, so only the settings below leave this module, and no message quotes it.

use super::paths;
use anyhow::{Result, anyhow};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use solidx::project::foundry::{self, Profile};
use std::path::Path;
use toml::{Table, Value};

pub use solidx::project::foundry::{FILE, read_text};

/// The settings of one profile. Folders are relative to the root.
#[derive(Debug)]
pub struct Config {
    pub src: String,
    pub test: String,
    pub script: String,
    pub libs: Vec<String>,
    pub include_paths: Vec<String>,
    pub skip: Vec<String>,
    pub remappings: Vec<String>,
    pub auto_detect_remappings: bool,
    pub solc: SolcSettings,
    pub ignored: Ignored,
    /// False if the profile asked for is not in the file, so that the default one was taken.
    pub has_profile: bool,
}

/// Which solc to run, and how.
#[derive(Debug)]
pub struct SolcSettings {
    /// A version, or the path of a program.
    pub solc: Option<String>,
    pub evm_version: Option<String>,
    pub via_ir: bool,
    pub optimizer: bool,
    pub optimizer_runs: u64,
}

/// The warnings that the project does not want to see.
#[derive(Debug)]
pub struct Ignored {
    /// `None` means forge's default list.
    pub codes: Option<Vec<Code>>,
    pub folders: Vec<String>,
    pub codes_in_folders: Vec<(String, Vec<Code>)>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub enum Code {
    Number(u32),
    Name(String),
}

impl Config {
    /// The settings of the project at `root`: forge's defaults if it has no `foundry.toml`.
    /// `FOUNDRY_CONFIG`, `FOUNDRY_SRC` and the like apply if `with_environment` is set.
    pub fn load(root: &Path, profile: &str, with_environment: bool) -> Result<Config> {
        let file = if with_environment { foundry::config_file(root)? } else { root.join(FILE) };
        let Profile { settings: table, exists: has_profile, .. } = Profile::read(&file, profile)?;
        let settings = Settings { table, file: &file, with_environment };

        let has = |folder: &str| root.join(folder).exists();
        let folder = |key, default: &str| -> Result<String> {
            Ok(paths::configured(root, &settings.text(key)?.unwrap_or(default.into())))
        };
        let folders = |list: Vec<String>| list.iter().map(|it| paths::configured(root, it)).collect();
        let default_libs = match (has("lib"), has("node_modules")) {
            (true, true) => vec!["lib".into(), "node_modules".into()],
            (false, true) => vec!["node_modules".into()],
            (_, false) => vec!["lib".into()],
        };
        let optimizer_runs = settings.get("optimizer_runs", "a whole number")?;
        let codes_in_folders: Option<Vec<(String, _)>> =
            settings.get("ignored_error_codes_from", "a list of [path, [codes]]")?;
        Ok(Config {
            src: folder("src", if has("contracts") && !has("src") { "contracts" } else { "src" })?,
            test: folder("test", "test")?,
            script: folder("script", "script")?,
            libs: folders(settings.list("libs")?.unwrap_or(default_libs)),
            include_paths: folders(settings.list("include_paths")?.unwrap_or_default()),
            skip: settings.list("skip")?.unwrap_or_default(),
            // Those of the environment are added to these, not put in their place.
            remappings: settings.in_file("remappings", "a list of strings")?.unwrap_or_default(),
            auto_detect_remappings: settings.flag("auto_detect_remappings")?.unwrap_or(true),
            solc: SolcSettings {
                solc: settings.variable("solc_version").or(settings.text("solc")?),
                evm_version: settings.text("evm_version")?.map(|it| it.to_lowercase()),
                via_ir: settings.flag("via_ir")?.unwrap_or(false),
                optimizer: settings.flag("optimizer")?.unwrap_or(optimizer_runs.is_some_and(|runs| runs > 0)),
                optimizer_runs: optimizer_runs.unwrap_or(200),
            },
            ignored: Ignored {
                codes: settings.get("ignored_error_codes", "a list of numbers and names")?,
                folders: folders(settings.list("ignored_warnings_from")?.unwrap_or_default()),
                codes_in_folders: (codes_in_folders.into_iter().flatten())
                    .map(|(folder, codes)| (paths::configured(root, &folder), codes))
                    .collect(),
            },
            has_profile,
        })
    }
}

struct Settings<'a> {
    table: Table,
    file: &'a Path,
    with_environment: bool,
}

impl Settings<'_> {
    fn variable(&self, key: &str) -> Option<String> {
        std::env::var(format!("FOUNDRY_{}", key.to_uppercase())).ok().filter(|_| self.with_environment)
    }

    fn in_file<T: DeserializeOwned>(&self, key: &str, expected: &str) -> Result<Option<T>> {
        let value = self.table.get(key).cloned().map(Value::try_into).transpose();
        value.map_err(|_| anyhow!("{}: `{key}` must be {expected}; correct it", self.file.display()))
    }

    fn get<T: DeserializeOwned>(&self, key: &str, expected: &str) -> Result<Option<T>> {
        let Some(variable) = self.variable(key) else { return self.in_file(key, expected) };
        let value = loose_value(&variable).try_into().map(Some);
        value.map_err(|_| anyhow!("FOUNDRY_{} must be {expected}; correct or unset it", key.to_uppercase()))
    }

    fn text(&self, key: &str) -> Result<Option<String>> {
        self.variable(key).map_or_else(|| self.in_file(key, "a string"), |it| Ok(Some(it)))
    }

    fn list(&self, key: &str) -> Result<Option<Vec<String>>> {
        self.get(key, "a list of strings")
    }

    fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.get(key, "true or false")
    }
}

/// The value of an environment variable, where strings need no quotes: `[lib,node_modules]`.
fn loose_value(text: &str) -> Value {
    let text = text.trim();
    text.parse().unwrap_or_else(|_| match text.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
        Some(items) => Value::Array(items.split(',').map(loose_value).collect()),
        None => Value::String(text.into()),
    })
}
