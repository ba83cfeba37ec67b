//! `hardhat.config.*`, as far as it can be read without running it.
//!
//! The file may hold keys and RPC URLs, so only the settings below leave this module, and no message quotes it.

mod literals;

use super::config;
use super::paths;
use anyhow::Result;
use literals::Value;
use solidx::project::compiler::{Hardhat, HardhatCompiler};
use solidx::project::imports::{ImportMap, Rules, join};
use solidx::project::presence;
use solidx::project::resolution::ImportResolver;
use solidx::project::roots::HARDHAT_CONFIGS;
use solidx::syntax::versions::Version;
use std::collections::BTreeMap;
use std::path::Path;

/// The default of `paths.sources`.
pub const SOURCES: &str = "contracts";

/// The default of `paths.tests`.
const TESTS: &str = "test";

/// What Hardhat 2 compiles with if no version is set.
const DEFAULT_SOLC: Version = Version([0, 7, 3]);

/// From this solc on, Hardhat 2 asks for `paris` if no EVM version is set.
const FIRST_PAST_PARIS: Version = Version([0, 8, 20]);

pub struct Config {
    /// `Plain` if nothing tells which Hardhat this is.
    pub rules: Rules,
    /// `paths.sources`. `None` if it is computed.
    pub sources: Option<Vec<String>>,
    /// Where Hardhat 3 finds tests in Solidity.
    pub tests: Option<String>,
    /// Files of npm packages that are compiled though nothing imports them.
    pub npm_files: Vec<String>,
    /// Hardhat 2 knows no remappings, but plugins and hooks bring them in.
    pub mentions_remappings: bool,
    pub solc: Hardhat,
    /// What had to be guessed.
    pub notes: Vec<String>,
}

pub fn config_file(root: &Path) -> Option<&'static str> {
    HARDHAT_CONFIGS.into_iter().find(|it| presence::may_have_entry(&root.join(it)))
}

/// By the installed Hardhat, or else by the one that `package.json` asks for, or else by the kind of module:
/// Hardhat 3 takes only ES modules, and Hardhat 2 only CommonJS.
pub fn rules(root: &Path, file: &str) -> Rules {
    let npm = ImportResolver::new(root, ImportMap::default());
    let own = npm.manifest("");
    let installed = npm.installed("hardhat").and_then(|it| it.version);
    let major = |range: String| range.trim_start_matches(['^', '~', '>', '=', ' ']).split('.').next()?.parse().ok();
    match installed.and_then(major).or_else(|| major(own.as_ref()?.hardhat.clone()?)) {
        Some(3u32..) => Rules::Hardhat3,
        Some(_) => Rules::Hardhat2,
        None if file.ends_with(".cjs") || file.ends_with(".cts") => Rules::Hardhat2,
        None => own.map_or(Rules::Plain, |it| if it.is_module { Rules::Hardhat3 } else { Rules::Hardhat2 }),
    }
}

impl Config {
    pub fn load(root: &Path, file: &str) -> Result<Config> {
        let text = config::read_text(&root.join(file))?;
        let exported = literals::exported(&text);
        let paths = exported.get("paths");
        let solidity = exported.get("solidity");
        let rules = rules(root, file);
        let mut notes = Vec::new();
        if rules == Rules::Plain {
            notes.push(format!("{file}: no package.json tells which Hardhat this is, so imports follow Node's rules"));
        }
        let sources = folders(root, &paths, "sources", SOURCES);
        let mut tests = None;
        if rules != Rules::Hardhat2 {
            let known = folders(root, &paths, "tests", TESTS).and_then(|mut folders| folders.pop());
            if known.is_none() && sources.is_some() {
                notes.push(format!("{file}: `paths.tests` is not a plain literal, so it is taken to be `{TESTS}`"));
            }
            tests = Some(known.unwrap_or(TESTS.into()));
        }
        let npm_files = match solidity.get("npmFilesToBuild") {
            files @ Value::List(_) => texts(files, "").unwrap_or_default(),
            _ => Vec::new(),
        };
        let solc = compilers(&solidity, rules, &mut |setting| {
            let note = format!("{file}: `{setting}` is not a plain literal, so the default is taken");
            if !notes.contains(&note) {
                notes.push(note);
            }
        });
        let mentions_remappings = text.contains("remappings") || text.contains("hardhat-foundry");
        Ok(Config { rules, sources, tests, npm_files, mentions_remappings, solc: solc.unwrap_or_default(), notes })
    }
}

