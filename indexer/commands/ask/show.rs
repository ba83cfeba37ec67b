//! `solidx show`: what hover shows.

use super::index::Index;
use super::name::Names;
use crate::output;
use anyhow::Result;
use serde_json::json;
use solidx::Resolver;
use solidx::describe::{Fact, Markup};

pub fn show(index: &Index, name: &str, as_json: bool) -> Result<()> {
    let mut names = Names::new(index);
    let node = names.declaration(name)?;
    let (symbol, resolver) = (index.symbol(&node)?, Resolver::new(index));
    let mut description = resolver.describe(symbol);
    description.facts.extend(resolver.effects_fact(symbol));
    let gas = index.rows::<(String,)>("SELECT gas FROM gas_estimates WHERE path = ? AND offset = ?", node.key())?;
    description.facts.extend(gas.into_iter().map(|(gas,)| Fact::gas(symbol, gas)));

    if !as_json {
        output::print_line(&format!("{}:{}", node.path, node.line))?;
        return format!("\n{}", description.render(Markup::Plain)).lines().try_for_each(output::print_line);
    }
    let facts = description.facts.iter().map(|it| (it.label.to_lowercase().replace(' ', "_"), json!(it.value)));
    let docs = description.docs.iter().map(|tag| {
        json!({"tag": tag.kind.as_str(), "name": Some(&tag.name).filter(|name| !name.is_empty()), "text": tag.text})
    });
    output::print_json(&json!({
        "name": names.qualified(&node)?,
        "kind": node.kind.as_str(),
        "path": node.path,
        "line": node.line,
        "code": description.code,
        "facts": facts.collect::<serde_json::Map<_, _>>(),
        "docs": docs.collect::<Vec<_>>(),
    }))
}
