//! Code lenses: references and implementations above declarations, and Run and Debug above Foundry tests.

use super::{View, foundry_tests};
use crate::settings::Settings;
use serde::{Deserialize, Serialize};
use solidx::{DeclKind, Source, Symbol};

/// The declaration that a lens is above, in terms that still hold after an edit has moved it.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Anchor {
    contract: Option<String>,
    name: String,
    parameter_types: Vec<String>,
}

impl Anchor {
    pub fn of(symbol: Symbol) -> Self {
        let written = |it: Symbol| it.type_name.as_ref().map(ToString::to_string).unwrap_or_default();
        Anchor {
            contract: symbol.contract().map(|it| it.name.to_string()),
            name: symbol.name.to_string(),
            parameter_types: symbol.parameters().map(written).collect(),
        }
    }

    /// `None` if the declaration has gone, or its head has changed.
    pub fn find<'a>(&self, source: &'a Source) -> Option<Symbol<'a>> {
        let owners = match &self.contract {
            Some(name) => source.named(None, Some(name)).into_iter().map(Some).collect(),
            None => vec![None],
        };
        let mut same_named = owners.into_iter().flat_map(|owner| source.named(owner, Some(&self.name)));
        same_named.find(|&it| Anchor::of(it) == *self)
    }
}

pub enum Lens {
    /// This and the next are counted only when the editor shows them.
    References,
    Implementations,
    /// With the arguments of forge.
    Run(Vec<String>),
    Debug(Vec<String>),
}

pub fn code_lenses<'a>(view: View<'_, 'a>, settings: &Settings) -> Vec<(Symbol<'a>, Lens)> {
    let mut lenses = Vec::new();
    for outer in view.source.top_level() {
        let may_test = outer.kind == DeclKind::Contract && foundry_tests::may_hold_tests(view, outer);
        let mut symbols = vec![outer];
        if outer.kind.is_contract() {
            symbols.extend(outer.children());
        }
        for symbol in symbols.into_iter().filter(|&it| is_complete(it)) {
            let is_test = may_test && is_test_or_suite(view, symbol);
            if is_test && settings.test_lens {
                lenses.extend(test_lenses(view, outer, symbol).into_iter().map(|it| (symbol, it)));
            }
            // Only forge calls these, so a count of none would mislead.
            let is_run_by_forge = is_test || (may_test && symbol.name == "setUp");
            if settings.references_lens && !is_run_by_forge && is_counted(symbol) {
                lenses.push((symbol, Lens::References));
            }
            if settings.implementations_lens && is_meant_to_be_implemented(symbol) {
                lenses.push((symbol, Lens::Implementations));
            }
        }
    }
    lenses
}

/// A lens above a head that is being typed would make the line jump.
fn is_complete(symbol: Symbol) -> bool {
    !symbol.name.is_empty() && (symbol.has_body() || symbol.span.of(&symbol.source.text).ends_with(';'))
}

fn is_test_or_suite<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> bool {
    if symbol.kind == DeclKind::Contract {
        view.resolver.all_members(symbol).into_iter().any(foundry_tests::is_test)
    } else {
        foundry_tests::is_test(symbol)
    }
}

/// `symbol` is the contract, or one of its tests.
fn test_lenses<'a>(view: View<'_, 'a>, contract: Symbol<'a>, symbol: Symbol<'a>) -> Vec<Lens> {
    let test = if symbol == contract { None } else { Some(symbol) };
    let Some(mut arguments) = foundry_tests::arguments(view, contract, test) else { return Vec::new() };
    let mut with_logs = arguments.clone();
    with_logs.push("-vv".into());
    let mut lenses = vec![Lens::Run(with_logs)];
    // The debugger takes one run of one test.
    if test.is_some_and(|it| it.name.starts_with("test") || it.name.starts_with("table")) && !contract.is_abstract {
        arguments.push("--debug".into());
        lenses.push(Lens::Debug(arguments));
    }
    lenses
}

/// Variables mostly stand one to a line, and a lens above each would double the list.
fn is_counted(symbol: Symbol) -> bool {
    symbol.kind.is_type()
        || matches!(symbol.kind, DeclKind::Function | DeclKind::Modifier | DeclKind::Event | DeclKind::Error)
}

fn is_meant_to_be_implemented(symbol: Symbol) -> bool {
    match symbol.kind {
        DeclKind::Interface => true,
        DeclKind::Contract => symbol.is_abstract,
        DeclKind::Function | DeclKind::Modifier => {
            symbol.contract().is_some() && (symbol.is_virtual || !symbol.has_body())
        }
        _ => false,
    }
}
