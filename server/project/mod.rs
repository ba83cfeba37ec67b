//! One project as it is now: its open buffers, over the files on disk, over its index.
//!
//! Each request runs inside [`Project::answer`]. Whatever happens to the project is recorded as a [`Change`], and what
//! outlives a request follows the rule in [`crate::cache`].

mod bindings;
mod buffers;
mod disk;
mod editing;
mod file;
mod file_cache;
mod freshness;
mod git;
mod import_styles;
mod importers;
mod inputs;
mod installed;
mod libraries;
mod paths;
mod scan;
mod search;
mod stale;
pub mod usage_counts;
mod warm_up;
mod watch;

pub use disk::solidity_files;
pub use git::is_untracked;
pub use search::{Hit, pieces_naming, uses_in};
pub use solidx::sema::reachable::closure;

use crate::cache::{Basis, Cached, Change, Clock, Stamp};
use crate::index::{Index, IndexedFile};
use crate::interrupt::Interrupt;
use disk::FileStamp;
use file::File;
use file_cache::FileCache;
use freshness::Freshness;
use paths::Root;
use rustc_hash::FxHashMap;
use solidx::project::compiler::CompilerSettings;
use solidx::project::foundry;
use solidx::project::imports::{ImportMap, is_inside};
use solidx::project::resolution::{ImportResolver, above_modules};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The folders that hold dependencies, until an index says otherwise.
pub const LIBRARY_FOLDERS: [&str; 3] = ["lib", "node_modules", "dependencies"];

