//! Does, while no message waits, what the first search of a project would otherwise have to.

use super::backend::Backend;
use std::time::{Duration, Instant};

/// Timers, and so diagnostics, are looked at this often.
const LONGEST_TURN: Duration = Duration::from_millis(1);

impl Backend {
    pub async fn keep_warming_up(self) {
        loop {
            let message_waits = self.inbox.turn().await;
            let start = Instant::now();
            let should_stop = || message_waits() || start.elapsed() > LONGEST_TURN;
            let is_done = self.with_state(|state| {
                for project in &mut state.workspace.projects {
                    if !project.answer(|it| it.warm_up(&should_stop)) {
                        return false;
                    }
                }
                true
            });
            if is_done != Ok(false) {
                self.warm_up_due.notified().await;
            }
        }
    }
}
