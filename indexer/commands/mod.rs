//! One module for each command: its arguments, and what it prints.

pub mod ask;
pub mod check;
pub mod diff;
pub mod index;
pub mod lsp;
pub mod mcp;
mod stamp;
mod watch;

use std::path::PathBuf;

/// How to build the project.
#[derive(Clone, clap::Args)]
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

// No doc comment, which clap would take for the command's own.
#[derive(clap::Args)]
struct ProjectArgs {
    /// A folder or file in the project
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The index [default: .solidx.db in the project's root]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
}
