//! Type hierarchy: a contract's direct bases, and the contracts that derive directly from it.

use super::View;
use solidx::Symbol;

pub fn prepare<'a>(view: View<'_, 'a>, offset: u32) -> Option<Symbol<'a>> {
    view.symbol_at(offset).filter(|it| it.kind.is_contract())
}

pub fn supertypes<'a>(view: View<'_, 'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
    view.resolver.direct_bases(contract).to_vec()
}

pub fn subtypes<'a>(view: View<'_, 'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
    view.project.derived_contracts(view.resolver, contract)
}
