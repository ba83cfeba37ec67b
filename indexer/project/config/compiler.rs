//! The keys of `foundry.toml` that concern solc.

use super::Settings;
use crate::project::paths;
use anyhow::Result;
use serde::Deserialize;
use solidx::project::compiler::{Bounds, CompilerSettings, Evm, Ignored, Options, Restriction};
use solidx::project::pattern::Pattern;
use solidx::syntax::versions::{Version, Versions};
use std::collections::BTreeMap;
use std::path::Path;

pub fn read(settings: &Settings, root: &Path, version: Option<Version>) -> Result<CompilerSettings> {
    let options = options(settings, version)?;
    let profiles: Option<Vec<AdditionalProfile>> =
        settings.get("additional_compiler_profiles", "a list of tables, each with a `name`")?;
    let by_name: BTreeMap<_, _> =
        profiles.into_iter().flatten().map(|it| (it.name.clone(), it.over(&options))).collect();
    let restrictions: Option<Vec<WrittenRestriction>> = settings
        .get("compilation_restrictions", "a list of tables, each with a glob as `paths` and any `version` a range")?;
    let arguments = settings.list("extra_args")?.unwrap_or_default();
    Ok(CompilerSettings {
        version,
        hardhat: None,
        options,
        other_options: by_name.into_values().collect(),
        restrictions: restrictions.into_iter().flatten().map(Restriction::from).collect(),
        experimental: settings.flag("experimental")? == Some(true) || arguments.iter().any(|it| it == "--experimental"),
        ignored: ignored(settings, root)?,
        denies_warnings: denies_warnings(settings)?,
    })
}

fn options(settings: &Settings, version: Option<Version>) -> Result<Options> {
    let default = Options::default();
    // Restrictions are held against the default as the fixed compiler lowers it.
    let lowered = version.zip(default.evm_version.as_ref()).and_then(|(solc, evm)| evm.for_solc(solc));
    let runs = settings.get("optimizer_runs", "a whole number")?;
    Ok(Options {
        evm_version: settings.text("evm_version")?.map(Evm::from).or(lowered).or(default.evm_version),
        via_ir: settings.flag("via_ir")? == Some(true) || settings.flag("via_ssa_cfg")? == Some(true),
        optimizer: settings.flag("optimizer")?.unwrap_or(runs.is_some_and(|runs| runs > 0)),
        optimizer_runs: runs.unwrap_or(default.optimizer_runs),
        bytecode_hash: settings.text("bytecode_hash")?.unwrap_or(default.bytecode_hash),
    })
}

fn ignored(settings: &Settings, root: &Path) -> Result<Ignored> {
    let folders = settings.list("ignored_warnings_from")?.unwrap_or_default();
    let codes_in_folders: Vec<(String, _)> =
        settings.get("ignored_error_codes_from", "a list of [path, [codes]]")?.unwrap_or_default();
    Ok(Ignored {
        codes: settings.get("ignored_error_codes", "a list of numbers and names")?,
        folders: folders.iter().map(|it| paths::configured(root, it)).collect(),
        codes_in_folders: codes_in_folders
            .into_iter()
            .map(|(folder, codes)| (paths::configured(root, &folder), codes))
            .collect(),
    })
}

/// `deny = "notes"` adds only forge's own lints to what `"warnings"` denies.
fn denies_warnings(settings: &Settings) -> Result<bool> {
    let Some(Deny(is_denied)) = settings.get("deny", "\"never\", \"warnings\" or \"notes\"")? else { return Ok(false) };
    // The file's `deny_warnings` has become `deny` by now. forge heeds FOUNDRY_DENY_WARNINGS only beside one of them.
    Ok(is_denied || settings.flag("deny_warnings")? == Some(true))
}

#[derive(Deserialize)]
#[serde(try_from = "toml::Value")]
struct Deny(bool);

impl TryFrom<toml::Value> for Deny {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        if let Some(flag) = value.as_bool() {
            return Ok(Deny(flag));
        }
        match value.as_str().map(str::to_lowercase).as_deref() {
            Some("never") => Ok(Deny(false)),
            Some("warnings" | "warning" | "notes" | "note") => Ok(Deny(true)),
            _ => Err("not a level"),
        }
    }
}

#[derive(Deserialize)]
struct AdditionalProfile {
    name: String,
    evm_version: Option<Evm>,
    via_ir: Option<bool>,
    optimizer: Option<bool>,
    optimizer_runs: Option<u64>,
    bytecode_hash: Option<String>,
}

impl AdditionalProfile {
    fn over(self, base: &Options) -> Options {
        Options {
            evm_version: self.evm_version.or(base.evm_version.clone()),
            via_ir: self.via_ir.unwrap_or(base.via_ir),
            optimizer: self.optimizer.unwrap_or(base.optimizer || self.optimizer_runs.is_some_and(|runs| runs > 0)),
            optimizer_runs: self.optimizer_runs.unwrap_or(base.optimizer_runs),
            bytecode_hash: self.bytecode_hash.unwrap_or(base.bytecode_hash.clone()),
        }
    }
}

#[derive(Deserialize)]
struct WrittenRestriction {
    paths: Pattern,
    version: Option<CargoRange>,
    via_ir: Option<bool>,
    bytecode_hash: Option<String>,
    evm_version: Option<Evm>,
    min_evm_version: Option<Evm>,
    max_evm_version: Option<Evm>,
    optimizer_runs: Option<u64>,
    min_optimizer_runs: Option<u64>,
    max_optimizer_runs: Option<u64>,
}

impl From<WrittenRestriction> for Restriction {
    fn from(written: WrittenRestriction) -> Self {
        let evm = written.evm_version;
        let runs = written.optimizer_runs;
        Restriction {
            paths: written.paths,
            versions: written.version.map_or(Versions::any(), |CargoRange(versions)| versions),
            evm_version: Bounds { min: evm.clone().or(written.min_evm_version), max: evm.or(written.max_evm_version) },
            optimizer_runs: Bounds {
                min: runs.or(written.min_optimizer_runs),
                max: runs.or(written.max_optimizer_runs),
            },
            via_ir: written.via_ir,
            bytecode_hash: written.bytecode_hash,
        }
    }
}

/// Unlike a pragma, it has commas between its parts, and `0.8.1` means `^0.8.1`.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct CargoRange(Versions);

impl TryFrom<String> for CargoRange {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let explicit = semver::VersionReq::parse(&text).map_or(text, |it| it.to_string());
        Versions::parse(&explicit.replace(',', " ")).map(CargoRange).ok_or("not a range")
    }
}
