//! One run of `solidx index`: read the project, compare it with the index, and redo what differs.

mod derive;
mod inner_edits;
mod plan;
mod write;

pub use plan::{Change, Difference};

use crate::compilers::{Choice, Effort, Finder};
use crate::output::some_of;
use crate::project::{Project, paths};
use crate::scan::{self, Scan};
use crate::store::{Existing, Lock, State};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use plan::Plan;
use rustc_hash::FxHashMap;
use serde::Serialize;
use solidx::project::compiler::CompilerSettings;
use solidx::syntax::versions::Versions;
use std::collections::BTreeMap;
use std::path::Path;

pub struct Options<'a> {
    /// Absolute.
    pub index: &'a Path,
    pub compiler: Choice,
    pub gas: bool,
    pub force: bool,
    pub check_only: bool,
}

impl Options<'_> {
    fn effort(&self) -> Effort {
        match (self.gas, self.compiler) {
            (true, _) => Effort::Gas,
            (_, Choice::Solc) => Effort::Solc,
            _ => Effort::Embedded,
        }
    }
}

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

pub fn run(project: &Project, finder: &Finder, options: &Options, progress: &ProgressBar) -> Result<Report> {
    // Before anything is made beside it, since it may be somebody else's.
    let mut existing = Existing::open(options.index)?;
    // That the folder cannot be written in matters only if there is something to write.
    let mut lock = Ok(None);
    if !options.check_only {
        lock = Lock::acquire(options.index, || progress.set_message("waiting for another solidx")).map(Some);
        // That one may have replaced it.
        existing = Existing::open(options.index)?;
    }
    let mut report = Report { db: options.index.display().to_string(), ..Report::default() };

    progress.set_message("reading");
    let (mut scan, state) = read(project, &mut existing, options);
    scan.join_links(project, &project.files);
    report.was_damaged = matches!(existing, Existing::Damaged);
    if report.was_damaged {
        report.notes.push(format!("{} is damaged or altered, so none of it is used", report.db));
    }
    let is_incremental = state.is_some();
    let mut state = state.unwrap_or_default();

    let folder = paths::folder_of(options.index);
    let settings = plan::settings(project, &scan.import_map, &dunce::canonicalize(&folder).unwrap_or(folder));
    let may_run_solc = options.compiler != Choice::Embedded && !options.check_only;
    let mut plan = Plan::new(project, &scan.files, &settings, &state, options.effort(), may_run_solc.then_some(finder));
    // These two settings change no row, so `--check` passes over them. They are still written, as the server reads them.
    let differs = |key: &str| state.settings.get(key).is_some_and(|old| Some(old) != settings.get(key));
    report.current = plan.is_current() && (options.check_only || !differs("root") && !differs(CompilerSettings::KEY));
    if !report.current && !options.check_only {
        let _lock = lock?;
        state.settings = settings;
        let existing = if is_incremental { existing } else { Existing::Nothing };
        plan.add_importers(project, &scan.files, &existing, &state)?;
        let job = write::Job { project, finder, options, plan: &plan, progress };
        job.run(scan.files, existing, &mut state, &mut report)?;
    }

    report.changes = plan.differences;
    report.inputs = scan.probed.into_keys().chain(scan.consulted).collect();
    report.remarks = project.notes.iter().cloned().chain(scan.notes).collect();
    report.files = state.files.len();
    report.warnings.extend(project.warnings.iter().cloned());
    report.warnings.extend(scan.warnings);
    report.warnings.extend(scan.refused.iter().map(|(path, reason)| format!("{path}: not read: {reason}")));
    for file in state.files.values() {
        report.declarations += u64::from(file.node_count);
        report.references += u64::from(file.ref_count);
    }
    // After `--check` on a stale index, the stored problems may be those of files that have changed since.
    let only_format_is_old = report.changes.is_empty() && state.is_earlier_format;
    if !options.check_only || report.current || only_format_is_old {
        report.warnings.extend(state.files.values().flat_map(|file| file.problems.iter().cloned()));
        report.notes.extend(without_solc(&state, may_run_solc.then_some(finder)));
    }
    report.warnings = summarize_nested(project, report.warnings);
    Ok(report)
}

/// Puts one warning in the place of all those about each project inside a plain folder.
fn summarize_nested(project: &Project, mut warnings: Vec<String>) -> Vec<String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    warnings.retain(|it| {
        project.nested_around(it).inspect(|(folder, ..)| *counts.entry(folder).or_default() += 1).is_none()
    });
    let summary = |(folder, count)| match count {
        1 => format!("{folder}: 1 problem; `solidx index {folder}` names it"),
        _ => format!("{folder}: {count} problems; `solidx index {folder}` lists them"),
    };
    warnings.into_iter().chain(counts.into_iter().map(summary)).collect()
}

/// Scans the project, and gives the state of the index if that can be built on.
fn read(project: &Project, existing: &mut Existing, options: &Options) -> (Scan, Option<State>) {
    if !options.force && matches!(existing, Existing::Index(_)) {
        if let Some(state) = existing.state() {
            // By content, since the index has a linked file under only one of its paths.
            let imports: FxHashMap<&str, _> = state.files.values().map(|it| (it.hash.as_str(), &it.imports)).collect();
            let known = |hash: &str| imports.get(hash).map(|it| it.to_vec());
            let (is_intact, scan) =
                rayon::join(|| Existing::is_intact(options.index), || scan::rescan(project, &project.files, &known));
            if is_intact {
                return (scan, Some(state));
            }
        }
        *existing = Existing::Damaged;
    }
    (scan::scan(project, &project.files), None)
}

/// Says which files needed solc and did not get it, and why.
fn without_solc(state: &State, finder: Option<&Finder>) -> Vec<String> {
    let mut reasons: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for (path, file) in &state.files {
        let Some(wants) = &file.wants_solc else { continue };
        let reason = match finder.map(|it| it.find(&Versions::parse(wants).context("no version fits")?)) {
            Some(Err(error)) => error.to_string(),
            Some(Ok(_)) => "solc failed".into(),
            None => "`solidx index` uses solc for them, if it is installed".into(),
        };
        reasons.entry(reason).or_default().push(path);
    }
    let note = |(reason, paths): (String, Vec<&str>)| {
        let files = some_of(&paths);
        format!(
            "some uses in {files} may be missing, since the embedded compiler does not know that form of Solidity: {reason}"
        )
    };
    reasons.into_iter().map(note).collect()
}
