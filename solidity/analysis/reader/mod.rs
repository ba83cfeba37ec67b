//! Reads one body into a [`Summary`]: its statements here, its expressions and its Yul in the files beside.
//!
//! Each local that may hold a storage reference, a slot or the sender has a [`Value`] as the statements go by. An
//! assignment replaces it, the branches of an `if` are joined, and a loop is read again until nothing changes.

mod calls;
mod expressions;
mod yul;

use super::summary::{Aborts, Condition, Phrase, Root, Summary, Value};
use super::taint::{Origin, Taint};
use super::{Effect, EffectKind, UNRESOLVED};
use crate::sema::code::Code;
use crate::sema::types::Type;
use crate::syntax::Keyword;
use crate::syntax::body::{Body, Context, ExprId, StmtId, StmtKind, Variable};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use expressions::Operand;
use rustc_hash::{FxHashMap, FxHashSet};

/// A nest of loops whose locals are still changing after this many passes has an unknown effect.
const MAX_PASSES: usize = 256;

/// A guard shows the values of this many locals, if each has at most so many tokens, and so on to this depth.
const MAX_LOCALS: usize = 4;
const MAX_LOCAL_TOKENS: usize = 24;
const MAX_LOCAL_DEPTH: usize = 2;

pub(super) fn read<'a>(code: &Code<'_, 'a>, function: Symbol<'a>) -> Summary<'a> {
    let (out, locals, log, reassigned, memory) = Default::default();
    let has_assembly = code.body.stmts().any(|it| matches!(code.body[it].kind, StmtKind::Assembly(_)));
    let mut reader = Reader {
        code,
        body: &code.body,
        function,
        out,
        locals,
        log,
        reassigned,
        memory,
        has_assembly,
        loops: 0,
        passes: 0,
        first_changed: None,
    };
    reader.function();
    reader.out
}

struct Reader<'c, 'r, 'a> {
    code: &'c Code<'r, 'a>,
    body: &'c Body<'a>,
    function: Symbol<'a>,
    out: Summary<'a>,
    locals: FxHashMap<Symbol<'a>, Value<'a>>,
    /// Each local that was assigned, with its value before.
    log: Vec<(Symbol<'a>, Value<'a>)>,
    reassigned: FxHashSet<Symbol<'a>>,
    /// All that assembly has put in memory, from where it may be hashed into a slot.
    memory: Value<'a>,
    has_assembly: bool,
    /// How many loops are around. In one, an assignment adds to a local's value, as `break` may skip a later one.
    loops: usize,
    /// How often the outermost loop, and those in it, have been read again.
    passes: usize,
    /// Of the locals that this pass has changed, the offset of the first to be declared.
    first_changed: Option<u32>,
}

impl<'a> Reader<'_, '_, 'a> {
    fn function(&mut self) {
        let (body, function) = (self.body, self.function);
        for (position, parameter) in function.parameters().enumerate() {
            let value = Value { taint: Origin::Parameter(position).into(), ..Value::of(Root::Parameter(position)) };
            self.locals.insert(parameter, self.kept_for(parameter, value));
        }
        for result in function.returns() {
            self.locals.insert(result, self.unassigned(result));
        }
        self.out.returns = vec![Value::default(); function.returns().count()];
        if let Some(error) = body.errors.first() {
            let is_old_assembly = error.in_yul && self.code.source.predates(5);
            let what = if is_old_assembly { "assembly in the style before 0.5" } else { "code with a syntax error" };
            self.unknown(what, error.span);
        }
        for statement in body.stmts().filter(|&it| body.head().contains(body[it].tokens.start)) {
            if let StmtKind::Invocation(invocation) = body[statement].kind {
                self.invocation(invocation);
            }
        }
        if let Some(block) = body.block {
            self.out.aborts = self.statement(block);
            // Where it can return early, it does not always revert.
            if body.stmts().any(|it| matches!(body[it].kind, StmtKind::Return(_) | StmtKind::Placeholder)) {
                self.out.aborts = Aborts::default();
            }
            let last = if let StmtKind::Block(all) = &body[block].kind { all.last() } else { None };
            self.note_tail_calls(last.copied());
            if !last.is_some_and(|&it| matches!(body[it].kind, StmtKind::Return(Some(_)))) {
                self.return_variables();
            }
        }
    }

