//! The flow graph of a function: blocks of a few kinds of instruction, joined by jumps.
//!
//! Solidity and Yul, `&&`, `?:`, `try`, `require` and user-defined operators all become the same blocks, so an analysis
//! never looks at syntax. `function pay(uint256 fee) external { require(msg.sender == owner); total += fee; }` is
//!
//! ```text
//! b0: %0 = msg.sender
//!     %1 = &Till.owner
//!     %2 = load %1
//!     %3 = eq %0, %2
//!     branch %3 ? b2 : b1
//! b1: revert
//! b2: %4 = &Till.total
//!     %5 = load %4
//!     %6 = add %5, fee
//!     store %4, %6
//!     goto b3
//! b3: return
//! ```
//!
//! A *temporary* such as `%0` is assigned at one place, and a *local* such as `fee` at any number. Storage is reached only
//! through pointers, by `load` and `store`. What cannot be lowered is an `unknown` instruction, never nothing.

mod build;
mod instruction;
mod lower;
mod print;
pub mod solver;
#[cfg(test)]
mod tests;

pub use instruction::*;
pub use lower::{Modifiers, NamedModifier, from_word, lower, modifiers_of, shape_of, to_word};

use crate::syntax::body::ExprId;
use crate::syntax::source::Symbol;
use std::ops::{Index, Range};

/// Blocks are numbered in the order of the text, so only the jump that repeats a loop goes to a lower number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where an instruction stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub block: BlockId,
    pub instruction: usize,
}

pub struct Graph<'a> {
    pub function: Symbol<'a>,
    pub blocks: Vec<Block<'a>>,
    pub locals: Vec<Local<'a>>,
    pub parameters: Vec<LocalId>,
    pub results: Vec<LocalId>,
    pub constants: Vec<Constant<'a>>,
    pub temporaries: usize,
    pub loops: Vec<Loop>,
    pub either_order: Vec<EitherOrder>,
}

pub struct Block<'a> {
    /// The function or modifier whose text its spans and expressions are in.
    pub owner: Symbol<'a>,
    /// The position of that modifier among those of the function, which may have it twice. `None` in its own text.
    pub modifier: Option<usize>,
    pub instructions: Vec<Instruction<'a>>,
    pub terminator: Terminator,
}

#[derive(Clone, Copy)]
pub enum Terminator {
    Goto(BlockId),
    Branch {
        condition: Operand,
        test: Test,
        then: BlockId,
        otherwise: BlockId,
    },
    /// Back to the caller, with the values of [`Graph::results`].
    Return,
    /// Ends the whole external call with success, as `return` in assembly and `selfdestruct` do.
    Halt,
    Revert,
}

/// How the condition of a branch is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Test {
    Holds(ExprId),
    /// A `case` of Yul.
    Equals(ExprId, ExprId),
    /// The call of a `try`.
    Succeeds(ExprId),
    /// Which `catch` clause takes an error, or which overload is meant.
    Unwritten,
}

pub struct Local<'a> {
    /// `None` for one that only the graph has.
    pub symbol: Option<Symbol<'a>>,
    /// As for a block.
    pub modifier: Option<usize>,
    pub definition: Definition<'a>,
    /// It refers to a struct or an array in memory, which other names may refer to as well.
    pub is_reference: bool,
}

/// What a local always stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Definition<'a> {
    Parameter(usize),
    /// An expression in the text of `owner`.
    Expression {
        owner: Symbol<'a>,
        expr: ExprId,
    },
    /// One of the results of the call on the right of a declaration.
    Component,
    /// It is assigned again.
    Varies,
}

#[derive(Clone, Copy)]
pub struct Loop {
    /// Where each round starts.
    pub head: BlockId,
    pub exit: BlockId,
}

/// Two operands with effects, whose order the language leaves open. solc's two pipelines do differ.
pub struct EitherOrder {
    pub first: Range<Position>,
    pub second: Range<Position>,
}

impl Terminator {
    pub fn successors(self) -> impl Iterator<Item = BlockId> {
        let targets = match self {
            Terminator::Goto(target) => [Some(target), None],
            Terminator::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Terminator::Return | Terminator::Halt | Terminator::Revert => [None, None],
        };
        targets.into_iter().flatten()
    }
}

impl<'a> Graph<'a> {
    pub fn block_ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len() as u32).map(BlockId)
    }

    pub fn instructions(&self) -> impl DoubleEndedIterator<Item = &Instruction<'a>> {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    /// The parameter that an operand of the instruction at `at` is, as it was passed or converted.
    pub fn parameter_behind(&self, mut operand: Operand, at: Position) -> Option<usize> {
        for instruction in self[at.block].instructions[..at.instruction].iter().rev() {
            if let InstructionKind::Assign { target, value } = &instruction.kind
                && Operand::Variable(*target) == operand
            {
                operand = value.converted_operand()?;
            }
        }
        let Operand::Variable(Variable::Local(local)) = operand else { return None };
        match self[local].definition {
            Definition::Parameter(position) => Some(position),
            _ => None,
        }
    }
}

impl<'a> Index<BlockId> for Graph<'a> {
    type Output = Block<'a>;

    fn index(&self, block: BlockId) -> &Block<'a> {
        &self.blocks[block.index()]
    }
}

impl<'a> Index<Position> for Graph<'a> {
    type Output = Instruction<'a>;

    fn index(&self, at: Position) -> &Instruction<'a> {
        &self[at.block].instructions[at.instruction]
    }
}

impl<'a> Index<LocalId> for Graph<'a> {
    type Output = Local<'a>;

    fn index(&self, local: LocalId) -> &Local<'a> {
        &self.locals[local.index()]
    }
}

impl<'a> Index<ConstantId> for Graph<'a> {
    type Output = Constant<'a>;

    fn index(&self, constant: ConstantId) -> &Constant<'a> {
        &self.constants[constant.0 as usize]
    }
}
