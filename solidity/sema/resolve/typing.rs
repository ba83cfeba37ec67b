//! The types of declarations.

use super::{Member, Place, Resolver, Via};
use crate::sema::builtins::Builtin;
use crate::sema::types::{Def, Function, FunctionKind, Length, Mapping, Parameter, Type};
use crate::syntax::body::ExprKind;
use crate::syntax::outline::{ArrayName, DeclKind, Location, StateMutability, TypeName, Visibility};
use crate::syntax::source::Symbol;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The function that a public state variable has.
struct Getter<'a> {
    parameters: Vec<Parameter<'a>>,
    returns: Vec<Type<'a>>,
}

impl<'a> Resolver<'a> {
    /// The type that `name` spells in the declaration or directive at `place`. It is in storage.
    pub fn resolve_type(&self, place: Place<'a>, name: &'a TypeName) -> Type<'a> {
        match name {
            TypeName::Elementary(word) => Type::elementary(word),
            TypeName::Named(path) => self.resolve_one(place, path).map_or(Type::Unknown, declared_type),
            TypeName::Array(array) => {
                Type::array(self.resolve_type(place, &array.element), self.length(place, array), Location::Storage)
            }
            TypeName::Mapping(written) => {
                let key = self.resolve_type(place, &written.key).at(Location::Memory);
                Type::Mapping(Rc::new(Mapping {
                    key,
                    value: self.resolve_type(place, &written.value),
                    written: Some(written),
                }))
            }
            TypeName::Function(function) => {
                let located = |(name, location): &'a (TypeName, Option<Location>)| {
                    self.resolve_type(place, name).at(location.unwrap_or(Location::Memory))
                };
                let parameters = function.parameters.iter().map(located);
                let returns = function.returns.iter().map(located);
                Type::function_value(parameters, returns, function.is_external, function.mutability)
            }
        }
    }

    fn length(&self, place: Place<'a>, array: &ArrayName) -> Length {
        if array.length.is_empty() {
            return Length::Dynamic;
        }
        let evaluated = || {
            let bracket = place.offset.saturating_add(array.bracket);
            let body = self.shared_body(place.source, bracket);
            let ExprKind::Index { index, .. } = body[body.expr_of(body.token_from(bracket))?].kind else { return None };
            self.constant(place, &body, index?)?.integer()?.to_biguint()
        };
        array.length.parse().ok().or_else(evaluated).map_or(Length::Unknown, Length::Fixed)
    }

    /// The type of a variable of any kind, or the type under a value type.
    pub fn variable_type(&self, variable: Symbol<'a>) -> Type<'a> {
        let Some(name) = &variable.decl().type_name else { return Type::Unknown };
        let is_in_memory = variable.is_constant() || matches!(variable.kind, DeclKind::Parameter | DeclKind::Return);
        let location = variable.location.unwrap_or(if is_in_memory { Location::Memory } else { Location::Storage });
        let remembered = |find: &dyn Fn() -> Type<'a>| {
            self.remember(&self.memos.types, variable, || Type::Unknown, find).unwrap_or(Type::Limit)
        };
        match name {
            TypeName::Elementary(word) if word == "var" => remembered(&|| self.initializer_type(variable)),
            TypeName::Elementary(word) => Type::elementary(word).at(location),
            _ => remembered(&|| self.resolve_type(Place::of(variable), name).at(location)),
        }
    }

    /// Whether a struct has itself as a part, other than through a mapping or a dynamic array, and so has no size.
    pub fn holds_itself(&self, structure: Symbol<'a>) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![Type::Struct(structure, Location::Storage)];
        while let Some(ty) = pending.pop() {
            match ty {
                Type::Array(array, _) if array.length != Length::Dynamic => pending.push(array.element.clone()),
                Type::Struct(declared, _) if declared == structure && !seen.is_empty() => return true,
                Type::Struct(declared, _) if seen.insert(declared) => {
                    pending.extend(declared.children().map(|field| self.variable_type(field)));
                }
                _ => {}
            }
        }
        false
    }

    /// The type of an expression that names `member`, after `receiver` and a dot or (`None`) alone.
    pub fn member_type(&self, place: Place<'a>, receiver: Option<&Type<'a>>, member: &Member<'a>) -> Type<'a> {
        let symbol = match member.def {
            Def::Symbol(symbol) => symbol,
            Def::Builtin(builtin) => return self.builtin_type(place, receiver, builtin),
        };
        match symbol.kind {
            DeclKind::Namespace => self.namespace_source(symbol).map_or(Type::Unknown, Type::Module),
            DeclKind::EnumValue => symbol.parent().map_or(Type::Unknown, Type::Enum),
            DeclKind::Field => {
                self.variable_type(symbol).at(receiver.and_then(Type::location).unwrap_or(Location::Storage))
            }
            DeclKind::StateVariable if member.via == Via::Instance => Type::Function(self.function(symbol, member.via)),
            kind if kind.is_variable() => self.variable_type(symbol),
            kind if kind.is_type() => Type::Name(Rc::new(declared_type(symbol))),
            _ => Type::Function(self.function(symbol, member.via)),
        }
    }

    pub fn builtin_type(&self, place: Place<'a>, receiver: Option<&Type<'a>>, builtin: &'static Builtin) -> Type<'a> {
        if let Some(known) = self.memos.builtins.borrow().get(&std::ptr::from_ref(builtin)) {
            return known.clone();
        }
        let subject = match receiver {
            Some(Type::Name(inner) | Type::Info(inner)) => (**inner).clone(),
            Some(function @ Type::Function(_)) => function.clone(),
            Some(other) => other.indexed(),
            None if builtin.name == "super" => place.contract.map_or(Type::Unknown, Type::Super),
            None => place.contract.map_or(Type::Unknown, Type::Contract),
        };
        let ty = builtin.ty(&subject, &subject.symbol().map_or(Type::Unknown, |it| self.variable_type(it)));
        if !builtin.is_generic() {
            self.memos.builtins.borrow_mut().insert(builtin, ty.clone());
        }
        ty
    }

    /// A function, getter, modifier, event, error, struct or contract, as something that is called.
    pub fn function(&self, symbol: Symbol<'a>, via: Via) -> Rc<Function<'a>> {
        let known =
            self.remember(&self.memos.functions, (symbol, via), || None, || Some(self.new_function(symbol, via)));
        known.ok().flatten().unwrap_or_else(|| self.new_function(symbol, via))
    }

    fn new_function(&self, symbol: Symbol<'a>, via: Via) -> Rc<Function<'a>> {
        let is_public = symbol.visibility() >= Some(Visibility::Public);
        let kind = match (symbol.kind, via) {
            (DeclKind::Event, _) => FunctionKind::Event,
            (DeclKind::Error, _) => FunctionKind::Error,
            (DeclKind::Modifier, _) => FunctionKind::Modifier,
            (DeclKind::Struct, _) => FunctionKind::Struct,
            (DeclKind::Constructor, _) => FunctionKind::Constructor,
            (kind, _) if kind.is_contract() => FunctionKind::Constructor,
            (_, Via::Instance) => FunctionKind::External,
            _ if is_public && symbol.is_in_library() => FunctionKind::Library,
            (_, Via::ContractName) => FunctionKind::Declaration,
            _ => FunctionKind::Internal,
        };
        let mut parameters = self.parameters(symbol);
        let mut returns = match symbol.kind {
            DeclKind::StateVariable => self.getter(symbol).returns,
            DeclKind::Struct => vec![Type::Struct(symbol, Location::Memory)],
            DeclKind::Constructor => vec![symbol.parent().map_or(Type::Unknown, Type::Contract)],
            kind if kind.is_contract() => vec![Type::Contract(symbol)],
            _ => symbol.returns().map(|it| self.variable_type(it)).collect(),
        };
        if !matches!(kind, FunctionKind::Internal | FunctionKind::Modifier) {
            let types = parameters.iter_mut().map(|it| &mut it.ty).chain(&mut returns);
            for ty in types {
                *ty = ty.clone().for_caller();
            }
        }
        Rc::new(Function {
            def: Some(Def::Symbol(symbol)),
            mutability: match symbol.kind {
                DeclKind::StateVariable => StateMutability::View,
                _ => symbol.state_mutability.unwrap_or(StateMutability::Nonpayable),
            },
            skip: usize::from(via == Via::Attached),
            ..Function::new(kind, parameters, returns)
        })
    }

    /// What it takes: the keys of a getter, the fields of a struct, else its parameters.
    pub fn parameters(&self, symbol: Symbol<'a>) -> Vec<Parameter<'a>> {
        let parameter =
            |it: Symbol<'a>| Parameter { name: &it.decl().name, ty: self.variable_type(it), symbol: Some(it) };
        match symbol.kind {
            DeclKind::StateVariable => self.getter(symbol).parameters,
            DeclKind::Struct => {
                let fields = symbol.children().map(parameter).filter(|it| !matches!(it.ty, Type::Mapping(_)));
                fields.map(|it| Parameter { ty: it.ty.at(Location::Memory), ..it }).collect()
            }
            _ => symbol.parameters().map(parameter).collect(),
        }
    }

    /// A getter takes an argument for each mapping and array level, and gives a struct's plain fields one by one.
    fn getter(&self, variable: Symbol<'a>) -> Getter<'a> {
        let mut parameters = Vec::new();
        let mut ty = self.variable_type(variable);
        loop {
            match &ty {
                Type::Mapping(mapping) => {
                    let name = mapping.written.map_or("", |it| &it.key_name);
                    parameters.push(Parameter { name, ty: mapping.key.clone(), symbol: None });
                }
                Type::Array(..) => parameters.push(Parameter::unnamed(Type::UINT256)),
                _ => break,
            }
            ty = ty.indexed();
        }
        let returns = match ty {
            Type::Struct(declared, _) if declared.is_incomplete => vec![Type::Unknown],
            Type::Struct(declared, _) => {
                let fields = declared.children().map(|field| self.variable_type(field).at(Location::Memory));
                fields.filter(|ty| !matches!(ty, Type::Mapping(_) | Type::Array(..))).collect()
            }
            _ => vec![ty.at(Location::Memory)],
        };
        Getter { parameters, returns }
    }
}

/// The type that a declaration introduces.
fn declared_type(symbol: Symbol) -> Type {
    match symbol.kind {
        DeclKind::Struct => Type::Struct(symbol, Location::Storage),
        DeclKind::Enum => Type::Enum(symbol),
        DeclKind::ValueType => Type::ValueType(symbol),
        kind if kind.is_contract() => Type::Contract(symbol),
        _ => Type::Unknown,
    }
}
