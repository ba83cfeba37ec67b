//! Publishes the diagnostics of the compiler and the linter, in the background.
//!
//! A publication replaces all of a file's diagnostics, so each file has one source for them. An open file shows what
//! its own last check found. A closed one shows its errors for as long as an open file imports it.

use super::backend::Backend;
use super::state::{FileRequest, State};
use crate::features::shared::sources::import_closure;
use crate::features::shared::text_diff::{self, Shifts};
use crate::project::read_text;
use crate::tools::forge::{Copies, Forge, Tool};
use crate::tools::solidx::Solidx;
use crate::tools::{self, Severity};
use crate::workspace::Home;
use solidx::Span;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use tower_lsp::lsp_types::*;

/// One open file that is to be checked.
struct Job {
    uri: Url,
    path: String,
    file: PathBuf,
    /// What the compiler will read, if the file is on disk.
    saved: Option<String>,
    /// The paths of the file and of all that it imports.
    reach: BTreeSet<String>,
    has_missing_import: bool,
    /// What the linter will read, and the buffer that it is a copy of.
    lint: Option<(Copies, String)>,
}

/// Diagnostics of one file, with the text that their offsets are in.
#[derive(Clone)]
struct Batch {
    diagnostics: Vec<tools::Diagnostic>,
    text: String,
}

/// What the check of one open file found.
struct Outcome {
    project: usize,
    path: String,
    own: Vec<Batch>,
    /// The errors in other files, by path.
    imported: BTreeMap<String, Batch>,
}

impl Backend {
    pub async fn keep_checking(self) {
        let mut outcomes: BTreeMap<Url, Outcome> = BTreeMap::new();
        loop {
            let uris = self.to_check.take_all().await;
            let Ok(by_project) = self.with_state(|state| state.by_project(&uris)) else { continue };
            let closed = uris.iter().filter(|uri| !by_project.values().any(|open| open.contains(uri)));
            self.publish(&mut outcomes, closed.cloned().collect(), Vec::new()).await;
            for (project, open) in by_project {
                // A file that is queued again has been saved or closed, or the settings have changed.
                let is_wanted = |_: &State| !open.iter().any(|uri| self.to_check.contains(uri));
                match self.while_wanted(is_wanted, self.check(project, &open)).await {
                    Some(new) => self.publish(&mut outcomes, open, new).await,
                    None => open.into_iter().for_each(|uri| self.to_check.push(uri)),
                }
            }
        }
    }

    /// Replaces the outcomes of `uris` by `new`, and publishes for each file that this concerns.
    async fn publish(&self, outcomes: &mut BTreeMap<Url, Outcome>, uris: Vec<Url>, new: Vec<(Url, Outcome)>) {
        let old: Vec<Outcome> = uris.iter().filter_map(|uri| outcomes.remove(uri)).collect();
        let mut concerned = BTreeSet::new();
        for outcome in old.iter().chain(new.iter().map(|(_, it)| it)) {
            concerned.extend(outcome.imported.keys().chain([&outcome.path]).map(|it| (outcome.project, it.clone())));
        }
        outcomes.extend(new);
        let reports = self.with_state(|state| {
            let mut reports: BTreeMap<Url, Vec<Diagnostic>> = uris.iter().map(|it| (it.clone(), Vec::new())).collect();
            for (project, path) in concerned {
                let home = Home { project, path };
                let Some(uri) = state.in_project(project, |output| output.uri(&home.path)).flatten() else { continue };
                let batches: Vec<&Batch> = match outcomes.get(&uri) {
                    Some(own) if uris.contains(&uri) => own.own.iter().collect(),
                    _ if state.documents.contains_key(&uri) => continue,
                    _ => {
                        let importers = outcomes.values().filter(|it| it.project == project);
                        importers.filter_map(|it| it.imported.get(&home.path)).take(1).collect()
                    }
                };
                let diagnostics = state.placed(&home, &batches).unwrap_or_default();
                reports.insert(uri, diagnostics);
            }
            let versioned =
                reports.into_iter().map(|(uri, it)| (state.documents.get(&uri).map(|it| it.version), uri, it));
            versioned.collect::<Vec<_>>()
        });
        for (version, uri, diagnostics) in reports.unwrap_or_default() {
            self.client.publish_diagnostics(uri, diagnostics, version).await;
        }
    }

