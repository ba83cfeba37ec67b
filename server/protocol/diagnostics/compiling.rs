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
    /// The text of each open file in the closure of a job, until the compiler is given it.
    buffers: BTreeMap<PathBuf, String>,
    /// Those files' versions. An edit of one makes the run useless.
    versions: Vec<(Url, i32)>,
}

struct Job {
    uri: Url,
    path: String,
    file: PathBuf,
    /// The paths of the file and of all that it imports.
    closure: BTreeSet<String>,
}

/// A file and all that it imports.
struct Closure {
    paths: BTreeSet<String>,
    has_missing_import: bool,
}

impl Run {
    fn has_current_texts(&self, state: &State) -> bool {
        let version_of = |uri: &Url| state.documents.get(uri).map(|document| document.version);
        self.versions.iter().all(|(uri, version)| version_of(uri) == Some(*version))
    }

    /// An index that is stale or missing may not lead to a file that the compiler has found. Such a file counts as
    /// imported by every job.
    fn is_imported_by(&self, job: &Job, path: &str) -> bool {
        let is_known = self.jobs.iter().any(|other| other.closure.contains(path));
        path != job.path && (job.closure.contains(path) || !is_known)
    }
}

impl Backend {
    pub async fn keep_compiling(self) {
        loop {
            let uris = self.to_check.take_all().await;
            for mut run in self.with_state(|state| state.runs(&uris)).unwrap_or_default() {
                let buffers = std::mem::take(&mut run.buffers);
                // A file that is queued again has been saved, or the settings have changed.
                let is_queued = || run.jobs.iter().any(|job| self.to_check.contains(&job.uri));
                let is_wanted = |state: &State| !is_queued() && run.has_current_texts(state);
                let names = Vec::from_iter(run.jobs.iter().map(|it| &*it.path)).join(", ");
                let check = async {
                    let is_done = self.while_wanted(is_wanted, self.check(&run, buffers)).await.is_some();
                    self.deliver_due().await;
                    is_done
                };
                if !self.with_progress("Checking", names, check).await {
                    for job in run.jobs {
                        self.to_check.push(job.uri);
                    }
                }
            }
            crate::heap::trim();
        }
    }

