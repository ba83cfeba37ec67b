//! What the handlers and the background tasks share: the state under its lock, the queues and the client.

use super::capabilities::ClientFeatures;
use super::inbox::Inbox;
use super::queue::Queue;
use super::state::State;
use crate::index::Index;
use crate::settings::Settings;
use crate::workspace::Workspace;
use std::collections::{BTreeSet, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use tokio::sync::Notify;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{MessageType, Url};

/// A call to check the files that import a saved one, and again those in which a save has left errors.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct ImporterCheck {
    pub project: usize,
    /// The path of the saved file. Without one, only the files with errors are checked.
    pub saved: Option<String>,
}

#[derive(Clone)]
pub struct Backend {
    pub client: Client,
    state: Arc<Mutex<State>>,
    /// Projects, by position.
    pub to_index: Arc<Queue<usize>>,
    /// Open files, for the compiler and the linter.
    pub to_check: Arc<Queue<Url>>,
    pub to_check_importers: Arc<Queue<ImporterCheck>>,
    /// Wakes the task that publishes diagnostics.
    pub diagnostics_due: Arc<Notify>,
    pub warm_up_due: Arc<Notify>,
    pub inbox: Arc<Inbox>,
    /// The result of the request that was just handled, as JSON, for the transport to send.
    pub prepared: Arc<Mutex<Option<Vec<u8>>>>,
    warned: Arc<Mutex<HashSet<String>>>,
    /// Wakes the work that runs only while it is wanted.
    state_changed: Arc<Notify>,
}

impl Backend {
    pub fn new(client: Client, named_index: Option<PathBuf>, settings: Settings, inbox: Arc<Inbox>) -> Self {
        let state = State {
            workspace: Workspace::new(named_index, inbox.interrupt.clone()),
            documents: Default::default(),
            diagnostics: Default::default(),
            activities: Default::default(),
            settings,
            settings_version: 0,
            is_shut_down: false,
            client: ClientFeatures::default(),
        };
        let (to_index, to_check, to_check_importers, diagnostics_due, prepared, warned, state_changed) =
            Default::default();
        Backend {
            client,
            state: Arc::new(Mutex::new(state)),
            to_index,
            to_check,
            to_check_importers,
            diagnostics_due,
            warm_up_due: Arc::default(),
            inbox,
            prepared,
            warned,
            state_changed,
        }
    }

    /// Runs `work` on the newest index. A panic in it fails one request, not the server.
    pub fn with_state<T>(&self, work: impl FnOnce(&mut State) -> T) -> Result<T> {
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let known = state.workspace.projects.len();
        let reloaded: Vec<usize> = (0..known).filter(|&it| state.workspace.projects[it].reload_index()).collect();
        if !reloaded.is_empty() {
            state.share_buffers();
            self.refresh_client(state.client);
            for uri in state.open_in(|project| reloaded.contains(&project)) {
                self.check_live(state, &uri);
                // A dependency may have been installed, of which not every client tells.
                if state.documents[&uri].had_missing_import {
                    self.to_check.push(uri);
                }
            }
        }
        let result = catch_unwind(AssertUnwindSafe(|| work(state)));
        if known < state.workspace.projects.len() {
            state.share_buffers();
        }
        for (id, project) in state.workspace.projects.iter_mut().enumerate() {
            project.index.iter().for_each(Index::release);
            let is_new = id >= known || reloaded.contains(&id);
            if is_new {
                self.warm_up_due.notify_one();
            }
            let lacks_index = is_new && project.index.is_none();
            if project.take_index_stale() || id >= known || lacks_index {
                self.to_index.push(id);
            }
            if let Some(error) = project.index_error.as_ref().filter(|_| is_new && !state.settings.auto_index) {
                self.warn_once(format!("{} is not used: {error}.", project.index_path.display()));
            }
        }
        self.send_status(state);
        self.state_changed.notify_waiters();
        result.map_err(|_| Error::internal_error())
    }

    /// Runs `work` to its end, unless a message makes `is_wanted` false. Then it is dropped, which ends its programs.
    pub async fn while_wanted<T>(
        &self,
        is_wanted: impl Fn(&State) -> bool,
        work: impl Future<Output = T>,
    ) -> Option<T> {
        let unwanted = async {
            loop {
                let changed = self.state_changed.notified();
                let is_over = {
                    let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
                    state.is_shut_down || !is_wanted(&state)
                };
                if is_over {
                    break;
                }
                changed.await;
            }
        };
        tokio::select! {
            biased;
            () = unwanted => None,
            done = work => Some(done),
        }
    }

    /// Indexes these projects again, and checks their open files.
    pub fn refresh_projects(&self, state: &mut State, projects: BTreeSet<usize>) {
        for &project in &projects {
            state.workspace.projects[project].forget_inputs();
            self.to_index.push(project);
            self.to_check_importers.push(ImporterCheck { project, saved: None });
        }
        state.open_in(|project| projects.contains(&project)).iter().for_each(|uri| self.check_anew(state, uri));
    }

    /// Files of these projects were made, changed, moved or removed by something other than a save.
    pub fn follow_files(&self, state: &mut State, projects: BTreeSet<usize>) {
        for &project in &projects {
            state.workspace.projects[project].files_changed();
        }
        self.refresh_projects(state, projects);
    }

    /// Asks the client to ask again for what it shows all the time.
    pub fn refresh_client(&self, features: ClientFeatures) {
        if features.hint_refresh {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        if features.lens_refresh {
            let client = self.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
        if features.token_refresh {
            let client = self.client.clone();
            tokio::spawn(async move { client.semantic_tokens_refresh().await });
        }
    }

    pub fn warn_once(&self, message: String) {
        if self.warned.lock().is_ok_and(|mut warned| warned.insert(message.clone())) {
            let client = self.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
        }
    }
}
