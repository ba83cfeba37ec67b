//! What several features need.

pub mod piece_cache;
