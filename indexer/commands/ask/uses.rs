//! `solidx refs` and `solidx callers`.

use super::calls::{self, Call, Dispatcher};
use super::index::Index;
use super::name::Names;
use super::table::Table;
use anyhow::Result;
use solidx::{DeclKind, Span};

/// Of a line that is longer than twice this, as in a minified file, this much is shown on each side of a use.
const CONTEXT_BYTES: u32 = 500;

/// The uses of a declaration, of what it overrides and of what overrides it.
pub fn refs(index: &Index, name: &str) -> Result<Table> {
    let mut names = Names::new(index);
    let node = names.declaration(name)?;
    let mut uses = Vec::new();
    for target in [index.overridden(&node)?, index.overriding(&node)?, vec![node]].concat() {
        let sql = "SELECT path, offset, line, access FROM refs WHERE target_path = ? AND target_offset = ?";
        let rows = index.rows::<(String, u32, u32, String)>(sql, target.key())?;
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

/// The calls that name a declaration, and those of a base or an interface that may run it.
pub fn callers(index: &Index, name: &str) -> Result<Table> {
    let mut names = Names::new(index);
    let node = names.declaration(name)?;
    let mut found = calls::to(index, &node)?;
    if node.is_contract() {
        let constructor = index.members(&node)?.into_iter().find(|member| member.kind == DeclKind::Constructor);
        found.extend(constructor.map_or(Ok(Vec::new()), |constructor| calls::to(index, &constructor))?);
    }
    let mut dispatcher = Dispatcher::new(index);
    let mut of_bases = Vec::new();
    for base in index.overridden(&node)? {
        of_bases.extend(calls::to(index, &base)?);
    }
    // In the order of the text, each function's tokens are read once.
    of_bases.sort_by_cached_key(Call::place);
    for call in of_bases {
        let dispatch = dispatcher.dispatch(&call)?;
        if dispatcher.may_run(&call.caller, dispatch, &node)? {
            found.push(call);
        }
    }
    found.sort_by_cached_key(Call::place);

    let mut table = Table::new(&["path", "line", "kind", "caller", "callee", "code"]);
    for call in found {
        let (caller, callee) = (names.qualified(&call.caller)?, names.qualified(&call.callee)?);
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

fn line_at(index: &Index, path: &str, offset: u32) -> Result<String> {
    let (source, lines) = index.indexed(path).map(|it| (it, it.lines()))?;
    let line = lines.span(&source.text, lines.line_of(offset)).unwrap_or_default();
    if line.end - line.start <= 2 * CONTEXT_BYTES {
        return Ok(line.of(&source.text).trim().into());
    }
    let boundary = |at: u32| source.text.floor_char_boundary(at.clamp(line.start, line.end) as usize) as u32;
    let shown = Span::new(boundary(offset.saturating_sub(CONTEXT_BYTES)), boundary(offset + CONTEXT_BYTES));
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    Ok(format!("{}{}{}", cut(shown.start > line.start), shown.of(&source.text).trim(), cut(shown.end < line.end)))
}
