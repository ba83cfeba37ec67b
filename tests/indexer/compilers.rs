//! The embedded compiler and solc: which one is run, and that they agree.

mod agreement;
mod auto;
#[cfg(unix)]
mod choice;
mod finding;
mod gas;
mod old_versions;

const OLD: [&str; 4] = ["0.4.26", "0.5.17", "0.6.12", "0.7.6"];
