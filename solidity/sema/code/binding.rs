//! Binds a name to its declaration.
//!
//! There are two steps. `look_up` takes the compiler's binding if there is one, and otherwise gathers the candidates
//! from the scopes around the name or from the members of its receiver. `infer_name` then gives the candidate its type,
//! or leaves several for the call to choose from. In `token.transfer(to, 1)`, the first step finds `transfer` from the
//! type of `token` alone. Only the second needs the types of its parameters, which may be declared in other files.

use super::infer::{Binding, Facts, Inference, Problem};
use super::{Code, Target};
use crate::sema::builtins::Owner;
use crate::sema::resolve::{Member, Via, builtins};
use crate::sema::types::Type;
use crate::syntax::body::{Context, ExprId, ExprKind};
use crate::syntax::outline::{DeclKind, Mutability};
use crate::syntax::source::Symbol;
use crate::syntax::{Kind, TokenId};

/// What looking a name up finds.
enum Lookup<'a> {
    /// The compiler bound it to this.
    Compiled(Symbol<'a>),
    Candidates(Vec<Member<'a>>),
}

impl<'a> Code<'_, 'a> {
    /// `type_of` is asked for the receiver's type, and only if that is needed.
    fn look_up(&self, expr: ExprId, at: TokenId, type_of: impl FnOnce(ExprId) -> Type<'a>) -> Lookup<'a> {
        if let Some(bound) = self.compiler_binding(at) {
            return Lookup::Compiled(bound);
        }
        let receiver = self.receiver(expr).map(type_of);
        Lookup::Candidates(self.candidates_after(receiver.as_ref(), expr))
    }

    /// What a name stands for, if looking it up settles that. `None` means to ask the inference, which may have run.
    pub(super) fn target_before_typing(&self, expr: ExprId) -> Option<Target<'a>> {
        if self.is_inferred(expr) {
            return None;
        }
        let at = self.written_name(expr)?;
        // The type of a bare name does not depend on the rest of its statement.
        let type_of = |receiver: ExprId| match self.body[receiver].kind {
            ExprKind::Name(_) => self.infer(receiver)[receiver].ty.clone(),
            _ => self.type_of(receiver).clone(),
        };
        match self.look_up(expr, at, type_of) {
            // Under another name it is reached through an alias, which `member_for` finds.
            Lookup::Compiled(bound) if bound.name == self.body.word(at) => Some(bound.into()),
            Lookup::Candidates(candidates) if candidates.len() == 1 => candidates.first().map(Target::from),
            _ => None,
        }
    }

    pub(super) fn infer_name(&self, known: &Inference<'a>, expr: ExprId) -> Facts<'a> {
        let Some(at) = self.written_name(expr) else { return Type::Unknown.into() };
        let candidates = match self.look_up(expr, at, |receiver| known[receiver].ty.clone()) {
            Lookup::Compiled(bound) => return self.bind(known, expr, self.member_for(known, expr, at, bound)),
            Lookup::Candidates(candidates) => candidates,
        };
        match candidates[..] {
            [] => self.unbound(known, expr, at),
            [only] => self.bind(known, expr, only),
            // A call tells them apart later.
            _ if self.body.call_of(expr).is_some() => overloaded(candidates),
            _ => self.bind_one_of(known, expr, candidates),
        }
    }

    /// `None` also for the empty name that stands in for a cursor.
    fn written_name(&self, expr: ExprId) -> Option<TokenId> {
        self.body.name_of(expr).filter(|&name| !self.body.token_span(name).is_empty())
    }

    fn compiler_binding(&self, at: TokenId) -> Option<Symbol<'a>> {
        if self.body.kind(at) != Kind::Name || !self.resolver.uses_bindings {
            return None;
        }
        let bound = self.resolver.world.binding(self.source, self.body.start(at))?;
        if self.resolver.is_spurious(bound) { None } else { Some(bound) }
    }

    fn bind(&self, known: &Inference<'a>, expr: ExprId, member: Member<'a>) -> Facts<'a> {
        Facts { binding: Binding::Name(member), ..self.member_type(known, expr, &member).into() }
    }

    /// Where several remain, what the compiler chose before the code was edited breaks the tie.
    pub(super) fn bind_one_of(&self, known: &Inference<'a>, expr: ExprId, members: Vec<Member<'a>>) -> Facts<'a> {
        let chosen = match members[..] {
            [only] => Some(only),
            _ => self.earlier_choice(expr, &members),
        };
        match chosen {
            Some(member) => self.bind(known, expr, member),
            None => overloaded(members),
        }
    }

    fn earlier_choice(&self, expr: ExprId, members: &[Member<'a>]) -> Option<Member<'a>> {
        if !self.resolver.uses_bindings {
            return None;
        }
        let at = self.body.name_of(expr)?;
        let earlier = self.resolver.world.earlier_binding(self.source, self.body.start(at))?;
        members.iter().copied().find(|member| member.symbol() == Some(earlier))
    }

    pub(super) fn member_type(&self, known: &Inference<'a>, expr: ExprId, member: &Member<'a>) -> Type<'a> {
        let place = self.place(self.body[expr].tokens.start);
        self.resolver.member_type(place, self.receiver_in(known, expr), member)
    }

    /// What stands before the dot.
    fn receiver(&self, expr: ExprId) -> Option<ExprId> {
        match self.body[expr].kind {
            ExprKind::Member { base, .. } => Some(base),
            _ => None,
        }
    }

    fn receiver_in<'k>(&self, known: &'k Inference<'a>, expr: ExprId) -> Option<&'k Type<'a>> {
        self.receiver(expr).map(|receiver| &known[receiver].ty)
    }

    /// Whether the receiver of `callee`, which names `declared`, is its first argument. Not for use during inference.
    pub(super) fn is_attached(&self, callee: ExprId, declared: Symbol) -> bool {
        let Some(receiver) = self.receiver(callee) else { return false };
        if !can_be_attached(declared) {
            return false;
        }
        let name = self.body.name_of(self.body.without_parentheses(receiver));
        let qualifier = name.and_then(|name| self.target(name));
        !qualifier.is_some_and(|it| matches!(it.kind, DeclKind::Library | DeclKind::Namespace))
    }

    /// How a use reaches what the compiler bound it to.
    fn member_for(&self, known: &Inference<'a>, expr: ExprId, at: TokenId, bound: Symbol<'a>) -> Member<'a> {
        let receiver = self.receiver_in(known, expr);
        let is_static = matches!(receiver, Some(Type::Name(_) | Type::Module(_) | Type::Super(_)));
        let is_aliased = bound.name != self.body.word(at);
        if is_aliased || is_static && bound.is_externally_callable() {
            let candidates = self.candidates_after(receiver, expr);
            if let Some(member) = candidates.into_iter().find(|it| it.symbol() == Some(bound)) {
                return member;
            }
        }
        let via = if receiver.is_none() || is_static {
            Via::Scope
        } else if can_be_attached(bound) {
            Via::Attached
        } else if bound.is_externally_callable() {
            Via::Instance
        } else {
            Via::Scope
        };
        Member::new(bound, via)
    }

    /// A name for which nothing was found.
    fn unbound(&self, known: &Inference<'a>, expr: ExprId, at: TokenId) -> Facts<'a> {
        let resolver = self.resolver;
        let name = self.body.word(at);
        let place = self.place(at);
        let Some(receiver) = self.receiver_in(known, expr) else {
            let is_certain = resolver.knows_scope(place, name)
                && resolver.lookup(place, name).iter().all(|it| it.symbol().is_none());
            return if is_certain { Problem::UnknownName.into() } else { Type::Unknown.into() };
        };
        if receiver.is_unknown() {
            return receiver.clone().into();
        }
        let problem = resolver.knows_members(place, receiver, name).then_some(Problem::UnknownMember);
        // `key.` is being typed, and this name starts the next line's statement.
        let bare = if self.body.starts_line(at) { resolver.lookup(place, name) } else { Vec::new() };
        match bare[..] {
            [] => problem.map_or(Type::Unknown.into(), Facts::from),
            [only] => {
                let ty = resolver.member_type(place, None, &only);
                Facts { binding: Binding::Name(only), problem, ..ty.into() }
            }
            _ => Facts { problem, ..overloaded(bare) },
        }
    }

    /// All that a name could stand for, before its arguments are looked at.
    pub fn candidates(&self, expr: ExprId) -> Vec<Member<'a>> {
        self.candidates_after(self.receiver_in(self.inference(expr), expr), expr)
    }

    fn candidates_after(&self, receiver: Option<&Type<'a>>, expr: ExprId) -> Vec<Member<'a>> {
        let Some(at) = self.body.name_of(expr) else { return Vec::new() };
        let resolver = self.resolver;
        let name = self.body.word(at);
        match (self.body[expr].context, receiver) {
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
        let resolver = self.resolver;
        let place = self.place(at);
        let name = self.body.word(at);
        if self.body.call_of(expr).is_some() {
            return match resolver.local(place, name, |it| it.kind == DeclKind::YulFunction) {
                Some(declared) => vec![Member::new(declared, Via::Scope)],
                None => builtins(Owner::Opcode, self.source, Some(name)),
            };
        }
        // Before 0.6 an instruction needed no parentheses, so its name never meant a variable.
        let is_loose = self.source.predates(6);
        if is_loose {
            let opcodes = builtins(Owner::Opcode, self.source, Some(name));
            if !opcodes.is_empty() {
                return opcodes;
            }
        }
        let mut found = resolver.lookup(place, name);
        // Before 0.7, `x.slot` was written `x_slot`.
        if found.is_empty()
            && let Some(stem) = name.strip_suffix("_slot").or(name.strip_suffix("_offset"))
        {
            found = resolver.lookup(place, stem);
        }
        let is_usable = |symbol: Symbol| match symbol.kind {
            DeclKind::Library => true,
            // It stood for its place in the code.
            DeclKind::Function => is_loose,
            kind => kind.is_variable() && symbol.mutability != Some(Mutability::Immutable),
        };
        found.retain(|member| member.symbol().is_some_and(is_usable));
        found
    }
}

/// Whether `using … for` can attach it: it is a free function, or one of a library.
fn can_be_attached(symbol: Symbol) -> bool {
    symbol.kind == DeclKind::Function && (symbol.parent().is_none() || symbol.is_in_library())
}

fn overloaded(members: Vec<Member>) -> Facts {
    Facts { binding: Binding::Overloads(members.into()), ..Type::Unknown.into() }
}
