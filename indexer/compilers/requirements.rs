//! What each file asks of its compiler. A file is compiled with all that it imports, so it asks what they ask too.

use crate::project::Project;
use crate::sources::Sources;
use solidx::project::compiler::Restriction;
use solidx::syntax::versions::Versions;

#[derive(Clone)]
pub struct Requirements<'a> {
    /// By the version pragmas.
    pub pragmas: Versions,
    /// By those and by `restrictions`.
    pub allowed: Versions,
    pub restrictions: Vec<&'a Restriction>,
}

/// For each of the sources.
pub fn of_files<'a>(project: &'a Project, sources: &Sources) -> Vec<Requirements<'a>> {
    let own = sources.iter().map(|source| {
        let pragmas = Versions::of_pragmas(source.outline.version_pragmas(&source.text));
        let (owner, path) = project.owner_of(&source.path);
        let restrictions = owner.config.solc.restrictions_on(&owner.root, path);
        let allowed = restrictions.iter().fold(pragmas.clone(), |all, it| all.and(&it.versions));
        Requirements { pragmas, allowed, restrictions }
    });
    let mut all: Vec<Requirements> = own.collect();
    let mut pending: Vec<_> = (0..sources.len()).collect();
    while let Some(file) = pending.pop() {
        let imported = all[file].clone();
        for &importer in sources.graph.importers(file) {
            if all[importer].add(&imported) {
                pending.push(importer);
            }
        }
    }
    all
}

impl<'a> Requirements<'a> {
    /// Gives whether that changed anything.
    fn add(&mut self, other: &Requirements<'a>) -> bool {
        let pragmas = self.pragmas.and(&other.pragmas);
        let count = self.restrictions.len();
        for &restriction in &other.restrictions {
            if !self.restrictions.iter().any(|&it| std::ptr::eq(it, restriction)) {
                self.restrictions.push(restriction);
            }
        }
        let is_changed = pragmas != self.pragmas || count != self.restrictions.len();
        self.pragmas = pragmas;
        self.allowed = self.allowed.and(&other.allowed);
        is_changed
    }
}
