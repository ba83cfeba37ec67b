//! Gives an implementation the parameters that its base's function has gained.
//!
//! Once `IShop` says `buy(uint id, address to)`, the `buy(uint id)` of `Shop` implements nothing. Its parameters are
//! found again among the base's, and the others are inserted around them, so that its names and comments stay.

use super::shared::spelling::Speller;
use super::{Action, Context};
use crate::edit::verify::Trial;
use crate::edit::{Edit, Edits, View};
use crate::sema::reachable::closure;
use crate::sema::resolve::{Place, Resolver};
use crate::syntax::outline::{DeclKind, Location, Visibility};
use crate::syntax::source::Symbol;

/// For each function that `contract` lacks and has in an earlier form.
pub fn in_contract<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>) -> Vec<Action> {
    let resolver = context.view.resolver;
    let mut actions = Vec::new();
    for base in resolver.unimplemented(contract) {
        for &owner in resolver.linearization(contract).iter() {
            let same_named = owner.source.named(Some(owner), Some(&base.name));
            actions.extend(same_named.into_iter().filter_map(|outdated| update(context, outdated, base)));
        }
    }
    prefer_if_alone(actions)
}

/// For a function that says `override` and matches nothing.
pub fn of_function<'a>(context: &Context<'_, 'a>, outdated: Symbol<'a>) -> Vec<Action> {
    let Some(contract) = outdated.contract() else { return Vec::new() };
    let members = context.view.resolver.all_members(contract);
    let bases = members.into_iter().filter(|it| it.name == outdated.name && it.contract() != Some(contract));
    prefer_if_alone(bases.filter_map(|base| update(context, outdated, base)).collect())
}

fn prefer_if_alone(mut actions: Vec<Action>) -> Vec<Action> {
    if actions.len() > 1 {
        for action in &mut actions {
            action.is_preferred = false;
        }
    }
    actions
}

fn update<'a>(context: &Context<'_, 'a>, outdated: Symbol<'a>, base: Symbol<'a>) -> Option<Action> {
    let view = context.view;
    let resolver = view.resolver;
    if !may_have_implemented(resolver, outdated, base) {
        return None;
    }
    let old: Vec<Symbol> = outdated.parameters().collect();
    let new: Vec<Symbol> = base.parameters().collect();
    let positions = positions_among(resolver, &old, &new)?;

    let functions = closure(outdated, |it| view.project.overriders(resolver, it));
    let mut edits = Edits::new();
    for &function in &functions {
        // Another base would still have the old parameters.
        if !resolver.overridden(function).iter().all(|it| functions.contains(it)) {
            return None;
        }
        let in_file = edits.entry(function.source.path.clone()).or_default();
        for edit in insertions(context, function, &new, &positions)? {
            // Two functions of a file can need one import.
            if !in_file.contains(&edit) {
                in_file.push(edit);
            }
        }
    }

    // A caller's new argument is for the author to choose, so the errors that this leaves there are no objection.
    let has_callers = functions.iter().any(|&it| !context.usages(it).is_empty());
    let trial = Trial::new(view.project, &edits);
    let gained: Vec<Symbol> = (0..new.len()).filter(|it| !positions.contains(it)).map(|it| new[it]).collect();
    let names: Vec<&str> = gained.iter().map(|it| &*it.decl().name).filter(|it| !it.is_empty()).collect();
    let sources = Vec::from_iter(functions.iter().map(|it| it.source));
    if trial.changed_meaning(&sources, &names).is_some() || !(has_callers || trial.adds_no_errors()) {
        return None;
    }

    let note = if has_callers { " (its callers need them too)" } else { "" };
    let title = format!("Give `{}` the new parameters of `{}`{note}", outdated.qualified_name(), base.qualified_name());
    // Without `override`, it may be an overload that is meant to stay.
    let is_preferred = outdated.is_override && !has_callers && is_only_fit(resolver, &old, &new, &positions);
    Some(Action { is_preferred, ..Action::across_files(title, edits) })
}

