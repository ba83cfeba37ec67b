//! `solidx`: writes a project's index, and answers questions from it.

mod commands;
mod compilers;
mod diagnostic;
mod facts;
mod lifeline;
mod project;
mod scan;
mod sources;
mod store;
mod update;

use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

/// Solidity code intelligence from one SQLite file.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  solidx index
  solidx show Vault.deposit
  solidx refs Vault.balanceOf

Exit status: 0 done, 1 a finding, 2 could not run."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Stop when standard input closes; the language server passes this
    #[arg(long, hide = true)]
    lifeline: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Write or update a project's index
    #[command(after_help = "Examples:
  solidx index
  solidx index --check
  solidx index contracts --profile ci --strict")]
    Index(commands::index::Args),
    /// Print the compiler's errors and warnings
    #[command(after_help = "Examples:
  solidx check
  solidx check src/Vault.sol --json")]
    Check(commands::check::Args),
    #[command(flatten)]
    Ask(commands::ask::Command),
    /// Print a shell's completion script
    #[command(after_help = "Examples:
  solidx completions bash > ~/.local/share/bash-completion/completions/solidx
  solidx completions fish > ~/.config/fish/completions/solidx.fish")]
    Completions { shell: clap_complete::Shell },
    /// Start the language server, solidx-lsp
    Lsp(commands::lsp::Args),
}

fn run(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Index(args) => commands::index::run(&args),
        Command::Check(args) => commands::check::run(&args),
        Command::Ask(command) => commands::ask::run(command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "solidx", &mut script);
            commands::ask::print(&script).map(|()| ExitCode::SUCCESS)
        }
        Command::Lsp(args) => commands::lsp::run(&args),
    }
}

/// Work on syntax recurses. Only the part of a stack that is used takes memory.
const STACK_BYTES: usize = 64 << 20;

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|it| it == compilers::embedded::COMMAND) {
        return compilers::embedded::serve().unwrap_or(ExitCode::from(2));
    }
    let Cli { command, lifeline } = Cli::parse();
    if lifeline {
        lifeline::hold();
    }
    let _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| run(command));
    let error = match worker.map(|it| it.join()) {
        Ok(Ok(Ok(code))) => return code,
        Ok(Ok(Err(error))) => format!("{error:#}"),
        Ok(Err(_)) => "solidx crashed; please report it".into(),
        Err(error) => format!("cannot start a thread: {error}"),
    };
    commands::tell("error", &error);
    ExitCode::from(2)
}