pub struct Project {
    /// As the editor spells it.
    pub root: PathBuf,
    real_root: Root,
    /// The editor has closed the folder that it was opened for.
    pub is_removed: bool,
    pub index_path: PathBuf,
    pub index: Option<Index>,
    index_stamp: Option<FileStamp>,
    /// Why the file at `index_path` is not used.
    pub index_error: Option<String>,
    pub imports: ImportResolver,
    /// As the index has them. Without one, the defaults.
    pub compiler: CompilerSettings,
    /// The folders whose every `.sol` file belongs to the project.
    folders: Vec<String>,
    libraries: Vec<String>,
    usage_counts: usage_counts::UsageCounts,
    import_styles: RefCell<Cached<import_styles::ImportStyles>>,
    installed: installed::Installed,
    top_level_names: bindings::NameCache,
    open: FxHashMap<String, File>,
    closed: FileCache,
    scans: RefCell<scan::Scans>,
    freshness: RefCell<Cached<Freshness>>,
    inputs: RefCell<inputs::Inputs>,
    watcher: RefCell<watch::Watcher>,
    clock: RefCell<Clock>,
    pub interrupt: Arc<Interrupt>,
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
            closed: FileCache::default(),
            scans: RefCell::default(),
            freshness: RefCell::default(),
            inputs: RefCell::default(),
            watcher: RefCell::default(),
            clock: RefCell::new(Clock::new()),
            interrupt,
        };
        project.reload_index();
        project
    }

    /// Opens the index again if its file has changed, and says whether it had.
    pub fn reload_index(&mut self) -> bool {
        let stamp = if self.is_dormant() { None } else { FileStamp::of(&self.index_path) };
        if stamp == self.index_stamp {
            return false;
        }
        self.index_stamp = stamp;
        self.index = None;
        self.index_error = None;
        if stamp.is_some() {
            match Index::open(&self.index_path) {
                Ok(index) => self.index = Some(index),
                Err(error) => self.index_error = Some(error),
            }
        }
        if let Some(index) = &self.index {
            let import_map = index.json_setting("import_map").unwrap_or_default();
            self.imports = ImportResolver::new(&self.real_root.real, import_map);
            self.compiler = index.json_setting(CompilerSettings::KEY).unwrap_or_default();
            self.folders = index.json_setting("folders").unwrap_or_default();
            self.libraries = index.json_setting("libraries").unwrap_or_default();
        }
        self.index_replaced();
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

    fn index_replaced(&mut self) {
        self.record(Change::IndexReplaced);
        self.read_ahead();
        for file in self.open.values_mut() {
            self.compiler.apply_to(&mut file.source);
        }
        self.files_changed();
    }

    /// Files were made, changed or removed: what was read from disk, and where imports lead, may be out of date.
    pub fn files_changed(&mut self) {
        self.record(Change::FilesChanged);
        self.closed.clear();
        self.imports.forget();
        self.resolve_open_imports(|_| true);
    }

    pub fn is_dependency(&self, path: &str) -> bool {
        if self.indexed_file(path).is_some_and(|file| !file.is_dependency) {
            return false;
        }
        // A file beside src, such as one in `include_paths`, is still the user's own.
        !is_inside(path, "")
            || above_modules(Path::new(path)).is_some()
            || self.libraries.iter().any(|library| !library.is_empty() && is_inside(path, library))
    }

    fn indexed_file(&self, path: &str) -> Option<&IndexedFile> {
        self.index.as_ref()?.file(path)
    }

    /// Runs a request. If it met a file that had changed on disk, or a damaged index, it runs again.
    pub fn answer<T>(&mut self, mut work: impl FnMut(&Project) -> T) -> T {
        self.start_request();
        let mut answer = work(self);
        let has_dropped_index = self.drop_index_if_damaged();
        let has_met_changed_file = self.closed.is_stale.take();
        if has_dropped_index || has_met_changed_file {
            self.inputs.get_mut().has_changed = true;
            self.files_changed();
            answer = work(self);
            self.closed.is_stale.set(false);
        }
        self.trim_closed_files();
        self.trim_trees();
        answer
    }

    fn start_request(&mut self) {
        // The last request may have been stopped before it got to this.
        self.trim_closed_files();
        self.imports.forget();
        let has_found_import = self.resolve_open_imports(|source| source.import_targets.contains(&None));
        self.inputs.get_mut().has_changed |= has_found_import;
        self.clock.get_mut().record(Change::RequestStarted);
        if self.watcher.get_mut().take_changes() {
            self.recheck_disk();
        }
    }

    /// Stops using the index if a query of it has failed, and says whether one has.
    fn drop_index_if_damaged(&mut self) -> bool {
        let Some(failure) = self.index.as_ref().and_then(|index| index.failure.get()) else { return false };
        self.index_error = Some(failure.clone());
        self.index = None;
        self.index_replaced();
        self.freshness().is_index_stale = true;
        true
    }

    /// Notes a change between two requests, and renews the caches that a request borrows from.
    fn record(&mut self, change: Change) {
        let clock = self.clock.get_mut();
        clock.record(change);
        self.top_level_names.renew(clock);
        self.usage_counts.renew(clock, self.index.as_ref());
        self.installed.renew(clock);
        for file in self.open.values_mut() {
            file.renew(clock);
        }
    }

    /// The stamp for a value that rests on `bases`.
    pub fn stamp(&self, bases: &[Basis]) -> Stamp {
        // A request that is answered from a cache does not read the files behind it, and would miss a change to them.
        if bases.iter().any(|basis| matches!(basis, Basis::Names | Basis::NamesOutside(_))) {
            self.check_closed_files();
        }
        self.clock.borrow().stamp(bases)
    }

    /// Makes the next question look at the disk, whatever the watcher says.
    pub fn recheck_disk(&self) {
        self.clock.borrow_mut().record(Change::DiskTouched);
    }

    /// The stamp of a file or folder, which is watched from now on as a part of [`Basis::Disk`].
    fn file_stamp(&self, path: &str) -> Option<FileStamp> {
        let path = self.absolute(path);
        self.watcher.borrow_mut().watch(&path);
        FileStamp::of(&path)
    }
}

/// Whether `root` is a home folder or a whole disk that merely holds a stray file. Those are not searched.
fn is_home_or_disk_root(root: &Path) -> bool {
    let is_too_wide = root.parent().is_none() || std::env::home_dir().is_some_and(|home| home == root);
    is_too_wide && !root.join(foundry::FILE).is_file()
}
