//! `solidx show`: what hover shows.

use super::index::Index;
use super::name::Names;
use super::node::Node;
use crate::caller;
use crate::output::{self, Level, tell};
use crate::project::paths;
use anyhow::Result;
use serde_json::json;
use solidx::analysis::Analysis;
use solidx::present::Fact;
use solidx::present::describe::Markup;
use solidx::present::describe::describe;
use solidx::present::effects::effect_facts;
use solidx::{Resolver, Source, Span};

pub struct Options {
    pub source: bool,
    pub json: bool,
}

pub fn show(index: &Index, name: &str, options: Options) -> Result<()> {
    let mut names = Names::new(index);
    let node = names.declaration(name)?;
    let symbol = index.symbol(&node)?;
    let resolver = Resolver::new(index);
    let mut description = describe(&resolver, symbol);
    // `Derived.run` has the effects that it has in `Derived`, although a base declares it.
    let container = name.split('(').next().and_then(|path| names.contract(path.rsplit_once('.')?.0).ok());
    let deployed = container.map(|contract| index.symbol(&contract)).transpose()?;
    description.facts.extend(effect_facts(&Analysis::new(&resolver), symbol, deployed));
    let gas = index.column::<String>("SELECT gas FROM gas_estimates WHERE path = ? AND offset = ?", node.key())?;
    description.facts.extend(gas.into_iter().map(|gas| Fact::gas(symbol, gas)));
    let source = if options.source { source(&node)? } else { None };

    if !options.json {
        output::print_line(&format!("{}:{}", node.path, node.line))?;
        output::print_line("")?;
        for line in description.render(Markup::Plain).lines() {
            output::print_line(line)?;
        }
        let Some(span) = source else { return Ok(()) };
        return print_numbered(index.indexed(&node.path)?, span);
    }
    let facts = description.facts.iter().map(|it| (it.label.to_lowercase().replace(' ', "_"), json!(it.value)));
    let docs = description.docs.iter().map(|tag| {
        let name = if tag.name.is_empty() { None } else { Some(&tag.name) };
        json!({"tag": tag.kind.as_str(), "name": name, "text": tag.text})
    });
    let mut object = json!({
        "name": names.qualified(&node)?,
        "kind": node.kind.as_str(),
        "path": node.path,
        "line": node.line,
        "code": description.code,
        "facts": facts.collect::<serde_json::Map<_, _>>(),
        "docs": docs.collect::<Vec<_>>(),
    });
    if let Some(span) = source {
        object["source"] = span.of(&index.indexed(&node.path)?.text).into();
    }
    output::print_json(&object)
}

/// The declaration's text. A tool call gets none from a file that a link or an import leads out of the project to.
fn source(node: &Node) -> Result<Option<Span>> {
    if caller::is_tool() && !paths::is_within(&dunce::canonicalize(".")?, node.path.as_ref()) {
        tell(Level::Warning, &format!("the source is left out, as {} leads out of the project", node.path));
        return Ok(None);
    }
    Ok(Some(Span::new(node.start, node.end)))
}

/// The first line keeps its indentation, but not the code that stands before the declaration.
fn print_numbered(source: &Source, span: Span) -> Result<()> {
    let lines = source.lines();
    let mut numbered = String::new();
    for number in lines.line_of(span.start)..=lines.line_of(span.end) {
        let line = lines.span(&source.text, number).unwrap_or_default();
        let before = Span::new(line.start, span.start.max(line.start));
        let start = if before.of(&source.text).trim().is_empty() { line.start } else { before.end };
        numbered += &format!("\n{}\t{}", number + 1, Span::new(start, line.end.min(span.end)).of(&source.text));
    }
    output::print_lines(&numbered)
}