    fn note_tail_calls(&mut self, last: Option<StmtId>) {
        let body = self.body;
        let values = body.stmts().filter_map(|it| match body[it].kind {
            StmtKind::Return(value) => value,
            StmtKind::Expr(value) => Some(value).filter(|_| Some(it) == last),
            _ => None,
        });
        let names = values.filter_map(|it| body.name_of(body.call(it)?.callee));
        self.out.tail_calls.extend(names.map(|it| body.token_span(it)));
    }

    fn unknown(&mut self, what: impl Into<String>, span: Span) {
        self.out.effects.push(Effect::new(EffectKind::Unknown, what, self.function, span));
    }

    fn unresolved(&mut self, name: Span) {
        self.unknown(format!("`{}`, {UNRESOLVED}", name.of(self.body.text)), name);
    }

    /// A pointer must be assigned before it is used, since 0.5. A word starts as zero.
    fn unassigned(&self, variable: Symbol<'a>) -> Value<'a> {
        let is_pointer = self.code.resolver.variable_type(variable).is_in_storage();
        if is_pointer && self.code.source.predates(5) { Value::computed() } else { Value::default() }
    }

    /// What of a value is worth following in a variable of this one's type.
    fn kept_for(&self, variable: Symbol<'a>, value: Value<'a>) -> Value<'a> {
        if variable.type_name.is_none() { value } else { kept(&self.code.resolver.variable_type(variable), value) }
    }

    fn assign(&mut self, variable: Symbol<'a>, value: Value<'a>) {
        self.reassigned.insert(variable);
        let mut value = self.kept_for(variable, value);
        let old = self.locals.get(&variable).cloned().unwrap_or_default();
        if self.loops > 0 {
            value = joined(old.clone(), &value);
        }
        if value != old {
            self.first_changed = Some(self.first_changed.map_or(variable.offset, |it| it.min(variable.offset)));
            self.log.push((variable, old));
            self.locals.insert(variable, value);
        }
    }

    /// A declaration starts afresh, in a loop too.
    fn declare(&mut self, variable: &Variable, value: Option<Operand<'a>>) {
        let symbol = variable.name.and_then(|it| self.code.declared_at(it));
        let Some(symbol) = symbol else { return value.into_iter().for_each(|it| drop(self.read(it))) };
        let value = match value {
            Some(value) => self.pass(value, &self.code.resolver.variable_type(symbol)),
            None => self.unassigned(symbol),
        };
        self.locals.insert(symbol, self.kept_for(symbol, value));
    }

    fn return_variables(&mut self) {
        for (position, result) in self.function.returns().enumerate() {
            self.out.returns[position].join(self.locals.get(&result).unwrap_or(&Value::default()));
        }
    }

    /// Reads statements that may be skipped, and gives the locals that they leave changed. Those are then as before.
    fn branch(&mut self, read: impl FnOnce(&mut Self) -> Aborts) -> (Aborts, FxHashMap<Symbol<'a>, Value<'a>>) {
        let start = self.log.len();
        let (aborts, mut changed) = (read(self), FxHashMap::default());
        while self.log.len() > start
            && let Some((variable, old)) = self.log.pop()
        {
            let new = self.locals.insert(variable, old).unwrap_or_default();
            changed.entry(variable).or_insert(new);
        }
        (aborts, changed)
    }

    /// Reads statements of which exactly one runs. `None` is an empty one.
    fn alternatives(&mut self, branches: &[Option<StmtId>]) -> Vec<Aborts> {
        let outcomes: Vec<_> = branches
            .iter()
            .map(|it| self.branch(|reader| it.map(|it| reader.statement(it)).unwrap_or_default()))
            .collect();
        let mut variables: Vec<Symbol> = outcomes.iter().flat_map(|it| it.1.keys()).copied().collect();
        variables.sort_by_key(|it| it.offset);
        variables.dedup();
        for variable in variables {
            let before = self.locals.get(&variable).cloned().unwrap_or_default();
            let after = outcomes.iter().map(|it| it.1.get(&variable).unwrap_or(&before));
            self.assign(variable, after.fold(Value::default(), joined));
        }
        outcomes.into_iter().map(|it| it.0).collect()
    }

