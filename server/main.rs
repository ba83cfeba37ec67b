//! `solidx-lsp`: answers an editor from `.solidx.db` and the live buffers.

mod cache;
mod features;
mod heap;
mod index;
mod interrupt;
mod project;
mod protocol;
mod settings;
mod tools;
mod workspace;

use clap::Parser;
use settings::{CompletionMode, Settings};
use std::path::PathBuf;
use std::process::ExitCode;

/// The Solidity language server of solidx. An editor starts it and talks to it over standard input and output.
#[derive(Parser)]
#[command(name = "solidx-lsp", version)]
struct Options {
    /// The index to answer from [default: .solidx.db, found above each file]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// Talk over standard input and output, as it always does
    #[arg(long)]
    stdio: bool,
    /// What is offered where no dot precedes the cursor
    #[arg(long, value_name = "MODE", default_value = "full")]
    completion_mode: CompletionMode,
}

/// Room for the deepest recursion that the library's limits allow. Only what is used takes memory.
const STACK_BYTES: usize = 64 << 20;

/// The server could not start, or could not talk to its client.
const CANNOT_RUN: u8 = 2;

fn main() -> ExitCode {
    if tools::forge::act_as_compiler_if_asked() {
        return ExitCode::SUCCESS;
    }
    heap::keep_small();
    let options = Options::parse();
    let settings = Settings { completion_mode: options.completion_mode, ..Settings::default() };
    let db = options.db.map(|path| std::path::absolute(&path).unwrap_or(path));
    let server = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| protocol::serve(db, settings));
    match server.and_then(|thread| thread.join().unwrap_or(Ok(ExitCode::FAILURE))) {
        Ok(code) => code,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(CANNOT_RUN)
        }
    }
}
