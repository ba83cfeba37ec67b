//! Operators, and the order in which their operands are evaluated.

use super::{Lowered, Lowering};
use crate::ir::*;
use crate::sema::resolve::Dispatch;
use crate::sema::types::{FunctionKind, Type};
use crate::syntax::body::{ExprId, ExprKind};
use crate::syntax::outline::StateMutability;
use crate::syntax::{BinaryOp, TokenId, UnaryOp};

/// A name is looked for among the assignments of its statement only if that has at most so many expressions.
const MAX_SEARCHED_EXPRESSIONS: usize = 200;

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn unary(&mut self, expr: ExprId, op: UnaryOp, token: TokenId, operand: ExprId) -> Lowered {
        if let Some(function) = self.code.operator_function(token) {
            let operands = [self.value(operand)];
            return self.operator_call(expr, token, function, &[operand], &operands);
        }
        let value = match op {
            UnaryOp::Increment | UnaryOp::Decrement => return self.step(expr, op, token, operand),
            UnaryOp::Delete => return self.delete(operand),
            UnaryOp::Plus => return self.expression(operand),
            UnaryOp::Not => Expression::Unary(Unary::Not, self.value(operand)),
            UnaryOp::BitNot => Expression::Unary(Unary::BitNot(self.arithmetic_of(expr)), self.value(operand)),
            UnaryOp::Negate => Expression::Derive([self.value(operand)].into()),
        };
        Lowered::Value(self.compute(value, expr))
    }

    pub(super) fn binary(&mut self, expr: ExprId, op: BinaryOp, token: TokenId, exprs: [ExprId; 2]) -> Lowered {
        let [left, right] = exprs;
        if op.is_logical() {
            return Lowered::Value(self.logical(expr, op, left, right));
        }
        let operands = self.in_either_order(&exprs, |lowering, _, operand| lowering.value(operand));
        if let Some(function) = self.code.operator_function(token) {
            return self.operator_call(expr, token, function, &exprs, &operands);
        }
        // An operator that should be a function, which was not found.
        if matches!(self.code.type_of(left), Type::ValueType(_)) {
            return self.unknown(Unlowered::UnresolvedName, self.body.token_span(token));
        }
        let arithmetic = match (self.arithmetic_of(left), self.arithmetic_of(right)) {
            _ if !op.is_comparison() => self.arithmetic_of(expr),
            (Arithmetic::Unsigned(left), Arithmetic::Unsigned(right)) => Arithmetic::Unsigned(left.max(right)),
            _ => Arithmetic::Other,
        };
        Lowered::Value(self.operation(expr, op, arithmetic, operands[0], operands[1]))
    }

    pub(super) fn operation(
        &mut self,
        expr: ExprId,
        op: BinaryOp,
        arithmetic: Arithmetic,
        left: Operand,
        right: Operand,
    ) -> Operand {
        let binary = |operator, left, right| Expression::Binary(operator, arithmetic, left, right);
        let value = match op {
            BinaryOp::Equal | BinaryOp::NotEqual => binary(Binary::Equal, left, right),
            BinaryOp::Less | BinaryOp::GreaterOrEqual => binary(Binary::Less, left, right),
            BinaryOp::Greater | BinaryOp::LessOrEqual => binary(Binary::Less, right, left),
            BinaryOp::And => binary(Binary::And, left, right),
            BinaryOp::Or => binary(Binary::Or, left, right),
            BinaryOp::BitOr => binary(Binary::BitOr, left, right),
            BinaryOp::BitXor => binary(Binary::BitXor, left, right),
            BinaryOp::BitAnd => binary(Binary::BitAnd, left, right),
            BinaryOp::ShiftLeft => binary(Binary::ShiftLeft, left, right),
            BinaryOp::ShiftRight => binary(Binary::ShiftRight, left, right),
            BinaryOp::Add => binary(Binary::Add, left, right),
            BinaryOp::Subtract => binary(Binary::Subtract, left, right),
            BinaryOp::Multiply => binary(Binary::Multiply, left, right),
            BinaryOp::Divide => binary(Binary::Divide, left, right),
            BinaryOp::Remainder => binary(Binary::Remainder, left, right),
            BinaryOp::Power => Expression::Derive([left, right].into()),
        };
        let result = self.compute(value, expr);
        if matches!(op, BinaryOp::NotEqual | BinaryOp::GreaterOrEqual | BinaryOp::LessOrEqual) {
            return self.compute(Expression::Unary(Unary::Not, result), expr);
        }
        result
    }

    fn operator_call(
        &mut self,
        expr: ExprId,
        token: TokenId,
        function: Symbol<'a>,
        exprs: &[ExprId],
        operands: &[Operand],
    ) -> Lowered {
        let arguments = operands.iter().zip(exprs).map(|(&operand, &expr)| self.argument(operand, expr)).collect();
        let result = self.builder.temporary();
        let span = self.body.token_span(token);
        let callee = Callee::Declared(function, Dispatch::Static);
        let invoke = Invoke { callee, arguments, results: [result].into(), may_write: false, written: span };
        self.builder.push(InstructionKind::Invoke(Box::new(invoke)), Some(expr), span);
        Lowered::Value(result.into())
    }

    /// Lowers operands from left to right, and notes where another order would do something else.
    /// `lower` gets each with its position.
    pub(super) fn in_either_order(
        &mut self,
        exprs: &[ExprId],
        mut lower: impl FnMut(&mut Self, usize, ExprId) -> Operand,
    ) -> Vec<Operand> {
        let start = self.builder.position();
        let effects_before = self.effects;
        let mut operands = Vec::with_capacity(exprs.len());
        for (position, &expr) in exprs.iter().enumerate() {
            let middle = self.builder.position();
            let effects_of_earlier = self.effects;
            let pointers_moved = self.moved_pointers.len();
            operands.push(lower(self, position, expr));
            if effects_of_earlier > effects_before && self.effects > effects_of_earlier {
                self.builder.note_either_order(start..middle, middle..self.builder.position());
            }
            let moved = &self.moved_pointers[pointers_moved..];
            let uses_moved = |&other: &ExprId| other != expr && moved.iter().any(|&it| self.mentions(other, it));
            if !moved.is_empty() && exprs.iter().any(uses_moved) {
                self.unknown(Unlowered::OperandOrder, self.body.expr_span(expr));
            }
        }
        operands
    }

    fn mentions(&self, expr: ExprId, local: Symbol<'a>) -> bool {
        self.body.subtree(expr).any(|part| self.local_named(part) == Some(local))
    }

    /// Whether the statement that uses a local at `usage` may assign it before that value is used, as `f(i, i++)` does.
    pub(super) fn is_assigned_nearby(&self, usage: ExprId, local: Symbol<'a>) -> bool {
        let body = self.body;
        let root = body[body[usage].full].root;
        let assigns = |expr: ExprId| match body[expr].kind {
            ExprKind::Assign { target, .. } => self.mentions(target, local),
            ExprKind::Unary { op, operand, .. } => op.writes() && self.mentions(operand, local),
            _ => false,
        };
        // The assignment that is the whole statement happens last.
        let mut parts = body.subtree(root).rev().skip(1);
        parts.len() > MAX_SEARCHED_EXPRESSIONS || parts.any(assigns)
    }

    pub(super) fn may_have_effects(&self, expr: ExprId) -> bool {
        self.body.subtree(expr).any(|part| match self.body[part].kind {
            ExprKind::Assign { .. } => true,
            ExprKind::Unary { op, .. } => op.writes(),
            ExprKind::Call(_) => self.code.function_called(part).is_none_or(|function| {
                function.mutability > StateMutability::View && function.kind != FunctionKind::Error
            }),
            _ => false,
        })
    }

    pub(super) fn arithmetic_of(&self, expr: ExprId) -> Arithmetic {
        self.arithmetic(self.code.type_of(expr))
    }

    pub(super) fn arithmetic(&self, ty: &Type<'a>) -> Arithmetic {
        match self.underlying(ty) {
            Type::Int { signed: false, bits } => Arithmetic::Unsigned(bits),
            Type::Number(_) | Type::FixedBytes(32) => Arithmetic::Unsigned(256),
            Type::Address { .. } | Type::Contract(_) => Arithmetic::Unsigned(160),
            Type::Enum(_) => Arithmetic::Unsigned(8),
            Type::Bool => Arithmetic::Unsigned(1),
            _ => Arithmetic::Other,
        }
    }

    pub(super) fn underlying(&self, ty: &Type<'a>) -> Type<'a> {
        match ty {
            Type::ValueType(declared) => self.code.resolver.variable_type(*declared),
            other => other.clone(),
        }
    }
}
