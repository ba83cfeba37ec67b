//! Compares the project with its index, and decides which files to redo.
//!
//! A file's rows depend on its own text and on that of all that it imports, and on nothing else. So a change redoes
//! the file's importers, unless it is one of those that `inner_edits` can follow.

use super::inner_edits::{self, Consequences};
use crate::compilers::{Effort, Finder};
use crate::facts::Stale;
use crate::project::{Project, UNLISTED_SETTING, paths};
use crate::scan::File;
use crate::sources::{FileId, ImportGraph};
use crate::store::{Existing, FileState, State};
use anyhow::Result;
use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::json;
use solidx::project::compiler::CompilerSettings;
use solidx::project::imports::ImportMap;
use solidx::syntax::compare::Moves;
use solidx::syntax::versions::Versions;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    Added,
    Changed,
    Removed,
    /// The text is the same, but an import means another file, or the file has another role.
    Reconfigured,
}

impl Change {
    pub fn as_str(self) -> &'static str {
        match self {
            Change::Added => "added",
            Change::Changed => "changed",
            Change::Removed => "removed",
            Change::Reconfigured => "reconfigured",
        }
    }
}

#[derive(Serialize)]
pub struct Difference {
    pub path: String,
    pub change: Change,
}

#[derive(Default)]
pub struct Plan {
    /// Sorted by path.
    pub differences: Vec<Difference>,
    pub redo: Vec<FileId>,
    /// Those of `redo` whose importers' rows follow what has moved in them.
    pub moved: Vec<(FileId, Moves)>,
    /// The files that keep all their rows but these.
    pub renew: BTreeMap<FileId, Stale>,
    /// `redo` and `renew`, and all that those import.
    pub needed: Vec<FileId>,
    /// Those of `redo` that only another version of solidx makes stale, so that solc's estimates still hold.
    pub keep_gas: Vec<FileId>,
    pub is_reconfigured: bool,
    changed: Vec<FileId>,
    is_all_stale: bool,
}

/// The rows of `raw_setting`. `index_folder` is absolute.
pub fn settings(project: &Project, import_map: &ImportMap, index_folder: &Path) -> BTreeMap<String, String> {
    let root = paths::relative(index_folder, &project.root);
    let versions = project.with_nested().flat_map(|it| it.config.solc.named_versions());
    let pinned: String = versions.map(|version| format!(", solc {version}")).collect();
    let settings = [
        ("import_map", json!(import_map).to_string()),
        ("folders", json!(project.folders).to_string()),
        ("libraries", json!(import_map.libraries).to_string()),
        ("root", if root.is_empty() { ".".into() } else { root }),
        ("indexer", format!("solidx {}{pinned}", env!("CARGO_PKG_VERSION"))),
        ("outline", solidx::syntax::outline::ENCODING.trim_end().into()),
        ("solc", project.with_nested().map(|it| it.config.solc_fingerprint()).collect()),
        (CompilerSettings::KEY, json!(project.config.solc).to_string()),
    ];
    let mut settings: BTreeMap<String, String> = settings.into_iter().map(|(key, value)| (key.into(), value)).collect();
    if !project.unlisted.is_empty() {
        let folders: Vec<&str> = project.unlisted.iter().map(|it| it.folder.as_str()).collect();
        settings.insert(UNLISTED_SETTING.into(), folders.join(", "));
    }
    settings
}

impl Plan {
    /// With a `finder`, a file that went without solc is redone if solc is there now.
    pub fn new(
        project: &Project,
        files: &[File],
        settings: &BTreeMap<String, String>,
        state: &State,
        effort: Effort,
        finder: Option<&Finder>,
    ) -> Plan {
        let differs = |key: &str| settings.get(key) != state.settings.get(key);
        let is_all_stale = differs("indexer") || differs("outline") || state.is_earlier_format;
        let is_solc_stale = differs("solc");
        let falls_short = |old: &FileState| {
            let wants = old.wants_solc.as_deref().and_then(Versions::parse);
            old.effort < effort
                || old.effort > Effort::Embedded && is_solc_stale
                || finder.zip(wants).is_some_and(|(finder, wants)| finder.find(&wants).is_ok())
        };
        let mut differences = Vec::new();
        let mut changed = Vec::new();
        let mut redo = Vec::new();
        for (id, file) in files.iter().enumerate() {
            let change = match state.files.get(&file.path) {
                None => Change::Added,
                Some(old) if old.hash != file.hash => Change::Changed,
                Some(old) if old.imports != file.imports => Change::Reconfigured,
                Some(old) if old.is_dependency != project.is_dependency(&file.path) => Change::Reconfigured,
                Some(old) if old.role.is_some_and(|it| it != project.role(&file.path)) => Change::Reconfigured,
                Some(old) => {
                    if falls_short(old) {
                        redo.push(id);
                    }
                    continue;
                }
            };
            differences.push(Difference { path: file.path.clone(), change });
            changed.push(id);
        }
        let removed = state.files.keys().filter(|path| files.binary_search_by_key(path, |it| &it.path).is_err());
        differences.extend(removed.map(|path| Difference { path: path.clone(), change: Change::Removed }));
        differences.sort_by(|a, b| a.path.cmp(&b.path));

        let is_reconfigured =
            is_all_stale || ["import_map", "folders", "libraries", UNLISTED_SETTING].into_iter().any(differs);
        Plan { differences, redo, is_reconfigured, changed, is_all_stale, ..Plan::default() }
    }

