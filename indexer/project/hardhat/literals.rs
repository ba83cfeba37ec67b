//! What a JavaScript or TypeScript module exports, as far as plain literals say it. Nothing is run.
//!
//! Constants at the top of the module are followed. Whatever is computed, imported or changed later is `Unknown`.

use std::collections::BTreeMap;
use std::rc::Rc;
use tree_sitter::Node;

/// Deeper literals, and longer lists, are not read.
const MAX_DEPTH: usize = 64;
const MAX_ITEMS: usize = 1024;

/// The module holds a statement, and that the expression.
const TOP_EXPRESSION_DEPTH: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Not set.
    Absent,
    /// Only running the module would tell.
    Unknown,
    Text(Rc<str>),
    Number(u64),
    Flag(bool),
    List(Rc<[Value]>),
    Object(Rc<Object>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object {
    pub fields: BTreeMap<String, Value>,
    /// It may have other fields too.
    pub is_open: bool,
}

impl Value {
    pub fn get(&self, key: &str) -> Value {
        match self {
            Value::Object(object) => {
                object.fields.get(key).cloned().unwrap_or(if object.is_open { Value::Unknown } else { Value::Absent })
            }
            Value::Unknown => Value::Unknown,
            _ => Value::Absent,
        }
    }

    /// This value, with nothing known of what lies at `keys`.
    fn forgetting(&self, keys: &[String]) -> Value {
        let (Value::Object(object), Some((key, inner))) = (self, keys.split_first()) else { return Value::Unknown };
        let mut object = Object::clone(object);
        object.fields.insert(key.clone(), self.get(key).forgetting(inner));
        Value::Object(object.into())
    }
}

impl Object {
    /// `{ ...other }`
    fn spread(&mut self, other: &Value) {
        let Value::Object(other) = other else { return self.open() };
        if other.is_open {
            self.open();
        }
        self.fields.extend(other.fields.clone());
    }

    /// Something unknown is laid over it.
    fn open(&mut self) {
        *self = Object { fields: BTreeMap::new(), is_open: true };
    }
}

/// The default export of the module, or its `module.exports`.
pub fn exported(text: &str) -> Value {
    let mut parser = tree_sitter::Parser::new();
    if parser.set_language(&tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into()).is_err() {
        return Value::Unknown;
    }
    let Some(tree) = parser.parse(text, None) else { return Value::Unknown };
    let mut module = Module { text, variables: BTreeMap::new(), changed: Vec::new() };
    module.find_changes(tree.root_node());
    let mut exported = Value::Unknown;
    for statement in children(tree.root_node()) {
        let declaration = statement.child_by_field_name("declaration").unwrap_or(statement);
        match declaration.kind() {
            "lexical_declaration" | "variable_declaration" => module.declare(declaration),
            _ => exported = module.export(statement).unwrap_or(exported),
        }
    }
    module.unchanged(&["module", "exports"], exported)
}

fn children(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).filter(|it| it.kind() != "comment").collect()
}

struct Module<'a> {
    text: &'a str,
    variables: BTreeMap<&'a str, Value>,
    /// Each `a.b.c` that is assigned to or added to anywhere.
    changed: Vec<Vec<String>>,
}

