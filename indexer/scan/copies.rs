//! Libraries of which a forge project has several copies.
//!
//! Say `lib/one` and `lib/two` each hold a `lib/base`. forge 1.7 leads every import of `base/` to one of them. forge 1.8
//! leads each dependency to its own, which is what that was written for. But solc takes two copies of a declaration for
//! two declarations, so a project that 1.7 builds can break. A dependency gets its own copy unless there is a sign of that.

use super::{File, FileId, ImportGraph, Scan};
use crate::project::Project;
use rustc_hash::FxHashSet;
use solidx::project::imports::{Remapping, best_remapping, normalize};
use solidx::syntax::outline::{ImportedNames, Outline};
use solidx::syntax::text::content_hash;
use std::path::Path;

#[derive(Default)]
pub struct Choice {
    /// The scoped remappings to do without.
    pub dropped: Vec<Remapping>,
    pub notes: Vec<String>,
}

/// Which dependencies go without their own copies, since those are the same as the general one or would clash with it.
pub fn choose(project: &Project, scan: &Scan) -> Choice {
    let (map, mut choice) = (&scan.import_map, Choice::default());
    if map.scoped.is_empty() {
        return choice;
    }
    let graph = ImportGraph::new(&scan.files);
    let mut kept_notes = Vec::new();
    for scoped in &map.scoped {
        let is_used = |file: &File| {
            let mut imports = file.imports.iter().filter(|it| it.target.is_some());
            imports.any(|it| {
                it.target == scoped.apply(&it.written) && map.scoped_remapping(&file.path, &it.written) == Some(scoped)
            })
        };
        let Some(general) = best_remapping(&map.remappings, &scoped.context, &scoped.prefix) else { continue };
        if !scan.files.iter().any(|file| file.path.starts_with(&scoped.context) && is_used(file)) {
            continue;
        }
        // Each file of the dependency's copy, with its path in the other.
        let other =
            |file: &File| general.apply(&format!("{}{}", scoped.prefix, file.path.strip_prefix(&scoped.target)?));
        let pairs: Vec<(FileId, String)> =
            scan.files.iter().enumerate().filter_map(|(id, file)| Some((id, normalize(&other(file)?)))).collect();
        let hashes: Option<Vec<String>> = pairs.iter().map(|(_, path)| hash_of(&project.root.join(path))).collect();
        // If the other copy lacks a file, only this one can build.
        let Some(hashes) = hashes else { continue };
        let (owner, prefix) = (scoped.context.trim_end_matches('/'), &scoped.prefix);
        let note = |taken: &str, by: &str, other: &str| {
            format!(
                "{owner} takes `{prefix}` from {taken}, as with forge {by}, not from {other}; a remapping settles it"
            )
        };
        if pairs.iter().zip(&hashes).all(|((own, _), hash)| scan.files[*own].hash == *hash) {
            choice.dropped.push(scoped.clone());
        } else if pairs
            .iter()
            .any(|(own, path)| scan.id(path).is_some_and(|it| copies_clash(project, scan, &graph, *own, it)))
        {
            choice.dropped.push(scoped.clone());
            choice.notes.push(note(&general.target, "1.7", &scoped.target));
        } else {
            kept_notes.push(note(&scoped.target, "1.8", &general.target));
        }
    }
    // If any is dropped, the project is scanned again, and these notes come of that scan.
    if choice.dropped.is_empty() {
        choice.notes = kept_notes;
    }
    choice
}

fn hash_of(file: &Path) -> Option<String> {
    file.metadata().ok().filter(|it| it.is_file() && it.len() <= solidx::syntax::text::MAX_FILE_BYTES as u64)?;
    Some(content_hash(&std::fs::read(file).ok()?))
}

/// Whether some file gets names from both copies, or one of the project's own names the general copy and may hand it
/// to code that wants the other.
fn copies_clash(project: &Project, scan: &Scan, graph: &ImportGraph, own: FileId, general: FileId) -> bool {
    let (seeing_own, reaching_own) = (files_seeing(scan, graph, own), graph.with_importers([own]));
    let mixes = |file: &FileId| !project.is_dependency(&scan.files[*file].path) && reaching_own.contains(file);
    files_seeing(scan, graph, general).iter().any(|file| seeing_own.contains(file) || mixes(file))
}

/// The files that import `target`, and those that import everything from one of these.
fn files_seeing(scan: &Scan, graph: &ImportGraph, target: FileId) -> FxHashSet<FileId> {
    let takes_all = |importer: &File, imported: &File| {
        let outline = Outline::parse(&importer.text);
        let mut imports = outline.imports.iter().zip(&importer.imports);
        imports
            .any(|(it, found)| matches!(it.names, ImportedNames::All) && found.target.as_ref() == Some(&imported.path))
    };
    let (mut found, mut pending) = (FxHashSet::default(), graph.importers(target).to_vec());
    while let Some(file) = pending.pop() {
        if found.insert(file) {
            let importers = graph.importers(file).iter().filter(|it| !found.contains(it));
            pending.extend(importers.filter(|&&it| takes_all(&scan.files[it], &scan.files[file])));
        }
    }
    found
}

/// A warning for each prefix that dependencies tie for, if an import would get other code from a loser.
pub fn arbitrary_choices(project: &Project, scan: &Scan) -> Vec<String> {
    let map = &scan.import_map;
    let mut warnings = Vec::new();
    for tie in &project.ties {
        let imports = scan.files.iter().flat_map(|file| file.imports.iter().map(move |import| (file, import)));
        let mut through = imports.filter(|(file, import)| {
            import.written.starts_with(&tie.chosen.prefix)
                && best_remapping(&map.remappings, &file.path, &import.written) == Some(&tie.chosen)
                && (import.target.is_none() || import.target == tie.chosen.apply(&import.written))
                && !is_own_copy(&tie.chosen, file, project)
        });
        let rival = through.find_map(|(_, import)| {
            let taken = import.target.as_ref().and_then(|it| scan.id(it)).map(|it| &scan.files[it].hash);
            let differs = |rival: &&Remapping| {
                let offered = rival.apply(&import.written).and_then(|it| hash_of(&project.root.join(it)));
                offered.is_some_and(|it| Some(&it) != taken)
            };
            tie.rivals.iter().find(differs)
        });
        warnings.extend(rival.map(|rival| {
            let Remapping { prefix, target, .. } = &tie.chosen;
            format!(
                "two dependencies claim `{prefix}`, for {target} and {}, and forge's choice is arbitrary; \
                 solidx takes the first; add a remapping",
                rival.target
            )
        }));
    }
    warnings
}

/// Whether `file` is in a dependency that forge 1.8 leads to `chosen` in any case.
fn is_own_copy(chosen: &Remapping, file: &File, project: &Project) -> bool {
    let is_scoped = project.import_map.scoped.iter().any(|it| it.prefix == chosen.prefix);
    let owner = chosen.target.rsplit_once(&format!("/lib/{}", chosen.prefix)).map(|it| it.0);
    is_scoped && owner.is_some_and(|owner| solidx::project::imports::is_inside(&file.path, owner))
}
