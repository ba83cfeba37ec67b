//! The one rule for what outlives a request: a value is kept with the stamp of what it rests on, and is used only while
//! that stamp is current.
//!
//! Whatever happens to a project is recorded as a [`Change`], which gives a new [`Stamp`] to each [`Basis`] that it can
//! affect. A cache names its bases where it is read. Inlay hints, for example, rest on what names mean:
//!
//! ```text
//! let hints = cached.current(project.stamp(&[Basis::Names]));
//! ```
//!
//! A letter typed in a body leaves that stamp alone, so `hints` is what it was. One typed in a function's name does not,
//! and `hints` starts empty. A value that also rests on one piece's text has that text's hash as its key. One that rests
//! on a file on disk has the file's metadata as its stamp.
//!
//! What is derived from one object alone needs no stamp, since it is stored in that object and goes with it: the lists of
//! an `Index`, and the lines and trees of a `Source`.

mod clock;

pub use clock::{Basis, Change, Clock, Stamp};

use std::cell::Cell;

/// A value with the stamp of what it rests on.
pub struct Cached<T, S = Stamp> {
    /// `None` until it is first used.
    stamp: Option<S>,
    value: T,
}

impl<T: Default, S> Default for Cached<T, S> {
    fn default() -> Self {
        Cached { stamp: None, value: T::default() }
    }
}

impl<T, S: PartialEq> Cached<T, S> {
    pub fn new(stamp: S, value: T) -> Self {
        Cached { stamp: Some(stamp), value }
    }

    /// `None` if the value is out of date.
    pub fn get(&self, now: &S) -> Option<&T> {
        if self.stamp.as_ref() == Some(now) { Some(&self.value) } else { None }
    }

    /// The value, whatever its stamp. A request cannot replace what it has borrowed from, so such a cache is read with
    /// this, and `Project::record` renews it between requests.
    pub fn latest(&self) -> &T {
        &self.value
    }

    /// As `latest`, for one who has renewed it earlier in the same request.
    pub fn latest_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Default, S: PartialEq> Cached<T, S> {
    /// The value, which starts empty if it was out of date.
    pub fn current(&mut self, now: S) -> &mut T {
        self.renew(now);
        &mut self.value
    }

    /// Empties the value if it is out of date, and gives what it was then.
    pub fn renew(&mut self, now: S) -> Option<T> {
        if self.get(&now).is_some() {
            return None;
        }
        self.stamp = Some(now);
        Some(std::mem::take(&mut self.value))
    }
}

/// The same rule for work that leaves no value: it is done once for each stamp.
#[derive(Default)]
pub struct Done(Cell<Option<Stamp>>);

impl Done {
    pub fn at(stamp: Stamp) -> Self {
        Done(Cell::new(Some(stamp)))
    }

    /// Whether the work is due. From then on it counts as done.
    pub fn begin(&self, now: Stamp) -> bool {
        self.0.replace(Some(now)) != Some(now)
    }

    pub fn last(&self) -> Option<Stamp> {
        self.0.get()
    }
}
