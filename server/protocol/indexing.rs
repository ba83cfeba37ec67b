//! Runs the indexer in the background, and notices what others have written: an index, or what diagnostics rest on.

use super::backend::Backend;
use super::state::State;
use crate::project::{Project, is_untracked};
use crate::tools::solidx::Solidx;
use std::time::Duration;

/// How often an idle server looks for a change on disk.
const LOOK_INTERVAL: Duration = Duration::from_secs(1);

impl State {
    /// How the project is to be indexed, if it is.
    fn indexer(&self, project: usize) -> Option<Solidx> {
        let is_asked = self.activities.of.get(&project).is_some_and(|it| it.is_rebuild_due);
        let project = self.workspace.projects.get(project).filter(|it| it.may_be_indexed())?;
        (self.settings.auto_index || is_asked).then(|| Solidx::new(project, &self.settings))
    }
}

impl Backend {
    pub async fn keep_following_the_disk(self) {
        loop {
            tokio::time::sleep(LOOK_INTERVAL).await;
            // `with_state` itself opens a new index.
            let _ = self.with_state(|state| {
                let projects = &mut state.workspace.projects;
                let changed = (0..projects.len()).filter(|&it| projects[it].have_inputs_changed()).collect();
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
                let wanted = self.with_state(|state| {
                    let root = state.workspace.projects.get(project)?.root.display().to_string();
                    let (solidx, activity) = (state.indexer(project)?, state.activity(project));
                    activity.is_indexing = true;
                    let is_rebuild = activity.is_rebuild_due;
                    state.workspace.projects[project].track_setup();
                    Some((solidx, root, is_rebuild))
                });
                let Ok(Some((solidx, root, is_rebuild))) = wanted else { continue };
                let index = async {
                    // A save does not end a run: on a large project none might ever finish.
                    let is_wanted = |state: &State| state.indexer(project).as_ref() == Some(&solidx);
                    let failure = self.while_wanted(is_wanted, solidx.index(is_rebuild)).await.and_then(Result::err);
                    failure.iter().for_each(|it| self.warn_once(it.clone()));
                    let _ = self.with_state(|state| {
                        let activity = state.activity(project);
                        (activity.is_indexing, activity.index_failure) = (false, failure);
                        activity.is_rebuild_due &= !is_rebuild;
                        if activity.index_failure.is_none() && !std::mem::replace(&mut activity.has_checked_git, true) {
                            self.warn_if_untracked(&state.workspace.projects[project]);
                        }
                    });
                };
                self.with_progress("Indexing", root, index).await;
            }
        }
    }
}
