//! Runs the indexer in the background, and notices an index that somebody else has written.

use super::backend::Backend;
use super::state::State;
use crate::tools::solidx::Solidx;
use std::time::Duration;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

/// How often an idle server looks for an index that somebody else has written.
const LOOK_INTERVAL: Duration = Duration::from_secs(1);

/// How long the client may take to accept a progress report.
const PROGRESS_WAIT: Duration = Duration::from_millis(500);

impl State {
    /// How the project is to be indexed, if it is.
    fn indexer(&self, project: usize) -> Option<Solidx> {
        let project = self.workspace.projects.get(project).filter(|it| it.may_be_indexed())?;
        self.settings.auto_index.then(|| Solidx::new(project, &self.settings))
    }
}

impl Backend {
    pub async fn keep_looking_for_indexes(self) {
        loop {
            tokio::time::sleep(LOOK_INTERVAL).await;
            let _ = self.with_state(|_| ());
        }
    }

    pub async fn keep_indexing(self) {
        for run in 0.. {
            for project in self.to_index.take_all().await {
                let wanted = self.with_state(|state| {
                    let root = state.workspace.projects.get(project)?.root.display().to_string();
                    Some((state.indexer(project)?, root, state.client.progress))
                });
                let Ok(Some((solidx, root, has_progress))) = wanted else { continue };
                let token = NumberOrString::String(format!("solidx/index/{project}/{run}"));
                let is_shown = has_progress && self.create_progress(&token).await;
                if is_shown {
                    let begin =
                        WorkDoneProgressBegin { title: "Indexing".into(), message: Some(root), ..Default::default() };
                    self.report(&token, WorkDoneProgress::Begin(begin)).await;
                }
                // A save does not end a run: on a large project none might ever finish.
                let is_wanted = |state: &State| state.indexer(project).as_ref() == Some(&solidx);
                if let Some(Err(message)) = self.while_wanted(is_wanted, solidx.index()).await {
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
}
