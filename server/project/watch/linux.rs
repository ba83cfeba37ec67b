//! The watcher on inotify.
//!
//! A path can come to mean another file through any of its steps, so each is watched. For `/p/src/A.sol`, `/p` is watched
//! for its own removal, and `/p/src` for that and for what happens to its entry `A.sol`. If a step is a symbolic link, the
//! path that it holds is watched in the same way.

use rustc_hash::{FxHashMap, FxHashSet};
use rustix::fs::inotify::{self, CreateFlags, Event, ReadFlags, WatchFlags};
use rustix::io::Errno;
use std::ffi::{OsStr, OsString};
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// A file mapped into memory is written without `MODIFY`, but closed like any other.
const WRITES: ReadFlags = ReadFlags::MODIFY.union(ReadFlags::CLOSE_WRITE);
const ENTRIES: ReadFlags =
    ReadFlags::CREATE.union(ReadFlags::DELETE).union(ReadFlags::MOVED_FROM).union(ReadFlags::MOVED_TO);
const ITSELF: ReadFlags = ReadFlags::DELETE_SELF.union(ReadFlags::MOVE_SELF);
const ALL_CHANGES: ReadFlags = WRITES.union(ENTRIES).union(ITSELF).union(ReadFlags::ATTRIB);

/// The file systems that only this kernel writes to, as `statfs` numbers them: ext4, Btrfs, XFS, F2FS, ZFS, bcachefs,
/// tmpfs and overlayfs.
const LOCAL: [u32; 8] =
    [0xef53, 0x9123_683e, 0x5846_5342, 0xf2f5_2010, 0x2fc1_2fc1, 0xca45_1a4e, 0x0102_1994, 0x794c_7630];

/// As many as Linux follows.
const MAX_LINKS: u32 = 40;

const EVENT_BUFFER_BYTES: usize = 4096;

#[derive(Default)]
pub enum Watcher {
    #[default]
    Unused,
    Watching(Inotify),
    Failed,
}

pub struct Inotify {
    queue: OwnedFd,
    /// The folders of which every step is watched.
    covered: FxHashSet<PathBuf>,
    descriptors: FxHashMap<PathBuf, i32>,
    interests: FxHashMap<i32, Interest>,
}

/// Which events of a watched folder count.
#[derive(Default)]
struct Interest {
    names: FxHashSet<OsString>,
    is_listed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    OnTheWay,
    Last,
}

impl Watcher {
    /// Call it before `path` is looked at. It need not exist. Of a folder, the list of entries is watched.
    pub fn watch(&mut self, path: &Path) {
        if let Watcher::Unused = self {
            *self = Inotify::new().map_or(Watcher::Failed, Watcher::Watching);
        }
        if let Watcher::Watching(inotify) = self
            && inotify.cover(path, Step::Last, MAX_LINKS).is_none()
        {
            *self = Watcher::Failed;
        }
    }

    pub fn is_watching(&self) -> bool {
        !matches!(self, Watcher::Failed)
    }

    /// Whether something may have changed since the last call. If so, each path must be given to `watch` again.
    pub fn take_changes(&mut self) -> bool {
        match self {
            Watcher::Unused => false,
            Watcher::Watching(inotify) => inotify.drain(),
            Watcher::Failed => true,
        }
    }
}

fn is_local(path: &Path) -> bool {
    rustix::fs::statfs(path).is_ok_and(|system| LOCAL.contains(&(system.f_type as u32)))
}

impl Interest {
    fn covers(&self, event: &Event) -> bool {
        // An event without a name is about the watched thing itself.
        let Some(name) = event.file_name() else { return true };
        let changes_listing = self.is_listed && event.events().intersects(ENTRIES);
        changes_listing || self.names.contains(OsStr::from_bytes(name.to_bytes()))
    }
}

impl Inotify {
    fn new() -> Option<Self> {
        Some(Inotify {
            queue: inotify::init(CreateFlags::NONBLOCK | CreateFlags::CLOEXEC).ok()?,
            covered: FxHashSet::default(),
            descriptors: FxHashMap::default(),
            interests: FxHashMap::default(),
        })
    }

    /// Watches each step of `path`, and those behind each link. `None` if that cannot be done.
    fn cover(&mut self, path: &Path, step: Step, links_left: u32) -> Option<()> {
        if step == Step::OnTheWay && self.covered.contains(path) {
            return Some(());
        }
        let Some(folder) = path.parent() else { return Some(()) };
        self.cover(folder, Step::OnTheWay, links_left)?;
        // A folder on the way tells of its own removal, which spares hearing of all that happens in a home folder.
        if step == Step::OnTheWay && path.symlink_metadata().is_ok_and(|it| it.is_dir()) {
            self.add(path, ITSELF)?;
            self.covered.insert(path.into());
            return Some(());
        }
        if let Some(name) = path.file_name()
            && (self.descriptors.contains_key(folder) || folder.is_dir())
        {
            self.interest(folder)?.names.insert(name.into());
        }
        match path.symlink_metadata() {
            Ok(metadata) if metadata.is_symlink() => {
                self.cover(&folder.join(path.read_link().ok()?), step, links_left.checked_sub(1)?)?;
            }
            // A write under another of a file's names tells only those who watch the file itself.
            Ok(metadata) if metadata.is_dir() || metadata.nlink() > 1 => {
                self.interest(path)?.is_listed |= step == Step::Last
            }
            _ => {}
        }
        if step == Step::OnTheWay {
            self.covered.insert(path.into());
        }
        Some(())
    }

    fn add(&self, path: &Path, events: ReadFlags) -> Option<i32> {
        inotify::add_watch(&self.queue, path, WatchFlags::from_bits_retain(events.bits()) | WatchFlags::MASK_ADD).ok()
    }

    fn interest(&mut self, path: &Path) -> Option<&mut Interest> {
        if !self.descriptors.contains_key(path) {
            if !is_local(path) {
                return None;
            }
            let descriptor = self.add(path, ALL_CHANGES)?;
            self.descriptors.insert(path.into(), descriptor);
        }
        Some(self.interests.entry(self.descriptors[path]).or_default())
    }

    /// Empties the queue, and says whether any event in it counts.
    fn drain(&mut self) -> bool {
        let mut buffer = [MaybeUninit::uninit(); EVENT_BUFFER_BYTES];
        let mut reader = inotify::Reader::new(&self.queue, &mut buffer);
        let mut seen = ReadFlags::empty();
        loop {
            let event = match reader.next() {
                Ok(event) => event,
                Err(Errno::WOULDBLOCK) => break,
                Err(_) => {
                    seen |= ReadFlags::QUEUE_OVERFLOW;
                    break;
                }
            };
            if self.interests.get(&event.wd()).is_none_or(|it| it.covers(&event)) {
                seen |= event.events();
            }
            if event.events().contains(ReadFlags::IGNORED) {
                self.interests.remove(&event.wd());
            }
        }
        // A path may now lead elsewhere.
        if !WRITES.contains(seen) {
            self.covered.clear();
            self.descriptors.clear();
        }
        !seen.is_empty()
    }
}
