//! Counts the messages that have been read and not yet handled, so that other work can give way to them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Work goes on for this long whatever waits, so that a stream of requests does not keep it from its end.
const SHORTEST_TURN: Duration = Duration::from_micros(500);

#[derive(Default)]
pub struct Inbox(AtomicUsize);

impl Inbox {
    pub fn add(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    pub fn remove(&self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }

    fn is_empty(&self) -> bool {
        self.0.load(Ordering::Relaxed) == 0
    }

    /// Waits until no message does. The result tells the work that follows when to stop.
    pub async fn turn(&self) -> impl Fn() -> bool {
        tokio::task::yield_now().await;
        while !self.is_empty() {
            tokio::task::yield_now().await;
        }
        let start = Instant::now();
        move || !self.is_empty() && start.elapsed() > SHORTEST_TURN
    }
}
