//! The pass downward: which expressions are written.

use super::Code;
use super::infer::{Binding, Inference};
use crate::sema::types::{Function, FunctionKind};
use crate::syntax::TokenId;
use crate::syntax::body::{Call, Context, ExprId, ExprKind, Node, StmtKind};
use rustc_hash::FxHashSet;

impl<'a> Code<'_, 'a> {
    /// Whether the variable named at `at`, or a part of it, is assigned, deleted, grown or shrunk right there.
    pub fn is_assigned(&self, at: TokenId) -> bool {
        match self.body.named_by(at) {
            Some(expr) => self.is_written(expr),
            None => self.body.initializer(at).is_some(),
        }
    }

    /// Whether an expression is assigned, as a whole or in part.
    pub fn is_written(&self, expr: ExprId) -> bool {
        self.facts(expr).is_written
    }

    /// These expressions, and all that they are parts or other names of.
    pub fn with_wholes(&self, parts: impl IntoIterator<Item = ExprId>) -> FxHashSet<ExprId> {
        let mut pending = Vec::from_iter(parts);
        let mut written = FxHashSet::default();
        while let Some(expr) = pending.pop() {
            if written.insert(expr) {
                self.for_wholes(self.inference(expr), expr, |whole| pending.push(whole));
            }
        }
        written
    }

    /// Visits the expressions that `expr` is a part or another name of.
    fn for_wholes(&self, known: &Inference<'a>, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        match &self.body[expr].kind {
            ExprKind::Member { base, .. } | ExprKind::Index { base, .. } => visit(*base),
            ExprKind::Tuple(parts) => parts.iter().flatten().copied().for_each(visit),
            ExprKind::Conditional { then, otherwise, .. } => [*then, *otherwise].into_iter().for_each(visit),
            ExprKind::Call(call) if matches!(&known[expr].binding, Binding::Call(it) if it.kind == FunctionKind::Cast) =>
            {
                call.arguments.iter().for_each(|it| visit(it.value));
            }
            _ => {}
        }
    }

    pub(super) fn mark_writes(&self, known: &mut Inference<'a>, root: ExprId) {
        let body = &*self.body;
        if let StmtKind::YulAssign { value, .. } = body[body.statement_of(Node::Expr(root))].kind {
            known[root].is_written = root != value;
        }
        let mut written = Vec::new();
        for expr in body.subtree(root).rev() {
            if known[expr].is_written {
                self.for_wholes(known, expr, |whole| written.push(whole));
            }
            written.extend(match (&body[expr].kind, &known[expr].binding) {
                (ExprKind::Assign { target, .. }, _) => Some(*target),
                (ExprKind::Unary { op, operand, .. }, _) => op.writes().then_some(*operand),
                (ExprKind::Call(call), Binding::Call(function)) => self.changed_by_builtin(call, function),
                _ => None,
            });
            written.drain(..).for_each(|it| known[it].is_written = true);
        }
    }

    fn changed_by_builtin(&self, call: &Call, function: &Function<'a>) -> Option<ExprId> {
        let (body, is_yul) = (&*self.body, self.body[call.callee].context == Context::Yul);
        let part = match function.builtin()?.name {
            "sstore" | "tstore" if is_yul => call.arguments.first()?.value,
            "push" | "pop" if !is_yul => call.callee,
            _ => return None,
        };
        let ExprKind::Member { base, .. } = body[part].kind else { return None };
        Some(base)
    }
}
