//! `solidx`: writes a project's index, and answers questions from it.

mod buffers;
mod caller;
mod commands;
mod compilers;
mod diff;
mod facts;
mod formats;
mod lifeline;
mod output;
mod project;
mod revision;
mod scan;
mod sources;
mod store;
mod update;

use anyhow::anyhow;
use clap::{CommandFactory, Parser, Subcommand};
use output::Level;
use solidx::project::printable::one_line;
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
    /// First read unsaved texts from standard input; the language server passes this
    #[arg(long, hide = true)]
    buffers: bool,
    /// Answer a tool call, and stop when standard input closes; `solidx mcp` passes this
    #[arg(long, hide = true)]
    tool: bool,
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
  solidx check src/Vault.sol --json
  solidx check src --compiler embedded --format github")]
    Check(commands::check::Args),
    /// Compare storage layouts and ABIs with an older version
    #[command(after_help = "Examples:
  solidx diff main
  solidx diff v1.2.0 --only storage --allow storage-renamed
  solidx diff --upgrade VaultV1 VaultV2")]
    Diff(commands::diff::Args),
    #[command(flatten)]
    Ask(commands::ask::Command),
    /// Print a shell's completion script
    #[command(after_help = "Examples:
  solidx completions bash > ~/.local/share/bash-completion/completions/solidx
  solidx completions fish > ~/.config/fish/completions/solidx.fish")]
    Completions { shell: clap_complete::Shell },
    /// Start the language server, solidx-lsp
    Lsp(commands::lsp::Args),
    /// Serve the commands to a coding agent, as an MCP server on stdio
    #[command(after_help = "Examples:
  claude mcp add solidx -- solidx mcp
  codex mcp add solidx -- solidx mcp --profile ci

Without --trust, the first call builds the index anew, in case it came with the project.")]
    Mcp(commands::mcp::Args),
}

fn run(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Index(args) => commands::index::run(&args),
        Command::Check(args) => commands::check::run(&args),
        Command::Diff(args) => commands::diff::run(&args),
        Command::Ask(command) => commands::ask::run(command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "solidx", &mut script);
            output::write(&String::from_utf8_lossy(&script)).map(|_| ExitCode::SUCCESS)
        }
        Command::Lsp(args) => commands::lsp::run(&args),
        Command::Mcp(args) => commands::mcp::run(&args),
    }
}

/// A usage error quotes the argument, and pre-commit passes the names of a project's files as arguments.
fn parse_arguments() -> Cli {
    Cli::try_parse().unwrap_or_else(|error| {
        let mut arguments = std::env::args_os().map(|it| it.to_string_lossy().into_owned());
        if error.use_stderr() && arguments.any(|it| one_line(&it) != it) {
            output::tell(Level::Error, error.to_string().trim_start_matches("error: ").trim_end());
            std::process::exit(error.exit_code());
        }
        error.exit()
    })
}

/// Work on syntax recurses. Only the part of a stack that is used takes memory.
const STACK_BYTES: usize = 64 << 20;

/// By default glibc grows each thread's heap a few pages at a time, and gives them back as soon as they are free.
fn grow_heap_in_large_steps() {
    // SAFETY: it takes no pointer, and no other thread runs yet.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 8 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
    }
}

fn main() -> ExitCode {
    grow_heap_in_large_steps();
    if std::env::args_os().nth(1).is_some_and(|it| it == compilers::sandbox::COMMAND) {
        return compilers::sandbox::supervise();
    }
    // The message of a panic may quote a source.
    std::panic::set_hook(Box::new(|panic| output::tell(Level::Error, &panic.to_string())));
    let Cli { command, lifeline, buffers, tool } = parse_arguments();
    if buffers && let Err(error) = buffers::read_from_input() {
        output::tell_error(&error);
        return ExitCode::from(output::COULD_NOT_RUN);
    }
    if lifeline {
        lifeline::hold_in_background();
    }
    if tool {
        caller::set_to_tool();
        lifeline::hold();
    }
    let _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| run(command));
    let error = match worker.map(|it| it.join()) {
        Ok(Ok(Ok(code))) => return code,
        Ok(Ok(Err(error))) => error,
        Ok(Err(_)) => anyhow!("solidx crashed; please report it"),
        Err(error) => anyhow!("cannot start a thread: {error}"),
    };
    output::tell_error(&error);
    ExitCode::from(output::COULD_NOT_RUN)
}
