//! Compares the project with its index, and decides which files to redo.
//!
//! A file's rows depend on its own text and on that of all that it imports, and on nothing else.

use crate::compilers::{Effort, Finder};
use crate::project::{Project, paths};
use crate::scan::File;
use crate::sources::{FileId, ImportGraph};
use crate::store::{FileState, State};
use serde::Serialize;
use serde_json::json;
use solidx::project::compiler::CompilerSettings;
use solidx::project::imports::ImportMap;
use solidx::project::versions::Versions;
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

pub struct Plan {
    /// Sorted by path.
    pub differences: Vec<Difference>,
    pub redo: Vec<FileId>,
    /// `redo`, and all that those import.
    pub needed: Vec<FileId>,
    /// Those of `redo` that only another version of solidx makes stale, so that solc's estimates still hold.
    pub keep_gas: Vec<FileId>,
    pub is_reconfigured: bool,
}

/// The rows of `raw_setting`. `index_folder` is absolute.
pub fn settings(project: &Project, import_map: &ImportMap, index_folder: &Path) -> BTreeMap<String, String> {
    let root = Some(paths::relative(index_folder, &project.root)).filter(|it| !it.is_empty());
    let versions = project.with_nested().flat_map(|it| it.config.solc.named_versions());
    let pinned: String = versions.map(|version| format!(", solc {version}")).collect();
    let settings = [
        ("import_map", json!(import_map).to_string()),
        ("folders", json!(project.folders).to_string()),
        ("libraries", json!(import_map.libraries).to_string()),
        ("root", root.unwrap_or(".".into())),
        ("indexer", format!("solidx {}{pinned}", env!("CARGO_PKG_VERSION"))),
        ("solc", project.with_nested().map(|it| it.config.solc_fingerprint()).collect()),
        (CompilerSettings::KEY, json!(project.config.solc).to_string()),
    ];
    settings.into_iter().map(|(key, value)| (key.into(), value)).collect()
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
        let (is_all_stale, is_solc_stale) = (differs("indexer") || state.is_earlier_format, differs("solc"));
        let falls_short = |old: &FileState| {
            let wants = old.wants_solc.as_deref().and_then(Versions::parse);
            old.effort < effort
                || old.effort > Effort::Embedded && is_solc_stale
                || finder.zip(wants).is_some_and(|(finder, wants)| finder.find(&wants).is_ok())
        };
        let (mut differences, mut changed, mut redo) = (Vec::new(), Vec::new(), Vec::new());
        for (id, file) in files.iter().enumerate() {
            let change = match state.files.get(&file.path) {
                None => Change::Added,
                Some(old) if old.hash != file.hash => Change::Changed,
                Some(old) if old.imports != file.imports => Change::Reconfigured,
                Some(old) if old.is_dependency != project.is_dependency(&file.path) => Change::Reconfigured,
                Some(old) if old.role.is_some_and(|it| it != project.role(&file.path)) => Change::Reconfigured,
                Some(old) => {
                    redo.extend(falls_short(old).then_some(id));
                    continue;
                }
            };
            differences.push(Difference { path: file.path.clone(), change });
            changed.push(id);
        }
        let removed = state.files.keys().filter(|path| files.binary_search_by_key(path, |it| &it.path).is_err());
        differences.extend(removed.map(|path| Difference { path: path.clone(), change: Change::Removed }));
        differences.sort_by(|a, b| a.path.cmp(&b.path));

        let graph = ImportGraph::new(files);
        redo.extend(graph.with_importers(changed));
        redo.sort_unstable();
        redo.dedup();
        let mut keep_gas = Vec::new();
        if is_all_stale {
            let has_gas = |id: &FileId| state.files.get(&files[*id].path).is_some_and(|it| it.effort == Effort::Gas);
            let holds = |id: &FileId| effort < Effort::Gas && redo.binary_search(id).is_err();
            keep_gas.extend((0..files.len()).filter(has_gas).filter(holds));
            redo = (0..files.len()).collect();
        }
        let needed = graph.with_imports(redo.iter().copied());
        let is_reconfigured = is_all_stale || ["import_map", "folders", "libraries"].into_iter().any(differs);
        Plan { differences, redo, needed, keep_gas, is_reconfigured }
    }

    pub fn is_current(&self) -> bool {
        self.differences.is_empty() && self.redo.is_empty() && !self.is_reconfigured
    }
}
