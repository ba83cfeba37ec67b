//! In a workspace, one project uses another's files. A search starts in one of them, and goes on in the other open ones.

use super::state::{FileRequest, State, file_path};
use crate::features::references::references;
use solidx::Symbol;
use std::collections::HashSet;
use std::path::PathBuf;
use tower_lsp::lsp_types::*;

/// A declaration, in terms that hold in every project.
struct Declaration {
    file: PathBuf,
    offset: u32,
}

/// Where a reference starts. Two projects may spell one file in two ways, so this has its real path.
#[derive(PartialEq, Eq, Hash)]
struct RealPlace {
    file: Option<PathBuf>,
    line: u32,
    character: u32,
}

impl RealPlace {
    fn of(location: &Location) -> Self {
        let file = file_path(&location.uri).and_then(|it| dunce::canonicalize(it).ok());
        let Position { line, character } = location.range.start;
        RealPlace { file, line, character }
    }
}

impl State {
    /// The references to the name at `place` that other projects know of, less those that are `known`.
    pub fn references_elsewhere(
        &mut self,
        place: &TextDocumentPositionParams,
        with_declarations: bool,
        known: &[Location],
    ) -> Vec<Location> {
        let Some(asking) = self.home(&place.text_document.uri) else { return Vec::new() };
        if self.workspace.projects.len() == 1 {
            return Vec::new();
        }
        let family = self.at(place, |FileRequest { view, .. }, offset| {
            let symbol = view.symbol_at(offset).filter(|it| !it.is_local())?;
            let declaration =
                |member: Symbol| Declaration { file: view.project.shown(&member.source.path), offset: member.offset };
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
            let mut seen: HashSet<RealPlace> = known.iter().map(RealPlace::of).collect();
            found.retain(|it| seen.insert(RealPlace::of(it)));
        }
        found
    }
}
