//! What the installed libraries declare. The index has only those of their files that something imports.
//!
//! They are read on another thread at the first edit, or when a name is first looked for, and again after each new index.

use super::libraries::{FunctionHead, function_heads};
use super::{FileStamp, Project, disk};
use crate::cache::{Basis, Cached, Clock};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use solidx::project::imports::{ImportMap, Rules, file_name, join};
use solidx::project::resolution::MODULES;
use solidx::syntax::outline::without_members;
use solidx::{DeclKind, Outline, Source};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

/// Folders of a library that its users do not import from. One that a remapping names is read all the same.
const PASSED_OVER: [&str; 8] = ["test", "tests", "script", "scripts", "out", "artifacts", "lib", MODULES];

const MAX_FILES: usize = 20_000;

const STACK_BYTES: usize = 8 << 20;

/// How long the first request that meets a reading waits for it.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Export {
    pub name: SmolStr,
    pub kind: DeclKind,
    /// For a library, those in its file.
    pub functions: Vec<FunctionHead>,
}

/// Each file's top-level declarations, by its path.
type Files = FxHashMap<String, Exports>;

type Exports = Cached<Arc<[Export]>, FileStamp>;

#[derive(Default)]
pub(super) struct Installed {
    /// Rests on the index, which has the remappings.
    reading: Cached<Reading>,
    /// It answers while the next reading runs, and spares that the files that have not changed.
    previous: Arc<Files>,
}

#[derive(Default)]
struct Reading {
    result: OnceCell<Arc<Files>>,
    /// Set while the thread runs.
    pending: RefCell<Option<Receiver<Files>>>,
    has_waited: Cell<bool>,
}

impl Installed {
    pub(super) fn renew(&mut self, clock: &Clock) {
        if let Some(outdated) = self.reading.renew(clock.stamp(&[Basis::Index]))
            && let Some(files) = outdated.result.into_inner()
        {
            self.previous = files;
        }
    }
}

/// Where to look, as plain data for the other thread.
struct Search {
    root: PathBuf,
    /// The folders that remappings lead to, or that hold a library.
    folders: BTreeSet<String>,
    /// The projects that import npm packages.
    npm_users: Vec<String>,
}

/// The names in a folder, without the hidden ones.
fn entries(folder: &Path) -> Vec<String> {
    let Ok(entries) = std::fs::read_dir(folder) else { return Vec::new() };
    let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    names.filter(|name| !name.starts_with('.')).collect()
}

/// Whether `path`, under the library folder `library`, is no part of what that offers.
fn is_passed_over(library: &str, path: &str) -> bool {
    let name = file_name(path);
    if path.ends_with(".t.sol") || name == MODULES {
        return true;
    }
    let is_at_top = path.strip_suffix(name).is_some_and(|parent| parent.trim_end_matches('/') == library);
    // Under `src`, a folder named `lib` or `test` is part of the library.
    let is_source_folder = matches!(file_name(library), "src" | "contracts");
    is_at_top && !is_source_folder && PASSED_OVER.contains(&name)
}

impl Search {
    fn add(&mut self, project: &Project, folder: &str, map: &ImportMap) {
        let targets = map.remappings.iter().chain(&map.fallbacks).map(|it| join(folder, &it.target));
        self.folders.extend(targets.filter(|it| project.is_dependency(it)));
        for holder in map.libraries.iter().filter(|it| file_name(it) != MODULES).map(|it| join(folder, it)) {
            let libraries = entries(&self.root.join(&holder)).into_iter().map(|name| join(&holder, &name));
            self.folders.extend(libraries.filter(|it| project.is_dependency(it)));
        }
        if map.rules != Rules::Forge || map.second_rules.is_some() {
            self.npm_users.push(folder.into());
        }
        for (inner_folder, inner_map) in &map.nested {
            self.add(project, &join(folder, inner_folder), inner_map);
        }
    }

