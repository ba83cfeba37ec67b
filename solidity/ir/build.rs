//! A graph under construction. Jumps go to labels, which become blocks in the order in which they are placed.

use super::*;
use crate::syntax::text::Span;

#[derive(Clone, Copy)]
pub(super) struct Label(BlockId);

pub(super) struct Builder<'a> {
    graph: Graph<'a>,
    /// The block of each label. Until `finish`, terminators and loops hold labels.
    labels: Vec<BlockId>,
    /// Those of the block that is open, which is not in the graph yet.
    instructions: Vec<Instruction<'a>>,
    /// The last block has ended, and no label is placed yet.
    is_closed: bool,
    pub owner: Symbol<'a>,
    pub modifier: Option<usize>,
    /// How many instructions and blocks there are.
    pub size: usize,
}

impl<'a> Builder<'a> {
    pub fn new(function: Symbol<'a>) -> Self {
        let graph = Graph {
            function,
            blocks: Vec::new(),
            locals: Vec::new(),
            parameters: Vec::new(),
            results: Vec::new(),
            constants: Vec::new(),
            temporaries: 0,
            loops: Vec::new(),
            either_order: Vec::new(),
        };
        Builder {
            graph,
            labels: Vec::new(),
            instructions: Vec::new(),
            is_closed: false,
            owner: function,
            modifier: None,
            size: 0,
        }
    }

    pub fn finish(mut self, parameters: Vec<LocalId>, results: Vec<LocalId>) -> Graph<'a> {
        self.end_block(Terminator::Return);
        let labels = self.labels;
        let place = |label: &mut BlockId| *label = labels[label.index()];
        for block in &mut self.graph.blocks {
            match &mut block.terminator {
                Terminator::Goto(target) => place(target),
                Terminator::Branch { then, otherwise, .. } => {
                    place(then);
                    place(otherwise);
                }
                Terminator::Return | Terminator::Halt | Terminator::Revert => {}
            }
        }
        for Loop { head, exit } in &mut self.graph.loops {
            place(head);
            place(exit);
        }
        Graph { parameters, results, ..self.graph }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(BlockId::ENTRY);
        Label(BlockId(self.labels.len() as u32 - 1))
    }

    /// Starts the label's block. The block before runs on into it, unless that has ended.
    pub fn place(&mut self, label: Label) {
        self.goto(label);
        self.labels[label.0.index()] = self.position().block;
        self.is_closed = false;
    }

    /// Where the next instruction will stand.
    pub fn position(&self) -> Position {
        Position { block: BlockId(self.graph.blocks.len() as u32), instruction: self.instructions.len() }
    }

    pub fn goto(&mut self, label: Label) {
        if !self.is_closed {
            self.end_block(Terminator::Goto(label.0));
        }
    }

    pub fn branch(&mut self, condition: Operand, test: Test, then: Label, otherwise: Label) {
        self.end_block(Terminator::Branch { condition, test, then: then.0, otherwise: otherwise.0 });
    }

    pub fn end_block(&mut self, terminator: Terminator) {
        // The buffer is kept for the next block, and the block gets a list of just its size.
        let instructions = Vec::from_iter(self.instructions.drain(..));
        self.graph.blocks.push(Block { owner: self.owner, modifier: self.modifier, instructions, terminator });
        self.is_closed = true;
        self.size += 1;
    }

    /// After the end of a block, this starts one that nothing jumps to.
    pub fn push(&mut self, kind: InstructionKind<'a>, expr: Option<ExprId>, span: Span) {
        self.instructions.push(Instruction { kind, expr, span });
        self.is_closed = false;
        self.size += 1;
    }

    pub fn temporary(&mut self) -> TemporaryId {
        self.graph.temporaries += 1;
        TemporaryId(self.graph.temporaries as u32 - 1)
    }

    pub fn constant(&mut self, constant: Constant<'a>) -> Operand {
        self.graph.constants.push(constant);
        Operand::Constant(ConstantId(self.graph.constants.len() as u32 - 1))
    }

    pub fn is_zero(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Constant(constant) if self.graph[constant].word.is_some_and(|word| word == 0))
    }

    pub fn local(&mut self, symbol: Option<Symbol<'a>>, is_reference: bool) -> LocalId {
        let local = Local { symbol, modifier: self.modifier, definition: Definition::Varies, is_reference };
        self.graph.locals.push(local);
        LocalId(self.graph.locals.len() as u32 - 1)
    }

    pub fn define(&mut self, local: LocalId, definition: Definition<'a>) {
        self.graph.locals[local.index()].definition = definition;
    }

    pub fn note_loop(&mut self, head: Label, exit: Label) {
        self.graph.loops.push(Loop { head: head.0, exit: exit.0 });
    }

    pub fn note_either_order(&mut self, first: Range<Position>, second: Range<Position>) {
        self.graph.either_order.push(EitherOrder { first, second });
    }
}
