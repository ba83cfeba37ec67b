//! The nodes of a body. Each is stored after the nodes that it holds.

use crate::syntax::{BinaryOp, TokenId, TokenRange, UnaryOp};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExprId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StmtId(pub(crate) u32);

/// Names a [`FullExpr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FullExprId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Expr(ExprId),
    Stmt(StmtId),
}

/// What a piece holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    Pragma,
    Import,
    Using,
    /// From `contract`, `interface` or `library` up to and with the `{`.
    ContractHead,
    ContractEnd,
    /// A function, constructor or modifier.
    Callable,
    Struct,
    Enum,
    Event,
    Error,
    ValueType,
    /// A variable, or anything that is none of the others.
    Variable,
}

/// The rules by which the names of an expression are looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Value,
    /// A type, or the path of a base, a modifier or what `using` attaches.
    Path,
    Yul,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub tokens: TokenRange,
    pub context: Context,
    pub parent: Option<ExprId>,
    pub full: FullExprId,
    /// The first of the expressions inside it, or itself.
    pub(super) first: ExprId,
}

/// An expression that is part of no other. It is the unit of inference.
#[derive(Clone, Copy, Debug)]
pub struct FullExpr {
    pub root: ExprId,
    pub statement: StmtId,
}

/// Types are expressions too: `Pool.State[2]` is an index into a member.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Not typed yet.
    Missing,
    Name(TokenId),
    Member {
        base: ExprId,
        name: Option<TokenId>,
    },
    Index {
        base: ExprId,
        open: TokenId,
        index: Option<ExprId>,
    },
    Slice {
        base: ExprId,
        start: Option<ExprId>,
        end: Option<ExprId>,
    },
    Call(Call),
    /// `f{value: 1}`
    Options {
        callee: ExprId,
        options: Box<[Argument]>,
    },
    New(ExprId),
    /// `type(T)`
    TypeInfo(ExprId),
    Elementary(TokenId),
    /// `address payable`, or `payable` before a value.
    PayableAddress,
    Mapping {
        key: Variable,
        value: Variable,
    },
    FunctionType(Box<FunctionType>),
    Number {
        literal: TokenId,
        unit: Option<TokenId>,
    },
    /// One or more strings, which are joined.
    String,
    Bool,
    /// Parentheses, also around a single value. `(a, , b)` has a gap.
    Tuple(Box<[Option<ExprId>]>),
    Array(Box<[ExprId]>),
    Unary {
        op: UnaryOp,
        token: TokenId,
        operand: ExprId,
    },
    Binary {
        op: BinaryOp,
        token: TokenId,
        left: ExprId,
        right: ExprId,
    },
    Assign {
        op: Option<BinaryOp>,
        token: TokenId,
        target: ExprId,
        value: ExprId,
    },
    Conditional {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: ExprId,
    pub open: TokenId,
    pub arguments: Box<[Argument]>,
    /// `f({a: 1})`
    pub is_named: bool,
    /// More arguments may follow: a bracket is missing, or the list ends with a comma.
    pub is_unfinished: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub name: Option<TokenId>,
    pub value: ExprId,
}

#[derive(Clone, Debug)]
pub struct FunctionType {
    pub parameters: Box<[Variable]>,
    pub visibility: Option<TokenId>,
    pub mutability: Option<TokenId>,
    pub returns: Box<[Variable]>,
}

/// A type with what follows it, wherever that stands.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub ty: ExprId,
    pub location: Option<TokenId>,
    pub name: Option<TokenId>,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub tokens: TokenRange,
    pub parent: Option<StmtId>,
    /// Its own tokens, those of the statements inside it aside, have a syntax error.
    pub is_broken: bool,
}

/// A statement, or a clause in the head of a declaration.
#[derive(Clone, Debug)]
pub enum StmtKind {
    /// The whole piece.
    Piece,
    /// A parameter or return value in a head, or a field.
    Slot(Variable),
    /// A state variable, or a constant at file level.
    StateVariable {
        variable: Variable,
        value: Option<ExprId>,
    },
    /// A modifier or a base: a path, or a call of one.
    Invocation(ExprId),
    /// A contract in `override(…)`.
    Override(ExprId),
    /// A library or function in a `using` directive.
    Attached(ExprId),
    /// The type after `for` in a `using` directive, or under a value type.
    Type(ExprId),
    /// `layout at …`
    LayoutBase(ExprId),
    /// A name in the braces of an import.
    Imported(TokenId),

    Block(Box<[StmtId]>),
    Unchecked(StmtId),
    /// One local, or a tuple of them, which may have gaps.
    Locals {
        variables: Box<[Option<Variable>]>,
        value: Option<ExprId>,
    },
    Expr(ExprId),
    If {
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    For {
        start: Option<StmtId>,
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    /// With or without `do`.
    While {
        condition: ExprId,
        body: StmtId,
    },
    Return(Option<ExprId>),
    Emit(ExprId),
    Revert(ExprId),
    Try {
        call: ExprId,
        returns: Box<[Variable]>,
        body: StmtId,
        catches: Box<[StmtId]>,
    },
    Catch {
        parameters: Box<[Variable]>,
        body: StmtId,
    },
    /// `break`, `continue`, `leave` or `throw`.
    Jump,
    /// `_` in a modifier.
    Placeholder,
    Assembly(StmtId),

    YulLet {
        names: Box<[TokenId]>,
        value: Option<ExprId>,
    },
    YulAssign {
        targets: Box<[ExprId]>,
        value: ExprId,
    },
    YulFor {
        start: StmtId,
        condition: ExprId,
        step: StmtId,
        body: StmtId,
    },
    YulSwitch {
        value: ExprId,
        cases: Box<[StmtId]>,
    },
    YulFunction {
        name: Option<TokenId>,
        parameters: Box<[TokenId]>,
        returns: Box<[TokenId]>,
        body: StmtId,
    },

    /// Tokens that make no statement, or none where one is due.
    Missing,
}