    /// The folders of the packages that a project's `package.json` lists; of all beside it, if that lists none.
    fn packages(&self, folder: &str) -> Vec<String> {
        let text = disk::read_text(&self.root.join(folder).join("package.json")).unwrap_or_default();
        let manifest: serde_json::Value = serde_json::from_str(&text).unwrap_or_default();
        let lists = ["dependencies", "devDependencies", "peerDependencies"].map(|it| manifest[it].as_object());
        let mut names: Vec<String> = lists.into_iter().flatten().flat_map(|it| it.keys().cloned()).collect();
        if names.is_empty() {
            names.extend(entries(&self.root.join(folder).join(MODULES)));
        }
        let depth = self.root.join(folder).ancestors().count();
        let find = |name: &String| {
            let mut places = (0..depth).map(|up| join(folder, &format!("{}{MODULES}/{name}", "../".repeat(up))));
            places.find(|it| self.root.join(it).is_dir())
        };
        names.iter().filter(|it| !it.contains("..")).filter_map(find).collect()
    }

    fn run(mut self, previous: &Files) -> Files {
        let packages: Vec<String> = self.npm_users.iter().flat_map(|it| self.packages(it)).collect();
        self.folders.extend(packages);
        let mut files = Files::default();
        for folder in &self.folders {
            let (paths, _) = disk::solidity_files(&self.root, folder, |path| is_passed_over(folder, path));
            for path in paths {
                if files.len() < MAX_FILES
                    && !files.contains_key(&path)
                    && let Some(exports) = self.read(&path, previous)
                {
                    files.insert(path, exports);
                }
            }
        }
        files
    }

    fn read(&self, path: &str, previous: &Files) -> Option<Exports> {
        let file = self.root.join(path);
        if let Some(cached) = previous.get(path)
            && let Some(stamp) = FileStamp::of(&file)
            && let Some(exports) = cached.get(&stamp)
        {
            return Some(Cached::new(stamp, exports.clone()));
        }
        let (whole_text, stamp) = disk::read(&file)?;
        let text = without_members(&whole_text);
        let outline = Outline::parse(&text);
        let source = Source::new(path.into(), text, outline, |_| None);
        let named = source.top_level().filter(|it| !it.name.is_empty());
        let exports = named.map(|symbol| {
            let functions = if symbol.kind == DeclKind::Library { function_heads(&whole_text) } else { Vec::new() };
            Export { name: symbol.name.clone(), kind: symbol.kind, functions }
        });
        Some(Cached::new(stamp, exports.collect()))
    }
}

impl Project {
    /// The path and the top-level declarations of each installed file, imported or not.
    pub fn installed_exports(&self) -> impl Iterator<Item = (&str, &[Export])> {
        let files = self.installed_files().unwrap_or(&self.installed.previous);
        files.iter().map(|(path, exports)| (path.as_str(), &exports.latest()[..]))
    }

    /// Whether `installed_exports` may still lack some.
    pub fn is_reading_libraries(&self) -> bool {
        self.installed.reading.latest().pending.borrow().is_some()
    }

    /// Starts to read them, unless that is done or under way. Without an index the remappings are not known.
    pub(super) fn read_libraries(&self) {
        let reading = self.installed.reading.latest();
        if reading.result.get().is_some() || self.is_reading_libraries() || self.index.is_none() {
            return;
        }
        let mut search = Search { root: self.real_root.real.clone(), folders: BTreeSet::new(), npm_users: Vec::new() };
        search.add(self, "", &self.imports.map);
        let previous = self.installed.previous.clone();
        let (sender, receiver) = channel();
        // If no thread starts, the channel closes and no library is offered.
        let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(search.run(&previous)));
        reading.pending.replace(Some(receiver));
    }

    /// `None` while they are being read.
    fn installed_files(&self) -> Option<&Arc<Files>> {
        self.read_libraries();
        let reading = self.installed.reading.latest();
        let Some(receiver) = reading.pending.take() else { return reading.result.get() };
        let has_waited = reading.has_waited.replace(true);
        let files = match receiver.recv_timeout(if has_waited { Duration::ZERO } else { PATIENCE }) {
            Ok(files) => Arc::new(files),
            Err(RecvTimeoutError::Disconnected) => self.installed.previous.clone(),
            Err(RecvTimeoutError::Timeout) => {
                reading.pending.replace(Some(receiver));
                return None;
            }
        };
        Some(reading.result.get_or_init(|| files))
    }
}
