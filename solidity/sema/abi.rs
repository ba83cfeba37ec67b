//! Canonical signatures and selectors.

use crate::sema::hash::keccak;
use crate::sema::resolve::Resolver;
use crate::sema::types::{Length, Type};
use crate::syntax::outline::{DeclKind, Location};
use crate::syntax::source::Symbol;
use crate::syntax::text::hex;
use std::fmt;

/// A signature longer than this is of a struct that was built to exhaust memory.
const MAX_SIGNATURE_BYTES: usize = 1 << 16;

/// The four bytes of a function, getter or error; also an ERC-165 id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionSelector(pub [u8; 4]);

/// The 32 bytes of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EventTopic(pub [u8; 32]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    Function(FunctionSelector),
    Error(FunctionSelector),
    Event(EventTopic),
}

impl Selector {
    /// As in `selectors.kind`.
    pub fn kind(self) -> &'static str {
        match self {
            Selector::Function(_) => "function",
            Selector::Error(_) => "error",
            Selector::Event(_) => "event",
        }
    }
}

impl fmt::Display for FunctionSelector {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "0x{}", hex(&self.0))
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Selector::Function(selector) | Selector::Error(selector) => selector.fmt(f),
            Selector::Event(EventTopic(topic)) => write!(f, "0x{}", hex(topic)),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Abi {
    /// `transfer(address,uint256)`
    pub signature: String,
    pub selector: Selector,
}

impl<'a> Resolver<'a> {
    /// `None` for what has no selector, and where a type is not known.
    pub fn abi(&self, symbol: Symbol<'a>) -> Option<Abi> {
        let is_function = symbol.is_externally_callable();
        if !is_function && !matches!(symbol.kind, DeclKind::Event | DeclKind::Error) {
            return None;
        }
        let is_unknown_getter = symbol.kind == DeclKind::StateVariable && symbol.type_name.is_none();
        if is_unknown_getter || self.is_unread(symbol) {
            return None;
        }
        let in_library = is_function && symbol.is_in_library();
        let mut signature = format!("{}(", symbol.name);
        for (index, parameter) in self.parameters(symbol).iter().enumerate() {
            if index > 0 {
                signature.push(',');
            }
            self.write_abi_type(&parameter.ty, in_library, &mut Vec::new(), &mut signature)?;
            if in_library && parameter.ty.location() == Some(Location::Storage) {
                signature.push_str(" storage");
            }
        }
        signature.push(')');
        let hash = keccak(signature.as_bytes());
        let short = FunctionSelector([hash[0], hash[1], hash[2], hash[3]]);
        let selector = match symbol.kind {
            DeclKind::Event => Selector::Event(EventTopic(hash)),
            DeclKind::Error => Selector::Error(short),
            _ => Selector::Function(short),
        };
        Some(Abi { signature, selector })
    }

    /// How the ABI spells a type, outside libraries.
    pub fn abi_type(&self, ty: &Type<'a>) -> Option<String> {
        let mut spelled = String::new();
        self.write_abi_type(ty, false, &mut Vec::new(), &mut spelled)?;
        Some(spelled)
    }

    /// A library's functions name their structs, enums and contracts instead of spelling them out.
    /// `within` are the structs that are being spelled out: one that holds itself has no signature.
    fn write_abi_type(
        &self,
        ty: &Type<'a>,
        in_library: bool,
        within: &mut Vec<Symbol<'a>>,
        out: &mut String,
    ) -> Option<()> {
        let inner = |ty: &Type<'a>, within: &mut Vec<Symbol<'a>>, out: &mut String| {
            self.deeper(|| self.write_abi_type(ty, in_library, within, out)).ok()?
        };
        match ty {
            _ if ty.is_partly_unknown() || out.len() > MAX_SIGNATURE_BYTES => return None,
            Type::ValueType(declared) => inner(&self.variable_type(*declared), within, out)?,
            Type::Array(array, _) => {
                inner(&array.element, within, out)?;
                out.push_str(&brackets(&array.length));
            }
            Type::Function(_) => out.push_str("function"),
            Type::Address { .. } => out.push_str("address"),
            _ if in_library => out.push_str(&canonical_name(ty)),
            Type::Struct(declared, _) if self.is_unread(*declared) || within.contains(declared) => return None,
            Type::Contract(_) => out.push_str("address"),
            Type::Enum(_) => out.push_str("uint8"),
            Type::Mapping(_) => return None,
            Type::Struct(declared, _) => {
                within.push(*declared);
                out.push('(');
                for (index, field) in declared.children().enumerate() {
                    if index > 0 {
                        out.push(',');
                    }
                    inner(&self.variable_type(field), within, out)?;
                }
                out.push(')');
                within.pop();
            }
            _ => out.push_str(&ty.to_string()),
        }
        Some(())
    }

    /// The ERC-165 id: the XOR of the selectors of an interface's own functions.
    pub fn interface_id(&self, interface: Symbol<'a>) -> Option<FunctionSelector> {
        let mut id = 0;
        if self.first_unread(interface).is_some() {
            return None;
        }
        for function in interface.children().filter(|it| it.is_externally_callable()) {
            let Selector::Function(selector) = self.abi(function)?.selector else { return None };
            id ^= u32::from_be_bytes(selector.0);
        }
        Some(FunctionSelector(id.to_be_bytes()))
    }
}

/// How a library's signature spells a type. Inside a mapping even a value type keeps its name.
fn canonical_name(ty: &Type) -> String {
    match ty {
        Type::Mapping(it) => format!("mapping({} => {})", canonical_name(&it.key), canonical_name(&it.value)),
        Type::Array(it, _) => format!("{}{}", canonical_name(&it.element), brackets(&it.length)),
        Type::Function(_) => "function".into(),
        Type::Address { .. } => "address".into(),
        _ => ty.to_string(),
    }
}

fn brackets(length: &Length) -> String {
    if let Length::Fixed(length) = length { format!("[{length}]") } else { "[]".into() }
}
