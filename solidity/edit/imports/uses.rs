//! Whether what an import brings is used.

use super::exporters::exported;
use crate::edit::View;
use crate::syntax::outline::{Import, ImportedNames};
use crate::syntax::source::Source;

/// The name that the file gets from the listed name or the namespace at `offset` of an import.
pub fn local_name_at(source: &Source, offset: u32) -> Option<&str> {
    let import = source.outline.imports.iter().find(|it| it.span.contains(offset))?;
    if import.names == ImportedNames::Namespace {
        return Some(&source.symbols_in(import.span).next()?.decl().name);
    }
    Some(import.listed().iter().find(|it| it.span.contains(offset))?.local())
}

/// Whether one of these imported names is used: in this file, or in one that gets it through this one.
pub fn is_needed(view: View, names: &[&str]) -> bool {
    mentions(view, view.source, names) || is_passed_on(view, names)
}

/// Whether a file that gets one of these names through this one uses it.
pub fn is_passed_on(view: View, names: &[&str]) -> bool {
    let lists_one = |import: &Import| import.listed().iter().any(|listed| names.contains(&&*listed.name));
    let brings_one = |import: &Import| !matches!(import.names, ImportedNames::Listed(_)) || lists_one(import);
    let mut walk = ImporterWalk::new(view);
    while let Some(importer) = walk.next_importer(brings_one) {
        let is_used_through = |import: &Import| match import.names {
            ImportedNames::Listed(_) => lists_one(import),
            ImportedNames::All => !lists_all(importer, names) && mentions(view, importer, names),
            // The namespace itself may be passed on.
            ImportedNames::Namespace => walk.remaining.iter().chain([&importer]).any(|file| spells_one(file, names)),
        };
        if walk.imports_of_reached(importer).any(is_used_through) {
            return true;
        }
        walk.reached.push(&importer.path);
    }
    false
}

/// Whether a file that imports all of this one has another `name` than that of the file `from`.
pub fn clashes_in_importer(view: View, name: &str, from: &str) -> bool {
    let mut walk = ImporterWalk::new(view);
    while let Some(importer) = walk.next_importer(|import| import.names == ImportedNames::All) {
        let same_named = view.resolver.file_scope(importer, Some(name));
        if same_named.iter().filter_map(|it| it.symbol()).any(|it| !exported(view, from, name).contains(&it)) {
            return true;
        }
        walk.reached.push(&importer.path);
    }
    false
}

/// Follows imports backwards from a file.
struct ImporterWalk<'a> {
    /// The paths of the files whose importers are looked for.
    reached: Vec<&'a str>,
    /// The files that may import one of them, and have not been visited.
    remaining: Vec<&'a Source>,
}

impl<'a> ImporterWalk<'a> {
    fn new(view: View<'_, 'a>) -> Self {
        let mut paths = view.project.files_seeing(&view.source.path);
        paths.remove(&view.source.path);
        let remaining = paths.iter().filter_map(|path| view.project.source(path)).collect();
        ImporterWalk { reached: vec![&view.source.path], remaining }
    }

    /// Visits a file that imports a reached one, with an import that `counts`.
    fn next_importer(&mut self, counts: impl Fn(&Import) -> bool) -> Option<&'a Source> {
        let position = self.remaining.iter().position(|file| self.imports_of_reached(file).any(&counts))?;
        Some(self.remaining.swap_remove(position))
    }

    fn imports_of_reached(&self, file: &'a Source) -> impl Iterator<Item = &'a Import> {
        let is_reached = |target: Option<&str>| target.is_some_and(|path| self.reached.contains(&path));
        file.imports().filter(move |&(_, target)| is_reached(target)).map(|(import, _)| import)
    }
}

/// Whether it lists each of the names in an import of its own, and so does not rest on one that brings everything.
fn lists_all(source: &Source, names: &[&str]) -> bool {
    let listed = || source.outline.imports.iter().flat_map(Import::listed);
    names.iter().all(|name| listed().any(|it| it.local() == name))
}

fn spells_one(source: &Source, names: &[&str]) -> bool {
    names.iter().any(|name| source.pieces_with(name).next().is_some())
}

/// Whether the code of `source` takes one of the names from the top level of the file.
fn mentions<'a>(view: View<'_, 'a>, source: &'a Source, names: &[&str]) -> bool {
    let asked = names.iter().copied().collect();
    view.resolver.code_with(source, names).iter().any(|code| !code.file_level_names(&asked).is_empty())
}
