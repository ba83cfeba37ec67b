//! `solidx/status`: the state of each project's index and compiler, for an editor that asks for it.

use super::activity::{Activity, Phase, ProjectStatus, Status, part};
use super::backend::Backend;
use super::state::State;
use tower_lsp::lsp_types::Url;

impl State {
    pub fn activity(&mut self, project: usize) -> &mut Activity {
        self.activities.by_project.entry(project).or_default()
    }

    fn status(&self) -> Status {
        let idle = Activity::default();
        let mut projects = Vec::new();
        for (id, project) in self.workspace.projects.iter().enumerate() {
            if project.is_removed {
                continue;
            }
            let Ok(root) = Url::from_file_path(&project.root) else { continue };
            let activity = self.activities.by_project.get(&id).unwrap_or(&idle);
            let index = match (&activity.index_failure, &project.index) {
                _ if activity.is_indexing => part(Phase::Indexing, "being built"),
                (Some(cause), _) => part(Phase::Failed, cause),
                (None, Some(index)) => part(Phase::Ready, format!("{} files", index.files.len())),
                (None, None) => part(Phase::Missing, project.index_error.as_deref().unwrap_or("there is none")),
            };
            let compiler = match &activity.compiler {
                _ if !self.settings.diagnostics => part(Phase::Off, "diagnostics are turned off"),
                Some(last) => last.clone(),
                None => part(Phase::Unchecked, "not run yet"),
            };
            projects.push(ProjectStatus { root, index, compiler });
        }
        Status { projects }
    }
}

impl Backend {
    /// Tells the client, if anything has changed.
    pub fn send_status(&self, state: &mut State) {
        if !state.client.status {
            return;
        }
        let status = state.status();
        if status != state.activities.sent {
            state.activities.sent = status.clone();
            let client = self.client.clone();
            tokio::spawn(async move { client.send_notification::<Status>(status).await });
        }
    }
}
