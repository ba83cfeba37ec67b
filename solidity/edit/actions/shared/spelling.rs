//! Spells declarations and types as they must be written at one place, and imports what that place cannot name.

use crate::edit::imports::{NewImports, add_imports, can_import, clashes_in_importer};
use crate::edit::{Edit, View};
use crate::sema::resolve::Place;
use crate::sema::types::{Length, Type};
use crate::syntax::outline::{DeclKind, FunctionName, Location, Path, StateMutability, TypeName};
use crate::syntax::source::Symbol;

pub struct Speller<'r, 'a> {
    view: View<'r, 'a>,
    place: Place<'a>,
    imports: Vec<NewImport<'a>>,
}

struct NewImport<'a> {
    symbol: Symbol<'a>,
    local_name: String,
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
        let mut names = Vec::new();
        for contract in bases.iter().filter_map(|base| base.contract()) {
            names.push(self.name(contract)?);
        }
        Some(format!("override({})", names.join(", ")))
    }

    /// A type that is written at `there`, with its location. `None` if some part of it is not known.
    pub fn located_type(&mut self, there: Place<'a>, name: &'a TypeName, location: Option<Location>) -> Option<String> {
        let ty = self.type_name(there, name)?;
        match location {
            Some(location) => Some(format!("{ty} {}", location.as_str())),
            None => Some(ty),
        }
    }

    /// The type of a value, without its location. `None` for one that no variable can have, and for a function's.
    pub fn inferred_type(&mut self, ty: &Type<'a>) -> Option<String> {
        match ty {
            Type::Bool | Type::Int { .. } | Type::Address { .. } => Some(ty.to_string()),
            Type::FixedBytes(_) | Type::Bytes(_) | Type::String(_) => Some(ty.to_string()),
            Type::Array(array, _) => match &array.length {
                Length::Fixed(length) => Some(format!("{}[{length}]", self.inferred_type(&array.element)?)),
                Length::Dynamic => Some(format!("{}[]", self.inferred_type(&array.element)?)),
                Length::Unknown => None,
            },
            Type::Mapping(mapping) => {
                let key = self.inferred_type(&mapping.key)?;
                let value = self.inferred_type(&mapping.value)?;
                Some(format!("mapping({key} => {value})"))
            }
            _ => self.name(ty.symbol()?),
        }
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
            TypeName::Mapping(mapping) => {
                let key = self.type_name(there, &mapping.key)?;
                let value = self.type_name(there, &mapping.value)?;
                format!("mapping({key} => {value})")
            }
            TypeName::Function(function) => self.function_type(there, function)?,
        })
    }

    /// The parameters or the results of a function type.
    fn type_list(&mut self, there: Place<'a>, types: &'a [(TypeName, Option<Location>)]) -> Option<String> {
        let mut spelled = Vec::new();
        for (name, location) in types {
            spelled.push(self.located_type(there, name, *location)?);
        }
        Some(spelled.join(", "))
    }

    fn function_type(&mut self, there: Place<'a>, function: &'a FunctionName) -> Option<String> {
        let mut words = vec![format!("function({})", self.type_list(there, &function.parameters)?)];
        if function.is_external {
            words.push("external".into());
        }
        if function.mutability != StateMutability::Nonpayable {
            words.push(function.mutability.as_str().into());
        }
        if !function.returns.is_empty() {
            words.push(format!("returns ({})", self.type_list(there, &function.returns)?));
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
        for alias in scope.iter().filter(|it| it.symbol() == Some(symbol)) {
            let path = Path([alias.name.into()].into());
            if self.means(&path, symbol) {
                return Some(path);
            }
        }
        for outer in &scope {
            let namespace = outer.symbol().filter(|it| it.kind == DeclKind::Namespace);
            let Some(file) = namespace.and_then(|it| resolver.namespace_source(it)) else { continue };
            for inner in resolver.file_scope(file, None).iter().filter(|it| it.symbol() == Some(symbol)) {
                let path = Path([outer.name.into(), inner.name.into()].into());
                if self.means(&path, symbol) {
                    return Some(path);
                }
            }
        }
        None
    }

    fn import(&mut self, symbol: Symbol<'a>) -> Option<String> {
        if let Some(known) = self.imports.iter().find(|it| it.symbol == symbol) {
            return Some(known.local_name.clone());
        }
        if !can_import(self.view.project, &self.view.source.path, &symbol.source.path) {
            return None;
        }
        let mut name = symbol.name.to_string();
        while !self.view.resolver.lookup(self.place, &name).is_empty()
            || self.imports.iter().any(|it| it.local_name == name)
            || clashes_in_importer(self.view, &name, &symbol.source.path)
        {
            name.push('_');
        }
        self.imports.push(NewImport { symbol, local_name: name.clone() });
        Some(name)
    }

    /// The imports that the spellings so far rely on.
    pub fn into_edits(self) -> Vec<Edit> {
        let mut by_file = NewImports::new();
        for NewImport { symbol, local_name } in self.imports {
            let listed =
                if local_name == symbol.name { local_name } else { format!("{} as {local_name}", symbol.name) };
            by_file.entry(&symbol.source.path).or_default().insert(listed);
        }
        add_imports(self.view, &by_file)
    }
}
