//! The right answers, read from solc's syntax tree so that no server is its own judge.

use crate::text::Text;
use crate::{process, project, tools};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use solidx::syntax::text::content_hash;
use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::ops::Range;
use std::path::Path;
use std::process::Command;

#[derive(Clone)]
pub struct Place {
    pub path: String,
    pub offset: usize,
    /// Just inside the body of the function around it.
    pub body: Option<usize>,
}

pub struct Declaration {
    pub name: String,
    pub place: Place,
    parameters: Option<Vec<String>>,
}

pub struct Use {
    pub place: Place,
    pub target: i64,
    /// For a member in a simple statement.
    pub receiver: Option<Receiver>,
    /// As in `new Vault(…)`, where servers differ on whether it stands for the contract or for its constructor.
    pub may_construct: bool,
}

/// What stands before a member's dot.
pub struct Receiver {
    pub text: String,
    pub statement_start: usize,
}

/// The last argument of a call.
pub struct Argument {
    pub place: Place,
    pub parameter: String,
    pub text: String,
}

/// A function's body.
pub struct Body {
    pub path: String,
    /// Without its braces.
    pub inside: Range<usize>,
}

#[derive(Default)]
pub struct Oracle {
    pub sources: BTreeMap<String, Text>,
    pub declarations: HashMap<i64, Declaration>,
    pub uses: Vec<Use>,
    pub arguments: Vec<Argument>,
    pub bodies: Vec<Body>,
}

/// What lies around a node.
#[derive(Clone, Copy)]
struct Scope<'a> {
    path: &'a str,
    body: Option<usize>,
    statement: Option<usize>,
}

impl Scope<'_> {
    fn place(self, offset: usize) -> Place {
        Place { path: self.path.into(), offset, body: self.body }
    }
}

impl Oracle {
    /// Covers these files and all that they import.
    pub fn ask(root: &Path, files: Vec<String>) -> Result<Self> {
        let output = compile(root, files)?;
        let units = output["sources"].as_object().context("solc gave no sources")?;
        let mut oracle = Oracle::default();
        for path in units.keys() {
            oracle.sources.insert(path.clone(), Text::new(fs::read_to_string(root.join(path))?));
        }
        let mut nodes = Vec::new();
        for (path, unit) in units {
            collect_nodes(&unit["ast"], Scope { path, body: None, statement: None }, &mut nodes);
        }
        oracle.declarations = nodes.iter().filter_map(|&(node, scope)| read_declaration(node, scope)).collect();
        oracle.uses = nodes.iter().filter_map(|&(node, scope)| oracle.read_use(node, scope)).collect();
        oracle.arguments = nodes.iter().filter_map(|&(node, scope)| oracle.read_argument(node, scope)).collect();
        oracle.bodies = nodes.iter().filter_map(|&(node, scope)| read_body(node, scope)).collect();
        Ok(oracle)
    }

    pub fn target_of(&self, name: &Use) -> &Declaration {
        &self.declarations[&name.target]
    }

    fn read_use(&self, node: &Value, scope: Scope) -> Option<Use> {
        if !matches!(node["nodeType"].as_str()?, "Identifier" | "MemberAccess" | "IdentifierPath") {
            return None;
        }
        let target = node["referencedDeclaration"].as_i64()?;
        let name = &self.declarations.get(&target)?.name;
        let whole = span(&node["src"])?;
        let written = &self.sources[scope.path].saved[whole.clone()];
        // An import alias is left out: servers differ on whether it stands for itself.
        if written.rsplit(['.', ' ']).next()? != name {
            return None;
        }
        let is_type = node["nodeType"] == "IdentifierPath" && self.declarations[&target].parameters.is_none();
        let may_construct = is_type && self.sources[scope.path].saved[whole.end..].starts_with(['(', '{']);
        let place = scope.place(whole.end - name.len());
        Some(Use { place, target, receiver: self.read_receiver(node, scope), may_construct })
    }

    fn read_receiver(&self, member: &Value, scope: Scope) -> Option<Receiver> {
        let text = &self.sources[scope.path].saved[span(&member["expression"]["src"])?];
        // It is typed again on one line, with a column for each byte.
        if !text.is_ascii() || text.contains('\n') {
            return None;
        }
        Some(Receiver { text: text.into(), statement_start: scope.statement? })
    }

