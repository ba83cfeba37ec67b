//! `solidx/status`: the state of each project's index and compiler, for an editor that asks for it.

use super::backend::Backend;
use super::state::State;
use crate::tools::solidx::Report;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Phase {
    Off,
    Unchecked,
    Indexing,
    Ready,
    Missing,
    Failed,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Part {
    state: Phase,
    /// For people.
    detail: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct ProjectStatus {
    root: Url,
    index: Part,
    compiler: Part,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Status {
    projects: Vec<ProjectStatus>,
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
    /// It was seen whether git ignores the index, which is done once.
    pub has_checked_git: bool,
    pub index_failure: Option<String>,
    pub compiler: Option<Part>,
}

#[derive(Default)]
pub struct Activities {
    /// By the project's position.
    pub of: HashMap<usize, Activity>,
    sent: Status,
}

fn part(state: Phase, detail: impl Into<String>) -> Part {
    Part { state, detail: detail.into() }
}

impl Part {
    pub fn of_check(report: &Result<Report, String>) -> Part {
        match report {
            Err(cause) => part(Phase::Failed, cause),
            Ok(report) if !report.missing_compilers.is_empty() => {
                part(Phase::Missing, report.missing_compilers.join("; "))
            }
            Ok(report) if report.compiler.starts_with("solc") => part(Phase::Ready, &report.compiler),
            Ok(_) => part(Phase::Missing, "no solc was run, only solidx's own checks"),
        }
    }
}

impl State {
    pub fn activity(&mut self, project: usize) -> &mut Activity {
        self.activities.of.entry(project).or_default()
    }

    fn status(&self) -> Status {
        let projects = self.workspace.projects.iter().enumerate().filter(|(_, it)| !it.is_removed);
        let projects = projects.filter_map(|(id, project)| {
            let idle = Activity::default();
            let activity = self.activities.of.get(&id).unwrap_or(&idle);
            let index = match (&activity.index_failure, &project.index) {
                _ if activity.is_indexing => part(Phase::Indexing, "being built"),
                (Some(cause), _) => part(Phase::Failed, cause),
                (None, Some(index)) => part(Phase::Ready, format!("{} files", index.files.len())),
                (None, None) => part(Phase::Missing, project.index_fault.as_deref().unwrap_or("there is none")),
            };
            let compiler = match &activity.compiler {
                _ if !self.settings.diagnostics => part(Phase::Off, "diagnostics are turned off"),
                last => last.clone().unwrap_or_else(|| part(Phase::Unchecked, "not run yet")),
            };
            Some(ProjectStatus { root: Url::from_file_path(&project.root).ok()?, index, compiler })
        });
        Status { projects: projects.collect() }
    }
}

impl Backend {
    /// Tells the client, if anything has changed.
    pub fn send_status(&self, state: &mut State) {
        let Some(status) = state.client.status.then(|| state.status()) else { return };
        if status != state.activities.sent {
            state.activities.sent = status.clone();
            let client = self.client.clone();
            tokio::spawn(async move { client.send_notification::<Status>(status).await });
        }
    }
}
