//! Serialises the result of a request once, straight into the body of its response.
//!
//! tower-lsp would first copy the result into a tree of JSON values, which for a long list takes longer than working it
//! out. So a handler gives tower-lsp `null`, and leaves the real response in the `Backend` for the transport to send.

use serde::Serialize;
use tower_lsp::jsonrpc::Id;

/// The body of a response, as JSON.
pub type Encoded = serde_json::Result<Vec<u8>>;

/// Makes the response to one request.
pub struct Reply {
    pub id: Id,
}

#[derive(Serialize)]
struct Success<'a, T> {
    jsonrpc: &'static str,
    id: &'a Id,
    result: &'a T,
}

impl Reply {
    pub fn encode(&self, result: &impl Serialize) -> Encoded {
        serde_json::to_vec(&Success { jsonrpc: "2.0", id: &self.id, result })
    }
}
