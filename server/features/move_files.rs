//! Keeps imports right when files or folders move.
//!
//! A project's paths start at its root, and the root may be among what moves. Then the files under it keep their paths,
//! and it is those that stay behind, such as `../shared/Math.sol`, whose paths can change.

use super::{Edit, Edits};
use crate::index::Imported;
use crate::project::{Project, solidity_files};
use solidx::World;
use solidx::edit::Project as _;
use solidx::edit::imports::{named_import, quoted_like};
use solidx::project::imports::{is_inside, is_relative};
use solidx::project::resolution::relative_import;
use solidx::project::roots::relative;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Of a file or a folder. Both paths are absolute.
pub struct Move {
    pub old: PathBuf,
    pub new: PathBuf,
}

/// Where `file` will be, if it moves. The innermost move counts.
fn destination(moves: &[Move], file: &Path) -> Option<PathBuf> {
    let around = moves.iter().filter(|it| file.starts_with(&it.old));
    let innermost = around.max_by_key(|it| it.old.components().count())?;
    Some(innermost.new.join(file.strip_prefix(&innermost.old).ok()?))
}

/// The moves as one project sees them.
struct Relocation<'a> {
    project: &'a Project,
    moves: &'a [Move],
    /// `None` if the root stays.
    new_root: Option<PathBuf>,
}

impl Relocation<'_> {
    /// The path that the project will have for a file, if that is another.
    fn new_path(&self, path: &str) -> Option<String> {
        let file = self.project.absolute(path);
        let moved = destination(self.moves, &file);
        let new_path = match &self.new_root {
            None => self.project.path_of(&moved?)?,
            // The root is a link, and `..` starts from where that leads.
            Some(_) if relative(&self.project.root, &file) != path => return None,
            Some(new_root) => relative(new_root, moved.as_ref().unwrap_or(&file)),
        };
        (new_path != path).then_some(new_path)
    }

    /// The files whose imports may have to change.
    fn candidates(&self) -> BTreeSet<String> {
        let project = self.project;
        let mut files: BTreeSet<String> = project.changed_files().into_keys().collect();
        for moved in self.moves.iter().filter(|it| !project.root.starts_with(&it.old)) {
            if let Some(path) = project.path_of(&moved.old).filter(|it| is_inside(it, "")) {
                let (inside, _) = solidity_files(&project.root, &path, |_| false);
                files.extend(inside);
            }
        }
        if let Some(index) = &project.index {
            for file in index.files.iter().filter(|it| self.new_path(&it.path).is_some()) {
                files.insert(file.path.clone());
                files.extend(index.importers(Imported::File(file.id)).map(|it| it.path.clone()));
            }
        }
        files
    }

    /// What the import of `target` in `importer` must say instead of `written`, if it must change.
    fn new_spelling(&self, importer: &str, written: &str, target: &str) -> Option<String> {
        let project = self.project;
        // The remappings and packages around the new root cannot be known yet.
        if self.new_root.is_some() && !is_relative(written) && !is_inside(target, "") {
            return None;
        }
        let new_importer = self.new_path(importer);
        let new_target = self.new_path(target);
        if new_importer.is_none() && new_target.is_none() {
            return None;
        }
        let from = new_importer.as_deref().unwrap_or(importer);
        let target = new_target.as_deref().unwrap_or(target);
        if project.import_leads_to(from, written, target) {
            return None;
        }
        // The import keeps its style where it can: relative, from the root, or remapped.
        if is_relative(written) {
            return Some(relative_import(from, target));
        }
        let is_from_root = project.imports.map.remap(importer, written) == written;
        if is_from_root && project.import_leads_to(from, target, target) {
            return Some(target.into());
        }
        Some(named_import(project, from, target).unwrap_or_else(|| relative_import(from, target)))
    }
}

/// The edits are for the files as they are before the move.
pub fn move_files(project: &Project, moves: &[Move]) -> Edits {
    project.recheck_disk();
    let relocation = Relocation { project, moves, new_root: destination(moves, &project.root) };
    let mut edits = Edits::new();
    for source in relocation.candidates().iter().filter_map(|path| project.source(path)) {
        for (import, target) in source.imports() {
            let Some(target) = target else { continue };
            let Some(spelling) = relocation.new_spelling(&source.path, &import.path, target) else { continue };
            let edit = Edit::replace(import.path_span, quoted_like(import.path_span.of(&source.text), &spelling));
            edits.entry(source.path.clone()).or_default().push(edit);
        }
    }
    edits
}
