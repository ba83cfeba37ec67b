//! Evaluates the blocks of one run. Storage, calls and structs in memory are in the files beside.

use super::locals::Locals;
use super::memory::{Area, Memory};
use super::state::{Exit, State};
use super::truth::{Reach, Truth, merge};
use super::*;
use crate::analysis::place::{Key, Step};
use crate::analysis::unknown::Unknown;
use crate::analysis::value::{Basis, Number, Origin};
use crate::ir::solver::{self, Worklist};
use crate::ir::{BlockId, Constant, Environment, Expression, Graph, InstructionKind, Operand, Position, Shape};
use crate::ir::{TemporaryId, Terminator, Unary, Variable};

/// How often each block of a run may be looked at, on average.
const MAX_VISITS_PER_BLOCK: usize = 200;

const WORD_BYTES: u8 = 32;

pub struct Findings<'a> {
    pub visits: Vec<Visit<'a>>,
    pub outcome: Outcome<'a>,
    pub is_abandoned: bool,
}

pub struct Frame<'f, 'm, 'a> {
    pub evaluator: &'f mut Evaluator<'m, 'a>,
    pub id: RunId,
    pub graph: &'f Graph<'a>,
    pub is_self_call: bool,
    temporaries: Vec<Value<'a>>,
    /// How often a temporary has changed after it was first set.
    version: u32,
    pub outcome: Outcome<'a>,
    /// The instruction that is being evaluated, and what its block has done so far.
    pub at: Position,
    pub visit: Visit<'a>,
}

pub fn evaluate<'a>(evaluator: &mut Evaluator<'_, 'a>, id: RunId) -> Findings<'a> {
    let Run { context, graph, .. } = &evaluator[id];
    let graph = graph.clone();
    let mut locals = Locals::unset(graph.locals.len());
    for (position, &parameter) in graph.parameters.iter().enumerate() {
        locals[parameter] = context.arguments.get(position).cloned().unwrap_or(Value::Other);
    }
    let state =
        State { locals, memory: Memory::default(), storage: context.storage.clone(), reach: Reach::Anyone, version: 0 };
    let mut frame = Frame {
        is_self_call: context.is_self_call,
        evaluator,
        id,
        graph: &graph,
        temporaries: vec![Value::Unset; graph.temporaries],
        version: 0,
        outcome: Outcome::default(),
        at: Position { block: BlockId::ENTRY, instruction: 0 },
        visit: Visit::default(),
    };
    let mut visits: Vec<Visit> = graph.blocks.iter().map(|_| Visit::default()).collect();
    let mut visits_left = MAX_VISITS_PER_BLOCK * graph.blocks.len();
    solver::forward(&graph, state, |block, state, worklist| {
        if visits_left > 0 {
            visits_left -= 1;
            frame.block(block, state, worklist);
            visits[block.index()] = std::mem::take(&mut frame.visit);
        }
    });

    let is_abandoned = visits_left == 0;
    let mut outcome = frame.outcome;
    if is_abandoned {
        let values = vec![Value::Other; graph.results.len() + graph.parameters.len()];
        outcome.exit = Some(Exit { values, storage: Storage::default(), reach: Reach::Anyone });
    }
    Findings { visits, outcome, is_abandoned }
}

impl<'a> Frame<'_, '_, 'a> {
    pub fn is_stranger(&self) -> bool {
        matches!(self.evaluator.mode, Mode::Stranger(_))
    }

    pub fn is_alone(&self) -> bool {
        matches!(self.evaluator.mode, Mode::Alone)
    }

    pub fn note(&mut self, kind: EventKind<'a>) {
        self.visit.events.push(Event { at: self.at, kind });
    }

    fn block(&mut self, id: BlockId, mut state: State<'a>, worklist: &mut Worklist<State<'a>>) {
        let block = &self.graph[id];
        for (index, instruction) in block.instructions.iter().enumerate() {
            self.at = Position { block: id, instruction: index };
            if !self.instruction(&instruction.kind, &mut state) {
                return;
            }
        }
        self.visit.is_finished = true;
        state.version = state.version.max(self.version);
        match block.terminator {
            Terminator::Goto(target) => worklist.send(target, state),
            Terminator::Branch { condition, then, otherwise, .. } => {
                let truth = self.truth(condition, &state);
                for (target, reach) in [(then, &truth.when_true), (otherwise, &truth.when_false)] {
                    if let Some(reach) = reach {
                        worklist.send(target, State { reach: state.reach.and(reach), ..state.clone() });
                    }
                }
                self.visit.truth = truth;
            }
            Terminator::Return => self.exit(state),
            Terminator::Halt => self.outcome.may_halt = true,
            Terminator::Revert => {}
        }
    }

