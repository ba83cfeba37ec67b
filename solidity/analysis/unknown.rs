//! What could not be followed.

use crate::ir::{Space, Unlowered};
use crate::syntax::source::Symbol;
use crate::syntax::spelled;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown<'a> {
    Unlowered(Unlowered),
    ComputedSlot {
        is_write: bool,
        space: Space,
    },
    DelegateCall,
    FunctionValue,
    NoBody(Symbol<'a>),
    /// A call at the contract's own address, of a function that is not known.
    SelfCall {
        is_static: bool,
    },
}

spelled! {
    /// What an unknown effect may hide. Spelled as in `effects.cause`.
    Cause {
        /// A read of any slot.
        Read = "read",
        /// A write of any slot.
        Write = "write",
        /// The code of another contract, on this storage.
        DelegateCall = "delegatecall",
        /// A name that a compiler might bind.
        Unresolved = "unresolved",
        /// A call of one of several overloads, all of which are listed.
        Overload = "overload",
        /// Any of this contract's own code.
        Code = "code",
    }
}

impl Unknown<'_> {
    pub fn cause(self) -> Cause {
        match self {
            Unknown::ComputedSlot { is_write: true, .. } => Cause::Write,
            Unknown::ComputedSlot { is_write: false, .. } | Unknown::SelfCall { is_static: true } => Cause::Read,
            Unknown::DelegateCall => Cause::DelegateCall,
            Unknown::Unlowered(Unlowered::UnresolvedName | Unlowered::UnresolvedModifier) => Cause::Unresolved,
            Unknown::Unlowered(Unlowered::UncertainOverload) => Cause::Overload,
            Unknown::Unlowered(_) | Unknown::FunctionValue | Unknown::NoBody(_) | Unknown::SelfCall { .. } => {
                Cause::Code
            }
        }
    }

    /// `written` gives the name or the callee that it is about.
    pub fn in_words(self, written: impl FnOnce() -> String) -> String {
        match self {
            Unknown::Unlowered(Unlowered::SyntaxError) => "code with a syntax error".into(),
            Unknown::Unlowered(Unlowered::OldAssembly) => "assembly in the style before 0.5".into(),
            Unknown::Unlowered(Unlowered::UnresolvedName) => format!("`{}`, which does not resolve", written()),
            Unknown::Unlowered(Unlowered::UnresolvedModifier) => {
                format!("the modifier `{}`, which does not resolve", written())
            }
            Unknown::Unlowered(Unlowered::UncertainOverload) => {
                format!("`{}`, whose overload is not certain", written())
            }
            Unknown::Unlowered(Unlowered::RecursiveYul) => "an assembly function that calls itself".into(),
            Unknown::Unlowered(Unlowered::OperandOrder) => {
                "a storage pointer that one operand moves and another uses".into()
            }
            Unknown::Unlowered(Unlowered::TooLarge) => "code that is too large or too deeply nested to follow".into(),
            Unknown::ComputedSlot { is_write, space } => {
                let verb = if is_write { "write" } else { "read" };
                let space = if space == Space::Transient { "transient " } else { "" };
                format!("a {verb} of a computed {space}slot")
            }
            Unknown::DelegateCall => "whatever a delegatecall runs".into(),
            Unknown::FunctionValue => format!("the function value `{}`", written()),
            Unknown::NoBody(function) => format!("`{}`, which has no body", function.qualified_name()),
            Unknown::SelfCall { .. } => "whatever a call to its own address runs".into(),
        }
    }
}
