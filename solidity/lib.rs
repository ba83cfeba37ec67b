//! What `solidx` and `solidx-lsp` both know about Solidity.

pub mod imports;
pub mod text;
