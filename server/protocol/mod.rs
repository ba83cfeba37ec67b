//! The one layer that knows LSP: URIs, positions, capabilities and tower-lsp.

mod assists;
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

pub use transport::serve;
