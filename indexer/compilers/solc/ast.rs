//! Reads bindings out of solc's syntax trees, in the forms of 0.4.26 and later.

use crate::compilers::results::Binding;
use crate::sources::FileId;
use rustc_hash::FxHashMap;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use solidx::syntax::source::Source;
use solidx::syntax::text::Span;
use std::collections::BTreeMap;

/// What one tree declares and uses, by solc's ids.
#[derive(Default)]
pub struct Names {
    declarations: Vec<Name>,
    uses: Vec<Name>,
}

struct Name {
    offset: u32,
    /// That of the declaration.
    id: i64,
}

impl Names {
    pub fn read(source: &Source, tree: &RawValue) -> Names {
        let mut names = Names::default();
        names.visit(source, &parse(tree));
        names
    }

    fn visit(&mut self, source: &Source, value: &Value) {
        match value {
            Value::Array(items) => {
                for item in items {
                    self.visit(source, item);
                }
            }
            Value::Object(node) => {
                self.record(source, node);
                for child in node.values() {
                    self.visit(source, child);
                }
            }
            _ => {}
        }
    }

    /// `None` if the node lacks a field, as a use of a built-in does.
    fn record(&mut self, source: &Source, node: &Map<String, Value>) -> Option<()> {
        let text = |key| node.get(key)?.as_str();
        let id = |key| node.get(key)?.as_i64();
        let span = parse_span(text("src")?)?;
        let last_name = |path: &str| span.end.checked_sub(path.rsplit('.').next()?.len() as u32);
        match text("nodeType") {
            // Only a name in inline assembly has a place and no type.
            None => self.uses.push(Name { offset: span.start, id: id("declaration")? }),
            Some("Identifier") => self.uses.push(Name { offset: span.start, id: id("referencedDeclaration")? }),
            Some("MemberAccess") => {
                self.uses.push(Name { offset: last_name(text("memberName")?)?, id: id("referencedDeclaration")? })
            }
            Some("IdentifierPath" | "UserDefinedTypeName") => {
                self.uses.push(Name { offset: last_name(text("name")?)?, id: id("referencedDeclaration")? });
            }
            Some(kind) if kind.ends_with("Definition") || matches!(kind, "VariableDeclaration" | "EnumValue") => {
                let name = text("name")?;
                // Before 0.8.2 a tree does not say where the name is.
                let in_outline = || source.symbols_in(span).find(|it| it.name == name).map(|it| it.offset);
                let offset = text("nameLocation").and_then(parse_span).map(|it| it.start).or_else(in_outline);
                self.declarations.push(Name { offset: offset?, id: id("id")? });
            }
            Some(_) => {}
        }
        Some(())
    }
}

/// Turns the ids of one compilation into places.
pub fn bind(files: Vec<(FileId, Names)>) -> impl Iterator<Item = (FileId, Vec<Binding>)> {
    let mut places = FxHashMap::default();
    for (file, names) in &files {
        places.extend(names.declarations.iter().map(|&Name { offset, id }| (id, (*file as u32, offset))));
    }
    files.into_iter().map(move |(file, names)| {
        let bindings = names.uses.iter().filter_map(|&Name { offset, id }| {
            places.get(&id).map(|&(target_file, target_offset)| Binding { offset, target_file, target_offset })
        });
        (file, bindings.collect())
    })
}

/// serde_json refuses what nests deeper than 128, as a long `else if` chain does, so that is read a level at a time.
fn parse(json: &RawValue) -> Value {
    let json = json.get();
    if let Ok(value) = serde_json::from_str(json) {
        return value;
    }
    if let Ok(fields) = serde_json::from_str::<BTreeMap<String, &RawValue>>(json) {
        return fields.into_iter().map(|(key, value)| (key, parse(value))).collect();
    }
    let items: Vec<&RawValue> = serde_json::from_str(json).unwrap_or_default();
    items.into_iter().map(parse).collect()
}

/// `start:length:file`
fn parse_span(src: &str) -> Option<Span> {
    let mut numbers = src.split(':').map(|it| it.parse::<u32>().ok());
    let start = numbers.next()??;
    Some(Span::new(start, start.checked_add(numbers.next()??)?))
}
