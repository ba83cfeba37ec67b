//! `using … for`: attached functions and user-defined operators.

use super::{Member, Place, Resolver, Verdict, Via};
use crate::sema::types::Type;
use crate::syntax::outline::{DeclKind, Using, UsingEntry};
use crate::syntax::source::{Source, Symbol};
use std::rc::Rc;

/// A function that a directive attaches.
pub struct Attachment<'a> {
    pub entry: &'a UsingEntry,
    pub function: Symbol<'a>,
    /// What it is called after the dot.
    pub name: &'a str,
}

pub(super) struct Directive<'a> {
    source: &'a Source,
    using: &'a Using,
    /// `None` for `*`.
    target: Option<Type<'a>>,
}

impl<'a> Resolver<'a> {
    /// The functions that a directive lists or takes from its library: those with this name, or all.
    pub fn attachments(&self, source: &'a Source, using: &'a Using, name: Option<&str>) -> Vec<Attachment<'a>> {
        let place = Place::new(source, using.span.start);
        let mut found = Vec::new();
        for entry in &using.entries {
            let Some((target, last)) = self.resolve_one(place, &entry.path).zip(entry.path.0.last()) else { continue };
            if target.kind == DeclKind::Library {
                let functions = target.source.named(Some(target), name).into_iter();
                let functions = functions.filter(|it| it.kind == DeclKind::Function && !it.is_private());
                let functions = functions.filter(|it| it.parameters().next().is_some());
                found.extend(functions.map(|function| Attachment { entry, function, name: &function.decl().name }));
            } else if target.kind == DeclKind::Function && name.is_none_or(|name| name == last) {
                found.push(Attachment { entry, function: target, name: last });
            }
        }
        found
    }

    /// The directives directly in a contract, or (`None`) at the top level of a file.
    fn directives(&self, source: &'a Source, contract: Option<Symbol<'a>>) -> Rc<[Directive<'a>]> {
        let search = || {
            let directive = |using: &'a Using| {
                let place = Place { source, offset: using.span.start, contract };
                Directive { source, using, target: using.target.as_ref().map(|it| self.resolve_type(place, it)) }
            };
            let Some(contract) = contract else { return source.file_level_usings().map(directive).collect() };
            let usings = &source.outline.usings;
            let first = usings.partition_point(|it| it.span.start < contract.span.start);
            usings[first..].iter().take_while(|it| it.span.start < contract.span.end).map(directive).collect()
        };
        self.remember(&self.memos.directives, (source, contract), Rc::default, search).unwrap_or_default()
    }

    /// The directives in force at `place` for a value of type `ty`, with their files.
    fn directives_for(&self, place: Place<'a>, ty: &Type<'a>, inherits: bool) -> Vec<(&'a Source, &'a Using)> {
        let mut found = Vec::new();
        let mut add = |source, contract, only_global: bool| {
            let applies = |it: &&Directive<'a>| match (&it.target, ty) {
                _ if only_global && !it.using.is_global => false,
                (Some(Type::Address { .. }), Type::Address { .. }) if place.source.predates(8) => true,
                (target, _) => target.as_ref().is_none_or(|it| it.is_same(ty)),
            };
            found.extend(self.directives(source, contract).iter().filter(applies).map(|it| (it.source, it.using)));
        };
        add(place.source, None, false);
        match place.contract {
            Some(contract) if inherits => {
                for &base in self.linearization(contract).iter() {
                    add(base.source, Some(base), false);
                }
            }
            Some(contract) => add(place.source, Some(contract), false),
            None => {}
        }
        if let Some(declared) = ty.symbol().filter(|it| !std::ptr::eq(it.source, place.source)) {
            add(declared.source, None, true);
        }
        found
    }

    /// The functions attached to `ty` at `place` whose first parameter takes it.
    pub(super) fn attached(&self, place: Place<'a>, ty: &Type<'a>, name: Option<&str>) -> Vec<Member<'a>> {
        let mut found = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        // Directives were inherited before 0.7. Code that allows 0.6 and 0.7 may rely on it, but is not offered it.
        let inherits = if name.is_some() { place.source.may_predate(7) } else { place.source.predates(7) };
        for (source, using) in self.directives_for(place, ty, inherits) {
            for Attachment { entry, function, name } in self.attachments(source, using, name) {
                let Some(first) = function.parameters().next().map(|it| self.variable_type(it)) else { continue };
                let first = if function.is_externally_callable() { first.for_caller() } else { first };
                let is_visible = !function.is_private() || function.parent() == place.contract;
                let takes = !first.is_partly_unknown() && self.converts_in(place.source, ty, &first) != Verdict::No;
                if entry.operator.is_none() && is_visible && takes && seen.insert((name, function)) {
                    let mut member = Member { name, ..Member::new(function, Via::Attached) };
                    if name != function.name {
                        member.alias = self.file_scope(source, Some(name)).pop().and_then(|it| it.alias);
                    }
                    found.push(member);
                }
            }
        }
        found
    }

    /// The function behind `operator` on a value type, with this many operands.
    pub fn operator(&self, value_type: Symbol<'a>, operator: &str, operands: usize) -> Option<Symbol<'a>> {
        let source = value_type.source;
        let takes_it = |attachment: &Attachment<'a>| {
            let first = attachment.function.parameters().next();
            let first_type = first.and_then(|parameter| self.variable_type(parameter).symbol());
            attachment.entry.operator.is_some() && first_type == Some(value_type)
        };
        let search = || {
            let global =
                source.file_level_usings().filter(|using| using.entries.iter().any(|it| it.operator.is_some()));
            global.flat_map(|using| self.attachments(source, using, None)).filter(takes_it).collect()
        };
        let defined = self.remember(&self.memos.operators, value_type, Rc::default, search).ok()?;
        let fits = |it: &&Attachment| {
            it.entry.operator.as_deref() == Some(operator) && it.function.parameters().count() == operands
        };
        defined.iter().find(fits).map(|it| it.function)
    }

    /// Whether a directive that could not be followed may attach `name` to `ty` at `place`.
    pub(super) fn may_attach(&self, place: Place<'a>, ty: &Type<'a>, name: &str) -> bool {
        let mut scopes = Vec::new();
        if let Some(contract) = place.contract {
            scopes.extend(self.linearization(contract).iter().map(|&base| (base.source, Some(base))));
        }
        scopes.push((place.source, None));
        if let Some(declared) = ty.symbol() {
            scopes.push((declared.source, None));
        }
        let is_unclear = |directive: &Directive<'a>| {
            let at = Place::new(directive.source, directive.using.span.start);
            let is_lost =
                |entry: &UsingEntry| self.resolve_one(at, &entry.path).is_none_or(|it| self.may_hide(it.source, name));
            let has_unknown_type = |it: &Attachment<'a>| {
                directive.target.as_ref().is_some_and(Type::is_partly_unknown)
                    || self.function(it.function, Via::Scope).is_partly_unknown()
            };
            directive.using.entries.iter().any(is_lost)
                || self.attachments(directive.source, directive.using, Some(name)).iter().any(has_unknown_type)
        };
        scopes.into_iter().any(|(source, contract)| {
            source.first_gap().is_some() || self.directives(source, contract).iter().any(is_unclear)
        })
    }
}
