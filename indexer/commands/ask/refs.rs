//! `solidx refs`.

use super::excerpt::line_at;
use super::index::Index;
use super::name::Names;
use super::node::Node;
use super::scope::Scope;
use super::table::Table;
use super::unresolved;
use anyhow::Result;
use solidx::DeclKind;

/// Path, offset, line and access.
type Use = (String, u32, u32, String);

/// The uses of a declaration, of what it overrides and of what overrides it.
pub fn refs(index: &Index, name: &str, scope: &Scope) -> Result<Table> {
    let mut names = Names::new(index);
    let node = names.declaration(name)?;
    unresolved::warn(index, &node, scope)?;
    let mut uses = Vec::new();
    for target in [index.overridden(&node)?, index.overriding(&node)?, vec![node]].concat() {
        let sql = "SELECT path, offset, line, access FROM refs WHERE target_path = ? AND target_offset = ?";
        let mut rows = index.rows::<Use>(sql, target.key())?;
        rows.extend(writes_without_the_name(index, &target)?);
        rows.retain(|(path, ..)| scope.has(path));
        let target = names.qualified(&target)?;
        uses.extend(rows.into_iter().map(|row| (row, target.clone())));
    }
    uses.sort();

    let mut table = Table::new(&["path", "line", "access", "in", "target", "code"]);
    for ((path, offset, line, access), target) in uses {
        let around = index.member_around(&path, offset)?.map(|node| names.qualified(&node)).transpose()?;
        let code = line_at(index, &path, offset)?;
        table.push([path.into(), line.into(), access.into(), around.into(), target.into(), code.into()]);
    }
    Ok(table)
}

/// The writes in functions that never name what they write, since a callee returns the reference to it.
fn writes_without_the_name(index: &Index, variable: &Node) -> Result<Vec<Use>> {
    if !matches!(variable.kind, DeclKind::StateVariable | DeclKind::Field) || !index.has_effects() {
        return Ok(Vec::new());
    }
    // Where that callee is virtual, only the entry points of a deployable contract know what it returns.
    let sql = "SELECT e.path, e.site_offset, e.line, 'write' FROM (
                   SELECT path, site_offset, line FROM effects
                   WHERE kind = 'write' AND target_path = ?1 AND target_offset = ?2
                   UNION SELECT site_path, site_offset, line FROM entry_effects
                   WHERE kind = 'write' AND target_path = ?1 AND target_offset = ?2
               ) e WHERE NOT EXISTS (
                   SELECT 1 FROM nodes n JOIN refs r ON r.path = n.path AND r.offset BETWEEN n.start_offset AND n.end_offset
                   WHERE n.path = e.path AND e.site_offset BETWEEN n.start_offset AND n.end_offset
                   AND n.kind IN ('function', 'modifier', 'constructor', 'fallback', 'receive')
                   AND r.target_path = ?1 AND r.target_offset = ?2 AND r.access = 'write'
               )";
    let is_constant = index.symbol(variable)?.is_constant();
    if is_constant { Ok(Vec::new()) } else { index.rows(sql, variable.key()) }
}
