//! Declarations and their types, as written.

use super::nested::Nested;
use crate::syntax::spelled;
use crate::syntax::text::Span;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use std::fmt;

spelled! {
    /// Spelled as in `nodes.kind`.
    DeclKind {
        Contract = "contract",
        Interface = "interface",
        Library = "library",
        Struct = "struct",
        Field = "field",
        Enum = "enum",
        EnumValue = "enum_value",
        ValueType = "value_type",
        Function = "function",
        Constructor = "constructor",
        Fallback = "fallback",
        Receive = "receive",
        Modifier = "modifier",
        Event = "event",
        Error = "error",
        StateVariable = "state_variable",
        /// A constant at file level. One in a contract is a state variable.
        Constant = "constant",
        Parameter = "parameter",
        Return = "return",
        Local = "local",
        YulFunction = "yul_function",
        YulVariable = "yul_variable",
        /// `X` in `import "x" as X`.
        Namespace = "namespace",
        /// `B` in `import {A as B} from "x"`.
        Alias = "alias",
    }
}

impl DeclKind {
    pub fn is_contract(self) -> bool {
        matches!(self, Self::Contract | Self::Interface | Self::Library)
    }

    pub fn is_type(self) -> bool {
        self.is_contract() || matches!(self, Self::Struct | Self::Enum | Self::ValueType)
    }

    /// Whether it can have a body of statements.
    pub fn is_callable(self) -> bool {
        matches!(self, Self::Function | Self::Modifier) || self.is_special_function()
    }

    /// Whether it is a function that no name refers to.
    pub fn is_special_function(self) -> bool {
        matches!(self, Self::Constructor | Self::Fallback | Self::Receive)
    }

    pub fn is_variable(self) -> bool {
        matches!(self, Self::Field | Self::StateVariable | Self::Constant | Self::Parameter | Self::Return)
            || matches!(self, Self::Local | Self::YulVariable)
    }

    /// Whether several may share a name.
    pub fn overloads(self) -> bool {
        matches!(self, Self::Function | Self::Event)
    }
}

spelled! {
    Visibility {
        Private = "private",
        Internal = "internal",
        Public = "public",
        External = "external",
    }
}

spelled! {
    /// Of a function, from the strictest.
    StateMutability {
        Pure = "pure",
        View = "view",
        Nonpayable = "nonpayable",
        Payable = "payable",
    }
}

impl StateMutability {
    /// Before 0.5, `view` was also written `constant`.
    pub fn of_keyword(word: &str) -> Option<Self> {
        if word == "constant" { Some(Self::View) } else { Self::parse(word) }
    }

    /// Whether a function with this mutability may stand in for one with `other`.
    pub fn satisfies(self, other: Self) -> bool {
        match self {
            Self::Payable => other >= Self::Nonpayable,
            _ => self <= other && other != Self::Payable,
        }
    }
}

spelled! {
    /// Of a state variable, or of a constant at file level.
    Mutability {
        Mutable = "mutable",
        Constant = "constant",
        Immutable = "immutable",
        Transient = "transient",
    }
}

spelled! {
    Location {
        Storage = "storage",
        Memory = "memory",
        Calldata = "calldata",
    }
}

/// A name and its qualifiers: `Pool.State`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Path(pub Box<[SmolStr]>);

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.join("."))
    }
}

