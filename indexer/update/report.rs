//! What a run of `solidx index` says of itself.

use super::plan::Difference;
use crate::compilers::Finder;
use crate::output::some_of;
use crate::project::{Project, Warning};
use crate::store::State;
use serde::Serialize;
use solidx::syntax::versions::Versions;
use std::collections::BTreeMap;

/// The fields are those of `solidx index --json`.
#[derive(Default, Serialize)]
pub struct Report {
    pub db: String,
    /// Whether the index was up to date before the run.
    pub current: bool,
    /// How the files differed from the index.
    pub changes: Vec<Difference>,
    /// How many files were indexed in this run.
    pub indexed: usize,
    pub files: usize,
    pub declarations: u64,
    pub references: u64,
    /// What is wrong with the project.
    pub warnings: Vec<String>,
    /// What is incomplete for another reason.
    pub notes: Vec<String>,
    /// How the project was read, where that was a choice. Nothing is missing for it. `solidx index` shows these as notes.
    #[serde(skip)]
    pub remarks: Vec<String>,
    pub seconds: f64,
    /// The part spent in the embedded compiler, which binds the names and derives the rows.
    pub compiler_seconds: f64,
    /// Every path that the outcome depends on, apart from the configuration.
    #[serde(skip)]
    pub inputs: Vec<String>,
    #[serde(skip)]
    pub was_damaged: bool,
}

impl Report {
    pub(super) fn count(&mut self, state: &State) {
        self.files = state.files.len();
        self.declarations = state.files.values().map(|file| u64::from(file.node_count)).sum();
        self.references = state.files.values().map(|file| u64::from(file.ref_count)).sum();
    }
}

/// Puts one warning in the place of all those about each project inside a plain folder.
pub fn summarize_nested(project: &Project, warnings: Vec<Warning>) -> Vec<String> {
    let mut messages = Vec::new();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for Warning { path, message } in warnings {
        match path.as_deref().and_then(|path| project.nested_around(path)) {
            Some((folder, ..)) => *counts.entry(folder).or_default() += 1,
            None => messages.push(message),
        }
    }
    for (folder, count) in counts {
        messages.push(match count {
            1 => format!("{folder}: 1 problem; `solidx index {folder}` names it"),
            _ => format!("{folder}: {count} problems; `solidx index {folder}` lists them"),
        });
    }
    messages
}

/// Says which files needed solc and did not get it, and why.
pub fn without_solc(state: &State, finder: Option<&Finder>) -> Vec<String> {
    let mut paths_by_reason: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for (path, file) in &state.files {
        if let Some(wanted) = &file.wants_solc {
            paths_by_reason.entry(why_no_solc(wanted, finder)).or_default().push(path);
        }
    }
    let note = |(reason, paths): (String, Vec<&str>)| {
        let files = some_of(&paths);
        format!(
            "some uses in {files} may be missing, since the embedded compiler does not know that form of Solidity: {reason}"
        )
    };
    paths_by_reason.into_iter().map(note).collect()
}

fn why_no_solc(wanted: &str, finder: Option<&Finder>) -> String {
    let Some(finder) = finder else { return "`solidx index` uses solc for them, if it is installed".into() };
    let Some(versions) = Versions::parse(wanted) else { return "no version fits".into() };
    match finder.find(&versions) {
        Ok(_) => "solc failed".into(),
        Err(reason) => reason.to_string(),
    }
}
