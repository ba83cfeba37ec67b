//! Writes declarations out for people: signatures, NatSpec and facts, as text or Markdown.

pub mod describe;
pub mod effects;
mod fact;
pub mod markdown;
pub mod signature;
mod value;

pub use fact::Fact;
