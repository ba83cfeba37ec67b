//! `solidx callers`: all code that can run a function, and by which route.

use super::calls::{self, Call, Dispatcher};
use super::index::Index;
use super::name::Names;
use super::node::Node;
use super::table::Table;
use super::uses::{Scope, line_at};
use anyhow::Result;
use solidx::effects::{Dispatch, Route};
use solidx::{DeclKind, Resolver};

pub fn callers(index: &Index, name: &str, scope: &Scope) -> Result<Table> {
    let mut names = Names::new(index);
    let mut found = find(index, &names.declaration(name)?)?;
    found.retain(|it| scope.has(&it.0.caller.path));
    found.sort_by_cached_key(|it| it.0.place());

    let mut table = Table::new(&["path", "line", "kind", "via", "caller", "callee", "code"]);
    for (call, route) in found {
        let (caller, callee) = (names.qualified(&call.caller)?, names.qualified(&call.callee)?);
        let code = line_at(index, &call.caller.path, call.offset)?;
        let (path, via) = (call.caller.path, route.as_str());
        table.push([
            path.into(),
            call.line.into(),
            call.kind.into(),
            via.into(),
            caller.into(),
            callee.into(),
            code.into(),
        ]);
    }
    Ok(table)
}

fn find(index: &Index, node: &Node) -> Result<Vec<(Call, Route)>> {
    let mut named = calls::to(index, node)?;
    if node.is_contract() {
        let constructor = index.members(node)?.into_iter().find(|member| member.kind == DeclKind::Constructor);
        named.extend(constructor.map_or(Ok(Vec::new()), |constructor| calls::to(index, &constructor))?);
    }
    let mut found: Vec<_> = named.into_iter().map(|it| (it, Route::Name)).collect();
    if !matches!(node.kind, DeclKind::Function | DeclKind::Modifier | DeclKind::StateVariable) {
        return Ok(found);
    }
    let resolver = Resolver::new(index);
    let mut dispatcher = Dispatcher::new(index, &resolver);
    let bases = index.overridden(node)?;
    let stand_ins: Vec<_> = stand_ins(index, &resolver, node)?.into_iter().filter(|it| !bases.contains(it)).collect();
    let cousins = cousins(index, node)?.into_iter().filter(|it| !bases.contains(it));

    let mut others = Vec::new();
    let callees = bases.iter().cloned().map(|it| (it, Route::Base)).chain(cousins.map(|it| (it, Route::Super)));
    for (callee, route) in callees.chain(stand_ins.iter().cloned().map(|it| (it, Route::SameSelector))) {
        others.extend(calls::to(index, &callee)?.into_iter().map(|call| (call, route)));
    }
    // In the order of the text, each function is read once.
    others.sort_by_cached_key(|it| it.0.place());
    for (call, route) in others {
        let dispatch = dispatcher.dispatch(&call)?;
        let is_possible = match route {
            Route::SameSelector => dispatch == Dispatch::External,
            Route::Super => dispatch == Dispatch::Super,
            _ => true,
        };
        if is_possible && dispatcher.may_run(&call, dispatch, node)? {
            found.push((call, if dispatch == Dispatch::Super { Route::Super } else { route }));
        }
    }
    for function in [node].into_iter().chain(&bases).chain(&stand_ins).filter(|it| it.kind != DeclKind::Modifier) {
        found.extend(dispatcher.other_uses(function)?);
    }
    Ok(found)
}

/// The functions without a body that have the same selector.
fn stand_ins<'a>(index: &'a Index, resolver: &Resolver<'a>, node: &Node) -> Result<Vec<Node>> {
    let Some((_, selector)) = index.selector(node)? else { return Ok(Vec::new()) };
    let (function, mut found) = (index.symbol(node)?, Vec::new());
    for other in
        index.nodes("JOIN selectors s USING (path, offset) WHERE s.selector = ? AND NOT n.has_body", [selector])?
    {
        if resolver.stands_for(index.symbol(&other)?, function) {
            found.push(other);
        }
    }
    Ok(found)
}

/// The namesakes that a `super` call may name, and yet run this function in one of its heirs.
fn cousins(index: &Index, node: &Node) -> Result<Vec<Node>> {
    let has_heirs = |it: &Node| {
        index.rows::<(u32,)>("SELECT 1 FROM inherits WHERE base_path = ? AND base_offset = ? LIMIT 1", it.key())
    };
    if node.kind != DeclKind::Function
        || index.contract_around(node)?.map_or(Ok(Vec::new()), |it| has_heirs(&it))?.is_empty()
    {
        return Ok(Vec::new());
    }
    let mut namesakes = index.named(&node.name, None)?;
    namesakes.retain(|it| it != node && it.kind == DeclKind::Function);
    Ok(namesakes)
}
