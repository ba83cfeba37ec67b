//! Runs the indexer in the background, and notices an index that somebody else has written.

use super::backend::Backend;
use super::state::State;
use crate::tools::solidx::Solidx;
use std::time::Duration;

/// How often an idle server looks for an index that somebody else has written.
const LOOK_INTERVAL: Duration = Duration::from_secs(1);

impl State {
    /// How the project is to be indexed, if it is.
    fn indexer(&self, project: usize) -> Option<Solidx> {
        let project = self.workspace.projects.get(project).filter(|it| it.may_be_indexed())?;
        self.settings.auto_index.then(|| Solidx::new(project, &self.settings))
    }
}

impl Backend {
    pub async fn keep_looking_for_indexes(self) {
        loop {
            tokio::time::sleep(LOOK_INTERVAL).await;
            let _ = self.with_state(|_| ());
        }
    }

    pub async fn keep_indexing(self) {
        loop {
            for project in self.to_index.take_all().await {
                let wanted = self.with_state(|state| {
                    let root = state.workspace.projects.get(project)?.root.display().to_string();
                    Some((state.indexer(project)?, root))
                });
                let Ok(Some((solidx, root))) = wanted else { continue };
                let index = async {
                    // A save does not end a run: on a large project none might ever finish.
                    let is_wanted = |state: &State| state.indexer(project).as_ref() == Some(&solidx);
                    if let Some(Err(message)) = self.while_wanted(is_wanted, solidx.index()).await {
                        self.warn_once(message);
                    }
                    let _ = self.with_state(|_| ());
                };
                self.with_progress("Indexing", root, index).await;
            }
        }
    }
}
