//! `solidx show`: what hover shows.

use super::index::Index;
use super::{name, table};
use anyhow::{Context, Result};
use serde_json::json;
use solidx::Resolver;
use solidx::describe::{Fact, Markup};
use solidx::project::printable;

pub fn show(index: &Index, name: &str, as_json: bool) -> Result<Vec<u8>> {
    let node = name::declaration(index, name)?;
    let symbol = index.indexed(&node.path)?.symbol_at(node.offset);
    let symbol =
        symbol.with_context(|| format!("the index is at odds with {}; run `solidx index --force`", node.path))?;
    let mut description = Resolver::new(index).describe(symbol);
    let gas = index.rows::<(String,)>("SELECT gas FROM gas_estimates WHERE path = ? AND offset = ?", node.key())?;
    description.facts.extend(gas.into_iter().map(|(gas,)| Fact::gas(symbol, gas)));

    if !as_json {
        let text = format!("{}:{}\n\n{}", node.path, node.line, description.render(Markup::Plain));
        return Ok(text.lines().map(|line| printable::one_line(line) + "\n").collect::<String>().into());
    }
    let facts = description.facts.iter().map(|it| (it.label.to_lowercase().replace(' ', "_"), json!(it.value)));
    let docs = description.docs.iter().map(|tag| {
        json!({"tag": tag.kind.as_str(), "name": Some(&tag.name).filter(|name| !name.is_empty()), "text": tag.text})
    });
    Ok(table::json(&json!({
        "name": name::qualified(index, &node)?,
        "kind": node.kind,
        "path": node.path,
        "line": node.line,
        "code": description.code,
        "facts": facts.collect::<serde_json::Map<_, _>>(),
        "docs": docs.collect::<Vec<_>>(),
    }))?)
}
