//! Call hierarchy: who calls a function, and what it calls.

use super::View;
use crate::project::closure;
use rustc_hash::FxHashMap;
use solidx::sema::code::{CallKind, CallSite, Requirement, Route};
use solidx::sema::resolve::Dispatch;
use solidx::syntax::TokenId;
use solidx::{Code, DeclKind, Source, Span, Symbol, World};

/// The other end of some calls, and where they are written.
pub struct Calls<'a> {
    pub symbol: Symbol<'a>,
    pub spans: Vec<Span>,
    pub route: Route,
}

/// What can call or be called at the cursor. In `new C(…)` and `Base(…)` that is the constructor.
pub fn prepare<'a>(view: View<'_, 'a>, offset: u32) -> Option<Symbol<'a>> {
    let mention = view.mention_at(offset)?;
    let call_site = mention.token.and_then(|at| mention.code.call_site(at));
    let symbol = call_site.map(|site| site.callee).or(mention.symbol())?;
    let has_calls = symbol.kind.is_callable()
        || symbol.kind.is_contract()
        || symbol.is_externally_callable()
        || matches!(symbol.kind, DeclKind::YulFunction | DeclKind::Event | DeclKind::Error);
    has_calls.then_some(symbol)
}

/// Visits each use of `targets`, which share a name, with its piece.
fn for_uses<'a>(view: View<'_, 'a>, targets: &[Symbol<'a>], mut visit: impl FnMut(&Code<'_, 'a>, TokenId)) {
    let mut piece: Option<Code> = None;
    for hit in view.project.uses(view.resolver, targets) {
        let Some(source) = view.project.source(hit.path) else { continue };
        piece.take_if(|it| it.source.path != hit.path || !it.body.span.contains(hit.offset));
        let code = piece.get_or_insert_with(|| view.resolver.code_at(source, hit.offset + 1));
        let at = code.body.token_from(hit.offset);
        if code.body.start(at) == hit.offset {
            visit(code, at);
        }
    }
}

/// Each `new` of a contract, and each call of its constructor by a derived contract.
pub fn constructions<'a>(view: View<'_, 'a>, contract: Symbol<'a>) -> Vec<(&'a Source, CallSite<'a>)> {
    let callee = contract.constructor().unwrap_or(contract);
    let mut calls = Vec::new();
    for_uses(view, &[contract], |code, at| {
        if let Some(site) = code.call_site(at)
            && site.callee == callee
        {
            calls.push((code.source, site));
        }
    });
    calls
}

pub fn incoming<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Calls<'a>> {
    if !symbol.kind.is_contract() && symbol.kind != DeclKind::Constructor {
        return callers_of_function(view, symbol);
    }
    let mut found = Groups::default();
    for (_, site) in constructions(view, symbol.contract().unwrap_or(symbol)) {
        if let Some(caller) = site.caller {
            found.add(caller, site.span, Route::Name);
        }
    }
    found.groups
}

fn callers_of_function<'a>(view: View<'_, 'a>, function: Symbol<'a>) -> Vec<Calls<'a>> {
    let resolver = view.resolver;
    // Each of these lists starts with the function, or with its contract.
    let overridden = closure(function, |it| resolver.overridden(it));
    let derived = match function.contract() {
        Some(contract) => closure(contract, |it| view.project.derived_contracts(resolver, it)),
        None => Vec::new(),
    };
    let mut targets = overridden.clone();
    if function.contract().is_some() && matches!(function.kind, DeclKind::Function | DeclKind::StateVariable) {
        // `super` can lead here from a function of another contract only in one that inherits both.
        let is_inherited = derived.len() > 1;
        let mut others = view.project.same_named(function);
        others.retain(|&other| !overridden.contains(&other) && (is_inherited || resolver.stands_for(other, function)));
        targets.extend(others);
    }

    let mut found = Groups::default();
    for_uses(view, &targets, |code, at| {
        let Some(named) = code.target(at).or_else(|| code.operator_function(at)) else { return };
        let relation = resolver.relation(named, function, &overridden);
        let Some(site) = code.call_site(at) else {
            if let Some(route) = code.route_of_use(at, named.kind, relation)
                && let Some(caller) = code.owner()
            {
                found.add(caller, code.body.token_span(at), route);
            }
            return;
        };
        let Some((route, requirement)) = relation.route_of_call(code.dispatch_at(at)) else { return };
        let is_met = match requirement {
            // The editor also lists a call that would run the function in a contract that is yet to be written.
            Requirement::Nothing | Requirement::CommonContract => true,
            Requirement::NextInLinearization => code.contract.is_some_and(|calling| {
                derived.iter().any(|&deployed| resolver.super_runs(deployed, calling, named, function))
            }),
        };
        if is_met && let Some(caller) = site.caller {
            found.add(caller, site.span, route);
        }
    });
    found.groups
}

pub fn outgoing<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Calls<'a>> {
    let code = view.resolver.code_at(symbol.source, symbol.offset + 1);
    let mut found = Groups::default();
    for site in code.call_sites() {
        let runs_code = !matches!(site.kind, CallKind::Struct | CallKind::Emit | CallKind::Revert);
        if runs_code && site.caller == Some(symbol) {
            found.add(site.callee, site.span, Route::Name);
            for target in other_super_targets(view, &code, &site) {
                found.add(target, site.span, Route::Super);
            }
        }
    }
    found.groups
}

/// What a `super` call runs in derived contracts, in place of the function that it names.
fn other_super_targets<'a>(view: View<'_, 'a>, code: &Code<'_, 'a>, site: &CallSite<'a>) -> Vec<Symbol<'a>> {
    let Some(calling) = code.contract else { return Vec::new() };
    if code.dispatch_at(code.body.token_from(site.span.start)) != Dispatch::Super {
        return Vec::new();
    }
    let derived = closure(calling, |it| view.project.derived_contracts(view.resolver, it));
    let mut targets = view.resolver.super_targets(&derived, calling, site.callee);
    targets.retain(|&it| it != site.callee);
    targets
}

/// Calls by their other end and route, in the order in which each was first met.
#[derive(Default)]
struct Groups<'a> {
    groups: Vec<Calls<'a>>,
    positions: FxHashMap<(Symbol<'a>, Route), usize>,
}

impl<'a> Groups<'a> {
    fn add(&mut self, symbol: Symbol<'a>, span: Span, route: Route) {
        // A call of a base, or by `super`, is a call like any other.
        let route = if matches!(route, Route::Base | Route::Super) { Route::Name } else { route };
        let position = *self.positions.entry((symbol, route)).or_insert(self.groups.len());
        match self.groups.get_mut(position) {
            Some(group) => group.spans.push(span),
            None => self.groups.push(Calls { symbol, spans: vec![span], route }),
        }
    }
}
