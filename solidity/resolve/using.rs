//! `using … for`: attached functions and user-defined operators.

use super::{Member, Place, Resolver, Via};
use crate::outline::{DeclKind, Using, UsingEntry};
use crate::source::{Source, Symbol};
use crate::text::Span;
use crate::types::Type;

/// A function that a directive attaches.
pub struct Attachment<'a> {
    pub entry: &'a UsingEntry,
    pub function: Symbol<'a>,
    /// What it is called after the dot.
    pub name: &'a str,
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

    /// The directives in force at `place` for a value of type `ty`, with their files.
    fn directives(&self, place: Place<'a>, ty: &Type<'a>) -> Vec<(&'a Source, &'a Using)> {
        let within = |source: &'a Source, span: Span| {
            let usings = &source.outline.usings;
            let usings = usings[usings.partition_point(|it| it.span.start < span.start)..].iter();
            usings.take_while(move |it| it.span.start < span.end).map(move |it| (source, it))
        };
        let at_file_level = |source: &'a Source| {
            within(source, Span::new(0, u32::MAX)).filter(|(source, it)| source.contract_at(it.span.start).is_none())
        };
        let mut found: Vec<_> = at_file_level(place.source).collect();
        if let Some(contract) = place.contract {
            // Directives were inherited before 0.7.
            let owners = if place.source.predates(7) { self.linearization(contract) } else { [contract].into() };
            found.extend(owners.iter().flat_map(|it| within(it.source, it.span)));
        }
        if let Some(declared) = ty.symbol().filter(|it| !std::ptr::eq(it.source, place.source)) {
            found.extend(at_file_level(declared.source).filter(|(_, it)| it.is_global));
        }
        found.retain(|&(source, using)| {
            let Some(target) = &using.target else { return true };
            match (self.resolve_type(Place::new(source, using.span.start), target), ty) {
                (Type::Address { .. }, Type::Address { .. }) if place.source.predates(8) => true,
                (target, ty) => target.is_same(ty),
            }
        });
        found
    }

    /// The functions attached to `ty` at `place` whose first parameter takes it.
    pub(super) fn attached(&self, place: Place<'a>, ty: &Type<'a>, name: Option<&str>) -> Vec<Member<'a>> {
        let (mut found, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (source, using) in self.directives(place, ty) {
            for Attachment { entry, function, name } in self.attachments(source, using, name) {
                let Some(first) = function.parameters().next().map(|it| self.variable_type(it)) else { continue };
                let first = if function.is_externally_callable() { first.for_caller() } else { first };
                let is_visible = !function.is_private() || function.parent() == place.contract;
                let takes = !first.is_partly_unknown() && self.converts(ty, &first);
                if entry.operator.is_none() && is_visible && takes && seen.insert((name, function)) {
                    let alias = (name != function.name).then(|| self.file_scope(source, Some(name)).pop()?.alias);
                    found.push(Member { name, alias: alias.flatten(), ..Member::new(function, Via::Attached) });
                }
            }
        }
        found
    }

    /// The function behind `operator` on a value type, with this many operands.
    pub fn operator(&self, value_type: Symbol<'a>, operator: &str, operands: usize) -> Option<Symbol<'a>> {
        let source = value_type.source;
        let defines = |using: &&Using| using.entries.iter().any(|it| it.operator.as_deref() == Some(operator));
        let all = source.outline.usings.iter().filter(defines).flat_map(|using| self.attachments(source, using, None));
        all.filter(|it| it.entry.operator.as_deref() == Some(operator)).map(|it| it.function).find(|function| {
            let first = function.parameters().next().and_then(|it| self.variable_type(it).symbol());
            first == Some(value_type) && function.parameters().count() == operands
        })
    }
}
