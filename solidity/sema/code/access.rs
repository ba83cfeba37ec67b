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
                pending.extend(self.wholes(self.inference(expr), expr));
            }
        }
        written
    }

    /// The expressions that `expr` is a part or another name of.
    fn wholes(&self, known: &Inference<'a>, expr: ExprId) -> Vec<ExprId> {
        let is_cast = matches!(&known[expr].binding, Binding::Call(function) if function.kind == FunctionKind::Cast);
        match &self.body[expr].kind {
            ExprKind::Member { base, .. } | ExprKind::Index { base, .. } => vec![*base],
            ExprKind::Tuple(parts) => parts.iter().flatten().copied().collect(),
            ExprKind::Conditional { then, otherwise, .. } => vec![*then, *otherwise],
            ExprKind::Call(call) if is_cast => call.arguments.iter().map(|it| it.value).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn mark_writes(&self, known: &mut Inference<'a>, root: ExprId) {
        let body = &*self.body;
        if let StmtKind::YulAssign { value, .. } = body[body.statement_of(Node::Expr(root))].kind {
            known[root].is_written = root != value;
        }
        for expr in body.subtree(root).rev() {
            if known[expr].is_written {
                for whole in self.wholes(known, expr) {
                    known[whole].is_written = true;
                }
            }
            let target = match (&body[expr].kind, &known[expr].binding) {
                (ExprKind::Assign { target, .. }, _) => Some(*target),
                (ExprKind::Unary { op, operand, .. }, _) if op.writes() => Some(*operand),
                (ExprKind::Call(call), Binding::Call(function)) => self.changed_by_builtin(call, function),
                _ => None,
            };
            if let Some(target) = target {
                known[target].is_written = true;
            }
        }
    }

    fn changed_by_builtin(&self, call: &Call, function: &Function<'a>) -> Option<ExprId> {
        let body = &*self.body;
        let is_yul = self.body[call.callee].context == Context::Yul;
        let part = match function.builtin()?.name {
            "sstore" | "tstore" if is_yul => call.arguments.first()?.value,
            "push" | "pop" if !is_yul => call.callee,
            _ => return None,
        };
        let ExprKind::Member { base, .. } = body[part].kind else { return None };
        Some(base)
    }
}
