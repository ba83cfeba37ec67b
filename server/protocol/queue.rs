//! Background work that waits for its turn.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tokio::sync::Notify;

/// How long things must be quiet before work starts, so that saving many files is one run.
const QUIET: Duration = Duration::from_millis(200);

/// Things to be done, each once however often it is asked for.
pub struct Queue<T> {
    items: Mutex<BTreeSet<T>>,
    arrival: Notify,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue { items: Mutex::default(), arrival: Notify::new() }
    }
}

impl<T: Ord> Queue<T> {
    fn items(&self) -> MutexGuard<'_, BTreeSet<T>> {
        self.items.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn push(&self, item: T) {
        self.items().insert(item);
        self.arrival.notify_one();
    }

    pub fn contains(&self, item: &T) -> bool {
        self.items().contains(item)
    }

    /// Waits for something to arrive, then for quiet.
    pub async fn take_all(&self) -> BTreeSet<T> {
        self.arrival.notified().await;
        while tokio::time::timeout(QUIET, self.arrival.notified()).await.is_ok() {}
        std::mem::take(&mut *self.items())
    }
}
