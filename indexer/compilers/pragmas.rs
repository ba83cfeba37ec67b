//! Carries version pragmas along imports.

use crate::sources::Sources;
use solidx::project::versions::Versions;

/// For each file, the versions that its pragmas allow, and those of all that it imports.
pub fn allowed(sources: &Sources) -> Vec<Versions> {
    let own = sources.iter().map(|source| Versions::of_pragmas(source.outline.version_pragmas(&source.text)));
    let mut allowed: Vec<Versions> = own.collect();
    let mut pending: Vec<_> = (0..sources.len()).collect();
    while let Some(file) = pending.pop() {
        for &importer in sources.graph.importers(file) {
            let narrowed = allowed[importer].and(&allowed[file]);
            if narrowed != allowed[importer] {
                allowed[importer] = narrowed;
                pending.push(importer);
            }
        }
    }
    allowed
}
