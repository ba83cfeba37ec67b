//! The benchmark: `cargo bench`, or `cargo bench -- PART…`. It reads `/proc`, so it needs Linux.
//!
//! solc says what the right answers are (`oracle`), and only a right answer's time is counted (`session`).

mod answer;
mod client;
mod conformance;
mod diagnostics;
mod emptied;
mod endurance;
mod first;
mod indexing;
mod latency;
mod oracle;
mod process;
mod project;
mod question;
mod ranking;
mod report;
mod session;
mod text;
#[path = "../../tests/support/tools.rs"]
mod tools;
mod weights;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use client::Server;
use project::{HARD_FILE, LONG_FILE, Project, TYPICAL_FILES};
use std::path::PathBuf;
use std::time::Instant;

#[derive(Parser)]
#[command(bin_name = "cargo bench --", about = "Measures solidx on Uniswap v4-core")]
struct Arguments {
    /// The parts to run [default: all, but `conformance` only with --solc-tests]
    parts: Vec<Part>,
    /// A server to measure beside solidx-lsp, as words split at spaces
    /// [default: `solar lsp`, if that is on PATH]
    #[arg(long, value_name = "COMMAND")]
    against: Option<String>,
    /// Measure solidx-lsp only
    #[arg(long, conflicts_with = "against")]
    alone: bool,
    /// Measure this command in place of solidx-lsp
    #[arg(long, value_name = "COMMAND")]
    server: Option<String>,
    /// Questions of each kind, in each state of the buffers
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u16).range(1..))]
    questions: u16,
    /// Picks the questions
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A checkout of solc's repository, for `conformance`
    #[arg(long, value_name = "FOLDER")]
    solc_tests: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Latency and memory with five typical files open
    Requests,
    /// The same on test/PoolManager.t.sol alone
    Hard,
    /// The same on a generated file of 20,000 lines
    Long,
    /// From a keystroke in test/PoolManager.t.sol to its diagnostics
    Diagnostics,
    /// First requests, and those after a pause or a new declaration, on v4-core and on four times as much
    First,
    /// From launch to the first right answer
    Launch,
    /// Time, memory and index size of `solidx index`
    Indexer,
    /// The indexer and the server on 1, 10 and 25 times v4-core
    Scale,
    /// The server's memory over 100,000 requests and 200 re-indexings
    Endurance,
    /// How high completion puts the name that the author wrote
    Ranking,
    /// Fits completion's weights anew, to v4-core, OpenZeppelin and Solady
    Weights,
    /// How far errors, bindings, selectors and slots agree with solc's, on solc's own tests
    Conformance,
}

impl Arguments {
    fn parts(&self) -> Vec<Part> {
        if !self.parts.is_empty() {
            return self.parts.clone();
        }
        let mut all = Part::value_variants().to_vec();
        if self.solc_tests.is_none() {
            all.retain(|&part| part != Part::Conformance);
        }
        all
    }

    /// The one that is measured comes first.
    fn servers(&self) -> Result<Vec<Server>> {
        let mut servers = match &self.server {
            Some(command) => vec![Server::parse(command)?],
            None => vec![Server::solidx()],
        };
        match &self.against {
            Some(command) => servers.push(Server::parse(command)?),
            None if self.alone => {}
            None => servers.extend(Server::peer()),
        }
        Ok(servers)
    }
}

fn main() -> Result<()> {
    process::act_as_meter_if_asked()?;
    let arguments = Arguments::parse();
    let servers = arguments.servers()?;
    let sample = question::Sample { size: arguments.questions.into(), seed: arguments.seed };

    println!("{}. solc {} runs in WebAssembly.", process::hardware(), tools::SOLC);
    for part in arguments.parts() {
        let started = Instant::now();
        match part {
            Part::Requests => latency::compare(&servers, &Project::v4_core()?, TYPICAL_FILES, sample)?,
            Part::Hard => latency::compare(&servers, &Project::v4_core()?, &[HARD_FILE], sample)?,
            Part::Long => latency::compare(&servers, &Project::with_long_file()?, &[LONG_FILE], sample)?,
            Part::Diagnostics => diagnostics::compare(&servers, &Project::v4_core()?, sample)?,
            Part::First => {
                first::compare(&servers, &Project::v4_core()?, sample)?;
                first::compare(&servers, &Project::times(4)?, sample)?;
            }
            Part::Launch => latency::launch(&servers, &Project::v4_core()?)?,
            Part::Indexer => indexing::changes(&Project::v4_core()?)?,
            Part::Scale => indexing::scale(&servers[0], sample)?,
            Part::Endurance => endurance::run(&servers[0], &Project::v4_core()?, sample)?,
            Part::Ranking => ranking::compare(&servers, &Project::v4_core()?, sample)?,
            Part::Weights => weights::refit(sample)?,
            Part::Conformance => {
                let checkout = arguments.solc_tests.as_deref().context("`conformance` needs --solc-tests FOLDER")?;
                conformance::run(checkout)?;
            }
        }
        eprintln!("({:.0} s)", started.elapsed().as_secs_f64());
    }
    Ok(())
}
