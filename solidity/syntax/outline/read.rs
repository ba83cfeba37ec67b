//! Parses the skeleton of one piece with tree-sitter, and reads its declarations and directives.

use super::decl::*;
use super::directives::*;
use super::skeleton::Skeleton;
use super::{Outline, locals, tree, type_names};
use crate::syntax::body::{Body, ExprId, Form};
use crate::syntax::text::Span;
use crate::syntax::{TokenId, doc_comment, string_value};
use smol_str::SmolStr;

type Node<'n> = &'n tree::Node;

/// How far down the tree a piece's item can be, under the made-up contract and under errors.
const MAX_ITEM_DEPTH: usize = 4;

/// Appends what the piece declares to `out`.
pub fn read(body: &Body, out: &mut Outline) {
    if matches!(body.form, Form::Pragma | Form::ContractEnd) || body.tokens().is_empty() {
        return;
    }
    let skeleton = Skeleton::new(body);
    let Some(tree) = tree::parse(&skeleton.text) else { return };
    Reader { body, skeleton: &skeleton, out, parent: None }.find_item(&tree, 0);
}

struct Reader<'r, 't> {
    body: &'r Body<'t>,
    skeleton: &'r Skeleton<'r, 't>,
    out: &'r mut Outline,
    parent: Option<usize>,
}

