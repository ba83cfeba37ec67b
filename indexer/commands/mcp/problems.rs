//! Why an answer from the index may be incomplete.

use super::child::{Job, Runner};
use super::page::Shape;
use crate::output::{count, cut};
use anyhow::Result;
use serde::Deserialize;
use solidx::check::InFile;
use solidx::project::printable::one_line;
use std::collections::HashSet;

/// Each answer repeats the problems, so only this many are named, each in at most so many characters.
const SHOWN: usize = 3;
const MAX_CHARS: usize = 400;

#[derive(Default)]
pub struct Problems {
    /// The newest come of the agent's own edits.
    newest_first: Vec<String>,
}

impl Problems {
    /// An error on a line that the indexer reports too is taken for the same one.
    pub fn update(&mut self, of_indexer: &[String], errors: &[String]) {
        let reported: HashSet<&str> = of_indexer.iter().filter_map(|it| path_and_line(it)).collect();
        let is_reported = |error: &String| path_and_line(error).is_some_and(|line| reported.contains(line));
        let problems: Vec<&String> = of_indexer.iter().chain(errors.iter().filter(|it| !is_reported(it))).collect();

        let known: HashSet<&String> = self.newest_first.iter().collect();
        let current: HashSet<&String> = problems.iter().copied().collect();
        let new = problems.into_iter().filter(|it| !known.contains(it));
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

/// `src/A.sol:3` of `src/A.sol:3:7: message`, the form in which the index stores a problem.
fn path_and_line(problem: &str) -> Option<&str> {
    let (place, _message) = problem.split_once(": ")?;
    let (path_and_line, _column) = place.rsplit_once(':')?;
    Some(path_and_line)
}

/// From `solidx check --json`.
#[derive(Deserialize)]
struct Report {
    diagnostics: Vec<InFile>,
}

/// What solidx's own checks find. The indexer passes over a name that means nothing, such as the old name of a function,
/// and a list of that function's callers would silently lack it.
pub async fn errors(runner: &Runner) -> Result<Vec<String>> {
    let mut job = Job::new("check", Shape::Whole);
    job.option("--compiler", Some("embedded")).flag("--json", true);
    runner.pass_profile(&mut job);
    let output = runner.run(job).await?;
    if output.has_failed {
        return Ok(vec![format!("it could not be checked for errors: {}", output.cause())]);
    }
    let Report { diagnostics } = serde_json::from_str(&output.results.text())?;
    let errors = diagnostics.into_iter().filter(|it| it.diagnostic.is_error());
    Ok(errors.map(|it| it.to_string()).collect())
}
