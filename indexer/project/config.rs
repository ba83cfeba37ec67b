//! `foundry.toml`, as forge reads it.
//!
//! The file may hold keys and RPC URLs, so only the settings below leave this module, and no message quotes it.

use super::paths;
use anyhow::{Context, Result, anyhow, bail};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use solidx::text::{self, Lines, MAX_FILE_BYTES};
use std::fs;
use std::path::Path;
use toml::{Table, Value};

pub const FILE: &str = "foundry.toml";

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
    /// `FOUNDRY_SRC` and the like apply if `with_environment` is set.
    pub fn load(root: &Path, profile: &str, with_environment: bool) -> Result<Config> {
        let file = root.join(FILE);
        let profile = profile.to_lowercase();
        let mut profiles = if file.symlink_metadata().is_ok() { read_profiles(&file)? } else { Table::new() };
        let has_profile = profile == "default" || profiles.contains_key(&profile);
        extend(&mut profiles, &profile, &file)?;
        let mut table = Table::new();
        for name in ["default", if has_profile { &profile } else { "default" }] {
            table.extend(profiles.get(name).and_then(Value::as_table).cloned().unwrap_or_default());
        }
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

/// The text of a configuration file.
pub fn read_text(file: &Path) -> Result<String> {
    let read = || {
        let metadata = fs::metadata(file)?;
        // A pipe would never end.
        if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES as u64 {
            bail!("it is not a text file; replace it with one");
        }
        Ok(text::decode(fs::read(file)?)?.trim_start_matches('\u{feff}').to_string())
    };
    read().with_context(|| format!("cannot read {}", file.display()))
}

/// Each profile of the file by its name, with keys spelled the one way.
fn read_profiles(file: &Path) -> Result<Table> {
    let text = read_text(file)?;
    let mut document: Table = text.parse().map_err(|error: toml::de::Error| {
        let line = Lines::new(&text).line_of(error.span().map_or(0, |span| span.start as u32)) + 1;
        anyhow!("{}:{line}: this is not valid TOML ({}); correct it", file.display(), error.message())
    })?;
    let modern = match document.remove("profile") {
        Some(Value::Table(profiles)) => profiles,
        _ => Table::new(),
    };
    // `[default]` is the old spelling of `[profile.default]`.
    let mut profiles = Table::new();
    for (name, section) in document.into_iter().chain(modern) {
        let Value::Table(section) = section else { continue };
        let mut section: Table = section.into_iter().map(|(key, value)| (snake_case(&key), value)).collect();
        if let Some(version) = section.remove("solc_version") {
            section.entry("solc").or_insert(version);
        }
        if let Value::Table(profile) = profiles.entry(name.to_lowercase()).or_insert(Table::new().into()) {
            profile.extend(section);
        }
    }
    Ok(profiles)
}

/// `evmVersion`, `evm-version` and `viaIR` are all accepted.
fn snake_case(key: &str) -> String {
    let mut snake = String::new();
    let mut after_lower_case = false;
    for letter in key.chars() {
        if after_lower_case && letter.is_ascii_uppercase() {
            snake.push('_');
        }
        after_lower_case = letter.is_ascii_lowercase();
        snake.push(if letter == '-' { '_' } else { letter.to_ascii_lowercase() });
    }
    snake
}

/// Lays the file that the chosen profile `extends` under `profiles`. Another profile's `extends` does not count.
fn extend(profiles: &mut Table, profile: &str, file: &Path) -> Result<()> {
    let Some(extends) = profiles.get(profile).and_then(|it| it.get("extends")) else { return Ok(()) };
    let Some(path) = extends.as_str().or_else(|| extends.get("path")?.as_str()) else {
        bail!("{}: `extends` must be a path, or a table with a `path`; correct it", file.display());
    };
    let joins_lists = extends.get("strategy").and_then(Value::as_str) != Some("replace-arrays");
    let bases = read_profiles(&paths::folder_of(file).join(path));
    for (name, base) in bases.with_context(|| format!("{} extends another file", file.display()))? {
        let own = profiles.entry(name).or_insert(Table::new().into());
        let (Value::Table(base), Value::Table(own)) = (base, own) else { continue };
        for (key, inherited) in base {
            match (inherited, own.get_mut(&key)) {
                (Value::Array(inherited), Some(Value::Array(own))) if joins_lists => drop(own.splice(..0, inherited)),
                (_, Some(_)) => {}
                (inherited, None) => drop(own.insert(key, inherited)),
            }
        }
    }
    Ok(())
}
