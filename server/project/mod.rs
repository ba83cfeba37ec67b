//! One project as it is now: its open buffers, over the files on disk, over its index.
//!
//! Each request runs inside [`Project::answer`]. What outlives a request is tagged with one of four counters, and holds
//! while that stays the same:
//!
//! | counter | changes when | guards |
//! |---|---|---|
//! | `request` | a request starts | the search for an import that was missing |
//! | `epoch` | anything on disk may have | the stamps of files |
//! | `generation` | a name may mean something else | top-level names, labels, hints, tokens and checks |
//! | `revision` | any text may have | hovers, whose effects rest on other bodies |
//!
//! So a letter typed in a body changes only the revision, and one typed in a function's name the generation too.

mod bindings;
mod buffers;
mod cache;
mod changes;
mod disk;
mod editing;
mod file;
mod git;
mod import_styles;
mod importers;
mod inputs;
mod installed;
mod paths;
mod scan;
mod search;
mod stale;
pub mod usage_counts;
mod warm_up;
mod watch;

pub use disk::{Stamp, solidity_files};
pub use git::is_untracked;
pub use search::{Hit, pieces_naming, uses_in};
pub use solidx::sema::reachable::closure;

use crate::index::Index;
use crate::interrupt::Interrupt;
use cache::FileCache;
use changes::Freshness;
use file::File;
use paths::Root;
use rustc_hash::FxHashMap;
use solidx::project::compiler::CompilerSettings;
use solidx::project::foundry;
use solidx::project::imports::{ImportMap, is_inside};
use solidx::project::resolution::{ImportResolver, above_modules};
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The folders that hold dependencies, until an index says otherwise.
pub const LIBRARY_FOLDERS: [&str; 3] = ["lib", "node_modules", "dependencies"];

/// How many projects there have been.
static PROJECTS: AtomicU64 = AtomicU64::new(0);

pub struct Project {
    /// As the editor spells it.
    pub root: PathBuf,
    real_root: Root,
    /// The editor has closed the folder that it was opened for.
    pub is_removed: bool,
    pub index_path: PathBuf,
    pub index: Option<Index>,
    index_stamp: Option<Stamp>,
    /// Why the file at `index_path` is not used.
    pub index_error: Option<String>,
    pub imports: ImportResolver,
    /// As the index has them. Without one, the defaults.
    pub compiler: CompilerSettings,
    /// The folders whose every `.sol` file belongs to the project.
    folders: Vec<String>,
    libraries: Vec<String>,
    usage_counts: usage_counts::UsageCounts,
    import_styles: import_styles::ImportStyles,
    installed: installed::Installed,
    top_level_names: bindings::NameCache,
    open: FxHashMap<String, File>,
    cache: FileCache,
    freshness: RefCell<Freshness>,
    inputs: RefCell<inputs::Inputs>,
    watcher: RefCell<watch::Watcher>,
    /// Changes whenever something on disk may have. What was seen there holds until then.
    epoch: Cell<u64>,
    pub interrupt: Arc<Interrupt>,
    /// Counts the edits of buffers.
    edits: u64,
    /// Counts requests.
    request: u64,
    generation: u64,
}

impl Project {
    pub fn new(root: PathBuf, index_path: PathBuf, interrupt: Arc<Interrupt>) -> Self {
        let real_root = Root::new(&root);
        let mut project = Project {
            imports: ImportResolver::new(&real_root.real, ImportMap::default()),
            compiler: CompilerSettings::default(),
            real_root,
            is_removed: false,
            folders: if is_home_or_disk_root(&root) { Vec::new() } else { vec![String::new()] },
            root,
            index_path,
            index: None,
            index_stamp: None,
            index_error: None,
            libraries: LIBRARY_FOLDERS.map(String::from).into(),
            usage_counts: Default::default(),
            import_styles: Default::default(),
            installed: Default::default(),
            top_level_names: Default::default(),
            open: FxHashMap::default(),
            cache: FileCache::default(),
            freshness: RefCell::default(),
            inputs: RefCell::default(),
            watcher: RefCell::default(),
            epoch: Cell::new(0),
            interrupt,
            edits: 0,
            request: 0,
            // A document keeps its caches when another project comes to answer for it, so no two may count alike.
            generation: PROJECTS.fetch_add(1, Ordering::Relaxed) << 40,
        };
        project.reload_index();
        project
    }

