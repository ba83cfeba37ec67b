//! The names that the language itself declares.

mod availability;
mod solidity;
mod yul;

use crate::syntax::versions::EvmVersion;
pub use availability::Availability;
pub use yul::is_reserved as is_reserved_in_yul;

/// What a built-in is a member of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Global,
    Msg,
    Block,
    Tx,
    Abi,
    Address,
    PayableAddress,
    /// Arrays, `bytes` and `bytesN`.
    Sequence,
    /// Dynamic arrays and `bytes` in storage.
    Growable,
    /// Anything with a selector.
    Selectable,
    Event,
    ExternalFunction,
    /// What can be called externally, before 0.7.
    OldCallOption,
    /// `bytes` and `string` as names.
    Concatenable,
    ValueTypeName,
    ContractInfo,
    DeployableInfo,
    InterfaceInfo,
    /// `type(T)` of integers and enums.
    RangeInfo,
    /// `value`, `gas` and `salt` in `f{…}()`.
    CallOption,
    Opcode,
    /// `slot` in `x.slot`, and its like.
    YulSuffix,
}

/// What a use of a built-in does with the state, as solc sees it when it checks `pure` and `view`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StateAccess {
    /// Allowed in a `pure` function.
    None,
    /// It reads the state or the environment, so it needs `view`.
    Read,
    /// Not allowed in a `view` function.
    Write,
}

/// A parameter or result is written as in source: a type, then maybe a location and a name. `T` is the type that
/// the receiver is about, `U` the type under a value type, `any` any one argument and `...` any number.
#[derive(Debug, PartialEq, Eq)]
pub struct Builtin {
    pub name: &'static str,
    /// `None` for what is not called.
    pub parameters: Option<&'static [&'static str]>,
    /// A function's results, or the one type of a value.
    pub results: &'static [&'static str],
    pub doc: &'static str,
    pub availability: Availability,
    pub state_access: StateAccess,
}

const fn value(name: &'static str, ty: &'static [&'static str; 1], doc: &'static str) -> Builtin {
    Builtin { parameters: None, ..function(name, &[], ty, doc) }
}

const fn function(
    name: &'static str,
    parameters: &'static [&'static str],
    results: &'static [&'static str],
    doc: &'static str,
) -> Builtin {
    let availability = Availability::ALWAYS;
    let state_access = StateAccess::None;
    Builtin { name, parameters: Some(parameters), results, doc, availability, state_access }
}

/// What the tables say of a built-in beyond its type.
impl Builtin {
    const fn since(mut self, solc: [u32; 3]) -> Self {
        self.availability.first_solc = solc;
        self
    }

    const fn until(mut self, solc: [u32; 3]) -> Self {
        self.availability.last_solc = Some(solc);
        self
    }

    const fn since_evm(mut self, evm: EvmVersion) -> Self {
        self.availability.first_evm = evm;
        self
    }

    const fn until_evm(mut self, evm: EvmVersion) -> Self {
        self.availability.last_evm = Some(evm);
        self
    }

    const fn reads(self) -> Self {
        Builtin { state_access: StateAccess::Read, ..self }
    }

    const fn writes(self) -> Self {
        Builtin { state_access: StateAccess::Write, ..self }
    }
}

impl Owner {
    pub const MAGIC: [Owner; 4] = [Owner::Msg, Owner::Block, Owner::Tx, Owner::Abi];

    /// Those of every version: see [`Builtin::availability`].
    pub fn builtins(self) -> &'static [Builtin] {
        match self {
            Owner::Opcode => yul::OPCODES,
            Owner::YulSuffix => yul::SUFFIXES,
            _ => solidity::members(self),
        }
    }

    /// The global name of `Msg`, `Block`, `Tx` and `Abi`.
    pub fn prefix(self) -> Option<&'static str> {
        match self {
            Owner::Msg => Some("msg"),
            Owner::Block => Some("block"),
            Owner::Tx => Some("tx"),
            Owner::Abi => Some("abi"),
            _ => None,
        }
    }
}

impl Builtin {
    /// Its owner, if that decides how it is written: `msg` and its like, or assembly.
    pub fn marked_owner(&self) -> Option<Owner> {
        let holds = |owner: &Owner| owner.builtins().contains(self);
        Owner::MAGIC.into_iter().chain([Owner::Opcode, Owner::YulSuffix]).find(holds)
    }
}
