//! Why an answer from the index may be incomplete.

use super::child::{Job, Runner};
use super::page::Shape;
use crate::output::{count, cut};
use crate::store::Existing;
use anyhow::Result;
use serde::Deserialize;
use solidx::check::InFile;
use solidx::project::printable::one_line;
use std::collections::HashSet;
use std::path::Path;

/// Each answer repeats the problems, so only this many are named, each in at most so many characters.
const SHOWN: usize = 3;
const MAX_CHARS: usize = 400;

#[derive(Default)]
pub struct Problems {
    /// The newest come of the agent's own edits.
    newest_first: Vec<String>,
}

impl Problems {
    pub fn update(&mut self, problems: &[String]) {
        let known: HashSet<&String> = self.newest_first.iter().collect();
        let current: HashSet<&String> = problems.iter().collect();
        let new = problems.iter().filter(|it| !known.contains(it));
        let remaining = self.newest_first.iter().filter(|it| current.contains(it));
        self.newest_first = new.chain(remaining).cloned().collect();
    }

    /// The lines that go before an answer.
    pub fn warning(&self) -> String {
        if self.newest_first.is_empty() {
            return String::new();
        }
        let problems = count(self.newest_first.len() as u64, "problem");
        let mut text = format!("warning: this answer may be incomplete, as the project has {problems}; see `check`\n");
        for problem in self.newest_first.iter().take(SHOWN) {
            text += &format!("  {}\n", cut(&one_line(problem), MAX_CHARS, ""));
        }
        if self.newest_first.len() > SHOWN {
            text += &format!("  and {} more\n", self.newest_first.len() - SHOWN);
        }
        text
    }
}

/// From `solidx check --json`.
#[derive(Deserialize)]
struct Report {
    diagnostics: Vec<InFile>,
}

/// What solidx's own checks find. The indexer passes over a name that means nothing, such as the old name of a function,
/// and a list of that function's callers would silently lack it.
///
/// An error on a line that the indexer's `warnings` report too is taken for the same one, and left out.
pub async fn other_errors(runner: &Runner, index: &Path, warnings: &[String]) -> Result<Vec<String>> {
    let mut job = Job::new("check", Shape::Whole);
    job.option("--compiler", Some("embedded")).flag("--json", true);
    runner.pass_profile(&mut job);
    let output = runner.run(job).await?;
    if output.has_failed {
        return Ok(vec![format!("it could not be checked for errors: {}", output.cause())]);
    }
    let Report { diagnostics } = serde_json::from_str(&output.results.text())?;
    let mut errors: Vec<InFile> = diagnostics.into_iter().filter(|it| it.diagnostic.is_error()).collect();
    if !errors.is_empty() && !warnings.is_empty() {
        let reported = reported_lines(index, warnings);
        errors.retain(|error| !reported.contains(&(error.path.clone(), error.position.line)));
    }
    Ok(errors.iter().map(ToString::to_string).collect())
}

/// The path and line of each stored problem that is among `warnings`. Those of a nested project are only counted there.
fn reported_lines(index: &Path, warnings: &[String]) -> HashSet<(String, u32)> {
    let warnings: HashSet<&String> = warnings.iter().collect();
    let state = Existing::open(index).ok().and_then(|it| it.state()).unwrap_or_default();
    let mut lines = HashSet::new();
    for (path, file) in &state.files {
        for problem in &file.problems {
            if let Some(line) = problem.line
                && warnings.contains(&problem.message)
            {
                lines.insert((path.clone(), line));
            }
        }
    }
    lines
}
