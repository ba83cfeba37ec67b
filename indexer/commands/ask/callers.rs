//! `solidx callers`: all code that can run a function, and by which route.
//!
//! The index records only which declaration a use names. So this fetches the uses of the function and of all that has a
//! [`Relation`] to it, and the library's rule says which of them can lead to the function.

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
use solidx::sema::code::{CallKind, Relation, Route};
use solidx::{DeclKind, Resolver};
use std::collections::{BTreeMap, BTreeSet};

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
        let caller = names.qualified(&call.caller)?;
        let callee = names.qualified(&call.callee)?;
        let code = line_at(index, &call.caller.path, call.offset)?;
        table.push([
            call.caller.path.into(),
            call.line.into(),
            call.kind.map_or("use", CallKind::as_str).into(),
            route.as_str().into(),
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
    for path in index.column::<String>(sql, quoted.clone())? {
        if !scope.has(&path) {
            continue;
        }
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
    let mut direct = calls::to(index, node)?;
    if node.is_contract()
        && let Some(constructor) = index.members(node)?.iter().find(|it| it.kind == DeclKind::Constructor)
    {
        direct.extend(calls::to(index, constructor)?);
    }
    let mut found: Vec<_> = direct.into_iter().map(|call| (call, Route::Name)).collect();
    let resolver = Resolver::new(index);
    let mut dispatcher = Dispatcher::new(index, &resolver);
    if matches!(node.kind, DeclKind::Error | DeclKind::Event | DeclKind::Function | DeclKind::StateVariable) {
        found.extend(dispatcher.other_uses(node, Relation::Itself)?);
    }
    if !matches!(node.kind, DeclKind::Function | DeclKind::Modifier | DeclKind::StateVariable) {
        return Ok(found);
    }

    let mut indirect = Vec::new();
    for (named, relation) in related(index, &resolver, node)? {
        indirect.extend(calls::to(index, &named)?.into_iter().map(|call| (call, relation)));
        // Only `super` leads here from those of the same name, and a modifier can only be called.
        if relation != Relation::SameName && named.kind != DeclKind::Modifier {
            found.extend(dispatcher.other_uses(&named, relation)?);
        }
    }
    // In the order of the text, each function is read once.
    indirect.sort_by_cached_key(|(call, _)| call.place());
    for (call, relation) in indirect {
        let dispatch = dispatcher.dispatch(&call)?;
        if let Some(route) = dispatcher.route(&call, dispatch, relation, node)? {
            found.push((call, route));
        }
    }
    Ok(found)
}

/// The other declarations whose uses may run this one, each once, with its closest relation.
fn related<'a>(index: &'a Index, resolver: &Resolver<'a>, node: &Node) -> Result<BTreeMap<Node, Relation>> {
    let closest_first = [
        (Relation::Overridden, index.overridden(node)?),
        (Relation::SameSelector, with_same_selector(index, resolver, node)?),
        (Relation::SameName, with_same_name(index, node)?),
    ];
    let mut related = BTreeMap::new();
    for (relation, declarations) in closest_first {
        for declaration in declarations {
            related.entry(declaration).or_insert(relation);
        }
    }
    Ok(related)
}

/// The functions without a body that have the same selector.
fn with_same_selector<'a>(index: &'a Index, resolver: &Resolver<'a>, node: &Node) -> Result<Vec<Node>> {
    let Some(Selector { hash, .. }) = index.selector(node)? else { return Ok(Vec::new()) };
    let function = index.symbol(node)?;
    let mut found = Vec::new();
    for other in index.nodes("JOIN selectors s USING (path, offset) WHERE s.selector = ? AND NOT n.has_body", [hash])? {
        if resolver.stands_for(index.symbol(&other)?, function) {
            found.push(other);
        }
    }
    Ok(found)
}

/// The other functions of its name. A `super` call may name one, and yet run this one in a derived contract.
fn with_same_name(index: &Index, node: &Node) -> Result<Vec<Node>> {
    let Some(contract) = index.contract_around(node)? else { return Ok(Vec::new()) };
    let sql = "SELECT 1 FROM inherits WHERE base_path = ? AND base_offset = ? LIMIT 1";
    let is_inherited = !index.column::<u32>(sql, contract.key())?.is_empty();
    if node.kind != DeclKind::Function || !is_inherited {
        return Ok(Vec::new());
    }
    let mut same_named = index.named(&node.name, None)?;
    same_named.retain(|it| it != node && it.kind == DeclKind::Function);
    Ok(same_named)
}
