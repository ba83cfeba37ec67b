//! In a workspace, one project uses another's files. A search starts in one of them, and goes on in the other open ones.

use super::state::{FileRequest, State, file_path};
use crate::features::references::references;
use solidx::Symbol;
use std::collections::BTreeSet;
use std::path::PathBuf;
use tower_lsp::lsp_types::*;

/// A declaration, in terms that hold in every project.
struct Declaration {
    file: PathBuf,
    offset: u32,
}

/// Two projects may spell one file in two ways.
fn real_file(uri: &Url) -> Option<PathBuf> {
    dunce::canonicalize(file_path(uri)?).ok()
}

fn key(location: &Location) -> (Option<PathBuf>, u32, u32) {
    (real_file(&location.uri), location.range.start.line, location.range.start.character)
}

impl State {
    /// The references to the name at `place` that other projects know of, less those that are `known`.
    pub fn references_elsewhere(
        &mut self,
        place: &TextDocumentPositionParams,
        with_declarations: bool,
        known: &[Location],
    ) -> Vec<Location> {
        let Some(asking) = self.home(&place.text_document.uri).filter(|_| self.workspace.projects.len() > 1) else {
            return Vec::new();
        };
        let family = self.at(place, |FileRequest { view, .. }, offset| {
            let symbol = view.symbol_at(offset).filter(|it| !it.is_local())?;
            let declaration = |it: Symbol| Declaration { file: view.project.shown(&it.source.path), offset: it.offset };
            Some(view.project.family(view.resolver, symbol).into_iter().map(declaration).collect::<Vec<_>>())
        });
        let mut found = Vec::new();
        for Declaration { file, offset } in family.unwrap_or_default() {
            for home in self.workspace.users_of(&file).into_iter().filter(|it| it.project != asking.project) {
                let locations = self.in_file(&home, |FileRequest { view, output, .. }| {
                    // Each project speaks for its own files.
                    let mut hits = references(view, offset, with_declarations);
                    hits.retain(|hit| !view.project.is_dependency(hit.path));
                    Some(output.hit_locations(&hits))
                });
                found.extend(locations.unwrap_or_default());
            }
        }
        if !found.is_empty() {
            let mut seen: BTreeSet<_> = known.iter().map(key).collect();
            found.retain(|it| seen.insert(key(it)));
        }
        found
    }
}
