//! Stops a request in the middle of its work.
//!
//! Long loops call [`Interrupt::step`], which unwinds to the handler, as rust-analyzer's cancellation does. So no feature
//! has to pass an error on, and none can give half an answer.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// A request that takes fewer steps than this is finished before a keystroke is looked at. A step is some tens of
/// microseconds: a piece resolved, or a file searched.
const SMALL_REQUEST: usize = 256;

#[derive(Default)]
pub struct Interrupt {
    is_cancelled: AtomicBool,
    should_give_way: AtomicBool,
    has_stopped: AtomicBool,
    steps: AtomicUsize,
}

impl Interrupt {
    /// Counts work that is about to be done, and does not return if the request is to stop.
    pub fn step(&self, steps: usize) {
        let is_large = self.steps.fetch_add(steps, Relaxed) >= SMALL_REQUEST;
        if self.is_cancelled.load(Relaxed) || (is_large && self.should_give_way.load(Relaxed)) {
            self.has_stopped.store(true, Relaxed);
            std::panic::resume_unwind(Box::new(()));
        }
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Stops the request if it is, or turns out to be, a large one.
    pub fn ask_to_give_way(&self) {
        self.should_give_way.store(true, Relaxed);
    }

    /// Makes it ready for the next request, and says whether the last was stopped.
    pub fn reset(&self) -> bool {
        self.is_cancelled.store(false, Relaxed);
        self.should_give_way.store(false, Relaxed);
        self.steps.store(0, Relaxed);
        self.has_stopped.swap(false, Relaxed)
    }
}
