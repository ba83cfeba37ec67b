//! `solidx lsp`

use anyhow::{Context, Result};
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
    let name = format!("solidx-lsp{}", env::consts::EXE_SUFFIX);
    let beside = env::current_exe().and_then(dunce::canonicalize).ok().map(|it| it.with_file_name(&name));
    // An editor starts this in the project's folder, so a relative entry would find a program of the project's.
    let path = env::var_os("PATH").unwrap_or_default();
    let on_path = env::split_paths(&path).filter(|it| it.is_absolute()).map(|folder| folder.join(&name));
    let server = beside.into_iter().chain(on_path).find(|it| it.is_file());
    let server =
        server.context("solidx-lsp is neither beside solidx nor on PATH; install both with `cargo install`")?;
    hand_over(Command::new(&server).args(&args.arguments)).with_context(|| format!("cannot start {}", server.display()))
}

/// The server takes this process's place, so that an editor's signals reach it.
#[cfg(unix)]
fn hand_over(server: &mut Command) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(server))
}

#[cfg(not(unix))]
fn hand_over(server: &mut Command) -> std::io::Result<ExitCode> {
    Ok(ExitCode::from(server.status()?.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(2)))
}
