//! What is kept of each indexed file on disk without its text: its hash, and where its lines start.

use super::{FileStamp, disk};
use crate::cache::Cached;
use rustc_hash::FxHashMap;
use solidx::Span;
use solidx::syntax::text::{Lines, content_hash, decode};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// Line tables are kept for files of this many bytes in all, which is about a million lines.
const MAX_TABLED_BYTES: u64 = 40 << 20;

/// So many bytes are tested at once for being ASCII.
const CHUNK_BYTES: usize = 64;

type CachedScan = Cached<Scan, FileStamp>;

/// The scans of a project's files, by path. They outlast an index.
#[derive(Default)]
pub struct Scans {
    by_path: FxHashMap<String, CachedScan>,
    tabled_bytes: u64,
    ahead: ReadAhead,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WithLines {
    Yes,
    No,
}

impl Scans {
    /// The scan of the file as it was when it had this stamp.
    pub fn at(&self, path: &str, stamp: FileStamp) -> Option<&Scan> {
        self.by_path.get(path)?.get(&stamp)
    }

    pub fn latest(&self, path: &str) -> Option<&Scan> {
        self.by_path.get(path).map(Cached::latest)
    }

    /// The scan of `file`, which has `stamp` now. It is read only if no scan with that stamp is at hand.
    pub fn update(&mut self, path: &str, file: &Path, stamp: Option<FileStamp>, lines: WithLines) -> Option<&Scan> {
        let lines = if self.tabled_bytes < MAX_TABLED_BYTES { lines } else { WithLines::No };
        let will_do = |cached: &CachedScan| {
            let scan = stamp.and_then(|stamp| cached.get(&stamp));
            scan.is_some_and(|scan| lines == WithLines::No || scan.lines.is_some())
        };
        if !self.by_path.get(path).is_some_and(will_do) {
            if let Some(outdated) = self.by_path.remove(path) {
                self.tabled_bytes -= outdated.latest().tabled_bytes();
            }
            let scan = match self.ahead.take(path) {
                Some(scan) if will_do(&scan) => scan,
                _ => Scan::of(file, lines)?,
            };
            self.tabled_bytes += scan.latest().tabled_bytes();
            self.by_path.insert(path.into(), scan);
        }
        self.latest(path)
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
        self.tabled_bytes = self.by_path.values().map(|scan| scan.latest().tabled_bytes()).sum();
        self.ahead = ReadAhead::default();
    }
}

pub struct Scan {
    pub hash: String,
    pub lines: Option<LineTable>,
}

impl Scan {
    fn of(file: &Path, lines: WithLines) -> Option<CachedScan> {
        let (bytes, stamp) = disk::read_bytes(file)?;
        let hash = content_hash(&bytes);
        let lines = match lines {
            WithLines::Yes => decode(bytes).ok().map(|text| LineTable::new(&text)),
            WithLines::No => None,
        };
        Some(Cached::new(stamp, Scan { hash, lines }))
    }

    fn tabled_bytes(&self) -> u64 {
        self.lines.as_ref().map_or(0, |table| table.len.into())
    }
}

/// Scans files on another thread, so that a request which needs them all finds most of them done.
#[derive(Default)]
struct ReadAhead(Arc<Mutex<Progress>>);

/// `None` for a file that waits for the thread. One that is absent is being scanned, or was taken.
type Progress = FxHashMap<String, Option<CachedScan>>;

impl ReadAhead {
    /// The thread ends early if this is dropped.
    fn start(files: Vec<(String, PathBuf)>) -> Self {
        let waiting: Progress = files.iter().map(|(path, _)| (path.clone(), None)).collect();
        let progress = Arc::new(Mutex::new(waiting));
        let for_thread = Arc::downgrade(&progress);
        // Without the thread, each file is scanned when it is needed.
        let _ = std::thread::Builder::new().spawn(move || Self::run(files, &for_thread));
        ReadAhead(progress)
    }

    /// From the last, since a search starts at the first.
    fn run(files: Vec<(String, PathBuf)>, progress: &Weak<Mutex<Progress>>) -> Option<()> {
        let mut tabled_bytes = 0;
        for (path, file) in files.into_iter().rev() {
            let progress = progress.upgrade()?;
            let is_waiting = progress.lock().ok()?.remove(&path).is_some();
            if is_waiting {
                let lines = if tabled_bytes < MAX_TABLED_BYTES { WithLines::Yes } else { WithLines::No };
                let scan = Scan::of(&file, lines);
                tabled_bytes += scan.as_ref().map_or(0, |scan| scan.latest().tabled_bytes());
                progress.lock().ok()?.insert(path, scan);
            }
        }
        Some(())
    }

    /// The scan of a file, if it is done. If not, the thread will pass the file over.
    fn take(&self, path: &str) -> Option<CachedScan> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).remove(path)?
    }
}

/// Enough to give a position in a line that is all ASCII, where every encoding counts alike.
pub struct LineTable {
    lines: Lines,
    len: u32,
    /// In order.
    non_ascii_lines: Vec<u32>,
}

impl LineTable {
    fn new(text: &str) -> Self {
        let mut lines = Lines::new(text);
        lines.shrink_to_fit();
        let mut non_ascii_lines = Vec::new();
        if !text.is_ascii() {
            let chunks = (0..).step_by(CHUNK_BYTES).zip(text.as_bytes().chunks(CHUNK_BYTES));
            for (start, chunk) in chunks.filter(|(_, chunk)| !chunk.is_ascii()) {
                let bytes = (start..).zip(chunk).filter(|(_, byte)| !byte.is_ascii());
                non_ascii_lines.extend(bytes.map(|(offset, _)| lines.line_of(offset)));
            }
            non_ascii_lines.dedup();
            non_ascii_lines.shrink_to_fit();
        }
        LineTable { lines, len: text.len() as u32, non_ascii_lines }
    }

    /// The line and the column at which a name starts. `None` if it takes the text to tell.
    pub fn place(&self, name: Span) -> Option<(u32, u32)> {
        let line = self.lines.line_of(name.start);
        if name.end > self.len || self.non_ascii_lines.binary_search(&line).is_ok() {
            return None;
        }
        Some((line, name.start - self.lines.start(line)?))
    }
}
