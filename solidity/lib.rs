//! What `solidx` and `solidx-lsp` both know about Solidity. It runs no compiler, opens no database and knows no protocol.
//!
//! Text becomes an [`Outline`], and with its path a [`Source`]. A [`Resolver`] over a [`World`] of sources answers for
//! declarations; a [`Code`] from it answers for the names, expressions and calls of one piece.
//!
//! The modules are layers, and each knows only those before it: `syntax`, `sema`, `ir`, `analysis`, `present`, `check`, `edit`.
//! `project` stands apart: it knows only `syntax`, and only `check` and `edit` know it.

// The crate offers two programs and no library: nothing here is kept stable for others.
#![doc(hidden)]

pub mod analysis;
pub mod check;
pub mod edit;
pub mod ir;
pub mod present;
pub mod project;
pub mod sema;
pub mod syntax;
#[cfg(test)]
mod testing;

pub use sema::code::Code;
pub use sema::resolve::{Resolver, World};
pub use syntax::outline::{DeclKind, Outline};
pub use syntax::source::{Source, Symbol};
pub use syntax::text::Span;
