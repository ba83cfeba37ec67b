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
use tower_lsp::lsp_types::Url;

/// So many paths fit on a command line everywhere.
const FILES_PER_RUN: usize = 200;

impl Backend {
    pub fn document_saved(&self, state: &State, uri: &Url) {
        let homes = state.documents.get(uri).into_iter().flat_map(|it| &it.homes);
        for home in homes {
            self.to_check_importers.push(ImporterCheck { project: home.project, saved: Some(home.path.clone()) });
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
                    in_project.for_each(|it| self.to_check_importers.push(it.clone()));
                }
            }
        }
    }

    async fn check_importers(&self, project: usize, homes: &[Home]) {
        let mut own = BTreeMap::new();
        for home in homes {
            let mut checks = OwnChecks::default();
            let errors = loop {
                let should_stop = self.inbox.turn().await;
                match self.with_state(|state| state.check_importer(home, &mut checks, &should_stop)) {
                    Ok(None) => {}
                    outcome => break outcome.ok().flatten().unwrap_or_default(),
                }
            };
            own.insert(home, errors);
        }
        self.diagnostics_due.notify_one();

        for homes in homes.chunks(FILES_PER_RUN) {
            let Ok((solidx, files)) = self.with_state(|state| {
                let owner = &state.workspace.projects[project];
                let closed = homes.iter().filter(|it| owner.buffer(&it.path).is_none());
                let files: Vec<_> = closed.map(|it| owner.absolute(&it.path)).filter(|it| it.is_file()).collect();
                (Solidx::new(owner, &state.settings), files)
            }) else {
                return;
            };
            let mut found = Vec::new();
            if !files.is_empty() {
                let report = solidx.check(files, BTreeMap::new()).await;
                self.warn_not_compiled(&report);
                found = report.map_or(Vec::new(), |it| it.diagnostics);
            }
            let _ = self.with_state(|state| homes.iter().for_each(|it| state.store_importer(it, &own[it], &found)));
        }
    }
}

impl State {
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
        homes.into_iter().filter(|it| !self.workspace.projects[project].is_dependency(&it.path)).collect()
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
            Some(errors.map(|it| (Findings::new(view.source, it.clone()), it)))
        });
        // A file that has gone has none.
        let (findings, errors) = outcome.unwrap_or(Some(Default::default()))?;
        self.update_broken(home, |it| it.own = findings);
        Some(errors)
    }

    fn store_importer(&mut self, home: &Home, own: &[Diagnostic], found: &[(String, Diagnostic)]) {
        let errors = || found.iter().filter(|(path, it)| *path == home.path && it.is_error()).map(|it| &it.1);
        let findings = errors().next().and_then(|_| {
            self.in_file(home, |FileRequest { view, .. }| {
                let duplicates = Duplicates::new(view.source, own);
                let is_new = |other: &&Diagnostic| !duplicates.has(&home.path, other);
                Some(Findings::new(view.source, errors().filter(is_new).cloned().collect()))
            })
        });
        self.update_broken(home, |it| it.compiled = findings.unwrap_or_default());
    }

    fn update_broken(&mut self, home: &Home, change: impl FnOnce(&mut Broken)) {
        let mut broken = self.diagnostics.broken.remove(home).unwrap_or_default();
        change(&mut broken);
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
