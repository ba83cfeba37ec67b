//! Drives the real `solidx-lsp` over standard input and output, on indexes that the real `solidx` wrote.

mod background;
mod builtins;
mod code_actions;
mod completion;
mod diagnostics;
mod forge;
mod freshness;
mod generated_code;
mod hierarchies;
mod hover;
mod inlay_hints;
mod interruption;
mod lenses;
mod live;
mod navigation;
mod packages;
mod protocol;
mod random_edits;
mod random_sessions;
mod rename;
mod signature_help;
mod status;
mod structure;
mod support;
#[path = "../support/tools.rs"]
mod tools;
#[cfg(unix)]
mod trust;
#[path = "../support/variants.rs"]
mod variants;
mod workspaces;
