//! Call hierarchy: who calls a function, and what it calls.

use super::View;
use crate::project::closure;
use solidx::sema::code::Route;
use solidx::sema::code::{CallKind, CallSite};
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
    let called = mention.token.and_then(|at| mention.code.call_site(at)).map(|it| it.callee);
    called.or(mention.symbol()).filter(|it| {
        it.kind.is_callable()
            || it.kind.is_contract()
            || it.is_externally_callable()
            || matches!(it.kind, DeclKind::YulFunction | DeclKind::Event | DeclKind::Error)
    })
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

/// Each `new` of a contract, and each call of its constructor by an heir.
pub fn constructions<'a>(view: View<'_, 'a>, contract: Symbol<'a>) -> Vec<(&'a Source, CallSite<'a>)> {
    let (callee, mut calls) = (contract.constructor().unwrap_or(contract), Vec::new());
    for_uses(view, &[contract], |code, at| {
        calls.extend(code.call_site(at).filter(|it| it.callee == callee).map(|it| (code.source, it)))
    });
    calls
}

pub fn incoming<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Calls<'a>> {
    if symbol.kind.is_contract() || symbol.kind == DeclKind::Constructor {
        let sites = constructions(view, symbol.contract().unwrap_or(symbol)).into_iter();
        return grouped(sites.filter_map(|(_, site)| Some((site.caller?, site.span, Route::Name))));
    }
    let (resolver, mut found) = (view.resolver, Vec::new());
    let family = closure(symbol, |it| resolver.overridden(it));
    let heirs =
        symbol.contract().map(|it| closure(it, |it| view.project.derived_contracts(resolver, it))).unwrap_or_default();
    let is_member = symbol.contract().is_some() && matches!(symbol.kind, DeclKind::Function | DeclKind::StateVariable);
    let mut others = if is_member { view.project.same_named(symbol) } else { Vec::new() };
    others.retain(|&it| !family.contains(&it) && (heirs.len() > 1 || resolver.stands_for(it, symbol)));

    for_uses(view, &[&family[..], &others].concat(), |code, at| {
        let Some(target) = code.target(at).or_else(|| code.operator_function(at)) else { return };
        let (is_own, stands_for) = (family.contains(&target), || resolver.stands_for(target, symbol));
        let Some(site) = code.call_site(at) else {
            let route =
                code.route_without_call(at).filter(|&it| target.kind == DeclKind::Function || it != Route::Value);
            let (route, span) = (route.filter(|_| is_own || stands_for()), code.body.token_span(at));
            return found.extend(code.owner().zip(route).map(|(caller, route)| (caller, span, route)));
        };
        let super_runs = |calling| heirs.iter().any(|&deployed| resolver.super_runs(deployed, calling, target, symbol));
        let route = match code.body.named_by(at).map(|it| code.dispatch(it)) {
            _ if target == symbol => Some(Route::Name),
            Some(Dispatch::Super) => code.contract.is_some_and(super_runs).then_some(Route::Super),
            Some(Dispatch::External) if !is_own => stands_for().then_some(Route::SameSelector),
            Some(Dispatch::Static) | None => None,
            _ => is_own.then_some(Route::Base),
        };
        found.extend(site.caller.zip(route).map(|(caller, route)| (caller, site.span, route)));
    });
    grouped(found.into_iter())
}

pub fn outgoing<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Calls<'a>> {
    let code = view.resolver.code_at(symbol.source, symbol.offset + 1);
    let is_call = |site: &CallSite| !matches!(site.kind, CallKind::Struct | CallKind::Emit | CallKind::Revert);
    grouped(
        code.call_sites()
            .filter(|it| it.caller == Some(symbol) && is_call(it))
            .map(|it| (it.callee, it.span, Route::Name)),
    )
}

fn grouped<'a>(calls: impl Iterator<Item = (Symbol<'a>, Span, Route)>) -> Vec<Calls<'a>> {
    let (mut groups, mut positions) = (Vec::<Calls>::new(), rustc_hash::FxHashMap::default());
    for (symbol, span, route) in calls {
        // A call of a base, or by `super`, is a call like any other.
        let route = if matches!(route, Route::Base | Route::Super) { Route::Name } else { route };
        let position = *positions.entry((symbol, route)).or_insert_with(|| {
            groups.push(Calls { symbol, spans: Vec::new(), route });
            groups.len() - 1
        });
        groups[position].spans.push(span);
    }
    groups
}
