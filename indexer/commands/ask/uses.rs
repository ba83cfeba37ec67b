//! `solidx refs` and `solidx callers`.

use super::index::Index;
use super::table::Table;
use super::{calls, name};
use anyhow::Result;

/// The uses of a declaration, of what it overrides and of what overrides it.
pub fn refs(index: &Index, name: &str) -> Result<Table> {
    let node = name::declaration(index, name)?;
    let mut uses = Vec::new();
    for target in [index.overridden(&node)?, index.overriding(&node)?, vec![node]].concat() {
        let sql = "SELECT path, offset, line, access FROM refs WHERE target_path = ? AND target_offset = ?";
        let rows = index.rows::<(String, u32, u32, String)>(sql, target.key())?;
        let target = name::qualified(index, &target)?;
        uses.extend(rows.into_iter().map(|row| (row, target.clone())));
    }
    uses.sort();

    let mut table = Table::new(&["path", "line", "access", "in", "target", "code"]);
    for ((path, offset, line, access), target) in uses {
        let around = index.member_around(&path, offset)?.map(|node| name::qualified(index, &node)).transpose()?;
        let code = line_at(index, &path, offset)?;
        table.push([path.into(), line.into(), access.into(), around.into(), target.into(), code.into()]);
    }
    Ok(table)
}

/// The calls that name a declaration, and those of a base or an interface that may run it.
pub fn callers(index: &Index, name: &str) -> Result<Table> {
    let node = name::declaration(index, name)?;
    let mut found = calls::to(index, &node)?;
    if node.is_contract() {
        let constructor = index.members(&node)?.into_iter().find(|member| member.kind == "constructor");
        found.extend(constructor.map_or(Ok(Vec::new()), |constructor| calls::to(index, &constructor))?);
    }
    for base in index.overridden(&node)? {
        for call in calls::to(index, &base)? {
            if call.may_run(index, &node)? {
                found.push(call);
            }
        }
    }
    found.sort_by_cached_key(|call| (call.caller.path.clone(), call.offset));

    let mut table = Table::new(&["path", "line", "kind", "caller", "callee", "code"]);
    for call in found {
        let (caller, callee) = (name::qualified(index, &call.caller)?, name::qualified(index, &call.callee)?);
        let code = line_at(index, &call.caller.path, call.offset)?;
        table.push([
            call.caller.path.into(),
            call.line.into(),
            call.kind.into(),
            caller.into(),
            callee.into(),
            code.into(),
        ]);
    }
    Ok(table)
}

fn line_at<'a>(index: &'a Index, path: &str, offset: u32) -> Result<&'a str> {
    let source = index.indexed(path)?;
    let line = source.lines().span(&source.text, source.lines().line_of(offset));
    Ok(line.unwrap_or_default().of(&source.text).trim())
}
