//! What each name in a piece stands for.

use super::{Code, remember};
use crate::builtins::Owner;
use crate::outline::{DeclKind, Mutability};
use crate::resolve::{Member, Via, builtins};
use crate::source::Symbol;
use crate::syntax::{Form, Kind};
use crate::types::Type;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Meaning<'a> {
    /// The name in a declaration.
    Declares(Symbol<'a>),
    Uses(Member<'a>),
    /// Overloads that the code does not tell apart.
    Ambiguous(Rc<[Member<'a>]>),
    Unknown,
}

impl<'a> Code<'_, 'a> {
    pub fn meaning(&self, at: usize) -> Meaning<'a> {
        let Some(memo) = self.memo.get(at) else { return Meaning::Unknown };
        remember(&memo.meaning, || self.resolver.deeper(|| self.resolve(at)).unwrap_or(Meaning::Unknown))
    }

    /// The declaration that the token uses. Quicker than `meaning` where the compiler's binding holds.
    pub fn target(&self, at: usize) -> Option<Symbol<'a>> {
        self.compiler_binding(at).or_else(|| match self.meaning(at) {
            Meaning::Uses(member) => member.symbol(),
            _ => None,
        })
    }

    fn compiler_binding(&self, at: usize) -> Option<Symbol<'a>> {
        let is_name = self.tokens.kind(at) == Kind::Name;
        is_name
            .then(|| self.resolver.world.binding(self.source, self.tokens.start(at)))
            .flatten()
            .filter(|&it| !self.resolver.is_accident(it))
    }

    fn resolve(&self, at: usize) -> Meaning<'a> {
        let tokens = &self.tokens;
        if !tokens.kind(at).is_word() || tokens.form == Form::Pragma {
            return Meaning::Unknown;
        }
        if let Some(declared) =
            self.source.symbol_at(tokens.start(at)).filter(|&it| !it.name.is_empty() && !self.resolver.is_accident(it))
        {
            return Meaning::Declares(declared);
        }
        let bound = self.compiler_binding(at);
        // A bare name has only one way to reach its declaration.
        if let Some(bound) =
            bound.filter(|it| it.name == tokens.word(at) && tokens.kind(tokens.before(at)) != Kind::Dot)
        {
            return Meaning::Uses(Member::new(bound, Via::Scope));
        }
        let candidates = self.candidates(at);
        let among = |bound: Symbol<'a>, all: &[Member<'a>]| all.iter().find(|it| it.symbol() == Some(bound)).copied();
        if let Some(bound) = bound {
            return Meaning::Uses(among(bound, &candidates).unwrap_or_else(|| self.member_for(at, bound)));
        }
        let remaining = if candidates.len() > 1 { self.narrow(at, candidates) } else { candidates };
        match remaining[..] {
            [] => Meaning::Unknown,
            [only] => Meaning::Uses(only),
            _ => {
                let earlier = self.resolver.world.earlier_binding(self.source, tokens.start(at));
                earlier.and_then(|it| among(it, &remaining)).map_or(Meaning::Ambiguous(remaining.into()), Meaning::Uses)
            }
        }
    }

    /// How a use reaches what the compiler bound it to, where our own lookup did not find that.
    fn member_for(&self, at: usize, bound: Symbol<'a>) -> Member<'a> {
        let is_member = self.tokens.kind(self.tokens.before(at)) == Kind::Dot;
        let is_attachable = bound.kind == DeclKind::Function && (bound.parent().is_none() || bound.is_in_library());
        let via = match self.receiver(at) {
            _ if !is_member => Via::Scope,
            Some(Type::Name(_) | Type::Module(_) | Type::Super(_)) => Via::Scope,
            _ if is_attachable => Via::Attached,
            _ if bound.is_externally_callable() => Via::Instance,
            _ => Via::Scope,
        };
        Member::new(bound, via)
    }

    /// The type before the dot that precedes the token, if there is such a dot.
    pub fn receiver(&self, at: usize) -> Option<Type<'a>> {
        let dot = self.tokens.before(at);
        (self.tokens.kind(dot) == Kind::Dot).then(|| self.type_ending_at(self.tokens.before(dot)))
    }

    /// All that the name could stand for, before its arguments are looked at.
    pub fn candidates(&self, at: usize) -> Vec<Member<'a>> {
        let (tokens, resolver) = (&self.tokens, self.resolver);
        let (name, place) = (tokens.word(at), self.place(at));
        if tokens.kind(at) != Kind::Name || self.is_label(at) {
            return Vec::new();
        }
        if tokens.form == Form::Import {
            return self.imported_source().map_or(Vec::new(), |it| resolver.file_scope(it, Some(name)));
        }
        if tokens[at].in_yul {
            return self.yul_candidates(at);
        }
        if let Some(brace) = self.argument_name_brace(at) {
            let mut names = self.argument_names(brace);
            names.retain(|it| it.name == name);
            return names;
        }
        let Some(receiver) = self.receiver(at) else { return resolver.lookup(place, name) };
        let found = resolver.members(place, &receiver, Some(name));
        // A path in a head or directive reaches more than an expression does: modifiers, private functions.
        match &receiver {
            Type::Name(named) if found.is_empty() && (self.is_in_head(at) || tokens.form == Form::Using) => {
                named.symbol().map_or(found, |owner| resolver.qualified(owner, name))
            }
            // `key.` is being typed, and this name starts the next line's statement.
            known
                if found.is_empty() && !known.is_unknown() && tokens.gap_before(at).of(tokens.text).contains('\n') =>
            {
                resolver.lookup(place, name)
            }
            _ => found,
        }
    }

    /// The file that this import directive names.
    pub fn imported_source(&self) -> Option<&'a crate::source::Source> {
        let (_, target) = self.source.imports().find(|(import, _)| self.tokens.span.contains(import.span.start))?;
        self.resolver.world.source(target?)
    }

    /// A name that declares nothing and refers to nothing: a mapping's key, a function type's parameter.
    pub fn is_label(&self, at: usize) -> bool {
        let (tokens, before) = (&self.tokens, self.tokens.before(at));
        let in_type = tokens.parent(at).is_some_and(|open| {
            tokens.kind(open) == Kind::OpenParen
                && matches!(tokens.word(tokens.before(open)), "mapping" | "function" | "returns")
        });
        in_type && !matches!(tokens.word(before), "(" | "," | "." | "=>") || tokens.word(before) == "catch"
    }

    /// For `a` in `f({a: 1})` or `f{a: 1}()`, the brace.
    pub fn argument_name_brace(&self, at: usize) -> Option<usize> {
        let tokens = &self.tokens;
        let brace = tokens.parent(at).filter(|&it| tokens.kind(it) == Kind::OpenBrace && !tokens[it].is_block)?;
        let is_first = matches!(tokens.kind(at - 1), Kind::OpenBrace | Kind::Comma);
        (is_first && !matches!(tokens.form, Form::Using | Form::Import | Form::Enum)).then_some(brace)
    }

    /// What may be named in the braces of a call.
    fn argument_names(&self, brace: usize) -> Vec<Member<'a>> {
        let open = self.tokens.before(brace);
        if self.tokens.kind(open) != Kind::OpenParen {
            return builtins(Owner::CallOption, self.source, None);
        }
        let Some(function) = self.function_called(open) else { return Vec::new() };
        function.arguments().iter().filter_map(|it| Some(Member::new(it.symbol?, Via::Scope))).collect()
    }

    fn yul_candidates(&self, at: usize) -> Vec<Member<'a>> {
        let (tokens, place, name) = (&self.tokens, self.place(at), self.tokens.word(at));
        if tokens.kind(tokens.before(at)) == Kind::Dot {
            return builtins(Owner::YulSuffix, self.source, Some(name));
        }
        if tokens.kind(tokens.after(at)) == Kind::OpenParen {
            let declared = self.resolver.locals(place).find(|it| it.kind == DeclKind::YulFunction && it.name == name);
            return declared.map_or_else(
                || builtins(Owner::Opcode, self.source, Some(name)),
                |it| vec![Member::new(it, Via::Scope)],
            );
        }
        let mut found = self.resolver.lookup(place, name);
        // Before 0.7, `x.slot` was written `x_slot`.
        if let Some(stem) = name.strip_suffix("_slot").or(name.strip_suffix("_offset")).filter(|_| found.is_empty()) {
            found = self.resolver.lookup(place, stem);
        }
        found.retain(|it| {
            it.symbol().is_some_and(|it| it.kind.is_variable() && it.mutability != Some(Mutability::Immutable))
        });
        found
    }
}
