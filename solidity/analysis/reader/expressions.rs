//! What each expression stands for, and the reads and writes that using it makes.

use super::{Reader, joined};
use crate::analysis::EffectKind;
use crate::analysis::summary::{Access, Root, Value};
use crate::analysis::taint::{Origin, Taint};
use crate::sema::builtins::Owner;
use crate::sema::resolve::Via;
use crate::sema::types::{Def, Type};
use crate::syntax::UnaryOp;
use crate::syntax::body::{Context, ExprId, ExprKind};
use crate::syntax::outline::{DeclKind, Mutability};

/// An expression that has been evaluated, but not used yet.
#[derive(Clone)]
pub struct Operand<'a> {
    pub expr: ExprId,
    pub value: Value<'a>,
    pub category: Category<'a>,
}

/// What using an operand does.
#[derive(Clone)]
pub enum Category<'a> {
    /// Its value's places are the slots that it may be the number of.
    Plain,
    /// It is made of literals and constants alone.
    Constant,
    /// It lies in storage, at its value's places. Whether that is read depends on its use.
    Stored,
    Tuple(Vec<Operand<'a>>),
}

impl<'a> Operand<'a> {
    pub fn plain(expr: ExprId, value: Value<'a>) -> Self {
        Operand { expr, value, category: Category::Plain }
    }

    pub fn is_stored(&self) -> bool {
        matches!(self.category, Category::Stored)
    }

    /// The parts of a tuple, or itself, filled up to `count` with what is not known.
    pub fn into_parts(self, count: usize) -> Vec<Self> {
        let unknown = Operand::plain(self.expr, Value::computed());
        let mut parts = match self.category {
            Category::Tuple(parts) => parts,
            _ => vec![self],
        };
        parts.resize(count.max(parts.len()), unknown);
        parts
    }
}

/// The operands of one full expression that their parents have not taken yet.
pub struct Operands<'a> {
    first: u32,
    all: Vec<Option<Operand<'a>>>,
}

impl<'a> Operands<'a> {
    pub fn take(&mut self, expr: ExprId) -> Operand<'a> {
        self.all[(expr.0 - self.first) as usize].take().unwrap_or_else(|| Operand::plain(expr, Value::computed()))
    }
}