    /// Opens the index again if its file has changed, and says whether it had.
    pub fn reload_index(&mut self) -> bool {
        let stamp = Stamp::of(&self.index_path).filter(|_| !self.is_dormant());
        if stamp == self.index_stamp {
            return false;
        }
        self.index_stamp = stamp;
        (self.index, self.index_error) = match stamp.map(|_| Index::open(&self.index_path)) {
            Some(Ok(index)) => (Some(index), None),
            Some(Err(error)) => (None, Some(error)),
            None => (None, None),
        };
        if let Some(index) = &self.index {
            self.imports =
                ImportResolver::new(&self.real_root.real, index.json_setting("import_map").unwrap_or_default());
            self.compiler = index.json_setting(CompilerSettings::KEY).unwrap_or_default();
            self.folders = index.json_setting("folders").unwrap_or_default();
            self.libraries = index.json_setting("libraries").unwrap_or_default();
        }
        self.forget_index();
        true
    }

    /// Whether it has left the workspace, and no open file keeps it there. It then holds and answers nothing.
    pub fn is_dormant(&self) -> bool {
        self.is_removed && self.open.is_empty()
    }

    /// Whether the server may run the indexer for it.
    pub fn may_be_indexed(&self) -> bool {
        !self.is_dormant()
            && self.root.is_dir()
            && !is_home_or_disk_root(&self.root)
            && above_modules(&self.index_path).is_none()
    }

    fn forget_index(&mut self) {
        self.usage_counts.follow(self.index.as_ref());
        self.import_styles = Default::default();
        self.installed.expire();
        self.freshness.get_mut().follow(self.index.as_ref());
        self.read_ahead();
        for file in self.open.values_mut() {
            file.forget_index();
            self.compiler.apply_to(&mut file.source);
        }
        self.files_changed();
    }

    /// Files were made, changed or removed: what was read from disk, and where imports lead, may be out of date.
    pub fn files_changed(&mut self) {
        self.generation += 1;
        self.cache.clear();
        self.imports.forget();
        self.recheck_disk();
        self.resolve_open_imports(|_| true);
    }

    pub fn is_dependency(&self, path: &str) -> bool {
        match self.index.as_ref().and_then(|index| index.file(path)) {
            Some(file) if !file.is_dependency => false,
            // A file beside src, such as one in `include_paths`, is still the user's own.
            _ => {
                !is_inside(path, "")
                    || above_modules(Path::new(path)).is_some()
                    || self.libraries.iter().any(|it| !it.is_empty() && is_inside(path, it))
            }
        }
    }

    /// Runs a request. If it met a file that had changed on disk, it runs again on the new text.
    pub fn answer<T>(&mut self, mut work: impl FnMut(&Project) -> T) -> T {
        // The last request may have been stopped before it got to this.
        self.trim_cache();
        self.imports.forget();
        let has_found_import = self.resolve_open_imports(|source| source.import_targets.contains(&None));
        self.inputs.get_mut().has_changed |= has_found_import;
        self.request += 1;
        if self.watcher.get_mut().take_changes() {
            self.recheck_disk();
        }
        let mut answer = work(self);
        if let Some(failure) = self.index.as_ref().and_then(|index| index.failure.get()).cloned() {
            (self.index, self.index_error) = (None, Some(failure));
            self.forget_index();
            self.freshness.get_mut().is_index_stale = true;
            self.cache.is_stale.set(true);
        }
        if self.cache.is_stale.take() {
            self.inputs.get_mut().has_changed = true;
            self.files_changed();
            answer = work(self);
            self.cache.is_stale.set(false);
        }
        self.trim_cache();
        self.trim_trees();
        answer
    }

    /// Changes whenever a name may have come to mean something else, other than by an edit of the piece that it is in.
    pub fn generation(&self) -> u64 {
        // What was worked out earlier rests on the files that were read for it.
        self.check_cache();
        self.generation
    }

    /// Changes whenever any text may have.
    pub fn revision(&self) -> u64 {
        self.generation() + self.edits
    }

    /// Makes the next question look at the disk, whatever the watcher says.
    pub fn recheck_disk(&self) {
        self.epoch.update(|it| it + 1);
    }

    /// The stamp of a file or folder. A later change to it ends the epoch.
    fn stamp(&self, path: &str) -> Option<Stamp> {
        let path = self.absolute(path);
        self.watcher.borrow_mut().watch(&path);
        Stamp::of(&path)
    }
}

/// Whether `root` is a home folder or a whole disk that merely holds a stray file. Those are not searched.
fn is_home_or_disk_root(root: &Path) -> bool {
    (root.parent().is_none() || std::env::home_dir().is_some_and(|it| it == root))
        && !root.join(foundry::FILE).is_file()
}
