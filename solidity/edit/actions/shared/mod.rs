//! What several actions need.

pub mod attributes;
pub mod context;
pub mod directives;
pub mod overriding;
pub mod since;
pub mod spelling;
pub mod zero;
