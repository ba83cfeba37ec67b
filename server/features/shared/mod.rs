//! What several features need.

pub mod construction;
pub mod piece_cache;
