//! What the background work on each project is doing, and the form in which a client is told.

use crate::tools::solidx::Report;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    Off,
    Unchecked,
    Indexing,
    Ready,
    Missing,
    Failed,
}

/// The state of a project's index, or of its compiler.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Part {
    state: Phase,
    /// For people.
    detail: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ProjectStatus {
    pub root: Url,
    pub index: Part,
    pub compiler: Part,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub projects: Vec<ProjectStatus>,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &'static str = "solidx/status";
}

/// What the background work on one project is doing, and how it last ended.
#[derive(Default)]
pub struct Activity {
    /// The user has asked for a new index, which is then made whatever the settings.
    pub is_rebuild_due: bool,
    pub is_indexing: bool,
    /// Whether git ignores the index is checked only once.
    pub has_checked_git: bool,
    pub index_failure: Option<String>,
    pub compiler: Option<Part>,
}

#[derive(Default)]
pub struct Activities {
    /// By the project's position.
    pub by_project: HashMap<usize, Activity>,
    /// What the client was told last.
    pub sent: Status,
}

pub fn part(state: Phase, detail: impl Into<String>) -> Part {
    Part { state, detail: detail.into() }
}

impl Part {
    pub fn of_check(report: &Result<Report, String>) -> Part {
        match report {
            Err(cause) => part(Phase::Failed, cause),
            Ok(report) if !report.missing_compilers.is_empty() => {
                part(Phase::Missing, report.missing_compilers.join("; "))
            }
            Ok(report) if report.is_from_solc => part(Phase::Ready, &report.compiler),
            Ok(_) => part(Phase::Missing, "no solc was run, only solidx's own checks"),
        }
    }
}
