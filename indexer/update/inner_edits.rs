//! What an edit of comments or bodies does to the rows of the files that import the edited one.
//!
//! Their names mean what they meant, so they need no compiler. Say the body of `Math.mul` gains a line:
//!
//! - Each row that points into `Math.sol` after that line is moved.
//! - The contracts that can reach `mul` have their entry points worked out again.
//! - Only if `mul` now does something else with the storage that it is handed, or returns another place, are the files
//!   that call it redone.
//!
//! Likewise a change of NatSpec renews the docs of the files that override what it describes.

use crate::project::Project;
use crate::scan::File;
use crate::sources::FileId;
use crate::store::{Existing, State};
use anyhow::Result;
use elsa::FrozenMap;
use rustc_hash::FxHashSet;
use solidx::analysis::Analysis;
use solidx::syntax::compare::InnerEdit;
use solidx::{Outline, Resolver, Source, Symbol, World};
use std::collections::BTreeMap;

/// Files are named by their ids in the index.
#[derive(Default)]
pub struct Consequences {
    pub edits: BTreeMap<FileId, InnerEdit>,
    pub redo: FxHashSet<i64>,
    pub stale_docs: FxHashSet<i64>,
    pub stale_entries: FxHashSet<i64>,
}

/// The project's files, each read when it is first asked for.
struct Version<'a> {
    project: &'a Project,
    files: &'a [File],
    existing: &'a Existing,
    state: &'a State,
    /// As they were indexed.
    is_old: bool,
    sources: FrozenMap<String, Box<Source>>,
}

impl World for Version<'_> {
    fn source(&self, path: &str) -> Option<&Source> {
        if let Some(known) = self.sources.get(path) {
            return Some(known);
        }
        let file = &self.files[self.files.binary_search_by_key(&path, |it| &it.path).ok()?];
        let indexed = self.state.files.get(path).filter(|it| self.is_old || it.hash == file.hash);
        let text = match indexed.filter(|it| it.hash != file.hash) {
            Some(old) => self.existing.text(old.id)?,
            None => file.text.clone(),
        };
        let outline = match indexed {
            Some(indexed) => self.existing.outline(indexed.id, &text),
            None => file.outline.clone(),
        };
        let outline = outline.unwrap_or_else(|| Outline::parse(&text));
        let target = |written: &str| file.imports.iter().find(|it| it.written == written)?.target.clone();
        let mut source = Source::new(path.into(), text, outline, target);
        self.project.compiler_settings(path).apply_to(&mut source);
        Some(self.sources.insert(path.into(), Box::new(source)))
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }
}

/// `candidates` have another text, and the same imports. Those that are not among the `edits` have changed further.
pub fn consequences(
    project: &Project,
    files: &[File],
    candidates: &[FileId],
    existing: &Existing,
    state: &State,
) -> Result<Consequences> {
    let version = |is_old| Version { project, files, existing, state, is_old, sources: FrozenMap::new() };
    let old = version(true);
    let new = version(false);
    let old_resolver = Resolver::new(&old);
    let new_resolver = Resolver::new(&new);
    let before = Analysis::new(&old_resolver);
    let after = Analysis::new(&new_resolver);
    let mut found = Consequences::default();
    // The declarations with another body alone, with another interface, and with other NatSpec.
    let mut bodies = Vec::new();
    let mut interfaces = Vec::new();
    let mut docs = Vec::new();
    for &file in candidates {
        let path = &files[file].path;
        let Some(was) = old.source(path) else { continue };
        let Some(is) = new.source(path) else { continue };
        let Some(indexed) = state.files.get(path) else { continue };
        let Some(edit) = InnerEdit::between(was, is) else { continue };
        for &offset in &edit.bodies {
            let first = was.symbol_at(offset).and_then(|it| before.interface_fingerprint(it));
            let second = is.symbol_at(edit.moves.forward(offset)).and_then(|it| after.interface_fingerprint(it));
            // The interface of a function is what it does with the storage that it is handed, and what place it returns.
            if first.is_some() && first == second {
                bodies.push((indexed.id, offset));
            } else {
                interfaces.push((indexed.id, offset));
            }
        }
        docs.extend(edit.docs.iter().map(|&offset| (indexed.id, offset)));
        found.edits.insert(file, edit);
    }
    let callers_of_interfaces = existing.with_callers(&interfaces)?;
    found.redo.extend(callers_of_interfaces.iter().map(|&(file, _)| file));
    let mut affected = existing.with_callers(&bodies)?;
    affected.extend(callers_of_interfaces);
    found.stale_entries = existing.files_with_derived_contracts(&affected)?;
    found.stale_docs = existing.files_overriding(&docs)?;
    Ok(found)
}