    /// Adds the changed files, and what follows from them. Until then the plan only tells whether the index is current.
    pub fn add_importers(
        &mut self,
        project: &Project,
        files: &[File],
        existing: &Existing,
        state: &State,
    ) -> Result<()> {
        let graph = ImportGraph::new(files);
        let indexed = |file: FileId| state.files.get(&files[file].path);
        let mut candidates = Vec::new();
        if !self.is_all_stale {
            let is_edited = |&file: &FileId| indexed(file).is_some_and(|old| keeps_its_imports(old, &files[file]));
            candidates.extend(self.changed.iter().copied().filter(is_edited));
        }
        let found = inner_edits::consequences(project, files, &candidates, existing, state)?;
        let changed_further = self.changed.iter().copied().filter(|file| !found.edits.contains_key(file));
        self.redo.extend(graph.with_importers(changed_further));
        self.follow_inner_edits(found, &graph, files, state);

        self.redo.sort_unstable();
        self.redo.dedup();
        self.renew.retain(|file, _| self.redo.binary_search(file).is_err());
        if self.is_all_stale {
            let has_gas = |&file: &FileId| indexed(file).is_some_and(|it| it.effort == Effort::Gas);
            let is_unchanged = |file: &FileId| self.redo.binary_search(file).is_err();
            self.keep_gas = (0..files.len()).filter(has_gas).filter(is_unchanged).collect();
            self.redo = (0..files.len()).collect();
        }
        self.needed = graph.with_imports(self.redo.iter().chain(self.renew.keys()).copied());
        Ok(())
    }

    /// Redoes the files with such edits, and decides for each of their importers which rows it can keep.
    fn follow_inner_edits(&mut self, found: Consequences, graph: &ImportGraph, files: &[File], state: &State) {
        let edited: Vec<FileId> = found.edits.keys().copied().collect();
        self.redo.extend(&edited);
        let with_bodies = found.edits.iter().filter(|(_, edit)| !edit.bodies.is_empty()).map(|(&file, _)| file);
        let sees_a_body = graph.with_importers(with_bodies);
        let edited_paths: FxHashSet<&String> = edited.iter().map(|&file| &files[file].path).collect();
        for file in graph.with_importers(edited) {
            let Some(old) = state.files.get(&files[file].path) else { continue };
            // solc's result for a file rests on the bodies that it imports.
            let needs_solc = old.effort > Effort::Embedded || old.wants_solc.is_some();
            let rests_on_solc = needs_solc && sees_a_body.binary_search(&file).is_ok();
            let has_entries = old.role.is_some_and(|it| !it.is_test_or_script());
            let stale = Stale {
                docs: found.stale_docs.contains(&old.id),
                entries: has_entries && found.stale_entries.contains(&old.id),
            };
            // The line that a problem quotes may have moved.
            let mut quoted_paths = old.problems.iter().filter_map(|problem| problem.quoted_path.as_ref());
            let quotes_an_edited_file = quoted_paths.any(|path| edited_paths.contains(path));
            if rests_on_solc || found.redo.contains(&old.id) || quotes_an_edited_file {
                self.redo.push(file);
            } else if stale.docs || stale.entries {
                self.renew.insert(file, stale);
            }
        }
        self.moved = found.edits.into_iter().map(|(file, edit)| (file, edit.moves)).collect();
    }

    /// A file's position among those that are needed.
    pub fn position(&self, file: FileId) -> FileId {
        self.needed.partition_point(|&it| it < file)
    }

    pub fn is_current(&self) -> bool {
        self.differences.is_empty() && self.redo.is_empty() && !self.is_reconfigured
    }
}

/// Whether the text has changed, and the imports still lead to the same files.
fn keeps_its_imports(old: &FileState, file: &File) -> bool {
    let old_targets = old.imports.iter().map(|it| &it.target);
    old.hash != file.hash && old_targets.eq(file.imports.iter().map(|it| &it.target))
}
