//! The client's roots: the folders that it says it works in.

#![expect(deprecated, reason = "the protocol is phasing roots out, but today's clients send them")]

use rmcp::RoleServer;
use rmcp::model::{
    InputRequest, InputRequests, InputRequiredResult, InputResponses, ListRootsRequest, ListRootsResult,
    ProtocolVersion,
};
use rmcp::service::RequestContext;
use serde::Deserialize;
use std::path::PathBuf;
use std::time::Duration;
use tokio::sync::Mutex;
use tower_lsp::lsp_types::Url;

/// A client that does not answer in this time is taken to have no roots.
const TIME_LIMIT: Duration = Duration::from_secs(3);

/// What the question and its answer are called in a call that is sent twice.
const INPUT_KEY: &str = "roots";

#[derive(Default)]
pub struct Roots {
    /// The last answer of a client that announces changes.
    known: Mutex<Option<ListRootsResult>>,
}

pub enum Answer {
    /// Absolute, with links resolved.
    Folders(Vec<PathBuf>),
    /// Since 2026-07-28 a server sends no requests. It gives this as its result, and the client calls again.
    Ask(InputRequiredResult),
}

impl Roots {
    /// `responses` are those that came with the call.
    pub async fn get(&self, context: &RequestContext<RoleServer>, responses: Option<&InputResponses>) -> Answer {
        let Some(capability) = context.client_capabilities().and_then(|it| it.roots) else {
            return Answer::Folders(Vec::new());
        };
        let list = if context.protocol_version().is_none_or(|it| it < ProtocolVersion::V_2026_07_28) {
            self.request(context, capability.list_changed == Some(true)).await
        } else if let Some(responses) = responses {
            responses.get(INPUT_KEY).and_then(|it| ListRootsResult::deserialize(it).ok())
        } else {
            let question = InputRequest::ListRoots(ListRootsRequest::default());
            let requests = InputRequests::from([(INPUT_KEY.into(), question)]);
            return Answer::Ask(InputRequiredResult::from_input_requests(requests));
        };
        let roots = list.map(|it| it.roots).unwrap_or_default();
        Answer::Folders(roots.iter().filter_map(|it| folder(&it.uri)).collect())
    }

    pub async fn forget(&self) {
        *self.known.lock().await = None;
    }

    async fn request(&self, context: &RequestContext<RoleServer>, announces_changes: bool) -> Option<ListRootsResult> {
        let mut known = self.known.lock().await;
        if known.is_none() || !announces_changes {
            let response = tokio::time::timeout(TIME_LIMIT, context.peer.list_roots()).await;
            *known = response.ok().and_then(Result::ok);
        }
        known.clone()
    }
}

/// `None` for what is not on this machine, as when the server runs in a container.
fn folder(uri: &str) -> Option<PathBuf> {
    let url = Url::parse(uri).ok().filter(|it| it.scheme() == "file")?;
    crate::project::paths::real_folder(&url.to_file_path().ok()?).ok()
}
