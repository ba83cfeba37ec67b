//! The pass downward: which expressions are written.

use super::Code;
use super::infer::{Binding, Inference};
use crate::body::{Call, Context, ExprId, ExprKind, Node, StmtKind};
use crate::outline::StateMutability;
use crate::syntax::TokenId;
use crate::types::{Function, FunctionKind};

impl<'a> Code<'_, 'a> {
    /// Whether the variable named at `at`, or a part of it, is assigned, deleted, grown or shrunk, or is handed as a
    /// storage reference to a function that may change state.
    pub fn is_write(&self, at: TokenId) -> bool {
        match self.body.named_by(at) {
            Some(expr) => self.facts(expr).is_written,
            None => self.body.initializer(at).is_some(),
        }
    }

    /// Whether an expression is written, as a whole or in part.
    pub fn is_written(&self, expr: ExprId) -> bool {
        self.facts(expr).is_written
    }

    pub(super) fn mark_writes(&self, known: &mut Inference<'a>, root: ExprId) {
        let body = &*self.body;
        if let StmtKind::YulAssign { value, .. } = body[body.statement_of(Node::Expr(root))].kind {
            known[root].is_written = root != value;
        }
        for expr in body.subtree(root).rev() {
            let is_written = known[expr].is_written;
            match &body[expr].kind {
                ExprKind::Assign { target, .. } => known[*target].is_written = true,
                ExprKind::Unary { op, operand, .. } => known[*operand].is_written = op.writes(),
                ExprKind::Member { base, .. } | ExprKind::Index { base, .. } => known[*base].is_written |= is_written,
                ExprKind::Tuple(parts) => parts.iter().flatten().for_each(|&it| known[it].is_written = is_written),
                ExprKind::Conditional { then, otherwise, .. } => {
                    [then, otherwise].into_iter().for_each(|&it| known[it].is_written = is_written);
                }
                ExprKind::Call(call) if let Binding::Call(function) = known[expr].binding.clone() => {
                    self.mark_arguments(known, call, &function);
                }
                _ => {}
            }
        }
    }

    fn mark_arguments(&self, known: &mut Inference<'a>, call: &Call, function: &Function<'a>) {
        let (body, builtin) = (&*self.body, function.builtin().map(|it| it.name));
        if body[call.callee].context == Context::Yul {
            let slot = call.arguments.first().filter(|it| matches!(body[it.value].kind, ExprKind::Member { .. }));
            if let Some(slot) = slot.filter(|_| matches!(builtin, Some("sstore" | "tstore"))) {
                known[slot.value].is_written = true;
            }
            return;
        }
        if let ExprKind::Member { base, .. } = body[body.without_options(call.callee)].kind {
            known[base].is_written =
                matches!(builtin, Some("push" | "pop")) || function.skip == 1 && may_change(function, 0);
        }
        for (index, argument) in call.arguments.iter().enumerate() {
            let changes = || {
                self.parameter_position(call, function, index)
                    .is_some_and(|it| may_change(function, it + function.skip))
            };
            known[argument.value].is_written = known[argument.value].ty.is_in_storage() && changes();
        }
    }
}

fn may_change(function: &Function, parameter: usize) -> bool {
    matches!(function.kind, FunctionKind::Internal | FunctionKind::Library)
        && function.mutability >= StateMutability::Nonpayable
        && function.parameters.get(parameter).is_some_and(|it| it.ty.is_in_storage())
}
