//! What resolution reads from the disk, each thing once.

use super::npm::Manifest;
use crate::project::imports::join;
use crate::project::presence;
use crate::project::roots;
use crate::syntax::text::{self, MAX_FILE_BYTES};
use rustc_hash::FxHashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

pub struct Disk {
    root: PathBuf,
    real_paths: Cache<Option<String>>,
    texts: Cache<Option<Arc<str>>>,
    manifests: Cache<Option<Arc<Manifest>>>,
    /// Why a file that is there is of no use.
    faults: Cache<String>,
}

#[derive(Default)]
struct Cache<T>(Mutex<FxHashMap<String, T>>);

impl<T: Clone> Cache<T> {
    fn lock(&self) -> MutexGuard<'_, FxHashMap<String, T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, path: &str, read: impl FnOnce() -> T) -> T {
        if let Some(known) = self.lock().get(path) {
            return known.clone();
        }
        // The lock is not held meanwhile, since reading may ask this cache.
        let value = read();
        self.lock().insert(path.into(), value.clone());
        value
    }
}

impl Disk {
    pub fn new(root: &Path) -> Self {
        Disk {
            root: root.into(),
            real_paths: Cache::default(),
            texts: Cache::default(),
            manifests: Cache::default(),
            faults: Cache::default(),
        }
    }

    pub fn forget(&mut self) {
        *self = Disk::new(&self.root);
    }

    pub fn consulted(&self) -> Vec<String> {
        self.texts.lock().keys().cloned().collect()
    }

    /// Records what is wrong at `place`, a path or a line of one.
    pub fn report(&self, place: &str, fault: impl Display) {
        self.faults.lock().insert(place.into(), fault.to_string());
    }

    fn report_unless_absent(&self, path: &str, cause: &io::Error) {
        if !presence::is_absent(cause) && presence::may_exist(&self.root.join(path)) {
            self.report(path, format!("not read: {cause}"));
        }
    }

    pub fn faults(&self) -> Vec<(String, String)> {
        self.faults.lock().iter().map(|(place, fault)| (place.clone(), fault.clone())).collect()
    }

    /// `path` with links resolved. `None` if nothing is there.
    pub fn real(&self, path: &str) -> Option<String> {
        self.real_paths.get(path, || {
            let real =
                dunce::canonicalize(self.root.join(path)).inspect_err(|cause| self.report_unless_absent(path, cause));
            Some(roots::relative(&self.root, &real.ok()?))
        })
    }

    /// What is out of reach counts, so that a package further up does not take its place.
    pub fn exists(&self, path: &str) -> bool {
        self.real(path).is_some() || self.is_unreadable(path)
    }

    /// Whether an earlier look at `path` has failed, though something may be there.
    pub fn is_unreadable(&self, path: &str) -> bool {
        self.faults.lock().contains_key(path)
    }

    /// Where `folder` really is, and each folder above that.
    pub fn real_ancestors(&self, folder: &str) -> Vec<String> {
        let mut absolute = self.root.clone();
        for part in Path::new(&self.real(folder).unwrap_or(folder.into())).components() {
            match part {
                std::path::Component::ParentDir => {
                    absolute.pop();
                }
                part => absolute.push(part),
            }
        }
        absolute.ancestors().map(|it| roots::relative(&self.root, it)).collect()
    }

    pub fn text(&self, path: &str) -> Option<Arc<str>> {
        self.texts.get(path, || {
            let file = self.root.join(path);
            let metadata = fs::metadata(&file).inspect_err(|cause| self.report_unless_absent(path, cause)).ok()?;
            // A pipe, or a file of the kernel's that claims to be empty, would never end.
            if !metadata.is_file() || !(1..=MAX_FILE_BYTES as u64).contains(&metadata.len()) {
                return None;
            }
            let text = fs::read(file).map_err(anyhow::Error::from).and_then(|bytes| Ok(text::decode(bytes)?));
            let text = text.inspect_err(|cause| self.report(path, format!("not read: {cause}"))).ok()?;
            Some(text.trim_start_matches('\u{feff}').into())
        })
    }

    /// The `package.json` in `folder`.
    pub fn manifest(&self, folder: &str) -> Option<Arc<Manifest>> {
        self.manifests.get(folder, || {
            let path = join(folder, "package.json");
            match Manifest::parse(&self.text(&path)?) {
                Ok(manifest) => Some(Arc::new(manifest)),
                Err(error) => {
                    let place = format!("{path}:{}", error.line());
                    self.report(&place, "not read, since this is not valid JSON; correct it");
                    None
                }
            }
        })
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
