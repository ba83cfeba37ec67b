//! Drives the real `solidx` binary, and compares it with the real solc and forge.

#[path = "../support/tools.rs"]
mod tools;

mod broken;
mod check;
mod command;
mod compilers;
mod configuration;
mod diff;
mod hardhat;
mod incremental;
mod monorepos;
mod project;
mod rows;
mod saved_forms;
mod store;
#[cfg(unix)]
mod trust;
#[cfg(target_os = "linux")]
mod unreadable;
#[path = "../support/variants.rs"]
mod variants;
