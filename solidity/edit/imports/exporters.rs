//! Finds the files that a name can be imported from.

use super::writing::can_import;
use crate::edit::{Exporter, Project, View};
use crate::project::imports::file_name;
use crate::syntax::body::Form;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};

const TEST_FOLDERS: [&str; 4] = ["test", "tests", "mock", "mocks"];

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
    found.sort_by_cached_key(|it| Rank::of(view, it.path));
    found.dedup_by_key(|it| it.path);
    found
}

/// The lower comes first. A dependency's mocks and tests are last. Of a library's copies, the first is the one which the
/// project uses, and then the least nested.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank<'a> {
    Own { is_test_support: bool, path: &'a str },
    Dependency { is_test_support: bool, is_new_package: bool, is_unused: bool, depth: usize, path: &'a str },
}

impl<'a> Rank<'a> {
    pub fn of(view: View, path: &'a str) -> Self {
        let project = view.project;
        let is_test_support = is_test_support(project, path);
        if !project.is_dependency(path) {
            return Rank::Own { is_test_support, path };
        }
        Rank::Dependency {
            is_test_support,
            is_new_package: project.customary_spellings(view.source, path).is_empty(),
            is_unused: project.is_unused_dependency(path),
            depth: path.matches('/').count(),
            path,
        }
    }
}

/// Whether the file is a test or a mock, going by its name and its folders within its package.
pub fn is_test_support(project: &dyn Project, path: &str) -> bool {
    let mut inner = path;
    if project.is_dependency(path) {
        inner = path.strip_prefix(&project.import_rules().package_folder(path)).unwrap_or(path);
    }
    let name = file_name(inner);
    let is_in_test_folder = inner.split('/').any(|folder| TEST_FOLDERS.contains(&folder));
    is_in_test_folder || name.starts_with("Mock") || name.ends_with("Mock.sol") || name.ends_with(".t.sol")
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
