//! Whether what an import brings is used.

use crate::edit::View;
use crate::syntax::outline::{Import, ImportedNames};
use crate::syntax::source::Source;

/// The name that the file gets from the listed name or the namespace at `offset` of an import.
pub fn local_name_at(source: &Source, offset: u32) -> Option<&str> {
    let import = source.outline.imports.iter().find(|it| it.span.contains(offset))?;
    match import.names {
        ImportedNames::Namespace => source.symbols_in(import.span).next().map(|it| &*it.decl().name),
        _ => import.listed().iter().find(|it| it.span.contains(offset)).map(|it| &**it.local()),
    }
}

/// Whether one of these imported names is used: in this file, or in one that gets it through this one.
pub fn is_needed(view: View, names: &[&str]) -> bool {
    mentions(view, view.source, names) || is_passed_on(view, names)
}

/// Whether a file that gets one of these names through this one uses it.
pub fn is_passed_on(view: View, names: &[&str]) -> bool {
    let through = |source: &Source, passing: &[&str]| {
        source.imports().any(|(it, target)| {
            target.is_some_and(|path| passing.contains(&path))
                && (!matches!(it.names, ImportedNames::Listed(_))
                    || it.listed().iter().any(|it| names.contains(&&*it.name)))
        })
    };
    let seeing = view.project.files_seeing(&view.source.path);
    let (mut others, mut passing): (Vec<&Source>, _) =
        (seeing.iter().filter_map(|it| view.project.source(it)).collect(), vec![&*view.source.path]);
    others.retain(|it| it.path != view.source.path);
    while let Some(position) = others.iter().position(|it| through(it, &passing)) {
        let importer = others.swap_remove(position);
        let taken = importer.imports().filter(|(_, target)| target.is_some_and(|it| passing.contains(&it)));
        let uses = |import: &Import| match import.names {
            ImportedNames::Listed(_) => import.listed().iter().any(|it| names.contains(&&*it.name)),
            ImportedNames::All => !has_own(importer, names) && mentions(view, importer, names),
            // The namespace itself may be passed on.
            ImportedNames::Namespace => others
                .iter()
                .chain([&importer])
                .any(|file| names.iter().any(|it| file.pieces_with(it).next().is_some())),
        };
        if taken.map(|(import, _)| import).any(uses) {
            return true;
        }
        passing.push(&importer.path);
    }
    false
}

/// Whether it lists each of the names in an import of its own, and so does not rest on one that brings everything.
fn has_own(source: &Source, names: &[&str]) -> bool {
    let listed = || source.outline.imports.iter().flat_map(|it| it.listed());
    names.iter().all(|name| listed().any(|it| it.local() == name))
}

/// Whether the code of `source` takes one of the names from the top level of the file.
fn mentions<'a>(view: View<'_, 'a>, source: &'a Source, names: &[&str]) -> bool {
    let asked = names.iter().copied().collect();
    view.resolver.code_with(source, names).iter().any(|code| !code.file_level_names(&asked).is_empty())
}
