//! Which uses of a variable write to it.
//!
//! In `Order storage o = orders[id]; o.done = true;` nothing is assigned to `orders`, yet that use is what lets it change.
//! So this goes backward from each store, with the set of pointers that are written through later.

use super::place::Root;
use super::value::Atom;
use super::{Analysis, function_with_body};
use crate::ir::solver::{self, Lattice};
use crate::ir::{
    Argument, BlockId, Callee, Expression, Instruction, InstructionKind, Invoke, Operand, Unary, Variable,
};
use crate::sema::code::{Access, Code, Use};
use crate::syntax::TokenId;
use crate::syntax::body::{Context, ExprId, StmtKind};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// It reads the functions that the piece calls only if a storage reference is asked about.
pub struct Accesses<'c, 'a> {
    analysis: &'c Analysis<'c, 'a>,
    code: &'c Code<'c, 'a>,
    /// The expressions whose storage is written through a reference that is taken at them.
    written_later: OnceCell<FxHashSet<ExprId>>,
}

impl<'c, 'a> Accesses<'c, 'a> {
    pub fn new(analysis: &'c Analysis<'c, 'a>, code: &'c Code<'c, 'a>) -> Self {
        Accesses { analysis, code, written_later: OnceCell::new() }
    }

    /// The uses in the piece's NatSpec, then those in its code.
    pub fn uses(&self) -> impl Iterator<Item = Use<'a>> {
        self.code.doc_uses().into_iter().chain(self.code.body.tokens().iter().filter_map(|at| self.use_at(at)))
    }

    pub fn use_at(&self, at: TokenId) -> Option<Use<'a>> {
        let found = self.code.reference_at(at)?;
        let is_write = found.target.kind.is_variable() && self.is_write(at);
        Some(if is_write { Use { access: Access::Write, ..found } } else { found })
    }

    /// Whether the variable is assigned, or a storage reference to it is taken there through which this function, or one
    /// that it calls, writes.
    pub fn is_write(&self, at: TokenId) -> bool {
        let code = self.code;
        if code.is_assigned(at) {
            return true;
        }
        let Some(expr) = code.body.named_by(at) else { return false };
        if !code.type_of(expr).is_in_storage() && code.body[expr].context != Context::Yul {
            return false;
        }
        self.written_later.get_or_init(|| code.with_wholes(self.written_references())).contains(&expr)
    }

    fn written_references(&self) -> FxHashSet<ExprId> {
        let Some(function) = function_with_body(self.code) else { return FxHashSet::default() };
        let body = &self.code.body;
        let graph = self.analysis.graph_from(self.code, function);
        let mut search = Search {
            analysis: self.analysis,
            has_assembly: body.stmts().any(|statement| matches!(body[statement].kind, StmtKind::Assembly(_))),
            found: FxHashSet::default(),
        };
        let transfer = |block: BlockId, mut written| {
            for instruction in graph[block].instructions.iter().rev() {
                search.step_back(instruction, &mut written);
            }
            written
        };
        solver::backward(&graph, |_| Written::default(), |_, _| true, transfer);
        search.found
    }
}

/// What is written through from some point on.
#[derive(Clone, Default)]
struct Written {
    variables: BTreeSet<Variable>,
    /// A slot that is hashed from memory.
    memory: bool,
}

impl Lattice for Written {
    fn join(&mut self, other: &Self) -> bool {
        let before = (self.variables.len(), self.memory);
        self.variables.extend(&other.variables);
        self.memory |= other.memory;
        before != (self.variables.len(), self.memory)
    }
}

impl Written {
    fn add(&mut self, operands: impl IntoIterator<Item = Operand>) {
        for operand in operands {
            if let Operand::Variable(variable) = operand {
                self.variables.insert(variable);
            }
        }
    }
}

struct Search<'c, 'a> {
    analysis: &'c Analysis<'c, 'a>,
    has_assembly: bool,
    found: FxHashSet<ExprId>,
}

impl<'a> Search<'_, 'a> {
    fn step_back(&mut self, instruction: &Instruction<'a>, written: &mut Written) {
        match &instruction.kind {
            &InstructionKind::Store { pointer, .. } => written.add([pointer]),
            InstructionKind::Assign { target, value } if written.variables.remove(target) => {
                // An immutable that a slot is made of is not changed by that.
                if !matches!(value, Expression::Immutable(_) | Expression::Derive(_)) {
                    self.found.extend(instruction.expr);
                }
                add_sources(value, written);
            }
            &InstructionKind::Load { target, .. } => _ = written.variables.remove(&Variable::Temporary(target)),
            &InstructionKind::Poke { value, .. } if written.memory => written.add([value]),
            InstructionKind::Invoke(invoke) => self.invoke(invoke, written),
            _ => {}
        }
    }

    fn invoke(&self, invoke: &Invoke<'a>, written: &mut Written) {
        let results = invoke.results.iter().map(|&result| written.variables.remove(&Variable::Temporary(result)));
        let written_results: Vec<bool> = results.collect();
        let pointers = || invoke.arguments.iter().filter(|argument| argument.is_pointer);
        if !self.has_assembly && pointers().next().is_none() {
            return;
        }
        let summary = match invoke.callee {
            Callee::Declared(callee, _) | Callee::Linked(callee) if callee.has_body() => self.analysis.summary(callee),
            _ if invoke.may_write => return written.add(pointers().map(|argument| argument.value)),
            _ => return,
        };
        let argument = |root: &Root| match *root {
            Root::Parameter(position) => invoke.arguments.get(position).map(|argument: &Argument| argument.value),
            _ => None,
        };
        let writes = summary.outcome.through_parameters.iter().filter(|access| access.is_write);
        written.add(writes.filter_map(|access| argument(&access.place.root)));
        let values = summary.outcome.exit.iter().flat_map(|exit| &exit.values);
        for (value, _) in values.zip(written_results).filter(|(_, is_written)| *is_written) {
            written.add(value.atoms().iter().filter_map(|atom| match atom {
                Atom::Place(place) => argument(&place.root),
                _ => None,
            }));
        }
    }
}

/// Adds the operands that a pointer or a slot is made from.
fn add_sources(pointer: &Expression, written: &mut Written) {
    match *pointer {
        Expression::Copy(base)
        | Expression::FieldPointer(base, _)
        | Expression::ElementPointer { base, .. }
        | Expression::Overlay { slot: base, .. }
        | Expression::Unary(Unary::Convert(_) | Unary::Hash, base) => written.add([base]),
        Expression::Select { then: a, otherwise: b, .. } | Expression::Binary(_, _, a, b) => written.add([a, b]),
        Expression::Encode(ref parts) => written.add(parts.iter().copied()),
        Expression::Peek { .. } => written.memory = true,
        _ => {}
    }
}