impl<'a> Reader<'_, '_, 'a> {
    pub(super) fn evaluate(&mut self, root: ExprId) -> Operand<'a> {
        let exprs = self.body.subtree(root);
        let mut operands = Operands { first: root.0 + 1 - exprs.len() as u32, all: Vec::with_capacity(exprs.len()) };
        for expr in exprs {
            let operand = match self.body[expr].context {
                Context::Yul => self.yul_operand(expr, &mut operands),
                _ => self.operand(expr, &mut operands),
            };
            operands.all.push(Some(operand));
        }
        let result = operands.take(root);
        operands.all.into_iter().flatten().for_each(|left_over| drop(self.read(left_over)));
        result
    }

    pub(super) fn value_of(&mut self, root: ExprId) -> Value<'a> {
        let operand = self.evaluate(root);
        self.read(operand)
    }

    pub(super) fn access(&mut self, kind: EffectKind, value: Value<'a>, expr: ExprId, is_transient: bool) {
        self.out.accesses.push(Access { kind, value, span: self.body.expr_span(expr), is_transient });
    }

    /// Uses an operand for its value, which reads or copies it if it is in storage.
    pub(super) fn read(&mut self, operand: Operand<'a>) -> Value<'a> {
        let Operand { expr, mut value, category } = operand;
        match category {
            Category::Plain => return value,
            Category::Constant if value.places.is_empty() => {
                return Value::of(Root::Literal(self.function, self.body.expr_span(expr)));
            }
            Category::Constant => return value,
            Category::Tuple(parts) => parts.into_iter().for_each(|it| value.taint.join(&self.read(it).taint)),
            Category::Stored => {
                let read = Value {
                    taint: Taint::default(),
                    sites: Vec::new(),
                    places: std::mem::take(&mut value.places),
                    ..value
                };
                self.access(EffectKind::Read, read, expr, false);
            }
        }
        Value { taint: value.taint, ..Value::computed() }
    }

    /// Hands an operand to a variable or parameter of type `to`. A reference is passed on, and anything else is read.
    pub(super) fn pass(&mut self, operand: Operand<'a>, to: &Type<'a>) -> Value<'a> {
        if !operand.is_stored() || !to.is_in_storage() {
            return self.read(operand);
        }
        let mut value = operand.value;
        value.join(&Value { sites: vec![operand.expr], ..Value::default() });
        value
    }

    pub(super) fn write(&mut self, target: &Operand<'a>) {
        if target.is_stored() {
            self.access(EffectKind::Write, target.value.clone(), target.expr, false);
        }
    }

    /// Reads each, and gives what is known of a value that is made from them.
    pub(super) fn combine(&mut self, expr: ExprId, parts: impl IntoIterator<Item = Operand<'a>>) -> Operand<'a> {
        let (mut value, mut is_constant) = (Value::default(), true);
        for part in parts {
            if !matches!(part.category, Category::Constant) {
                is_constant = false;
                value.join(&self.read(part));
            }
        }
        Operand {
            expr,
            value: self.derived(value),
            category: if is_constant { Category::Constant } else { Category::Plain },
        }
    }

    /// A slot that is worked out from that of a variable most likely lies in it. One from a constant may lie anywhere.
    pub(super) fn derived(&self, mut value: Value<'a>) -> Value<'a> {
        let is_reference = !value.sites.is_empty();
        let is_word = |it| matches!(self.code.resolver.variable_type(it), Type::FixedBytes(32) | Type::ValueType(_));
        value.places.retain(|it| match it.root {
            Root::Variable(variable) => variable.mutability != Some(Mutability::Transient),
            // Outside assembly, an integer that is passed in is an amount.
            Root::Parameter(position) => {
                is_reference || self.has_assembly || self.function.parameters().nth(position).is_some_and(is_word)
            }
            Root::Result { .. } => true,
            Root::Constant(_) | Root::Literal(..) => it.view.is_some(),
        });
        value.places.iter_mut().for_each(|it| it.is_derived = true);
        Value { is_computed: true, ..value }
    }

    fn operand(&mut self, expr: ExprId, operands: &mut Operands<'a>) -> Operand<'a> {
        let (code, body) = (self.code, self.body);
        match &body[expr].kind {
            ExprKind::Name(_) => self.name(expr),
            &ExprKind::Member { base, .. } => self.member(expr, operands.take(base)),
            &ExprKind::Index { base, index, .. } => {
                let (mut base, key) = (operands.take(base), index.map(|it| operands.take(it)));
                if !base.is_stored() {
                    return self.combine(expr, [base].into_iter().chain(key));
                }
                base.value.taint.join(&self.combine(expr, key).value.taint);
                Operand { expr, ..base }
            }
            ExprKind::Call(call) => self.call(expr, call, operands),
            ExprKind::Options { callee, .. } => operands.take(*callee),
            ExprKind::Tuple(parts) if let [Some(inner)] = parts[..] => operands.take(inner),
            ExprKind::Tuple(parts) => {
                let parts =
                    parts.iter().map(|it| it.map_or(Operand::plain(expr, Value::computed()), |it| operands.take(it)));
                Operand { expr, value: Value::default(), category: Category::Tuple(parts.collect()) }
            }
            &ExprKind::Conditional { condition, then, otherwise } => {
                let taint = self.read(operands.take(condition)).taint;
                let mut either = self.either(expr, code.type_of(expr), [operands.take(then), operands.take(otherwise)]);
                either.value.taint.join(&taint);
                either
            }
            &ExprKind::Unary { op, operand, .. } if op.writes() => {
                self.update(expr, operands.take(operand), op != UnaryOp::Delete)
            }
            &ExprKind::Unary { operand, .. } => self.combine(expr, [operands.take(operand)]),
            &ExprKind::Binary { op, left, right, .. } => {
                let mut result = self.combine(expr, [operands.take(left), operands.take(right)]);
                // Nobody is the zero address, so that comparison tells no callers apart.
                if op.is_equality()
                    && (self.is_zero_address(left) || self.is_zero_address(right))
                    && self.is_address_variable(left, right)
                {
                    result.value.taint = Taint::default();
                }
                result
            }
            &ExprKind::Assign { op: Some(_), target, value, .. } => {
                self.read(operands.take(value));
                self.update(expr, operands.take(target), true)
            }
            &ExprKind::Assign { target, value, .. } => self.assignment(operands.take(target), operands.take(value)),
            ExprKind::Array(elements) => {
                let elements: Vec<_> = elements.iter().map(|&it| operands.take(it)).collect();
                Operand { category: Category::Plain, ..self.combine(expr, elements) }
            }
            ExprKind::Slice { base, .. } => {
                Operand { category: Category::Plain, ..self.combine(expr, [operands.take(*base)]) }
            }
            ExprKind::Missing | ExprKind::New(_) => Operand::plain(expr, Value::computed()),
            _ => self.combine(expr, []),
        }
    }

    fn is_zero_address(&self, expr: ExprId) -> bool {
        let is_zero = |it: &crate::syntax::body::Argument| matches!(self.code.type_of(it.value), Type::Number(number) if number.fits(false, 0));
        matches!(self.code.type_of(expr), Type::Address { .. })
            && self.body.call(expr).is_some_and(|call| call.arguments.iter().any(is_zero))
    }

    /// `owners[msg.sender] != address(0)` does tell callers apart.
    fn is_address_variable(&self, left: ExprId, right: ExprId) -> bool {
        [left, right].into_iter().any(|it| matches!(self.body[it].kind, ExprKind::Name(_)) || self.is_sender(it))
    }

    fn is_sender(&self, expr: ExprId) -> bool {
        let ExprKind::Member { base, name: Some(name) } = self.body[expr].kind else { return false };
        matches!(self.code.type_of(base), Type::Magic(Owner::Msg)) && self.body.word(name) == "sender"
    }

    /// One of two values, as a conditional gives.
    fn either(&mut self, expr: ExprId, ty: &Type<'a>, branches: [Operand<'a>; 2]) -> Operand<'a> {
        if let Type::Tuple(types) = ty {
            let [a, b] = branches.map(|it| it.into_parts(types.len()));
            let parts = a.into_iter().zip(b).zip(types.iter()).map(|((a, b), ty)| self.either(expr, ty, [a, b]));
            return Operand { expr, value: Value::default(), category: Category::Tuple(parts.collect()) };
        }
        let is_stored = ty.is_in_storage() || ty.is_unknown() && branches.iter().all(Operand::is_stored);
        let [a, b] = branches.map(|it| {
            if is_stored {
                self.pass(it, &Type::Bytes(crate::syntax::outline::Location::Storage))
            } else {
                self.read(it)
            }
        });
        Operand { expr, value: joined(a, &b), category: if is_stored { Category::Stored } else { Category::Plain } }
    }

    pub(super) fn name(&mut self, expr: ExprId) -> Operand<'a> {
        let (code, constant) = (self.code, |value| Operand { expr, value, category: Category::Constant });
        let Some(member) = code.member(expr) else {
            if code.overloads_of(expr).is_empty() && self.body[expr].context == Context::Value {
                self.unresolved(self.body.expr_span(expr));
            }
            return Operand::plain(expr, Value::computed());
        };
        let symbol = match member.def {
            Def::Symbol(symbol) if symbol.kind.is_variable() => symbol,
            Def::Builtin(it) if it.state_access != crate::sema::builtins::StateAccess::None || it.name == "msg" => {
                return Operand::plain(expr, Value::computed());
            }
            _ => return constant(Value::default()),
        };
        match symbol.mutability {
            Some(Mutability::Constant) => constant(Value::of(Root::Constant(symbol))),
            Some(Mutability::Immutable) => Operand::plain(expr, Value::computed()),
            Some(_) => Operand { expr, value: Value::of(Root::Variable(symbol)), category: Category::Stored },
            None => {
                let value = self.locals.get(&symbol).cloned().unwrap_or_else(Value::computed);
                Operand {
                    expr,
                    value,
                    category: if code.type_of(expr).is_in_storage() { Category::Stored } else { Category::Plain },
                }
            }
        }
    }

    fn member(&mut self, expr: ExprId, mut base: Operand<'a>) -> Operand<'a> {
        let (code, member) = (self.code, self.code.member(expr));
        let symbol = member.and_then(|it| it.symbol());
        let is_static = matches!(code.type_of(base.expr), Type::Name(_) | Type::Module(_));
        match (symbol.map(|it| it.kind), code.type_of(expr)) {
            _ if self.is_sender(expr) => {
                Operand::plain(expr, Value { taint: Origin::Sender.into(), ..Value::computed() })
            }
            (Some(DeclKind::Field), _) if base.is_stored() => {
                let open = base.value.places.iter_mut().filter(|it| !matches!(it.root, Root::Variable(_)));
                open.for_each(|place| place.field = place.field.or(symbol));
                Operand { expr, ..base }
            }
            (Some(DeclKind::Field), _) if let Some(field) = symbol => {
                Operand::plain(expr, Value { taint: self.read(base).taint.of_field(field), ..Value::computed() })
            }
            (Some(kind), _) if is_static && kind.is_variable() => self.name(expr),
            // The call decides what becomes of the receiver.
            (_, Type::Function(_)) if member.is_some_and(|it| it.via == Via::Attached || it.symbol().is_none()) => base,
            (None, _) if member.is_none() && self.body.call_of(expr).is_some() => base,
            (None, _) if member.is_none() && base.is_stored() => Operand { expr, ..base },
            _ => self.combine(expr, [base]),
        }
    }

    /// `x++`, `x += 1` and `delete x`.
    fn update(&mut self, expr: ExprId, target: Operand<'a>, reads: bool) -> Operand<'a> {
        self.write(&target);
        if let Some(local) = self.local(target.expr).filter(|_| !target.is_stored()) {
            self.assign(local, Value { taint: target.value.taint.clone(), ..Value::computed() });
        }
        Operand::plain(
            expr,
            if reads { Value { taint: self.read(target).taint, ..Value::computed() } } else { Value::computed() },
        )
    }

    /// The local or parameter that an expression is the bare name of.
    pub(super) fn local(&self, expr: ExprId) -> Option<crate::syntax::source::Symbol<'a>> {
        let symbol = matches!(self.body[expr].kind, ExprKind::Name(_)).then(|| self.code.member(expr)?.symbol())?;
        symbol.filter(|it| !it.is_global())
    }

    fn assignment(&mut self, target: Operand<'a>, value: Operand<'a>) -> Operand<'a> {
        if let Category::Tuple(targets) = target.category {
            let parts = value.into_parts(targets.len());
            targets.into_iter().zip(parts).for_each(|(target, part)| drop(self.assignment(target, part)));
            return Operand::plain(target.expr, Value::computed());
        }
        let ty = self.code.type_of(target.expr);
        if let Some(local) = self.local(target.expr) {
            let value = self.pass(value, ty);
            self.assign(local, value.clone());
            return Operand { value, ..target };
        }
        let value = self.read(value);
        self.write(&target);
        if let ExprKind::Member { base, .. } = self.body[target.expr].kind
            && let Some(local) = self.local(base).filter(|_| !target.is_stored())
            && let Some(field) = self.code.member(target.expr).and_then(|it| it.symbol())
        {
            let mut whole = self.locals.get(&local).cloned().unwrap_or_default();
            whole.taint.join(&super::kept(ty, value.clone()).taint.in_field(field));
            self.assign(local, whole);
        }
        if ty.is_in_storage() { target } else { Operand::plain(target.expr, value) }
    }
}