fn may_have_implemented<'a>(resolver: &Resolver<'a>, outdated: Symbol<'a>, base: Symbol<'a>) -> bool {
    let Some(contract) = outdated.contract() else { return false };
    let Some(base_contract) = base.contract() else { return false };
    let is_readable_function = |it: Symbol| it.kind == DeclKind::Function && !it.is_incomplete;
    let is_same_result = |(ours, theirs)| resolver.variable_type(ours).is_same(&resolver.variable_type(theirs));
    let implements_without_saying = base_contract.kind == DeclKind::Interface && outdated.is_externally_callable();
    is_readable_function(outdated)
        && is_readable_function(base)
        && (outdated.is_override || implements_without_saying)
        && (base.is_virtual || !base.has_body())
        && contract != base_contract
        && resolver.linearization(contract).contains(&base_contract)
        && resolver.overridden(outdated).is_empty()
        && outdated.parameters().count() < base.parameters().count()
        && outdated.returns().count() == base.returns().count()
        && outdated.returns().zip(base.returns()).all(is_same_result)
}

/// The first place that each of `old` can have in `new`, in their order. A name that both lists have decides.
fn positions_among<'a>(resolver: &Resolver<'a>, old: &[Symbol<'a>], new: &[Symbol<'a>]) -> Option<Vec<usize>> {
    let is_same_name =
        |a: Symbol, b: Symbol| !a.name.is_empty() && a.name.trim_matches('_') == b.name.trim_matches('_');
    let mut remaining = new.iter().enumerate();
    let mut positions = Vec::new();
    for &ours in old {
        let is_name_kept = new.iter().any(|&theirs| is_same_name(ours, theirs));
        let (position, _) = remaining.find(|&(_, &theirs)| {
            resolver.variable_type(ours).is_same(&resolver.variable_type(theirs))
                && (!is_name_kept || is_same_name(ours, theirs))
        })?;
        positions.push(position);
    }
    Some(positions)
}

/// Whether a search from the other end finds the same places.
fn is_only_fit<'a>(resolver: &Resolver<'a>, old: &[Symbol<'a>], new: &[Symbol<'a>], positions: &[usize]) -> bool {
    let reversed = |list: &[Symbol<'a>]| Vec::from_iter(list.iter().rev().copied());
    let Some(from_end) = positions_among(resolver, &reversed(old), &reversed(new)) else { return false };
    from_end.iter().rev().map(|it| new.len() - 1 - it).eq(positions.iter().copied())
}

/// Those of `new` that are not at `positions`, each put in its place in the head of `function`.
fn insertions<'a>(
    context: &Context<'_, 'a>,
    function: Symbol<'a>,
    new: &[Symbol<'a>],
    positions: &[usize],
) -> Option<Vec<Edit>> {
    let source = function.source;
    let mut speller = Speller::new(View { source, ..context.view }, Place::of(function));
    let body = function.piece_body();
    let own: Vec<Symbol> = function.parameters().collect();
    let separator = match own.first() {
        Some(first) if body.starts_line(body.token_from(first.span.start)) => {
            format!(",{}{}", source.line_break(), source.indent_at(first.span.start))
        }
        _ => ", ".into(),
    };

    let mut edits = Vec::new();
    let mut pending = Vec::new();
    for (position, &parameter) in new.iter().enumerate() {
        match positions.iter().position(|&it| it == position) {
            None => pending.push(declaration(context, &mut speller, function, parameter)?),
            Some(_) if pending.is_empty() => {}
            Some(kept) => {
                edits.push(Edit::insert(own.get(kept)?.span.start, pending.join(&separator) + &separator));
                pending.clear();
            }
        }
    }
    if !pending.is_empty() {
        let list = pending.join(&separator);
        edits.push(match own.last() {
            Some(last) => Edit::insert(last.span.end, separator + &list),
            None => Edit::insert(body.token_span(body.token_from(function.offset).next()).end, list),
        });
    }
    edits.extend(speller.into_edits());
    Some(edits)
}

/// A parameter of the base, as `function` must declare it.
fn declaration<'a>(
    context: &Context<'_, 'a>,
    speller: &mut Speller<'_, 'a>,
    function: Symbol<'a>,
    parameter: Symbol<'a>,
) -> Option<String> {
    let allows_calldata = function.visibility() == Some(Visibility::External) || !context.ties_calldata_to_external();
    let location = match parameter.location {
        Some(Location::Calldata) if !allows_calldata => Some(Location::Memory),
        written => written,
    };
    let ty = speller.located_type(Place::of(parameter), parameter.decl().type_name.as_ref()?, location)?;
    if parameter.name.is_empty() {
        return Some(ty);
    }
    let mut name = parameter.name.to_string();
    while function.children().any(|it| it.name == name)
        || !context.view.resolver.lookup(Place::of(function), &name).is_empty()
    {
        name.push('_');
    }
    Some(format!("{ty} {name}"))
}
