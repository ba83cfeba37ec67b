//! A guard in the words of the source, as the entry point's reader needs it.
//!
//! `if (!hasRole(role, account)) revert` in a helper becomes `hasRole(MINTER_ROLE, msg.sender)`: the condition is turned to
//! what must hold, a parameter gives way to what is passed, a local to its value, and `_msgSender()` to `msg.sender`.

use super::evaluate::{Evaluator, RunId};
use super::literal::{Literal, Site};
use crate::ir::{Argument, BlockId, Definition, InstructionKind, Position, Terminator, Test};
use crate::sema::code::Code;
use crate::sema::resolve::Resolver;
use crate::sema::types::FunctionKind;
use crate::syntax::body::{Context, ExprId, ExprKind, StmtKind};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{BinaryOp, TokenRange, UnaryOp};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A name stays where its value is longer.
const MAX_VALUE_BYTES: usize = 80;

/// How many names may be replaced in one guard.
const MAX_REPLACEMENTS: u32 = 64;

/// Of a name, a call or anything in brackets: higher than that of any operator.
const ATOMIC: u8 = u8::MAX;

struct Text {
    text: String,
    precedence: u8,
}

impl Text {
    fn atomic(text: String) -> Self {
        Text { text, precedence: ATOMIC }
    }

    /// As an operand that must bind at least so tightly.
    fn at_least(self, precedence: u8) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text }
    }
}

/// The text that an expression stands in.
#[derive(Clone, Copy)]
struct Scope<'s, 'a> {
    run: RunId,
    owner: Symbol<'a>,
    modifier: Option<usize>,
    /// The calls that lead to the run, innermost first.
    calls: &'s [(RunId, Position)],
}

pub struct Writer<'e, 'a> {
    evaluator: &'e Evaluator<'e, 'a>,
    resolver: &'e Resolver<'a>,
    codes: RefCell<FxHashMap<Symbol<'a>, Rc<Code<'e, 'a>>>>,
    replacements: Cell<u32>,
    /// What the locals in the current guard are, that are declared by a tuple.
    notes: RefCell<Vec<String>>,
}

impl<'e, 'a> Writer<'e, 'a> {
    pub fn new(evaluator: &'e Evaluator<'e, 'a>, resolver: &'e Resolver<'a>) -> Self {
        Writer { evaluator, resolver, codes: RefCell::default(), replacements: Cell::new(0), notes: RefCell::default() }
    }

    pub fn clause(&self, alternatives: &[Literal<'a>], is_cut: bool) -> String {
        self.replacements.set(0);
        let mut texts: Vec<String> = alternatives.iter().map(|literal| self.literal(literal)).collect();
        texts.dedup();
        texts.extend(is_cut.then(|| "…".into()));
        let mut notes = self.notes.take();
        notes.sort();
        notes.dedup();
        let condition = texts.join(" || ");
        if notes.is_empty() { condition } else { format!("{condition}, where {}", notes.join(" and ")) }
    }

    pub fn place_of(&self, literal: &Literal<'a>) -> (Symbol<'a>, Span) {
        let graph = &self.evaluator[literal.run].graph;
        match literal.site {
            Site::Call(at) => (graph[at.block].owner, graph[at].span),
            Site::Branch { block, .. } => {
                let owner = graph[block].owner;
                let span = match graph[block].terminator {
                    Terminator::Branch { test: Test::Holds(expr) | Test::Equals(expr, _), .. } => {
                        self.code(owner).body.expr_span(expr)
                    }
                    _ => owner.name_span(),
                };
                (owner, span)
            }
        }
    }

    fn scope<'s>(&self, run: RunId, block: BlockId, calls: &'s [(RunId, Position)]) -> Scope<'s, 'a> {
        let block = &self.evaluator[run].graph[block];
        Scope { run, owner: block.owner, modifier: block.modifier, calls }
    }

    fn code(&self, owner: Symbol<'a>) -> Rc<Code<'e, 'a>> {
        self.codes.borrow_mut().entry(owner).or_insert_with(|| Rc::new(self.resolver.code_declaring(owner))).clone()
    }

