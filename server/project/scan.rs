//! What is kept of each indexed file on disk without its text: its hash, and where its lines start.

use super::{Stamp, disk};
use rustc_hash::FxHashMap;
use solidx::Span;
use solidx::syntax::text::{Lines, content_hash, decode};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// Line tables are kept for files of this many bytes in all, which is about a million lines.
const MAX_TABLED_BYTES: u64 = 40 << 20;

/// The scans of a project's files, by path. They outlast an index.
#[derive(Default)]
pub struct Scans {
    by_path: FxHashMap<String, Scan>,
    tabled_bytes: u64,
    ahead: ReadAhead,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WithLines {
    Yes,
    No,
}

impl Scans {
    pub fn get(&self, path: &str) -> Option<&Scan> {
        self.by_path.get(path)
    }

    /// The scan of `file`, which has `stamp` now. It is read only if no scan with that stamp is at hand.
    pub fn update(&mut self, path: &str, file: &Path, stamp: Option<Stamp>, lines: WithLines) -> Option<&Scan> {
        let wants_lines = lines == WithLines::Yes && self.tabled_bytes < MAX_TABLED_BYTES;
        let will_do = |it: &Scan| Some(it.stamp) == stamp && (it.lines.is_some() || !wants_lines);
        if !self.get(path).is_some_and(will_do) {
            self.tabled_bytes -= self.by_path.remove(path).map_or(0, |it| it.tabled_bytes());
            let scan = self.ahead.take(path).filter(will_do).or_else(|| Scan::of(file, wants_lines))?;
            self.tabled_bytes += scan.tabled_bytes();
            self.by_path.insert(path.into(), scan);
        }
        self.get(path)
    }

    /// Starts to scan `files`, each a path in the project and the same on disk.
    pub fn read_ahead(&mut self, files: Vec<(String, PathBuf)>) {
        if !files.is_empty() {
            self.ahead = ReadAhead::start(files);
        }
    }

    /// Drops the scans of the other paths, and stops reading ahead.
    pub fn retain(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.by_path.retain(|path, _| is_kept(path));
        self.tabled_bytes = self.by_path.values().map(Scan::tabled_bytes).sum();
        self.ahead = ReadAhead::default();
    }
}

pub struct Scan {
    pub stamp: Stamp,
    pub hash: String,
    pub lines: Option<LineTable>,
}

/// Enough to give a position in a line that is all ASCII, where every encoding counts alike.
pub struct LineTable {
    lines: Lines,
    len: u32,
    /// The other lines, in order.
    wide: Vec<u32>,
}

impl Scan {
    fn of(file: &Path, with_lines: bool) -> Option<Scan> {
        let (bytes, stamp) = disk::read_bytes(file)?;
        let hash = content_hash(&bytes);
        Some(Scan {
            stamp,
            hash,
            lines: with_lines.then(|| decode(bytes).ok()).flatten().map(|it| LineTable::new(&it)),
        })
    }

    fn tabled_bytes(&self) -> u64 {
        self.lines.as_ref().map_or(0, |it| it.len.into())
    }
}

/// Scans files on another thread, so that a request which needs them all finds most of them done. A scan is only used
/// if the file still has its stamp.
#[derive(Default)]
struct ReadAhead(Arc<Mutex<Progress>>);

/// `None` for a file that waits for the thread. One that is absent is being scanned, or was taken.
type Progress = FxHashMap<String, Option<Scan>>;

impl ReadAhead {
    /// The thread ends early if this is dropped.
    fn start(files: Vec<(String, PathBuf)>) -> Self {
        let ahead = ReadAhead(Arc::new(Mutex::new(files.iter().map(|it| (it.0.clone(), None)).collect())));
        let progress = Arc::downgrade(&ahead.0);
        // Without the thread, each file is scanned when it is needed.
        let _ = std::thread::Builder::new().spawn(move || Self::run(files, &progress));
        ahead
    }

    /// From the last, since a search starts at the first.
    fn run(files: Vec<(String, PathBuf)>, progress: &Weak<Mutex<Progress>>) -> Option<()> {
        let mut tabled_bytes = 0;
        for (path, file) in files.into_iter().rev() {
            let progress = progress.upgrade()?;
            if progress.lock().ok()?.remove(&path).is_some() {
                let scan = Scan::of(&file, tabled_bytes < MAX_TABLED_BYTES);
                tabled_bytes += scan.as_ref().map_or(0, Scan::tabled_bytes);
                progress.lock().ok()?.insert(path, scan);
            }
        }
        Some(())
    }

    /// The scan of a file, if it is done. If not, the thread will pass the file over.
    fn take(&self, path: &str) -> Option<Scan> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).remove(path)?
    }
}

impl LineTable {
    fn new(text: &str) -> Self {
        let (mut lines, mut wide) = (Lines::new(text), Vec::new());
        lines.shrink_to_fit();
        if !text.is_ascii() {
            const CHUNK: usize = 64;
            let chunks = (0..).step_by(CHUNK).zip(text.as_bytes().chunks(CHUNK));
            for (start, chunk) in chunks.filter(|(_, chunk)| !chunk.is_ascii()) {
                let bytes = (start..).zip(chunk).filter(|(_, byte)| !byte.is_ascii());
                wide.extend(bytes.map(|(offset, _)| lines.line_of(offset)));
            }
            wide.dedup();
            wide.shrink_to_fit();
        }
        LineTable { lines, len: text.len() as u32, wide }
    }

    /// The line and the column at which a name starts. `None` if it takes the text to tell.
    pub fn place(&self, name: Span) -> Option<(u32, u32)> {
        let line = self.lines.line_of(name.start);
        let is_plain = name.end <= self.len && self.wide.binary_search(&line).is_err();
        let start = self.lines.start(line).filter(|_| is_plain)?;
        Some((line, name.start - start))
    }
}
