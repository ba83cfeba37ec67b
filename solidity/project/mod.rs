//! The rules about a project as a whole, on which both binaries must agree.

pub mod compiler;
pub mod content;
pub mod format;
pub mod foundry;
pub mod imports;
pub mod locks;
pub mod pattern;
pub mod presence;
pub mod printable;
pub mod programs;
pub mod remappings;
pub mod resolution;
pub mod role;
pub mod roots;
