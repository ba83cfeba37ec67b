//! What the handlers and the background tasks share: the state under its lock, the queues and the client.

use super::capabilities::ClientFeatures;
use super::inbox::Inbox;
use super::queue::Queue;
use super::reply::{Encoded, Reply};
use super::state::State;
use crate::settings::Settings;
use crate::workspace::Workspace;
use std::collections::{BTreeSet, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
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
    /// The body of the response to the request that was just handled, for the transport to send.
    prepared_response: Arc<Mutex<Option<Vec<u8>>>>,
    warned: Arc<Mutex<HashSet<String>>>,
    /// Wakes the work that runs only while it is wanted.
    state_changed: Arc<Notify>,
}

/// What `Backend::with_state` knows of the projects before the work.
struct ProjectsBefore {
    count: usize,
    /// Those whose index has just been opened anew.
    reloaded: Vec<usize>,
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
        Backend {
            client,
            state: Arc::new(Mutex::new(state)),
            to_index: Arc::default(),
            to_check: Arc::default(),
            to_check_importers: Arc::default(),
            diagnostics_due: Arc::default(),
            warm_up_due: Arc::default(),
            inbox,
            prepared_response: Arc::default(),
            warned: Arc::default(),
            state_changed: Arc::default(),
        }
    }

    fn lock_state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` on the newest index. A panic in it fails one request, not the server.
    // This is compiled anew for each of its many callers, so all but the call of `work` is in other functions.
    pub fn with_state<T>(&self, work: impl FnOnce(&mut State) -> T) -> Result<T> {
        let state = &mut *self.lock_state();
        let before = self.reload_indexes(state);
        let result = catch_unwind(AssertUnwindSafe(|| work(state)));
        self.schedule_background_work(state, before);
        result.map_err(|_| Error::internal_error())
    }

    /// Opens each index that was written since the last look, and has the open files of its project checked again.
    fn reload_indexes(&self, state: &mut State) -> ProjectsBefore {
        let mut reloaded = Vec::new();
        for (id, project) in state.workspace.projects.iter_mut().enumerate() {
            if project.reload_index() {
                reloaded.push(id);
            }
        }
        let count = state.workspace.projects.len();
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
        ProjectsBefore { count, reloaded }
    }

    /// Starts what the work under the lock has made due, such as the indexing of a project that it has opened.
    fn schedule_background_work(&self, state: &mut State, before: ProjectsBefore) {
        if before.count < state.workspace.projects.len() {
            state.share_buffers();
        }
        for (id, project) in state.workspace.projects.iter_mut().enumerate() {
            if let Some(index) = &project.index {
                index.release();
            }
            let is_new = id >= before.count;
            let was_just_read = is_new || before.reloaded.contains(&id);
            if was_just_read {
                self.warm_up_due.notify_one();
            }
            let is_stale = project.take_index_stale();
            let lacks_index = was_just_read && project.index.is_none();
            if is_stale || is_new || lacks_index {
                self.to_index.push(id);
            }
            if was_just_read
                && !state.settings.auto_index
                && let Some(error) = &project.index_error
            {
                self.warn_once(format!("{} is not used: {error}.", project.index_path.display()));
            }
        }
        self.send_status(state);
        self.state_changed.notify_waiters();
    }

    /// For the request that is being handled. A handler can call it only before its first wait.
    pub fn reply(&self) -> Result<Reply> {
        let id = self.inbox.current_id().ok_or_else(Error::internal_error)?;
        Ok(Reply { id })
    }

    /// Has the transport send this in the place of what the handler returns.
    pub fn prepare_response(&self, response: Encoded) -> Result<()> {
        let body = response.map_err(|_| Error::internal_error())?;
        *self.prepared_response.lock().unwrap_or_else(PoisonError::into_inner) = Some(body);
        Ok(())
    }

    pub fn take_prepared_response(&self) -> Option<Vec<u8>> {
        self.prepared_response.lock().unwrap_or_else(PoisonError::into_inner).take()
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
                    let state = self.lock_state();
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
        for uri in state.open_in(|project| projects.contains(&project)) {
            self.check_anew(state, &uri);
        }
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
        let Ok(mut warned) = self.warned.lock() else { return };
        if warned.insert(message.clone()) {
            let client = self.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
        }
    }
}
