//! `solidx graph`: calls and inheritance, as Mermaid, DOT or JSON.

use super::index::Index;
use super::node::Node;
use super::{calls, name};
use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::Serialize;
use solidx::project::printable::one_line;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Clone, Copy, ValueEnum)]
pub enum Relation {
    /// All that a function can reach, or that a contract's functions can
    Calls,
    /// A contract's bases, and the contracts that inherit it
    Inheritance,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    Mermaid,
    Dot,
}

#[derive(Default, Serialize)]
pub struct Graph {
    nodes: Vec<Vertex>,
    edges: BTreeSet<Edge>,
    #[serde(skip)]
    ids: BTreeMap<Node, usize>,
}

#[derive(Serialize)]
struct Vertex {
    id: usize,
    name: String,
    path: String,
    line: u32,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Edge {
    from: usize,
    to: usize,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Calls,
    /// Calls a function that the target overrides.
    MayCall,
    Inherits,
}

/// A neighbour, and the edge that leads to it.
type Step = (Node, Kind);

impl Graph {
    pub fn new(index: &Index, relation: Relation, name: &str, depth: usize) -> Result<Self> {
        let mut graph = Graph::default();
        match relation {
            Relation::Calls => graph.walk(index, entry_points(index, name)?, depth, callees, false)?,
            Relation::Inheritance => {
                let contract = name::contract(index, name)?;
                graph.walk(index, vec![contract.clone()], depth, bases, false)?;
                graph.walk(index, vec![contract], depth, heirs, true)?;
            }
        }
        Ok(graph)
    }

    /// Breadth first, so that `depth` counts the shortest way.
    fn walk(
        &mut self,
        index: &Index,
        roots: Vec<Node>,
        depth: usize,
        steps: fn(&Index, &Node) -> Result<Vec<Step>>,
        is_backwards: bool,
    ) -> Result<()> {
        let mut seen: BTreeSet<_> = roots.iter().cloned().collect();
        let mut queue: VecDeque<_> = roots.into_iter().map(|root| (root, 0)).collect();
        while let Some((node, distance)) = queue.pop_front() {
            let here = self.id(index, &node)?;
            for (next, kind) in if distance < depth { steps(index, &node)? } else { Vec::new() } {
                let there = self.id(index, &next)?;
                let (from, to) = if is_backwards { (there, here) } else { (here, there) };
                self.edges.insert(Edge { from, to, kind });
                if seen.insert(next.clone()) {
                    queue.push_back((next, distance + 1));
                }
            }
        }
        Ok(())
    }

    fn id(&mut self, index: &Index, node: &Node) -> Result<usize> {
        let id = *self.ids.entry(node.clone()).or_insert(self.nodes.len());
        if id == self.nodes.len() {
            self.nodes.push(Vertex {
                id,
                name: name::qualified(index, node)?,
                path: node.path.clone(),
                line: node.line,
            });
        }
        Ok(id)
    }

    pub fn draw(&self, language: Language) -> String {
        let nodes = self.nodes.iter().map(|Vertex { id, name, .. }| match language {
            Language::Mermaid => format!("  n{id}[\"{}\"]\n", mermaid_text(name)),
            Language::Dot => {
                format!("  n{id} [label=\"{}\"];\n", one_line(name).replace('\\', "\\\\").replace('"', "\\\""))
            }
        });
        let edges = self.edges.iter().map(|Edge { from, to, kind }| match (language, kind) {
            (Language::Mermaid, Kind::MayCall) => format!("  n{from} -.-> n{to}\n"),
            (Language::Mermaid, _) => format!("  n{from} --> n{to}\n"),
            (Language::Dot, Kind::MayCall) => format!("  n{from} -> n{to} [style=dashed];\n"),
            (Language::Dot, _) => format!("  n{from} -> n{to};\n"),
        });
        let body: String = nodes.chain(edges).collect();
        match language {
            Language::Mermaid => format!("flowchart LR\n{body}"),
            Language::Dot => format!("digraph {{\n  rankdir=LR;\n  node [shape=box];\n{body}}}\n"),
        }
    }
}

/// Mermaid reads Markdown, HTML and `$$` formulas in a label, so all else is written as a character code.
fn mermaid_text(name: &str) -> String {
    let is_plain =
        |it: char| it.is_ascii_alphanumeric() || ".,()[] ".contains(it) || (it == '_' && !name.ends_with('_'));
    name.chars().map(|it| if is_plain(it) { it.to_string() } else { format!("#{};", u32::from(it)) }).collect()
}

fn entry_points(index: &Index, name: &str) -> Result<Vec<Node>> {
    let node = name::declaration(index, name)?;
    let runs = |it: &Node| matches!(it.kind.as_str(), "function" | "constructor" | "fallback" | "receive" | "modifier");
    if !node.is_contract() {
        ensure!(runs(&node), "`{name}` calls nothing, since its kind is {}; name a function or a contract", node.kind);
        return Ok(vec![node]);
    }
    // The contract itself makes the calls in its list of bases, and a variable those in its initial value.
    let mut roots = Vec::new();
    for member in std::iter::once(node.clone()).chain(index.members(&node)?) {
        if runs(&member) || !callees(index, &member)?.is_empty() {
            roots.push(member);
        }
    }
    Ok(roots)
}

fn callees(index: &Index, caller: &Node) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    for call in calls::from(index, caller)? {
        // Events, errors and structs run no code.
        if matches!(call.callee.kind.as_str(), "event" | "error" | "struct") {
            continue;
        }
        steps.push((call.callee.clone(), Kind::Calls));
        for function in index.overriding(&call.callee)? {
            if call.may_run(index, &function)? {
                steps.push((function, Kind::MayCall));
            }
        }
    }
    Ok(steps)
}

fn bases(index: &Index, contract: &Node) -> Result<Vec<Step>> {
    let clauses = "JOIN inherits i ON n.path = i.base_path AND n.offset = i.base_offset
                   WHERE i.path = ? AND i.offset = ? AND i.is_direct ORDER BY i.position";
    Ok(index.nodes(clauses, contract.key())?.into_iter().map(|base| (base, Kind::Inherits)).collect())
}

fn heirs(index: &Index, contract: &Node) -> Result<Vec<Step>> {
    let clauses = "JOIN inherits i USING (path, offset)
                   WHERE i.base_path = ? AND i.base_offset = ? AND i.is_direct ORDER BY n.path, n.offset";
    Ok(index.nodes(clauses, contract.key())?.into_iter().map(|heir| (heir, Kind::Inherits)).collect())
}
