//! Conditions as jumps: `a && !b` becomes one branch on `a` and one on `b`, so that each branch tests one thing.

use super::{Lowered, Lowering};
use crate::ir::build::Label;
use crate::ir::*;
use crate::sema::types::Type;
use crate::syntax::body::{ExprId, ExprKind};
use crate::syntax::{BinaryOp, UnaryOp};

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn condition(&mut self, expr: ExprId, when_true: Label, when_false: Label) {
        let span = self.body.name_span(expr);
        if self.nested(span, |lowering| lowering.jumps_of(expr, when_true, when_false)).is_none() {
            self.builder.branch(Operand::Opaque, Test::Holds(expr), when_true, when_false);
        }
    }

    fn jumps_of(&mut self, expr: ExprId, when_true: Label, when_false: Label) {
        let expr = self.body.without_parentheses(expr);
        match self.body[expr].kind {
            ExprKind::Unary { op: UnaryOp::Not, operand, .. } => self.condition(operand, when_false, when_true),
            ExprKind::Binary { op, left, right, .. } if op.is_logical() => {
                let undecided = self.builder.label();
                match op {
                    BinaryOp::And => self.condition(left, undecided, when_false),
                    _ => self.condition(left, when_true, undecided),
                }
                self.builder.place(undecided);
                self.condition(right, when_true, when_false);
            }
            _ if let Some(operand) = self.operand_of_iszero(expr) => self.condition(operand, when_false, when_true),
            _ => {
                let condition = self.value(expr);
                self.builder.branch(condition, Test::Holds(expr), when_true, when_false);
            }
        }
    }

    /// `require(condition, …)`, with what else it is given.
    pub(super) fn require(&mut self, condition: ExprId, others: &[ExprId]) {
        let [failure, success] = [(); 2].map(|()| self.builder.label());
        // The other arguments are evaluated after the condition, but before it is tested.
        if others.iter().any(|&other| self.may_have_effects(other)) {
            let holds = self.value(condition);
            let holds = self.snapshot(holds, condition);
            others.iter().for_each(|&other| _ = self.value(other));
            self.builder.branch(holds, Test::Holds(condition), success, failure);
        } else {
            others.iter().for_each(|&other| _ = self.value(other));
            self.condition(condition, success, failure);
        }
        self.builder.place(failure);
        self.builder.end_block(Terminator::Revert);
        self.builder.place(success);
    }

    /// `a && b` or `a || b`, where its value is wanted.
    pub(super) fn logical(&mut self, expr: ExprId, op: BinaryOp, left: ExprId, right: ExprId) -> Operand {
        let first = self.value(left);
        let first = self.snapshot(first, left);
        let [undecided, end] = [(); 2].map(|()| self.builder.label());
        match op {
            BinaryOp::And => self.builder.branch(first, Test::Holds(left), undecided, end),
            _ => self.builder.branch(first, Test::Holds(left), end, undecided),
        }
        self.builder.place(undecided);
        let second = self.value(right);
        self.builder.place(end);
        let operator = if op == BinaryOp::And { Binary::And } else { Binary::Or };
        self.compute(Expression::Binary(operator, Arithmetic::Wrapping, first, second), expr)
    }

    /// `condition ? then : otherwise`
    pub(super) fn conditional(&mut self, expr: ExprId, condition: ExprId, arms: [ExprId; 2]) -> Lowered {
        let types: Vec<Type> = match self.code.type_of(expr) {
            Type::Tuple(types) => types.to_vec(),
            ty => vec![ty.clone()],
        };
        let holds = self.value(condition);
        let holds = self.snapshot(holds, condition);
        let labels = [(); 2].map(|()| self.builder.label());
        let end = self.builder.label();
        self.builder.branch(holds, Test::Holds(condition), labels[0], labels[1]);
        let mut values = [Vec::new(), Vec::new()];
        for ((arm, label), values) in arms.into_iter().zip(labels).zip(&mut values) {
            self.builder.place(label);
            let parts = self.expression(arm).into_parts(types.len());
            values.extend(parts.into_iter().zip(&types).map(|(part, ty)| self.pass(part, ty)));
            self.builder.goto(end);
        }
        self.builder.place(end);

        let [thens, otherwises] = values;
        let parts = thens.into_iter().zip(otherwises).zip(&types).map(|((then, otherwise), ty)| {
            let selected = self.compute(Expression::Select { condition: holds, then, otherwise }, expr);
            Lowered::of_type(selected, ty, expr)
        });
        Lowered::tuple(parts.collect())
    }
}
