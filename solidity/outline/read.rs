//! Parses the skeleton of one piece with tree-sitter, and reads its declarations and directives.

use super::Outline;
use super::decl::*;
use super::skeleton::Skeleton;
use super::tree;
use crate::syntax::{Form, Kind, Tokens, doc_comment, string_value};
use crate::text::{MAX_NESTING, Span};
use smol_str::SmolStr;

type Node<'n> = &'n tree::Node;

/// Appends what the piece declares to `out`.
pub fn read(tokens: &Tokens, out: &mut Outline) {
    if matches!(tokens.form, Form::Pragma | Form::ContractEnd) || tokens.indices().is_empty() {
        return;
    }
    let skeleton = Skeleton::new(tokens);
    let Some(tree) = tree::parse(&skeleton.text) else { return };
    Reader { tokens, skeleton: &skeleton, out, parent: None, start: 0 }.find_item(&tree, 0);
}

struct Reader<'r, 't> {
    tokens: &'r Tokens<'t>,
    skeleton: &'r Skeleton<'r, 't>,
    out: &'r mut Outline,
    parent: Option<usize>,
    /// Where the declaration or directive whose type is being read starts.
    start: u32,
}

impl<'t> Reader<'_, 't> {
    fn token(&self, node: Node) -> Option<usize> {
        self.skeleton.origin(node.start).token.filter(|_| !node.is_missing)
    }

    fn word(&self, node: Node) -> &'t str {
        self.token(node).map_or("", |at| self.tokens.word(at))
    }

    fn span(&self, node: Node) -> Span {
        let (first, last) = (node.start, node.end.saturating_sub(1).max(node.start));
        Span::new(self.skeleton.origin(first).span.start, self.skeleton.origin(last).span.end)
    }

    /// Where the scope of a block's variables ends: at its closing brace.
    fn scope_end(&self, block: Node) -> u32 {
        self.skeleton.origin(block.end.saturating_sub(1)).span.start
    }

    /// Looks through the made-up contract, and through errors, for the piece's one item.
    fn find_item(&mut self, node: Node, depth: usize) -> bool {
        let kind = match (node.kind, self.word(node)) {
            ("import_directive", _) => return self.import(node).is_some(),
            ("using_directive", _) => return self.using(node).is_some(),
            ("contract_declaration", "abstract" | "contract") => DeclKind::Contract,
            ("interface_declaration", _) => DeclKind::Interface,
            ("library_declaration", _) => DeclKind::Library,
            ("struct_declaration", _) => DeclKind::Struct,
            ("enum_declaration", _) => DeclKind::Enum,
            ("user_defined_type_definition", _) => DeclKind::ValueType,
            ("function_definition", _) => DeclKind::Function,
            ("constructor_definition", _) => DeclKind::Constructor,
            ("fallback_receive_definition", "receive") => DeclKind::Receive,
            ("fallback_receive_definition", _) => DeclKind::Fallback,
            ("modifier_definition", _) => DeclKind::Modifier,
            ("event_definition", _) => DeclKind::Event,
            ("error_declaration", _) => DeclKind::Error,
            ("state_variable_declaration", _) => DeclKind::StateVariable,
            _ => return depth < 4 && node.children.iter().any(|child| self.find_item(child, depth + 1)),
        };
        self.declare(kind, node, Span::default());
        true
    }

    /// Adds the declaration at `node`, and those inside it.
    fn declare(&mut self, kind: DeclKind, node: Node, scope: Span) {
        let (index, span) = (self.out.decls.len(), self.span(node));
        let Some(first) = self.token(node) else { return };
        let has_doc = self.parent.is_none() || matches!(kind, DeclKind::Field | DeclKind::EnumValue);
        let doc = has_doc.then(|| doc_comment(self.tokens.text, self.tokens.gap_before(first))).flatten();
        let mut decl = Decl {
            kind,
            name: SmolStr::default(),
            offset: span.start,
            span,
            scope,
            doc: doc.unwrap_or_default(),
            type_name: None,
            location: None,
            written_visibility: None,
            mutability: None,
            is_virtual: false,
            is_override: false,
            is_marked: false,
            clauses: None,
            up: self.parent.map_or(0, |parent| (index - parent) as u32),
            descendants: 0,
        };
        let is_leaf = matches!(node.kind, "identifier" | "yul_identifier" | "enum_value");
        let parts = if is_leaf { std::slice::from_ref(node) } else { &node.children };
        if kind.is_special_function() {
            decl.name = self.word(node).into();
        }
        self.start = span.start;
        parts.iter().for_each(|part| self.attribute(part, &mut decl));
        if decl.name.is_empty() && !matches!(kind, DeclKind::Parameter | DeclKind::Return) {
            return;
        }
        match kind {
            DeclKind::StateVariable => decl.mutability = decl.mutability.or(Some(Mutability::Mutable)),
            DeclKind::Modifier => {}
            _ if kind.is_callable() => decl.mutability = decl.mutability.or(Some(Mutability::Nonpayable)),
            _ => {}
        }
        self.out.decls.push(decl);
        let outer = self.parent.replace(index);
        if kind == DeclKind::YulFunction {
            self.yul_function(parts)
        } else {
            self.contents(parts, index)
        }
        self.parent = outer;
        self.out.decls[index].descendants = (self.out.decls.len() - index - 1) as u32;
    }

    fn attribute(&self, part: Node, decl: &mut Decl) {
        let word = self.word(part);
        let paths = || part.children.iter().filter(|it| it.kind == "user_defined_type").map(|it| self.path(it));
        match part.kind {
            "identifier" | "yul_identifier" | "enum_value" if decl.name.is_empty() && !word.is_empty() => {
                (decl.name, decl.offset) = (word.into(), self.span(part).start);
            }
            "type_name" | "primitive_type" => {
                decl.type_name = self.type_name(part, 0);
                // The grammar gives a function type the `public` or `private` of its variable.
                let mut stray = part.children.iter().filter_map(|it| Visibility::parse(self.word(it)));
                decl.written_visibility = stray.rfind(|&it| matches!(it, Visibility::Public | Visibility::Private));
            }
            "visibility" | "public" | "internal" => decl.written_visibility = Visibility::parse(word),
            "state_mutability" if word == "constant" => decl.mutability = Some(Mutability::View),
            "state_mutability" | "payable" | "constant" | "immutable" | "state_location" => {
                decl.mutability = Mutability::parse(word);
            }
            "memory" | "storage" | "calldata" => decl.location = Location::parse(word),
            "virtual" | "abstract" => decl.is_virtual = true,
            "indexed" | "anonymous" => decl.is_marked = true,
            "override_specifier" => {
                decl.is_override = true;
                paths().for_each(|path| decl.clauses.get_or_insert_default().overrides.push(path));
            }
            "inheritance_specifier" => decl.clauses.get_or_insert_default().bases.extend(paths()),
            "modifier_invocation" => {
                if let Some(first) = self.token(part) {
                    let written = self.tokens.one_line(first..self.tokens.chain_end(first));
                    decl.clauses.get_or_insert_default().modifiers.push(written);
                }
            }
            "function_body" | "struct_body" | "enum_body" if !word.is_empty() => decl.scope = self.span(part),
            _ => {}
        }
    }

    fn contents(&mut self, parts: &[tree::Node], index: usize) {
        let owner = &self.out.decls[index];
        let list_end = parts.iter().find(|part| part.kind == ")").map(|part| self.span(part).end);
        let end = if owner.has_body() || !self.tokens.is_finished { self.tokens.span.end } else { owner.span.end };
        let scope =
            list_end.filter(|_| owner.kind.is_callable()).map_or(Span::default(), |start| Span::new(start, end));
        let mut kind = DeclKind::Parameter;
        for part in parts {
            match part.kind {
                "returns" => kind = DeclKind::Return,
                "parameter" | "event_parameter" | "error_parameter" => self.declare(kind, part, scope),
                "return_type_definition" => self.declare_each(part, "parameter", DeclKind::Return, scope),
                "struct_body" => self.declare_each(part, "struct_member", DeclKind::Field, Span::default()),
                "enum_body" => self.declare_each(part, "enum_value", DeclKind::EnumValue, Span::default()),
                "function_body" => self.block(part, self.scope_end(part), 0),
                _ => {}
            }
        }
    }

    fn declare_each(&mut self, node: Node, child_kind: &str, kind: DeclKind, scope: Span) {
        node.children.iter().filter(|it| it.kind == child_kind).for_each(|it| self.declare(kind, it, scope));
    }

    fn block(&mut self, block: Node, end: u32, depth: usize) {
        for node in &block.children {
            let scope = Span::new(self.span(node).end, end);
            match node.kind {
                "variable_declaration_statement" => {
                    self.declare_each(node, "variable_declaration", DeclKind::Local, scope);
                }
                "yul_variable_declaration" => {
                    let after = self.token(node).map(|first| self.yul_statement_end(first));
                    let scope = Span::new(after.unwrap_or(scope.start), end);
                    self.declare_each(node, "yul_identifier", DeclKind::YulVariable, scope);
                }
                "yul_function_definition" => {
                    self.declare(DeclKind::YulFunction, node, Span::new(self.span(block).start, end));
                }
                _ if depth > 4 * MAX_NESTING => {}
                "block_statement" | "assembly_statement" | "yul_block" => {
                    self.block(node, self.scope_end(node), depth + 1);
                }
                "statement" | "ERROR" => self.block(node, end, depth + 1),
                _ => {}
            }
        }
    }

    /// Just past the value of the `let` at `first`.
    fn yul_statement_end(&self, first: usize) -> u32 {
        let tokens = self.tokens;
        let names = (first + 2..).step_by(2).find(|&at| tokens.kind(at) != Kind::Comma).unwrap_or(first);
        if tokens.word(names) != ":=" {
            return tokens.start(names);
        }
        let end = if tokens.ends_operand(tokens.after(names)) { tokens.chain_end(names + 1) } else { names + 1 };
        tokens.start(end) + u32::from(tokens.kind(end) == Kind::CloseBrace)
    }

    fn yul_function(&mut self, parts: &[tree::Node]) {
        let Some(body) = parts.last().filter(|it| it.kind == "yul_block") else { return };
        let scope = Span::new(self.span(body).start, self.scope_end(body));
        let mut kind = None;
        for part in parts {
            match (part.kind, kind) {
                ("(", _) => kind = Some(DeclKind::Parameter),
                ("->", _) => kind = Some(DeclKind::Return),
                ("yul_identifier", Some(kind)) => self.declare(kind, part, scope),
                _ => {}
            }
        }
        self.block(body, scope.end, 0);
    }

    fn path(&self, node: Node) -> Path {
        Path(node.children.iter().filter(|it| it.kind == "identifier").map(|it| self.word(it).into()).collect())
    }

    fn type_name(&self, node: Node, depth: usize) -> Option<TypeName> {
        if depth > MAX_NESTING {
            return None;
        }
        let inner = |node| self.type_name(node, depth + 1);
        let parts = &node.children;
        match (node.kind, parts.first()?.kind) {
            ("primitive_type", _) if parts.len() == 2 => Some(TypeName::Elementary("address payable".into())),
            ("primitive_type", _) => Some(TypeName::Elementary(self.word(node).into())),
            ("user_defined_type", _) => Some(TypeName::Named(self.path(node))),
            (_, "primitive_type" | "user_defined_type") => self.type_name(&parts[0], depth),
            (_, "type_name") => {
                let open = self.token(parts.get(1)?)?;
                let length = self.tokens.one_line(self.tokens.inside(open)).into();
                let bracket = self.tokens.start(open).saturating_sub(self.start);
                Some(TypeName::Array(Nested(Box::new(ArrayName { element: inner(&parts[0])?, length, bracket }))))
            }
            (_, "mapping") => {
                let (key, value) = parts.split_at(parts.iter().position(|it| it.kind == "=>")?);
                let name = |side: &[tree::Node]| {
                    side.iter().find(|it| it.kind == "identifier").map_or("", |it| self.word(it)).into()
                };
                Some(TypeName::Mapping(Nested(Box::new(MappingName {
                    key: inner(key.get(2)?)?,
                    key_name: name(key),
                    value: inner(value.get(1)?)?,
                    value_name: name(value),
                }))))
            }
            (_, "function") => {
                let slots = |kind| {
                    let slots = parts.iter().filter(|it| it.kind == kind).map(|slot| {
                        let location = slot.children.get(1).and_then(|it| Location::parse(self.word(it)));
                        Some((inner(slot.children.first()?)?, location))
                    });
                    slots.collect::<Option<Vec<_>>>()
                };
                let words = || parts.iter().map(|it| self.word(it));
                Some(TypeName::Function(Nested(Box::new(FunctionName {
                    parameters: slots("parameter")?,
                    returns: slots("return_parameter")?,
                    is_external: words().find_map(Visibility::parse) == Some(Visibility::External),
                    mutability: words().find_map(Mutability::parse).unwrap_or(Mutability::Nonpayable),
                }))))
            }
            _ => None,
        }
    }

    fn import(&mut self, node: Node) -> Option<()> {
        let parts = &node.children;
        let string = self.token(parts.iter().find(|it| it.kind == "string")?)?;
        let mut names =
            if parts.iter().any(|it| it.kind == "{") { ImportedNames::Listed(Vec::new()) } else { ImportedNames::All };
        for pair in parts.windows(2).filter(|pair| pair[1].kind == "identifier" && !pair[1].is_missing) {
            let (name, span) = (SmolStr::from(self.word(&pair[1])), self.span(&pair[1]));
            match (&mut names, pair[0].kind) {
                (ImportedNames::Listed(listed), "as") => {
                    let last = listed.last_mut()?;
                    (last.alias, last.span.end) = (Some(name), span.end);
                    self.declare(DeclKind::Alias, &pair[1], Span::default());
                }
                (ImportedNames::Listed(listed), _) => listed.push(ImportedName { name, alias: None, span }),
                (_, "as") => {
                    names = ImportedNames::Namespace;
                    self.declare(DeclKind::Namespace, &pair[1], Span::default());
                }
                _ => {}
            }
        }
        let path = String::from_utf8_lossy(&string_value(self.tokens.word(string))).into_owned();
        self.out.imports.push(Import { span: self.span(node), path, path_span: self.tokens[string].span, names });
        Some(())
    }

    fn using(&mut self, node: Node) -> Option<()> {
        let mut using = Using { span: self.span(node), entries: Vec::new(), target: None, is_global: false };
        self.start = using.span.start;
        let mut has_target = false;
        for part in &node.children {
            let entry = |named: Node, operator: Option<Node>| {
                let offset = named.children.last().map_or(0, |last| self.span(last).start);
                UsingEntry { path: self.path(named), offset, operator: operator.map(|it| self.word(it).into()) }
            };
            match part.kind {
                "type_alias" => using.entries.push(entry(part, None)),
                "using_alias" => using.entries.push(entry(part.children.first()?, part.children.get(2))),
                "type_name" => (using.target, has_target) = (Some(self.type_name(part, 0)?), true),
                "any_source_type" => has_target = !self.word(part).is_empty(),
                "global" => using.is_global = true,
                _ => {}
            }
        }
        has_target.then(|| self.out.usings.push(using))
    }
}