impl<'t> Reader<'_, 't> {
    fn token(&self, node: Node) -> Option<TokenId> {
        if node.is_missing { None } else { self.skeleton.origin(node.start).token }
    }

    fn word(&self, node: Node) -> &'t str {
        self.token(node).map_or("", |at| self.body.word(at))
    }

    /// The type or path that a word of the skeleton stands for.
    fn expr(&self, node: Node) -> Option<ExprId> {
        let first = self.body.expr_of(self.token(node)?)?;
        Some(self.body[self.body[first].full].root)
    }

    fn path(&self, node: Node) -> Option<Path> {
        type_names::path(self.body, self.expr(node)?)
    }

    fn type_name(&self, node: Node, start: u32) -> Option<TypeName> {
        type_names::type_name(self.body, self.expr(node)?, start)
    }

    fn span(&self, node: Node) -> Span {
        let first = node.start;
        let last = node.end.saturating_sub(1).max(node.start);
        Span::new(self.skeleton.origin(first).span.start, self.skeleton.origin(last).span.end)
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
            _ => return depth < MAX_ITEM_DEPTH && node.children.iter().any(|child| self.find_item(child, depth + 1)),
        };
        self.declare(kind, node, Span::default());
        true
    }

    /// Adds the declaration at `node`, and those inside it.
    fn declare(&mut self, kind: DeclKind, node: Node, scope: Span) {
        let index = self.out.decls.len();
        let span = self.span(node);
        let Some(first) = self.token(node) else { return };
        let has_doc = self.parent.is_none() || matches!(kind, DeclKind::Field | DeclKind::EnumValue);
        let doc = if has_doc { doc_comment(self.body.text, self.body.gap_before(first)) } else { None };
        let up = self.parent.map_or(0, |parent| (index - parent) as u32);
        let mut decl = Decl { doc: doc.unwrap_or_default(), up, ..Decl::new(kind, span, scope) };
        let is_leaf = matches!(node.kind, "identifier" | "enum_value");
        let parts = if is_leaf { std::slice::from_ref(node) } else { &node.children };
        if kind.is_special_function() {
            decl.name = self.word(node).into();
        }
        for part in parts {
            self.attribute(part, &mut decl);
        }
        if decl.name.is_empty() && !matches!(kind, DeclKind::Parameter | DeclKind::Return) {
            return;
        }
        match kind {
            DeclKind::StateVariable => decl.mutability = decl.mutability.or(Some(Mutability::Mutable)),
            DeclKind::Modifier => {}
            _ if kind.is_callable() => {
                decl.state_mutability = decl.state_mutability.or(Some(StateMutability::Nonpayable))
            }
            _ => {}
        }
        self.out.decls.push(decl);
        let outer = self.parent.replace(index);
        self.contents(parts, index);
        self.parent = outer;
        self.out.decls[index].descendants = (self.out.decls.len() - index - 1) as u32;
    }

    fn attribute(&self, part: Node, decl: &mut Decl) {
        let word = self.word(part);
        let paths = || part.children.iter().filter(|it| it.kind == "user_defined_type").filter_map(|it| self.path(it));
        match part.kind {
            "identifier" | "enum_value" if decl.name.is_empty() && !word.is_empty() => {
                decl.name = word.into();
                decl.offset = self.span(part).start;
            }
            "type_name" | "primitive_type" => decl.type_name = self.type_name(part, decl.span.start),
            "visibility" | "public" | "internal" => decl.written_visibility = Visibility::parse(word),
            "state_mutability" | "payable" => decl.state_mutability = StateMutability::of_keyword(word),
            "constant" | "immutable" | "state_location" => decl.mutability = Mutability::parse(word),
            "memory" | "storage" | "calldata" => decl.location = Location::parse(word),
            "abstract" => decl.is_abstract = true,
            "virtual" => decl.is_virtual = true,
            "indexed" => decl.is_indexed = true,
            "anonymous" => decl.is_anonymous = true,
            "override_specifier" => {
                decl.is_override = true;
                for path in paths() {
                    decl.clauses.get_or_insert_default().overrides.push(path);
                }
            }
            "inheritance_specifier" => decl.clauses.get_or_insert_default().bases.extend(paths()),
            "modifier_invocation" => {
                let written = self.expr(part).map(|it| self.body.one_line(self.body[it].tokens));
                decl.clauses.get_or_insert_default().modifiers.extend(written);
            }
            "function_body" | "struct_body" | "enum_body" if !word.is_empty() => decl.scope = self.span(part),
            _ => {}
        }
    }

    fn contents(&mut self, parts: &[tree::Node], index: usize) {
        let owner = &self.out.decls[index];
        let list_end = parts.iter().find(|part| part.kind == ")").map(|part| self.span(part).end);
        let end = if owner.has_body() || !self.body.is_finished { self.body.span.end } else { owner.span.end };
        let is_callable = owner.kind.is_callable();
        let scope = match list_end {
            Some(start) if is_callable => Span::new(start, end),
            _ => Span::default(),
        };
        let mut kind = DeclKind::Parameter;
        for part in parts {
            match part.kind {
                "returns" => kind = DeclKind::Return,
                "parameter" | "event_parameter" | "error_parameter" => self.declare(kind, part, scope),
                "return_type_definition" => self.declare_each(part, "parameter", DeclKind::Return, scope),
                "struct_body" => self.declare_each(part, "struct_member", DeclKind::Field, Span::default()),
                "enum_body" => self.declare_each(part, "enum_value", DeclKind::EnumValue, Span::default()),
                _ => {}
            }
        }
        if is_callable && let Some(block) = self.body.block {
            locals::read(self.body, block, &mut self.out.decls, index);
        }
    }

    fn declare_each(&mut self, node: Node, child_kind: &str, kind: DeclKind, scope: Span) {
        for child in node.children.iter().filter(|it| it.kind == child_kind) {
            self.declare(kind, child, scope);
        }
    }

    fn import(&mut self, node: Node) -> Option<()> {
        let parts = &node.children;
        let string = self.token(parts.iter().find(|it| it.kind == "string")?)?;
        let mut names =
            if parts.iter().any(|it| it.kind == "{") { ImportedNames::Listed(Vec::new()) } else { ImportedNames::All };
        for (before, part) in parts.iter().zip(parts.iter().skip(1)) {
            if part.kind != "identifier" || part.is_missing {
                continue;
            }
            let name = SmolStr::from(self.word(part));
            let span = self.span(part);
            match (&mut names, before.kind) {
                (ImportedNames::Listed(listed), "as") => {
                    let last = listed.last_mut()?;
                    last.alias = Some(name);
                    last.span.end = span.end;
                    self.declare(DeclKind::Alias, part, Span::default());
                }
                (ImportedNames::Listed(listed), _) => listed.push(ImportedName { name, alias: None, span }),
                (_, "as") => {
                    names = ImportedNames::Namespace;
                    self.declare(DeclKind::Namespace, part, Span::default());
                }
                _ => {}
            }
        }
        let path = String::from_utf8_lossy(&string_value(self.body.word(string))).into_owned();
        self.out.imports.push(Import { span: self.span(node), path, path_span: self.body.token_span(string), names });
        Some(())
    }

    fn using(&mut self, node: Node) -> Option<()> {
        let mut using = Using { span: self.span(node), entries: Vec::new(), target: None, is_global: false };
        let mut has_target = false;
        for part in &node.children {
            let entry = |named: Node, operator: Option<Node>| {
                let offset = self.body.start(self.body[self.expr(named)?].tokens.last()?);
                Some(UsingEntry { path: self.path(named)?, offset, operator: operator.map(|it| self.word(it).into()) })
            };
            match part.kind {
                "type_alias" => using.entries.extend(entry(part, None)),
                "using_alias" => using.entries.extend(entry(part.children.first()?, part.children.get(2))),
                "type_name" => {
                    using.target = Some(self.type_name(part, using.span.start)?);
                    has_target = true;
                }
                "any_source_type" => has_target = !self.word(part).is_empty(),
                "global" => using.is_global = true,
                _ => {}
            }
        }
        if !has_target {
            return None;
        }
        self.out.usings.push(using);
        Some(())
    }
}
