//! Finds the files that a name can be imported from.

use super::writing::can_import;
use crate::edit::{Exporter, Project, View};
use crate::syntax::body::Form;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};

/// The other files that give `name` a meaning at their top level and can be imported, the project's own first.
///
/// A file of nothing but imports exists to export its aliases, as forge-std's `console2.sol` does. In any other file
/// an alias is for its own code, and counts only if nothing else has the name.
/// It is given the kind of what it stands for.
pub fn exporters<'a>(view: View<'_, 'a>, name: &str) -> Vec<Exporter<'a>> {
    let mut found = Vec::new();
    let mut incidental = Vec::new();
    for exporter in view.project.files_declaring(name) {
        let path = exporter.path;
        if path == view.source.path || !can_import(view.project, &view.source.path, path) {
            continue;
        }
        if !matches!(exporter.kind, DeclKind::Alias | DeclKind::Namespace) {
            found.push(exporter);
            continue;
        }
        let Some(source) = view.project.source(path) else { continue };
        let Some(symbol) = exported(view, path, name).pop() else { continue };
        if symbol.source.path == view.source.path {
            continue;
        }
        let list = if has_only_directives(source) { &mut found } else { &mut incidental };
        list.push(Exporter { path, kind: symbol.kind });
    }
    if found.is_empty() {
        found = incidental;
    }
    found.sort_by_cached_key(|it| Rank::of(view.project, it.path));
    found.dedup_by_key(|it| it.path);
    found
}

/// The lower comes first. Of a library's copies, that is the one which the project uses, and then the least nested.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank<'a> {
    Own { path: &'a str },
    Dependency { is_unused: bool, depth: usize, path: &'a str },
}

impl<'a> Rank<'a> {
    fn of(project: &dyn Project, path: &'a str) -> Self {
        if !project.is_dependency(path) {
            return Rank::Own { path };
        }
        Rank::Dependency { is_unused: project.is_unused_dependency(path), depth: path.matches('/').count(), path }
    }
}

/// What `import {name} from path` would bring now, whatever the index says.
pub fn exported<'a>(view: View<'_, 'a>, path: &str, name: &str) -> Vec<Symbol<'a>> {
    let Some(source) = view.project.source(path) else { return Vec::new() };
    view.resolver.file_scope(source, Some(name)).iter().filter_map(|it| it.symbol()).collect()
}

/// Whether it has nothing but imports and pragmas.
pub fn has_only_directives(source: &Source) -> bool {
    source.outline.code_pieces().iter().all(|it| matches!(it.form, Form::Import | Form::Pragma))
}
