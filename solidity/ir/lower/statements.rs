//! Statements of Solidity, and those that Yul shares with it.

use super::{Jumps, Lowered, Lowering};
use crate::ir::build::Label;
use crate::ir::*;
use crate::syntax::Keyword;
use crate::syntax::body::{self, ExprId, StmtId, StmtKind};

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn statement(&mut self, id: StmtId) {
        let span = self.body.token_span(self.body[id].tokens.start);
        self.nested(span, |lowering| lowering.statement_kind(id));
    }

    fn statement_kind(&mut self, id: StmtId) {
        let body = self.body;
        let first = body[id].tokens.start;
        match &body[id].kind {
            StmtKind::Block(statements) => statements.iter().for_each(|&statement| self.statement(statement)),
            &StmtKind::Unchecked(inner) | &StmtKind::Assembly(inner) => self.statement(inner),
            StmtKind::Locals { variables, value } => self.locals(variables, *value),
            &StmtKind::Expr(expr) | &StmtKind::Emit(expr) => _ = self.value(expr),
            &StmtKind::Revert(error) => {
                self.value(error);
                self.builder.end_block(Terminator::Revert);
            }
            &StmtKind::If { .. } => self.if_chain(id),
            &StmtKind::For { start, condition, step, body: inner } => {
                start.into_iter().for_each(|start| self.statement(start));
                self.repeat(condition, inner, |lowering| step.into_iter().for_each(|step| _ = lowering.value(step)));
            }
            &StmtKind::While { condition, body: inner } if body.kind(first) == Keyword::Do.into() => {
                self.do_while(inner, condition);
            }
            &StmtKind::While { condition, body: inner } => self.repeat(Some(condition), inner, |_| {}),
            &StmtKind::Return(value) => {
                value.into_iter().for_each(|value| self.set_results(value));
                self.jump(self.jumps.on_return);
            }
            StmtKind::Try { call, returns, body: inner, catches } => {
                self.try_statement(*call, returns, *inner, catches)
            }
            StmtKind::Catch { parameters, body: inner } => {
                for parameter in parameters {
                    self.declare_variable(parameter, Some(Lowered::Value(Operand::Opaque)), Definition::Varies);
                }
                self.statement(*inner);
            }
            StmtKind::Jump => match body.kind(first).keyword() {
                Some(Keyword::Break) => self.jump(self.jumps.on_break),
                Some(Keyword::Continue) => self.jump(self.jumps.on_continue),
                Some(Keyword::Leave) => self.jump(self.jumps.on_return),
                _ => self.builder.end_block(Terminator::Revert),
            },
            StmtKind::Placeholder => self.placeholder(body.token_span(first)),
            StmtKind::YulLet { names, value } => self.yul_let(names, *value),
            StmtKind::YulAssign { targets, value } => self.yul_assignment(targets, *value),
            &StmtKind::YulFor { start, condition, step, body: inner } => {
                self.statement(start);
                self.repeat(Some(condition), inner, |lowering| lowering.statement(step));
            }
            StmtKind::YulSwitch { value, cases } => self.yul_switch(*value, cases),
            // It is spliced in where it is called.
            StmtKind::YulFunction { .. } => {}
            // The piece has a syntax error, which is an instruction at its start.
            StmtKind::Missing => {}
            // These stand only in the heads of declarations.
            StmtKind::Piece
            | StmtKind::Slot(_)
            | StmtKind::StateVariable { .. }
            | StmtKind::Invocation(_)
            | StmtKind::Override(_)
            | StmtKind::Attached(_)
            | StmtKind::Type(_)
            | StmtKind::LayoutBase(_)
            | StmtKind::Imported(_) => {}
        }
    }

    /// A `break` outside a loop does not compile, and is passed over.
    fn jump(&mut self, target: Option<Label>) {
        if let Some(target) = target {
            self.builder.goto(target);
        }
    }

    fn locals(&mut self, variables: &[Option<body::Variable>], value: Option<ExprId>) {
        let Some(expr) = value else {
            variables.iter().flatten().for_each(|it| self.declare_variable(it, None, Definition::Varies));
            return;
        };
        let definition = match variables {
            [_] => Definition::Expression { owner: self.builder.owner, expr },
            _ => Definition::Component,
        };
        let parts = self.expression(expr).into_parts(variables.len());
        for (variable, part) in variables.iter().zip(parts) {
            match variable {
                Some(variable) => self.declare_variable(variable, Some(part), definition),
                None => _ = self.read(part),
            }
        }
    }

    fn declare_variable(&mut self, variable: &body::Variable, value: Option<Lowered>, definition: Definition<'a>) {
        match (variable.name.and_then(|name| self.code.declared_at(name)), value) {
            (Some(symbol), Some(value)) => {
                let value = self.pass(value, &self.code.resolver.variable_type(symbol));
                self.declare(symbol, value, definition);
            }
            // Before 0.5 a declaration without a value did not clear the variable, in a loop for one.
            (Some(symbol), None) if self.code.source.predates(5) => {
                self.declare(symbol, Operand::Opaque, Definition::Varies);
            }
            (Some(symbol), None) => _ = self.declare_unassigned(symbol),
            (None, Some(value)) => _ = self.read(value),
            (None, None) => {}
        }
    }

    fn set_results(&mut self, value: ExprId) {
        let results: Vec<_> = self.builder.owner.returns().collect();
        let parts = self.expression(value).into_parts(results.len());
        let mut values = Vec::new();
        for (&result, part) in results.iter().zip(parts) {
            let passed = self.pass(part, &self.code.resolver.variable_type(result));
            // In `return (b, a)`, `a` may be the first result.
            values.push(if results.len() > 1 { self.snapshot(passed, value) } else { passed });
        }
        for (result, value) in results.into_iter().zip(values) {
            self.declare(result, value, Definition::Varies);
        }
    }

    /// An `if` with all its `else if`, without recursion.
    fn if_chain(&mut self, first: StmtId) {
        let end = self.builder.label();
        let mut rest = Some(first);
        while let Some(statement) = rest {
            let StmtKind::If { condition, then, otherwise } = self.body[statement].kind else {
                self.statement(statement);
                break;
            };
            let when_true = self.builder.label();
            let when_false = if otherwise.is_some() { self.builder.label() } else { end };
            self.condition(condition, when_true, when_false);
            self.builder.place(when_true);
            self.statement(then);
            if otherwise.is_some() {
                self.builder.goto(end);
                self.builder.place(when_false);
            }
            rest = otherwise;
        }
        self.builder.place(end);
    }

    /// A loop that tests first.
    fn repeat(&mut self, condition: Option<ExprId>, body: StmtId, step: impl FnOnce(&mut Self)) {
        let [head, next, exit] = [(); 3].map(|()| self.builder.label());
        self.builder.note_loop(head, exit);
        self.builder.place(head);
        if let Some(condition) = condition {
            let start = self.builder.label();
            self.condition(condition, start, exit);
            self.builder.place(start);
        }
        self.loop_body(body, next, exit);
        step(self);
        self.builder.goto(head);
        self.builder.place(exit);
    }

    fn do_while(&mut self, body: StmtId, condition: ExprId) {
        let [head, next, exit] = [(); 3].map(|()| self.builder.label());
        self.builder.note_loop(head, exit);
        self.builder.place(head);
        self.loop_body(body, next, exit);
        self.condition(condition, head, exit);
        self.builder.place(exit);
    }

    fn loop_body(&mut self, body: StmtId, next: Label, exit: Label) {
        let outer = self.jumps;
        self.jumps = Jumps { on_break: Some(exit), on_continue: Some(next), ..outer };
        self.statement(body);
        self.jumps = outer;
        self.builder.place(next);
    }

    fn try_statement(&mut self, call: ExprId, returns: &[body::Variable], body: StmtId, catches: &[StmtId]) {
        self.tried = Some(self.body.without_parentheses(call));
        let results = self.expression(call).into_parts(returns.len());
        let [success, mut failure, end] = [(); 3].map(|()| self.builder.label());
        self.builder.branch(Operand::Opaque, Test::Succeeds(call), success, failure);
        self.builder.place(success);
        for (variable, result) in returns.iter().zip(results) {
            self.declare_variable(variable, Some(result), Definition::Varies);
        }
        self.statement(body);
        self.builder.goto(end);

        // Which clause takes the error is not known, and it may be none.
        for &clause in catches {
            self.builder.place(failure);
            let taken = self.builder.label();
            failure = self.builder.label();
            self.builder.branch(Operand::Opaque, Test::Unwritten, taken, failure);
            self.builder.place(taken);
            self.statement(clause);
            self.builder.goto(end);
        }
        self.builder.place(failure);
        self.builder.end_block(Terminator::Revert);
        self.builder.place(end);
    }
}
