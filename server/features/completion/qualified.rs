//! Names that need a qualifier where the cursor is: `Status.Open`, `IVault.Requested`.

use super::context::{Context, Expect};
use super::item::Item;
use super::ranking::Wanted;
use super::{Completions, calls, selectors};
use crate::settings::Settings;
use rustc_hash::FxHashSet;
use solidx::edit::actions::{Speller, can_emit_foreign_events};
use solidx::sema::resolve::{Member, Via};
use solidx::sema::types::Type;
use solidx::syntax::Kind;
use solidx::{DeclKind, Symbol};

/// The most events or errors in one answer.
const MAX_NAMES: usize = 30;

/// Adds them to names that are already ranked.
pub fn add<'a>(context: &Context<'_, '_, 'a>, settings: &Settings, completions: &mut Completions<'a>) {
    // The qualifier itself is being typed.
    if context.next_kind() == Kind::Dot {
        return;
    }
    let wanted = Wanted::at(context);
    for ty in &wanted.types {
        if let Type::Enum(declared) = *ty
            && context.expect() == Expect::Anything
        {
            let values = items_of(context, declared, declared.children());
            let name = completions.items.iter().find(|it| it.member.and_then(|it| it.symbol()) == Some(declared));
            let rank = name.and_then(|it| it.rank).map_or(0, |rank| rank + 1);
            insert_at(rank, values, &mut completions.items);
        }
    }

    let Some(kind) = wanted_kind(context, &wanted) else { return };
    let mut members = out_of_scope(context, kind);
    // As with names that are not imported, there are too many to be of use before a letter is typed.
    let limit = if context.prefix.is_empty() { 0 } else { MAX_NAMES };
    completions.is_incomplete |= members.len() > limit;
    members.truncate(limit);
    let mut items = Vec::new();
    for member in members {
        items.extend(member.parent().into_iter().flat_map(|owner| items_of(context, owner, [member].into_iter())));
    }
    if settings.call_parentheses {
        calls::add_parentheses(context, &wanted, None, &mut items);
    }
    selectors::add_to_errors(context, &wanted, &mut items);
    insert_at(completions.items.len(), items, &mut completions.items);
}

fn wanted_kind(context: &Context, wanted: &Wanted) -> Option<DeclKind> {
    let takes_error = wanted.takes_selector() || wanted.types.iter().any(|it| matches!(it, Type::Revert));
    match context.expect() {
        Expect::Event => Some(DeclKind::Event),
        Expect::Error => Some(DeclKind::Error),
        Expect::Anything if takes_error => Some(DeclKind::Error),
        _ => None,
    }
}

/// The events or errors that start as typed, of the contracts that the file can name and of their bases.
fn out_of_scope<'a>(context: &Context<'_, '_, 'a>, kind: DeclKind) -> Vec<Symbol<'a>> {
    let view = context.view;
    let resolver = view.resolver;
    let inherited = context.place.member_scope().map(|it| resolver.linearization(it)).unwrap_or_default();
    let mut seen: FxHashSet<Symbol> = inherited.iter().copied().collect();
    let only_libraries = kind == DeclKind::Event && !can_emit_foreign_events(view.for_edits());
    let mut found = Vec::new();
    for contract in resolver.file_scope(view.source, None).iter().filter_map(Member::symbol) {
        if !contract.kind.is_contract() || (only_libraries && contract.kind != DeclKind::Library) {
            continue;
        }
        for &owner in resolver.linearization(contract).iter() {
            if seen.insert(owner) {
                found.extend(owner.children().filter(|it| it.kind == kind && context.matches_prefix(&it.name)));
            }
        }
    }
    found
}

/// An item for each of these members of `owner`, with the import that it needs.
fn items_of<'a>(
    context: &Context<'_, '_, 'a>,
    owner: Symbol<'a>,
    members: impl Iterator<Item = Symbol<'a>>,
) -> Vec<Item<'a>> {
    let mut speller = Speller::new(context.view.for_edits(), context.place);
    let Some(qualifier) = speller.name(owner) else { return Vec::new() };
    let imports = speller.into_edits();
    let mut items = Vec::new();
    for symbol in members {
        let member = Member::new(symbol, Via::Scope);
        let label = format!("{qualifier}.{}", member.name);
        let is_qualifier_typed = !context.matches_prefix(member.name) && context.matches_prefix(&label);
        items.push(Item {
            label: label.into(),
            filter: if is_qualifier_typed { None } else { Some(member.name) },
            imports: imports.clone(),
            ..Item::of_member(context, None, &member)
        });
    }
    items
}

/// Gives `added` the ranks from `first` on, and moves back the items that had those.
fn insert_at<'a>(first: usize, mut added: Vec<Item<'a>>, items: &mut Vec<Item<'a>>) {
    for rank in items.iter_mut().filter_map(|it| it.rank.as_mut()).filter(|rank| **rank >= first) {
        *rank += added.len();
    }
    for (position, item) in added.iter_mut().enumerate() {
        item.rank = Some(first + position);
    }
    items.extend(added);
}
