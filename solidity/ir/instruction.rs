//! Instructions and their operands.

use crate::sema::resolve::Dispatch;
use crate::syntax::body::ExprId;
use crate::syntax::source::Symbol;
use crate::syntax::spelled;
use crate::syntax::text::Span;
use ethnum::U256;

pub const ADDRESS_BITS: u16 = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TemporaryId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ConstantId(pub(super) u32);

impl LocalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl TemporaryId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    Local(LocalId),
    Temporary(TemporaryId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Variable(Variable),
    Constant(ConstantId),
    /// A value that no analysis follows, such as the time or a selector.
    Opaque,
}

impl From<TemporaryId> for Operand {
    fn from(temporary: TemporaryId) -> Self {
        Operand::Variable(Variable::Temporary(temporary))
    }
}

impl From<LocalId> for Operand {
    fn from(local: LocalId) -> Self {
        Operand::Variable(Variable::Local(local))
    }
}

/// What is fixed when the contract is compiled.
#[derive(Clone, Copy)]
pub struct Constant<'a> {
    /// As it stands on the stack. `None` if it is no word, or could not be worked out.
    pub word: Option<U256>,
    pub name: Option<Symbol<'a>>,
}

pub struct Instruction<'a> {
    pub kind: InstructionKind<'a>,
    /// What it was lowered from. For a call, that is the whole call.
    pub expr: Option<ExprId>,
    /// Where a person would look for it. For a call, that is the callee's name.
    pub span: Span,
}

