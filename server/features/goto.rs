//! Go to definition, declaration, implementation and type definition.

use super::shared::construction::construction;
use super::{Location, View};
use crate::project::closure;
use solidx::sema::code::Meaning;
use solidx::{DeclKind, Span};

/// The declaration that the compiler means; every overload where the code does not say which.
pub fn definition<'a>(view: View<'_, 'a>, offset: u32) -> Vec<Location<'a>> {
    if let Some((_, Some(path))) = view.source.imports().find(|(import, _)| import.path_span.touches(offset)) {
        return vec![Location { path, span: Span::default() }];
    }
    let Some(mention) = view.mention_at(offset) else { return Vec::new() };
    if let Some(construction) = construction(&mention) {
        return vec![construction.constructor.into()];
    }
    mention.symbols().into_iter().map(Location::from).collect()
}

/// As `definition`, but from the name of an override it goes to what that overrides.
pub fn declaration<'a>(view: View<'_, 'a>, offset: u32) -> Vec<Location<'a>> {
    let overridden = match view.mention_at(offset).map(|it| it.meaning) {
        Some(Meaning::Declares(symbol)) => view.resolver.overridden(symbol),
        _ => Vec::new(),
    };
    if overridden.is_empty() { definition(view, offset) } else { overridden.into_iter().map(Location::from).collect() }
}

/// The bodies and getters that override a function or modifier, or the contracts that inherit from a contract.
pub fn implementation<'a>(view: View<'_, 'a>, offset: u32) -> Vec<Location<'a>> {
    let Some(symbol) = view.symbol_at(offset) else { return Vec::new() };
    let mut found = match symbol.kind {
        kind if kind.is_contract() => closure(symbol, |it| view.project.derived_contracts(view.resolver, it)),
        _ => closure(symbol, |it| view.project.overriders(view.resolver, it)),
    };
    found.retain(|it| it.kind == DeclKind::StateVariable || (it.has_body() && it.kind != DeclKind::Interface));
    if found.len() > 1 {
        found.retain(|&it| it != symbol);
    }
    found.sort_by_key(|it| it.place());
    found.into_iter().map(Location::from).collect()
}

/// The user-defined types in the type of a variable, or in the results of a function.
pub fn type_definition<'a>(view: View<'_, 'a>, offset: u32) -> Vec<Location<'a>> {
    let Some(symbol) = view.symbol_at(offset) else { return Vec::new() };
    let types = match symbol.kind {
        kind if kind.is_type() => return vec![symbol.into()],
        DeclKind::EnumValue => return symbol.parent().into_iter().map(Location::from).collect(),
        kind if kind.is_variable() => vec![view.resolver.variable_type(symbol)],
        _ => symbol.returns().map(|it| view.resolver.variable_type(it)).collect(),
    };
    let mut found: Vec<Location> =
        types.into_iter().filter_map(|it| it.innermost().symbol()).map(Location::from).collect();
    found.sort();
    found.dedup();
    found
}
