//! `solidx layout`: where a contract keeps its state.

use super::index::Index;
use super::name::Names;
use super::table::Table;
use crate::facts::UNREAD;
use anyhow::{Result, bail, ensure};
use serde_json::Value;
use solidx::Resolver;

pub fn layout(index: &Index, name: &str) -> Result<Table> {
    let mut names = Names::new(index);
    let contract = names.contract(name)?;
    let sql = "SELECT is_transient, slot, slot_offset, bytes, variable_path, variable_offset FROM storage_layout
               WHERE path = ? AND offset = ? ORDER BY is_transient, position";
    let slots = index.rows::<(bool, String, u32, String, String, u32)>(sql, contract.key())?;

    // A layout that lacks a variable would pass for a right one.
    let symbol = index.indexed(&contract.path)?.symbol_at(contract.offset);
    let layout = symbol.map(|it| Resolver::new(index).storage_layout(it));
    if let Some(gap) = layout.as_ref().and_then(|it| it.gap) {
        bail!("the layout of {name} is not known, since {gap}; run `solidx check {}`", contract.path);
    }
    let sql = "SELECT message FROM raw_problem JOIN raw_file ON id = file WHERE path = ? AND instr(message, ?)";
    for owner in index.ancestors(&contract)?.iter().chain([&contract]) {
        let unread = index.rows::<(String,)>(sql, (&owner.path, UNREAD))?.pop();
        if let Some((problem,)) = unread.filter(|_| index.indexed(&owner.path).is_ok_and(|it| it.first_gap().is_none()))
        {
            bail!("the layout of {name} is not known: {problem}");
        }
    }
    let is_whole = layout.is_some_and(|it| it.slots.len() == slots.len());
    ensure!(is_whole, "the index lacks a part of the layout of {name}; run `solidx index --force`");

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
