//! What each name in a piece stands for.

use super::Code;
use super::infer::Binding;
use crate::sema::builtins::Owner;
use crate::sema::resolve::{Member, Via, builtins};
use crate::sema::types::Def;
use crate::syntax::body::{Context, ExprId, Form, Node, StmtKind};
use crate::syntax::outline::Import;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::{Kind, TokenId};

#[derive(Clone, Debug)]
pub enum Meaning<'a> {
    /// The name in a declaration.
    Declares(Symbol<'a>),
    Uses(Target<'a>),
    /// Overloads that the code does not tell apart.
    Ambiguous(Vec<Target<'a>>),
    Unknown,
}

/// What a use refers to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target<'a> {
    pub def: Def<'a>,
    /// The import alias by which it is named.
    pub alias: Option<Symbol<'a>>,
}

impl<'a> Target<'a> {
    pub fn symbol(&self) -> Option<Symbol<'a>> {
        self.def.symbol()
    }
}

impl<'a> From<Symbol<'a>> for Target<'a> {
    fn from(symbol: Symbol<'a>) -> Self {
        Target { def: Def::Symbol(symbol), alias: None }
    }
}

impl<'a> From<&Member<'a>> for Target<'a> {
    fn from(member: &Member<'a>) -> Self {
        Target { def: member.def, alias: member.alias }
    }
}

impl<'a> From<&[Member<'a>]> for Meaning<'a> {
    fn from(members: &[Member<'a>]) -> Self {
        match members {
            [] => Meaning::Unknown,
            [only] => Meaning::Uses(only.into()),
            several => Meaning::Ambiguous(several.iter().map(Target::from).collect()),
        }
    }
}

impl<'a> Code<'_, 'a> {
    pub fn meaning(&self, at: TokenId) -> Meaning<'a> {
        let body = &*self.body;
        let name = self.body.word(at);
        if !body.kind(at).is_word() || body.form == Form::Pragma {
            return Meaning::Unknown;
        }
        if let Some(expr) = body.named_by(at) {
            if let Some(target) = self.target_before_typing(expr) {
                return Meaning::Uses(target);
            }
            return match &self.facts(expr).binding {
                Binding::Name(member) => Meaning::Uses(member.into()),
                Binding::Overloads(members) => members[..].into(),
                _ => Meaning::Unknown,
            };
        }
        if let Some(declared) = self.declared_at(at) {
            return Meaning::Declares(declared);
        }
        let found = match (body.named_argument_of(at), body.owner(at)) {
            (Some(list), _) => self.argument_names(list).into_iter().filter(|it| it.name == name).collect(),
            (None, Some(Node::Stmt(statement))) if body.kind(at) == Kind::Name => match body[statement].kind {
                StmtKind::Imported(imported) if imported == at => {
                    self.imported_source().map_or(Vec::new(), |it| self.resolver.file_scope(it, Some(name)))
                }
                // It only looks declared: see `Resolver::is_spurious`.
                StmtKind::Locals { .. } => self.resolver.lookup(self.place(at), name),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        found[..].into()
    }

    /// Whether the piece uses a name of Solidity whose declaration could not be singled out. Names in Yul do not count:
    /// a variable is always found by its scope, and the rest are instructions and labels.
    pub fn has_unbound_name(&self) -> bool {
        let body = &*self.body;
        if body.form == Form::Pragma {
            return false;
        }
        let is_use = |at| match body.named_by(at) {
            Some(expr) => body[expr].context != Context::Yul,
            None => body.named_argument_of(at).is_some(),
        };
        let mut uses = body.tokens().iter().filter(|&at| body.kind(at) == Kind::Name && is_use(at));
        uses.any(|at| !matches!(self.meaning(at), Meaning::Uses(_)))
    }

    /// The declaration that the token uses.
    pub fn target(&self, at: TokenId) -> Option<Symbol<'a>> {
        match self.meaning(at) {
            Meaning::Uses(target) => target.symbol(),
            _ => None,
        }
    }

    /// What an expression that is a name, or ends with one, stands for.
    pub fn member(&self, expr: ExprId) -> Option<Member<'a>> {
        match self.facts(expr).binding {
            Binding::Name(member) => Some(member),
            _ => None,
        }
    }

    /// The directive that this piece is, with the path of the file that it names.
    pub(crate) fn import(&self) -> Option<(&'a Import, Option<&'a str>)> {
        let imports = &self.source.outline.imports;
        let index = imports.partition_point(|import| import.span.start < self.body.span.start);
        let import = imports.get(index).filter(|import| self.body.span.contains(import.span.start))?;
        Some((import, self.source.import_targets.get(index)?.as_deref()))
    }

    /// The file that this import directive names.
    pub fn imported_source(&self) -> Option<&'a Source> {
        let (_, target) = self.import()?;
        self.resolver.world.source(target?)
    }

    /// What may be named in the braces of a call, or of call options.
    fn argument_names(&self, list: ExprId) -> Vec<Member<'a>> {
        if self.body.call(list).is_none() {
            return builtins(Owner::CallOption, self.source, None);
        }
        let Some(function) = self.function_called(list) else { return Vec::new() };
        function.arguments().iter().filter_map(|it| Some(Member::new(it.symbol?, Via::Scope))).collect()
    }
}
