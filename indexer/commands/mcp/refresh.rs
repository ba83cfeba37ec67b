//! Brings the index up to date before an answer, and says what it lacks.

use super::child::{Job, Runner};
use super::page::Shape;
use super::problems::{self, Problems};
use crate::commands::stamp::Stamp;
use crate::compilers::Effort;
use crate::project::INDEX_FILE;
use crate::store::Existing;
use anyhow::{Context, Result, bail};
use serde::Deserialize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tempfile::TempDir;
use tokio::sync::Mutex;

const TIME_LIMIT: Duration = Duration::from_secs(3600);

/// An index that is as the files were when it was asked for.
pub struct Current {
    pub file: PathBuf,
    /// Lines that go before the answer.
    pub warnings: String,
}

pub struct Refresher {
    runner: Runner,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    file: PathBuf,
    /// The file may have come with the project, and its rows could say anything.
    is_suspect: bool,
    /// Holds `file`, where the project's own index is left alone.
    scratch: Option<TempDir>,
    /// When the last run that succeeded began.
    started: Option<Instant>,
    /// The index as it was when `errors` were looked for. An editor may update it too.
    checked: Option<Stamp>,
    errors: Vec<String>,
    problems: Problems,
}

/// From `solidx index --json`.
#[derive(Deserialize)]
struct Report {
    current: bool,
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl Refresher {
    pub fn new(runner: Runner, file: Option<&Path>) -> Result<Arc<Self>> {
        let file = std::path::absolute(file.unwrap_or(&runner.root.join(INDEX_FILE)))?;
        let state = State { file, is_suspect: !runner.is_trusted(), ..State::default() };
        Ok(Arc::new(Refresher { runner, state: Mutex::new(state) }))
    }

    /// The run outlives a cancelled call. Otherwise a client that gives up after a minute would never get the index of a
    /// project that takes two.
    pub async fn refresh(self: &Arc<Self>) -> Result<Current> {
        let refresher = self.clone();
        let asked = Instant::now();
        let run = async move {
            let mut state = refresher.state.lock().await;
            // Calls that waited together share one run.
            if state.started.is_none_or(|started| started <= asked) {
                state.update(&refresher.runner).await?;
            }
            Ok(Current { file: state.file.clone(), warnings: state.warnings() })
        };
        tokio::spawn(run).await?
    }
}

impl State {
    async fn update(&mut self, runner: &Runner) -> Result<()> {
        let started = Instant::now();
        // Building it again would lose them, and they take minutes.
        if self.is_suspect && has_gas_estimates(&self.file) {
            let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
            self.file = scratch.path().join(INDEX_FILE);
            self.scratch = Some(scratch);
        }
        let mut job = Job::new("index", Shape::Whole);
        job.time_limit = TIME_LIMIT;
        job.if_slow = "ask the user to run `solidx index`";
        job.option("--db", Some(&self.file)).flag("--force", self.is_suspect).flag("--json", true);
        runner.pass_build(&mut job);
        let output = runner.run(job).await?;
        if output.has_failed {
            bail!("the project cannot be indexed: {}", output.cause());
        }
        let Report { current, warnings, notes } = serde_json::from_str(&output.results.text())?;
        // Each update replaces the file.
        let stamp = Stamp::of(&self.file);
        if !current || stamp.is_none() || stamp != self.checked {
            self.errors = problems::other_errors(runner, &self.file, &warnings).await?;
            self.checked = stamp;
        }
        self.problems.update(&[warnings, notes, self.errors.clone()].concat());
        self.is_suspect = false;
        self.started = Some(started);
        Ok(())
    }

    fn warnings(&self) -> String {
        let gas = "note: the gas estimates in the project's index are left out, as the server runs without --trust\n";
        format!("{}{}", if self.scratch.is_some() { gas } else { "" }, self.problems.warning())
    }
}

fn has_gas_estimates(file: &Path) -> bool {
    let state = Existing::open(file).ok().and_then(|it| it.state());
    state.is_some_and(|it| it.files.values().any(|file| file.effort == Effort::Gas))
}
