//! How far a change of surface reaches.
//!
//! A changed directive can alter any name in any importer. A changed declaration can alter only the files that spell
//! its name: when `Till` gets a function `refund`, the rows of an importer without that word still hold. A type, a
//! constant or a name at file level goes further, since a file can pass it on, in a declaration or under an alias, to
//! files that never spell it. So then the importers of those that spell it are stale too.

use super::Project;
use super::file::Difference;
use super::importers::indexed_importers;
use crate::cache::Cached;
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
pub(super) struct ChangedNames {
    /// Those that matter only where they are spelled.
    contained: BTreeSet<SmolStr>,
    /// Those that a file which spells them can pass on to its importers.
    transitive: BTreeSet<SmolStr>,
}

/// Whether no declaration of another thing can depend on what `symbol` is.
fn is_contained(index: &Index, symbol: Symbol) -> bool {
    let is_in_types =
        |kind: DeclKind| kind.is_type() || matches!(kind, DeclKind::Constant | DeclKind::Alias | DeclKind::Namespace);
    // A member can hide a type of its name.
    let may_hide = || index.named(&symbol.name).iter().any(|other| is_in_types(other.kind));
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
        let mut whole = BTreeSet::new();
        let mut edited = Vec::new();
        for (path, difference) in self.changed_files() {
            if difference == Difference::Surface {
                whole.insert(path);
            } else {
                edited.push(path);
            }
        }
        if let Some(index) = &self.index {
            let importers = self.stale_importers(index, &whole);
            whole.extend(importers.into_iter().map(|file| file.path.clone()));
        }
        edited.retain(|path| !whole.contains(path));
        StaleFiles { whole, edited }
    }

    /// The files whose rows are outdated by the new surfaces of `changed`.
    fn stale_importers<'i>(&self, index: &'i Index, changed: &BTreeSet<String>) -> Vec<&'i IndexedFile> {
        let mut stale = Vec::new();
        let mut affecting_all_importers = Vec::new();
        for path in changed {
            let Some(file) = index.file(path) else {
                // A new file counts as the target of every import that was not found.
                affecting_all_importers.push(Imported::Missing);
                continue;
            };
            match self.affected_importers(index, file) {
                Some(ids) => stale.extend(ids.into_iter().filter_map(|id| index.file_by_id(id))),
                None => affecting_all_importers.push(Imported::File(file.id)),
            }
        }
        stale.extend(indexed_importers(index, affecting_all_importers));
        stale
    }

    /// `None` if more has changed than a few names.
    fn changed_names(&self, index: &Index, indexed: &IndexedFile) -> Option<ChangedNames> {
        let file = self.file(&indexed.path)?;
        if self.has_gained_import(indexed) {
            return None;
        }
        let changed = changed_declarations(file.indexed(self)?, &file.source)?;
        if changed.len() > MAX_NAMES {
            return None;
        }
        let mut names = ChangedNames::default();
        for symbol in changed {
            let set = if is_contained(index, symbol) { &mut names.contained } else { &mut names.transitive };
            set.insert(symbol.name.clone());
        }
        Some(names)
    }

    /// The files whose rows a change of surface in `file` may have outdated. `None` stands for all its importers.
    fn affected_importers(&self, index: &Index, file: &IndexedFile) -> Option<Vec<FileId>> {
        let names = self.changed_names(index, file)?;
        if let Some(known) = self.freshness().affected.get(&file.id).and_then(|cached| cached.get(&names)) {
            return Some(known.clone());
        }
        // It is the text as it was indexed that counts: the rows are of that.
        if index.spells(file.id, &names.transitive) {
            return None;
        }
        let importers = indexed_importers(index, [Imported::File(file.id)]);
        let spelling = |words: &BTreeSet<SmolStr>| -> Vec<FileId> {
            importers.iter().map(|importer| importer.id).filter(|&id| index.spells(id, words)).collect()
        };
        let mut affected = spelling(&names.transitive);
        let indirect = indexed_importers(index, affected.iter().copied().map(Imported::File));
        affected.extend(indirect.iter().map(|importer| importer.id));
        affected.extend(spelling(&names.contained));
        self.freshness().affected.insert(file.id, Cached::new(names, affected.clone()));
        Some(affected)
    }
}