pub enum InstructionKind<'a> {
    Assign {
        target: Variable,
        value: Expression<'a>,
    },
    Load {
        target: TemporaryId,
        pointer: Operand,
        width: Width,
        shape: Shape,
    },
    Store {
        pointer: Operand,
        width: Width,
        value: Operand,
    },
    /// Changes a field, or else an element, of what is in memory. `local` names that, if a local does.
    Update {
        local: Option<LocalId>,
        field: Option<Symbol<'a>>,
        value: Operand,
    },
    /// A write to memory in assembly.
    Poke {
        address: Operand,
        length: Operand,
        value: Operand,
    },
    /// Runs code of this contract, or of a library, on this storage.
    Invoke(Box<Invoke<'a>>),
    /// Runs the code at an address.
    Call(Box<Call<'a>>),
    Emit(Log<'a>),
    /// The `_` of a modifier that is not spliced into a function.
    Placeholder,
    Unknown(Unlowered),
}

/// How much a load or a store touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    /// As much as the pointer's type takes.
    Typed,
    /// One whole slot, whose number is the operand.
    Slot(Space),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Space {
    Persistent,
    Transient,
}

/// As much of a type as the analyses need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An integer of Solidity.
    Amount,
    /// A struct, an array, a mapping, `bytes` or `string`.
    Composite,
    /// Any other value type, and every value of Yul.
    Word,
}

/// What has no effect but its value.
pub enum Expression<'a> {
    Copy(Operand),
    Environment(Environment),
    Immutable(Symbol<'a>),
    /// A pointer to a state variable.
    Variable(Symbol<'a>),
    /// A pointer to a field of what a pointer points to.
    FieldPointer(Operand, Symbol<'a>),
    ElementPointer {
        base: Operand,
        key: Operand,
    },
    /// `pointer.slot := slot`, where `pointer` is this variable.
    Overlay {
        slot: Operand,
        pointer: Symbol<'a>,
    },
    /// The field of a struct in memory or calldata.
    Field(Operand, Symbol<'a>, Shape),
    Struct(Box<[(Symbol<'a>, Operand)]>),
    Function(Symbol<'a>, Dispatch),
    /// Only the one of `then` and `otherwise` that the condition picks has been evaluated.
    Select {
        condition: Operand,
        then: Operand,
        otherwise: Operand,
    },
    /// The bytes of memory in a range, in assembly.
    Peek {
        address: Operand,
        length: Operand,
    },
    Unary(Unary, Operand),
    /// The right operand of `And` and `Or` has been evaluated only where it matters.
    Binary(Binary, Arithmetic, Operand, Operand),
    /// Bytes that hold the operands, as `abi.encode` gives.
    Encode(Box<[Operand]>),
    /// Anything else that is made from the operands.
    Derive(Box<[Operand]>),
}

spelled! {
    Environment {
        Sender = "msg.sender",
        Origin = "tx.origin",
        This = "this",
        /// The calldata, the Ether, or whatever else the caller chooses.
        Input = "input",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// Whether it is zero or false.
    Not,
    BitNot(Arithmetic),
    /// To another type, which has these values.
    Convert(Arithmetic),
    Length,
    /// An element of an array in memory or calldata.
    Element,
    /// The code at an address, or its size.
    Code,
    Hash,
    /// A value in some bytes, by `abi.decode`.
    Decode,
    /// The word at an address in memory, by `mload`.
    Word,
}

spelled! {
    Binary {
        And = "and_also",
        Or = "or_else",
        Equal = "eq",
        Less = "lt",
        Add = "add",
        Subtract = "sub",
        Multiply = "mul",
        Divide = "div",
        Remainder = "mod",
        BitAnd = "and",
        BitOr = "or",
        BitXor = "xor",
        ShiftLeft = "shl",
        ShiftRight = "shr",
    }
}

/// How an operation treats its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// As numbers of so many bits. An overflow may revert or wrap, so its result is not known.
    Unsigned(u16),
    /// As Yul does.
    Wrapping,
    /// As signed numbers, or bytes that are aligned left. No analysis works those out.
    Other,
}

pub struct Invoke<'a> {
    pub callee: Callee<'a>,
    /// One for each parameter.
    pub arguments: Box<[Argument]>,
    pub results: Box<[TemporaryId]>,
    /// Its type lets it change state.
    pub may_write: bool,
    /// All that is written before the parentheses.
    pub written: Span,
}

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    Declared(Symbol<'a>, Dispatch),
    /// A public or external function of a library, which runs by a `delegatecall`.
    Linked(Symbol<'a>),
    Value(Operand),
}

#[derive(Clone, Copy)]
pub struct Argument {
    pub value: Operand,
    /// `None` for one that is missing, or is not written as an expression of its own.
    pub expr: Option<ExprId>,
    pub span: Span,
    /// It points to storage.
    pub is_pointer: bool,
}

pub struct Call<'a> {
    pub kind: CallKind,
    pub target: CallTarget<'a>,
    pub receiver: Argument,
    pub arguments: Box<[Argument]>,
    /// The Ether that it sends.
    pub value: Option<Operand>,
    /// A low-level call has two: whether it succeeded, and the data that it gave.
    pub results: Box<[TemporaryId]>,
    /// It stands in a `try`, so the code goes on if it reverts.
    pub is_tried: bool,
    /// All that is written before the options and parentheses.
    pub written: Span,
}

spelled! {
    CallKind {
        Call = "call",
        StaticCall = "staticcall",
        DelegateCall = "delegatecall",
        Create = "create",
        SelfDestruct = "selfdestruct",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CallTarget<'a> {
    /// A function or getter, or the contract after `new`.
    Declared(Symbol<'a>),
    /// A value of an external function type.
    Value,
    /// `call`, `transfer`, `selfdestruct` and their like, by name.
    Builtin(&'static str),
    Opcode(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Log<'a> {
    Event(Symbol<'a>),
    Builtin(&'static str),
    Opcode(&'static str),
}

/// Why some code has no instructions of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unlowered {
    SyntaxError,
    /// Labels and bare opcodes, from before 0.5.
    OldAssembly,
    UnresolvedName,
    UnresolvedModifier,
    UncertainOverload,
    RecursiveYul,
    /// One operand moves a storage pointer that the other uses.
    OperandOrder,
    TooLarge,
}

impl Expression<'_> {
    /// The operand whose value this is, maybe under another type.
    pub fn converted_operand(&self) -> Option<Operand> {
        match *self {
            Expression::Copy(operand) | Expression::Unary(Unary::Convert(_), operand) => Some(operand),
            _ => None,
        }
    }
}