/// The folders that `key` names in the setting `paths`. `None` if they are not known.
fn folders(root: &Path, paths: &Value, key: &str, default: &str) -> Option<Vec<String>> {
    let base = texts(paths.get("root"), "")?.pop()?;
    let setting = match paths.get(key) {
        by_language @ Value::Object(_) => by_language.get("solidity"),
        setting => setting,
    };
    Some(texts(setting, default)?.iter().map(|folder| paths::configured(root, &join(&base, folder))).collect())
}

/// A text or a list of them. `None` if it is not known.
fn texts(value: Value, default: &str) -> Option<Vec<String>> {
    let text = |value: &Value| if let Value::Text(text) = value { Some(text.to_string()) } else { None };
    match &value {
        Value::Absent => Some(vec![default.into()]),
        Value::List(items) => items.iter().map(text).collect(),
        _ => Some(vec![text(&value)?]),
    }
}

/// The compilers of the `solidity` setting. `None` unless every version is known. `guessed` hears of other settings that are not.
fn compilers(solidity: &Value, rules: Rules, guessed: &mut dyn FnMut(&str)) -> Option<Hardhat> {
    let profile = match solidity.get("profiles") {
        profiles @ Value::Object(_) => profiles.get("default"),
        _ => solidity.clone(),
    };
    let mut compiler = |value: &Value| compiler(value, rules, guessed);
    let compilers = match (&profile, profile.get("compilers")) {
        (Value::Absent, _) if rules == Rules::Hardhat2 => vec![HardhatCompiler::new(DEFAULT_SOLC)],
        (Value::List(list), _) => list.iter().map(&mut compiler).collect::<Option<_>>()?,
        (_, Value::List(list)) => list.iter().map(&mut compiler).collect::<Option<_>>()?,
        _ => vec![compiler(&profile)?],
    };
    let overrides = match profile.get("overrides") {
        Value::Object(files) if !files.is_open => {
            files.fields.iter().map(|(path, it)| Some((path.clone(), compiler(it)?))).collect::<Option<_>>()?
        }
        Value::Absent => BTreeMap::new(),
        _ => {
            guessed("solidity.overrides");
            BTreeMap::new()
        }
    };
    Some(Hardhat { compilers, overrides })
}

fn compiler(value: &Value, rules: Rules, guessed: &mut dyn FnMut(&str)) -> Option<HardhatCompiler> {
    let version = if let Value::Text(_) = value { value.clone() } else { value.get("version") };
    let Value::Text(version) = version else { return None };
    let mut compiler = HardhatCompiler::new(Version::parse(&version)?);
    let settings = value.get("settings");
    if rules == Rules::Hardhat2 && compiler.version >= FIRST_PAST_PARIS {
        compiler.evm_version = Some("paris".into());
    }
    match settings.get("evmVersion") {
        Value::Text(name) => compiler.evm_version = Some(name.to_string()),
        Value::Absent => {}
        _ => {
            // solc's own default rejects the least.
            compiler.evm_version = None;
            guessed("settings.evmVersion");
        }
    }
    compiler.via_ir = settings.get("viaIR") == Value::Flag(true);
    compiler.optimizer = settings.get("optimizer").get("enabled") == Value::Flag(true);
    if let Value::Number(runs) = settings.get("optimizer").get("runs") {
        compiler.optimizer_runs = Some(runs);
    }
    Some(compiler)
}
