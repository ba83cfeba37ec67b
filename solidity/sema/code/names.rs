//! What each name in a piece stands for.

use super::Code;
use super::infer::{Binding, Facts, Inference, Problem};
use crate::sema::builtins::Owner;
use crate::sema::resolve::{Member, Via, builtins};
use crate::sema::types::{Def, Type};
use crate::syntax::body::{Context, ExprId, ExprKind, Form, Node, StmtKind};
use crate::syntax::outline::{DeclKind, Import, Mutability};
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
        let (body, name) = (&*self.body, self.body.word(at));
        if !body.kind(at).is_word() || body.form == Form::Pragma {
            return Meaning::Unknown;
        }
        if let Some(expr) = body.named_by(at) {
            // A binding, or a bare name with one meaning, spares inferring the rest of the expression and reading the
            // files that it names. `infer_name` would give the same.
            let is_bare = matches!(body[expr].kind, ExprKind::Name(_)) && body[expr].context != Context::Yul;
            match self.compiler_binding(at) {
                Some(bound) if bound.name == name => return Meaning::Uses(bound.into()),
                None if is_bare
                    && !self.is_inferred(expr)
                    && !name.is_empty()
                    && let [only] = &self.resolver.lookup(self.place(at), name)[..] =>
                {
                    return Meaning::Uses(only.into());
                }
                _ => {}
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
        let is_use = |at| match body.named_by(at) {
            Some(expr) => body[expr].context != Context::Yul,
            None => body.named_argument_of(at).is_some(),
        };
        let mut uses = body.tokens().iter().filter(|&at| body.kind(at) == Kind::Name && is_use(at));
        body.form != Form::Pragma && uses.any(|at| !matches!(self.meaning(at), Meaning::Uses(_)))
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

    pub(super) fn compiler_binding(&self, at: TokenId) -> Option<Symbol<'a>> {
        if self.body.kind(at) != Kind::Name || !self.resolver.uses_bindings {
            return None;
        }
        self.resolver.world.binding(self.source, self.body.start(at)).filter(|&it| !self.resolver.is_spurious(it))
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

    pub(super) fn infer_name(&self, known: &Inference<'a>, expr: ExprId) -> Facts<'a> {
        // Only the name that stands in for a cursor is empty.
        let Some(at) = self.body.name_of(expr).filter(|&it| !self.body.token_span(it).is_empty()) else {
            return Type::Unknown.into();
        };
        if let Some(bound) = self.compiler_binding(at) {
            return self.bind(known, expr, self.member_for(known, expr, at, bound));
        }
        let candidates = self.candidates_in(known, expr);
        match candidates[..] {
            [] => self.unbound(known, expr, at),
            [only] => self.bind(known, expr, only),
            // A call tells them apart later.
            _ if self.body.call_of(expr).is_some() => {
                Facts { binding: Binding::Overloads(candidates.into()), ..Type::Unknown.into() }
            }
            _ => self.bind_one_of(known, expr, candidates),
        }
    }

    pub(super) fn bind(&self, known: &Inference<'a>, expr: ExprId, member: Member<'a>) -> Facts<'a> {
        Facts { binding: Binding::Name(member), ..self.member_type(known, expr, &member).into() }
    }

    /// Where several remain, what the compiler chose before the code was edited breaks the tie.
    pub(super) fn bind_one_of(&self, known: &Inference<'a>, expr: ExprId, members: Vec<Member<'a>>) -> Facts<'a> {
        let earlier = || {
            let at = self.body.name_of(expr).filter(|_| self.resolver.uses_bindings)?;
            let earlier = self.resolver.world.earlier_binding(self.source, self.body.start(at))?;
            members.iter().find(|it| it.symbol() == Some(earlier))
        };
        match if let [only] = &members[..] { Some(only) } else { earlier() } {
            Some(&member) => self.bind(known, expr, member),
            None => Facts { binding: Binding::Overloads(members.into()), ..Type::Unknown.into() },
        }
    }

    pub(super) fn member_type(&self, known: &Inference<'a>, expr: ExprId, member: &Member<'a>) -> Type<'a> {
        let place = self.place(self.body[expr].tokens.start);
        self.resolver.member_type(place, self.receiver_in(known, expr), member)
    }

    fn receiver_in<'k>(&self, known: &'k Inference<'a>, expr: ExprId) -> Option<&'k Type<'a>> {
        match self.body[expr].kind {
            ExprKind::Member { base, .. } => Some(&known[base].ty),
            _ => None,
        }
    }

    /// How a use reaches what the compiler bound it to.
    fn member_for(&self, known: &Inference<'a>, expr: ExprId, at: TokenId, bound: Symbol<'a>) -> Member<'a> {
        let receiver = self.receiver_in(known, expr);
        let is_static = matches!(receiver, Some(Type::Name(_) | Type::Module(_) | Type::Super(_)));
        if bound.name != self.body.word(at) || is_static && bound.is_externally_callable() {
            let found = self.candidates_in(known, expr).into_iter().find(|it| it.symbol() == Some(bound));
            if let Some(member) = found {
                return member;
            }
        }
        let via = match bound.kind {
            _ if receiver.is_none() || is_static => Via::Scope,
            DeclKind::Function if bound.parent().is_none() || bound.is_in_library() => Via::Attached,
            _ if bound.is_externally_callable() => Via::Instance,
            _ => Via::Scope,
        };
        Member::new(bound, via)
    }

    /// A name for which nothing was found.
    fn unbound(&self, known: &Inference<'a>, expr: ExprId, at: TokenId) -> Facts<'a> {
        let (resolver, name) = (self.resolver, self.body.word(at));
        let Some(receiver) = self.receiver_in(known, expr) else {
            let place = self.place(at);
            let is_certain = resolver.knows_scope(place, name)
                && resolver.lookup(place, name).iter().all(|it| it.symbol().is_none());
            return if is_certain { Problem::UnknownName.into() } else { Type::Unknown.into() };
        };
        if receiver.is_unknown() {
            return receiver.clone().into();
        }
        let problem = resolver.knows_members(self.place(at), receiver, name).then_some(Problem::UnknownMember);
        // `key.` is being typed, and this name starts the next line's statement.
        let bare = if self.body.starts_line(at) { resolver.lookup(self.place(at), name) } else { Vec::new() };
        match bare[..] {
            [] => problem.map_or(Type::Unknown.into(), Facts::from),
            [only] => {
                let ty = resolver.member_type(self.place(at), None, &only);
                Facts { binding: Binding::Name(only), problem, ..ty.into() }
            }
            _ => Facts { binding: Binding::Overloads(bare.into()), problem, ..Type::Unknown.into() },
        }
    }

    /// All that a name could stand for, before its arguments are looked at.
    pub fn candidates(&self, expr: ExprId) -> Vec<Member<'a>> {
        self.candidates_in(self.inference(expr), expr)
    }

    fn candidates_in(&self, known: &Inference<'a>, expr: ExprId) -> Vec<Member<'a>> {
        let Some(at) = self.body.name_of(expr) else { return Vec::new() };
        let (resolver, name) = (self.resolver, self.body.word(at));
        match (self.body[expr].context, self.receiver_in(known, expr)) {
            (Context::Yul, Some(_)) => builtins(Owner::YulSuffix, self.source, Some(name)),
            (Context::Yul, None) => self.yul_candidates(expr, at),
            (_, None) => resolver.lookup(self.place(at), name),
            // A path reaches more than a value does: inherited members, modifiers, private functions.
            (Context::Path, Some(Type::Name(named))) if let Type::Contract(owner) = **named => {
                resolver.qualified(owner, name)
            }
            (_, Some(receiver)) => resolver.members(self.place(at), receiver, Some(name)),
        }
    }

    fn yul_candidates(&self, expr: ExprId, at: TokenId) -> Vec<Member<'a>> {
        let (resolver, place, name) = (self.resolver, self.place(at), self.body.word(at));
        if self.body.call_of(expr).is_some() {
            return match resolver.local(place, name, |it| it.kind == DeclKind::YulFunction) {
                Some(declared) => vec![Member::new(declared, Via::Scope)],
                None => builtins(Owner::Opcode, self.source, Some(name)),
            };
        }
        // Before 0.6 an instruction needed no parentheses, so its name never meant a variable.
        let is_loose = self.source.predates(6);
        if is_loose && let opcode @ [_, ..] = &builtins(Owner::Opcode, self.source, Some(name))[..] {
            return opcode.to_vec();
        }
        let mut found = resolver.lookup(place, name);
        // Before 0.7, `x.slot` was written `x_slot`.
        if let Some(stem) = name.strip_suffix("_slot").or(name.strip_suffix("_offset")).filter(|_| found.is_empty()) {
            found = resolver.lookup(place, stem);
        }
        let is_usable = |it: Symbol| {
            match it.kind {
                DeclKind::Library => true,
                // It stood for its place in the code.
                DeclKind::Function => is_loose,
                kind => kind.is_variable() && it.mutability != Some(Mutability::Immutable),
            }
        };
        found.retain(|it| it.symbol().is_some_and(is_usable));
        found
    }
}
