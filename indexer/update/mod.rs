//! One run of `solidx index`: read the project, compare it with the index, and redo what differs.

mod derive;
mod inner_edits;
mod plan;
mod report;
mod write;

pub use plan::{Change, Difference};
pub use report::Report;

use crate::compilers::{Choice, Effort, Finder};
use crate::project::{Project, Warning, paths};
use crate::scan::{self, Scan};
use crate::store::{Existing, Lock, State};
use anyhow::Result;
use indicatif::ProgressBar;
use plan::Plan;
use rustc_hash::FxHashMap;
use solidx::project::compiler::CompilerSettings;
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
    let usable_finder = may_run_solc.then_some(finder);
    let mut plan = Plan::new(project, &scan.files, &settings, &state, options.effort(), usable_finder);
    // These two settings change no row, so `--check` passes over them. They are still written, as the server reads them.
    let differs = |key: &str| state.settings.get(key).is_some_and(|old| Some(old) != settings.get(key));
    let has_new_setting = differs("root") || differs(CompilerSettings::KEY);
    report.current = plan.is_current() && (options.check_only || !has_new_setting);
    if !report.current && !options.check_only {
        let _lock = lock?;
        state.settings = settings;
        let existing = if is_incremental { existing } else { Existing::Nothing };
        plan.add_importers(project, &scan.files, &existing, &state)?;
        let job = write::Job { project, finder, options, plan: &plan, progress };
        job.run(scan.files, existing, &mut state, &mut report)?;
    }

    report.changes = plan.differences;
    report.count(&state);
    report.inputs = scan.probed.into_keys().chain(scan.consulted).collect();
    report.remarks = project.notes.iter().cloned().chain(scan.notes).collect();
    let mut warnings = project.warnings.clone();
    warnings.extend(scan.warnings);
    warnings
        .extend(scan.refused.iter().map(|(path, reason)| Warning::about(path, format!("{path}: not read: {reason}"))));
    // After `--check` on a stale index, the stored problems may be those of files that have changed since.
    let only_format_is_old = report.changes.is_empty() && state.is_earlier_format;
    if !options.check_only || report.current || only_format_is_old {
        for (path, file) in &state.files {
            warnings.extend(file.problems.iter().map(|problem| Warning::about(path, problem.message.clone())));
        }
        report.notes.extend(report::without_solc(&state, usable_finder));
    }
    report.warnings = report::summarize_nested(project, warnings);
    Ok(report)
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
