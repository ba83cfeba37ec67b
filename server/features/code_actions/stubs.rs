//! Writes stubs for the functions and modifiers that a contract inherits without a body.

use super::Action;
use crate::features::shared::import_edits::add_import;
use crate::features::{Edit, View};
use solidx::outline::{Mutability, Path, TypeName};
use solidx::resolve::Place;
use solidx::{DeclKind, Span, Symbol};
use std::collections::{BTreeMap, BTreeSet};

pub fn implement(view: View, offset: u32) -> Option<Action> {
    let contract =
        view.source.symbols_around(offset).next().filter(|it| it.kind == DeclKind::Contract && it.has_body())?;
    let missing = view.resolver.unimplemented(contract);
    let close = Some(contract.scope.end - 1)
        .filter(|_| !missing.is_empty() && contract.scope.of(&view.source.text).ends_with('}'))?;

    let (eol, outer) = (view.line_break(), view.indent_at(contract.span.start));
    let first = contract.children().next().map(|it| view.indent_at(it.span.start));
    let indent = first.filter(|it| it.len() > outer.len()).map_or(format!("{outer}    "), String::from);
    let inner = format!("{indent}{}", &indent[outer.len()..]);
    let mut writer = Writer { view, place: Place::new(view.source, close), imports: BTreeMap::new() };
    let stubs = missing.iter().map(|&member| {
        let body = if member.kind == DeclKind::Modifier { "_;" } else { "revert(\"not implemented\");" };
        format!("{eol}{indent}{} {{{eol}{inner}{body}{eol}{indent}}}{eol}", writer.head(contract, member))
    });
    let stubs: String = stubs.collect();
    let end = view.source.text[..close as usize].trim_end().len() as u32;
    let gap = if contract.children().next().is_some() { eol } else { "" };

    // Edits at one place are joined, since editors differ in how they order them.
    let mut edits: Vec<Edit> = Vec::new();
    for (path, names) in writer.imports {
        let edit = add_import(view, &Vec::from_iter(names).join(", "), path);
        match edits.iter_mut().find(|it| it.span == edit.span) {
            Some(same) => same.text += &edit.text.replacen(&eol.repeat(2), eol, 1),
            None => edits.push(edit),
        }
    }
    edits.push(Edit::replace(Span::new(end, close), format!("{gap}{stubs}{outer}")));
    Some(Action::new(format!("Write the missing functions of `{}`", contract.name), view.source, edits))
}

struct Writer<'r, 'a> {
    view: View<'r, 'a>,
    place: Place<'a>,
    /// The names that the stubs need and the file lacks, by the file that has them.
    imports: BTreeMap<&'a str, BTreeSet<String>>,
}

impl<'a> Writer<'_, 'a> {
    fn head(&mut self, contract: Symbol<'a>, member: Symbol<'a>) -> String {
        let resolver = self.view.resolver;
        let keyword = if member.kind.is_special_function() { "" } else { member.kind.as_str() };
        let mut words = vec![keyword.to_string(), format!("{}({})", member.name, self.list(member.parameters()))];
        words.extend(member.visibility().filter(|_| member.kind != DeclKind::Modifier).map(|it| it.as_str().into()));
        let bases = resolver.overridden_in(contract, member);
        words.extend(
            bases
                .iter()
                .filter_map(|it| it.mutability)
                .min()
                .filter(|&it| it != Mutability::Nonpayable)
                .map(|it| it.as_str().into()),
        );
        let names: Vec<String> =
            bases.iter().filter(|_| bases.len() > 1).filter_map(|it| Some(self.name(it.contract()?))).collect();
        words.push(if names.is_empty() { "override".into() } else { format!("override({})", names.join(", ")) });
        words.extend(Some(self.list(member.returns())).filter(|it| !it.is_empty()).map(|it| format!("returns ({it})")));
        words.join(" ").trim_start().into()
    }

    fn list(&mut self, variables: impl Iterator<Item = Symbol<'a>>) -> String {
        let variable = |it: Symbol<'a>| {
            let ty = it.decl().type_name.as_ref().map_or(String::new(), |name| self.type_name(Place::of(it), name));
            let words = [&*ty, it.location.map_or("", |it| it.as_str()), &it.name];
            words.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ")
        };
        variables.map(variable).collect::<Vec<_>>().join(", ")
    }

    /// A type written at `there`, as it must be written here.
    fn type_name(&mut self, there: Place<'a>, name: &'a TypeName) -> String {
        match name {
            TypeName::Named(path) => {
                self.view.resolver.resolve_one(there, path).map_or(path.to_string(), |it| self.name(it))
            }
            TypeName::Array(array) => {
                let length = match &self.view.resolver.resolve_type(there, name) {
                    solidx::types::Type::Array(it, _) if let solidx::types::Length::Fixed(length) = &it.length => {
                        length.to_string()
                    }
                    _ => array.length.to_string(),
                };
                format!("{}[{length}]", self.type_name(there, &array.element))
            }
            TypeName::Mapping(it) => {
                format!("mapping({} => {})", self.type_name(there, &it.key), self.type_name(there, &it.value))
            }
            _ => name.to_string(),
        }
    }

    fn name(&mut self, symbol: Symbol<'a>) -> String {
        let resolver = self.view.resolver;
        if resolver.resolve_one(self.place, &Path([symbol.name.clone()].into())) == Some(symbol) {
            return symbol.name.to_string();
        }
        if let Some(owner) = symbol.parent() {
            return format!("{}.{}", self.name(owner), symbol.name);
        }
        let scope = resolver.file_scope(self.view.source, None);
        let exported = |namespace: Symbol<'a>| {
            let file = resolver.namespace_source(namespace).filter(|_| namespace.kind == DeclKind::Namespace)?;
            resolver.file_scope(file, Some(&symbol.name)).pop().filter(|it| it.symbol() == Some(symbol))
        };
        let aliased = scope.iter().find(|it| it.symbol() == Some(symbol)).map(|it| it.name.to_string());
        let qualified = || {
            scope
                .iter()
                .find(|it| it.symbol().and_then(exported).is_some())
                .map(|it| format!("{}.{}", it.name, symbol.name))
        };
        aliased.or_else(qualified).unwrap_or_else(|| {
            let mut name = symbol.name.to_string();
            while !resolver.lookup(self.place, &name).is_empty() {
                name.push('_');
            }
            let listed = if name == symbol.name { name.clone() } else { format!("{} as {name}", symbol.name) };
            self.imports.entry(&symbol.source.path).or_default().insert(listed);
            name
        })
    }
}
