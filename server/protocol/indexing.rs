//! Runs the indexer in the background, and notices what others have written: an index, or what diagnostics rest on.

use super::backend::Backend;
use super::state::State;
use crate::project::{Project, is_untracked};
use crate::tools::solidx::Solidx;
use std::collections::BTreeSet;
use std::time::Duration;

/// How often an idle server looks for a change on disk.
const LOOK_INTERVAL: Duration = Duration::from_secs(1);

/// A run of the indexer that is about to start.
struct Run {
    project: usize,
    solidx: Solidx,
    /// The project's root, for the progress report.
    root: String,
    is_rebuild: bool,
}

impl State {
    /// How the project is to be indexed, if it is.
    fn indexer(&self, project: usize) -> Option<Solidx> {
        let is_asked = self.activities.by_project.get(&project).is_some_and(|it| it.is_rebuild_due);
        let project = self.workspace.projects.get(project).filter(|it| it.may_be_indexed())?;
        (self.settings.auto_index || is_asked).then(|| Solidx::new(project, &self.settings))
    }

    /// Marks the project as being indexed. `None` if it is not to be.
    fn start_indexing(&mut self, project: usize) -> Option<Run> {
        let solidx = self.indexer(project)?;
        let root = self.workspace.projects[project].root.display().to_string();
        self.workspace.projects[project].track_setup();
        let activity = self.activity(project);
        activity.is_indexing = true;
        Some(Run { project, solidx, root, is_rebuild: activity.is_rebuild_due })
    }
}

impl Backend {
    pub async fn keep_following_the_disk(self) {
        loop {
            tokio::time::sleep(LOOK_INTERVAL).await;
            // `with_state` itself opens a new index.
            let _ = self.with_state(|state| {
                let mut changed = BTreeSet::new();
                for (id, project) in state.workspace.projects.iter_mut().enumerate() {
                    if project.have_inputs_changed() {
                        changed.insert(id);
                    }
                }
                self.follow_files(state, changed);
            });
        }
    }

    pub fn rebuild_indexes(&self, state: &mut State) {
        let all = 0..state.workspace.projects.len();
        for project in all.clone() {
            state.activity(project).is_rebuild_due = true;
        }
        self.follow_files(state, all.collect());
    }

    fn warn_if_untracked(&self, project: &Project) {
        let index = &project.index_path;
        if project.index.is_some() && index.starts_with(&project.root) && is_untracked(index) {
            let name = index.file_name().unwrap_or_default().display();
            self.warn_once(format!("git does not ignore the index, {}. Add `{name}*` to .gitignore.", index.display()));
        }
    }

    pub async fn keep_indexing(self) {
        loop {
            for project in self.to_index.take_all().await {
                if let Ok(Some(run)) = self.with_state(|state| state.start_indexing(project)) {
                    self.with_progress("Indexing", run.root.clone(), self.index(&run)).await;
                }
            }
        }
    }

    async fn index(&self, run: &Run) {
        // A save does not end a run: on a large project none might ever finish.
        let is_wanted = |state: &State| state.indexer(run.project).as_ref() == Some(&run.solidx);
        let outcome = self.while_wanted(is_wanted, run.solidx.index(run.is_rebuild)).await;
        let failure = outcome.and_then(Result::err);
        if let Some(failure) = &failure {
            self.warn_once(failure.clone());
        }
        let _ = self.with_state(|state| {
            let activity = state.activity(run.project);
            activity.is_indexing = false;
            activity.index_failure = failure;
            if run.is_rebuild {
                activity.is_rebuild_due = false;
            }
            if activity.index_failure.is_none() && !activity.has_checked_git {
                activity.has_checked_git = true;
                self.warn_if_untracked(&state.workspace.projects[run.project]);
            }
        });
    }
}