impl<'a> Module<'a> {
    fn text(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    fn find_changes(&mut self, root: Node) {
        // Each node, with how deep it lies.
        let mut pending = vec![(root, 0)];
        while let Some((node, depth)) = pending.pop() {
            pending.extend(children(node).into_iter().map(|it| (it, depth + 1)));
            let place = match node.kind() {
                // `module.exports = …` as a statement of the module itself is the export.
                "assignment_expression" if depth == TOP_EXPRESSION_DEPTH && self.is_export(node) => None,
                "assignment_expression" | "augmented_assignment_expression" => node.child_by_field_name("left"),
                "call_expression" => self.changed_by_call(node),
                _ => None,
            };
            self.changed.extend(place.and_then(|it| self.chain(it)));
        }
    }

    fn changed_by_call<'t>(&self, call: Node<'t>) -> Option<Node<'t>> {
        let function = call.child_by_field_name("function")?;
        match self.text(function.child_by_field_name("property")?) {
            "push" | "unshift" | "splice" | "pop" | "shift" => function.child_by_field_name("object"),
            "assign" => children(call.child_by_field_name("arguments")?).first().copied(),
            _ => None,
        }
    }

    /// The names in `a.b.c`, up to the first `[…]`.
    fn chain(&self, mut node: Node) -> Option<Vec<String>> {
        let mut names = Vec::new();
        while node.kind() != "identifier" {
            match node.kind() {
                "member_expression" => names.push(self.text(node.child_by_field_name("property")?).into()),
                "subscript_expression" => names.clear(),
                _ => {}
            }
            node = node.child_by_field_name("object").or_else(|| node.named_child(0))?;
        }
        names.push(self.text(node).into());
        names.reverse();
        Some(names)
    }

    /// `value`, which is kept at `place`, less what is changed there.
    fn unchanged(&self, place: &[&str], mut value: Value) -> Value {
        for chain in &self.changed {
            if let Some((start, keys)) = chain.split_at_checked(place.len())
                && start == place
            {
                value = value.forgetting(keys);
            }
        }
        value
    }

    fn declare(&mut self, declaration: Node) {
        for declarator in children(declaration) {
            let Some(name) = declarator.child_by_field_name("name").map(|it| self.text(it)) else { continue };
            let value = declarator.child_by_field_name("value").map_or(Value::Unknown, |it| self.value(it, 0));
            self.variables.insert(name, self.unchanged(&[name], value));
        }
    }

    fn is_export(&self, assignment: Node) -> bool {
        assignment.child_by_field_name("left").is_some_and(|it| self.text(it) == "module.exports")
    }

    fn export(&self, statement: Node) -> Option<Value> {
        let inner = statement.named_child(0)?;
        let exported = match statement.kind() {
            "export_statement" if statement.child(1)?.kind() == "=" => inner,
            "export_statement" => statement.child_by_field_name("value")?,
            "expression_statement" if self.is_export(inner) => inner.child_by_field_name("right")?,
            _ => return None,
        };
        Some(self.value(exported, 0))
    }

    fn value(&self, node: Node, depth: usize) -> Value {
        if depth >= MAX_DEPTH || node.is_error() {
            return Value::Unknown;
        }
        self.literal(node, depth + 1).unwrap_or(Value::Unknown)
    }

    fn literal(&self, node: Node, depth: usize) -> Option<Value> {
        let parts = children(node);
        let field = |name| node.child_by_field_name(name);
        Some(match node.kind() {
            "string" | "template_string" => {
                let fragment = |part: &Node| (part.kind() == "string_fragment").then(|| self.text(*part));
                Value::Text(parts.iter().map(fragment).collect::<Option<String>>()?.into())
            }
            "number" => Value::Number(self.text(node).replace('_', "").parse().ok()?),
            "true" | "false" => Value::Flag(node.kind() == "true"),
            "undefined" => Value::Absent,
            "identifier" | "shorthand_property_identifier" => self.variables.get(self.text(node))?.clone(),
            "member_expression" => match self.value(field("object")?, depth) {
                object @ Value::Object(_) => object.get(self.text(field("property")?)),
                _ => return None,
            },
            "parenthesized_expression" | "as_expression" | "satisfies_expression" | "non_null_expression" => {
                self.value(*parts.first()?, depth)
            }
            "call_expression" if self.text(field("function")?) == "defineConfig" => {
                self.value(*children(field("arguments")?).first()?, depth)
            }
            "array" => self.list(&parts, depth)?,
            "object" => self.object(&parts, depth)?,
            _ => return None,
        })
    }

    fn list(&self, parts: &[Node], depth: usize) -> Option<Value> {
        let mut items = Vec::new();
        for &part in parts {
            if part.kind() != "spread_element" {
                items.push(self.value(part, depth));
                continue;
            }
            let Value::List(more) = self.value(part.named_child(0)?, depth) else { return None };
            items.extend_from_slice(&more);
        }
        (items.len() <= MAX_ITEMS).then(|| Value::List(items.into()))
    }

    fn object(&self, parts: &[Node], depth: usize) -> Option<Value> {
        let mut object = Object::default();
        for &part in parts {
            let (key, value) = match part.kind() {
                "pair" => (part.child_by_field_name("key")?, self.value(part.child_by_field_name("value")?, depth)),
                "shorthand_property_identifier" => (part, self.value(part, depth)),
                "method_definition" => (part.child_by_field_name("name")?, Value::Unknown),
                "spread_element" => {
                    object.spread(&part.named_child(0).map_or(Value::Unknown, |it| self.value(it, depth)));
                    continue;
                }
                _ => {
                    object.open();
                    continue;
                }
            };
            let name = match key.kind() {
                "string" => self.value(key, depth),
                "computed_property_name" => self.value(key.named_child(0)?, depth),
                _ => Value::Text(self.text(key).into()),
            };
            match name {
                Value::Text(name) => {
                    object.fields.insert(name.to_string(), value);
                }
                _ => object.open(),
            }
        }
        Some(Value::Object(object.into()))
    }
}
