//! The tools, and what each tells an agent about itself.

use super::arguments::{Arguments, Callers, Check, Diff, Entrypoints, Layout, Query, Refs, Search, Selector, Show};
use anyhow::{Result, anyhow};
use rmcp::model::{JsonObject, Tool, ToolAnnotations};
use rmcp::schemars::JsonSchema;
use rmcp::schemars::generate::SchemaSettings;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub const ALL: [Entry; 10] = [
    Entry::new::<Search>(
        "search",
        Reads::Index,
        "Find contracts, functions, state variables, events, errors and types by a part of their name, dependencies \
         included. Use it first, when you lack the exact name or want to know where something is declared. Each row has \
         a name that the other tools take.",
    ),
    Entry::new::<Show>(
        "show",
        Reads::Index,
        "Describe one declaration: its place, signature, NatSpec (inherited too), selector or slot, and what it writes. \
         Use it with `source` to read one function or contract in place of its whole file.",
    ),
    Entry::new::<Refs>(
        "refs",
        Reads::Index,
        "List every use of a declaration, of what it overrides and of what overrides it, each with its line of code and \
         whether it reads or writes. Use it before renaming or changing something, or to see who writes a variable.",
    ),
    Entry::new::<Callers>(
        "callers",
        Reads::Index,
        "List the calls that can run a function, modifier or constructor, or that raise an event or error, also through \
         a base, `super`, an interface or abi.encodeCall. Use it to trace how code is reached. A call whose selector is \
         written as a string or a number is not seen.",
    ),
    Entry::new::<Entrypoints>(
        "entrypoints",
        Reads::Index,
        "List the external and public functions of each deployable contract: whether a stranger can call each (open, \
         restricted or unknown), its guards, its reentrancy lock, all that it writes, reads, calls and emits through internal \
         calls, and what it writes after a call. Use it to start a review, or to learn who can change a variable. \
         The line `unknown` is what could not be followed.",
    ),
    Entry::new::<Layout>(
        "layout",
        Reads::Index,
        "List the storage slots of a contract (inherited, transient and ERC-7201 ones too) or of a struct. Use it for \
         packing, proxies and reading raw storage. To compare two layouts, use `diff`.",
    ),
    Entry::new::<Selector>(
        "selector",
        Reads::Index,
        "Name the function, error or event behind a selector, a topic, calldata or revert data; also an interface id, a \
         role or a slot. Use it on hexadecimal from a trace or a failed test. It does not decode arguments.",
    ),
    Entry::new::<Check>(
        "check",
        Reads::Sources,
        "Give the compiler's errors and warnings, each with its source line. Use it after every edit. It generates no \
         code, so it is quicker than a build and does not find \"stack too deep\". Without solc it runs a subset of the \
         checks, and says so.",
    ),
    Entry::new::<Diff>(
        "diff",
        Reads::Sources,
        "Compare the storage layouts and ABIs of the files on disk with an older version, or of one contract with \
         another, and list what breaks. Use it after changing an upgradeable contract or a public interface.",
    ),
    Entry::new::<Query>(
        "query",
        Reads::Index,
        "Run one read-only SQLite SELECT over the index, for at most 10 s. Use it for what the other tools do not answer. \
         Views: files, imports, nodes, selectors, constant_values, docs, mapping_signatures, members, inherits, \
         overrides, storage_layout, storage_namespaces, gas_estimates, using_for, refs, call_sites, effects, \
         entry_points, entry_effects, entry_calls. They join on (path, offset), a declaration's place, as in: SELECT \
         r.path, r.line FROM nodes n JOIN refs r ON (r.target_path, r.target_offset) = (n.path, n.offset) WHERE n.name = \
         'fee'. The resource solidx://schema.sql explains each column, and so does: SELECT sql FROM sqlite_schema WHERE \
         name = 'nodes'.",
    ),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reads {
    Index,
    /// It needs no index.
    Sources,
}

pub struct Entry {
    pub name: &'static str,
    pub reads: Reads,
    description: &'static str,
    schema: fn() -> JsonObject,
    parse: fn(JsonObject) -> serde_json::Result<Box<dyn Arguments>>,
}

/// The arguments of one call.
pub struct Call {
    pub project: Option<String>,
    pub offset: usize,
    /// Those that only this tool takes.
    pub arguments: Box<dyn Arguments>,
}

/// The arguments that every tool takes, and the rest.
#[derive(Deserialize)]
struct Common {
    project: Option<String>,
    #[serde(default)]
    offset: usize,
    #[serde(flatten)]
    rest: JsonObject,
}

impl Entry {
    const fn new<A>(name: &'static str, reads: Reads, description: &'static str) -> Self
    where
        A: Arguments + JsonSchema + DeserializeOwned + 'static,
    {
        let parse = |arguments: JsonObject| Ok(Box::new(serde_json::from_value::<A>(arguments.into())?) as _);
        Entry { name, reads, description, schema: schema::<A>, parse }
    }

    pub fn describe(&self) -> Tool {
        // The index is only a cache of the sources.
        let annotations = ToolAnnotations::new().read_only(true).open_world(false);
        Tool::new(self.name, self.description, (self.schema)()).with_annotations(annotations)
    }

    pub fn call(&self, mut arguments: JsonObject) -> Result<Call> {
        let schema = Value::from((self.schema)());
        for (name, value) in &mut arguments {
            if let Some(expected) = schema["properties"][name]["type"].as_str()
                && let Some(meant) = value.as_str().and_then(|it| unquote(it, expected))
            {
                *value = meant;
            }
        }
        // Some models send null for each argument that they leave out.
        arguments.retain(|_, value| !value.is_null());
        let common: Common = serde_json::from_value(arguments.into()).map_err(|error| self.misuse(error))?;
        let arguments = (self.parse)(common.rest).map_err(|error| self.misuse(error))?;
        let project = common.project.filter(|it| !it.is_empty());
        Ok(Call { project, offset: common.offset, arguments })
    }

    fn misuse(&self, error: serde_json::Error) -> anyhow::Error {
        let schema = Value::from((self.schema)());
        let properties = schema["properties"].as_object().into_iter().flatten();
        let describe =
            |(name, property): (_, &Value)| format!("{name} ({})", property["type"].as_str().unwrap_or("any"));
        let known: Vec<String> = properties.map(describe).collect();
        anyhow!("{error}; `{}` takes {}", self.name, known.join(", "))
    }
}

/// The value that a client has turned into `text`, where the schema wants the type `expected`.
fn unquote(text: &str, expected: &str) -> Option<Value> {
    let trimmed = text.trim();
    match expected {
        "string" => None,
        _ if trimmed.is_empty() || trimmed == "null" => Some(Value::Null),
        "boolean" => trimmed.to_lowercase().parse::<bool>().ok().map(Value::from),
        "integer" => trimmed.parse::<i64>().ok().map(Value::from),
        "array" if trimmed.starts_with('[') => serde_json::from_str(trimmed).ok(),
        "array" => Some(json!([text])),
        _ => None,
    }
}

/// Flat, and with one type for each argument, since several agents refuse references and unions.
fn schema<A: JsonSchema>() -> JsonObject {
    let mut settings = SchemaSettings::draft2020_12();
    settings.inline_subschemas = true;
    settings.meta_schema = None;
    let mut root = settings.into_generator().into_root_schema_for::<A>();
    let mut schema = std::mem::take(root.ensure_object());
    schema.remove("title");
    if let Some(Value::Object(properties)) = schema.get_mut("properties") {
        for property in properties.values_mut().filter_map(Value::as_object_mut) {
            property.remove("default");
            if let Some(types) = property.get_mut("type")
                && let Some(first) = types.get(0)
            {
                *types = first.clone();
            }
        }
        let offset = json!({"type": "integer", "minimum": 0, "description": "Where to go on, as a cut answer says"});
        properties.insert("offset".into(), offset);
        let project = "The absolute path of the project or git worktree to ask about, if not the one that answers name";
        properties.insert("project".into(), json!({"type": "string", "description": project}));
    }
    schema
}
