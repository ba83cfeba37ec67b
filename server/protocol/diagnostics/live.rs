//! Runs solidx's own checks on the open files, in the gaps between the client's messages.

use super::super::backend::Backend;
use super::super::state::{FileRequest, State};
use crate::workspace::Home;
use solidx::sema::reachable::import_closure;
use std::collections::BTreeSet;
use std::time::Duration;
use tower_lsp::lsp_types::Url;

/// The other open files wait this long after the last edit.
const OTHERS_DELAY: Duration = Duration::from_millis(30);

/// The pause in typing after which the compiler runs.
const TYPING_PAUSE: Duration = Duration::from_millis(500);

impl Backend {
    pub fn document_opened(&self, state: &mut State, uri: &Url) {
        let homes = state.homes_of(uri);
        state.diagnostics.changed.extend(homes);
        // Its errors may have been published under another spelling of its URI.
        state.diagnostics.are_closed_files_due = true;
        self.check_anew(state, uri);
    }

    pub fn document_edited(&self, state: &mut State, uri: &Url) {
        let Some(document) = state.documents.get_mut(uri).filter(|it| it.read_only_text.is_none()) else { return };
        document.diagnostics.own = None;
        if state.settings.diagnostics {
            state.diagnostics.changed.extend(document.homes.iter().cloned());
            state.diagnostics.due.retain(|it| it != uri);
            state.diagnostics.due.push_front(uri.clone());
            self.diagnostics_due.notify_one();
            self.to_check.push_after(uri.clone(), TYPING_PAUSE);
        }
    }

    /// Call it before the document is dropped.
    pub fn document_closing(&self, state: &mut State, uri: &Url) {
        let Some(document) = state.documents.get(uri) else { return };
        state.diagnostics.changed.extend(document.homes.iter().cloned());
        state.diagnostics.are_closed_files_due = true;
        self.diagnostics_due.notify_one();
        // What was not saved is gone.
        let homes = BTreeSet::from_iter(state.homes_of(uri));
        for importer in state.open_importers_of(&homes) {
            self.to_check.push(importer);
        }
    }

    /// Runs every check on an open file.
    pub fn check_anew(&self, state: &mut State, uri: &Url) {
        self.check_live(state, uri);
        self.to_check.push(uri.clone());
    }

    /// Runs solidx's own checks on an open file.
    pub fn check_live(&self, state: &mut State, uri: &Url) {
        state.expire_diagnostics(uri);
        self.diagnostics_due.notify_one();
    }

    pub async fn keep_checking_live(self) {
        loop {
            self.diagnostics_due.notified().await;
            loop {
                self.deliver_due().await;
                if tokio::time::timeout(OTHERS_DELAY, self.diagnostics_due.notified()).await.is_err() {
                    break;
                }
            }
            let _ = self.with_state(State::follow_changes);
            self.deliver_due().await;
        }
    }
}

impl State {
    fn expire_diagnostics(&mut self, uri: &Url) {
        if let Some(document) = self.documents.get_mut(uri).filter(|it| it.read_only_text.is_none()) {
            document.diagnostics.own = None;
            self.diagnostics.make_due(uri);
        }
    }

    /// None if the document is not open.
    pub(super) fn homes_of(&self, uri: &Url) -> Vec<Home> {
        self.documents.get(uri).map_or(Vec::new(), |document| document.homes.clone())
    }

    /// The open files that can be edited, each with the home that answers for it.
    pub(super) fn editable(&self) -> Vec<(Url, Home)> {
        let mut all = Vec::new();
        for (uri, document) in &self.documents {
            if document.read_only_text.is_none()
                && let Some(home) = document.homes.first()
            {
                all.push((uri.clone(), home.clone()));
            }
        }
        all.sort();
        all
    }

    /// The paths of a file and of all that it imports.
    fn closure_paths(&mut self, home: &Home) -> BTreeSet<String> {
        let paths = self.in_file(home, |FileRequest { view, .. }| {
            let sources = import_closure(view.project, view.source);
            Some(sources.iter().map(|source| source.path.clone()).collect())
        });
        paths.unwrap_or_default()
    }

    /// The other open files that import one of `homes`, directly or not.
    fn open_importers_of(&mut self, homes: &BTreeSet<Home>) -> Vec<Url> {
        let mut importers = Vec::new();
        for (uri, home) in self.editable() {
            let others: Vec<&Home> = homes.iter().filter(|other| is_other_file(other, &home)).collect();
            if others.is_empty() {
                continue;
            }
            let imported = self.closure_paths(&home);
            if others.iter().any(|other| imported.contains(&other.path)) {
                importers.push(uri);
            }
        }
        importers
    }

    /// Makes those open files due that the changes since the last call can affect.
    pub(super) fn follow_changes(&mut self) {
        let changed = std::mem::take(&mut self.diagnostics.changed);
        if changed.is_empty() || !self.settings.diagnostics {
            return;
        }
        let mut affected = self.open_importers_of(&changed);
        // A changed file may have begun or ceased to use a name that another only passes on, or to import that at all.
        for (uri, home) in self.editable() {
            if changed.iter().any(|other| is_other_file(other, &home))
                && let Some(document) = self.documents.get_mut(&uri)
                && document.diagnostics.checks.forget_importers()
            {
                affected.push(uri);
            }
        }
        for uri in &affected {
            self.expire_diagnostics(uri);
        }
    }

    /// Brings solidx's own diagnostics of an open file up to date. False if `should_stop` has put that off.
    pub(super) fn update_own(&mut self, uri: &Url, should_stop: &dyn Fn() -> bool) -> bool {
        let Some(document) = self.documents.get_mut(uri) else { return true };
        if document.diagnostics.own.is_some() {
            return true;
        }
        let mut checks = std::mem::take(&mut document.diagnostics.checks);
        // A check that panics is not tried again and again.
        document.diagnostics.own = Some(Vec::new());
        let own = self.in_document(uri, |FileRequest { view, .. }| Some(checks.run(view, should_stop)));
        let own = own.unwrap_or(Some(Vec::new()));
        let is_done = own.is_some();
        if let Some(document) = self.documents.get_mut(uri) {
            document.diagnostics.checks = checks;
            document.diagnostics.own = own;
        }
        is_done
    }
}

/// Whether the two are different files of one project.
fn is_other_file(one: &Home, other: &Home) -> bool {
    one.project == other.project && one.path != other.path
}
