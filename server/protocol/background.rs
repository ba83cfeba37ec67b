//! Work that no request waits for: running the indexer, and noticing a new index.

use super::service::Backend;
use crate::tools::solidx::Solidx;
use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;
use tokio::sync::Notify;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

/// How long things must be quiet before work starts, so that saving many files is one run.
const QUIET: Duration = Duration::from_millis(200);

/// How often an idle server looks for an index that somebody else has written.
const LOOK_INTERVAL: Duration = Duration::from_secs(1);

/// How long the client may take to accept a progress report.
const PROGRESS_WAIT: Duration = Duration::from_millis(500);

/// Things to be done, each once however often it is asked for.
pub struct Queue<T> {
    items: Mutex<BTreeSet<T>>,
    arrival: Notify,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue { items: Mutex::default(), arrival: Notify::new() }
    }
}

impl<T: Ord> Queue<T> {
    pub fn push(&self, item: T) {
        if let Ok(mut items) = self.items.lock() {
            items.insert(item);
        }
        self.arrival.notify_one();
    }

    /// Waits for something to arrive, then for quiet.
    pub async fn take_all(&self) -> BTreeSet<T> {
        self.arrival.notified().await;
        while tokio::time::timeout(QUIET, self.arrival.notified()).await.is_ok() {}
        self.items.lock().map(|mut items| std::mem::take(&mut *items)).unwrap_or_default()
    }
}

impl Backend {
    pub fn start_background(&self) {
        tokio::spawn(self.clone().keep_indexing());
        tokio::spawn(self.clone().keep_checking());
        let backend = self.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(LOOK_INTERVAL).await;
                let _ = backend.with_state(|_| ());
            }
        });
    }

    async fn keep_indexing(self) {
        for run in 0.. {
            for project in self.to_index.take_all().await {
                let wanted = self.with_state(|state| {
                    let project = state
                        .workspace
                        .projects
                        .get(project)
                        .filter(|it| state.settings.auto_index && it.may_be_indexed())?;
                    Some((
                        Solidx::new(project, &state.settings),
                        project.root.display().to_string(),
                        state.abilities.progress,
                    ))
                });
                let Ok(Some((solidx, root, has_progress))) = wanted else { continue };
                let token = NumberOrString::String(format!("solidx/index/{project}/{run}"));
                let is_shown = has_progress && self.create_progress(&token).await;
                if is_shown {
                    let begin =
                        WorkDoneProgressBegin { title: "Indexing".into(), message: Some(root), ..Default::default() };
                    self.report(&token, WorkDoneProgress::Begin(begin)).await;
                }
                if let Err(message) = solidx.index().await {
                    self.warn_once(message);
                }
                let _ = self.with_state(|_| ());
                if is_shown {
                    self.report(&token, WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
                }
            }
        }
    }

    async fn create_progress(&self, token: &NumberOrString) -> bool {
        let (client, parameters) = (self.client.clone(), WorkDoneProgressCreateParams { token: token.clone() });
        // tower-lsp panics on the answer to a request that was given up, so the request runs on by itself.
        let request = tokio::spawn(async move { client.send_request::<WorkDoneProgressCreate>(parameters).await });
        matches!(tokio::time::timeout(PROGRESS_WAIT, request).await, Ok(Ok(Ok(()))))
    }

    async fn report(&self, token: &NumberOrString, progress: WorkDoneProgress) {
        let parameters = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(progress) };
        self.client.send_notification::<Progress>(parameters).await;
    }

    /// Asks the client to ask again for what it shows all the time.
    pub fn refresh_client(&self, abilities: super::capabilities::Abilities) {
        let (for_hints, for_tokens) = (self.client.clone(), self.client.clone());
        if abilities.hint_refresh {
            tokio::spawn(async move { for_hints.inlay_hint_refresh().await });
        }
        if abilities.token_refresh {
            tokio::spawn(async move { for_tokens.semantic_tokens_refresh().await });
        }
    }

    pub fn watch_files(&self) {
        let watchers = ["**/*.sol", "**/foundry.toml", "**/hardhat.config.*", "**/remappings.txt", "**/.solidx.db"]
            .map(|glob| serde_json::json!({ "globPattern": glob }));
        let registration = Registration {
            id: "solidx/files".into(),
            method: "workspace/didChangeWatchedFiles".into(),
            register_options: Some(serde_json::json!({ "watchers": watchers })),
        };
        let client = self.client.clone();
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
}
