//! `foundry.toml`, as forge reads it.
//!
//! The file may hold keys and RPC URLs, so only the settings below leave this module, and no message quotes it.

mod compiler;

use super::paths;
use anyhow::{Result, anyhow};
use serde::de::DeserializeOwned;
use solidx::project::compiler::CompilerSettings;
use solidx::project::foundry::{self, Profile};
use solidx::project::pattern::Pattern;
use solidx::syntax::versions::Version;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

pub use solidx::project::foundry::{FILE, read_text};

/// The settings of one profile. Folders are relative to the root.
#[derive(Debug)]
pub struct Config {
    pub src: String,
    /// Whether the file or the environment names `src`.
    pub src_is_set: bool,
    pub test: String,
    pub script: String,
    pub libs: Vec<String>,
    pub include_paths: Vec<String>,
    skip: Vec<Pattern>,
    pub remappings: Vec<String>,
    pub auto_detect_remappings: bool,
    pub solc: CompilerSettings,
    /// `solc`, where that is not a version.
    pub solc_path: Option<String>,
    /// The `foundry.toml`, or what `FOUNDRY_CONFIG` puts in its place. `None` if there is neither.
    pub file: Option<PathBuf>,
    /// What is wrong with it, and was left out.
    pub warnings: Vec<String>,
    /// False if the profile asked for is not in the file, so that the default one was taken.
    pub has_profile: bool,
    /// As it is written, in lower case.
    evm_version: Option<String>,
    root: PathBuf,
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
        let mut skip = Vec::new();
        let mut warnings = Vec::new();
        for glob in settings.list("skip")?.unwrap_or_default() {
            match Pattern::try_from(glob) {
                Ok(pattern) => skip.push(pattern),
                Err(error) => warnings.push(format!("{FILE}: `skip` has a bad pattern: {}", error.kind())),
            }
        }
        let solc = settings.variable("solc_version").or(settings.text("solc")?);
        let version = solc.as_deref().and_then(Version::parse);
        Ok(Config {
            src: folder("src", if has("contracts") && !has("src") { "contracts" } else { "src" })?,
            src_is_set: settings.text("src")?.is_some(),
            test: folder("test", "test")?,
            script: folder("script", "script")?,
            libs: folders(settings.list("libs")?.unwrap_or(default_libs)),
            include_paths: folders(settings.list("include_paths")?.unwrap_or_default()),
            skip,
            // Those of the environment are added to these, not put in their place.
            remappings: settings.in_file("remappings", "a list of strings")?.unwrap_or_default(),
            auto_detect_remappings: settings.flag("auto_detect_remappings")?.unwrap_or(true),
            solc: compiler::read(&settings, root, version)?,
            solc_path: if version.is_none() { solc } else { None },
            file: file.exists().then(|| file.clone()),
            warnings,
            has_profile,
            evm_version: settings.text("evm_version")?.map(|it| it.to_lowercase()),
            root: root.into(),
        })
    }

    /// Whether `skip` leaves a file out. It is still read if another imports it.
    pub fn skips(&self, path: &str) -> bool {
        self.skip.iter().any(|it| it.matches(&self.root, path))
    }

    /// Changes whenever solc might answer otherwise. It is stored in the index, so its form has to stay: another one
    /// would drop the gas estimates of every existing index.
    pub fn solc_fingerprint(&self) -> String {
        let CompilerSettings { version, hardhat, options, other_options, restrictions, experimental, .. } = &self.solc;
        let solc = self.solc_path.clone().or(version.map(|it| it.to_string()));
        let mut text = format!(
            "SolcSettings {{ solc: {solc:?}, evm_version: {:?}, via_ir: {}, optimizer: {}, optimizer_runs: {} }}",
            self.evm_version, options.via_ir, options.optimizer, options.optimizer_runs
        );
        if hardhat.is_some() || !restrictions.is_empty() || *experimental {
            text += &serde_json::json!([hardhat, other_options, restrictions, experimental]).to_string();
        }
        solidx::syntax::text::content_hash(text.as_bytes())
    }
}

struct Settings<'a> {
    table: Table,
    file: &'a Path,
    with_environment: bool,
}

impl Settings<'_> {
    fn variable(&self, key: &str) -> Option<String> {
        if !self.with_environment {
            return None;
        }
        foundry::variable(key)
    }

    fn in_file<T: DeserializeOwned>(&self, key: &str, expected: &str) -> Result<Option<T>> {
        let value = self.table.get(key).cloned().map(Value::try_into).transpose();
        value.map_err(|_| anyhow!("{}: `{key}` must be {expected}; correct it", self.file.display()))
    }

    fn get<T: DeserializeOwned>(&self, key: &str, expected: &str) -> Result<Option<T>> {
        let Some(variable) = self.variable(key) else { return self.in_file(key, expected) };
        let value = foundry::variable_value(&variable).try_into().map(Some);
        value.map_err(|_| anyhow!("FOUNDRY_{} must be {expected}; correct or unset it", key.to_uppercase()))
    }

    fn text(&self, key: &str) -> Result<Option<String>> {
        match self.variable(key) {
            Some(text) => Ok(Some(text)),
            None => self.in_file(key, "a string"),
        }
    }

    fn list(&self, key: &str) -> Result<Option<Vec<String>>> {
        self.get(key, "a list of strings")
    }

    fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.get(key, "true or false")
    }
}
