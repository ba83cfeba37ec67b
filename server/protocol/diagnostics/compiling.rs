//! Runs the compiler, and then the linter, on the open buffers.

use super::super::activity::Part;
use super::super::backend::Backend;
use super::super::state::{FileRequest, State};
use crate::features::diagnostics::{Diagnostic, Duplicates, Findings, Origin, Severity};
use crate::tools::forge::{Forge, Tool};
use crate::tools::solidx::{Report, Solidx};
use crate::workspace::Home;
use solidx::Span;
use solidx::sema::reachable::import_closure;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use tower_lsp::lsp_types::Url;

/// The open files of one project that are checked together.
struct Run {
    project: usize,
    solidx: Solidx,
    jobs: Vec<Job>,
    /// The text of each open file that a job reaches, until the compiler is given it.
    buffers: BTreeMap<PathBuf, String>,
    /// Those files' versions. An edit of one makes the run useless.
    versions: Vec<(Url, i32)>,
}

struct Job {
    uri: Url,
    path: String,
    file: PathBuf,
    /// The paths of the file and of all that it imports.
    reach: BTreeSet<String>,
}

impl Run {
    fn has_current_texts(&self, state: &State) -> bool {
        self.versions.iter().all(|(uri, version)| state.documents.get(uri).is_some_and(|it| it.version == *version))
    }
}

impl Backend {
    pub async fn keep_compiling(self) {
        loop {
            let uris = self.to_check.take_all().await;
            for mut run in self.with_state(|state| state.runs(&uris)).unwrap_or_default() {
                let buffers = std::mem::take(&mut run.buffers);
                // A file that is queued again has been saved, or the settings have changed.
                let is_queued = || run.jobs.iter().any(|it| self.to_check.contains(&it.uri));
                let is_wanted = |state: &State| !is_queued() && run.has_current_texts(state);
                let names = Vec::from_iter(run.jobs.iter().map(|it| &*it.path)).join(", ");
                let check = async {
                    let is_done = self.while_wanted(is_wanted, self.check(&run, buffers)).await.is_some();
                    self.deliver_due().await;
                    is_done
                };
                if !self.with_progress("Checking", names, check).await {
                    run.jobs.into_iter().for_each(|it| self.to_check.push(it.uri));
                }
            }
            crate::heap::trim();
        }
    }

    async fn check(&self, run: &Run, buffers: BTreeMap<PathBuf, String>) {
        let report = run.solidx.check(run.jobs.iter().map(|it| it.file.clone()).collect(), buffers).await;
        self.warn_not_compiled(&report);
        let _ = self.with_state(|state| state.activity(run.project).compiler = Some(Part::of_check(&report)));
        // The solc that failed may have been the one for another version, so no file has passed.
        let found = report.map_or_else(
            |cause| run.jobs.iter().map(|it| (it.path.clone(), not_checked(&cause))).collect(),
            |it| it.diagnostics,
        );
        let to_lint = self.with_state(|state| state.store_compiled(run, found)).unwrap_or_default();
        self.diagnostics_due.notify_one();
        let forge = self.with_state(|state| self.linter(state, run.project)).ok().flatten();
        for job in to_lint {
            let lints = match &forge {
                Some(forge) => self.lint(forge, job).await,
                None => Vec::new(),
            };
            let _ = self.with_state(|state| state.store_lints(job, lints));
            self.diagnostics_due.notify_one();
        }
    }

    pub(super) fn warn_not_compiled(&self, report: &Result<Report, String>) {
        match report {
            Ok(report) => report.missing_compilers.iter().for_each(|how_to_get_it| {
                self.warn_once(format!(
                    "{how_to_get_it}, or name one in the setting `solc`. Until then only solidx's own checks run: they \
                     find the common mistakes of syntax, names, types and mutability, but not solc's other errors and warnings."
                ));
            }),
            Err(cause) => self.warn_once(cause.clone()),
        }
    }

