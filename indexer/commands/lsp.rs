//! `solidx lsp`

use crate::project::Project;
use anyhow::{Context, Result};
use solidx::project::programs::Programs;
use std::env;
use std::ffi::OsString;
use std::process::{Command, ExitCode};

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Args {
    /// Passed on to solidx-lsp
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    // An editor starts this in the project's folder.
    let here = env::current_dir().and_then(dunce::canonicalize).context("cannot tell the working folder")?;
    let server = Programs::outside(Project::marked_root(&here).unwrap_or(&here)).companion("solidx-lsp");
    let server =
        server.context("solidx-lsp is neither beside solidx nor on PATH; reinstall solidx, which comes with it")?;
    hand_over(Command::new(&server).args(&args.arguments)).with_context(|| format!("cannot start {}", server.display()))
}

/// The server takes this process's place, so that an editor's signals reach it.
#[cfg(unix)]
fn hand_over(server: &mut Command) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(server))
}

#[cfg(not(unix))]
fn hand_over(server: &mut Command) -> std::io::Result<ExitCode> {
    let code = server.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(ExitCode::from(code.unwrap_or(crate::output::COULD_NOT_RUN)))
}