    async fn check(&self, project: usize, uris: &[Url]) -> Vec<(Url, Outcome)> {
        let Ok(Some((solidx, forge, jobs))) = self.with_state(|state| self.jobs(state, project, uris)) else {
            return Vec::new();
        };
        let compiled = compile(&solidx, &jobs).await;
        let mut outcomes = Vec::new();
        for (job, compiled) in jobs.into_iter().zip(compiled) {
            let diagnostics = compiled.unwrap_or_else(|message| {
                self.warn_once(message.clone());
                vec![not_checked(&job.path, &message)]
            });
            let mut by_path: BTreeMap<String, Vec<tools::Diagnostic>> = BTreeMap::new();
            diagnostics.into_iter().for_each(|it| by_path.entry(it.path.clone()).or_default().push(it));
            let compilers = by_path.remove(&job.path).unwrap_or_default();
            let imported = self.with_state(|state| {
                let batches = by_path.into_iter().filter_map(|(path, diagnostics)| {
                    let (text, _) = read_text(&state.workspace.projects.get(project)?.absolute(&path))?;
                    Some((path, Batch { diagnostics, text }))
                });
                batches.collect()
            });

            let is_valid = compilers.iter().all(|it| it.severity != Severity::Error);
            let mut own = Vec::from_iter(job.saved.map(|text| Batch { diagnostics: compilers, text }));
            if let Some((forge, (copies, text))) = forge.as_ref().zip(job.lint).filter(|_| is_valid) {
                let lints = forge.lint(&job.path, &copies).await.map_err(|error| self.warn_not_linted(error));
                own.push(Batch { diagnostics: lints.unwrap_or_default(), text });
            }
            own.retain(|it| !it.diagnostics.is_empty());
            outcomes.push((job.uri, Outcome { project, path: job.path, own, imported: imported.unwrap_or_default() }));
        }
        outcomes
    }

    fn jobs(&self, state: &mut State, project: usize, uris: &[Url]) -> Option<(Solidx, Option<Forge>, Vec<Job>)> {
        let (owner, settings) = (state.workspace.projects.get(project)?, &state.settings);
        if !settings.diagnostics {
            return None;
        }
        let solidx = Solidx::new(owner, settings);
        let forge = if settings.lint { Forge::find(owner, settings, Tool::Lint) } else { Ok(None) };
        let forge = forge.map_err(|error| self.warn_not_linted(error)).unwrap_or_default();
        forge.iter().flat_map(Forge::warnings).for_each(|it| self.warn_once(it));
        let jobs = uris.iter().filter_map(|uri| {
            state.in_document(uri, |FileRequest { view, .. }| {
                let (project, source) = (view.project, view.source);
                let linter = forge
                    .as_ref()
                    .filter(|_| !project.is_dependency(&source.path) && source.outline.refusal().is_none());
                let copies = linter
                    .and_then(|it| it.copies(project, source).map_err(|error| self.warn_not_linted(error)).ok()?);
                let (file, closure) = (project.absolute(&source.path), import_closure(project, source));
                Some(Job {
                    uri: uri.clone(),
                    path: source.path.clone(),
                    saved: read_text(&file).map(|(text, _)| text),
                    file,
                    reach: closure.iter().map(|it| it.path.clone()).collect(),
                    has_missing_import: closure.iter().any(|it| it.import_targets.contains(&None)),
                    lint: copies.map(|it| (it, source.text.clone())),
                })
            })
        });
        let jobs: Vec<Job> = jobs.collect();
        for job in &jobs {
            state.documents.entry(job.uri.clone()).and_modify(|it| it.had_missing_import = job.has_missing_import);
        }
        Some((solidx, forge, jobs))
    }

