//! What is offered where no dot precedes the cursor.

use super::Completions;
use super::context::{Context, Expect};
use super::item::{self, Handle, Item, ItemKind};
use super::keywords;
use crate::features::shared::import_edits::{add_import, exporters, import_path};
use crate::settings::CompletionMode;
use solidx::builtins::Owner;
use solidx::outline::Mutability;
use solidx::resolve::{Level, Member};
use solidx::syntax::{Keyword, Kind};
use solidx::{DeclKind, Symbol};

const FILE: u8 = Level::File as u8;
const GLOBAL: u8 = Level::Global as u8;
const KEYWORD: u8 = 4;
const NOT_IMPORTED: u8 = 5;

/// The most names that `fast` mode gives.
const MAX_FLAT: usize = 200;

/// The most names from files that are not imported.
const MAX_NOT_IMPORTED: usize = 30;

pub fn items<'a>(context: &Context<'_, '_, 'a>, mode: CompletionMode) -> Completions<'a> {
    if let Some(items) = keywords::instead_of_names(context) {
        return Completions { items, is_incomplete: false };
    }
    if context.is_in_yul() {
        return Completions { items: yul(context), is_incomplete: false };
    }
    let mut items = if mode == CompletionMode::Fast { flat(context) } else { in_scope(context) };
    items.extend(keywords::beside_names(context).into_iter().map(|it| it.ranked(KEYWORD)));
    let is_incomplete = mode == CompletionMode::Fast || add_not_imported(context, &mut items);
    Completions { items, is_incomplete }
}

/// Each name that is in scope, with the rank of the scope that declares it. Inner ones hide outer ones.
fn visible<'a>(context: &Context<'_, '_, 'a>) -> Vec<(u8, Member<'a>)> {
    let place = context.place;
    let is_being_typed = |it: Symbol| std::ptr::eq(it.source, place.source) && it.offset == place.offset;
    let all = context.view.resolver.visible(place).into_iter().filter(|it| !it.1.symbol().is_some_and(is_being_typed));
    all.map(|(level, member)| (level as u8, member)).collect()
}

fn in_scope<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let (resolver, expect, owner) = (context.view.resolver, context.expect(), context.code.owner());
    let bases = context.place.contract.map(|it| resolver.linearization(it)).unwrap_or_default();
    let admits = |symbol: Symbol<'a>| match expect {
        Expect::Base if context.place.contract.is_some() => bases[1..].contains(&symbol),
        Expect::Base if Some(symbol) == owner => false,
        Expect::Base if owner.is_some_and(|it| it.kind == DeclKind::Interface) => {
            symbol.kind != DeclKind::Contract && expect.admits(resolver, symbol)
        }
        Expect::Modifier if context.first_kind() == Keyword::Modifier.into() => false,
        Expect::Modifier if symbol.kind == DeclKind::Contract => {
            owner.is_some_and(|it| it.kind == DeclKind::Constructor) && bases.iter().skip(1).any(|&it| it == symbol)
        }
        // What these hold needs no qualifier.
        Expect::Event | Expect::Error if bases.contains(&symbol) => false,
        _ => expect.admits(resolver, symbol),
    };
    let offered = visible(context).into_iter().filter(|(_, it)| it.symbol().map_or(expect == Expect::Anything, admits));
    let has_brackets = context.next_kind() == Kind::OpenBracket;
    let brackets = if has_brackets { "" } else { "[]" };
    let item = |(rank, member): (u8, Member<'a>)| {
        // After `new`, a type that cannot be created can still be an array's element.
        let is_element = expect == Expect::Creatable
            && member.symbol().is_some_and(|it| {
                it.is_abstract
                    || bases.first() == Some(&it)
                    || !matches!(it.kind, DeclKind::Contract | DeclKind::Library | DeclKind::Namespace)
            });
        let item = Item::of_member(context, None, &member);
        if is_element {
            Item { label: format!("{}{brackets}", item.label).into(), ..item }.ranked(GLOBAL)
        } else {
            item.ranked(rank)
        }
    };
    offered.map(item).collect()
}

fn starts_with(name: &str, prefix: &str) -> bool {
    name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

fn flat<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let indexed = context.view.project.index.iter().flat_map(|it| it.names()).map(|it| (&*it.text, it.kind));
    let here = context
        .view
        .source
        .symbols()
        .filter(|it| it.offset != context.place.offset)
        .map(|it| (&*it.decl().name, it.kind));
    let mut seen = rustc_hash::FxHashSet::default();
    let names = here.chain(indexed).filter(|&(name, kind)| {
        !name.is_empty() && !kind.is_special_function() && starts_with(name, context.prefix) && seen.insert(name)
    });
    let names = names.take(MAX_FLAT).map(|(name, kind)| Item::new(name, ItemKind::Declared(kind)).ranked(FILE));
    names.chain(item::builtins(Owner::Global, context.place.source).map(|it| it.ranked(GLOBAL))).collect()
}

/// Adds names that an import would bring, and says whether another prefix would bring others.
fn add_not_imported<'a>(context: &Context<'_, '_, 'a>, items: &mut Vec<Item<'a>>) -> bool {
    let (view, expect) = (context.view, context.expect());
    let indexed = view.project.index.iter().flat_map(|it| it.names()).filter(|it| it.is_top_level).map(|it| &*it.text);
    let open = view.project.open_sources().flat_map(|it| it.top_level()).map(|it| &*it.decl().name);
    let mut names: Vec<&str> = indexed.chain(open).filter(|name| starts_with(name, context.prefix)).collect();
    names.sort_unstable_by_key(|&name| (name.len(), name));
    names.dedup();
    let mut names = names.into_iter().filter(|name| view.resolver.lookup(context.place, name).is_empty());
    if context.prefix.is_empty() {
        return names.next().is_some();
    }
    for name in names.by_ref().take(MAX_NOT_IMPORTED) {
        for (path, kind) in exporters(view, name).into_iter().filter(|it| expect.admits_kind(it.1)) {
            items.push(Item {
                detail: Some(format!("import from \"{}\"", import_path(view.project, &view.source.path, path))),
                import: Some(add_import(view, name, path)),
                handle: Some(Handle::Export(path)),
                ..Item::new(name, ItemKind::Declared(kind)).ranked(NOT_IMPORTED)
            });
        }
    }
    names.next().is_some()
}

fn yul<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let is_usable = |it: Symbol| {
        it.kind == DeclKind::YulFunction || it.kind.is_variable() && it.mutability != Some(Mutability::Immutable)
    };
    let declared = visible(context).into_iter().filter(|(_, it)| it.symbol().is_some_and(is_usable));
    let mut items: Vec<Item> = declared.map(|(rank, it)| Item::of_member(context, None, &it).ranked(rank)).collect();
    let is_current = |it: &Item| it.label != "difficulty" || context.place.source.predates(8);
    items.extend(item::builtins(Owner::Opcode, context.place.source).filter(is_current).map(|it| it.ranked(GLOBAL)));
    items.extend(
        Keyword::ALL
            .iter()
            .filter(|it| it.is_yul())
            .map(|it| Item::new(it.as_str(), ItemKind::Keyword).ranked(KEYWORD)),
    );
    items
}
