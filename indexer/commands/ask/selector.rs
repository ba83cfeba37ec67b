//! `solidx selector` and `solidx collisions`.

use super::index::Index;
use super::name::Names;
use super::node::{Node, Selector};
use super::table::Table;
use anyhow::{Result, ensure};
use serde_json::Value;
use solidx::DeclKind;
use std::collections::BTreeMap;

const SELECTOR_DIGITS: usize = 8;
const TOPIC_DIGITS: usize = 64;

/// What `require`, `assert` and the compiler's own checks revert with.
const BUILT_IN_ERRORS: [(&str, &str); 2] = [("0x08c379a0", "Error(string)"), ("0x4e487b71", "Panic(uint256)")];

pub fn selector(index: &Index, data: &str) -> Result<Table> {
    let selector = selector_in(data)?;
    let mut names = Names::new(index);
    let mut table = Table::new(&["selector", "kind", "signature", "name", "path", "line"]);
    for (selector, signature) in BUILT_IN_ERRORS.into_iter().filter(|(known, _)| *known == selector) {
        table.push([selector.into(), "error".into(), signature.into(), "built-in".into(), Value::Null, Value::Null]);
    }
    let mut sql = "SELECT 0, kind, signature, path, offset FROM selectors WHERE selector = ?1".to_string();
    if index.has_effects() {
        sql += " UNION SELECT 1, kind, NULL, path, offset FROM constant_values WHERE value = ?1
                 UNION SELECT 1, 'namespace', NULL, struct_path, struct_offset FROM storage_namespaces WHERE slot = ?1
                 UNION SELECT 2, 'slot', NULL, path, offset FROM effects WHERE name = 'slot 0x' || ltrim(substr(?1, 3), '0')";
    }
    let found = index.rows::<(u8, String, Option<String>, String, u32)>(&(sql + " ORDER BY 1, 4, 5"), [&selector])?;
    for (_, kind, signature, path, offset) in found {
        let node = index.node(&path, offset)?;
        let name = names.qualified(&node)?;
        table.push([
            selector.clone().into(),
            kind.into(),
            signature.into(),
            name.into(),
            path.into(),
            node.line.into(),
        ]);
    }
    if table.is_empty() {
        index.require_effects(&format!(
            "no function, error or event has {selector}, and a search for interface ids and slots"
        ))?;
    }
    ensure!(
        !table.is_empty(),
        "nothing in the index has {selector}; it may belong to code that this project does not import"
    );
    Ok(table)
}

/// The selector or topic, as the index spells it.
fn selector_in(data: &str) -> Result<String> {
    let digits = data.split_whitespace().collect::<String>().to_ascii_lowercase();
    let digits = digits.strip_prefix("0x").unwrap_or(&digits);
    ensure!(
        digits.len() >= SELECTOR_DIGITS && digits.len() % 2 == 0 && digits.bytes().all(|it| it.is_ascii_hexdigit()),
        "`{data}` is not 4 or more bytes in hexadecimal; give a selector, a topic, calldata or revert data"
    );
    // Call data is 4 bytes and whole words, so never 32 bytes. A selector in a word of its own ends in zeros.
    let (selector, rest) = digits.split_at(SELECTOR_DIGITS);
    let is_topic = digits.len() == TOPIC_DIGITS && rest.bytes().any(|digit| digit != b'0');
    Ok(format!("0x{}", if is_topic { digits } else { selector }))
}

/// A row for each function whose selector another of the contracts has too.
pub fn collisions(index: &Index, names: &[String]) -> Result<Table> {
    let mut contracts = Vec::new();
    let mut lookup = Names::new(index);
    let mut by_selector = BTreeMap::<String, Vec<(&String, String, Node)>>::new();
    for name in names {
        let contract = lookup.contract(name)?;
        ensure!(!contracts.contains(&contract), "`{name}` is given twice; name different contracts");
        for member in
            index.members(&contract)?.into_iter().filter(|it| !matches!(it.kind, DeclKind::Error | DeclKind::Event))
        {
            if let Some(Selector { signature, hash }) = index.selector(&member)? {
                let functions = by_selector.entry(hash).or_default();
                if functions.last().is_none_or(|(owner, ..)| *owner != name) {
                    functions.push((name, signature, member));
                }
            }
        }
        contracts.push(contract);
    }
    let mut table = Table::new(&["selector", "contract", "signature", "path", "line"]);
    for (selector, functions) in by_selector.into_iter().filter(|(_, functions)| functions.len() > 1) {
        for (contract, signature, node) in functions {
            table.push([
                selector.clone().into(),
                contract.clone().into(),
                signature.into(),
                node.path.into(),
                node.line.into(),
            ]);
        }
    }
    Ok(table)
}