    fn linter(&self, state: &State, project: usize) -> Option<Forge> {
        let project = state.workspace.projects.get(project).filter(|_| state.settings.lint)?;
        let forge = Forge::find(project, &state.settings, Tool::Lint).map_err(|it| self.warn_not_linted(it)).ok()??;
        forge.warnings().for_each(|it| self.warn_once(it));
        Some(forge)
    }

    async fn lint(&self, forge: &Forge, job: &Job) -> Vec<Diagnostic> {
        let copies = self.with_state(|state| {
            state.in_document(&job.uri, |FileRequest { view, .. }| {
                let is_linted = !view.project.is_dependency(&job.path) && view.source.outline.refusal().is_none();
                if !is_linted {
                    return None;
                }
                forge.copies(view.project, view.source).map_err(|it| self.warn_not_linted(it)).ok()?
            })
        });
        let Ok(Some(copies)) = copies else { return Vec::new() };
        forge.lint(&copies).await.map_err(|it| self.warn_not_linted(it)).unwrap_or_default()
    }

    fn warn_not_linted(&self, error: anyhow::Error) {
        self.warn_once(format!("`forge lint` could not be run: {error:#}"));
    }
}

/// Without it, a file that could not be checked would look as if it had passed.
fn not_checked(cause: &str) -> Diagnostic {
    let message = format!("This file was not checked by the compiler. {cause}");
    Diagnostic::new(Origin::Solidx, Severity::Warning, None, Span::default(), message)
}

impl State {
    /// The runs that check those of `uris` that are open, and the open files that import them.
    fn runs(&mut self, uris: &BTreeSet<Url>) -> Vec<Run> {
        let changed: Vec<Home> =
            uris.iter().filter_map(|it| self.documents.get(it)).flat_map(|it| it.homes.clone()).collect();
        let mut by_project: BTreeMap<usize, Vec<Job>> = BTreeMap::new();
        for (uri, home) in self.editable() {
            if !self.settings.diagnostics || changed.iter().all(|it| it.project != home.project) {
                continue;
            }
            let closure = self.in_file(&home, |FileRequest { view, .. }| {
                let sources = import_closure(view.project, view.source);
                view.project.track_inputs(&sources);
                let has_missing_import = sources.iter().any(|it| it.import_targets.contains(&None));
                let reach: BTreeSet<String> = sources.iter().map(|it| it.path.clone()).collect();
                Some((reach, has_missing_import, view.project.real(&home.path)))
            });
            let Some((reach, has_missing_import, real)) = closure else { continue };
            if changed.iter().any(|it| it.project == home.project && reach.contains(&it.path)) {
                self.documents.entry(uri.clone()).and_modify(|it| it.had_missing_import = has_missing_import);
                // Links inside the project are kept, since the file's imports start from there.
                let file = Some(self.workspace.projects[home.project].absolute(&home.path)).filter(|it| it.is_file());
                let job = Job { uri, path: home.path, file: file.unwrap_or(real), reach };
                by_project.entry(home.project).or_default().push(job);
            }
        }
        by_project.into_iter().map(|(project, jobs)| self.run(project, jobs)).collect()
    }

    fn run(&self, project: usize, jobs: Vec<Job>) -> Run {
        let owner = &self.workspace.projects[project];
        let (mut buffers, mut versions) = (BTreeMap::new(), Vec::new());
        for (uri, document) in &self.documents {
            // Without an index, the compiler may find imports that the server cannot follow.
            let is_reached = |path: &String| owner.index.is_none() || jobs.iter().any(|it| it.reach.contains(path));
            let homes = document.homes.iter().filter(|it| it.project == project && is_reached(&it.path));
            for buffer in homes.filter_map(|it| owner.buffer(&it.path)) {
                buffers.insert(owner.real(&buffer.path), buffer.text.clone());
                versions.push((uri.clone(), document.version));
            }
        }
        Run { project, solidx: Solidx::new(owner, &self.settings), jobs, buffers, versions }
    }

