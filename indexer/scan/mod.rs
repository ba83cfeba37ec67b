//! Reads some files of a project from disk, and all that they import.

mod copies;
mod graph;
mod links;

pub use graph::{FileId, ImportGraph};

use crate::buffers;
use crate::project::{Project, Warning, paths};
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::check::Position;
use solidx::project::content::is_solidity;
use solidx::project::imports::{ImportMap, Rules};
use solidx::project::presence;
use solidx::project::resolution::{ImportResolver, Unresolved};
use solidx::syntax::outline::Outline;
use solidx::syntax::text::{self, Lines, MAX_FILE_BYTES, Refusal, Span};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct File {
    pub path: String,
    pub hash: String,
    pub text: String,
    /// `None` if its imports were known, so that it did not have to be parsed.
    pub outline: Option<Outline>,
    pub imports: Vec<Import>,
    /// Why each import that has no target has none, by what is written.
    pub unresolved: FxHashMap<String, Unresolved>,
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
    /// The configuration files of packages that resolving the imports rests on.
    pub consulted: Vec<String>,
    /// The project's rules, less the scoped remappings that would break it.
    pub import_map: ImportMap,
    pub warnings: Vec<Warning>,
    pub notes: Vec<String>,
}

/// The imports of a file with this hash, if an earlier run found them.
pub type KnownImports<'a> = dyn Fn(&str) -> Option<Vec<Import>> + Sync + 'a;

/// The files as the project's build tool hands them to solc. To forge, a file under two paths is two files.
pub fn scan(project: &Project, roots: &[String]) -> Scan {
    rescan(project, roots, &|_| None)
}

/// As [`scan`], but without parsing the files whose imports are `known`.
pub fn rescan(project: &Project, roots: &[String], known: &KnownImports) -> Scan {
    let mut map = project.import_map.clone();
    let mut notes = Vec::new();
    let mut scan = loop {
        let scan = scan_with(project, map, roots, known);
        let choice = copies::choose(project, &scan);
        notes.extend(choice.notes);
        if choice.dropped.is_empty() {
            break scan;
        }
        map = scan.import_map;
        map.scoped.retain(|it| !choice.dropped.contains(it));
    };
    scan.notes = notes;
    scan.warnings.extend(copies::arbitrary_choices(project, &scan).into_iter().map(Warning::from));
    if scan.import_map.rules == Rules::Hardhat3 {
        scan.join_links(project, roots);
    }
    scan
}

fn scan_with(project: &Project, map: ImportMap, roots: &[String], known: &KnownImports) -> Scan {
    let probed = project.files.iter().map(|path| (path.clone(), true)).collect();
    let scan = Mutex::new(Scan { probed, ..Scan::default() });
    let resolver = ImportResolver::new(&project.root, map);
    let scanner = Scanner { project, resolver, known, scan, queued: Mutex::default() };
    rayon::scope(|scope| {
        for path in roots {
            scanner.queue(path, scope);
        }
    });

    let mut scan = scanner.scan.into_inner().unwrap_or_else(PoisonError::into_inner);
    for (path, fault) in scanner.resolver.faults() {
        scan.warnings.push(Warning::about(&path, format!("{path}: {fault}")));
    }
    scan.consulted = scanner.resolver.consulted();
    scan.import_map = scanner.resolver.map;
    scan.warnings.sort();
    scan.files.sort_by(|a, b| a.path.cmp(&b.path));
    for import in scan.files.iter_mut().flat_map(|file| &mut file.imports) {
        import.target.take_if(|target| scan.refused.contains_key(target));
    }
    scan
}