    /// Reads what runs any number of times, until it changes no local that is declared before `span`.
    fn repeat(&mut self, span: Span, read: impl Fn(&mut Self)) {
        let checkpoint = self.out.checkpoint();
        if self.loops == 0 {
            self.passes = 0;
        }
        self.loops += 1;
        let mut first_changed = self.first_changed;
        loop {
            self.first_changed = None;
            read(self);
            first_changed = first_changed.into_iter().chain(self.first_changed).min();
            if self.first_changed.is_none_or(|it| it >= span.start) {
                break;
            }
            self.passes += 1;
            if self.passes > MAX_PASSES {
                self.unknown("loops that are nested too deep to follow", span);
                break;
            }
            self.out.roll_back(&checkpoint);
        }
        self.loops -= 1;
        self.first_changed = first_changed;
    }

    fn statement(&mut self, id: StmtId) -> Aborts {
        let body = self.body;

        let span = body.span_of(body[id].tokens);
        match &body[id].kind {
            StmtKind::Block(statements) => {
                let mut aborts = Aborts::default();
                for &statement in statements {
                    let own = self.statement(statement);
                    aborts.always |= own.always;
                    aborts.calls.extend(own.calls);
                }
                return aborts;
            }
            StmtKind::Unchecked(inner) | StmtKind::Assembly(inner) => return self.statement(*inner),
            StmtKind::Locals { variables, value } => {
                let mut parts =
                    value.map(|it| self.evaluate(it).into_parts(variables.len())).unwrap_or_default().into_iter();
                for variable in variables {
                    match (variable, parts.next()) {
                        (Some(variable), part) => self.declare(variable, part),
                        (None, part) => part.into_iter().for_each(|it| drop(self.read(it))),
                    }
                }
            }
            StmtKind::Expr(expr) => return self.expression_statement(*expr),
            StmtKind::Emit(expr) => drop(self.value_of(*expr)),
            StmtKind::Revert(expr) => {
                self.value_of(*expr);
                return Aborts::ALWAYS;
            }
            StmtKind::Jump if body.kind(body[id].tokens.start) == Keyword::Throw.into() => return Aborts::ALWAYS,
            StmtKind::If { condition, then, otherwise } => return self.if_statement(*condition, *then, *otherwise),
            StmtKind::For { start, condition, step, body: inner } => {
                start.iter().for_each(|&it| drop(self.statement(it)));
                self.repeat(body.span_of(body[*inner].tokens), |reader| {
                    condition.iter().for_each(|&it| drop(reader.value_of(it)));
                    reader.statement(*inner);
                    step.iter().for_each(|&it| drop(reader.value_of(it)));
                });
            }
            StmtKind::While { condition, body: inner } => self.repeat(span, |reader| {
                reader.value_of(*condition);
                reader.statement(*inner);
            }),
            StmtKind::Return(None) => self.return_variables(),
            StmtKind::Return(Some(value)) => {
                let parts = self.evaluate(*value).into_parts(self.out.returns.len());
                for (position, (part, result)) in parts.into_iter().zip(self.function.returns()).enumerate() {
                    let value = self.pass(part, &self.code.resolver.variable_type(result));
                    let value = self.kept_for(result, value);
                    self.out.returns[position].join(&value);
                }
            }
            StmtKind::Try { call, returns, body: inner, catches } => {
                self.value_of(*call);
                returns.iter().for_each(|it| self.declare(it, Some(Operand::plain(*call, Value::computed()))));
                self.alternatives(&std::iter::once(inner).chain(catches).map(|&it| Some(it)).collect::<Vec<_>>());
            }
            StmtKind::Catch { body: inner, .. } => return self.statement(*inner),
            _ => self.yul_statement(id),
        }
        Aborts::default()
    }

