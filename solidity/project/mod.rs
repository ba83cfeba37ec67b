//! The rules about a project as a whole, on which both binaries must agree.

pub mod format;
pub mod imports;
pub mod roots;
