//! Runs `solidx index` and `solidx check`.

use super::process::{self, Input};
use crate::features::diagnostics::{Diagnostic, Origin};
use crate::project::Project;
use crate::settings::Settings;
use serde::Deserialize;
use solidx::check::InFile;
use solidx::project::programs::Programs;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Output;
use std::time::Duration;
use tokio::process::Command;

/// Longer than `solidx` gives any one compiler, so that it can name the cause itself.
const TIME_LIMIT: Duration = Duration::from_secs(3600);

/// The exit status of a run that has found errors in the code, and has not failed itself.
const FOUND_ERRORS: i32 = 1;

/// All that is needed to run `solidx` on one project.
#[derive(PartialEq)]
pub struct Solidx {
    root: PathBuf,
    index_path: PathBuf,
    is_trusted: bool,
    options: Vec<OsString>,
}

pub struct Report {
    /// Such as `solc 0.8.26`.
    pub compiler: String,
    pub is_from_solc: bool,
    /// Each with the path of its file.
    pub diagnostics: Vec<(String, Diagnostic)>,
    /// For each solc that is needed and not installed, a sentence, without a full stop, that says how to get it.
    pub missing_compilers: Vec<String>,
}

#[derive(Deserialize)]
struct Printed {
    compiler: String,
    diagnostics: Vec<InFile>,
    #[serde(default)]
    missing_compilers: Vec<String>,
}

/// Whether a variable says where compilers are installed, or overrides the configuration.
fn is_passed_on(variable: &str) -> bool {
    let compilers =
        ["SVM_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "APPDATA", "LOCALAPPDATA", "VIRTUAL_ENV", "SOLC_VERSION"];
    ["FOUNDRY_", "SOLIDX_", "DAPP_REMAPPINGS"].iter().any(|it| variable.starts_with(it))
        || compilers.iter().any(|it| it.eq_ignore_ascii_case(variable))
}

impl Solidx {
    pub fn new(project: &Project, settings: &Settings) -> Self {
        let is_trusted = settings.trusts(&project.root);
        let mut options: Vec<OsString> = vec!["--json".into()];
        if is_trusted {
            options.push("--trust".into());
        }
        if let Some(profile) = &settings.profile {
            options.push(format!("--profile={profile}").into());
        }
        if let Some(solc) = &settings.solc {
            options.push(format!("--solc={solc}").into());
        }
        Solidx { root: project.root.clone(), index_path: project.index_path.clone(), is_trusted, options }
    }

    /// The error is a message for the user.
    pub async fn index(&self, force: bool) -> Result<(), String> {
        let mut arguments = vec![self.root.clone().into(), "--db".into(), self.index_path.clone().into()];
        if force {
            arguments.push("--force".into());
        }
        self.run("index", arguments, None).await?;
        Ok(())
    }

    /// The diagnostics of these files, and the errors in what they import. `buffers` are read in the place of their files.
    pub async fn check(&self, files: Vec<PathBuf>, buffers: BTreeMap<PathBuf, String>) -> Result<Report, String> {
        let mut arguments = vec!["--root".into(), self.root.clone().into()];
        arguments.extend(files.into_iter().map(OsString::from));
        let json = serde_json::to_string(&buffers).map_err(|it| format!("`solidx check` could not be run: {it}"))?;
        drop(buffers);
        let output = self.run("check", arguments, Some(json + "\n")).await?;
        let printed: Printed =
            serde_json::from_slice(&output.stdout).map_err(|it| format!("`solidx check` gave no report: {it}"))?;
        let is_from_solc = printed.compiler.starts_with("solc");
        let origin = if is_from_solc { Origin::Solc } else { Origin::Solidx };
        let diagnostics = printed.diagnostics.into_iter().map(|it| (it.path, Diagnostic { origin, ..it.diagnostic }));
        let missing_compilers = printed.missing_compilers;
        Ok(Report { compiler: printed.compiler, is_from_solc, diagnostics: diagnostics.collect(), missing_compilers })
    }

    async fn run(&self, name: &str, arguments: Vec<OsString>, buffers: Option<String>) -> Result<Output, String> {
        let outside = Programs::outside(&self.root);
        let Some(program) = outside.companion("solidx") else {
            return Err("`solidx` was not found beside solidx-lsp or on PATH, so the index is not kept current.".into());
        };
        let programs = if self.is_trusted { Programs::anywhere() } else { outside };
        let mut command = Command::new(program);
        if buffers.is_some() {
            command.arg("--buffers");
        }
        command.args(["--lifeline", name]).args(&self.options).args(arguments);
        command.env_clear().envs(programs.environment(&std::env::home_dir().unwrap_or_default()));
        command.envs(std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_passed_on)));
        let output = process::run(command, Input::Lifeline(buffers.unwrap_or_default()), TIME_LIMIT)
            .await
            .map_err(|error| format!("`solidx {name}` could not be run: {error}"))?;
        if output.status.success() || output.status.code() == Some(FOUND_ERRORS) {
            return Ok(output);
        }
        let stderr = String::from_utf8_lossy(&output.stderr);
        let cause = stderr.split_once("error: ").map_or(output.status.to_string(), |(_, cause)| cause.trim().into());
        Err(format!("`solidx {name}` failed: {cause}"))
    }
}
