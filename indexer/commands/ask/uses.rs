//! `solidx refs`.

use super::index::Index;
use super::name::Names;
use super::node::Node;
use super::table::Table;
use anyhow::Result;
use rustc_hash::FxHashSet;
use solidx::{DeclKind, Span};

/// Of a line that is longer than twice this, as in a minified file, this much is shown on each side of a use.
const CONTEXT_BYTES: u32 = 500;

/// Path, offset, line and access.
type Use = (String, u32, u32, String);

/// The files that an answer may name.
pub struct Scope {
    left_out: FxHashSet<String>,
}

impl Scope {
    pub fn new(index: &Index, no_tests: bool) -> Result<Self> {
        let roles = if no_tests { index.roles()? } else { Vec::new() };
        Ok(Scope { left_out: roles.into_iter().filter(|it| it.1.is_test_or_script()).map(|it| it.0).collect() })
    }

    pub fn has(&self, path: &str) -> bool {
        !self.left_out.contains(path)
    }
}

/// The uses of a declaration, of what it overrides and of what overrides it.
pub fn refs(index: &Index, name: &str, scope: &Scope) -> Result<Table> {
    let mut names = Names::new(index);
    let node = names.declaration(name)?;
    let mut uses = Vec::new();
    for target in [index.overridden(&node)?, index.overriding(&node)?, vec![node]].concat() {
        let sql = "SELECT path, offset, line, access FROM refs WHERE target_path = ? AND target_offset = ?";
        let mut rows = index.rows::<Use>(sql, target.key())?;
        rows.extend(writes_without_the_name(index, &target)?);
        rows.retain(|it| scope.has(&it.0));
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
    let sql = "SELECT e.path, e.site_offset, e.line, 'write' FROM effects e JOIN nodes n USING (path, offset)
               WHERE e.kind = 'write' AND e.target_path = ?1 AND e.target_offset = ?2 AND NOT EXISTS (
                   SELECT 1 FROM refs r WHERE r.path = n.path AND r.offset BETWEEN n.start_offset AND n.end_offset
                   AND r.target_path = ?1 AND r.target_offset = ?2 AND r.access = 'write'
               )";
    let is_constant = index.symbol(variable)?.is_constant();
    if is_constant { Ok(Vec::new()) } else { index.rows(sql, variable.key()) }
}

pub fn line_at(index: &Index, path: &str, offset: u32) -> Result<String> {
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
