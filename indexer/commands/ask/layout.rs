//! `solidx layout`: where a contract keeps its state.

use super::index::Index;
use super::name::Names;
use super::table::Table;
use anyhow::{Result, ensure};
use serde_json::Value;

pub fn layout(index: &Index, name: &str) -> Result<Table> {
    let mut names = Names::new(index);
    let contract = names.contract(name)?;
    let sql = "SELECT is_transient, slot, slot_offset, bytes, variable_path, variable_offset FROM storage_layout
               WHERE path = ? AND offset = ? ORDER BY is_transient, position";
    let slots = index.rows::<(bool, String, u32, String, String, u32)>(sql, contract.key())?;

    // A layout that lacks a variable would pass for a right one.
    let sql = "SELECT count(*) FROM nodes WHERE path = ? AND offset BETWEEN ? AND ? AND container_offset = ?
               AND kind = 'state_variable' AND mutability IN ('mutable', 'transient')";
    let mut variables = 0;
    for owner in index.ancestors(&contract)?.iter().chain([&contract]) {
        let counts = index.rows::<(u32,)>(sql, (&owner.path, owner.start, owner.end, owner.offset))?;
        variables += counts.first().map_or(0, |&(count,)| count as usize);
    }
    ensure!(
        variables == slots.len(),
        "the layout of {name} is not known, since a type, a length or a base of it did not resolve; run `solidx check {}`",
        contract.path
    );

    let mut table = Table::new(&["location", "slot", "offset", "bytes", "name", "type", "path", "line"]);
    for (is_transient, slot, offset, bytes, path, variable) in slots {
        let variable = index.node(&path, variable)?;
        table.push([
            Value::from(if is_transient { "transient" } else { "storage" }),
            slot.into(),
            offset.into(),
            bytes.into(),
            names.qualified(&variable)?.into(),
            variable.type_name.into(),
            path.into(),
            variable.line.into(),
        ]);
    }
    Ok(table)
}
