//! Spells declarations and types as they must be written at one place, and imports what that place cannot name.

use super::directives::join;
use crate::edit::imports::exported;
use crate::edit::imports::{add_import, can_import};
use crate::edit::{Edit, View};
use crate::sema::resolve::Place;
use crate::sema::types::{Length, Type};
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::{FunctionName, ImportedNames, Location, Path, StateMutability, TypeName};
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;
use std::collections::{BTreeMap, BTreeSet};

pub struct Speller<'r, 'a> {
    view: View<'r, 'a>,
    place: Place<'a>,
    /// What must be imported, with the name that it gets.
    imports: Vec<(Symbol<'a>, String)>,
}

impl<'r, 'a> Speller<'r, 'a> {
    pub fn new(view: View<'r, 'a>, place: Place<'a>) -> Self {
        Speller { view, place, imports: Vec::new() }
    }

    /// `override`, with the contracts of `bases` where there are several.
    pub fn override_specifier(&mut self, bases: &[Symbol<'a>]) -> Option<String> {
        if bases.len() < 2 {
            return Some("override".into());
        }
        let names: Vec<String> =
            bases.iter().filter_map(|it| it.contract()).map(|it| self.name(it)).collect::<Option<_>>()?;
        Some(format!("override({})", names.join(", ")))
    }

    /// A type that is written at `there`, with its location. `None` if some part of it is not known.
    pub fn located_type(&mut self, there: Place<'a>, name: &'a TypeName, location: Option<Location>) -> Option<String> {
        let ty = self.type_name(there, name)?;
        Some(location.map_or(ty.clone(), |it| format!("{ty} {}", it.as_str())))
    }

    fn type_name(&mut self, there: Place<'a>, name: &'a TypeName) -> Option<String> {
        Some(match name {
            TypeName::Elementary(word) => word.to_string(),
            TypeName::Named(path) => self.name(self.view.resolver.resolve_one(there, path)?)?,
            TypeName::Array(array) => {
                // The length may be written with constants that cannot be seen from here.
                let Type::Array(resolved, _) = self.view.resolver.resolve_type(there, name) else { return None };
                let length = match &resolved.length {
                    Length::Fixed(length) => length.to_string(),
                    Length::Dynamic => String::new(),
                    Length::Unknown => return None,
                };
                format!("{}[{length}]", self.type_name(there, &array.element)?)
            }
            TypeName::Mapping(it) => {
                format!("mapping({} => {})", self.type_name(there, &it.key)?, self.type_name(there, &it.value)?)
            }
            TypeName::Function(function) => self.function_type(there, function)?,
        })
    }

    fn function_type(&mut self, there: Place<'a>, function: &'a FunctionName) -> Option<String> {
        let mut list = |slots: &'a [(TypeName, Option<Location>)]| {
            let slots = slots.iter().map(|(name, location)| self.located_type(there, name, *location));
            Some(slots.collect::<Option<Vec<_>>>()?.join(", "))
        };
        let mut words = vec![format!("function({})", list(&function.parameters)?)];
        if function.is_external {
            words.push("external".into());
        }
        if function.mutability != StateMutability::Nonpayable {
            words.push(function.mutability.as_str().into());
        }
        if !function.returns.is_empty() {
            words.push(format!("returns ({})", list(&function.returns)?));
        }
        Some(words.join(" "))
    }

    /// `None` if it needs an import that the build tool does not allow.
    pub fn name(&mut self, symbol: Symbol<'a>) -> Option<String> {
        let own = Path([symbol.name.clone()].into());
        if self.means(&own, symbol) {
            return Some(own.to_string());
        }
        if let Some(owner) = symbol.parent() {
            return Some(format!("{}.{}", self.name(owner)?, symbol.name));
        }
        match self.imported_as(symbol) {
            Some(path) => Some(path.to_string()),
            None => self.import(symbol),
        }
    }

    fn means(&self, path: &Path, symbol: Symbol<'a>) -> bool {
        self.view.resolver.resolve_one(self.place, path) == Some(symbol)
    }

    /// An alias that the file has for it, or else a way to it through a namespace.
    fn imported_as(&self, symbol: Symbol<'a>) -> Option<Path> {
        let resolver = self.view.resolver;
        let scope = resolver.file_scope(self.view.source, None);
        let aliases = scope.iter().filter(|it| it.symbol() == Some(symbol)).map(|it| Path([it.name.into()].into()));
        let namespaces = scope.iter().filter_map(|it| {
            let namespace = it.symbol().filter(|it| it.kind == DeclKind::Namespace)?;
            Some((it.name, resolver.namespace_source(namespace)?))
        });
        let qualified = namespaces.flat_map(|(namespace, file)| {
            let exported = resolver.file_scope(file, None).into_iter().filter(|it| it.symbol() == Some(symbol));
            exported.map(move |it| Path([namespace.into(), it.name.into()].into()))
        });
        aliases.chain(qualified).find(|path| self.means(path, symbol))
    }

    fn import(&mut self, symbol: Symbol<'a>) -> Option<String> {
        if let Some((_, name)) = self.imports.iter().find(|(it, _)| *it == symbol) {
            return Some(name.clone());
        }
        if !can_import(self.view.project, &self.view.source.path, &symbol.source.path) {
            return None;
        }
        let mut name = symbol.name.to_string();
        while !self.view.resolver.lookup(self.place, &name).is_empty()
            || self.imports.iter().any(|(_, taken)| *taken == name)
            || clashes_in_importer(self.view, &name, &symbol.source.path)
        {
            name.push('_');
        }
        self.imports.push((symbol, name.clone()));
        Some(name)
    }

    /// The imports that the spellings so far rely on.
    pub fn into_edits(self) -> Vec<Edit> {
        let mut by_file: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
        for (symbol, name) in self.imports {
            let listed = if name == symbol.name { name } else { format!("{} as {name}", symbol.name) };
            by_file.entry(&symbol.source.path).or_default().insert(listed);
        }
        let mut edits = Vec::new();
        for (path, names) in by_file {
            join(self.view, &mut edits, add_import(self.view, &Vec::from_iter(names).join(", "), path));
        }
        edits
    }
}

/// Whether a file that imports all of this one has another `name` than that of the file `from`.
pub fn clashes_in_importer(view: View, name: &str, from: &str) -> bool {
    let View { project, resolver, source } = view;
    let seeing = project.files_seeing(&source.path);
    let mut others: Vec<_> =
        seeing.iter().filter(|it| **it != source.path).filter_map(|it| project.source(it)).collect();
    let mut passing = vec![&*source.path];
    let takes_all = |file: &Source, passing: &[&str]| {
        let mut whole = file.imports().filter(|(it, _)| it.names == ImportedNames::All);
        whole.any(|(_, target)| target.is_some_and(|it| passing.contains(&it)))
    };
    while let Some(position) = others.iter().position(|it| takes_all(it, &passing)) {
        let importer = others.swap_remove(position);
        let named = resolver.file_scope(importer, Some(name));
        if named.iter().filter_map(|it| it.symbol()).any(|it| !exported(view, from, name).contains(&it)) {
            return true;
        }
        passing.push(&importer.path);
    }
    false
}
