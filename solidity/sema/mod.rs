//! What the text means: names, types, constants, selectors and slots.

pub mod abi;
pub mod builtins;
pub mod code;
pub mod hash;
pub mod layout;
pub mod reachable;
pub mod resolve;
pub mod types;
