//! What several features need.

pub mod exporters;
pub mod import_edits;
pub mod import_uses;
pub mod piece_cache;
pub mod sources;
pub mod text_diff;
