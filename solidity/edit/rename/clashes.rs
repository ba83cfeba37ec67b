//! Whether the new name would be declared twice in one scope.

use super::hierarchy::{inheriting, with_bases};
use super::{Result, Subject, is_declared_in_yul, place, refuse};
use crate::edit::View;
use crate::sema::hash::keccak;
use crate::sema::resolve::Place;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

pub fn check<'a>(view: View<'_, 'a>, subject: &Subject<'a>, new_name: &str) -> Result<()> {
    // The members of a family that are of one kind have the same parameters, so the first stands for them all.
    let (variables, others): (Vec<Symbol>, Vec<Symbol>) =
        subject.family.iter().partition(|it| it.kind == DeclKind::StateVariable);
    for members in [others, variables] {
        let Some(&symbol) = members.first() else { continue };
        let is_overload = |other: &Symbol<'a>| {
            symbol.kind.overloads() && other.kind == symbol.kind && !view.resolver.has_same_parameters(symbol, *other)
        };
        let derived = inheriting(view, &members);
        let mut rivals = match symbol.contract() {
            Some(_) => in_contracts(view, &members, &derived, new_name),
            None => in_same_scope(view, subject, symbol, new_name),
        };
        rivals.extend(hidden_by_yul(view, subject, &members, new_name));
        let same_named = rivals.into_iter().find(|it| !is_overload(it));
        if let Some(other) = same_named.or_else(|| with_same_selector(view, subject, symbol, &derived, new_name)) {
            refuse!(
                "`{new_name}` would clash with the {} at {}.",
                other.kind.as_str().replace('_', " "),
                place(other.source, other.offset)
            );
        }
    }
    Ok(())
}

/// For what is no member of a contract.
fn in_same_scope<'a>(view: View<'_, 'a>, subject: &Subject<'a>, symbol: Symbol<'a>, new_name: &str) -> Vec<Symbol<'a>> {
    let resolver = view.resolver;
    let Some(owner) = symbol.parent() else {
        let sees = |source: &&&'a crate::syntax::source::Source| {
            resolver.file_scope(source, Some(subject.name)).iter().any(|it| it.alias.or(it.symbol()) == Some(symbol))
        };
        let named = subject.sources.iter().filter(sees).flat_map(|source| resolver.file_scope(source, Some(new_name)));
        // A function named as its contract is refused by solc, or taken for the constructor.
        let members = symbol.children().filter(|it| it.kind == DeclKind::Function && it.name == new_name);
        return named.filter_map(|it| it.alias.or(it.symbol())).chain(members).collect();
    };
    // The blocks of a body are scopes of their own, and each ends at another place.
    // Before 0.5 a local belonged to its whole function.
    let block = |it: Symbol| match it.kind {
        DeclKind::Local if it.source.predates(5) => None,
        DeclKind::Local | DeclKind::YulVariable | DeclKind::YulFunction => Some(it.scope.end),
        _ => None,
    };
    owner.children().filter(|&it| it.name == new_name && block(it) == block(symbol)).collect()
}

/// `derived` are the contracts that have one of `members`, which are all of one kind.
fn in_contracts<'a>(
    view: View<'_, 'a>,
    members: &[Symbol<'a>],
    derived: &[Symbol<'a>],
    new_name: &str,
) -> Vec<Symbol<'a>> {
    // solc minds a private function in derived contracts too.
    let is_inherited = |it: &Symbol| !it.is_private() || it.kind == DeclKind::Function;
    let owners: Vec<Symbol> = members.iter().filter_map(|it| it.contract()).collect();
    let seeing = if members.iter().any(is_inherited) { derived } else { &owners };
    let mut rivals = Vec::new();
    if members.iter().any(|it| it.kind == DeclKind::Function) {
        rivals.extend(owners.iter().filter(|it| it.name == new_name));
    }
    for contract in with_bases(view, seeing) {
        let same_named = contract.source.named(Some(contract), Some(new_name));
        rivals.extend(same_named.into_iter().filter(|it| is_inherited(it) || seeing.contains(&contract)));
    }
    rivals
}

/// Assembly may not declare a name that is visible already.
fn hidden_by_yul<'a>(
    view: View<'_, 'a>,
    subject: &Subject<'a>,
    members: &[Symbol<'a>],
    new_name: &str,
) -> Vec<Symbol<'a>> {
    let visible = |at: Symbol<'a>, name: &str| {
        let function = at.source.symbols_around(at.offset).filter(|it| it.kind.is_callable()).last();
        let locals = function
            .into_iter()
            .flat_map(|it| it.source.symbols_in(it.span))
            .filter(|it| it.name == name && it.scope.touches(at.offset));
        let outer =
            view.resolver.lookup(Place::new(at.source, at.offset), name).into_iter().filter_map(|it| it.symbol());
        locals.chain(outer).collect::<Vec<_>>()
    };
    let declared =
        subject.sources.iter().flat_map(|it| it.symbols()).filter(|it| it.name == new_name && is_declared_in_yul(*it));
    let mut rivals: Vec<_> =
        declared.filter(|&it| visible(it, subject.name).iter().any(|it| members.contains(it))).collect();
    for &symbol in members.iter().filter(|&&it| is_declared_in_yul(it)) {
        rivals.extend(visible(symbol, new_name));
    }
    rivals
}

/// A function that would share its four bytes with `symbol`, in one of the `derived` contracts.
fn with_same_selector<'a>(
    view: View<'_, 'a>,
    subject: &Subject<'a>,
    symbol: Symbol<'a>,
    derived: &[Symbol<'a>],
    new_name: &str,
) -> Option<Symbol<'a>> {
    let signature =
        |it: Symbol<'a>| it.is_externally_callable().then(|| view.resolver.abi(it)).flatten().map(|it| it.signature);
    let new = keccak(signature(symbol)?.replacen(&*symbol.name, new_name, 1).as_bytes());
    let members =
        with_bases(view, derived).into_iter().flat_map(Symbol::children).filter(|it| !subject.family.contains(it));
    members
        .filter(|&it| signature(it).is_some_and(|it| keccak(it.as_bytes())[..4] == new[..4]))
        .min_by_key(|it| it.place())
}