    fn read_argument(&self, node: &Value, scope: Scope) -> Option<Argument> {
        if node["kind"] != "functionCall" || !node["names"].as_array()?.is_empty() {
            return None;
        }
        let callee = self.declarations.get(&node["expression"]["referencedDeclaration"].as_i64()?)?;
        // The last one belongs to the last parameter, whether or not a receiver takes the first.
        let argument = span(&node["arguments"].as_array()?.last()?["src"])?;
        let parameter = callee.parameters.as_ref()?.last()?;
        if parameter.is_empty() {
            return None;
        }
        let text = self.sources[scope.path].saved[argument.clone()].to_owned();
        Some(Argument { place: scope.place(argument.start), parameter: parameter.clone(), text })
    }
}

/// With its id.
fn read_declaration(node: &Value, scope: Scope) -> Option<(i64, Declaration)> {
    let name = |node: &Value| node["name"].as_str().map(String::from);
    let declaration = Declaration {
        place: scope.place(span(&node["nameLocation"])?.start),
        name: name(node)?,
        parameters: node["parameters"]["parameters"].as_array().and_then(|list| list.iter().map(name).collect()),
    };
    Some((node["id"].as_i64()?, declaration))
}

fn read_body(node: &Value, scope: Scope) -> Option<Body> {
    if node["nodeType"] != "FunctionDefinition" {
        return None;
    }
    let block = span(&node["body"]["src"])?;
    Some(Body { path: scope.path.into(), inside: block.start + "{".len()..block.end - "}".len() })
}

fn collect_nodes<'a>(value: &'a Value, mut scope: Scope<'a>, nodes: &mut Vec<(&'a Value, Scope<'a>)>) {
    for item in value.as_array().into_iter().flatten() {
        collect_nodes(item, scope, nodes);
    }
    let Some(fields) = value.as_object() else { return };
    if value["nodeType"] == "FunctionDefinition" {
        scope.body = read_body(value, scope).map(|body| body.inside.start);
    }
    nodes.push((value, scope));
    for (key, child) in fields {
        match child {
            Value::Array(statements) if key == "statements" => {
                for statement in statements {
                    collect_nodes(statement, Scope { statement: start_if_simple(statement), ..scope }, nodes);
                }
            }
            _ => collect_nodes(child, scope, nodes),
        }
    }
}

/// The start of a statement that opens no scope, so that what it uses is also known just before it.
fn start_if_simple(statement: &Value) -> Option<usize> {
    match statement["nodeType"].as_str()? {
        "ExpressionStatement" | "VariableDeclarationStatement" | "Return" => Some(span(&statement["src"])?.start),
        _ => None,
    }
}

/// solc writes `start:length:file`, and -1 for nowhere.
fn span(source: &Value) -> Option<Range<usize>> {
    let mut numbers = source.as_str()?.split(':');
    let start: usize = numbers.next()?.parse().ok()?;
    let length: usize = numbers.next()?.parse().ok()?;
    Some(start..start + length)
}

/// solc's output, which is kept for the next run.
fn compile(root: &Path, files: Vec<String>) -> Result<Value> {
    let mut sources = BTreeMap::new();
    for path in files {
        sources.insert(path.clone(), json!({"content": fs::read_to_string(root.join(path))?}));
    }
    let remappings = fs::read_to_string(root.join("remappings.txt"))?;
    let remappings: Vec<&str> = remappings.lines().collect();
    let settings = json!({"remappings": remappings, "evmVersion": "cancun", "outputSelection": {"*": {"": ["ast"]}}});
    let input = json!({"language": "Solidity", "sources": sources, "settings": settings}).to_string();

    let cache = project::workspace().join(format!("solc-{}.json", content_hash(input.as_bytes())));
    if let Ok(bytes) = fs::read(&cache)
        && let Ok(output) = serde_json::from_slice(&bytes)
    {
        return Ok(output);
    }
    eprintln!("Asking solc for the right answers, once");
    let request = tempfile::NamedTempFile::new()?;
    fs::write(&request, input)?;
    let mut solc = Command::new(tools::solc(tools::SOLC));
    let bytes = process::output(solc.arg("--standard-json").current_dir(root).stdin(File::open(&request)?))?;
    let output: Value = serde_json::from_slice(&bytes)?;
    for error in output["errors"].as_array().into_iter().flatten() {
        ensure!(error["severity"] != "error", "solc: {}", error["formattedMessage"]);
    }
    fs::write(cache, bytes)?;
    Ok(output)
}