    /// Gives the jobs whose code is sound enough to be linted. The others keep the lints that they have.
    fn store_compiled<'r>(&mut self, run: &'r Run, mut found: Vec<(String, Diagnostic)>) -> Vec<&'r Job> {
        let project = run.project;
        let mut to_lint = Vec::new();
        for job in &run.jobs {
            let imports = self.workspace.projects[project].buffer(&job.path).map_or(&[][..], |it| &it.outline.imports);
            let errors = found.iter().filter(|(path, it)| *path == job.path && it.is_error());
            if errors.map(|(_, it)| it.span.start).all(|at| imports.iter().any(|it| it.span.contains(at))) {
                to_lint.push(job);
            }
        }
        // A duplicate is dropped for good, so that it does not come back when an edit elsewhere has fixed the error.
        for (uri, _) in &run.versions {
            self.update_diagnostics(uri);
            self.in_document(uri, |request| {
                let duplicates = Duplicates::new(request.view.source, request.own_diagnostics());
                found.retain(|(path, other)| !duplicates.has(path, other));
                Some(())
            });
        }

        let by_path = self.findings_by_path(project, found.iter().filter(|(_, it)| it.is_error()));
        for job in &run.jobs {
            let own = self.findings_by_path(project, found.iter().filter(|(path, _)| *path == job.path));
            // An index that is stale or missing may not lead to a file that the compiler has found.
            let is_imported =
                |path: &String| job.reach.contains(path) || run.jobs.iter().all(|it| !it.reach.contains(path));
            let imported = by_path.iter().filter(|(path, _)| **path != job.path && is_imported(path));
            if let Some(document) = self.documents.get_mut(&job.uri) {
                // The compiler got no further than a half-typed line, so what it found earlier still stands.
                let was_stopped = document.diagnostics.own.iter().flatten().any(Diagnostic::is_syntax_error);
                if !was_stopped || !own.is_empty() {
                    document.diagnostics.compiled = own.into_values().next().unwrap_or_default();
                }
                document.diagnostics.imported = imported.map(|(path, it)| (path.clone(), it.clone())).collect();
            }
            self.diagnostics.make_due(&job.uri);
        }
        self.diagnostics.are_closed_files_due = true;
        to_lint
    }

    pub(super) fn findings_by_path<'f>(
        &mut self,
        project: usize,
        found: impl Iterator<Item = &'f (String, Diagnostic)>,
    ) -> BTreeMap<String, Findings> {
        let mut by_path: BTreeMap<String, Vec<Diagnostic>> = BTreeMap::new();
        found.for_each(|(path, it)| by_path.entry(path.clone()).or_default().push(it.clone()));
        let findings = by_path.into_iter().filter_map(|(path, found)| {
            let home = Home { project, path };
            let findings = self.in_file(&home, |it| Some(Findings::new(it.view.source, found.clone())))?;
            Some((home.path, findings))
        });
        findings.collect()
    }

    fn store_lints(&mut self, job: &Job, mut lints: Vec<Diagnostic>) {
        self.update_diagnostics(&job.uri);
        let Some(document) = self.documents.get_mut(&job.uri) else { return };
        let mut checks = std::mem::take(&mut document.diagnostics.checks);
        let findings = self.in_document(&job.uri, |request @ FileRequest { view, .. }| {
            let duplicates = Duplicates::new(view.source, request.own_diagnostics());
            lints.retain(|lint| !duplicates.has(&job.path, lint));
            lints.retain(|lint| !lint.is_unused_import() || !checks.is_passed_on(view, lint.span));
            Some(Findings::new(view.source, lints.clone()))
        });
        if let Some(document) = self.documents.get_mut(&job.uri) {
            (document.diagnostics.checks, document.diagnostics.linted) = (checks, findings.unwrap_or_default());
        }
        self.diagnostics.make_due(&job.uri);
    }
}
