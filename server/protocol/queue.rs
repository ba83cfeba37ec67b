//! Background work that waits for its turn.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tokio::sync::Notify;
use tokio::time::Instant;

/// How long things must be quiet before work starts, so that saving many files is one run.
const QUIET: Duration = Duration::from_millis(200);

/// Things to be done, each once however often it is asked for.
pub struct Queue<T> {
    items: Mutex<BTreeSet<T>>,
    /// When the quiet that the last arrival asked for is over.
    ready: Mutex<Instant>,
    arrival: Notify,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue { items: Mutex::default(), ready: Instant::now().into(), arrival: Notify::new() }
    }
}

impl<T: Ord> Queue<T> {
    fn items(&self) -> MutexGuard<'_, BTreeSet<T>> {
        self.items.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ready(&self) -> MutexGuard<'_, Instant> {
        self.ready.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn push(&self, item: T) {
        self.push_after(item, QUIET);
    }

    /// Work starts no sooner than `quiet` from now.
    pub fn push_after(&self, item: T, quiet: Duration) {
        self.items().insert(item);
        let mut ready = self.ready();
        *ready = ready.max(Instant::now() + quiet);
        self.arrival.notify_one();
    }

    pub fn contains(&self, item: &T) -> bool {
        self.items().contains(item)
    }

    /// Waits for something to arrive, then for quiet.
    pub async fn take_all(&self) -> BTreeSet<T> {
        self.arrival.notified().await;
        loop {
            let ready = *self.ready();
            if tokio::time::timeout_at(ready, self.arrival.notified()).await.is_err() {
                break;
            }
        }
        std::mem::take(&mut *self.items())
    }
}
