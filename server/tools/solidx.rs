//! Runs `solidx index` and `solidx check`.

use super::{Finding, Severity, find_program};
use crate::project::Project;
use crate::settings::Settings;
use serde::Deserialize;
use solidx::Span;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Output, Stdio};
use tokio::process::Command;

/// All that is needed to run `solidx` on one project.
pub struct Solidx {
    root: PathBuf,
    index_path: PathBuf,
    options: Vec<OsString>,
}

#[derive(Deserialize)]
struct Checked {
    compiler: String,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Deserialize)]
struct Diagnostic {
    path: String,
    start: u32,
    end: u32,
    severity: Severity,
    code: Option<String>,
    message: String,
}

impl Solidx {
    pub fn new(project: &Project, settings: &Settings) -> Self {
        let mut options: Vec<OsString> = vec!["--json".into()];
        options.extend(settings.trusts(&project.root).then(|| "--trust".into()));
        options.extend(settings.profile.iter().map(|it| format!("--profile={it}").into()));
        options.extend(settings.solc.iter().map(|it| format!("--solc={it}").into()));
        Solidx { root: project.root.clone(), index_path: project.index_path.clone(), options }
    }

    /// The error is a message for the user.
    pub async fn index(&self) -> Result<(), String> {
        self.run("index", [self.root.clone().into(), "--db".into(), self.index_path.clone().into()]).await.map(drop)
    }

    pub async fn check(&self, files: &[PathBuf]) -> Result<Vec<Finding>, String> {
        let arguments = ["--root".into(), self.root.clone().into()].into_iter().chain(files.iter().map(OsString::from));
        let output = self.run("check", arguments).await?;
        let checked: Checked =
            serde_json::from_slice(&output.stdout).map_err(|it| format!("`solidx check` gave no report: {it}"))?;
        let source = if checked.compiler.starts_with("solc") { "solc" } else { "solidx" };
        let finding = |Diagnostic { path, start, end, severity, code, message }| Finding {
            path,
            span: Span::new(start, end),
            severity,
            code,
            message,
            source,
        };
        Ok(checked.diagnostics.into_iter().map(finding).collect())
    }

    async fn run(&self, name: &str, arguments: impl IntoIterator<Item = OsString>) -> Result<Output, String> {
        let beside = std::env::current_exe().ok().and_then(|it| Some(dunce::canonicalize(it).ok()?.parent()?.into()));
        let Some(program) = find_program("solidx", beside, &self.root) else {
            return Err("`solidx` was not found beside solidx-lsp or on PATH, so the index is not kept current.".into());
        };
        let mut command = Command::new(program);
        command.args(["--lifeline", name]).args(&self.options).args(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        command.process_group(0);
        let failed = |error| format!("`solidx {name}` could not be run: {error}");
        let mut child = command.spawn().map_err(failed)?;
        let _lifeline = child.stdin.take();
        let output = child.wait_with_output().await.map_err(failed)?;
        if matches!(output.status.code(), Some(0 | 1)) {
            return Ok(output);
        }
        let stderr = String::from_utf8_lossy(&output.stderr);
        let cause = stderr.split_once("error: ").map_or(output.status.to_string(), |(_, cause)| cause.trim().into());
        Err(format!("`solidx {name}` failed: {cause}"))
    }
}
