//! Runs `forge fmt` and `forge lint`.
//!
//! In a project's folder either one would load its `.env`, and run the compiler that `foundry.toml` names or download
//! one. So forge runs in a scratch folder, and all that it finds there or in its environment was put there by solidx.

mod config;
mod copies;
mod empty_compiler;
mod lints;

pub use config::Tool;
pub use copies::Copies;
pub use empty_compiler::act_as_compiler_if_asked;

use super::process::{self, Input};
use crate::features::diagnostics::Diagnostic;
use crate::project::Project;
use crate::settings::Settings;
use anyhow::{Result, bail};
use config::Config;
use copies::ScratchFile;
use serde_json::Value;
use solidx::Source;
use solidx::project::foundry;
use solidx::project::programs::Programs;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::time::Duration;
use toml::Table;

pub const NOT_INSTALLED: &str = "Formatting needs forge, which was not found on PATH or in ~/.foundry/bin. \
    Install Foundry, or name the program in the setting `forge`.";

const TIME_LIMIT: Duration = Duration::from_secs(30);

/// One of forge's tools, set up for one project.
pub struct Forge {
    program: PathBuf,
    programs: Programs,
    config: Config,
}

impl Forge {
    /// `None` if forge is not installed. The error says why the project's settings cannot be read.
    pub fn find(project: &Project, settings: &Settings, tool: Tool) -> Result<Option<Forge>> {
        let programs = Programs::outside(&project.root);
        let installed = || {
            let file =
                std::env::home_dir()?.join(".foundry/bin").join(format!("forge{}", std::env::consts::EXE_SUFFIX));
            programs.may_run(&file).then_some(file)
        };
        let program = match &settings.forge {
            Some(path) if Path::new(path).is_absolute() => Some(path.into()),
            Some(name) if name.contains(['/', '\\']) => None,
            Some(name) => programs.on_path(name).next(),
            None => programs.on_path("forge").next().or_else(installed),
        };
        let Some(program) = program.filter(|it| it.is_file()) else { return Ok(None) };
        Ok(Some(Forge { program, programs, config: Config::read(&project.root, &settings.profile_name(), tool)? }))
    }

    /// A message for each setting that forge is not given.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let tool = self.config.tool.name();
        let warning = move |key| format!("solidx does not know the setting `{tool}.{key}`, and runs forge without it.");
        self.config.unknown_keys.iter().map(warning)
    }

    /// The formatted text. The error says why there is none.
    pub async fn format(&self, path: &str, text: &str) -> Result<String> {
        if self.config.ignores(path)? {
            return Ok(text.into());
        }
        let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        let unmarked = text.strip_prefix(mark).unwrap_or(text);
        let output = self.run(&[], &["--raw", "-"], unmarked).await?;
        let Ok(formatted) = std::str::from_utf8(&output.stdout) else { bail!("{}", cause(&output)) };
        if !output.status.success() || formatted.trim().is_empty() != unmarked.trim().is_empty() {
            bail!("{}", cause(&output));
        }
        let mut formatted = formatted.replace("\r\n", "\n");
        if text.contains("\r\n") {
            formatted = formatted.replace('\n', "\r\n");
        }
        Ok(format!("{mark}{formatted}"))
    }

    /// What `lint` needs. `None` if the settings leave the file alone.
    pub fn copies(&self, project: &Project, source: &Source) -> Result<Option<Copies>> {
        let is_linted = !self.config.ignores(&source.path)?;
        Ok(is_linted.then(|| Copies::new(project, source, self.config.role(&source.path))))
    }

    /// The lints of the file of which these are the copies.
    pub async fn lint(&self, copies: &Copies) -> Result<Vec<Diagnostic>> {
        let Some(linted) = copies.files.first() else { return Ok(Vec::new()) };
        let output = self.run(&copies.files, &["--json", &linted.name], "").await?;
        let lines = [&output.stdout, &output.stderr].into_iter().flat_map(|bytes| bytes.split(|&it| it == b'\n'));
        let reports: Vec<Value> = lines.filter_map(|line| serde_json::from_slice(line).ok()).collect();
        // Whether code is valid is for solc to say, and not for forge's own parser.
        let is_about_code = reports.iter().any(|it| it["spans"].is_array()) || cause(&output).starts_with("error: ");
        if !output.status.success() && !is_about_code {
            bail!("{}", cause(&output));
        }
        Ok(reports.iter().filter_map(|report| lints::read(report, copies)).collect())
    }

    async fn run(&self, files: &[ScratchFile], arguments: &[&str], input: &str) -> Result<Output> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let scratch = builder.prefix("solidx-forge-").tempdir()?;
        let top = dunce::canonicalize(scratch.path())?;
        let home = top.join("home");
        let root = top.join("project");
        fs::create_dir(&home)?;
        // `.git` ends forge's search of the folders above.
        for folder in [".git", "src", "test", "lib"] {
            fs::create_dir_all(root.join(folder))?;
        }
        fs::write(root.join(foundry::FILE), self.foundry_toml()?.to_string())?;
        for file in files {
            fs::write(root.join(&file.name), &file.text)?;
        }

        let mut command = tokio::process::Command::new(&self.program);
        command.arg(self.config.tool.name()).args(arguments).arg("--root").arg(&root).current_dir(&root);
        command.env_clear().envs(self.programs.environment(&home));
        command.envs(["TMPDIR", "TEMP", "TMP"].map(|name| (name, &home)));
        // Newer versions ask git for missing dependencies.
        command.env("GIT_DIR", root.join(".git")).env("GIT_CONFIG_NOSYSTEM", "1");
        command.env(empty_compiler::AS_COMPILER, "1").env("NO_COLOR", "1");
        Ok(process::run(command, Input::Text(input.into()), TIME_LIMIT).await?)
    }

    fn foundry_toml(&self) -> Result<Table> {
        let solc = std::env::current_exe()?.to_string_lossy().into_owned();
        let mut file = toml::toml! {
            [profile.default]
            solc = solc
            src = "src"
            test = "test"
            libs = ["lib"]
            offline = true
            cache = false
            auto_detect_remappings = false
        };
        file.insert(self.config.tool.name().into(), self.config.section.clone().into());
        Ok(file)
    }
}

/// The line in which forge says why it failed.
fn cause(output: &Output) -> String {
    let stderr = String::from_utf8_lossy(&output.stderr);
    let starting_with = |start: &str| stderr.lines().find(|line| line.starts_with(start));
    match starting_with("error").or(starting_with("Error")).or(stderr.lines().next()) {
        Some(line) => line.into(),
        None => format!("it gave no output ({})", output.status),
    }
}
