//! The right answers, read from solc's syntax tree so that no server is its own judge.

use crate::text::Text;
use crate::{process, project, tools};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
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
    /// For a member in a simple statement: where that statement starts, and what stands before the dot.
    pub receiver: Option<(usize, String)>,
}

/// The last argument of a call.
pub struct Argument {
    pub place: Place,
    pub parameter: String,
    pub text: String,
}

#[derive(Default)]
pub struct Oracle {
    pub sources: BTreeMap<String, Text>,
    pub declarations: HashMap<i64, Declaration>,
    pub uses: Vec<Use>,
    pub arguments: Vec<Argument>,
}

/// What lies around a node.
#[derive(Clone, Copy)]
struct Around<'a> {
    path: &'a str,
    body: Option<usize>,
    statement: Option<usize>,
}

impl Around<'_> {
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
        for note in [Oracle::note_declaration, Oracle::note_use, Oracle::note_argument] {
            for (path, unit) in units {
                let around = Around { path, body: None, statement: None };
                walk(&unit["ast"], around, &mut |node, around| _ = note(&mut oracle, node, around));
            }
        }
        Ok(oracle)
    }

    fn note_declaration(&mut self, node: &Value, around: Around) -> Option<()> {
        let name = |node: &Value| node["name"].as_str().map(String::from);
        let declaration = Declaration {
            place: around.place(span(&node["nameLocation"])?.start),
            name: name(node)?,
            parameters: node["parameters"]["parameters"].as_array().and_then(|list| list.iter().map(name).collect()),
        };
        self.declarations.insert(node["id"].as_i64()?, declaration);
        Some(())
    }

    fn note_use(&mut self, node: &Value, around: Around) -> Option<()> {
        matches!(node["nodeType"].as_str()?, "Identifier" | "MemberAccess" | "IdentifierPath").then_some(())?;
        let target = node["referencedDeclaration"].as_i64()?;
        let (name, text) = (&self.declarations.get(&target)?.name, &self.sources[around.path].saved);
        // An import alias is left out: servers differ on whether it stands for itself.
        let written = &text[span(&node["src"])?];
        (written.rsplit(['.', ' ']).next()? == name).then_some(())?;
        let receiver = span(&node["expression"]["src"]).map(|span| text[span].to_owned());
        let receiver = around.statement.zip(receiver.filter(|text| text.is_ascii() && !text.contains('\n')));
        self.uses.push(Use { place: around.place(span(&node["src"])?.end - name.len()), target, receiver });
        Some(())
    }

    fn note_argument(&mut self, node: &Value, around: Around) -> Option<()> {
        (node["kind"] == "functionCall" && node["names"].as_array()?.is_empty()).then_some(())?;
        let callee = self.declarations.get(&node["expression"]["referencedDeclaration"].as_i64()?)?;
        // The last one belongs to the last parameter, whether or not a receiver takes the first.
        let argument = span(&node["arguments"].as_array()?.last()?["src"])?;
        let parameter = callee.parameters.as_ref()?.last().filter(|name| !name.is_empty())?.clone();
        let text = self.sources[around.path].saved[argument.clone()].to_owned();
        self.arguments.push(Argument { place: around.place(argument.start), parameter, text });
        Some(())
    }
}

fn walk(node: &Value, mut around: Around, visit: &mut impl FnMut(&Value, Around)) {
    match node {
        Value::Array(items) => items.iter().for_each(|item| walk(item, around, visit)),
        Value::Object(fields) => {
            if node["nodeType"] == "FunctionDefinition" {
                around.body = span(&node["body"]["src"]).map(|body| body.start + 1);
            }
            visit(node, around);
            for (key, child) in fields {
                match child.as_array().filter(|_| key == "statements") {
                    Some(statements) => {
                        statements.iter().for_each(|it| walk(it, Around { statement: simple(it), ..around }, visit))
                    }
                    None => walk(child, around, visit),
                }
            }
        }
        _ => {}
    }
}

/// The start of a statement that opens no scope, so that what it uses is also known just before it.
fn simple(statement: &Value) -> Option<usize> {
    let kind = statement["nodeType"].as_str()?;
    matches!(kind, "ExpressionStatement" | "VariableDeclarationStatement" | "Return").then_some(())?;
    Some(span(&statement["src"])?.start)
}

/// solc writes `start:length:file`, and -1 for nowhere.
fn span(source: &Value) -> Option<Range<usize>> {
    let mut numbers = source.as_str()?.split(':').map(|number| number.parse::<usize>().ok());
    let start = numbers.next()??;
    Some(start..start + numbers.next()??)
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

    let kept = project::workspace().join(format!("solc-{}.json", solidx::syntax::text::content_hash(input.as_bytes())));
    if let Some(output) = fs::read(&kept).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()) {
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
    fs::write(kept, bytes)?;
    Ok(output)
}