    fn literal(&self, literal: &Literal<'a>) -> String {
        let graph = &self.evaluator[literal.run].graph;
        let (block, holds) = match literal.site {
            Site::Call(at) => return self.call(literal.run, at, &literal.calls),
            Site::Branch { block, holds } => (block, holds),
        };
        let scope = self.scope(literal.run, block, &literal.calls);
        let Terminator::Branch { test, .. } = graph[block].terminator else { return "…".into() };
        let is_in_yul = |expr: ExprId| self.code(scope.owner).body[expr].context == Context::Yul;
        match test {
            // A test in a helper's assembly says less than the call of that helper.
            Test::Holds(expr) | Test::Equals(expr, _)
                if let [(caller, at), outer @ ..] = scope.calls
                    && scope.owner == graph.function
                    && is_in_yul(expr) =>
            {
                self.call(*caller, *at, outer)
            }
            Test::Holds(expr) => self.condition(scope, expr, holds).text,
            Test::Equals(value, case) => {
                let operator = if holds { "==" } else { "!=" };
                format!("{} {operator} {}", self.value(scope, value).text, self.value(scope, case).text)
            }
            Test::Succeeds(call) => {
                format!("{} {}", self.value(scope, call).text, if holds { "succeeds" } else { "reverts" })
            }
            Test::Unwritten => "…".into(),
        }
    }

    fn call(&self, run: RunId, at: Position, calls: &[(RunId, Position)]) -> String {
        let graph = &self.evaluator[run].graph;
        let scope = self.scope(run, at.block, calls);
        graph[at].expr.map_or("…".into(), |expr| self.value(scope, expr).text)
    }

    /// That `expr` is true, or that it is false.
    fn condition(&self, scope: Scope<'_, 'a>, expr: ExprId, holds: bool) -> Text {
        let code = self.code(scope.owner);
        let expr = code.body.without_parentheses(expr);
        let binary = |op: BinaryOp, left: Text, right: Text| {
            let text =
                format!("{} {} {}", left.at_least(op.precedence()), op.as_str(), right.at_least(op.precedence() + 1));
            Text { text, precedence: op.precedence() }
        };
        let is_short = code.body.subtree(expr).len() <= MAX_VALUE_BYTES;
        match code.body[expr].kind {
            ExprKind::Unary { op: UnaryOp::Not, operand, .. } if is_short => {
                return self.condition(scope, operand, !holds);
            }
            ExprKind::Binary { op, left, right, .. } if op.is_logical() && is_short => {
                let op = if (op == BinaryOp::And) == holds { BinaryOp::And } else { BinaryOp::Or };
                return binary(op, self.condition(scope, left, holds), self.condition(scope, right, holds));
            }
            ExprKind::Binary { op, left, right, .. } if let Some(opposite) = op.opposite() => {
                return binary(if holds { op } else { opposite }, self.value(scope, left), self.value(scope, right));
            }
            _ => {}
        }
        if let Some(replaced) = self.replaced(scope, expr, |scope, value| self.condition(scope, value, holds)) {
            return replaced;
        }
        let value = self.value(scope, expr);
        match (holds, code.body[expr].context) {
            (true, _) => value,
            (false, Context::Yul) => Text::atomic(format!("iszero({})", value.text)),
            (false, _) => Text::atomic(format!("!{}", value.at_least(ATOMIC))),
        }
    }

    fn value(&self, scope: Scope<'_, 'a>, expr: ExprId) -> Text {
        let code = self.code(scope.owner);
        let body = &code.body;
        let expr = body.without_parentheses(expr);
        if let Some(replacement) = self.replacement(scope, expr) {
            return replacement;
        }
        // Each expression comes after its parts, so from the end the outermost come first.
        let mut replaced: Vec<(TokenRange, String)> = Vec::new();
        for part in body.subtree(expr).rev().skip(1) {
            let tokens = body[part].tokens;
            let is_inside_last = replaced.last().is_some_and(|(outer, _)| outer.contains(tokens.start));
            if !is_inside_last && let Some(replacement) = self.replacement(scope, part) {
                let is_argument =
                    body[part].parent.and_then(|it| body.call(it)).is_some_and(|call| call.callee != part);
                replaced.push((tokens, if is_argument { replacement.text } else { replacement.at_least(ATOMIC) }));
            }
        }
        let text = body.one_line_with(body[expr].tokens, |at| {
            let (tokens, text) = replaced.pop_if(|(tokens, _)| tokens.start == at)?;
            Some((tokens.end, text))
        });
        let precedence = match body[expr].kind {
            ExprKind::Binary { op, .. } => op.precedence(),
            ExprKind::Conditional { .. } | ExprKind::Assign { .. } => 0,
            _ => ATOMIC,
        };
        Text { text, precedence }
    }

