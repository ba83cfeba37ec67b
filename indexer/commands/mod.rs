//! One module for each command: its arguments, and what it prints.

pub mod ask;
pub mod check;
pub mod index;
pub mod lsp;
mod watch;

use solidx::project::printable;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// How to build the project.
#[derive(clap::Args)]
struct BuildArgs {
    /// The profile of foundry.toml
    #[arg(long, value_name = "NAME", env = "FOUNDRY_PROFILE")]
    profile: Option<String>,
    /// The solc to run, for the files whose pragmas allow its version
    #[arg(long, value_name = "FILE")]
    solc: Option<PathBuf>,
    /// Allow running a compiler that the project names or holds
    #[arg(long)]
    trust: bool,
}

/// Prints a line of the result. A reader that has left, as `head` does, is no failure.
fn print(line: &str) {
    let _ = writeln!(std::io::stdout(), "{}", printable::lines(line));
}

/// Prints `warning: …` or the like on stderr.
pub fn tell(label: &str, message: &str) {
    let _ = writeln!(std::io::stderr(), "{label}: {}", printable::lines(message));
}

fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    let _ = writeln!(std::io::stdout(), "{}", serde_json::to_string(value)?);
    Ok(())
}

fn exit_code(is_finding: bool) -> ExitCode {
    ExitCode::from(u8::from(is_finding))
}

/// `1 file`, `2 files`
fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
