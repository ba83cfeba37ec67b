//! The types that operators take and give.

use super::Code;
use super::infer::{Binding, Facts, Problem};
use crate::sema::resolve::{Verdict, Via};
use crate::sema::types::Type;
use crate::syntax::{BinaryOp, TokenId, UnaryOp};
use num_traits::Signed;
use std::rc::Rc;

impl<'a> Code<'_, 'a> {
    pub(super) fn infer_unary(&self, op: UnaryOp, operand: &Type<'a>) -> Facts<'a> {
        let ty = match (op, operand) {
            (UnaryOp::Delete, _) => Type::Tuple(Rc::default()),
            (UnaryOp::Not, _) if operand.is_unknown() => Type::Bool,
            _ if operand.is_unknown() => operand.clone(),
            (_, Type::ValueType(_)) => return self.user_defined(op.as_str(), operand, 1),
            (UnaryOp::Not, Type::Bool) => Type::Bool,
            (UnaryOp::Not, _) => return Problem::Operands.into(),
            (_, Type::Number(number)) => number.unary(op).map_or(Type::Unknown, |it| Type::Number(it.into())),
            // Before 0.8 it wrapped around.
            (UnaryOp::Negate, Type::Int { signed: false, .. }) => {
                return Facts { problem: Some(Problem::Operands), ..operand.clone().into() };
            }
            (_, Type::Int { .. } | Type::FixedPoint(_)) | (UnaryOp::BitNot, Type::FixedBytes(_)) => operand.clone(),
            _ => return Problem::Operands.into(),
        };
        ty.into()
    }

    pub(super) fn infer_binary(&self, op: BinaryOp, left: &Type<'a>, right: &Type<'a>) -> Facts<'a> {
        let mut facts = match left {
            Type::ValueType(_) if !right.is_unknown() && !left.is_same(right) => Problem::Operands.into(),
            Type::ValueType(_) => self.user_defined(op.as_str(), left, 2),
            _ => self.operand_type(op, left, right).map_or(Problem::Operands.into(), Facts::from),
        };
        if op.is_comparison() || op.is_logical() {
            facts.ty = Type::Bool;
        }
        facts
    }

    /// `a += b` needs `a + b` to be of the type of `a`.
    pub(super) fn infer_compound_assignment(&self, op: BinaryOp, target: &Type<'a>, value: &Type<'a>) -> Facts<'a> {
        let fits = |result: Type<'a>| self.resolver.converts(&result, target) != Verdict::No;
        let is_valid = target.is_unknown() || self.operand_type(op, target, value).is_some_and(fits);
        Facts { problem: (!is_valid).then_some(Problem::Operands), ..target.clone().into() }
    }

    fn user_defined(&self, operator: &str, operand: &Type<'a>, operands: usize) -> Facts<'a> {
        let Some(declared) = operand.symbol() else { return Type::Unknown.into() };
        match self.resolver.operator(declared, operator, operands) {
            Some(function) => Facts {
                binding: Binding::Operator(function),
                ..self.resolver.function(function, Via::Scope).result().into()
            },
            None if self.resolver.knows_members(self.place(TokenId::FIRST), operand, operator) => {
                Problem::Operands.into()
            }
            None => Type::Unknown.into(),
        }
    }

    /// The type in which a built-in operator works. `None` if it certainly does not take these.
    fn operand_type(&self, op: BinaryOp, left: &Type<'a>, right: &Type<'a>) -> Option<Type<'a>> {
        let keeps_left = op.is_shift() || op == BinaryOp::Power;
        match (left, right) {
            (Type::Number(a), Type::Number(b)) if !op.is_comparison() && !op.is_logical() => {
                return match a.binary(op, b) {
                    Some(result) => Some(Type::Number(result.into())),
                    None if a.is_undefined(op, b) => None,
                    // It is too large to work out.
                    None => Some(Type::Unknown),
                };
            }
            _ if left.is_unknown() => return Some(left.clone()),
            (Type::FixedPoint(_), _) | (_, Type::FixedPoint(_)) => return Some(Type::Unknown),
            _ if keeps_left => return self.shifted_type(op, left, right),
            _ => {}
        }
        let common = self.common_operand_type(left, right)?;
        let takes = match &common {
            _ if common.is_unknown() => true,
            Type::Int { .. } => !op.is_logical(),
            Type::Bool => op.is_logical() || op.is_equality(),
            Type::FixedBytes(_) => op.is_comparison() || op.is_bitwise(),
            Type::Address { .. } | Type::Contract(_) | Type::Enum(_) => op.is_comparison(),
            Type::Function(_) => op.is_equality(),
            _ => false,
        };
        takes.then_some(common)
    }

    /// The type that both convert to in the file's version.
    fn common_operand_type(&self, left: &Type<'a>, right: &Type<'a>) -> Option<Type<'a>> {
        let converted = |from: &Type<'a>, to: &Type<'a>| {
            let to = to.clone().mobile();
            (self.resolver.converts_in(self.source, from, &to) == Verdict::Yes).then_some(to)
        };
        self.resolver.common_type(left, right).or_else(|| converted(right, left)).or_else(|| converted(left, right))
    }

    /// For `<<`, `>>` and `**`, whose right operand is any unsigned integer.
    fn shifted_type(&self, op: BinaryOp, left: &Type<'a>, right: &Type<'a>) -> Option<Type<'a>> {
        let is_amount = match right {
            Type::Int { signed, .. } => !signed,
            Type::Number(number) => number.integer().is_some_and(|it| !it.is_negative()),
            other => other.is_unknown(),
        };
        match left {
            _ if !is_amount => None,
            Type::Number(_) if right.is_unknown() => Some(right.clone()),
            // A literal took the type of the other operand before 0.7, and so did any base of a power before 0.6.
            Type::Number(_) if self.source.predates(7) => self.common_operand_type(left, right),
            Type::Int { .. } if op == BinaryOp::Power && self.source.predates(6) => {
                self.common_operand_type(left, right)
            }
            Type::Number(number) => Some(Type::Int { signed: number.value.is_negative(), bits: 256 }),
            Type::Int { .. } => Some(left.clone()),
            Type::FixedBytes(_) if op.is_shift() => Some(left.clone()),
            _ => None,
        }
    }
}
