//! Gets entry points: from the index's rows where it has them, and else by analysing the sources that it holds.

use super::entry::{CallSite, Entry, Fact, Gap, Place};
use crate::commands::ask::index::Index;
use crate::commands::ask::node::Node;
use crate::output::{Level, tell};
use anyhow::{Context, Result};
use rusqlite::Row;
use rustc_hash::FxHashMap;
use solidx::Resolver;
use solidx::analysis::{Analysis, Cause, EffectKind};

const AT_ODDS: &str = "the index is at odds with itself; run `solidx index --force`";

/// Those of each deployable contract in the sources.
pub fn of_all(index: &Index) -> Result<Vec<Entry>> {
    if index.has_access() {
        return stored(index, None);
    }
    let resolver = Resolver::new(index);
    let analysis = Analysis::new(&resolver);
    let mut entries = Vec::new();
    for (path, offset) in index.rows::<Place>("SELECT DISTINCT path, offset FROM entry_points ORDER BY 1, 2", [])? {
        let contract = index.symbol(&index.node(&path, offset)?)?;
        entries.extend(analysis.entry_points(contract).into_iter().map(|point| Entry::new(contract, point)));
    }
    Ok(entries)
}

/// Those of any contract.
pub fn of_contract(index: &Index, node: &Node) -> Result<Vec<Entry>> {
    let resolver = Resolver::new(index);
    let contract = index.symbol(node)?;
    if let Some(gap) = resolver.incompleteness(contract) {
        tell(Level::Warning, &format!("`{}` may have more entry points, in {gap}", node.name));
    }
    // Only the deployable contracts of the sources have rows.
    let stored = if index.has_access() { stored(index, Some(node))? } else { Vec::new() };
    if !stored.is_empty() {
        return Ok(stored);
    }
    let points = Analysis::new(&resolver).entry_points(contract);
    Ok(points.into_iter().map(|point| Entry::new(contract, point)).collect())
}

/// A row that belongs to an entry point.
struct OfEntry<T> {
    key: EntryKey,
    value: T,
}

/// A contract's path and offset, and `entry_points.entry`.
type EntryKey = (String, u32, u32);

impl<T: for<'r> TryFrom<&'r Row<'r>, Error = rusqlite::Error>> TryFrom<&Row<'_>> for OfEntry<T> {
    type Error = rusqlite::Error;

    fn try_from(row: &Row) -> rusqlite::Result<Self> {
        Ok(OfEntry { key: (row.get("path")?, row.get("offset")?, row.get("entry")?), value: row.try_into()? })
    }
}

/// Those of one contract, or of all.
fn stored(index: &Index, only: Option<&Node>) -> Result<Vec<Entry>> {
    let filter = if only.is_some() { "WHERE path = ?1 AND offset = ?2" } else { "WHERE ?1 ISNULL AND ?2 ISNULL" };
    let contract = only.map(Node::key).unzip();
    let sql = format!("SELECT * FROM entry_points {filter} ORDER BY path, offset, entry");
    let mut entries = Vec::new();
    let mut positions = FxHashMap::default();
    for OfEntry { key, value } in index.rows::<OfEntry<Entry>>(&sql, contract)? {
        positions.insert(key, entries.len());
        entries.push(value);
    }

    // The view `entry_effects` looks up three names for each row, which nothing here needs.
    let sql = format!(
        "SELECT * FROM (
             SELECT kind, name, t.path AS target_path, target_offset, sends_value, after_call, cause, is_transient,
                    f.path, x.offset, entry
             FROM raw_entry_effect x
             JOIN raw_file f ON f.id = x.file LEFT JOIN raw_file t ON t.id = target_file AND kind = 'write'
             ORDER BY x.file, x.offset, entry, position
         ) {filter}"
    );
    for OfEntry { key, value } in index.rows::<OfEntry<Fact>>(&sql, contract)? {
        entries[*positions.get(&key).context(AT_ODDS)?].add(value);
    }
    let sql = format!("SELECT * FROM entry_calls {filter} ORDER BY path, offset, entry, position");
    for OfEntry { key, value } in index.rows::<OfEntry<CallSite>>(&sql, contract)? {
        entries[*positions.get(&key).context(AT_ODDS)?].call_sites.push(value);
    }
    Ok(entries)
}

/// From a row of `entry_points`, so without its effects.
impl TryFrom<&Row<'_>> for Entry {
    type Error = rusqlite::Error;

    fn try_from(row: &Row) -> rusqlite::Result<Self> {
        Ok(Entry {
            contract: row.get("contract")?,
            name: row.get("name")?,
            signature: row.get("signature")?,
            selector: row.get("selector")?,
            mutability: row.get("mutability")?,
            path: row.get("function_path")?,
            line: row.get("line")?,
            offset: row.get("function_offset")?,
            contract_path: row.get("path")?,
            contract_offset: row.get("offset")?,
            access: row.get("access")?,
            lock: row.get("lock")?,
            ..Entry::default()
        })
    }
}

impl TryFrom<&Row<'_>> for Fact {
    type Error = rusqlite::Error;

    fn try_from(row: &Row) -> rusqlite::Result<Self> {
        // By position, since there are many of these rows.
        let (kind, name, target_path, target_offset, sends_value, is_after_call, cause, is_transient) =
            row.try_into()?;
        let kind: String = kind;
        let cause: Option<String> = cause;
        Ok(Fact {
            kind: EffectKind::parse(&kind).ok_or(rusqlite::Error::InvalidQuery)?,
            name,
            target: Option::zip(target_path, target_offset),
            sends_value,
            is_after_call,
            gap: cause.map(|cause| Gap { cause: Cause::parse(&cause).unwrap_or(Cause::Code), is_transient }),
        })
    }
}

impl TryFrom<&Row<'_>> for CallSite {
    type Error = rusqlite::Error;

    fn try_from(row: &Row) -> rusqlite::Result<Self> {
        let origins: Option<String> = row.get("receiver_from")?;
        Ok(CallSite {
            kind: row.get("kind")?,
            written: row.get("written")?,
            receiver: row.get("receiver")?,
            receiver_from: origins.iter().flat_map(|origins| origins.split(',')).map(String::from).collect(),
            sends_value: row.get("sends_value")?,
            path: row.get("site_path")?,
            line: row.get("line")?,
        })
    }
}
