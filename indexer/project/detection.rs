//! Guesses a remapping for each package in a folder of dependencies, with the outcome that forge has.
//!
//! The walk goes from the deepest folders up, and looks for the one folder of each package that holds its sources:
//!
//! ```text
//! lib/math/src/Math.sol                        math/=lib/math/src/
//! lib/math/lib/base/Base.sol                   base/=lib/math/lib/base/
//! node_modules/kit/contracts/token/Token.sol   kit/=node_modules/kit/
//! ```
//!
//! The special cases are there to match forge, against which `tests/indexer/project.rs` compares the result.

use super::Unlisted;
use super::paths::{ancestors, file_name, join};
use rustc_hash::{FxHashMap, FxHashSet};
use solidx::project::imports::parent;
use solidx::project::presence;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

/// Reads each folder once, since the detection is repeated for every nested project.
pub struct Detector<'a> {
    root: &'a Path,
    folders: FxHashMap<String, Rc<Folder>>,
    /// The guesses lack whatever is in these.
    pub unlisted: Vec<Unlisted>,
}

#[derive(Default)]
pub struct Folder {
    has_solidity: bool,
    pub children: Vec<Child>,
}

pub struct Child {
    pub path: String,
    /// Where it leads, if it is a symbolic link.
    pub link: Option<PathBuf>,
}

/// A package, and the folder in it that its name should stand for.
pub struct Guess {
    pub package: String,
    pub sources: String,
    /// How many `lib` and `node_modules` folders lie between it and the top one.
    nesting: usize,
}

impl Guess {
    /// The dependency in whose own `lib` or `node_modules` the package lies.
    pub fn owner(&self) -> Option<&str> {
        let library = parent(&self.package);
        if self.nesting > 0 && holds_packages(library) { Some(parent(library)) } else { None }
    }
}

/// The package that the walk is in.
#[derive(Clone, Copy)]
struct Within<'a> {
    package: &'a str,
    /// The top package, or the nested `lib` that holds this one.
    anchor: &'a str,
    nesting: usize,
}

struct Walk {
    /// npm packages are imported from their top, whatever they hold.
    is_npm: bool,
    followed: FxHashSet<PathBuf>,
}

impl<'a> Detector<'a> {
    pub fn new(root: &'a Path) -> Self {
        Detector { root, folders: FxHashMap::default(), unlisted: Vec::new() }
    }

    /// Every package in `library`, nested ones too.
    pub fn guesses(&mut self, library: &str) -> Vec<Guess> {
        let mut walk = Walk { is_npm: file_name(library) == "node_modules", followed: FxHashSet::default() };
        let mut guesses = Vec::new();
        for Child { path, .. } in &self.folder(library).children {
            guesses.extend(self.guess(path, Within { package: path, anchor: path, nesting: 0 }, &mut walk));
        }
        guesses.sort_by(|a, b| Path::new(&a.sources).cmp(Path::new(&b.sources)));
        guesses.retain(|it| !matches!(file_name(&it.package), "lib" | "src" | "contracts"));
        guesses
    }

    pub fn folder(&mut self, path: &str) -> Rc<Folder> {
        if let Some(known) = self.folders.get(path) {
            return known.clone();
        }
        let folder = match self.read(path) {
            Ok(folder) => Rc::new(folder),
            Err(error) => {
                self.report(path, &error);
                Rc::default()
            }
        };
        self.folders.insert(path.to_string(), folder.clone());
        folder
    }

    fn read(&mut self, path: &str) -> io::Result<Folder> {
        let mut folder = Folder::default();
        for entry in fs::read_dir(self.root.join(path))? {
            let entry = entry?;
            let Ok(name) = entry.file_name().into_string() else { continue };
            if name.starts_with('.') {
                continue;
            }
            let kind = entry.file_type()?;
            let mut link = None;
            if kind.is_symlink() {
                match dunce::canonicalize(entry.path()) {
                    Ok(real) => link = Some(real),
                    Err(error) => self.report(&join(path, &name), &error),
                }
            }
            if link.as_ref().map_or(kind.is_dir(), |it| it.is_dir()) {
                folder.children.push(Child { path: join(path, &name), link });
            } else if name.ends_with(".sol") {
                folder.has_solidity = true;
            }
        }
        folder.children.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(folder)
    }