    /// What is written in the place of an expression, if anything is.
    fn replacement(&self, scope: Scope<'_, 'a>, expr: ExprId) -> Option<Text> {
        let code = self.code(scope.owner);
        let run = &self.evaluator[scope.run];
        let is_indirect = match &code.body[expr].kind {
            ExprKind::Call(_) => {
                code.function_called(expr).is_some_and(|function| function.kind == FunctionKind::Internal)
            }
            ExprKind::Member { .. } => code.member(expr).is_some_and(|member| member.symbol().is_some()),
            _ => false,
        };
        let mut visits = run.graph.blocks.iter().zip(&run.visits);
        if is_indirect && visits.any(|(block, visit)| block.owner == scope.owner && visit.senders.contains(&expr)) {
            return Some(Text::atomic("msg.sender".into()));
        }
        self.replaced(scope, expr, |scope, value| self.value(scope, value))
    }

    /// If `expr` names a local or a parameter that always stands for one expression, what `write` makes of that.
    fn replaced(
        &self,
        scope: Scope<'_, 'a>,
        expr: ExprId,
        write: impl FnOnce(Scope<'_, 'a>, ExprId) -> Text,
    ) -> Option<Text> {
        let code = self.code(scope.owner);
        let ExprKind::Name(_) = code.body[expr].kind else { return None };
        let symbol = code.member(expr)?.symbol().filter(|symbol| !symbol.is_global())?;
        let graph = &self.evaluator[scope.run].graph;
        let local = graph.locals.iter().find(|local| local.symbol == Some(symbol) && local.modifier == scope.modifier);
        let definition = local?.definition;
        if self.replacements.get() >= MAX_REPLACEMENTS {
            return None;
        }
        self.replacements.set(self.replacements.get() + 1);
        let (scope, value) = match definition {
            Definition::Expression { owner, expr } if owner == scope.owner => (scope, expr),
            // The argument of a modifier stands in the text of the function.
            Definition::Expression { owner, expr } => (Scope { owner, modifier: None, ..scope }, expr),
            Definition::Parameter(position) => {
                let (&(run, at), calls) = scope.calls.split_first()?;
                let caller = &self.evaluator[run].graph;
                (self.scope(run, at.block, calls), arguments(&caller[at].kind).get(position)?.expr?)
            }
            Definition::Component => {
                self.note_tuple(scope, symbol);
                return None;
            }
            Definition::Varies => return None,
        };
        let is_struct = self.code(scope.owner).function_called(value).is_some_and(|it| it.kind == FunctionKind::Struct);
        if is_struct {
            return None;
        }
        let written = write(scope, value);
        (written.text.len() <= MAX_VALUE_BYTES).then_some(written)
    }

    fn note_tuple(&self, scope: Scope<'_, 'a>, local: Symbol<'a>) {
        let code = self.code(scope.owner);
        let body = &code.body;
        let statement = body.statement_at(body.token_from(local.offset)).map(|statement| &body[statement].kind);
        if let Some(StmtKind::Locals { variables, value: Some(value) }) = statement {
            let names =
                variables.iter().map(|variable| variable.and_then(|it| it.name).map_or("", |name| body.word(name)));
            let note = format!("({}) = {}", Vec::from_iter(names).join(", "), self.value(scope, *value).text);
            self.notes.borrow_mut().push(note);
        }
    }
}

fn arguments<'i>(call: &'i InstructionKind) -> &'i [Argument] {
    match call {
        InstructionKind::Invoke(invoke) => &invoke.arguments,
        InstructionKind::Call(call) => &call.arguments,
        _ => &[],
    }
}
