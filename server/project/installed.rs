//! What the installed libraries declare. The index has only those of their files that something imports.
//!
//! They are read on another thread at the first edit, or when a name is first looked for, and again after each new index.

use super::{Project, Stamp, disk};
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

/// How long the first request that meets a reading waits for it.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Export {
    pub name: SmolStr,
    pub kind: DeclKind,
}

/// Each file's top-level declarations, by its path.
type Files = FxHashMap<String, (Stamp, Arc<[Export]>)>;

#[derive(Default)]
pub(super) struct Installed {
    current: OnceCell<Arc<Files>>,
    /// It answers while the next reading runs, and spares that the files that have not changed.
    previous: Arc<Files>,
    reading: RefCell<Option<Receiver<Files>>>,
    has_waited: Cell<bool>,
}

impl Installed {
    pub(super) fn expire(&mut self) {
        if let Some(current) = self.current.take() {
            self.previous = current;
        }
        self.reading.take();
        self.has_waited.set(false);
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

fn entries(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let names =
        std::fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|it| it.file_name().into_string().ok());
    names.filter(|it| !it.starts_with('.'))
}

impl Search {
    fn add(&mut self, project: &Project, folder: &str, map: &ImportMap) {
        let targets = map.remappings.iter().chain(&map.fallbacks).map(|it| join(folder, &it.target));
        self.folders.extend(targets.filter(|it| project.is_dependency(it)));
        for holder in map.libraries.iter().filter(|it| file_name(it) != MODULES).map(|it| join(folder, it)) {
            let libraries = entries(&self.root.join(&holder)).map(|it| join(&holder, &it));
            self.folders.extend(libraries.filter(|it| project.is_dependency(it)));
        }
        if map.rules != Rules::Forge || map.second_rules.is_some() {
            self.npm_users.push(folder.into());
        }
        map.nested.iter().for_each(|(inner, map)| self.add(project, &join(folder, inner), map));
    }

    /// The folders of the packages that a project's `package.json` lists; of all beside it, if that lists none.
    fn packages(&self, folder: &str) -> Vec<String> {
        let text = disk::read(&self.root.join(folder).join("package.json")).map(|it| it.0).unwrap_or_default();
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
            // Under `src`, a folder named `lib` or `test` is part of what the library offers.
            let is_passed_over = |path: &str| {
                let is_at_top = path.strip_suffix(file_name(path)).is_some_and(|it| it.trim_end_matches('/') == folder);
                let is_source = matches!(file_name(folder), "src" | "contracts");
                path.ends_with(".t.sol")
                    || file_name(path) == MODULES
                    || is_at_top && !is_source && PASSED_OVER.contains(&file_name(path))
            };
            for path in disk::solidity_files(&self.root, folder, is_passed_over).0 {
                if files.len() < MAX_FILES && !files.contains_key(&path) {
                    files.extend(self.read(&path, previous).map(|it| (path, it)));
                }
            }
        }
        files
    }

    fn read(&self, path: &str, previous: &Files) -> Option<(Stamp, Arc<[Export]>)> {
        let file = self.root.join(path);
        if let Some(known) = previous.get(path).filter(|it| Some(it.0) == Stamp::of(&file)) {
            return Some(known.clone());
        }
        let (text, stamp) = disk::read(&file)?;
        let text = without_members(&text);
        let outline = Outline::parse(&text);
        let source = Source::new(path.into(), text, outline, |_| None);
        let named = source.top_level().filter(|it| !it.name.is_empty());
        Some((stamp, named.map(|it| Export { name: it.name.clone(), kind: it.kind }).collect()))
    }
}

impl Project {
    /// The path and the top-level declarations of each installed file, imported or not.
    pub fn installed_exports(&self) -> impl Iterator<Item = (&str, &[Export])> {
        let files = self.installed_files().unwrap_or(&self.installed.previous);
        files.iter().map(|(path, (_, exports))| (path.as_str(), &exports[..]))
    }

    /// Whether `installed_exports` may still lack some.
    pub fn is_reading_libraries(&self) -> bool {
        self.installed.reading.borrow().is_some()
    }

    /// Starts to read them, unless that is done or under way. Without an index the remappings are not known.
    pub(super) fn read_libraries(&self) {
        let Installed { current, previous, reading, .. } = &self.installed;
        if current.get().is_some() || reading.borrow().is_some() || self.index.is_none() {
            return;
        }
        let mut search = Search { root: self.real_root.real.clone(), folders: BTreeSet::new(), npm_users: Vec::new() };
        search.add(self, "", &self.imports.map);
        let ((sender, result), previous) = (channel(), previous.clone());
        // If no thread starts, the channel closes and no library is offered.
        let _ = std::thread::Builder::new().stack_size(8 << 20).spawn(move || sender.send(search.run(&previous)));
        reading.replace(Some(result));
    }

    fn installed_files(&self) -> Option<&Arc<Files>> {
        self.read_libraries();
        let Installed { current, previous, reading, has_waited } = &self.installed;
        let Some(result) = reading.take() else { return current.get() };
        match result.recv_timeout(if has_waited.replace(true) { Duration::ZERO } else { PATIENCE }) {
            Ok(files) => Some(current.get_or_init(|| files.into())),
            Err(RecvTimeoutError::Disconnected) => Some(current.get_or_init(|| previous.clone())),
            Err(RecvTimeoutError::Timeout) => {
                reading.replace(Some(result));
                None
            }
        }
    }
}
