//! Reads some files of a project from disk, and all that they import.

use crate::project::{Project, paths};
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::outline::Outline;
use solidx::text::{self, MAX_FILE_BYTES, Refusal};
use std::collections::BTreeMap;
use std::io::Read;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct File {
    pub path: String,
    pub hash: String,
    pub text: String,
    /// `None` if its imports were known, so that it did not have to be parsed.
    pub outline: Option<Outline>,
    pub imports: Vec<Import>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub offset: u32,
    pub written: String,
    pub target: Option<String>,
}

#[derive(Default)]
pub struct Scan {
    /// Sorted by path.
    pub files: Vec<File>,
    /// The files that could not be read, each with the reason.
    pub refused: BTreeMap<String, String>,
    /// Every path that an import might have meant, with whether a file is there.
    pub probed: FxHashMap<String, bool>,
}

/// The imports of the file with this path and hash, if an earlier run found them.
pub type KnownImports<'a> = dyn Fn(&str, &str) -> Option<Vec<Import>> + Sync + 'a;

pub fn scan(project: &Project, roots: &[String], known: &KnownImports) -> Scan {
    let probed = project.files.iter().map(|path| (path.clone(), true)).collect();
    let scan = Mutex::new(Scan { probed, ..Scan::default() });
    let scanner = Scanner { project, known, scan, queued: Mutex::default() };
    rayon::scope(|scope| roots.iter().for_each(|path| scanner.queue(path, scope)));

    let mut scan = scanner.scan.into_inner().unwrap_or_else(PoisonError::into_inner);
    scan.files.sort_by(|a, b| a.path.cmp(&b.path));
    for import in scan.files.iter_mut().flat_map(|file| &mut file.imports) {
        import.target.take_if(|target| scan.refused.contains_key(target));
    }
    scan
}

struct Scanner<'a> {
    project: &'a Project,
    known: &'a KnownImports<'a>,
    scan: Mutex<Scan>,
    queued: Mutex<FxHashSet<String>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Scanner<'_> {
    fn queue<'s>(&'s self, path: &str, scope: &rayon::Scope<'s>) {
        if !lock(&self.queued).insert(path.to_string()) {
            return;
        }
        let path = path.to_string();
        scope.spawn(move |scope| match self.read(&path) {
            Ok(file) => {
                file.imports.iter().flat_map(|import| &import.target).for_each(|target| self.queue(target, scope));
                lock(&self.scan).files.push(file);
            }
            Err(error) => drop(lock(&self.scan).refused.insert(path, error.to_string())),
        });
    }

    fn read(&self, path: &str) -> anyhow::Result<File> {
        let file = std::fs::File::open(self.project.root.join(path))?;
        let size = file.metadata()?.len();
        anyhow::ensure!(size <= MAX_FILE_BYTES as u64, Refusal::TooLarge);
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        let hash = text::content_hash(&bytes);
        let text = text::decode(bytes)?;

        let (outline, mut imports) = match (self.known)(path, &hash) {
            Some(imports) => (None, imports),
            None => {
                let outline = Outline::parse(&text);
                if let Some(refusal) = outline.refusal() {
                    return Err(refusal.into());
                }
                // The index keeps each file's text, and an import can name any file: `foundry.toml`, `.env`, a key.
                let is_solidity = path.ends_with(".sol") || crate::compilers::syntax::fits_grammar(&text);
                anyhow::ensure!(is_solidity, "it is not Solidity; correct the import that names it");
                let imports = outline.imports.iter();
                let imports =
                    imports.map(|it| Import { offset: it.span.start, written: it.path.clone(), target: None });
                let imports = imports.collect();
                (Some(outline), imports)
            }
        };
        for import in &mut imports {
            import.target = self.project.import_map.resolve(path, &import.written, &|path| self.exists(path));
        }
        Ok(File { path: path.to_string(), hash, text, outline, imports })
    }

    fn exists(&self, path: &str) -> bool {
        if let Some(&exists) = lock(&self.scan).probed.get(path) {
            return exists;
        }
        let exists = self.project.root.join(path).is_file() && !self.goes_in_circles(path);
        lock(&self.scan).probed.insert(path.to_string(), exists);
        exists
    }

    /// Through a link that loops, relative imports would give a file ever longer names.
    fn goes_in_circles(&self, path: &str) -> bool {
        let folders: Vec<&str> = path.match_indices('/').map(|(at, _)| &path[..at]).collect();
        let real = |folder: &str| dunce::canonicalize(self.project.root.join(folder)).ok();
        folders.iter().enumerate().any(|(at, outer)| {
            let mut namesakes = folders[at + 1..].iter().filter(|it| paths::file_name(it) == paths::file_name(outer));
            namesakes.any(|inner| real(inner) == real(outer))
        })
    }
}
