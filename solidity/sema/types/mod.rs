//! The types of expressions.

mod builtin;
mod constant;
mod number;

pub(crate) use constant::Constant;
pub use number::Number;

use crate::sema::builtins::{Builtin, Owner};
use crate::syntax::outline::{Location, StateMutability};
use crate::syntax::source::{Source, Symbol};
use num_bigint::BigUint;
use std::rc::Rc;

#[derive(Clone)]
pub enum Type<'a> {
    /// The code is wrong, and that is reported where it is wrong.
    Error,
    /// It cannot be told: an import is missing, say, or the code is not typed yet.
    Unknown,
    /// A limit on depth was reached before it was found.
    Limit,
    Bool,
    Int {
        signed: bool,
        bits: u16,
    },
    FixedPoint(&'a str),
    Address {
        payable: bool,
    },
    FixedBytes(u8),
    Bytes(Location),
    String(Location),
    Array(Rc<Array<'a>>, Location),
    /// `data[start:end]`, of this type of array.
    Slice(Rc<Type<'a>>),
    Mapping(Rc<Mapping<'a>>),
    Struct(Symbol<'a>, Location),
    Enum(Symbol<'a>),
    ValueType(Symbol<'a>),
    Contract(Symbol<'a>),
    Function(Rc<Function<'a>>),
    Tuple(Rc<[Type<'a>]>),
    Number(Rc<Number>),
    StringLiteral {
        len: usize,
        is_utf8: bool,
    },
    /// A type's name used as an expression.
    Name(Rc<Type<'a>>),
    /// `type(T)`
    Info(Rc<Type<'a>>),
    /// `super` in this contract.
    Super(Symbol<'a>),
    /// An import namespace.
    Module(&'a Source),
    /// `msg`, `block`, `tx` or `abi`.
    Magic(Owner),
    /// What calling a custom error gives, and `require` takes.
    Revert,
}

pub struct Array<'a> {
    pub element: Type<'a>,
    pub length: Length,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Length {
    Dynamic,
    Fixed(BigUint),
    Unknown,
}

pub struct Mapping<'a> {
    pub key: Type<'a>,
    pub value: Type<'a>,
    /// `None` for a type that is no declaration's.
    pub written: Option<&'a crate::syntax::outline::MappingName>,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Def<'a> {
    Symbol(Symbol<'a>),
    Builtin(&'static Builtin),
}

impl<'a> Def<'a> {
    pub fn symbol(self) -> Option<Symbol<'a>> {
        match self {
            Def::Symbol(symbol) => Some(symbol),
            Def::Builtin(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    Internal,
    External,
    /// A public or external function of a library.
    Library,
    /// Named through its contract for its selector; not callable.
    Declaration,
    Event,
    Error,
    Modifier,
    Constructor,
    Struct,
    Builtin,
    Cast,
}

/// Anything that takes arguments.
#[derive(Clone)]
pub struct Function<'a> {
    pub kind: FunctionKind,
    /// `None` for a value of function type and for a cast.
    pub def: Option<Def<'a>>,
    /// With the one that the receiver fills.
    pub parameters: Vec<Parameter<'a>>,
    pub returns: Vec<Type<'a>>,
    pub mutability: StateMutability,
    /// 1 where the receiver is the first argument.
    pub skip: usize,
    /// The last parameter takes any number of arguments.
    pub is_variadic: bool,
}

#[derive(Clone)]
pub struct Parameter<'a> {
    /// Empty if it has none.
    pub name: &'a str,
    pub ty: Type<'a>,
    pub symbol: Option<Symbol<'a>>,
}

impl<'a> Parameter<'a> {
    pub fn unnamed(ty: Type<'a>) -> Self {
        Parameter { name: "", ty, symbol: None }
    }

    /// What a message calls it.
    pub fn name_or_type(&self) -> String {
        if self.name.is_empty() { self.ty.to_string() } else { self.name.into() }
    }
}

impl<'a> Function<'a> {
    pub fn new(kind: FunctionKind, parameters: Vec<Parameter<'a>>, returns: Vec<Type<'a>>) -> Self {
        Function {
            kind,
            def: None,
            parameters,
            returns,
            mutability: StateMutability::Nonpayable,
            skip: 0,
            is_variadic: false,
        }
    }

    pub fn symbol(&self) -> Option<Symbol<'a>> {
        self.def?.symbol()
    }

    /// The parameters that go between the parentheses.
    pub fn arguments(&self) -> &[Parameter<'a>] {
        self.parameters.get(self.skip..).unwrap_or_default()
    }

    pub fn result(&self) -> Type<'a> {
        match &self.returns[..] {
            _ if self.kind == FunctionKind::Error => Type::Revert,
            [only] => only.clone(),
            several => Type::Tuple(several.into()),
        }
    }

    pub fn builtin(&self) -> Option<&'static Builtin> {
        match self.def? {
            Def::Builtin(builtin) => Some(builtin),
            Def::Symbol(_) => None,
        }
    }

    /// Whether the two take and give the same types, and are called the same way.
    pub fn has_shape_of(&self, other: &Function<'a>) -> bool {
        let own = self.arguments();
        let others = other.arguments();
        (self.kind == FunctionKind::External) == (other.kind == FunctionKind::External)
            && own.len() == others.len()
            && self.returns.len() == other.returns.len()
            && own.iter().zip(others).all(|(a, b)| a.ty.is_same(&b.ty))
            && self.returns.iter().zip(&other.returns).all(|(a, b)| a.is_same(b))
    }

    /// Whether some part of it is not known.
    pub fn is_partly_unknown(&self) -> bool {
        let is_incomplete = self.symbol().is_some_and(|it| it.is_incomplete);
        is_incomplete || self.parameters.iter().map(|it| &it.ty).chain(&self.returns).any(Type::is_partly_unknown)
    }
}

impl<'a> Type<'a> {
    pub const UINT256: Self = Type::Int { signed: false, bits: 256 };

    /// The built-in type with this name. `bytes` and `string` are in storage.
    pub fn elementary(word: &'a str) -> Self {
        let int = |signed, bits: &str| Type::Int { signed, bits: bits.parse().unwrap_or(256) };
        match word {
            "bool" => Type::Bool,
            "address" => Type::Address { payable: false },
            "address payable" => Type::Address { payable: true },
            "string" => Type::String(Location::Storage),
            "bytes" => Type::Bytes(Location::Storage),
            "byte" => Type::FixedBytes(1),
            _ if let Some(bits) = word.strip_prefix("uint") => int(false, bits),
            _ if let Some(bits) = word.strip_prefix("int") => int(true, bits),
            _ if let Some(Ok(len)) = word.strip_prefix("bytes").map(str::parse) => Type::FixedBytes(len),
            _ if word.contains("fixed") => Type::FixedPoint(word),
            _ => Type::Unknown,
        }
    }

    /// One element is itself, not a tuple.
    pub fn tuple(mut elements: Vec<Type<'a>>) -> Self {
        if elements.len() == 1 { elements.remove(0) } else { Type::Tuple(elements.into()) }
    }

    /// `function (…) returns (…)`
    pub fn function_value(
        parameters: impl Iterator<Item = Type<'a>>,
        returns: impl Iterator<Item = Type<'a>>,
        is_external: bool,
        mutability: StateMutability,
    ) -> Self {
        let as_passed = |ty: Type<'a>| if is_external { ty.for_caller() } else { ty };
        let kind = if is_external { FunctionKind::External } else { FunctionKind::Internal };
        let plain = Function::new(
            kind,
            parameters.map(as_passed).map(Parameter::unnamed).collect(),
            returns.map(as_passed).collect(),
        );
        Type::Function(Rc::new(Function { mutability, ..plain }))
    }

    pub fn array(element: Type<'a>, length: Length, location: Location) -> Self {
        Type::Array(Rc::new(Array { element, length }), location)
    }

    /// Whether it is not known, for whatever reason. Nothing is offered on it, and it rules out no overload.
    pub fn is_unknown(&self) -> bool {
        matches!(self, Type::Error | Type::Unknown | Type::Limit)
    }

    /// Whether some part of it is not known.
    pub fn is_partly_unknown(&self) -> bool {
        match self {
            Type::Array(array, _) => array.length == Length::Unknown || array.element.is_partly_unknown(),
            Type::Mapping(mapping) => mapping.key.is_unknown() || mapping.value.is_partly_unknown(),
            Type::Slice(inner) | Type::Name(inner) | Type::Info(inner) => inner.is_partly_unknown(),
            other => other.is_unknown(),
        }
    }

    /// The type that a literal has once it is stored.
    pub fn mobile(self) -> Self {
        match self {
            Type::Number(number) => number.smallest_type(),
            Type::StringLiteral { .. } => Type::String(Location::Memory),
            Type::Slice(array) => (*array).clone(),
            other => other,
        }
    }

    pub fn location(&self) -> Option<Location> {
        match self {
            Type::Bytes(at) | Type::String(at) | Type::Array(_, at) | Type::Struct(_, at) => Some(*at),
            Type::Mapping(_) => Some(Location::Storage),
            _ => None,
        }
    }

    pub fn is_in_storage(&self) -> bool {
        self.location() == Some(Location::Storage)
    }

    /// How many pairs of brackets end its name.
    pub fn array_depth(&self) -> usize {
        let mut element = self;
        let mut depth = 0;
        while let Type::Array(array, _) = element {
            element = &array.element;
            depth += 1;
        }
        depth
    }

    /// The same type in another data location, if it has one.
    pub fn at(mut self, location: Location) -> Self {
        if let Type::Bytes(at) | Type::String(at) | Type::Array(_, at) | Type::Struct(_, at) = &mut self {
            *at = location;
        }
        self
    }

    /// Calldata becomes memory, as it does for the caller of an external function.
    pub fn for_caller(self) -> Self {
        if self.location() == Some(Location::Calldata) { self.at(Location::Memory) } else { self }
    }

    /// The declaration of a user-defined type.
    pub fn symbol(&self) -> Option<Symbol<'a>> {
        match self {
            Type::Struct(it, _) | Type::Enum(it) | Type::ValueType(it) | Type::Contract(it) => Some(*it),
            _ => None,
        }
    }

    /// What one pair of brackets gives.
    pub fn indexed(&self) -> Type<'a> {
        match self {
            Type::Array(array, location) => array.element.clone().at(*location),
            Type::Mapping(mapping) => mapping.value.clone(),
            Type::Bytes(_) | Type::FixedBytes(_) => Type::FixedBytes(1),
            Type::Slice(array) => array.indexed(),
            unknown if unknown.is_unknown() => unknown.clone(),
            _ => Type::Unknown,
        }
    }

    /// What is left once every array and mapping is indexed.
    pub fn innermost(mut self) -> Self {
        while matches!(self, Type::Array(..) | Type::Mapping(_)) {
            self = self.indexed();
        }
        self
    }

    /// Whether the two are one type, whatever their data locations.
    pub fn is_same(&self, other: &Type<'a>) -> bool {
        match (self, other) {
            (Type::Bool, Type::Bool)
            | (Type::Revert, Type::Revert)
            | (Type::Bytes(_), Type::Bytes(_))
            | (Type::String(_), Type::String(_)) => true,
            (Type::Int { signed, bits }, Type::Int { signed: s, bits: b }) => signed == s && bits == b,
            (Type::FixedPoint(_), Type::FixedPoint(_)) => self.to_string() == other.to_string(),
            (Type::Address { payable }, Type::Address { payable: p }) => payable == p,
            (Type::FixedBytes(a), Type::FixedBytes(b)) => a == b,
            (Type::Module(a), Type::Module(b)) => std::ptr::eq(*a, *b),
            (Type::Array(a, _), Type::Array(b, _)) => a.length == b.length && a.element.is_same(&b.element),
            (Type::Mapping(a), Type::Mapping(b)) => a.key.is_same(&b.key) && a.value.is_same(&b.value),
            (Type::Function(a), Type::Function(b)) => a.mutability == b.mutability && a.has_shape_of(b),
            (Type::Tuple(a), Type::Tuple(b)) => a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| a.is_same(b)),
            _ => self.symbol().is_some() && self.symbol() == other.symbol(),
        }
    }
}

impl std::fmt::Display for Type<'_> {
    /// Without data locations, and with qualified names: the spelling of solc's `canonicalName`.
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let list = |types: &mut dyn Iterator<Item = &Type>| types.map(Type::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Type::Bool => write!(f, "bool"),
            Type::Int { signed, bits } => write!(f, "{}int{bits}", if *signed { "" } else { "u" }),
            Type::FixedPoint(word) => write!(f, "{word}{}", if word.ends_with("fixed") { "128x18" } else { "" }),
            Type::Address { payable } => write!(f, "address{}", if *payable { " payable" } else { "" }),
            Type::FixedBytes(len) => write!(f, "bytes{len}"),
            Type::Bytes(_) => write!(f, "bytes"),
            Type::String(_) | Type::StringLiteral { .. } => write!(f, "string"),
            Type::Array(array, _) => match &array.length {
                Length::Dynamic => write!(f, "{}[]", array.element),
                Length::Fixed(length) => write!(f, "{}[{length}]", array.element),
                Length::Unknown => write!(f, "{}[?]", array.element),
            },
            Type::Slice(inner) | Type::Name(inner) => inner.fmt(f),
            Type::Info(inner) => write!(f, "type({inner})"),
            Type::Mapping(mapping) => write!(f, "mapping({} => {})", mapping.key, mapping.value),
            Type::Struct(it, _) | Type::Enum(it) | Type::ValueType(it) | Type::Contract(it) | Type::Super(it) => {
                f.write_str(&it.qualified_name())
            }
            Type::Function(it) => write!(f, "function({})", list(&mut it.arguments().iter().map(|it| &it.ty))),
            Type::Tuple(types) => write!(f, "({})", list(&mut types.iter())),
            Type::Number(_) => self.clone().mobile().fmt(f),
            Type::Revert => write!(f, "error"),
            Type::Error | Type::Unknown | Type::Limit | Type::Module(_) | Type::Magic(_) => write!(f, "?"),
        }
    }
}
