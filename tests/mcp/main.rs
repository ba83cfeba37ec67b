//! `solidx mcp`, driven over stdio. `.ci/run` also runs `client.py`.

mod agent;
mod answers;
mod freshness;
mod limits;
#[path = "../indexer/project.rs"]
#[allow(dead_code)]
mod project;
mod protocol;
mod scope;
#[path = "../support/tools.rs"]
mod tools;
#[cfg(unix)]
mod trust;