    fn truth(&self, condition: Operand, state: &State<'a>) -> Truth<'a> {
        match self.get(condition, state) {
            value if value != Value::Unset && !self.is_alone() => Truth::of(&value),
            _ => Truth::OPEN,
        }
    }

    /// A graph has one block that returns, and its last visit has the final state.
    fn exit(&mut self, state: State<'a>) {
        let results = self.graph.results.iter().map(|&result| portable(&state.locals[result]));
        let parameters = self.graph.parameters.iter().map(|&parameter| {
            let is_followed = self.graph[parameter].is_reference && !self.is_alone();
            if is_followed { portable(&state.locals[parameter]) } else { Value::Unset }
        });
        let values = results.chain(parameters).collect();
        self.outcome.exit = Some(Exit { values, storage: state.storage, reach: state.reach });
    }

    /// Says whether the code can go on after it.
    fn instruction(&mut self, kind: &InstructionKind<'a>, state: &mut State<'a>) -> bool {
        match *kind {
            InstructionKind::Assign { target: Variable::Local(local), ref value } => {
                state.locals[local] = self.expression(value, state);
            }
            InstructionKind::Assign { target: Variable::Temporary(target), ref value } => {
                let value = match *value {
                    Expression::Unary(Unary::Word, address) => self.word_at(&self.get(address, state), target, state),
                    _ => self.expression(value, state),
                };
                self.set(target, value);
            }
            InstructionKind::Load { target, pointer, width, shape } => {
                let value = self.load(&self.get(pointer, state), width, shape, state);
                self.set(target, value);
            }
            InstructionKind::Store { pointer, width, value } => {
                self.store(&self.get(pointer, state), width, self.get(value, state), state);
            }
            InstructionKind::Update { local, field, value } => {
                self.update(local, field, &self.get(value, state), state)
            }
            InstructionKind::Poke { address, length, value } => {
                let area = Area::new(&self.get(address, state), &self.get(length, state));
                let value = self.get(value, state);
                state.memory.store(area, &value);
            }
            InstructionKind::Invoke(ref invoke) => return self.invoke(invoke, state),
            InstructionKind::Call(ref call) => return self.call(call, state),
            InstructionKind::Emit(log) => self.note(EventKind::Emit(log)),
            InstructionKind::Placeholder => {}
            InstructionKind::Unknown(why) => self.note(EventKind::Unknown(Unknown::Unlowered(why))),
        }
        true
    }

    pub fn get(&self, operand: Operand, state: &State<'a>) -> Value<'a> {
        match operand {
            Operand::Variable(Variable::Local(local)) => state.locals[local].clone(),
            Operand::Variable(Variable::Temporary(temporary)) => self.temporaries[temporary.index()].clone(),
            Operand::Constant(constant) => match self.graph[constant] {
                Constant { word: Some(word), name } => Atom::Number(Number { word, name, basis: Basis::Always }).into(),
                Constant { word: None, name } => Atom::Fixed(Origin::Constant(name)).into(),
            },
            Operand::Opaque => Value::Other,
        }
    }

    pub fn set(&mut self, temporary: TemporaryId, value: Value<'a>) {
        if self.is_stranger() && value.only() == Some(&Atom::Sender) {
            self.visit.senders.extend(self.graph[self.at].expr);
        }
        let known = &mut self.temporaries[temporary.index()];
        if *known != Value::Unset && *known != value {
            self.version += 1;
        }
        *known = value;
    }

    fn expression(&mut self, expression: &Expression<'a>, state: &State<'a>) -> Value<'a> {
        let is_stranger = self.is_stranger();
        let all = |operands: &[Operand]| Vec::from_iter(operands.iter().map(|&operand| self.get(operand, state)));
        match *expression {
            Expression::Copy(operand) => self.get(operand, state),
            Expression::Environment(Environment::Sender) if self.is_self_call => Atom::This.into(),
            Expression::Environment(Environment::Sender | Environment::Origin) => Atom::Sender.into(),
            Expression::Environment(Environment::This) => Atom::This.into(),
            Expression::Environment(Environment::Input) => Value::Chosen,
            Expression::Immutable(variable) => Atom::Fixed(Origin::Immutable(variable)).into(),
            Expression::Variable(variable) => Atom::from(Place::from(Root::Variable(variable))).into(),
            Expression::FieldPointer(base, field) => self.step(&self.get(base, state), Step::Field(field)),
            Expression::ElementPointer { base, key } => {
                let key = if is_stranger { operations::key(&self.get(key, state)) } else { Key::Other };
                self.step(&self.get(base, state), Step::Key(key))
            }
            Expression::Overlay { slot, pointer } => {
                let view = self.view(slot, pointer);
                self.step(&self.get(slot, state), Step::View(view))
            }
            Expression::Field(base, field, shape) => self.field(&self.get(base, state), field, shape, state),
            Expression::Struct(ref fields) => self.record(fields, state),
            Expression::Function(function, dispatch) => {
                Atom::Function(self.dispatch(function, dispatch), dispatch).into()
            }
            Expression::Select { condition, then, otherwise } => {
                let truth = self.truth(condition, state);
                match (truth.when_true, truth.when_false) {
                    (Some(a), Some(b)) => merge(&self.get(then, state), &a, &self.get(otherwise, state), &b),
                    (Some(_), None) => self.get(then, state),
                    (None, _) => self.get(otherwise, state),
                }
            }
            Expression::Peek { address, length } => {
                let address = self.get(address, state);
                let area = Area::new(&address, &self.get(length, state));
                // An address that is not known may be that of a variable of Solidity, which stands for its bytes.
                let mut contents = state.memory.contents(area.as_ref());
                contents.extend(area.is_none().then_some(&address));
                operations::encode(contents, is_stranger)
            }
            Expression::Unary(operator, operand) => self.unary(operator, &self.get(operand, state), state),
            Expression::Binary(operator, arithmetic, left, right) => {
                operations::binary(operator, arithmetic, &self.get(left, state), &self.get(right, state), is_stranger)
            }
            Expression::Encode(ref parts) => operations::encode(&all(parts), is_stranger),
            Expression::Derive(ref parts) => operations::derive(&all(parts)),
        }
    }

    fn unary(&mut self, operator: Unary, value: &Value<'a>, state: &State<'a>) -> Value<'a> {
        match operator {
            Unary::Not => Truth::of(value).not().into_value(),
            Unary::BitNot(arithmetic) => value.map(|atom| operations::bit_not(atom, arithmetic)),
            Unary::Convert(to) => value.map(|atom| operations::convert(atom, to)),
            Unary::Hash => operations::hash(value, self.is_stranger()),
            // A contract that is called from outside is past its construction.
            Unary::Code => {
                value.map(|atom| if *atom == Atom::This { Atom::NonZero(Basis::Always) } else { Atom::Other })
            }
            Unary::Length => value.flat_map(|atom| match atom {
                Atom::Fixed(Origin::Stored(Some(place))) => self.stored_at(place, Shape::Amount, state),
                Atom::NonZero(_) => atom.clone().into(),
                _ => atom.blurred().into(),
            }),
            Unary::Element => self.element(value, state),
            Unary::Decode | Unary::Word => value.map(decoded),
        }
    }

