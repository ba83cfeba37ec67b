//! What resolution reads from the disk, each thing once.

use super::npm::Manifest;
use crate::project::imports::join;
use crate::project::roots;
use crate::text::{self, MAX_FILE_BYTES};
use rustc_hash::FxHashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub struct Disk {
    root: PathBuf,
    real_paths: Cache<Option<String>>,
    texts: Cache<Option<Arc<str>>>,
    manifests: Cache<Option<Arc<Manifest>>>,
}

#[derive(Default)]
struct Cache<T>(Mutex<FxHashMap<String, T>>);

impl<T: Clone> Cache<T> {
    fn lock(&self) -> MutexGuard<'_, FxHashMap<String, T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, path: &str, read: impl FnOnce() -> T) -> T {
        let known = self.lock().get(path).cloned();
        known.unwrap_or_else(|| {
            let value = read();
            self.lock().insert(path.into(), value.clone());
            value
        })
    }
}

impl Disk {
    pub fn new(root: &Path) -> Self {
        let (real_paths, texts, manifests) = Default::default();
        Disk { root: root.into(), real_paths, texts, manifests }
    }

    pub fn forget(&mut self) {
        (self.real_paths, self.texts, self.manifests) = Default::default();
    }

    pub fn consulted(&self) -> Vec<String> {
        self.texts.lock().keys().cloned().collect()
    }

    /// `path` with links resolved. `None` if nothing is there.
    pub fn real(&self, path: &str) -> Option<String> {
        let read = || Some(roots::relative(&self.root, &dunce::canonicalize(self.root.join(path)).ok()?));
        self.real_paths.get(path, read)
    }

    pub fn exists(&self, path: &str) -> bool {
        self.real(path).is_some()
    }

    /// Where `folder` really is, and each folder above that.
    pub fn real_ancestors(&self, folder: &str) -> Vec<String> {
        let mut absolute = self.root.clone();
        for part in Path::new(&self.real(folder).unwrap_or(folder.into())).components() {
            match part {
                std::path::Component::ParentDir => drop(absolute.pop()),
                part => absolute.push(part),
            }
        }
        absolute.ancestors().map(|it| roots::relative(&self.root, it)).collect()
    }

    pub fn text(&self, path: &str) -> Option<Arc<str>> {
        self.texts.get(path, || {
            let file = self.root.join(path);
            // A pipe, or a file of the kernel's that claims to be empty, would never end.
            fs::metadata(&file).ok().filter(|it| it.is_file() && (1..=MAX_FILE_BYTES as u64).contains(&it.len()))?;
            Some(text::decode(fs::read(file).ok()?).ok()?.trim_start_matches('\u{feff}').into())
        })
    }

    /// The `package.json` in `folder`.
    pub fn manifest(&self, folder: &str) -> Option<Arc<Manifest>> {
        self.manifests.get(folder, || Manifest::parse(&self.text(&join(folder, "package.json"))?).map(Arc::new))
    }

    /// The names in `folder` that are not hidden. That of a folder ends in `/`.
    pub fn entries(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.root.join(folder)).into_iter().flatten().flatten();
        let name = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok().filter(|it| !it.starts_with('.'))?;
            Some(if entry.path().is_dir() { name + "/" } else { name })
        };
        entries.filter_map(name).collect()
    }
}