    fn warn_not_linted(&self, error: anyhow::Error) {
        self.warn_once(format!("`forge lint` could not be run: {error:#}"));
    }
}

/// For each job, the diagnostics of its file and the errors in what that imports, or why it was not checked.
///
/// solc stops after the first of its stages that finds an error in any file. So the files that reach no error are
/// compiled again without the others.
async fn compile(solidx: &Solidx, jobs: &[Job]) -> Vec<Result<Vec<tools::Diagnostic>, String>> {
    let mut results = vec![Ok(Vec::new()); jobs.len()];
    let mut pending: Vec<usize> = (0..jobs.len()).filter(|&it| jobs[it].saved.is_some()).collect();
    while !pending.is_empty() {
        let found = match solidx.check(pending.iter().map(|&it| jobs[it].file.clone()).collect()).await {
            Ok(found) => found,
            Err(message) => {
                pending.iter().for_each(|&it| results[it] = Err(message.clone()));
                break;
            }
        };
        let broken: BTreeSet<&String> =
            found.iter().filter(|it| it.severity == Severity::Error).map(|it| &it.path).collect();
        // An index that is stale or missing may not lead to a file that the compiler has found.
        let unreached: BTreeSet<&String> =
            broken.iter().copied().filter(|&path| pending.iter().all(|&it| !jobs[it].reach.contains(path))).collect();
        let reaches = |job: &Job, path: &String| job.reach.contains(path) || unreached.contains(path);
        for &number in &pending {
            let job = &jobs[number];
            let concerning = found
                .iter()
                .filter(|it| it.path == job.path || it.severity == Severity::Error && reaches(job, &it.path));
            results[number] = Ok(concerning.cloned().collect());
        }
        pending.retain(|&it| !broken.is_empty() && !broken.iter().any(|path| reaches(&jobs[it], path)));
    }
    results
}

/// Without it, a file that could not be checked would look as if it had passed.
fn not_checked(path: &str, cause: &str) -> tools::Diagnostic {
    tools::Diagnostic {
        path: path.into(),
        span: Span::default(),
        severity: Severity::Warning,
        code: None,
        message: format!("This file was not checked. {cause}"),
        source: "solidx",
    }
}

impl State {
    /// Those of `uris` that are open and can be edited.
    fn by_project(&self, uris: &BTreeSet<Url>) -> BTreeMap<usize, Vec<Url>> {
        let mut by_project: BTreeMap<usize, Vec<Url>> = BTreeMap::new();
        for uri in uris {
            let document = self.documents.get(uri).filter(|it| it.read_only_text.is_none());
            if let Some(home) = document.and_then(|it| it.homes.first()) {
                by_project.entry(home.project).or_default().push(uri.clone());
            }
        }
        by_project
    }

    /// Carries diagnostics to where their code is now, since the buffer may not be the text that was checked.
    fn placed(&mut self, home: &Home, batches: &[&Batch]) -> Option<Vec<Diagnostic>> {
        self.in_file(home, |FileRequest { view, positions, .. }| {
            let mut placed = Vec::new();
            for batch in batches {
                let shifts = Shifts::new(&text_diff::edits(&batch.text, &view.source.text));
                placed.extend(batch.diagnostics.iter().filter_map(|it| {
                    // One that ends at 0 is about the whole file.
                    let span = if it.span.end == 0 { it.span } else { shifts.carry(it.span)? };
                    Some(to_lsp(it, positions.range(span)))
                }));
            }
            Some(placed)
        })
    }
}

fn to_lsp(diagnostic: &tools::Diagnostic, range: Range) -> Diagnostic {
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
    };
    let code = diagnostic.code.clone().map(NumberOrString::String);
    Diagnostic::new(range, Some(severity), code, Some(diagnostic.source.into()), diagnostic.message.clone(), None, None)
}
