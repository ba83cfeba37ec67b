//! `solidx callers`: all code that can run a function, and by which route.
//!
//! The index records only which declaration a call names. A call that names another one can still run `Vault.pay`:
//!
//! - `pay()` in a base of `Vault` names the base's function, which `Vault.pay` overrides;
//! - `super.pay()` in `Fees` names a function of a base of `Fees`, but runs `Vault.pay` in `contract C is Vault, Fees`;
//! - `IPayer(vault).pay()` names a function of an interface that `Vault` need not inherit.
//!
//! So the calls of all such declarations are fetched, and those are kept whose dispatch can lead to the function.

use super::calls::{self, Call, Dispatcher};
use super::excerpt::line_at;
use super::index::Index;
use super::name::Names;
use super::node::{Node, Selector};
use super::scope::Scope;
use super::table::Table;
use super::unresolved;
use crate::output::{Level, first_few, tell};
use anyhow::Result;
use solidx::sema::code::CallKind;
use solidx::sema::code::Route;
use solidx::sema::resolve::Dispatch;
use solidx::{DeclKind, Resolver};
use std::collections::BTreeSet;

/// A warning names this many places.
const MAX_PLACES: usize = 10;

pub fn callers(index: &Index, name: &str, scope: &Scope) -> Result<Table> {
    let mut names = Names::new(index);
    let node = names.declaration(name)?;
    unresolved::warn(index, &node, scope)?;
    let mut found = find(index, &node)?;
    found.retain(|(call, _)| scope.has(&call.caller.path));
    found.sort_by_cached_key(|(call, _)| call.place());
    warn_of_strings(index, &node, scope)?;
    if found.is_empty() && node.kind.is_variable() {
        tell(Level::Note, &format!("`{name}` is a variable, and `refs` lists its reads and writes"));
    }

    let mut table = Table::new(&["path", "line", "kind", "via", "caller", "callee", "code"]);
    for (call, route) in found {
        let (caller, callee) = (names.qualified(&call.caller)?, names.qualified(&call.callee)?);
        let code = line_at(index, &call.caller.path, call.offset)?;
        let (path, via) = (call.caller.path, route.as_str());
        table.push([
            path.into(),
            call.line.into(),
            call.kind.map_or("use", CallKind::as_str).into(),
            via.into(),
            caller.into(),
            callee.into(),
            code.into(),
        ]);
    }
    Ok(table)
}

/// `abi.encodeWithSignature("pay(uint256)", …)` names no declaration, so it has no row.
fn warn_of_strings(index: &Index, node: &Node, scope: &Scope) -> Result<()> {
    let Some(Selector { signature, .. }) = index.selector(node)? else { return Ok(()) };
    let quoted = ['"', '\''].map(|quote| format!("{quote}{signature}{quote}"));
    let sql = "SELECT path FROM raw_file JOIN raw_source ON file = id
               WHERE NOT is_dependency AND (instr(text, ?) OR instr(text, ?)) ORDER BY path";
    let mut places = Vec::new();
    for (path,) in index.rows::<(String,)>(sql, quoted.clone())?.into_iter().filter(|it| scope.has(&it.0)) {
        let source = index.indexed(&path)?;
        let found = quoted.iter().flat_map(|it| source.text.match_indices(it)).map(|(at, _)| at as u32);
        let strings = found.filter(|&at| source.body_at(at + 1).string_at(at + 1).is_some());
        let lines: BTreeSet<u32> = strings.map(|at| source.lines().line_of(at) + 1).collect();
        places.extend(lines.into_iter().map(|line| format!("{path}:{line}")));
    }
    if !places.is_empty() {
        let places = first_few(&places, MAX_PLACES);
        tell(Level::Warning, &format!("calls by the string \"{signature}\" are not listed; it stands at {places}"));
    }
    Ok(())
}

fn find(index: &Index, node: &Node) -> Result<Vec<(Call, Route)>> {
    let mut named = calls::to(index, node)?;
    if node.is_contract() {
        let constructor = index.members(node)?.into_iter().find(|member| member.kind == DeclKind::Constructor);
        named.extend(constructor.map_or(Ok(Vec::new()), |constructor| calls::to(index, &constructor))?);
    }
    let mut found: Vec<_> = named.into_iter().map(|it| (it, Route::Name)).collect();
    let resolver = Resolver::new(index);
    let mut dispatcher = Dispatcher::new(index, &resolver);
    if matches!(node.kind, DeclKind::Error | DeclKind::Event) {
        found.extend(dispatcher.other_uses(node)?);
    }
    if !matches!(node.kind, DeclKind::Function | DeclKind::Modifier | DeclKind::StateVariable) {
        return Ok(found);
    }
    let bases = index.overridden(node)?;
    let mut same_selector = with_same_selector(index, &resolver, node)?;
    let mut same_named = super_namesakes(index, node)?;
    same_selector.retain(|it| !bases.contains(it));
    same_named.retain(|it| !bases.contains(it));

    let mut others = Vec::new();
    for (callees, route) in [(&bases, Route::Base), (&same_named, Route::Super), (&same_selector, Route::SameSelector)]
    {
        for callee in callees {
            others.extend(calls::to(index, callee)?.into_iter().map(|call| (call, route)));
        }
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
    for function in [node].into_iter().chain(&bases).chain(&same_selector).filter(|it| it.kind != DeclKind::Modifier) {
        found.extend(dispatcher.other_uses(function)?);
    }
    Ok(found)
}

/// The functions without a body that have the same selector.
fn with_same_selector<'a>(index: &'a Index, resolver: &Resolver<'a>, node: &Node) -> Result<Vec<Node>> {
    let Some(Selector { hash, .. }) = index.selector(node)? else { return Ok(Vec::new()) };
    let (function, mut found) = (index.symbol(node)?, Vec::new());
    for other in index.nodes("JOIN selectors s USING (path, offset) WHERE s.selector = ? AND NOT n.has_body", [hash])? {
        if resolver.stands_for(index.symbol(&other)?, function) {
            found.push(other);
        }
    }
    Ok(found)
}

/// The other functions of its name. A `super` call may name one, and yet run this function in an heir of its contract.
fn super_namesakes(index: &Index, node: &Node) -> Result<Vec<Node>> {
    let Some(contract) = index.contract_around(node)? else { return Ok(Vec::new()) };
    let sql = "SELECT 1 FROM inherits WHERE base_path = ? AND base_offset = ? LIMIT 1";
    let has_heirs = !index.rows::<(u32,)>(sql, contract.key())?.is_empty();
    if node.kind != DeclKind::Function || !has_heirs {
        return Ok(Vec::new());
    }
    let mut same_named = index.named(&node.name, None)?;
    same_named.retain(|it| it != node && it.kind == DeclKind::Function);
    Ok(same_named)
}
