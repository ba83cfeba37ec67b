//! Declarations as people read them: their NatSpec, their signatures, and both as Markdown or plain text.

pub mod describe;
pub mod markdown;
pub mod natspec;
pub mod signature;
mod value;
