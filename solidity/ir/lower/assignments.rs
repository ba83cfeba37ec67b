//! `=`, `+=` and its like, `++`, `--` and `delete`.

use super::{Lowered, Lowering, shape_of};
use crate::ir::*;
use crate::syntax::body::{ExprId, ExprKind};
use crate::syntax::outline::{DeclKind, Location};
use crate::syntax::{BinaryOp, TokenId, UnaryOp};

/// What is assigned to, with all its indexes evaluated.
enum Target<'a> {
    Local(Symbol<'a>),
    Storage(Operand),
    /// A field or an element in memory, or an immutable.
    Memory {
        local: Option<LocalId>,
        field: Option<Symbol<'a>>,
        old: Operand,
    },
    Tuple(Vec<Option<(ExprId, Target<'a>)>>),
}

impl<'a> Lowering<'_, '_, 'a> {
    /// Both of solc's pipelines evaluate the right side first.
    pub(super) fn assignment(&mut self, expr: ExprId, op: Option<BinaryOp>, left: ExprId, right: ExprId) -> Lowered {
        let mut value = self.expression(right);
        let is_pointer = self.code.type_of(right).is_in_storage();
        if matches!(value, Lowered::Stored { .. }) && !is_pointer || op.is_some() {
            value = Lowered::Value(self.read(value));
        }
        let target = self.target(left);
        if let Some(op) = op {
            let operand = self.read(value);
            let old = self.old_value(&target, left);
            value = Lowered::Value(self.operation(expr, op, self.arithmetic_of(left), old, operand));
        }
        self.assign(target, left, value)
    }

    /// `x++`, `--x` and so on.
    pub(super) fn step(&mut self, expr: ExprId, op: UnaryOp, token: TokenId, operand: ExprId) -> Lowered {
        let target = self.target(operand);
        let old = self.old_value(&target, operand);
        let old = self.snapshot(old, operand);
        let one = self.number(1u8);
        let op = if op == UnaryOp::Increment { BinaryOp::Add } else { BinaryOp::Subtract };
        let new = self.operation(expr, op, self.arithmetic_of(operand), old, one);
        self.assign(target, operand, Lowered::Value(new));
        let is_prefix = token < self.body[operand].tokens.start;
        Lowered::Value(if is_prefix { new } else { old })
    }

    pub(super) fn delete(&mut self, operand: ExprId) -> Lowered {
        let target = self.target(operand);
        let is_composite = shape_of(self.code.type_of(operand)) == Shape::Composite;
        let zero =
            if is_composite && !matches!(target, Target::Storage(_)) { Operand::Opaque } else { self.number(0u8) };
        self.assign(target, operand, Lowered::Value(zero));
        Lowered::Tuple(Vec::new())
    }

    fn target(&mut self, expr: ExprId) -> Target<'a> {
        let expr = self.body.without_parentheses(expr);
        if let Some(local) = self.local_named(expr) {
            return Target::Local(local);
        }
        let (base, field) = match self.body[expr].kind {
            ExprKind::Tuple(ref parts) => {
                return Target::Tuple(parts.iter().map(|part| part.map(|part| (part, self.target(part)))).collect());
            }
            ExprKind::Member { base, .. } => (Some(base), self.code.member(expr).and_then(|member| member.symbol())),
            ExprKind::Index { base, .. } => (Some(base), None),
            _ => (None, None),
        };
        // Before 0.6 the length of an array could be assigned.
        if let Some(base) = base
            && self.code.member(expr).is_some_and(|member| member.symbol().is_none())
        {
            return self.target_in(base, None, None);
        }
        let local = base.and_then(|base| self.local_named(base)).map(|local| self.local_of(local));
        self.target_in(expr, local, field.filter(|field| field.kind == DeclKind::Field))
    }

    fn target_in(&mut self, expr: ExprId, local: Option<LocalId>, field: Option<Symbol<'a>>) -> Target<'a> {
        match self.expression(expr) {
            Lowered::Stored { pointer, .. } => Target::Storage(pointer),
            other => Target::Memory { local, field, old: self.read(other) },
        }
    }

    fn old_value(&mut self, target: &Target<'a>, expr: ExprId) -> Operand {
        match *target {
            Target::Local(local) => self.local_of(local).into(),
            Target::Storage(pointer) => self.load(pointer, shape_of(self.code.type_of(expr)), expr),
            Target::Memory { old, .. } => old,
            Target::Tuple(_) => Operand::Opaque,
        }
    }

    /// Gives the value of the assignment.
    fn assign(&mut self, target: Target<'a>, expr: ExprId, value: Lowered) -> Lowered {
        let ty = self.code.type_of(expr);
        match target {
            Target::Local(local) => {
                let value = self.pass(value, ty);
                self.declare(local, value, Definition::Varies);
                if ty.is_in_storage() {
                    self.moved_pointers.push(local);
                }
                Lowered::of_type(value, ty, expr)
            }
            Target::Storage(pointer) => {
                let value = self.pass(value, &ty.clone().at(Location::Memory));
                self.store(pointer, Width::Typed, value, expr);
                if ty.is_in_storage() { Lowered::Stored { pointer, expr } } else { Lowered::Value(value) }
            }
            Target::Memory { local, field, .. } => {
                let value = self.pass(value, ty);
                self.push(InstructionKind::Update { local, field, value }, expr);
                Lowered::Value(value)
            }
            Target::Tuple(targets) => {
                let parts = value.into_parts(targets.len());
                // From right to left, as solc does.
                for (target, part) in targets.into_iter().zip(parts).rev() {
                    match target {
                        Some((expr, target)) => _ = self.assign(target, expr, part),
                        None => _ = self.read(part),
                    }
                }
                Lowered::Tuple(Vec::new())
            }
        }
    }

    pub(super) fn store(&mut self, pointer: Operand, width: Width, value: Operand, expr: ExprId) {
        self.effects += 1;
        self.push(InstructionKind::Store { pointer, width, value }, expr);
    }
}
