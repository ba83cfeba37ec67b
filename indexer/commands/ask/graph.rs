//! `solidx graph`: calls and inheritance, as Mermaid, DOT or JSON.

use super::calls::{self, Call, Dispatcher};
use super::index::Index;
use super::name::Names;
use super::node::Node;
use super::scope::Scope;
use anyhow::{Result, ensure};
use clap::ValueEnum;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use solidx::project::printable::one_line;
use solidx::sema::code::{self, CallKind};
use solidx::sema::resolve::Dispatch;
use solidx::{DeclKind, Resolver};
use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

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
    /// Runs the target in some derived contract, which overrides the callee or leads `super` elsewhere.
    MayCall,
    Inherits,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Visit {
    node: Node,
    /// The contract that was deployed, where that is known. It decides what the declaration's calls run.
    deployed: Option<Rc<Node>>,
}

/// A neighbour, and the kind of edge that leads to it.
struct Step {
    to: Visit,
    kind: Kind,
}

impl Step {
    fn new(kind: Kind, node: Node, deployed: Option<Rc<Node>>) -> Self {
        Step { to: Visit { node, deployed }, kind }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Towards {
    Callees,
    Bases,
    /// Against the arrows.
    Derived,
}

impl Graph {
    /// `depth` limits the steps from `name`.
    pub fn new(index: &Index, relation: Relation, name: &str, scope: &Scope, depth: Option<usize>) -> Result<Self> {
        let resolver = Resolver::new(index);
        let mut walker = Walker {
            index,
            resolver: &resolver,
            scope,
            names: Names::new(index),
            dispatcher: Dispatcher::new(index, &resolver),
            depth,
            graph: Graph::default(),
            ids: FxHashMap::default(),
            overrides: FxHashMap::default(),
        };
        match relation {
            Relation::Calls => {
                let roots = walker.roots(name)?;
                walker.walk(roots, Towards::Callees)?;
            }
            Relation::Inheritance => {
                let contract = Visit { node: walker.names.contract(name)?, deployed: None };
                walker.walk(vec![contract.clone()], Towards::Bases)?;
                walker.walk(vec![contract], Towards::Derived)?;
            }
        }
        Ok(walker.graph)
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

struct Walker<'r, 'a> {
    index: &'a Index,
    resolver: &'r Resolver<'a>,
    scope: &'r Scope,
    names: Names<'a>,
    dispatcher: Dispatcher<'r, 'a>,
    depth: Option<usize>,
    graph: Graph,
    ids: FxHashMap<Node, usize>,
    /// All that overrides each function.
    overrides: FxHashMap<Node, Rc<[Node]>>,
}

impl Walker<'_, '_> {
    /// Breadth first, so that `depth` counts the shortest way.
    fn walk(&mut self, roots: Vec<Visit>, towards: Towards) -> Result<()> {
        let mut seen: FxHashSet<_> = roots.iter().cloned().collect();
        let mut queue: VecDeque<_> = roots.into_iter().map(|root| (root, 0)).collect();
        while let Some((Visit { node, deployed }, distance)) = queue.pop_front() {
            let here = self.id(&node)?;
            if self.depth.is_some_and(|depth| distance >= depth) {
                continue;
            }
            let mut steps = match towards {
                Towards::Callees => self.callees(&node, deployed.as_ref())?,
                Towards::Bases => bases(self.index, &node)?,
                Towards::Derived => derived_contracts(self.index, &node)?,
            };
            steps.retain(|step| self.scope.has(&step.to.node.path));
            for Step { to: next, kind } in steps {
                let there = self.id(&next.node)?;
                self.graph.edges.insert(match towards {
                    Towards::Callees | Towards::Bases => Edge { from: here, to: there, kind },
                    Towards::Derived => Edge { from: there, to: here, kind },
                });
                if seen.insert(next.clone()) {
                    queue.push_back((next, distance + 1));
                }
            }
        }
        Ok(())
    }

    fn id(&mut self, node: &Node) -> Result<usize> {
        let id = *self.ids.entry(node.clone()).or_insert(self.graph.nodes.len());
        if id == self.graph.nodes.len() {
            let name = self.names.qualified(node)?;
            self.graph.nodes.push(Vertex { id, name, path: node.path.clone(), line: node.line });
        }
        Ok(id)
    }

    /// The contract, if it can be deployed.
    fn deployable(&self, contract: Option<Node>) -> Result<Option<Rc<Node>>> {
        let Some(contract) = contract.filter(Node::is_contract) else { return Ok(None) };
        Ok(self.resolver.is_deployable(self.index.symbol(&contract)?).then(|| contract.into()))
    }

    /// Where the graph of calls starts: at a function, or at each function of a contract.
    fn roots(&mut self, name: &str) -> Result<Vec<Visit>> {
        let node = self.names.declaration(name)?;
        if !node.is_contract() {
            let kind = node.kind.as_str();
            ensure!(
                node.kind.is_callable(),
                "`{name}` calls nothing, since its kind is {kind}; name a function or a contract"
            );
            // `Derived.f` may be a function of a base.
            let before_types = name.split('(').next().unwrap_or(name);
            let named = before_types.rsplit_once('.').and_then(|(contract, _)| self.names.contract(contract).ok());
            let deployed = self.deployable(named.or(self.index.contract_around(&node)?))?;
            return Ok(vec![Visit { node, deployed }]);
        }
        // The contract itself makes the calls in its list of bases, and a variable those in its initial value.
        let deployed = self.deployable(Some(node.clone()))?;
        let mut roots = Vec::new();
        for member in std::iter::once(node.clone()).chain(self.index.members(&node)?) {
            if member.kind.is_callable() || !self.callees(&member, deployed.as_ref())?.is_empty() {
                roots.push(Visit { node: member, deployed: deployed.clone() });
            }
        }
        Ok(roots)
    }

    fn callees(&mut self, caller: &Node, deployed: Option<&Rc<Node>>) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        let mut followed = FxHashSet::default();
        for call in calls::from(self.index, caller)? {
            // These run no code.
            if matches!(call.callee.kind, DeclKind::Event | DeclKind::Error | DeclKind::Struct) {
                continue;
            }
            let dispatch = self.dispatcher.dispatch(&call)?;
            if !followed.insert((call.callee.clone(), dispatch)) {
                continue;
            }
            match deployed {
                _ if call.kind == Some(CallKind::New) => {
                    let created = self.deployable(self.index.contract_around(&call.callee)?)?;
                    steps.push(Step::new(Kind::Calls, call.callee, created));
                }
                _ if dispatch == Dispatch::Super => steps.extend(self.super_steps(&call, deployed)?),
                Some(deployed) if dispatch != Dispatch::External => {
                    let function = self.dispatcher.runs_in(deployed, &call, dispatch)?;
                    steps.push(Step::new(Kind::Calls, function.clone(), Some(deployed.clone())));
                    if matches!(dispatch, Dispatch::Virtual | Dispatch::This) {
                        steps.extend(self.overrides_in_derived(deployed, &function)?);
                    }
                }
                _ => steps.extend(self.named_and_overrides(call, dispatch)?),
            }
        }
        Ok(steps)
    }

    /// What a `super` call runs here, and what it runs instead in derived contracts.
    fn super_steps(&mut self, call: &Call, deployed: Option<&Rc<Node>>) -> Result<Vec<Step>> {
        let function = match deployed {
            Some(deployed) => self.dispatcher.runs_in(deployed, call, Dispatch::Super)?,
            None => call.callee.clone(),
        };
        let mut steps = vec![Step::new(Kind::Calls, function.clone(), deployed.cloned())];
        for other in self.dispatcher.super_targets(deployed, call)? {
            if other != function {
                steps.push(Step::new(Kind::MayCall, other, None));
            }
        }
        Ok(steps)
    }

    fn overrides_in_derived(&mut self, contract: &Node, function: &Node) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        for other in self.overriding(function)?.iter() {
            let Some(derived) = self.index.contract_around(other)? else { continue };
            if self.index.inherits(&derived, contract)? {
                steps.push(Step::new(Kind::MayCall, other.clone(), None));
            }
        }
        Ok(steps)
    }

    fn overriding(&mut self, function: &Node) -> Result<Rc<[Node]>> {
        Ok(match self.overrides.entry(function.clone()) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(self.index.overriding(function)?.into()).clone(),
        })
    }

    /// What a call can run where the contract is not known.
    fn named_and_overrides(&mut self, call: Call, dispatch: Dispatch) -> Result<Vec<Step>> {
        let mut steps = vec![Step::new(Kind::Calls, call.callee.clone(), None)];
        for function in self.overriding(&call.callee)?.iter() {
            if self.dispatcher.route(&call, dispatch, code::Relation::Overridden, function)?.is_some() {
                steps.push(Step::new(Kind::MayCall, function.clone(), None));
            }
        }
        Ok(steps)
    }
}

fn bases(index: &Index, contract: &Node) -> Result<Vec<Step>> {
    let clauses = "JOIN inherits i ON n.path = i.base_path AND n.offset = i.base_offset
                   WHERE i.path = ? AND i.offset = ? AND i.is_direct ORDER BY i.position";
    Ok(index.nodes(clauses, contract.key())?.into_iter().map(|base| Step::new(Kind::Inherits, base, None)).collect())
}

fn derived_contracts(index: &Index, contract: &Node) -> Result<Vec<Step>> {
    let clauses = "JOIN inherits i USING (path, offset)
                   WHERE i.base_path = ? AND i.base_offset = ? AND i.is_direct ORDER BY n.path, n.offset";
    Ok(index
        .nodes(clauses, contract.key())?
        .into_iter()
        .map(|derived| Step::new(Kind::Inherits, derived, None))
        .collect())
}
