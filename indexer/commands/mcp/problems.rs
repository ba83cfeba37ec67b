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

/// The newest first, since those come of the agent's own edits.
#[derive(Default)]
pub struct Problems(Vec<String>);

impl Problems {
    /// An error on a line that the indexer reports too is taken for the same one.
    pub fn update(&mut self, of_indexer: &[String], errors: &[String]) {
        let line_of = |problem: &str| Some(problem.split_once(": ")?.0.rsplit_once(':')?.0.to_owned());
        let reported: HashSet<_> = of_indexer.iter().filter_map(|it| line_of(it)).collect();
        let errors = errors.iter().filter(|it| line_of(it).is_none_or(|line| !reported.contains(&line)));
        let problems: Vec<&String> = of_indexer.iter().chain(errors).collect();

        let (known, current): (HashSet<_>, HashSet<_>) = (self.0.iter().collect(), problems.iter().copied().collect());
        let new = problems.into_iter().filter(|it| !known.contains(it));
        self.0 = new.chain(self.0.iter().filter(|it| current.contains(it))).cloned().collect();
    }

    /// The lines that go before an answer.
    pub fn warning(&self) -> String {
        if self.0.is_empty() {
            return String::new();
        }
        let problems = count(self.0.len() as u64, "problem");
        let mut text = format!("warning: this answer may be incomplete, as the project has {problems}; see `check`\n");
        for problem in self.0.iter().take(SHOWN) {
            text += &format!("  {}\n", cut(&one_line(problem), MAX_CHARS, ""));
        }
        if self.0.len() > SHOWN {
            text += &format!("  and {} more\n", self.0.len() - SHOWN);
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
