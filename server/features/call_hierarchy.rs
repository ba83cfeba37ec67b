//! Call hierarchy: who calls a function, and what it calls.

use super::View;
use crate::project::closure;
use solidx::code::{CallKind, CallSite};
use solidx::{DeclKind, Source, Span, Symbol, World};

/// The other end of some calls, and where they are written.
pub struct Calls<'a> {
    pub symbol: Symbol<'a>,
    pub spans: Vec<Span>,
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

/// The calls of `symbol`, and of what it overrides, since those may reach it.
pub fn calls_of<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<(&'a Source, CallSite<'a>)> {
    let callees = match symbol.kind {
        kind if kind.is_contract() => vec![symbol.constructor().unwrap_or(symbol)],
        _ => closure(symbol, |it| view.resolver.overridden(it)),
    };
    let named: Vec<_> =
        callees.iter().map(|&it| it.contract().filter(|_| it.kind == DeclKind::Constructor).unwrap_or(it)).collect();
    let mut calls = Vec::new();
    let mut piece: Option<solidx::Code> = None;
    for hit in view.project.uses(view.resolver, &named) {
        let Some(source) = view.project.source(hit.path) else { continue };
        piece.take_if(|it| it.source.path != hit.path || !it.body.span.contains(hit.offset));
        let code = piece.get_or_insert_with(|| view.resolver.code_at(source, hit.offset + 1));
        let site = code.call_site(code.body.token_from(hit.offset));
        calls.extend(
            site.filter(|it| it.span.start == hit.offset && callees.contains(&it.callee)).map(|it| (source, it)),
        );
    }
    calls
}

pub fn incoming<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Calls<'a>> {
    grouped(calls_of(view, symbol).into_iter().filter_map(|(_, site)| Some((site.caller?, site.span))))
}

pub fn outgoing<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Calls<'a>> {
    let code = view.resolver.code_at(symbol.source, symbol.offset + 1);
    let is_call = |site: &CallSite| !matches!(site.kind, CallKind::Struct | CallKind::Emit | CallKind::Revert);
    grouped(code.call_sites().filter(|it| it.caller == Some(symbol) && is_call(it)).map(|it| (it.callee, it.span)))
}

fn grouped<'a>(calls: impl Iterator<Item = (Symbol<'a>, Span)>) -> Vec<Calls<'a>> {
    let (mut groups, mut positions) = (Vec::<Calls>::new(), rustc_hash::FxHashMap::default());
    for (symbol, span) in calls {
        let position = *positions.entry(symbol).or_insert_with(|| {
            groups.push(Calls { symbol, spans: Vec::new() });
            groups.len() - 1
        });
        groups[position].spans.push(span);
    }
    groups
}
