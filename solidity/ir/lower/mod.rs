//! Makes the graph of a function from its body. This file has what the rules share, and splices modifiers in.
//!
//! With `modifier locked() { busy = true; _; busy = false; }`, the graph of `function f() locked { g(); }` is the body of
//! `locked`, with that of `f` in the place of `_`. A `return` in either jumps to the end of its own body.

mod assignments;
mod builtins;
mod calls;
mod conditions;
mod expressions;
mod opcodes;
mod operators;
mod statements;
mod yul;

use super::build::{Builder, Label};
use super::*;
use crate::sema::code::Code;
use crate::sema::resolve::{Dispatch, Dispatcher};
use crate::sema::types::Type;
use crate::syntax::body::{Body, StmtKind};
use crate::syntax::outline::{DeclKind, Location};
use crate::syntax::text::Span;
use ethnum::U256;
use expressions::Lowered;
pub use expressions::{from_word, to_word};
use rustc_hash::FxHashMap;

/// How deep expressions and statements may nest. It bounds the stack.
const MAX_DEPTH: u32 = 2500;

/// Modifiers and Yul functions are copied to where they are used, which can double a graph at each level.
const MAX_SIZE_TO_SPLICE: usize = 200_000;

#[derive(Clone, Copy)]
pub enum Modifiers<'d, 'a> {
    /// Each is invoked before the body, so the graph has only the function's own text.
    Invoked,
    /// Each is spliced in, as the dispatcher's contract overrides it.
    Spliced(&'d Dispatcher<'d, 'a>),
}

/// `code` is the piece that declares `function`.
pub fn lower<'a>(code: &Code<'_, 'a>, function: Symbol<'a>, modifiers: Modifiers<'_, 'a>) -> Graph<'a> {
    let mut bodies = Vec::new();
    let mut others = Vec::new();
    for invocation in invocations(&code.body) {
        match (modifier_invoked(code, invocation), modifiers) {
            (Some(named), Modifiers::Spliced(dispatcher)) => {
                let modifier = dispatcher.dispatch(function.contract(), named.symbol, named.dispatch);
                if modifier.has_body() {
                    bodies.push(Splice { invocation, modifier, code: code.resolver.code_declaring(modifier) });
                } else {
                    others.push(invocation);
                }
            }
            _ => others.push(invocation),
        }
    }
    let mut lowering = Lowering::new(code, function, &bodies);
    let parameters = function.parameters().map(|parameter| lowering.local_of(parameter)).collect::<Vec<_>>();
    for (position, &parameter) in parameters.iter().enumerate() {
        lowering.builder.define(parameter, Definition::Parameter(position));
    }
    let results = function.returns().map(|result| lowering.declare_unassigned(result)).collect();
    for invocation in others {
        lowering.invocation(invocation);
    }
    lowering.layer(0);
    lowering.builder.finish(parameters, results)
}

/// A modifier as a function's head names it.
#[derive(Clone, Copy)]
pub struct NamedModifier<'a> {
    pub symbol: Symbol<'a>,
    pub dispatch: Dispatch,
}

/// Two contracts have the same graph for a function if they dispatch all of these alike.
pub fn modifiers_of<'a>(code: &Code<'_, 'a>) -> Vec<NamedModifier<'a>> {
    invocations(&code.body).filter_map(|invocation| modifier_invoked(code, invocation)).collect()
}

/// The modifiers and bases in a function's head.
fn invocations<'b>(body: &'b Body) -> impl Iterator<Item = ExprId> + 'b {
    let in_head = body.stmts().take_while(|&statement| body.head().contains(body[statement].tokens.start));
    in_head.filter_map(|statement| match body[statement].kind {
        StmtKind::Invocation(invocation) => Some(invocation),
        _ => None,
    })
}

fn modifier_invoked<'a>(code: &Code<'_, 'a>, invocation: ExprId) -> Option<NamedModifier<'a>> {
    let path = code.body.without_arguments(invocation);
    let symbol = code.function_invoked(path)?.symbol()?;
    (symbol.kind == DeclKind::Modifier).then(|| NamedModifier { symbol, dispatch: code.dispatch(path) })
}

struct Splice<'r, 'a> {
    /// In the function's head.
    invocation: ExprId,
    modifier: Symbol<'a>,
    code: Code<'r, 'a>,
}

struct Lowering<'c, 'r, 'a> {
    builder: Builder<'a>,
    function: Symbol<'a>,
    function_code: &'c Code<'r, 'a>,
    splices: &'c [Splice<'r, 'a>],
    /// Which of them is being lowered. One past the last is the function's own body.
    layer: usize,
    code: &'c Code<'r, 'a>,
    body: &'c Body<'a>,
    /// A modifier that is used twice has two sets of locals, so they are kept by layer.
    locals: FxHashMap<(usize, Symbol<'a>), LocalId>,
    jumps: Jumps,
    /// The Yul functions that are being spliced in.
    yul_stack: Vec<Symbol<'a>>,
    depth: u32,
    /// How many stores and calls that may change state there are so far.
    effects: usize,
    /// The storage pointers that were assigned so far.
    moved_pointers: Vec<Symbol<'a>>,
    /// The call that the current `try` is about.
    tried: Option<ExprId>,
}

/// Where the statements that jump go.
#[derive(Clone, Copy, Default)]
struct Jumps {
    on_return: Option<Label>,
    on_break: Option<Label>,
    on_continue: Option<Label>,
}

