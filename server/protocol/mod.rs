//! The one layer that knows LSP: URIs, positions, capabilities and tower-lsp.

mod background;
mod capabilities;
mod diagnostics;
mod documents;
mod editing;
mod navigation;
mod positions;
mod service;
mod state;
mod structure;
mod transport;
mod while_typing;

pub use transport::serve;
