//! Libraries of which a forge project has several copies.
//!
//! Say `lib/one` and `lib/two` each hold a `lib/base`. forge 1.7 leads every import of `base/` to one of them. forge 1.8
//! leads each dependency to its own, which is what that was written for. But solc takes two copies of a declaration for
//! two declarations, so a project that 1.7 builds can break. A dependency gets its own copy unless there is a sign of that.

use super::{File, FileId, Import, ImportGraph, Scan};
use crate::project::{Project, Tie};
use rustc_hash::FxHashSet;
use solidx::project::imports::{Remapping, best_remapping, normalize};
use solidx::syntax::outline::{ImportedNames, Outline};
use solidx::syntax::text::{MAX_FILE_BYTES, content_hash};
use std::path::Path;

#[derive(Default)]
pub struct Choice {
    /// The scoped remappings to do without.
    pub dropped: Vec<Remapping>,
    pub notes: Vec<String>,
}

/// Which dependencies go without their own copies, since those are the same as the general one or would clash with it.
pub fn choose(project: &Project, scan: &Scan) -> Choice {
    let map = &scan.import_map;
    let mut choice = Choice::default();
    if map.scoped.is_empty() {
        return choice;
    }
    let graph = ImportGraph::new(&scan.files);
    let mut kept_notes = Vec::new();
    for scoped in &map.scoped {
        let Some(general) = best_remapping(&map.remappings, &scoped.context, &scoped.prefix) else { continue };
        if !is_used(scoped, scan) {
            continue;
        }
        // If the general copy lacks a file, only the dependency's own can build.
        let Some(pairs) = pair_files(project, scan, scoped, general) else { continue };
        let clashes = |pair: &Pair| {
            scan.id(&pair.general_path).is_some_and(|general| copies_clash(project, scan, &graph, pair.own, general))
        };
        let owner = scoped.context.trim_end_matches('/');
        let prefix = &scoped.prefix;
        let note = |taken: &str, by: &str, other: &str| {
            format!(
                "{owner} takes `{prefix}` from {taken}, as with forge {by}, not from {other}; a remapping settles it"
            )
        };
        if pairs.iter().all(|pair| pair.is_same) {
            choice.dropped.push(scoped.clone());
        } else if pairs.iter().any(clashes) {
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

/// Whether some import was resolved through `scoped`.
fn is_used(scoped: &Remapping, scan: &Scan) -> bool {
    let goes_through = |file: &File, import: &Import| {
        import.target.is_some()
            && import.target == scoped.apply(&import.written)
            && scan.import_map.scoped_remapping(&file.path, &import.written) == Some(scoped)
    };
    let mut in_context = scan.files.iter().filter(|file| file.path.starts_with(&scoped.context));
    in_context.any(|file| file.imports.iter().any(|import| goes_through(file, import)))
}

/// A file of a dependency's own copy, and its counterpart in the general one.
struct Pair {
    own: FileId,
    general_path: String,
    is_same: bool,
}

/// `None` if the general copy lacks one of them.
fn pair_files(project: &Project, scan: &Scan, scoped: &Remapping, general: &Remapping) -> Option<Vec<Pair>> {
    let mut pairs = Vec::new();
    for (own, file) in scan.files.iter().enumerate() {
        let Some(in_copy) = file.path.strip_prefix(&scoped.target) else { continue };
        let Some(general_path) = general.apply(&format!("{}{in_copy}", scoped.prefix)) else { continue };
        let general_path = normalize(&general_path);
        let is_same = hash_of(&project.root.join(&general_path))? == file.hash;
        pairs.push(Pair { own, general_path, is_same });
    }
    Some(pairs)
}

fn hash_of(file: &Path) -> Option<String> {
    let metadata = file.metadata().ok()?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES as u64 {
        return None;
    }
    Some(content_hash(&std::fs::read(file).ok()?))
}

/// Whether some file gets names from both copies, or one of the project's own names the general copy and may hand it
/// to code that wants the other.
fn copies_clash(project: &Project, scan: &Scan, graph: &ImportGraph, own: FileId, general: FileId) -> bool {
    let seeing_own = files_seeing(scan, graph, own);
    let reaching_own = graph.with_importers([own]);
    let mixes = |file: &FileId| !project.is_dependency(&scan.files[*file].path) && reaching_own.contains(file);
    files_seeing(scan, graph, general).iter().any(|file| seeing_own.contains(file) || mixes(file))
}

/// The files that import `target`, and those that import everything from one of these.
fn files_seeing(scan: &Scan, graph: &ImportGraph, target: FileId) -> FxHashSet<FileId> {
    let takes_all = |importer: &File, imported: &File| {
        let outline = Outline::parse(&importer.text);
        let mut imports = outline.imports.iter().zip(&importer.imports);
        imports.any(|(written, found)| {
            matches!(written.names, ImportedNames::All) && found.target.as_ref() == Some(&imported.path)
        })
    };
    let mut found = FxHashSet::default();
    let mut pending = graph.importers(target).to_vec();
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
    let mut warnings = Vec::new();
    for tie in &project.ties {
        let Some(rival) = rival_with_other_code(project, scan, tie) else { continue };
        let Remapping { prefix, target, .. } = &tie.chosen;
        warnings.push(format!(
            "two dependencies claim `{prefix}`, for {target} and {}, and forge's choice is arbitrary; \
             solidx takes the first; add a remapping",
            rival.target
        ));
    }
    warnings
}

fn rival_with_other_code<'t>(project: &Project, scan: &Scan, tie: &'t Tie) -> Option<&'t Remapping> {
    let rests_on_choice = |file: &File, import: &Import| {
        import.written.starts_with(&tie.chosen.prefix)
            && best_remapping(&scan.import_map.remappings, &file.path, &import.written) == Some(&tie.chosen)
            && (import.target.is_none() || import.target == tie.chosen.apply(&import.written))
            && !is_own_copy(&tie.chosen, file, project)
    };
    for file in &scan.files {
        for import in file.imports.iter().filter(|import| rests_on_choice(file, import)) {
            let taken = import.target.as_ref().and_then(|path| scan.id(path)).map(|id| &scan.files[id].hash);
            for rival in &tie.rivals {
                let offered = rival.apply(&import.written).and_then(|path| hash_of(&project.root.join(path)));
                if offered.is_some() && offered.as_ref() != taken {
                    return Some(rival);
                }
            }
        }
    }
    None
}

/// Whether `file` is in a dependency that forge 1.8 leads to `chosen` in any case.
fn is_own_copy(chosen: &Remapping, file: &File, project: &Project) -> bool {
    let is_scoped = project.import_map.scoped.iter().any(|it| it.prefix == chosen.prefix);
    let owner = chosen.target.rsplit_once(&format!("/lib/{}", chosen.prefix)).map(|(owner, _)| owner);
    is_scoped && owner.is_some_and(|owner| solidx::project::imports::is_inside(&file.path, owner))
}
