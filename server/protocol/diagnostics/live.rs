//! Runs solidx's own checks on the open files, in the gaps between the client's messages.

use super::super::backend::Backend;
use super::super::state::{FileRequest, State};
use crate::workspace::Home;
use solidx::sema::reachable::import_closure;
use std::collections::BTreeSet;
use std::time::Duration;
use tower_lsp::lsp_types::Url;

/// The other open files wait this long after the last edit.
const OTHERS_QUIET: Duration = Duration::from_millis(30);

/// The pause in typing after which the compiler runs.
const TYPING_PAUSE: Duration = Duration::from_millis(500);

impl Backend {
    pub fn document_opened(&self, state: &mut State, uri: &Url) {
        state.diagnostics.changed.extend(state.documents.get(uri).into_iter().flat_map(|it| it.homes.clone()));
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
        state.open_importers(uri).into_iter().for_each(|it| self.to_check.push(it));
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
                if tokio::time::timeout(OTHERS_QUIET, self.diagnostics_due.notified()).await.is_err() {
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

    /// The open files that can be edited, each with the home that answers for it.
    pub(super) fn editable(&self) -> Vec<(Url, Home)> {
        let editable = self.documents.iter().filter(|(_, it)| it.read_only_text.is_none());
        let mut all: Vec<_> = editable.filter_map(|(uri, it)| Some((uri.clone(), it.homes.first()?.clone()))).collect();
        all.sort();
        all
    }

    /// The paths of a file and of all that it imports.
    fn reach(&mut self, home: &Home) -> BTreeSet<String> {
        let paths = self.in_file(home, |FileRequest { view, .. }| {
            Some(import_closure(view.project, view.source).iter().map(|it| it.path.clone()).collect())
        });
        paths.unwrap_or_default()
    }

    /// The other open files that import one of `homes`, directly or not.
    fn open_importers_of(&mut self, homes: &BTreeSet<Home>) -> Vec<Url> {
        let importers = self.editable().into_iter().filter(|(_, home)| {
            let mut others = homes.iter().filter(|it| it.project == home.project && *it != home).peekable();
            let reach = if others.peek().is_some() { self.reach(home) } else { BTreeSet::new() };
            others.any(|it| reach.contains(&it.path))
        });
        importers.map(|(uri, _)| uri).collect()
    }

    fn open_importers(&mut self, uri: &Url) -> Vec<Url> {
        let homes = self.documents.get(uri).into_iter().flat_map(|it| it.homes.clone()).collect();
        self.open_importers_of(&homes)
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
            let has_other_change = changed.iter().any(|it| it.project == home.project && *it != home);
            let document = self.documents.get_mut(&uri).filter(|_| has_other_change);
            if document.is_some_and(|it| it.diagnostics.checks.forget_importers()) {
                affected.push(uri);
            }
        }
        affected.iter().for_each(|uri| self.expire_diagnostics(uri));
    }

    /// Brings solidx's own diagnostics of an open file up to date. False if `should_stop` has put that off.
    pub(super) fn update_own(&mut self, uri: &Url, should_stop: &dyn Fn() -> bool) -> bool {
        let Some(document) = self.documents.get_mut(uri).filter(|it| it.diagnostics.own.is_none()) else { return true };
        let mut checks = std::mem::take(&mut document.diagnostics.checks);
        // A check that panics is not tried again and again.
        document.diagnostics.own = Some(Vec::new());
        let own = self.in_document(uri, |FileRequest { view, .. }| Some(checks.run(view, should_stop)));
        let own = own.unwrap_or(Some(Vec::new()));
        let is_done = own.is_some();
        if let Some(document) = self.documents.get_mut(uri) {
            (document.diagnostics.checks, document.diagnostics.own) = (checks, own);
        }
        is_done
    }
}