    fn report(&mut self, path: &str, error: &io::Error) {
        if !presence::is_absent(error) {
            self.unlisted.push(Unlisted { folder: path.into(), cause: error.to_string() });
        }
    }

    fn guess(&mut self, path: &str, within: Within, walk: &mut Walk) -> Vec<Guess> {
        let folder = self.folder(path);
        // A folder with a link that may lead in a circle is given up whole.
        for link in folder.children.iter().filter_map(|child| child.link.as_ref()) {
            let leads_up = link.components().count() < self.root.join(within.anchor).components().count();
            if !walk.followed.insert(link.clone()) || leads_up {
                return Vec::new();
            }
        }
        let mut guesses = Vec::new();
        for Child { path: child, .. } in &folder.children {
            let inner = match file_name(child) {
                "test" | "tests" | "demo" => continue,
                _ if holds_packages(child) => Within { package: child, anchor: child, nesting: within.nesting + 1 },
                _ if path == within.anchor && holds_packages(path) => Within { package: child, ..within },
                _ => within,
            };
            guesses.extend(self.guess(child, inner, walk));
        }

        let ours = guesses.iter().filter(|it| it.nesting == within.nesting && it.package == within.package).count();
        if folder.has_solidity || ours > 1 {
            // The sources are spread over this folder, unless exactly one `src` lies below.
            let is_src = |guess: &Guess| file_name(&guess.sources) == "src";
            if guesses.iter().filter(|it| is_src(it)).count() == 1 {
                guesses.retain(is_src);
                return guesses;
            }
            guesses.retain(|it| it.nesting != within.nesting);
            let sources = if walk.is_npm { within.package } else { path };
            let is_plain_subfolder =
                within.nesting > 0 && sources == within.package && (holds_sources(sources) || holds_packages(sources));
            if !is_plain_subfolder {
                guesses.push(Guess {
                    package: within.package.into(),
                    sources: sources.into(),
                    nesting: within.nesting,
                });
            }
        } else if let Some(only) = guesses.iter_mut().find(|it| it.nesting == within.nesting) {
            let is_buried = depth(&only.sources) > depth(&only.package) + 1;
            if is_buried && (file_name(&only.sources) == "contracts" || only.sources.ends_with("/contracts/src")) {
                only.sources = within.package.into();
            } else if only.sources != only.package && !holds_sources(&only.sources) {
                let above = ancestors(&only.sources).skip(1);
                let nearest = above.take_while(|it| *it != within.anchor).find(|it| holds_sources(it));
                only.sources = nearest.unwrap_or(within.anchor).into();
            }
        }
        guesses
    }
}

/// The folder that each package's name stands for.
pub fn by_name<'g>(guesses: impl IntoIterator<Item = &'g Guess>) -> BTreeMap<&'g str, &'g str> {
    let mut packages = BTreeMap::new();
    for Guess { package, sources, .. } in guesses {
        let best = packages.entry(file_name(package)).or_insert(sources.as_str());
        if depth(sources) < depth(best) || (file_name(sources) == "src" && file_name(best) != "src") {
            *best = sources;
        }
    }
    packages
}

fn holds_packages(folder: &str) -> bool {
    matches!(file_name(folder), "lib" | "node_modules")
}

fn holds_sources(folder: &str) -> bool {
    matches!(file_name(folder), "src" | "contracts")
}

pub fn depth(path: &str) -> usize {
    path.split('/').filter(|part| !part.is_empty()).count()
}
