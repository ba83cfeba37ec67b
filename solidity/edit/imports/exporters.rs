//! Finds the files that a name can be imported from.

use super::writing::can_import;
use crate::edit::{Exporter, View};
use crate::syntax::body::Form;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;

/// The other files that give `name` a meaning at their top level and can be imported, the project's own first.
///
/// A file of nothing but imports exists to export its aliases, as forge-std's `console2.sol` does. In any other file
/// an alias is for its own code, and counts only if nothing else has the name.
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
        if symbol.source.path != view.source.path {
            let list = if has_only_directives(source) { &mut found } else { &mut incidental };
            list.push(Exporter { path, kind: symbol.kind });
        }
    }
    if found.is_empty() {
        found = incidental;
    }
    // Of a library's copies, the one that the project already uses comes first, then the least nested.
    found.sort_by_cached_key(|&Exporter { path, .. }| {
        let is_unused = view.project.is_unused_dependency(path);
        (view.project.is_dependency(path).then(|| (is_unused, path.matches('/').count())), path)
    });
    found.dedup_by_key(|it| it.path);
    found
}

/// What `import {name} from path` would bring now, whatever the index says.
pub fn exported<'a>(view: View<'_, 'a>, path: &str, name: &str) -> Vec<Symbol<'a>> {
    let Some(source) = view.project.source(path) else { return Vec::new() };
    view.resolver.file_scope(source, Some(name)).iter().filter_map(|it| it.symbol()).collect()
}

fn has_only_directives(source: &Source) -> bool {
    source.outline.code_pieces().iter().all(|it| matches!(it.form, Form::Import | Form::Pragma))
}
