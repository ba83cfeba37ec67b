//! How far a change of surface reaches.
//!
//! A changed directive can alter any name in any importer. A changed declaration can alter only the files that spell
//! its name: when `Till` gets a function `refund`, the rows of an importer without that word still hold. A type, a
//! constant or a name at file level goes further, since a file can hand it on, in a declaration or under an alias, to
//! files that never spell it. So then the importers of those that spell it are stale too.

use super::Project;
use super::file::Change;
use super::importers::indexed_importers;
use crate::index::{FileId, Imported, Index, IndexedFile};
use smol_str::SmolStr;
use solidx::syntax::compare::changed_declarations;
use solidx::{DeclKind, Symbol};
use std::collections::BTreeSet;

/// With more changed names than this in one file, nearly every importer spells one.
const MAX_NAMES: usize = 32;

#[derive(Clone, Default)]
pub struct StaleFiles {
    /// No row of these holds.
    pub whole: BTreeSet<String>,
    /// Only the rows of their unedited pieces hold.
    pub edited: Vec<String>,
}

/// The names whose declarations have changed in a file.
#[derive(Default, PartialEq)]
struct ChangedNames {
    /// Those that matter only where they are spelled.
    contained: BTreeSet<SmolStr>,
    handed_on: BTreeSet<SmolStr>,
}

/// The files that one file's changed names make stale.
pub(super) struct Reach {
    names: ChangedNames,
    files: Vec<FileId>,
}

/// Whether no declaration of another thing can depend on what `symbol` is.
fn is_contained(index: &Index, symbol: Symbol) -> bool {
    let is_in_types =
        |kind: DeclKind| kind.is_type() || matches!(kind, DeclKind::Constant | DeclKind::Alias | DeclKind::Namespace);
    // A member can hide a type of its name.
    let may_hide = || index.named(&symbol.name).iter().any(|it| is_in_types(it.kind));
    symbol.is_plain_member() && !may_hide()
}

impl Project {
    /// The files that could name a declaration of `path`: itself, those that import it, and changed ones.
    pub fn files_seeing(&self, path: &str) -> BTreeSet<String> {
        let mut files = self.stale_files().whole;
        files.insert(path.into());
        if let Some(index) = &self.index {
            let importers = indexed_importers(index, index.file(path).map(|it| Imported::File(it.id)));
            files.extend(importers.into_iter().map(|it| it.path.clone()));
        }
        files
    }

    pub fn stale_files(&self) -> StaleFiles {
        let (surfaces, insides): (Vec<_>, Vec<_>) =
            self.changed_files().into_iter().partition(|(_, change)| *change == Change::Surface);
        let mut stale: BTreeSet<String> = surfaces.into_iter().map(|(path, _)| path).collect();
        if let Some(index) = &self.index {
            let (mut reached, mut unbounded) = (Vec::new(), Vec::new());
            for file in stale.iter().map(|path| index.file(path)) {
                match file.and_then(|it| self.reach(index, it)) {
                    Some(files) => reached.extend(files.into_iter().filter_map(|it| index.file_by_id(it))),
                    // A new file counts as the target of every import that was not found.
                    None => unbounded.push(file.map_or(Imported::Missing, |it| Imported::File(it.id))),
                }
            }
            stale.extend(reached.into_iter().chain(indexed_importers(index, unbounded)).map(|file| file.path.clone()));
        }
        let edited = insides.into_iter().map(|it| it.0).filter(|path| !stale.contains(path)).collect();
        StaleFiles { whole: stale, edited }
    }

    /// `None` if more has changed than a few names.
    fn changed_names(&self, index: &Index, indexed: &IndexedFile) -> Option<ChangedNames> {
        let file = self.file(&indexed.path).filter(|_| !self.has_gained_import(indexed))?;
        let changed = changed_declarations(file.indexed(self)?, &file.source).filter(|it| it.len() <= MAX_NAMES)?;
        let mut names = ChangedNames::default();
        for symbol in changed {
            let set = if is_contained(index, symbol) { &mut names.contained } else { &mut names.handed_on };
            set.insert(symbol.name.clone());
        }
        Some(names)
    }

    /// The files whose rows a change of surface in `file` may have outdated. `None` stands for all its importers.
    fn reach(&self, index: &Index, file: &IndexedFile) -> Option<Vec<FileId>> {
        let names = self.changed_names(index, file)?;
        if let Some(known) = self.freshness.borrow().reaches.get(&file.id).filter(|it| it.names == names) {
            return Some(known.files.clone());
        }
        // It is the text as it was indexed that counts: the rows are of that.
        if index.spells(file.id, &names.handed_on) {
            return None;
        }
        let all = indexed_importers(index, [Imported::File(file.id)]).into_iter().map(|it| it.id);
        let mut files: Vec<FileId> = all.clone().filter(|&it| index.spells(it, &names.handed_on)).collect();
        files.extend(indexed_importers(index, files.iter().copied().map(Imported::File)).into_iter().map(|it| it.id));
        files.extend(all.filter(|&it| index.spells(it, &names.contained)));
        self.freshness.borrow_mut().reaches.insert(file.id, Reach { names, files: files.clone() });
        Some(files)
    }
}
