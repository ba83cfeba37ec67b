//! `solidx layout`: where a contract keeps its state.

use super::index::Index;
use super::name;
use super::table::Table;
use anyhow::{Result, ensure};
use serde_json::Value;

pub fn layout(index: &Index, name: &str) -> Result<Table> {
    let contract = name::contract(index, name)?;
    let sql = "SELECT is_transient, slot, slot_offset, bytes, variable_path, variable_offset FROM storage_layout
               WHERE path = ? AND offset = ? ORDER BY is_transient, position";
    let slots = index.rows::<(bool, String, u32, String, String, u32)>(sql, contract.key())?;

    // A layout that lacks a variable would pass for a right one.
    let variables = "JOIN (SELECT ?1 AS path, ?2 AS offset
                           UNION SELECT base_path, base_offset FROM inherits WHERE path = ?1 AND offset = ?2) c
                     ON n.path = c.path AND n.container_offset = c.offset
                     WHERE n.kind = 'state_variable' AND n.mutability IN ('mutable', 'transient')";
    ensure!(
        index.nodes(variables, contract.key())?.len() == slots.len(),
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
            name::qualified(index, &variable)?.into(),
            variable.type_name.into(),
            path.into(),
            variable.line.into(),
        ]);
    }
    Ok(table)
}
