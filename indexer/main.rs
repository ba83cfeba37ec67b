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
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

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

/// Compilers recurse over the syntax. Only the part of a stack that is used takes memory.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    let Cli { command, lifeline } = Cli::parse();
    if !matches!(command, Command::Lsp(_)) {
        // SAFETY: there is no other thread yet. solar has no other way to size the stacks of its threads.
        unsafe { std::env::set_var("RUST_MIN_STACK", STACK_BYTES.to_string()) };
    }
    if lifeline {
        lifeline::hold();
    }
    let report_panic = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if CONTAINING.load(Ordering::SeqCst) == 0 || std::env::var_os("RUST_BACKTRACE").is_some() {
            report_panic(info);
        }
    }));
    let error = match std::thread::spawn(|| run(command)).join() {
        Ok(Ok(code)) => return code,
        Ok(Err(error)) => format!("{error:#}"),
        Err(_) => "solidx crashed; please report it".into(),
    };
    commands::tell("error", &error);
    ExitCode::from(2)
}

/// How many calls of `contain` are under way.
static CONTAINING: AtomicUsize = AtomicUsize::new(0);

/// Runs work on a project's text. If that panics, on any thread, this prints nothing and gives `None`.
fn contain<T>(work: impl FnOnce() -> T) -> Option<T> {
    CONTAINING.fetch_add(1, Ordering::SeqCst);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CONTAINING.fetch_sub(1, Ordering::SeqCst);
    outcome.ok()
}
