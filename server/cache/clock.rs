//! Which changes outdate what. [`Clock::record`] is the only place that says so.

use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// The moment of a change. Later ones are greater. No two projects share one, since a document keeps its caches when
/// another project comes to answer for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp(u64);

impl Stamp {
    fn next() -> Stamp {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Stamp(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// What a cached value can rest on.
#[derive(Clone, Copy, Debug)]
pub enum Basis<'a> {
    /// Something that nothing watches, such as the absence of an imported file. It holds for one request.
    Request,
    /// The files and folders that have been looked at on disk.
    Disk,
    Index,
    /// What names mean, apart from locals: the surface of every file, and where its imports lead.
    Names,
    /// As `Names`, less the edits of this buffer.
    NamesOutside(&'a str),
    /// Which buffers are open, their texts, and where their imports lead.
    Buffers,
    /// As `Buffers`, less the edits of this one.
    BuffersOutside(&'a str),
    /// The text of this buffer, or that the file is closed.
    Buffer(&'a str),
}

/// Something that has happened to a project.
#[derive(Clone, Copy, Debug)]
pub enum Change<'a> {
    RequestStarted,
    /// Something on disk may have changed. It takes a look to tell what.
    DiskTouched,
    /// A buffer was edited where other code cannot see: in bodies, comments, layout or the values of mutable variables.
    BodyEdited(&'a str),
    /// A declaration or a directive of a buffer was edited.
    SurfaceEdited(&'a str),
    Opened(&'a str),
    Closed(&'a str),
    /// An import of a buffer leads to another file than it did.
    ImportRedirected,
    /// A closed file was dropped from memory, so a later change to it would go unnoticed.
    FileEvicted,
    /// Files on disk were made, changed or removed.
    FilesChanged,
    IndexReplaced,
}

/// When each basis of one project last changed.
pub struct Clock {
    start: Stamp,
    request: Stamp,
    disk: Stamp,
    index: Stamp,
    names: History,
    buffers: History,
    by_buffer: FxHashMap<String, Stamp>,
}

impl Clock {
    pub fn new() -> Self {
        let start = Stamp::next();
        Clock {
            start,
            request: start,
            disk: start,
            index: start,
            names: History::new(start),
            buffers: History::new(start),
            by_buffer: FxHashMap::default(),
        }
    }

    pub fn record(&mut self, change: Change) {
        let now = Stamp::next();
        match change {
            Change::RequestStarted => self.request = now,
            Change::DiskTouched => self.disk = now,
            Change::BodyEdited(path) => {
                self.by_buffer.insert(path.into(), now);
                self.buffers.record_edit(path, now);
            }
            Change::SurfaceEdited(path) => {
                self.by_buffer.insert(path.into(), now);
                self.buffers.record_edit(path, now);
                self.names.record_edit(path, now);
            }
            Change::Opened(path) => {
                self.by_buffer.insert(path.into(), now);
                self.buffers = History::new(now);
                self.names = History::new(now);
            }
            Change::Closed(path) => {
                self.by_buffer.remove(path);
                self.buffers = History::new(now);
                self.names = History::new(now);
            }
            Change::ImportRedirected => {
                self.buffers = History::new(now);
                self.names = History::new(now);
            }
            Change::FileEvicted => self.names = History::new(now),
            Change::FilesChanged => {
                self.disk = now;
                self.names = History::new(now);
            }
            Change::IndexReplaced => {
                self.index = now;
                self.disk = now;
                self.names = History::new(now);
            }
        }
    }

    /// The last change to any of `bases`.
    pub fn stamp(&self, bases: &[Basis]) -> Stamp {
        bases.iter().map(|&basis| self.last_change(basis)).max().unwrap_or(self.start)
    }

    fn last_change(&self, basis: Basis) -> Stamp {
        match basis {
            Basis::Request => self.request,
            Basis::Disk => self.disk,
            Basis::Index => self.index,
            Basis::Names => self.names.last,
            Basis::NamesOutside(path) => self.names.last_outside(path),
            Basis::Buffers => self.buffers.last,
            Basis::BuffersOutside(path) => self.buffers.last_outside(path),
            Basis::Buffer(path) => self.by_buffer.get(path).copied().unwrap_or(self.start),
        }
    }
}

/// Enough of a basis's changes to tell the last one, and the last one that was not an edit of a given buffer.
struct History {
    last: Stamp,
    /// The buffer whose edits are all the changes since `before_edits`.
    edited: Option<String>,
    before_edits: Stamp,
}

impl History {
    fn new(now: Stamp) -> Self {
        History { last: now, edited: None, before_edits: now }
    }

    fn record_edit(&mut self, path: &str, now: Stamp) {
        if self.edited.as_deref() != Some(path) {
            self.edited = Some(path.into());
            self.before_edits = self.last;
        }
        self.last = now;
    }

    fn last_outside(&self, path: &str) -> Stamp {
        if self.edited.as_deref() == Some(path) { self.before_edits } else { self.last }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use expect_test::expect;

    /// Too few outdated bases give wrong answers, which the random edits find. Too many only make the server slow.
    #[test]
    fn a_change_outdates_no_more_than_it_must() {
        let bases = [
            Basis::Request,
            Basis::Disk,
            Basis::Index,
            Basis::Names,
            Basis::NamesOutside("a"),
            Basis::Buffers,
            Basis::BuffersOutside("a"),
            Basis::Buffer("a"),
        ];
        let changes = [
            Change::RequestStarted,
            Change::DiskTouched,
            Change::Opened("a"),
            Change::BodyEdited("a"),
            Change::SurfaceEdited("a"),
            Change::SurfaceEdited("a"),
            Change::BodyEdited("b"),
            Change::SurfaceEdited("b"),
            Change::SurfaceEdited("a"),
            Change::ImportRedirected,
            Change::FileEvicted,
            Change::FilesChanged,
            Change::IndexReplaced,
            Change::Closed("a"),
        ];
        let mut clock = Clock::new();
        let mut table = String::new();
        for change in changes {
            let before = bases.map(|basis| (basis, clock.stamp(&[basis])));
            clock.record(change);
            table += &format!("{change:?}:");
            for (basis, stamp) in before {
                if clock.stamp(&[basis]) != stamp {
                    table += &format!(" {basis:?}");
                }
            }
            table += "\n";
        }
        expect![[r#"
            RequestStarted: Request
            DiskTouched: Disk
            Opened("a"): Names NamesOutside("a") Buffers BuffersOutside("a") Buffer("a")
            BodyEdited("a"): Buffers Buffer("a")
            SurfaceEdited("a"): Names Buffers Buffer("a")
            SurfaceEdited("a"): Names Buffers Buffer("a")
            BodyEdited("b"): Buffers BuffersOutside("a")
            SurfaceEdited("b"): Names NamesOutside("a") Buffers BuffersOutside("a")
            SurfaceEdited("a"): Names Buffers Buffer("a")
            ImportRedirected: Names NamesOutside("a") Buffers BuffersOutside("a")
            FileEvicted: Names NamesOutside("a")
            FilesChanged: Disk Names NamesOutside("a")
            IndexReplaced: Disk Index Names NamesOutside("a")
            Closed("a"): Names NamesOutside("a") Buffers BuffersOutside("a") Buffer("a")
        "#]]
        .assert_eq(&table);
    }

    #[test]
    fn two_projects_share_no_stamp() {
        assert_ne!(Clock::new().stamp(&[Basis::Names]), Clock::new().stamp(&[Basis::Names]));
    }
}
