//! The types of declarations.

use super::{Member, Place, Resolver, Via};
use crate::outline::{ArrayName, DeclKind, Location, Mutability, TypeName, Visibility};
use crate::source::Symbol;
use crate::types::{Def, Function, FunctionKind, Length, Mapping, Number, Parameter, Type};
use std::rc::Rc;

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
                Type::Mapping(Rc::new(Mapping { key, value: self.resolve_type(place, &written.value), written }))
            }
            TypeName::Function(function) => {
                let slot = |(name, location): &'a (TypeName, Option<Location>)| {
                    let ty = self.resolve_type(place, name).at(location.unwrap_or(Location::Memory));
                    if function.is_external { ty.for_caller() } else { ty }
                };
                let kind = if function.is_external { FunctionKind::External } else { FunctionKind::Internal };
                let parameters = function.parameters.iter().map(|it| Parameter::unnamed(slot(it))).collect();
                let plain = Function::new(kind, parameters, function.returns.iter().map(slot).collect());
                Type::Function(Rc::new(Function { mutability: function.mutability, ..plain }))
            }
        }
    }

    fn length(&self, place: Place<'a>, array: &ArrayName) -> Length {
        if array.length.is_empty() {
            return Length::Dynamic;
        }
        let evaluated = || {
            let bracket = place.offset.saturating_add(array.bracket);
            let code = self.constant_code(place.source, bracket);
            code.constant(code.tokens.inside(code.tokens.count_before(bracket)))?.integer()?.to_biguint()
        };
        array.length.parse().ok().or_else(evaluated).map_or(Length::Unknown, Length::Fixed)
    }

    /// The value of a constant of an integer type.
    pub fn constant_value(&self, variable: Symbol<'a>) -> Option<Rc<Number>> {
        variable.mutability.filter(|&it| it == Mutability::Constant)?;
        self.remember(&self.constants, variable, Option::default, || {
            let code = self.constant_code(variable.source, variable.offset);
            let value = code.constant(code.initializer(variable)?)?;
            let fits = matches!(self.variable_type(variable), Type::Int { signed, bits } if value.fits(signed, bits));
            fits.then(|| Rc::new(Number { is_typed: true, ..(*value).clone() }))
        })
    }

    /// The type of a variable of any kind, or the type under a value type.
    pub fn variable_type(&self, variable: Symbol<'a>) -> Type<'a> {
        let Some(name) = &variable.decl().type_name else { return Type::Unknown };
        let location = variable.location.unwrap_or(match (variable.kind, variable.mutability) {
            (_, Some(Mutability::Constant)) | (DeclKind::Parameter | DeclKind::Return, _) => Location::Memory,
            _ => Location::Storage,
        });
        match name {
            TypeName::Elementary(word) if word == "var" => self.remember(
                &self.types,
                variable,
                || Type::Unknown,
                || {
                    let code = self.code_at(variable.source, variable.offset);
                    code.initializer(variable).map_or(Type::Unknown, |value| code.type_of(value).mobile())
                },
            ),
            TypeName::Elementary(word) => Type::elementary(word).at(location),
            _ => self.remember(
                &self.types,
                variable,
                || Type::Unknown,
                || self.resolve_type(Place::of(variable), name).at(location),
            ),
        }
    }

    /// The type of an expression that names `member`, after `receiver` and a dot or (`None`) alone.
    pub fn member_type(&self, place: Place<'a>, receiver: Option<&Type<'a>>, member: &Member<'a>) -> Type<'a> {
        let symbol = match member.def {
            Def::Symbol(symbol) => symbol,
            Def::Builtin(builtin) => {
                let subject = match receiver {
                    Some(Type::Name(inner) | Type::Info(inner)) => (**inner).clone(),
                    Some(function @ Type::Function(_)) => function.clone(),
                    Some(other) => other.indexed(),
                    None if builtin.name == "super" => place.contract.map_or(Type::Unknown, Type::Super),
                    None => place.contract.map_or(Type::Unknown, Type::Contract),
                };
                let underlying = subject.symbol().map_or(Type::Unknown, |it| self.variable_type(it));
                return builtin.ty(&subject, &underlying);
            }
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

    /// A function, getter, modifier, event, error, struct or contract, as something that is called.
    pub fn function(&self, symbol: Symbol<'a>, via: Via) -> Rc<Function<'a>> {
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
            DeclKind::StateVariable => self.getter(symbol).1,
            DeclKind::Struct => vec![Type::Struct(symbol, Location::Memory)],
            DeclKind::Constructor => vec![symbol.parent().map_or(Type::Unknown, Type::Contract)],
            kind if kind.is_contract() => vec![Type::Contract(symbol)],
            _ => symbol.returns().map(|it| self.variable_type(it)).collect(),
        };
        if matches!(kind, FunctionKind::External | FunctionKind::Library | FunctionKind::Declaration) {
            let types = parameters.iter_mut().map(|it| &mut it.ty).chain(&mut returns);
            types.for_each(|ty| *ty = ty.clone().for_caller());
        }
        Rc::new(Function {
            def: Some(Def::Symbol(symbol)),
            mutability: match symbol.kind {
                DeclKind::StateVariable => Mutability::View,
                _ => symbol.mutability.unwrap_or(Mutability::Nonpayable),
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
            DeclKind::StateVariable => self.getter(symbol).0,
            DeclKind::Struct => {
                let fields = symbol.children().map(parameter).filter(|it| !matches!(it.ty, Type::Mapping(_)));
                fields.map(|it| Parameter { ty: it.ty.at(Location::Memory), ..it }).collect()
            }
            _ => symbol.parameters().map(parameter).collect(),
        }
    }

    /// A getter takes an argument for each mapping and array level, and gives a struct's plain fields one by one.
    fn getter(&self, variable: Symbol<'a>) -> (Vec<Parameter<'a>>, Vec<Type<'a>>) {
        let (mut parameters, mut ty) = (Vec::new(), self.variable_type(variable));
        loop {
            parameters.push(match &ty {
                Type::Mapping(it) => Parameter { name: &it.written.key_name, ty: it.key.clone(), symbol: None },
                Type::Array(..) => Parameter::unnamed(Type::UINT256),
                Type::Struct(declared, _) => {
                    let fields = declared.children().map(|it| self.variable_type(it).at(Location::Memory));
                    return (
                        parameters,
                        fields.filter(|it| !matches!(it, Type::Mapping(_) | Type::Array(..))).collect(),
                    );
                }
                _ => return (parameters, vec![ty.at(Location::Memory)]),
            });
            ty = ty.indexed();
        }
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
