//! Publishes the findings of the compiler and the linter, in the background.

use super::service::Backend;
use super::state::{Asked, State};
use crate::features::shared::text_diff;
use crate::project::read_text;
use crate::tools::forge::{Forge, LintInput};
use crate::tools::solidx::Solidx;
use crate::tools::{Finding, Severity};
use crate::workspace::Home;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use tower_lsp::lsp_types::*;

/// One open file that is to be checked.
struct Job {
    path: String,
    file: PathBuf,
    /// What the compiler will read, if the file is on disk.
    saved: Option<String>,
    /// What the linter will read.
    lint: Option<(LintInput, String)>,
}

/// Findings, with the text that their offsets are in. `None` for the file as it is on disk now.
type Batch = (Vec<Finding>, Option<String>);

/// The version of a buffer, and its diagnostics.
type Report = (Option<i32>, Vec<Diagnostic>);

impl Backend {
    pub async fn keep_checking(self) {
        // The files that are not open but show errors, and the open file whose check found them.
        let mut elsewhere: BTreeMap<Url, Url> = BTreeMap::new();
        loop {
            let uris = self.to_check.take_all().await;
            let mut by_project: BTreeMap<usize, Vec<Url>> = BTreeMap::new();
            let _ = self.with_state(|state| {
                for uri in &uris {
                    if let Some(home) = state.documents.get(uri).and_then(|it| it.homes.first()) {
                        by_project.entry(home.project).or_default().push(uri.clone());
                    }
                }
            });
            let mut reports: BTreeMap<Url, Report> = BTreeMap::new();
            reports.extend(uris.iter().map(|uri| (uri.clone(), Default::default())));
            reports.extend(
                elsewhere.extract_if(.., |_, cause| uris.contains(cause)).map(|(uri, _)| (uri, Default::default())),
            );
            for (project, open) in by_project {
                let batches = self.check(project, &open).await;
                for (uri, report) in self.with_state(|state| state.diagnostics(project, batches)).unwrap_or_default() {
                    elsewhere.extend((!open.contains(&uri)).then(|| (uri.clone(), open[0].clone())));
                    reports.insert(uri, report);
                }
            }
            for (uri, (version, diagnostics)) in reports {
                self.client.publish_diagnostics(uri, diagnostics, version).await;
            }
        }
    }

    /// The findings for each path.
    async fn check(&self, project: usize, uris: &[Url]) -> BTreeMap<String, Vec<Batch>> {
        let mut batches: BTreeMap<String, Vec<Batch>> = BTreeMap::new();
        let Ok(Some((solidx, forge, jobs))) = self.with_state(|state| state.jobs(project, uris)) else {
            return batches;
        };
        let files: Vec<PathBuf> = jobs.iter().filter(|job| job.saved.is_some()).map(|job| job.file.clone()).collect();
        let findings = if files.is_empty() { Ok(Vec::new()) } else { solidx.check(&files).await };
        let mut findings = findings.map_err(|message| self.warn_once(message)).unwrap_or_default();
        for job in jobs {
            let own: Vec<Finding> = findings.extract_if(.., |it| it.path == job.path).collect();
            let is_valid = own.iter().all(|it| it.severity != Severity::Error);
            let entry = batches.entry(job.path).or_default();
            entry.push((own, job.saved));
            if let Some((forge, (input, text))) = forge.as_ref().zip(job.lint).filter(|_| is_valid) {
                let lints = forge
                    .lint(input)
                    .await
                    .map_err(|error| self.warn_once(format!("`forge lint` could not be run: {error}")));
                entry.push((lints.unwrap_or_default(), Some(text)));
            }
        }
        for finding in findings {
            batches.entry(finding.path.clone()).or_default().push((vec![finding], None));
        }
        batches
    }

    /// Checks again every open file of these projects.
    pub fn check_projects(&self, state: &State, projects: &BTreeSet<usize>) {
        let open =
            state.documents.iter().filter(|(_, it)| it.homes.iter().any(|home| projects.contains(&home.project)));
        open.for_each(|(uri, _)| self.to_check.push(uri.clone()));
    }
}

impl State {
    fn jobs(&mut self, project: usize, uris: &[Url]) -> Option<(Solidx, Option<Forge>, Vec<Job>)> {
        let owner = self.workspace.projects.get(project).filter(|_| self.settings.diagnostics)?;
        let (solidx, forge) =
            (Solidx::new(owner, &self.settings), Forge::find(owner, &self.settings).filter(|_| self.settings.lint));
        let jobs = uris.iter().filter_map(|uri| {
            self.in_document(uri, |Asked { view, .. }| {
                let (path, file) = (view.source.path.clone(), view.project.absolute(&view.source.path));
                let is_linted =
                    forge.is_some() && !view.project.is_dependency(&path) && view.source.outline.refusal().is_none();
                let lint = is_linted.then(|| (LintInput::new(view.project, view.source), view.source.text.clone()));
                Some(Job { saved: read_text(&file).map(|it| it.0), path, file, lint })
            })
        });
        let jobs = jobs.collect();
        Some((solidx, forge, jobs))
    }

    /// Carries the findings to where their code is now, since the buffer may not be the text that was checked.
    fn diagnostics(&mut self, project: usize, batches: BTreeMap<String, Vec<Batch>>) -> Vec<(Url, Report)> {
        let mut reports = Vec::new();
        for (path, batches) in batches {
            let report = self.in_file(&Home { project, path }, |Asked { view, positions, output, .. }| {
                let mut diagnostics = Vec::new();
                for (findings, text) in &batches {
                    let text =
                        text.clone().or_else(|| Some(read_text(&view.project.absolute(&view.source.path))?.0))?;
                    let edits = text_diff::edits(&text, &view.source.text);
                    let carried = findings.iter().filter_map(|it| {
                        let span = text_diff::carry(it.span, &edits).or(Some(it.span).filter(|span| span.end == 0))?;
                        Some(diagnostic(it, positions.range(span)))
                    });
                    diagnostics.extend(carried);
                }
                Some((output.uri(&view.source.path)?, diagnostics))
            });
            reports.extend(
                report.map(|(uri, diagnostics)| {
                    (uri.clone(), (self.documents.get(&uri).map(|it| it.version), diagnostics))
                }),
            );
        }
        reports
    }
}

fn diagnostic(finding: &Finding, range: Range) -> Diagnostic {
    let severity = match finding.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
    };
    let code = finding.code.clone().map(NumberOrString::String);
    Diagnostic::new(range, Some(severity), code, Some(finding.source.into()), finding.message.clone(), None, None)
}
