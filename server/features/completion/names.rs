//! What is offered where no dot precedes the cursor.

use super::context::{Context, Expect};
use super::item::{self, Item, ItemKind};
use super::{Completions, calls, finish, keywords, not_imported, qualified, snippets};
use crate::features::View;
use crate::settings::{CompletionMode, Settings};
use rustc_hash::FxHashSet;
use solidx::sema::builtins::Owner;
use solidx::sema::resolve::Member;
use solidx::syntax::outline::Mutability;
use solidx::syntax::{Keyword, Kind};
use solidx::{DeclKind, Symbol};

/// The most names that `fast` mode gives.
const MAX_FLAT: usize = 200;

/// The ranks in `fast` mode.
const DECLARED_RANK: usize = 0;
const BUILTIN_RANK: usize = 1;
const KEYWORD_RANK: usize = 2;

pub fn items<'a>(context: &Context<'_, '_, 'a>, settings: &Settings) -> Completions<'a> {
    let mut items = match keywords::instead_of_names(context) {
        Some(keywords) => keywords,
        None if context.is_in_yul() => yul(context),
        None if settings.completion_mode == CompletionMode::Fast => {
            let keywords = keywords::beside_names(context).into_iter().map(|it| it.ranked(KEYWORD_RANK));
            return Completions { items: flat(context).into_iter().chain(keywords).collect(), is_incomplete: true };
        }
        None => {
            let mut items = in_scope(context);
            let others = not_imported::names(context);
            items.extend(keywords::beside_names(context));
            items.extend(snippets::declarations(context));
            items.extend(others.items);
            finish(context, settings, None, &mut items);
            let mut completions = Completions { items, is_incomplete: others.is_incomplete };
            qualified::add(context, settings, &mut completions);
            return completions;
        }
    };
    finish(context, settings, None, &mut items);
    Completions { items, is_incomplete: false }
}

/// Each name that is in scope. Inner ones hide outer ones.
fn visible<'a>(context: &Context<'_, '_, 'a>) -> Vec<Member<'a>> {
    let place = context.place;
    let is_being_typed = |it: Symbol| std::ptr::eq(it.source, place.source) && it.offset == place.offset;
    let all = context.view.resolver.visible(place).into_iter().map(|(_, member)| member);
    all.filter(|it| !it.symbol().is_some_and(is_being_typed) && context.has(it)).collect()
}

fn in_scope<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let resolver = context.view.resolver;
    let expect = context.expect();
    let owner = context.code.owner();
    let bases = context.place.member_scope().map(|it| resolver.linearization(it)).unwrap_or_default();
    let is_base = |symbol: Symbol<'a>| bases.iter().skip(1).any(|&it| it == symbol);
    let admits = |symbol: Symbol<'a>| match expect {
        Expect::Base if context.place.member_scope().is_some() => is_base(symbol),
        Expect::Base if Some(symbol) == owner => false,
        Expect::Base if owner.is_some_and(|it| it.kind == DeclKind::Interface) => {
            symbol.kind != DeclKind::Contract && expect.admits(resolver, symbol)
        }
        Expect::Modifier if context.first_kind() == Keyword::Modifier.into() => false,
        Expect::Modifier if symbol.kind == DeclKind::Contract => {
            owner.is_some_and(|it| it.kind == DeclKind::Constructor) && is_base(symbol)
        }
        // What these hold needs no qualifier.
        Expect::Event | Expect::Error if bases.contains(&symbol) => false,
        _ => expect.admits(resolver, symbol),
    };
    let mut offered = visible(context);
    offered.retain(|it| it.symbol().map_or(expect == Expect::Anything, admits));
    let has_brackets = context.next_kind() == Kind::OpenBracket;
    let brackets = if has_brackets { "" } else { "[]" };
    let can_be_created = |symbol: Symbol<'a>| {
        matches!(symbol.kind, DeclKind::Contract | DeclKind::Library | DeclKind::Namespace)
            && !symbol.is_abstract
            && bases.first() != Some(&symbol)
    };
    let item = |member: &Member<'a>| {
        // After `new`, a type that cannot be created can still be an array's element.
        let is_element = expect == Expect::Creatable && member.symbol().is_some_and(|it| !can_be_created(it));
        let item = Item::of_member(context, None, member);
        if is_element { Item { label: format!("{}{brackets}", item.label).into(), ..item } } else { item }
    };
    calls::folded(&offered, item)
}

/// For `fast` mode: the names of this file and of the index that match what is typed, whatever their scope.
fn flat<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let View { project, source, .. } = context.view;
    let declared_here = source.symbols().filter(|it| it.offset != context.place.offset);
    let here = declared_here.map(|it| (&*it.decl().name, it.kind));
    let indexed = project.index.iter().flat_map(|it| it.names()).map(|it| (&*it.text, it.kind));
    let mut seen = FxHashSet::default();
    let mut items = Vec::new();
    for (name, kind) in here.chain(indexed) {
        if name.is_empty() || kind.is_special_function() || !context.matches_prefix(name) {
            continue;
        }
        if seen.insert(name) {
            items.push(Item::new(name, ItemKind::Declared(kind)).ranked(DECLARED_RANK));
        }
        if items.len() == MAX_FLAT {
            break;
        }
    }
    items.extend(item::builtins(context, Owner::Global).into_iter().map(|it| it.ranked(BUILTIN_RANK)));
    items
}

fn yul<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let is_usable = |symbol: Symbol| {
        symbol.kind == DeclKind::YulFunction
            || (symbol.kind.is_variable() && symbol.mutability != Some(Mutability::Immutable))
    };
    let declared = visible(context).into_iter().filter(|it| it.symbol().is_some_and(is_usable));
    let mut items: Vec<Item> = declared.map(|it| Item::of_member(context, None, &it)).collect();
    let is_current = |it: &Item| it.label != "difficulty" || context.place.source.predates(8);
    items.extend(item::builtins(context, Owner::Opcode).into_iter().filter(is_current));
    items.extend(Keyword::ALL.iter().filter(|it| it.is_yul()).map(|it| Item::new(it.as_str(), ItemKind::Keyword)));
    items
}
