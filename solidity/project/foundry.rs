//! The profiles of `foundry.toml`, laid over one another as forge does it.
//!
//! The file may hold keys and RPC URLs, so no message quotes it.

use crate::syntax::text::{self, Lines, MAX_FILE_BYTES};
use anyhow::{Context, Result, anyhow, bail};
use std::fs;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

pub const FILE: &str = "foundry.toml";

const DEFAULT: &str = "default";

/// The project's configuration: the file that `FOUNDRY_CONFIG` names, or else its `foundry.toml`, which may be absent.
pub fn config_file(root: &Path) -> Result<PathBuf> {
    let Some(named) = std::env::var_os("FOUNDRY_CONFIG").filter(|it| !it.is_empty()) else {
        return Ok(root.join(FILE));
    };
    // forge looks in the working folder. That of an editor may be anywhere, so the root is tried too.
    let found = [std::path::absolute(&named)?, root.join(&named)].into_iter().find(|it| it.exists());
    found.with_context(|| format!("FOUNDRY_CONFIG names {}, which is not there; correct or unset it", named.display()))
}

/// `default`, and then the other `[profile.NAME]` tables of a file.
pub fn profile_names(file: &Path) -> Result<Vec<String>> {
    let Document { profiles, sections } = Document::read(file)?;
    let others = profiles.keys().filter(|&name| name != DEFAULT && !sections.contains_key(name)).cloned();
    Ok(std::iter::once(DEFAULT.into()).chain(others).collect())
}

/// One profile, over the default one and over what it `extends`. Keys are in snake case.
#[derive(Debug, Default)]
pub struct Profile {
    pub settings: Table,
    /// False if the file has no profile of that name, so that the default one was taken.
    pub exists: bool,
    /// The file's top-level tables, then the default profile, then the chosen one.
    layers: [Table; 3],
}

impl Profile {
    /// A file that is absent has no settings.
    pub fn read(file: &Path, name: &str) -> Result<Profile> {
        let name = if name.is_empty() { DEFAULT.into() } else { name.to_lowercase() };
        let mut document = if file.symlink_metadata().is_ok() { Document::read(file)? } else { Document::default() };
        let exists = name == DEFAULT || document.profiles.contains_key(&name);
        document.extend(&name, file)?;
        let profile = |name: &str| document.profiles.get(name).and_then(Value::as_table).cloned().unwrap_or_default();
        let default = profile(DEFAULT);
        let chosen = if exists && name != DEFAULT { profile(&name) } else { Table::new() };
        let settings = default.clone().into_iter().chain(chosen.clone()).collect();
        Ok(Profile { settings, exists, layers: [document.sections, default, chosen] })
    }

    /// Such as `fmt` or `lint`: `[profile.ci.fmt]` over `[fmt]`, over `[profile.default.fmt]`.
    /// Where the default profile is the chosen one, it comes first.
    pub fn section(&self, name: &str) -> Table {
        let [top, default, chosen] = &self.layers;
        let weakest_first = if chosen.is_empty() { [top, default, chosen] } else { [default, top, chosen] };
        weakest_first.into_iter().filter_map(|it| it.get(name)?.as_table()).flat_map(Table::clone).collect()
    }
}

/// The environment variable that overrides a setting: `FOUNDRY_LINT_SEVERITY` for `lint_severity`.
pub fn variable(key: &str) -> Option<String> {
    std::env::var(format!("FOUNDRY_{}", key.to_uppercase())).ok()
}

/// The value of such a variable, in which strings need no quotes: `[lib,node_modules]`, `{severity=[high]}`.
pub fn variable_value(text: &str) -> Value {
    let text = text.trim();
    if let Ok(value) = text.parse() {
        return value;
    }
    if let Some(items) = text.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
        return Value::Array(outer_items(items).map(variable_value).collect());
    }
    if let Some(entries) = text.strip_prefix('{').and_then(|it| it.strip_suffix('}')) {
        let entry = |it: &str| it.split_once('=').map(|(key, value)| (key.trim().into(), variable_value(value)));
        if let Some(table) = outer_items(entries).map(entry).collect() {
            return Value::Table(table);
        }
    }
    Value::String(text.into())
}

/// Splits at the commas that are in no brackets.
fn outer_items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |letter| {
        match letter {
            '[' | '{' => depth += 1,
            ']' | '}' => depth -= 1,
            _ => {}
        }
        letter == ',' && depth == 0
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

#[derive(Default)]
struct Document {
    profiles: Table,
    /// The other top-level tables.
    sections: Table,
}

impl Document {
    fn read(file: &Path) -> Result<Document> {
        let text = read_text(file)?;
        let mut top: Table = text.parse().map_err(|error: toml::de::Error| {
            let line = Lines::new(&text).line_of(error.span().map_or(0, |span| span.start as u32)) + 1;
            anyhow!("{}:{line}: this is not valid TOML ({}); correct it", file.display(), error.message())
        })?;
        let modern = match top.remove("profile") {
            Some(Value::Table(profiles)) => profiles,
            _ => Table::new(),
        };
        // `[default]` is the old spelling of `[profile.default]`.
        let mut profiles = Table::new();
        for (name, settings) in top.clone().into_iter().chain(modern) {
            let Value::Table(settings) = settings else { continue };
            let mut settings: Table = settings.into_iter().map(|(key, value)| (snake_case(&key), value)).collect();
            if let Some(version) = settings.remove("solc_version") {
                settings.entry("solc").or_insert(version);
            }
            if let Some(flag) = settings.remove("deny_warnings") {
                settings.entry("deny").or_insert(flag);
            }
            if let Value::Table(profile) = profiles.entry(name.to_lowercase()).or_insert(Table::new().into()) {
                profile.extend(settings);
            }
        }
        Ok(Document { profiles, sections: top })
    }

    /// Lays the file that `profile` extends under this one. Another profile's `extends` does not count.
    fn extend(&mut self, profile: &str, file: &Path) -> Result<()> {
        let Some(extends) = self.profiles.get(profile).and_then(|it| it.get("extends")) else { return Ok(()) };
        let Some(path) = extends.as_str().or_else(|| extends.get("path")?.as_str()) else {
            bail!("{}: `extends` must be a path, or a table with a `path`; correct it", file.display());
        };
        let joins_lists = matches!(extends.get("strategy").and_then(Value::as_str), None | Some("extend-arrays"));
        let base = Document::read(&file.with_file_name("").join(path))
            .with_context(|| format!("{} extends another file", file.display()))?;
        inherit(&mut self.profiles, base.profiles, joins_lists);
        inherit(&mut self.sections, base.sections, joins_lists);
        Ok(())
    }
}

fn inherit(own: &mut Table, base: Table, joins_lists: bool) {
    for (key, inherited) in base {
        match (inherited, own.get_mut(&key)) {
            (Value::Table(inherited), Some(Value::Table(own))) => inherit(own, inherited, joins_lists),
            (Value::Array(inherited), Some(Value::Array(own))) if joins_lists => {
                own.splice(..0, inherited);
            }
            (_, Some(_)) => {}
            (inherited, None) => {
                own.insert(key, inherited);
            }
        }
    }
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
