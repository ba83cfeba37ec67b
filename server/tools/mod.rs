//! The programs that the server runs. None of them is one that a project names or ships.

pub mod forge;
mod process;
pub mod solidx;
