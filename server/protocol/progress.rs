//! Shows the user that background work is running.

use super::backend::Backend;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

/// How long the client may take to accept a progress report.
const PROGRESS_WAIT: Duration = Duration::from_millis(500);

static REPORTS: AtomicU64 = AtomicU64::new(0);

impl Backend {
    pub async fn with_progress<T>(&self, title: &str, message: String, work: impl Future<Output = T>) -> T {
        let number = REPORTS.fetch_add(1, Ordering::Relaxed);
        let token = NumberOrString::String(format!("solidx/{title}/{number}"));
        let is_supported = self.with_state(|state| state.client.progress) == Ok(true);
        let is_shown = is_supported && self.create_progress(&token).await;
        if is_shown {
            let begin = WorkDoneProgressBegin { title: title.into(), message: Some(message), ..Default::default() };
            self.report(&token, WorkDoneProgress::Begin(begin)).await;
        }
        let outcome = work.await;
        if is_shown {
            self.report(&token, WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        }
        outcome
    }

    async fn create_progress(&self, token: &NumberOrString) -> bool {
        let client = self.client.clone();
        let parameters = WorkDoneProgressCreateParams { token: token.clone() };
        // tower-lsp panics on the answer to a request that was given up, so the request runs on by itself.
        let request = tokio::spawn(async move { client.send_request::<WorkDoneProgressCreate>(parameters).await });
        matches!(tokio::time::timeout(PROGRESS_WAIT, request).await, Ok(Ok(Ok(()))))
    }

    async fn report(&self, token: &NumberOrString, progress: WorkDoneProgress) {
        let parameters = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(progress) };
        self.client.send_notification::<Progress>(parameters).await;
    }
}