/// A type as written. It holds no absolute offset, so an edit before it leaves it valid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TypeName {
    Elementary(SmolStr),
    Named(Path),
    Array(Nested<ArrayName>),
    Mapping(Nested<MappingName>),
    Function(Nested<FunctionName>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ArrayName {
    pub element: TypeName,
    /// Empty for a dynamic array.
    pub length: SmolStr,
    /// How far the `[` is from the start of the declaration or directive.
    pub bracket: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MappingName {
    pub key: TypeName,
    pub key_name: SmolStr,
    pub value: TypeName,
    pub value_name: SmolStr,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionName {
    pub parameters: Vec<(TypeName, Option<Location>)>,
    pub returns: Vec<(TypeName, Option<Location>)>,
    pub is_external: bool,
    pub mutability: StateMutability,
}

impl TypeName {
    /// The levels of a mapping, outermost first. Arrays between them are passed over.
    pub fn mapping_levels(&self) -> impl Iterator<Item = &MappingName> {
        fn level(mut name: &TypeName) -> Option<&MappingName> {
            loop {
                match name {
                    TypeName::Mapping(mapping) => return Some(mapping),
                    TypeName::Array(array) => name = &array.element,
                    _ => return None,
                }
            }
        }
        std::iter::successors(level(self), |mapping| level(&mapping.value))
    }
}

impl fmt::Display for TypeName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let spaced = |word: &str| if word.is_empty() { String::new() } else { format!(" {word}") };
        let list = |variables: &[(TypeName, Option<Location>)]| {
            let spelled =
                variables.iter().map(|(name, at)| format!("{name}{}", spaced(at.map_or("", Location::as_str))));
            spelled.collect::<Vec<_>>().join(", ")
        };
        match self {
            TypeName::Elementary(word) => f.write_str(word),
            TypeName::Named(path) => path.fmt(f),
            TypeName::Array(array) => write!(f, "{}[{}]", array.element, array.length),
            TypeName::Mapping(mapping) => {
                let MappingName { key, key_name, value, value_name } = &**mapping;
                write!(f, "mapping({key}{} => {value}{})", spaced(key_name), spaced(value_name))
            }
            TypeName::Function(function) => {
                write!(f, "function({})", list(&function.parameters))?;
                if function.is_external {
                    write!(f, " external")?;
                }
                if function.mutability != StateMutability::Nonpayable {
                    write!(f, " {}", function.mutability.as_str())?;
                }
                if !function.returns.is_empty() {
                    write!(f, " returns ({})", list(&function.returns))?;
                }
                Ok(())
            }
        }
    }
}

/// What only some declarations have.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clauses {
    /// A contract's bases as listed.
    pub bases: Vec<Path>,
    /// A function's modifiers and base constructors, with their arguments.
    pub modifiers: Vec<String>,
    /// The contracts in `override(…)`.
    pub overrides: Vec<Path>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decl {
    pub kind: DeclKind,
    /// Empty for an unnamed parameter; the keyword for a constructor, fallback or receive function.
    pub name: SmolStr,
    /// Where the name starts, or the declaration if it has none.
    pub offset: u32,
    pub span: Span,
    /// Where a parameter or local can be named, both ends included. For a contract, function,
    /// struct or enum, its body with the braces. Else empty.
    pub scope: Span,
    /// Its NatSpec comment, or empty.
    pub doc: Span,
    pub type_name: Option<TypeName>,
    pub location: Option<Location>,
    /// As written: see `Symbol::visibility`.
    pub written_visibility: Option<Visibility>,
    pub mutability: Option<Mutability>,
    pub state_mutability: Option<StateMutability>,
    pub is_abstract: bool,
    pub is_virtual: bool,
    pub is_override: bool,
    pub is_indexed: bool,
    pub is_anonymous: bool,
    /// A part of it could not be read, such as a parameter, a field or a base.
    pub is_incomplete: bool,
    pub(super) clauses: Option<Box<Clauses>>,
    /// How many declarations before it its parent stands; 0 at file level.
    pub(crate) up: u32,
    /// How many of the declarations after it are inside it.
    pub(crate) descendants: u32,
}

impl Decl {
    /// One that has no name and no attribute.
    pub(super) fn new(kind: DeclKind, span: Span, scope: Span) -> Self {
        Decl {
            kind,
            name: SmolStr::default(),
            offset: span.start,
            span,
            scope,
            doc: Span::default(),
            type_name: None,
            location: None,
            written_visibility: None,
            mutability: None,
            state_mutability: None,
            is_abstract: false,
            is_virtual: false,
            is_override: false,
            is_indexed: false,
            is_anonymous: false,
            is_incomplete: false,
            clauses: None,
            up: 0,
            descendants: 0,
        }
    }

    /// As in `nodes.mutability`.
    pub fn mutability_word(&self) -> Option<&'static str> {
        self.state_mutability.map(StateMutability::as_str).or(self.mutability.map(Mutability::as_str))
    }

    pub fn is_constant(&self) -> bool {
        self.mutability == Some(Mutability::Constant)
    }

    /// Whether it is a state variable that takes room in storage or in transient storage.
    pub fn is_stored(&self) -> bool {
        matches!(self.mutability, Some(Mutability::Mutable | Mutability::Transient))
    }

    pub fn name_span(&self) -> Span {
        Span::new(self.offset, self.offset.saturating_add(self.name.len() as u32))
    }

    pub fn has_body(&self) -> bool {
        self.kind == DeclKind::YulFunction || !self.kind.is_variable() && !self.scope.is_empty()
    }

    pub fn clauses(&self) -> &Clauses {
        static NONE: Clauses = Clauses { bases: Vec::new(), modifiers: Vec::new(), overrides: Vec::new() };
        self.clauses.as_deref().unwrap_or(&NONE)
    }
}