    async fn check(&self, run: &Run, buffers: BTreeMap<PathBuf, String>) {
        let report = run.solidx.check(run.jobs.iter().map(|it| it.file.clone()).collect(), buffers).await;
        self.warn_not_compiled(&report);
        let _ = self.with_state(|state| state.activity(run.project).compiler = Some(Part::of_check(&report)));
        let found = match report {
            Ok(report) => report.diagnostics,
            // The solc that failed may have been the one for another version, so no file has passed.
            Err(cause) => run.jobs.iter().map(|job| (job.path.clone(), not_checked(&cause))).collect(),
        };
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
            Ok(report) => {
                for how_to_get_it in &report.missing_compilers {
                    self.warn_once(format!(
                    "{how_to_get_it}, or name one in the setting `solc`. Until then only solidx's own checks run: they \
                     find the common mistakes of syntax, names, types and mutability, but not solc's other errors and warnings."
                ));
                }
            }
            Err(cause) => self.warn_once(cause.clone()),
        }
    }

    fn linter(&self, state: &State, project: usize) -> Option<Forge> {
        if !state.settings.lint {
            return None;
        }
        let project = state.workspace.projects.get(project)?;
        let forge = self.or_warn_not_linted(Forge::find(project, &state.settings, Tool::Lint))?;
        for warning in forge.warnings() {
            self.warn_once(warning);
        }
        Some(forge)
    }

    async fn lint(&self, forge: &Forge, job: &Job) -> Vec<Diagnostic> {
        let copies = self.with_state(|state| {
            state.in_document(&job.uri, |FileRequest { view, .. }| {
                if view.project.is_dependency(&job.path) || view.source.outline.refusal().is_some() {
                    return None;
                }
                self.or_warn_not_linted(forge.copies(view.project, view.source))
            })
        });
        let Ok(Some(copies)) = copies else { return Vec::new() };
        self.or_warn_not_linted(forge.lint(&copies).await)
    }

    /// The value, or an empty one after a warning.
    fn or_warn_not_linted<T: Default>(&self, result: anyhow::Result<T>) -> T {
        match result {
            Ok(value) => value,
            Err(error) => {
                self.warn_once(format!("`forge lint` could not be run: {error:#}"));
                T::default()
            }
        }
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
        if !self.settings.diagnostics {
            return Vec::new();
        }
        let changed: Vec<Home> = uris.iter().flat_map(|uri| self.homes_of(uri)).collect();
        let mut by_project: BTreeMap<usize, Vec<Job>> = BTreeMap::new();
        for (uri, home) in self.editable() {
            let changed_in_project = || changed.iter().filter(|other| other.project == home.project);
            if changed_in_project().next().is_none() {
                continue;
            }
            let Some(closure) = self.track_closure(&home) else { continue };
            if !changed_in_project().any(|other| closure.paths.contains(&other.path)) {
                continue;
            }
            if let Some(document) = self.documents.get_mut(&uri) {
                document.had_missing_import = closure.has_missing_import;
            }
            // Links inside the project are kept, since the file's imports start from there.
            let project = &self.workspace.projects[home.project];
            let as_spelled = project.absolute(&home.path);
            let file = if as_spelled.is_file() { as_spelled } else { project.real(&home.path) };
            let job = Job { uri, path: home.path, file, closure: closure.paths };
            by_project.entry(home.project).or_default().push(job);
        }
        by_project.into_iter().map(|(project, jobs)| self.run(project, jobs)).collect()
    }

    /// Has the project follow changes on disk to all that the file imports.
    fn track_closure(&mut self, home: &Home) -> Option<Closure> {
        self.in_file(home, |FileRequest { view, .. }| {
            let sources = import_closure(view.project, view.source);
            view.project.track_inputs(&sources);
            Some(Closure {
                paths: sources.iter().map(|source| source.path.clone()).collect(),
                has_missing_import: sources.iter().any(|source| source.import_targets.contains(&None)),
            })
        })
    }

    fn run(&self, project: usize, jobs: Vec<Job>) -> Run {
        let owner = &self.workspace.projects[project];
        // Without an index, the compiler may find imports that the server cannot follow.
        let is_needed = |path: &str| owner.index.is_none() || jobs.iter().any(|job| job.closure.contains(path));
        let mut buffers = BTreeMap::new();
        let mut versions = Vec::new();
        for (uri, document) in &self.documents {
            let homes = document.homes.iter().filter(|home| home.project == project && is_needed(&home.path));
            for buffer in homes.filter_map(|home| owner.buffer(&home.path)) {
                buffers.insert(owner.real(&buffer.path), buffer.text.clone());
                versions.push((uri.clone(), document.version));
            }
        }
        Run { project, solidx: Solidx::new(owner, &self.settings), jobs, buffers, versions }
    }

    /// Whether the file has no error, other than in its import directives.
    fn can_be_linted(&self, project: usize, job: &Job, found: &[(String, Diagnostic)]) -> bool {
        let buffer = self.workspace.projects[project].buffer(&job.path);
        let imports = buffer.map_or(&[][..], |source| &source.outline.imports);
        let is_in_import = |error: &Diagnostic| imports.iter().any(|import| import.span.contains(error.span.start));
        let mut errors = found.iter().filter(|(path, diagnostic)| *path == job.path && diagnostic.is_error());
        errors.all(|(_, error)| is_in_import(error))
    }

    /// Gives the jobs whose code is sound enough to be linted. The others keep the lints that they have.
    fn store_compiled<'r>(&mut self, run: &'r Run, mut found: Vec<(String, Diagnostic)>) -> Vec<&'r Job> {
        let project = run.project;
        let to_lint = run.jobs.iter().filter(|job| self.can_be_linted(project, job, &found)).collect();
        // A duplicate is dropped for good, so that it does not come back when an edit elsewhere has fixed the error.
        for (uri, _) in &run.versions {
            self.update_diagnostics(uri);
            self.in_document(uri, |request| {
                let duplicates = Duplicates::new(request.view.source, request.own_diagnostics());
                found.retain(|(path, other)| !duplicates.has(path, other));
                Some(())
            });
        }

        let errors = self.findings_by_path(project, found.iter().filter(|(_, diagnostic)| diagnostic.is_error()));
        for job in &run.jobs {
            let own = self.findings_by_path(project, found.iter().filter(|(path, _)| *path == job.path));
            let imported = errors.iter().filter(|(path, _)| run.is_imported_by(job, path));
            if let Some(document) = self.documents.get_mut(&job.uri) {
                // The compiler got no further than a half-typed line, so what it found earlier still stands.
                let was_stopped = document.diagnostics.own.iter().flatten().any(Diagnostic::is_syntax_error);
                if !was_stopped || !own.is_empty() {
                    document.diagnostics.compiled = own.into_values().next().unwrap_or_default();
                }
                document.diagnostics.imported = imported.map(|(path, errors)| (path.clone(), errors.clone())).collect();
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
        for (path, diagnostic) in found {
            by_path.entry(path.clone()).or_default().push(diagnostic.clone());
        }
        let mut findings = BTreeMap::new();
        for (path, diagnostics) in by_path {
            let home = Home { project, path };
            let anchor = |request: FileRequest| Some(Findings::new(request.view.source, diagnostics.clone()));
            if let Some(of_file) = self.in_file(&home, anchor) {
                findings.insert(home.path, of_file);
            }
        }
        findings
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
            document.diagnostics.checks = checks;
            document.diagnostics.linted = findings.unwrap_or_default();
        }
        self.diagnostics.make_due(&job.uri);
    }
}