    /// What `mload` gives, which `result` gets.
    fn word_at(&self, address: &Value<'a>, result: TemporaryId, state: &State<'a>) -> Value<'a> {
        let Some(area) = Area::new(address, &Value::number(WORD_BYTES, Basis::Always)) else {
            // The word may as well be the length of the reply.
            return address.map(|atom| match atom {
                Atom::Reply(subjects) => Atom::number(0u8, Basis::Guess(subjects.clone())),
                _ => decoded(atom),
            });
        };
        match state.memory.contents(Some(&area))[..] {
            [stored] if stored.has(|atom| !matches!(atom, Atom::Number(_) | Atom::Address { .. })) => {
                stored.map(decoded).union(&operations::derived_slots(stored))
            }
            // Most likely it is the pointer to free memory.
            _ => Atom::Address { base: result, offset: 0 }.into(),
        }
    }
}

/// A value that is taken out of some bytes.
fn decoded<'a>(bytes: &Atom<'a>) -> Atom<'a> {
    match bytes {
        Atom::Reply(subjects) => Atom::number(0u8, Basis::Stranger(subjects.clone())),
        Atom::Fixed(origin @ Origin::Answer(_)) => Atom::Fixed(origin.clone()),
        Atom::Fixed(Origin::Stored(None)) => bytes.clone(),
        _ if bytes.names_sender() => Atom::Chosen,
        _ => bytes.blurred(),
    }
}

/// The value as another run can take it.
pub fn portable<'a>(value: &Value<'a>) -> Value<'a> {
    let is_address = |atom: &Atom| matches!(atom, Atom::Address { .. });
    if value.has(is_address) {
        value.map(|atom| if is_address(atom) { Atom::Other } else { atom.clone() })
    } else {
        value.clone()
    }
}
