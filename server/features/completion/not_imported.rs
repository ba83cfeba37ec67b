//! Names that the file does not import yet, from the project and from its installed libraries.

use super::Completions;
use super::context::Context;
use super::item::{Handle, Item, ItemKind};
use super::labels::Labels;
use crate::features::Edit;
use solidx::DeclKind;
use solidx::edit::imports::{add_import, import_path};
use solidx::edit::imports::{exported, exporters, is_test_support};
use solidx::sema::resolve::{Member, Via};
use solidx::sema::types::Type;
use solidx::syntax::body::{ExprId, ExprKind};

/// The most names in one answer.
const MAX_NAMES: usize = 30;

/// What another file declares with the start that is typed, shortest first. `item` gets each name, kind and path.
pub fn matching<'a>(
    context: &Context<'_, '_, 'a>,
    item: impl Fn(&'a str, DeclKind, &'a str) -> Option<Item<'a>>,
) -> Completions<'a> {
    let view = context.view;
    let project = view.project;
    let indexed = project.index.iter().flat_map(|it| it.names()).filter(|it| it.is_top_level).map(|it| &*it.text);
    let open = project.open_sources().flat_map(|it| it.top_level()).map(|it| &*it.decl().name);
    let installed = project.installed_exports().flat_map(|(_, exports)| exports).map(|it| &*it.name);
    let mut names = indexed.chain(open).chain(installed).filter(|name| context.matches_prefix(name));
    let is_new = |name: &&str| view.resolver.lookup(context.place, name).is_empty();
    if context.prefix.is_empty() {
        return Completions {
            items: Vec::new(),
            is_incomplete: project.is_reading_libraries() || names.any(|it| is_new(&it)),
        };
    }
    let mut names: Vec<&str> = names.collect();
    names.sort_unstable_by_key(|&name| (name.len(), name));
    names.dedup();
    let mut names = names.into_iter().filter(is_new);
    let mut items = Vec::new();
    for name in names.by_ref().take(MAX_NAMES) {
        items.extend(exporters(view.for_edits(), name).into_iter().filter_map(|it| item(name, it.kind, it.path)));
    }
    Completions { items, is_incomplete: names.next().is_some() || project.is_reading_libraries() }
}

/// An item that says where it comes from. `written` is the path as the import will spell it.
pub fn item<'a>(name: &'a str, kind: DeclKind, path: &'a str, written: String) -> Item<'a> {
    Item {
        labels: Labels {
            description: Some(written.as_str().into()),
            ..Labels::with_detail(format!("import from \"{written}\""))
        },
        handle: Some(Handle::Export(path)),
        ..Item::new(name, ItemKind::Declared(kind))
    }
}

/// In code, each with its import.
pub fn names<'a>(context: &Context<'_, '_, 'a>) -> Completions<'a> {
    let view = context.view;
    let expect = context.expect();
    matching(context, |name, kind, path| {
        expect.admits_kind(kind).then(|| Item {
            imports: vec![add_import(view.for_edits(), name, path)],
            ..item(name, kind, path, import_path(view.for_edits(), path))
        })
    })
}

/// Ranks what would be imported from a dependency's mocks and tests after all else.
pub fn put_mocks_last(context: &Context, items: &mut [Item]) {
    let project = context.view.project;
    let count = items.len();
    for item in items {
        if let Some(Handle::Export(path)) = item.handle
            && project.is_dependency(path)
            && is_test_support(project, path)
        {
            item.rank = item.rank.map(|rank| rank + count);
        }
    }
}

/// What the unknown name before a dot would be once it is imported, and that import.
pub fn receiver<'a>(context: &Context<'_, '_, 'a>, base: ExprId) -> Option<(Type<'a>, Edit)> {
    let Context { view, body, .. } = *context;
    let ExprKind::Name(name) = body[base].kind else { return None };
    let name = body.word(name);
    if !context.code.type_of(base).is_unknown() || !view.resolver.lookup(context.place, name).is_empty() {
        return None;
    }
    exporters(view.for_edits(), name).into_iter().find_map(|exporter| {
        let declared = exported(view.for_edits(), exporter.path, name).pop()?;
        if !declared.kind.is_type() && declared.kind != DeclKind::Namespace {
            return None;
        }
        let ty = view.resolver.member_type(context.place, None, &Member::new(declared, Via::Scope));
        Some((ty, add_import(view.for_edits(), name, exporter.path)))
    })
}
