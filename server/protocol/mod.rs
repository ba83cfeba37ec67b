//! The one layer that knows LSP: URIs, positions, capabilities and tower-lsp.
//!
//! From the bottom up: `state` is what the server holds, and `backend` shares it between requests and background work.
//! `service` hands each message to the module for its kind, and `transport` feeds the service.
//!
//! To follow a message, start at its handler in `service`. A request goes on to a method of `State`, which calls a
//! feature. An edit or a save changes the state, and queues work for `diagnostics` and `indexing`.

mod activity;
mod backend;
mod capabilities;
mod code_actions;
mod completion;
mod configuration;
mod deferred;
mod diagnostics;
mod documents;
mod editing;
mod file_rename;
mod formatting;
mod framing;
mod hover_and_hints;
mod inbox;
mod indexing;
mod lenses;
mod messages;
mod moves;
mod navigation;
mod other_projects;
mod positions;
mod progress;
mod queue;
mod reply;
mod service;
mod state;
mod status;
mod structure;
mod transport;
mod warm_up;

pub use transport::serve;