struct Scanner<'a> {
    project: &'a Project,
    resolver: ImportResolver,
    known: &'a KnownImports<'a>,
    scan: Mutex<Scan>,
    queued: Mutex<FxHashSet<String>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read_bytes(path: &Path) -> anyhow::Result<Vec<u8>> {
    if let Some(text) = buffers::text_of(path) {
        return Ok(text.into());
    }
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    anyhow::ensure!(size <= MAX_FILE_BYTES as u64, Refusal::TooLarge);
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The offsets of the bytes that are not UTF-8.
fn undecoded_bytes(bytes: &[u8]) -> Vec<u32> {
    let mut offsets = Vec::new();
    let mut at = 0;
    if std::str::from_utf8(bytes).is_err() {
        for chunk in bytes.utf8_chunks() {
            let start = at + chunk.valid().len() as u32;
            at = start + chunk.invalid().len() as u32;
            offsets.extend(start..at);
        }
    }
    offsets
}

/// Without their targets.
fn imports_of(outline: &Outline) -> Vec<Import> {
    outline.imports.iter().map(|it| Import { offset: it.span.start, written: it.path.clone(), target: None }).collect()
}

/// Other comments may be in any code page, since nobody is shown them.
fn undecoded_natspec(path: &str, text: &str, outline: &Outline, undecoded: &[u32]) -> Option<String> {
    let first_in =
        |doc: Span| undecoded.get(undecoded.partition_point(|&it| it < doc.start)).filter(|&&it| doc.contains(it));
    let &at = outline.decls.iter().filter_map(|decl| first_in(decl.doc)).min()?;
    let position = Position::new(text, &Lines::new(text), at);
    Some(format!(
        "{path}:{position}: this NatSpec is not UTF-8, so some of its letters are shown as `?`; save the file as UTF-8"
    ))
}

impl Scanner<'_> {
    fn queue<'s>(&'s self, path: &str, scope: &rayon::Scope<'s>) {
        if !lock(&self.queued).insert(path.to_string()) {
            return;
        }
        let path = path.to_string();
        scope.spawn(move |scope| match self.read(&path) {
            Ok(file) => {
                for target in file.imports.iter().flat_map(|import| &import.target) {
                    self.queue(target, scope);
                }
                lock(&self.scan).files.push(file);
            }
            Err(error) => {
                lock(&self.scan).refused.insert(path, error.to_string());
            }
        });
    }

    fn read(&self, path: &str) -> anyhow::Result<File> {
        let bytes = read_bytes(&self.project.root.join(path))?;
        let hash = text::content_hash(&bytes);
        let undecoded = undecoded_bytes(&bytes);
        let text = text::decode(bytes)?;

        // A file with such bytes is parsed in any case, for the warning.
        let known = if undecoded.is_empty() { (self.known)(&hash) } else { None };
        let (mut imports, outline) = match known {
            Some(imports) => (imports, None),
            None => {
                let outline = self.parse(path, &text, &undecoded)?;
                (imports_of(&outline), Some(outline))
            }
        };
        let mut unresolved = FxHashMap::default();
        for import in &mut imports {
            let target = self.resolver.resolve(path, &import.written, &|path| self.exists(path));
            if let Err(cause) = target {
                unresolved.insert(import.written.clone(), cause);
            }
            import.target = target.ok();
        }
        Ok(File { path: path.to_string(), hash, text, outline, imports, unresolved })
    }

    /// `undecoded` has the offsets of the bytes that are not UTF-8.
    fn parse(&self, path: &str, text: &str, undecoded: &[u32]) -> anyhow::Result<Outline> {
        let outline = Outline::parse(text);
        if let Some(refusal) = outline.refusal() {
            return Err(refusal.into());
        }
        anyhow::ensure!(
            is_solidity(&self.project.root.join(path), text),
            "it is not Solidity; correct the import or the argument that names it"
        );
        if let Some(message) = undecoded_natspec(path, text, &outline, undecoded) {
            lock(&self.scan).warnings.push(Warning::about(path, message));
        }
        Ok(outline)
    }

    fn exists(&self, path: &str) -> bool {
        if let Some(&exists) = lock(&self.scan).probed.get(path) {
            return exists;
        }
        let file = self.project.root.join(path);
        // A file that is out of reach is refused when it is read. Passing over it could bind the import to another.
        let exists = (presence::may_be_file(&file) || buffers::text_of(&file).is_some()) && !self.has_link_loop(path);
        lock(&self.scan).probed.insert(path.to_string(), exists);
        exists
    }

    /// Through a link that loops, relative imports would give a file ever longer names.
    fn has_link_loop(&self, path: &str) -> bool {
        let folders: Vec<&str> = path.match_indices('/').map(|(at, _)| &path[..at]).collect();
        let real = |folder: &str| dunce::canonicalize(self.project.root.join(folder)).ok();
        folders.iter().enumerate().any(|(at, outer)| {
            let mut same_named = folders[at + 1..].iter().filter(|it| paths::file_name(it) == paths::file_name(outer));
            same_named.any(|inner| real(inner) == real(outer))
        })
    }
}
