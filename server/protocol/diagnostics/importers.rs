//! After a save, finds the errors in the files that import the saved one: by solidx's own checks, then by the compiler.
//!
//! A file stays reported until a later save, or a change on disk, has fixed it. The compiler reads the saved texts
//! here, so typing on does not end its run.

use super::super::backend::{Backend, ImporterCheck};
use super::super::state::{FileRequest, State};
use super::Broken;
use crate::features::diagnostics::{Diagnostic, Duplicates, Findings, OwnChecks};
use crate::tools::solidx::Solidx;
use crate::workspace::Home;
use solidx::sema::reachable::import_closure;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use tower_lsp::lsp_types::Url;

/// So many paths fit on a command line everywhere.
const FILES_PER_RUN: usize = 200;

impl Backend {
    pub fn document_saved(&self, state: &State, uri: &Url) {
        for home in state.homes_of(uri) {
            self.to_check_importers.push(ImporterCheck { project: home.project, saved: Some(home.path) });
        }
    }

    pub async fn keep_checking_importers(self) {
        loop {
            let queued = self.to_check_importers.take_all().await;
            for project in BTreeSet::from_iter(queued.iter().map(|it| it.project)) {
                let in_project = queued.iter().filter(|it| it.project == project);
                let saved: Vec<&str> = in_project.clone().filter_map(|it| it.saved.as_deref()).collect();
                let homes = self.with_state(|state| state.importers_to_check(project, &saved)).unwrap_or_default();
                if homes.is_empty() {
                    self.diagnostics_due.notify_one();
                    continue;
                }
                let is_wanted = |_: &State| !self.to_check_importers.contains(&ImporterCheck { project, saved: None });
                let check = async {
                    let is_done = self.while_wanted(is_wanted, self.check_importers(project, &homes)).await.is_some();
                    self.deliver_due().await;
                    is_done
                };
                if !self.with_progress("Checking importers", saved.join(", "), check).await {
                    for unfinished in in_project {
                        self.to_check_importers.push(unfinished.clone());
                    }
                }
            }
        }
    }

    async fn check_importers(&self, project: usize, homes: &[Home]) {
        let mut own = BTreeMap::new();
        for home in homes {
            own.insert(home, self.own_errors(home).await);
        }
        self.diagnostics_due.notify_one();

        for homes in homes.chunks(FILES_PER_RUN) {
            let Ok((solidx, files)) = self.with_state(|state| state.compiler_run(project, homes)) else { return };
            let mut found = Vec::new();
            if !files.is_empty() {
                let report = solidx.check(files, BTreeMap::new()).await;
                self.warn_not_compiled(&report);
                found = report.map_or(Vec::new(), |report| report.diagnostics);
            }
            let _ = self.with_state(|state| {
                for home in homes {
                    state.store_importer(home, &own[home], &found);
                }
            });
        }
    }

    /// Runs solidx's own checks on a file, in as many turns as that takes.
    async fn own_errors(&self, home: &Home) -> Vec<Diagnostic> {
        let mut checks = OwnChecks::default();
        loop {
            let should_stop = self.inbox.turn().await;
            match self.with_state(|state| state.check_importer(home, &mut checks, &should_stop)) {
                Ok(Some(errors)) => return errors,
                Ok(None) => continue,
                Err(_) => return Vec::new(),
            }
        }
    }
}

impl State {
    /// The program that checks `homes`, and their files. The open ones are left to `compiling`.
    fn compiler_run(&self, project: usize, homes: &[Home]) -> (Solidx, Vec<PathBuf>) {
        let owner = &self.workspace.projects[project];
        let closed = homes.iter().filter(|home| owner.buffer(&home.path).is_none());
        let files = closed.map(|home| owner.absolute(&home.path)).filter(|file| file.is_file());
        (Solidx::new(owner, &self.settings), files.collect())
    }

    /// The project's own files that import one of `saved`, and those that are reported now.
    fn importers_to_check(&mut self, project: usize, saved: &[&str]) -> Vec<Home> {
        self.diagnostics.are_closed_files_due = true;
        if !self.settings.diagnostics {
            self.diagnostics.broken.clear();
            return Vec::new();
        }
        let mut homes: BTreeSet<Home> =
            self.diagnostics.broken.keys().filter(|it| it.project == project).cloned().collect();
        for &path in saved {
            let importers = self.in_project(project, |output| output.project.importers_now(path));
            homes.extend(importers.into_iter().flatten().map(|path| Home { project, path }));
        }
        homes.into_iter().filter(|home| !self.workspace.projects[project].is_dependency(&home.path)).collect()
    }

    /// Stores the errors that solidx's own checks find, and gives them. `None` if `should_stop` has put that off.
    fn check_importer(
        &mut self,
        home: &Home,
        checks: &mut OwnChecks,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Vec<Diagnostic>> {
        let outcome = self.in_file(home, |FileRequest { view, .. }| {
            let errors = checks.errors(view, should_stop);
            Some(errors.map(|errors| (Findings::new(view.source, errors.clone()), errors)))
        });
        let (findings, errors) = match outcome {
            Some(unless_stopped) => unless_stopped?,
            // A file that has gone has none.
            None => Default::default(),
        };
        let earlier = self.diagnostics.broken.remove(home).unwrap_or_default();
        self.store_broken(home, Broken { own: findings, ..earlier });
        Some(errors)
    }

    fn store_importer(&mut self, home: &Home, own: &[Diagnostic], found: &[(String, Diagnostic)]) {
        let in_file = found.iter().filter(|(path, _)| *path == home.path).map(|(_, diagnostic)| diagnostic);
        let errors: Vec<&Diagnostic> = in_file.filter(|diagnostic| diagnostic.is_error()).collect();
        let mut findings = None;
        if !errors.is_empty() {
            findings = self.in_file(home, |FileRequest { view, .. }| {
                let duplicates = Duplicates::new(view.source, own);
                let new_errors = errors.iter().copied().filter(|error| !duplicates.has(&home.path, error));
                Some(Findings::new(view.source, new_errors.cloned().collect()))
            });
        }
        let earlier = self.diagnostics.broken.remove(home).unwrap_or_default();
        self.store_broken(home, Broken { compiled: findings.unwrap_or_default(), ..earlier });
    }

    /// A file without errors is not kept.
    fn store_broken(&mut self, home: &Home, broken: Broken) {
        if !broken.own.is_empty() || !broken.compiled.is_empty() {
            self.diagnostics.broken.insert(home.clone(), broken);
            self.in_file(home, |FileRequest { view, .. }| {
                view.project.track_inputs(&import_closure(view.project, view.source));
                Some(())
            });
        }
        self.diagnostics.are_closed_files_due = true;
    }
}
