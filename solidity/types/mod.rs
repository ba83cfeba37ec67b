//! The types of expressions.

mod convert;
mod number;

pub use number::Number;

use crate::builtins::{Builtin, Owner};
use crate::outline::{Location, Mutability};
use crate::source::{Source, Symbol};
use num_bigint::BigUint;
use std::rc::Rc;

#[derive(Clone)]
pub enum Type<'a> {
    /// Not known. Nothing is offered on it, and it rules out no overload.
    Unknown,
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
    pub written: &'a crate::outline::MappingName,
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
    pub mutability: Mutability,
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
}

impl<'a> Function<'a> {
    pub fn new(kind: FunctionKind, parameters: Vec<Parameter<'a>>, returns: Vec<Type<'a>>) -> Self {
        Function {
            kind,
            def: None,
            parameters,
            returns,
            mutability: Mutability::Nonpayable,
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
        Type::tuple(self.returns.clone())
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
            _ => (word.strip_prefix("uint").map(|bits| int(false, bits)))
                .or_else(|| word.strip_prefix("int").map(|bits| int(true, bits)))
                .or_else(|| Some(Type::FixedBytes(word.strip_prefix("bytes")?.parse().ok()?)))
                .unwrap_or(if word.contains("fixed") { Type::FixedPoint(word) } else { Type::Unknown }),
        }
    }

    /// One element is itself, not a tuple.
    pub fn tuple(mut elements: Vec<Type<'a>>) -> Self {
        if elements.len() == 1 { elements.remove(0) } else { Type::Tuple(elements.into()) }
    }

    pub fn array(element: Type<'a>, length: Length, location: Location) -> Self {
        Type::Array(Rc::new(Array { element, length }), location)
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Type::Unknown)
    }

    pub fn location(&self) -> Option<Location> {
        match self {
            Type::Bytes(at) | Type::String(at) | Type::Array(_, at) | Type::Struct(_, at) => Some(*at),
            Type::Mapping(_) => Some(Location::Storage),
            _ => None,
        }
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
            (Type::Bool, Type::Bool) | (Type::Bytes(_), Type::Bytes(_)) | (Type::String(_), Type::String(_)) => true,
            (Type::Int { signed, bits }, Type::Int { signed: s, bits: b }) => signed == s && bits == b,
            (Type::FixedPoint(a), Type::FixedPoint(b)) => a == b,
            (Type::Address { payable }, Type::Address { payable: p }) => payable == p,
            (Type::FixedBytes(a), Type::FixedBytes(b)) => a == b,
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
            Type::Unknown | Type::Module(_) | Type::Magic(_) => write!(f, "?"),
        }
    }
}
