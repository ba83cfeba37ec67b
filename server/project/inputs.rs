//! What the diagnostics of a project rest on, on disk, so that they can follow a change that no client reports.
//!
//! | input | changed by, for example | is compared |
//! |---|---|---|
//! | the closed files that were checked or imported | `git checkout` | by stamp, whenever the disk was touched |
//! | the imports that were not found | a new file | by resolving them again |
//! | the configuration files | a new remapping | by stamp |
//! | the installed packages | `forge install`, after which forge detects a new remapping | by name, while an import is missing |

use super::{FileStamp, Project};
use crate::cache::{Basis, Cached};
use solidx::Source;
use solidx::project::foundry;
use solidx::project::imports::{is_relative, join};
use solidx::project::resolution::MODULES;
use solidx::project::roots::HARDHAT_CONFIGS;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// Where a package has its own packages.
const NESTED_LIBRARIES: [&str; 2] = ["lib", "dependencies"];

const SOURCE_FOLDERS: [&str; 2] = ["src", "contracts"];

/// As far as `lib/a/lib/b/lib/c/src/C.sol`.
const PACKAGE_DEPTH: usize = 7;

#[derive(Default)]
pub(super) struct Inputs {
    files: BTreeMap<String, Option<FileStamp>>,
    /// Whether `files` were found unchanged. Rests on the disk.
    are_files_unchanged: Cached<bool>,
    missing: BTreeSet<MissingImport>,
    setup: Option<Setup>,
    /// A request has come across a change.
    pub(super) has_changed: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct MissingImport {
    importer: String,
    written: String,
}

/// What the remappings and the compiler's settings come from.
struct Setup {
    configuration: Vec<Option<FileStamp>>,
    libraries: Vec<String>,
    packages: BTreeSet<PathBuf>,
}

impl Project {
    /// Notes that diagnostics are about to be worked out from `sources`.
    pub fn track_inputs(&self, sources: &[&Source]) {
        self.track_setup();
        let mut inputs = self.inputs.borrow_mut();
        for source in sources {
            if let Some(stamp) = self.file(&source.path).and_then(|file| file.stamp) {
                inputs.files.entry(source.path.clone()).or_insert(Some(stamp));
            }
            for (import, target) in source.imports() {
                match target {
                    Some(target) if self.file(target).is_some() => {}
                    Some(unreadable) => {
                        inputs.files.entry(unreadable.into()).or_insert_with(|| self.file_stamp(unreadable));
                    }
                    None => self.track_missing(&mut inputs, &source.path, &import.path),
                }
            }
        }
    }

    fn track_missing(&self, inputs: &mut Inputs, importer: &str, written: &str) {
        inputs.missing.insert(MissingImport { importer: importer.into(), written: written.into() });
        if is_relative(written) || !written.ends_with(".sol") {
            return;
        }
        // npm makes a package's folder before its files.
        for library in self.libraries.iter().filter(|it| it.ends_with(MODULES)) {
            inputs.files.entry(join(library, written)).or_insert_with_key(|path| self.file_stamp(path));
        }
    }

    /// Notes that the configuration is about to be read.
    pub fn track_setup(&self) {
        let mut inputs = self.inputs.borrow_mut();
        let setup = inputs.setup.get_or_insert_with(|| Setup {
            configuration: self.configuration_stamps(),
            libraries: Vec::new(),
            packages: BTreeSet::new(),
        });
        // A new index can name other folders than the usual ones.
        let added: Vec<String> = self.libraries.iter().filter(|it| !setup.libraries.contains(it)).cloned().collect();
        setup.packages.extend(self.packages(&added));
        setup.libraries.extend(added);
    }

    /// Call it when the project is about to be indexed and checked anew.
    pub fn forget_inputs(&mut self) {
        self.inputs.take();
    }

    /// Whether an input differs from what was tracked.
    pub fn have_inputs_changed(&mut self) -> bool {
        if self.inputs.get_mut().setup.is_none() || self.is_dormant() {
            return false;
        }
        let has_changed = self.answer(|project| project.has_changed_file() || project.has_changed_setup());
        has_changed || self.inputs.get_mut().has_changed
    }

    fn has_changed_file(&self) -> bool {
        let mut inputs = self.inputs.borrow_mut();
        if inputs.missing.iter().any(|import| self.resolve_import(&import.importer, &import.written).is_some()) {
            return true;
        }
        let disk = self.stamp(&[Basis::Disk]);
        if *inputs.are_files_unchanged.current(disk) {
            return false;
        }
        let mut closed = inputs.files.iter().filter(|(path, _)| !self.open.contains_key(*path));
        let has_changed = closed.any(|(path, stamp)| self.file_stamp(path) != *stamp);
        inputs.are_files_unchanged = Cached::new(disk, !has_changed);
        has_changed
    }

    fn has_changed_setup(&self) -> bool {
        let inputs = self.inputs.borrow();
        let Some(setup) = &inputs.setup else { return false };
        if setup.configuration != self.configuration_stamps() {
            return true;
        }
        let lacks_package = inputs.missing.iter().any(|import| !is_relative(&import.written));
        lacks_package && setup.packages != self.packages(&setup.libraries)
    }

    fn configuration_stamps(&self) -> Vec<Option<FileStamp>> {
        let others = HARDHAT_CONFIGS.iter().chain(&["remappings.txt", "package.json"]).map(|it| self.root.join(it));
        foundry::config_file(&self.root).into_iter().chain(others).map(|it| FileStamp::of(&it)).collect()
    }

    /// The packages in the library folders, and the top of their sources. The rest would take too long to list.
    fn packages(&self, libraries: &[String]) -> BTreeSet<PathBuf> {
        let mut found = BTreeSet::new();
        for library in libraries {
            let folder = self.absolute(library);
            let mut walk = WalkDir::new(&folder).follow_links(true).min_depth(1).max_depth(PACKAGE_DEPTH).into_iter();
            while let Some(entry) = walk.next() {
                let Ok(entry) = entry else { continue };
                let is_folder = entry.file_type().is_dir();
                if is_folder && !is_listed(&entry, &folder) {
                    walk.skip_current_dir();
                }
                if is_folder || entry.path().extension().is_some_and(|it| it == "sol") {
                    found.insert(entry.into_path());
                }
            }
        }
        found
    }
}

/// Whether the entries of a folder under `library` say what is installed.
fn is_listed(folder: &DirEntry, library: &Path) -> bool {
    let name = folder.file_name().to_string_lossy();
    // npm's packages are too many to look into, so only its scopes are listed.
    if library.ends_with(MODULES) {
        return folder.depth() == 1 && name.starts_with('@');
    }
    let is_in_library = |parent: &Path| NESTED_LIBRARIES.iter().any(|nested| parent.ends_with(nested));
    let is_package = folder.depth() == 1 || folder.path().parent().is_some_and(is_in_library);
    is_package || NESTED_LIBRARIES.contains(&&*name) || SOURCE_FOLDERS.contains(&&*name)
}
