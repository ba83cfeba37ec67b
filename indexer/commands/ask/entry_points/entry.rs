//! An entry point with its effects, as it is printed, and how it is read from the index.

use crate::commands::ask::index::Index;
use crate::commands::ask::node::Node;
use crate::output::{Level, tell};
use anyhow::{Context, Result};
use rusqlite::Row;
use rustc_hash::FxHashMap;
use serde::Serialize;
use solidx::analysis::{Analysis, Effect, EffectKind};
use solidx::{Resolver, Symbol};

/// A declaration's path and offset.
pub type Place = (String, u32);

/// The fields are those of `--json`.
#[derive(Default, Serialize)]
pub struct Entry {
    pub contract: String,
    pub name: String,
    pub signature: Option<String>,
    pub selector: Option<String>,
    pub mutability: String,
    pub path: String,
    pub line: u32,
    pub contract_path: String,
    pub modifiers: Vec<String>,
    pub guards: Vec<String>,
    pub writes: Vec<String>,
    pub reads: Vec<String>,
    pub calls: Vec<String>,
    pub emits: Vec<String>,
    pub unknown: Vec<String>,
    #[serde(skip)]
    pub offset: u32,
    #[serde(skip)]
    pub contract_offset: u32,
    /// `entry_points.entry`
    #[serde(skip)]
    number: u32,
    /// The declarations behind `writes`.
    #[serde(skip)]
    pub written: Vec<Place>,
}

impl Entry {
    fn add(&mut self, kind: EffectKind, name: &str, sends_value: bool, target: Option<Place>) {
        let list = match kind {
            EffectKind::Write => &mut self.writes,
            EffectKind::Read => &mut self.reads,
            EffectKind::Emit => &mut self.emits,
            EffectKind::Unknown => &mut self.unknown,
            EffectKind::Modifier => &mut self.modifiers,
            EffectKind::Guard => &mut self.guards,
            _ => &mut self.calls,
        };
        let label = Effect::label(name, sends_value);
        // Two copies of a library can each have a variable or an event of one name.
        if list.last() != Some(&label) {
            list.push(label);
        }
        self.written.extend(target.filter(|_| kind == EffectKind::Write));
    }

    pub fn can_change_state(&self) -> bool {
        !matches!(&*self.mutability, "view" | "pure") || self.is_fallback()
    }

    /// Or `receive`.
    pub fn is_fallback(&self) -> bool {
        matches!(&*self.name, "fallback" | "receive") && self.selector.is_none()
    }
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
            number: row.get("entry")?,
            ..Entry::default()
        })
    }
}

/// Those of any contract: from its rows if it has them, or else from the resolver.
pub fn of_contract(index: &Index, contract: &Node) -> Result<Vec<Entry>> {
    let (resolver, symbol) = (Resolver::new(index), index.symbol(contract)?);
    if let Some(gap) = resolver.incompleteness(symbol) {
        tell(Level::Warning, &format!("`{}` may have more entry points, in {gap}", contract.name));
    }
    // Only the deployable contracts of the sources have rows.
    let stored = stored(index, Some(contract))?;
    if !stored.is_empty() {
        return Ok(stored);
    }
    let place = |it: Symbol| (it.source.path.clone(), it.offset);
    let entries = Analysis::new(&resolver).entry_points(symbol).into_iter().map(|point| {
        let ((path, offset), function) = (place(point.function), point.function);
        let (signature, selector) = point.abi.map(|it| (it.signature, it.selector.to_string())).unzip();
        let (name, mutability, line) =
            (function.name.to_string(), point.mutability.as_str().into(), function.source.lines().line_of(offset) + 1);
        let ((contract_path, contract_offset), contract) = (place(symbol), contract.name.clone());
        let mut entry = Entry {
            contract,
            name,
            signature,
            selector,
            mutability,
            path,
            line,
            contract_path,
            offset,
            contract_offset,
            ..Entry::default()
        };
        point.effects.iter().for_each(|it| entry.add(it.kind, &it.name, it.sends_value, it.target.map(place)));
        entry
    });
    Ok(entries.collect())
}

/// Those of one contract, or of all.
pub fn stored(index: &Index, only: Option<&Node>) -> Result<Vec<Entry>> {
    let (filter, key) = match only {
        Some(contract) => ("WHERE path = ?1 AND offset = ?2", Some(contract.key())),
        None => ("WHERE ?1 ISNULL AND ?2 ISNULL", None),
    };
    let sql = format!("SELECT * FROM entry_points {filter} ORDER BY path, offset, entry");
    let mut entries: Vec<Entry> = index.rows(&sql, key.unzip())?;
    let key_of = |it: &Entry| (it.contract_path.clone(), it.contract_offset, it.number);
    let positions: FxHashMap<_, usize> = entries.iter().map(key_of).zip(0..).collect();
    // The view `entry_effects` looks up three names for each row, which nothing here needs.
    let sql = format!(
        "SELECT * FROM (SELECT f.path, x.offset, entry, kind, name, sends_value, t.path, target_offset FROM raw_entry_effect x
         JOIN raw_file f ON f.id = x.file LEFT JOIN raw_file t ON t.id = target_file AND kind = 'write'
         ORDER BY x.file, x.offset, entry, position) {filter}"
    );
    for row in index.rows::<(_, _, _, String, String, _, Option<String>, Option<u32>)>(&sql, key.unzip())? {
        let (path, offset, number, kind, name, sends_value, target_path, target_offset) = row;
        let position = positions.get(&(path, offset, number)).zip(EffectKind::parse(&kind));
        let (&position, kind) = position.context("the index is at odds with itself; run `solidx index --force`")?;
        entries[position].add(kind, &name, sends_value, target_path.zip(target_offset));
    }
    Ok(entries)
}
