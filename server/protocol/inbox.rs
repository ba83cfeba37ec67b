//! Knows what has been read and not yet handled, so that other work can give way to it.
//!
//! The thread that reads the input adds each message, and the main loop removes it just before handling it. Say a
//! keystroke sends an edit and a request for completion. The check that the edit makes due waits in [`Inbox::turn`]
//! until both are handled and `QUIET` has passed. If the next keystroke comes while it runs, it stops after the piece
//! that it is at, and asks for another turn.

use crate::interrupt::Interrupt;
use serde::Deserialize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tower_lsp::jsonrpc::{Id, Request};

/// An editor sends its messages in bursts. Other work starts once none has been handled for this long.
const QUIET: Duration = Duration::from_millis(1);

/// Work that has waited this long for quiet starts anyway, and goes on for `FORCED_TURN` whatever waits.
const LONGEST_WAIT: Duration = Duration::from_millis(50);
const FORCED_TURN: Duration = Duration::from_millis(2);

pub const EDIT: &str = "textDocument/didChange";

#[derive(Default)]
pub struct Inbox {
    messages: AtomicUsize,
    waiting: Mutex<Waiting>,
    pub interrupt: Arc<Interrupt>,
}

#[derive(Default)]
struct Waiting {
    edits: usize,
    last_handled: Option<Instant>,
    cancelled: Vec<Id>,
    current: Option<Current>,
}

/// The request that is being worked on.
struct Current {
    id: Id,
    gives_way: GivesWay,
}

/// Which messages a request stops for, if it is a large one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GivesWay {
    Never,
    ToEdits,
    ToAll,
}

/// The request that `message` cancels.
pub fn cancelled_by(message: &Request) -> Option<Id> {
    if message.method() != "$/cancelRequest" {
        return None;
    }
    Id::deserialize(&message.params()?["id"]).ok()
}

impl Inbox {
    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `message` is `None` for anything but a request or a notification.
    pub fn add(&self, message: Option<&Request>) {
        let mut waiting = self.waiting();
        self.messages.fetch_add(1, Ordering::Relaxed);
        waiting.edits += usize::from(message.is_some_and(|it| it.method() == EDIT));
        waiting.cancelled.extend(message.and_then(cancelled_by));
        self.interrupt_if_due(&waiting);
    }

    pub fn remove(&self, message: Option<&Request>) {
        let mut waiting = self.waiting();
        self.messages.fetch_sub(1, Ordering::Relaxed);
        waiting.edits -= usize::from(message.is_some_and(|it| it.method() == EDIT));
        if let Some(id) = message.and_then(cancelled_by) {
            waiting.cancelled.retain(|it| *it != id);
        }
    }

    pub fn is_cancelled(&self, id: &Id) -> bool {
        self.waiting().cancelled.contains(id)
    }

    /// That of the request whose handler is running.
    pub fn current_id(&self) -> Option<Id> {
        self.waiting().current.as_ref().map(|it| it.id.clone())
    }

    /// Runs the handler of a request. `None` if it was stopped.
    pub fn work_on<T>(&self, id: &Id, gives_way: GivesWay, handler: impl FnOnce() -> T) -> Option<T> {
        let mut waiting = self.waiting();
        if waiting.cancelled.contains(id) {
            return None;
        }
        self.interrupt.reset();
        waiting.current = Some(Current { id: id.clone(), gives_way });
        self.interrupt_if_due(&waiting);
        drop(waiting);
        let outcome = handler();
        self.waiting().current = None;
        let was_stopped = self.interrupt.reset();
        if was_stopped { None } else { Some(outcome) }
    }

    fn interrupt_if_due(&self, waiting: &Waiting) {
        let Some(current) = &waiting.current else { return };
        let must_give_way = match current.gives_way {
            GivesWay::Never => false,
            GivesWay::ToEdits => waiting.edits > 0,
            GivesWay::ToAll => !self.is_empty(),
        };
        if waiting.cancelled.contains(&current.id) {
            self.interrupt.cancel();
        } else if must_give_way {
            self.interrupt.ask_to_give_way();
        }
    }

    fn is_empty(&self) -> bool {
        self.messages.load(Ordering::Relaxed) == 0
    }

    /// Notes that a message has been handled.
    pub fn handled(&self) {
        self.waiting().last_handled = Some(Instant::now());
    }

    /// Waits for a pause in the client's messages. The result tells the work that follows when to stop.
    pub async fn turn(&self) -> impl Fn() -> bool {
        let deadline = Instant::now() + LONGEST_WAIT;
        loop {
            self.until_empty().await;
            let last_handled = self.waiting().last_handled;
            let quiet_at = last_handled.map(|it| it + QUIET).filter(|&it| it > Instant::now());
            match quiet_at {
                Some(at) if at < deadline => tokio::time::sleep_until(at.into()).await,
                Some(_) => return self.stop_after(FORCED_TURN),
                None => return self.stop_after(Duration::ZERO),
            }
        }
    }

    /// As `turn`, for work that the client has asked for: it waits only for the messages that have come.
    pub async fn urgent_turn(&self) -> impl Fn() -> bool {
        self.until_empty().await;
        self.stop_after(FORCED_TURN / 4)
    }

    async fn until_empty(&self) {
        tokio::task::yield_now().await;
        while !self.is_empty() {
            tokio::task::yield_now().await;
        }
    }

    /// Says to stop once a message waits, but not before `shortest` has passed.
    fn stop_after(&self, shortest: Duration) -> impl Fn() -> bool {
        let start = Instant::now();
        move || !self.is_empty() && start.elapsed() >= shortest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::panic::{AssertUnwindSafe, catch_unwind};

    #[test]
    fn work_stops_at_the_step_after_its_own_cancellation() {
        let inbox = Inbox::default();
        let mut done = 0;
        let work = || {
            for id in 0..100 {
                inbox.interrupt.step(1);
                inbox.add(Some(&Request::build("$/cancelRequest").params(serde_json::json!({ "id": id })).finish()));
                done += 1;
            }
        };
        assert!(inbox.work_on(&Id::Number(7), GivesWay::Never, || catch_unwind(AssertUnwindSafe(work))).is_none());
        assert_eq!(done, 8);
        assert!(inbox.work_on(&Id::Number(100), GivesWay::Never, || inbox.interrupt.step(1)).is_some());
    }
}