    fn if_statement(&mut self, condition: ExprId, then: StmtId, otherwise: Option<StmtId>) -> Aborts {
        let (body, taint) = (self.body, self.value_of(condition).taint);
        let Ok([mut when_true, mut when_false]) = <[Aborts; 2]>::try_from(self.alternatives(&[Some(then), otherwise]))
        else {
            return Aborts::default();
        };
        let aborts = Aborts { always: when_true.always && when_false.always, calls: Vec::new() };
        // A branch that only leaves, or that skips a modifier's `_`, keeps the caller out as well.
        let skips = |branch: Option<StmtId>| {
            self.function.kind == DeclKind::Modifier && !branch.is_some_and(|it| self.has_placeholder(it))
        };
        let (skips_true, skips_false) = (skips(Some(then)), skips(otherwise));
        let is_modifier = self.function.kind == DeclKind::Modifier;
        when_true.always |= skips_true && !skips_false || is_modifier && self.only_returns(then);
        when_false.always |= skips_false && !skips_true;
        if !taint.is_empty() {
            let (phrase, is_yul) = (self.phrase(condition), body[condition].context == Context::Yul);
            let early_return = (!is_modifier && self.only_returns(then)).then(|| body.span_of(body[then].tokens));
            self.out.conditions.push(Condition { phrase, taint, when_true, when_false, early_return, is_yul });
        }
        aborts
    }

    fn has_placeholder(&self, statement: StmtId) -> bool {
        self.body.substatements(statement).any(|it| matches!(self.body[it].kind, StmtKind::Placeholder))
    }

    fn only_returns(&self, statement: StmtId) -> bool {
        match &self.body[statement].kind {
            StmtKind::Block(statements) => matches!(statements[..], [only] if self.only_returns(only)),
            kind => matches!(kind, StmtKind::Return(_)),
        }
    }

    fn phrase(&self, expr: ExprId) -> Phrase {
        self.phrase_within(expr, MAX_LOCAL_DEPTH)
    }

    /// `who == owner` does not show the sender, so a local that may hold it gives way to its value.
    fn phrase_within(&self, expr: ExprId, depth: usize) -> Phrase {
        let (body, mut phrase) = (self.body, Phrase { span: self.body.expr_span(expr), ..Phrase::default() });
        for (name, local) in body.subtree(expr).filter_map(|it| Some((body.expr_span(it), self.local(it)?))) {
            if local.kind == DeclKind::Parameter {
                phrase.parameters.extend(self.function.parameters().position(|it| it == local).map(|it| (name, it)));
                continue;
            }
            let is_tainted = self.locals.get(&local).is_some_and(|it| !it.taint.is_empty());
            let may_inline =
                depth > 0 && is_tainted && !self.reassigned.contains(&local) && phrase.locals.len() < MAX_LOCALS;
            let value = may_inline.then(|| self.code.initializer(local)).flatten();
            let value = value.filter(|&it| body[it].tokens.iter().len() <= MAX_LOCAL_TOKENS);
            phrase.locals.extend(value.map(|it| (name, self.phrase_within(it, depth - 1))));
        }
        phrase
    }
}

fn joined<'a>(mut value: Value<'a>, other: &Value<'a>) -> Value<'a> {
    value.join(other);
    value
}

/// A reference or a full word keeps its places. An amount that was looked up by the sender loses its taint: a test of a
/// balance is no test of who calls.
fn kept<'a>(ty: &Type<'a>, value: Value<'a>) -> Value<'a> {
    let may_be_slot =
        ty.is_in_storage() || matches!(ty, Type::FixedBytes(32) | Type::Int { bits: 256, .. } | Type::ValueType(_));
    let taint = if matches!(ty, Type::Int { bits, .. } if *bits != 160) { Taint::default() } else { value.taint };
    if may_be_slot { Value { taint, ..value } } else { Value { taint, ..Value::computed() } }
}