impl<'c, 'r, 'a> Lowering<'c, 'r, 'a> {
    fn new(code: &'c Code<'r, 'a>, function: Symbol<'a>, splices: &'c [Splice<'r, 'a>]) -> Self {
        Lowering {
            builder: Builder::new(function),
            function,
            function_code: code,
            splices,
            layer: splices.len(),
            code,
            body: &code.body,
            locals: FxHashMap::default(),
            jumps: Jumps::default(),
            yul_stack: Vec::new(),
            depth: 0,
            effects: 0,
            moved_pointers: Vec::new(),
            tried: None,
        }
    }

    /// Lowers the modifier at this position with all that its `_` stands for, or after the last the function's body.
    fn layer(&mut self, layer: usize) {
        let outer_layer = self.layer;
        self.switch_to(self.splices.len());
        if let Some(splice) = self.splices.get(layer) {
            let arguments = self.modifier_arguments(splice.invocation);
            self.switch_to(layer);
            for (parameter, argument) in splice.modifier.parameters().zip(arguments) {
                let definition = argument.expr.map(|expr| Definition::Expression { owner: self.function, expr });
                self.declare(parameter, argument.value, definition.unwrap_or(Definition::Varies));
            }
        }
        if let Some(error) = self.body.errors.first() {
            let is_old_assembly = error.in_yul && self.code.source.predates(5);
            self.unknown(if is_old_assembly { Unlowered::OldAssembly } else { Unlowered::SyntaxError }, error.span);
        }
        let end = self.builder.label();
        let outer_jumps = std::mem::replace(&mut self.jumps, Jumps { on_return: Some(end), ..Jumps::default() });
        if let Some(block) = self.body.block {
            self.statement(block);
        }
        self.jumps = outer_jumps;
        self.builder.place(end);
        self.switch_to(outer_layer);
    }

    /// Goes on in the text of another layer.
    fn switch_to(&mut self, layer: usize) {
        if layer == self.layer {
            return;
        }
        let start = self.builder.label();
        self.builder.place(start);
        let splice = self.splices.get(layer);
        self.layer = layer;
        self.code = splice.map_or(self.function_code, |splice| &splice.code);
        self.body = &self.code.body;
        self.builder.owner = splice.map_or(self.function, |splice| splice.modifier);
        self.builder.modifier = splice.is_some().then_some(layer);
    }

    fn placeholder(&mut self, span: Span) {
        if self.layer == self.splices.len() {
            self.builder.push(InstructionKind::Placeholder, None, span);
        } else if self.builder.size > MAX_SIZE_TO_SPLICE {
            self.unknown(Unlowered::TooLarge, span);
        } else {
            self.layer(self.layer + 1);
        }
    }

    /// Runs a rule that may lead back to itself.
    fn nested<T>(&mut self, span: Span, rule: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MAX_DEPTH {
            self.unknown(Unlowered::TooLarge, span);
            return None;
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        Some(result)
    }

    // Locals

    fn local_of(&mut self, symbol: Symbol<'a>) -> LocalId {
        *self.locals.entry((self.layer, symbol)).or_insert_with(|| {
            let is_reference = symbol.location == Some(Location::Memory);
            self.builder.local(Some(symbol), is_reference)
        })
    }

    fn declare(&mut self, symbol: Symbol<'a>, value: Operand, definition: Definition<'a>) -> LocalId {
        let local = self.local_of(symbol);
        self.builder.define(local, definition);
        let assignment = InstructionKind::Assign { target: Variable::Local(local), value: Expression::Copy(value) };
        self.builder.push(assignment, None, symbol.name_span());
        local
    }

    /// A value starts as zero. A pointer must be assigned before it is used; before 0.5 it pointed anywhere until then.
    fn declare_unassigned(&mut self, symbol: Symbol<'a>) -> LocalId {
        let ty = self.code.resolver.variable_type(symbol);
        if ty.is_in_storage() && !self.code.source.predates(5) {
            return self.local_of(symbol);
        }
        let is_word = symbol.type_name.is_none() || shape_of(&ty) != Shape::Composite && !ty.is_unknown();
        let value = if is_word { self.number(0u8) } else { Operand::Opaque };
        self.declare(symbol, value, Definition::Varies)
    }

    // Instructions

    fn push(&mut self, kind: InstructionKind<'a>, expr: ExprId) {
        self.builder.push(kind, Some(expr), self.body.expr_span(expr));
    }

    /// Gives the value of `expr` a temporary.
    fn compute(&mut self, value: Expression<'a>, expr: ExprId) -> Operand {
        let temporary = self.builder.temporary();
        self.push(InstructionKind::Assign { target: Variable::Temporary(temporary), value }, expr);
        temporary.into()
    }

    fn number(&mut self, word: impl Into<U256>) -> Operand {
        self.builder.constant(Constant { word: Some(word.into()), name: None })
    }

    fn unknown(&mut self, why: Unlowered, span: Span) -> Lowered {
        self.builder.push(InstructionKind::Unknown(why), None, span);
        Lowered::Value(Operand::Opaque)
    }

    fn temporaries(&mut self, count: usize) -> Box<[TemporaryId]> {
        (0..count).map(|_| self.builder.temporary()).collect()
    }

    fn argument(&self, value: Operand, expr: ExprId) -> Argument {
        Argument { value, expr: Some(expr), span: self.body.expr_span(expr), is_pointer: false }
    }
}

impl Argument {
    fn unwritten(value: Operand) -> Self {
        Argument { value, expr: None, span: Span::default(), is_pointer: false }
    }
}

pub fn shape_of(ty: &Type) -> Shape {
    match ty {
        // An integer of an address's size may well hold one.
        Type::Int { bits, .. } if *bits != 160 => Shape::Amount,
        _ if ty.location().is_some() => Shape::Composite,
        _ => Shape::Word,
    }
}
