//! Inline assembly. A Yul function is spliced in where it is called, so one that is never called has no effects.

use super::{Jumps, Lowered, Lowering, MAX_SIZE_TO_SPLICE};
use crate::ir::*;
use crate::sema::types::Number;
use crate::syntax::body::{self, ExprId, ExprKind, StmtId, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::{Keyword, TokenId};

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn yul_let(&mut self, names: &[TokenId], value: Option<ExprId>) {
        let parts = value.map(|value| self.expression(value).into_parts(names.len()));
        let mut parts = parts.into_iter().flatten();
        for &name in names {
            let part = parts.next();
            let Some(symbol) = self.code.declared_at(name) else { continue };
            let operand = match part {
                Some(part) => self.read(part),
                None => self.number(0u8),
            };
            let definition = match (value, names) {
                (Some(expr), [_]) => Definition::Expression { owner: self.builder.owner, expr },
                _ => Definition::Varies,
            };
            self.declare(symbol, operand, definition);
        }
    }

    pub(super) fn yul_assignment(&mut self, targets: &[ExprId], value: ExprId) {
        let parts = self.expression(value).into_parts(targets.len());
        for (&target, part) in targets.iter().zip(parts) {
            let value = self.read(part);
            let pointer = self.variable_of_slot(target).and_then(|name| self.local_named(name));
            let (local, value) = match (pointer, &self.body[target].kind) {
                (Some(pointer), _) => {
                    (Some(pointer), self.compute(Expression::Overlay { slot: value, pointer }, target))
                }
                // The offset or length of calldata, or a part of an external function.
                (None, &ExprKind::Member { base, .. }) => {
                    (self.local_named(base), self.compute(Expression::Environment(Environment::Input), target))
                }
                (None, _) => (self.local_named(target), self.clean_or_not(target, value)),
            };
            match local {
                Some(local) => _ = self.declare(local, value, Definition::Varies),
                None => _ = self.unknown(Unlowered::UnresolvedName, self.body.expr_span(target)),
            }
        }
    }

    /// A variable of Solidity may be given more bits than its type has. Assembly still sees them, and Solidity does not.
    fn clean_or_not(&mut self, target: ExprId, value: Operand) -> Operand {
        let Some(variable) = self.local_named(target) else { return value };
        let arithmetic = self.arithmetic(&self.code.resolver.variable_type(variable));
        if !matches!(arithmetic, Arithmetic::Unsigned(8..256)) {
            return value;
        }
        let cleaned = self.compute(Expression::Unary(Unary::Convert(arithmetic), value), target);
        self.compute(Expression::Select { condition: Operand::Opaque, then: value, otherwise: cleaned }, target)
    }

    pub(super) fn yul_switch(&mut self, expr: ExprId, cases: &[StmtId]) {
        let body = self.body;
        let value = self.value(expr);
        let end = self.builder.label();
        for &case in cases {
            let next = self.builder.label();
            // The literal, if there is one, stands right before the block.
            let before = body[case].tokens.start.previous();
            let literal = before.filter(|&at| body.kind(at) != Keyword::Default.into()).and_then(|at| body.expr_of(at));
            if let Some(literal) = literal {
                let taken = self.builder.label();
                let wanted = self.value(literal);
                let is_equal =
                    self.compute(Expression::Binary(Binary::Equal, Arithmetic::Wrapping, value, wanted), literal);
                self.builder.branch(is_equal, Test::Equals(expr, literal), taken, next);
                self.builder.place(taken);
            }
            self.statement(case);
            self.builder.goto(end);
            self.builder.place(next);
        }
        self.builder.place(end);
    }

    pub(super) fn yul_expression(&mut self, expr: ExprId) -> Lowered {
        let body = self.body;
        let operand = match &body[expr].kind {
            ExprKind::Call(call) => return self.yul_call(expr, call),
            &ExprKind::Number { literal, .. } => {
                let number = Number::parse(body.word(literal));
                self.constant(number.and_then(|number| number.integer()?.to_biguint()), None)
            }
            ExprKind::Bool => self.number(body.word(body[expr].tokens.start) == "true"),
            ExprKind::String => self.pass(Lowered::Text(expr), &crate::sema::types::Type::FixedBytes(32)),
            // A pointer is the number of its slot.
            _ if let Some(variable) = self.variable_of_slot(expr) => match self.name(variable) {
                Lowered::Stored { pointer, .. } => pointer,
                other => self.read(other),
            },
            &ExprKind::Member { base, .. } => match self.name(base) {
                Lowered::Value(whole) => self.compute(Expression::Derive([whole].into()), expr),
                _ => Operand::Opaque,
            },
            ExprKind::Name(_) => match self.name(expr) {
                Lowered::Value(value) => value,
                // `x_offset`, before 0.7.
                _ => Operand::Opaque,
            },
            // The parser makes no other kind of Yul, but for what is missing.
            _ => Operand::Opaque,
        };
        Lowered::Value(operand)
    }

    /// For `x.slot`, or `x_slot` before 0.7, the name `x`.
    fn variable_of_slot(&self, expr: ExprId) -> Option<ExprId> {
        let word = self.body.word(self.body.name_of(expr)?);
        match self.body[expr].kind {
            ExprKind::Member { base, .. } => (word == "slot").then_some(base),
            _ => (word.strip_suffix("_slot") == Some(self.code.member(expr)?.name)).then_some(expr),
        }
    }

    pub(super) fn operand_of_iszero(&self, expr: ExprId) -> Option<ExprId> {
        let [operand] = *self.body.call(expr)?.arguments else { return None };
        (self.code.function_called(expr)?.builtin()?.name == "iszero").then_some(operand.value)
    }

    fn yul_call(&mut self, expr: ExprId, call: &body::Call) -> Lowered {
        // Yul evaluates from right to left.
        let mut arguments = Vec::with_capacity(call.arguments.len());
        for argument in call.arguments.iter().rev() {
            let value = self.value(argument.value);
            arguments.push(self.argument(value, argument.value));
        }
        arguments.reverse();
        if let Some(opcode) = self.code.function_called(expr).and_then(|function| function.builtin()) {
            return Lowered::Value(self.opcode(expr, call, opcode.name, &arguments));
        }
        match self.code.member(call.callee).and_then(|member| member.symbol()) {
            Some(function) if function.kind == DeclKind::YulFunction => {
                self.splice_function(expr, function, &arguments)
            }
            _ => self.unknown(Unlowered::UnresolvedName, self.body.expr_span(call.callee)),
        }
    }

    fn splice_function(&mut self, expr: ExprId, function: Symbol<'a>, arguments: &[Argument]) -> Lowered {
        let body = self.body;
        let span = body.expr_span(expr);
        if self.yul_stack.contains(&function) {
            return self.unknown(Unlowered::RecursiveYul, span);
        }
        if self.builder.size > MAX_SIZE_TO_SPLICE {
            return self.unknown(Unlowered::TooLarge, span);
        }
        let declaration = body.statement_at(body.token_from(function.offset)).map(|statement| &body[statement].kind);
        let Some(&StmtKind::YulFunction { body: block, .. }) = declaration else {
            return self.unknown(Unlowered::UnresolvedName, span);
        };
        for (parameter, argument) in function.parameters().zip(arguments) {
            self.declare(parameter, argument.value, Definition::Varies);
        }
        let results: Vec<LocalId> = function.returns().map(|result| self.declare_unassigned(result)).collect();
        let end = self.builder.label();
        let outer = std::mem::replace(&mut self.jumps, Jumps { on_return: Some(end), ..Jumps::default() });
        self.yul_stack.push(function);
        self.statement(block);
        self.yul_stack.pop();
        self.jumps = outer;
        self.builder.place(end);
        Lowered::tuple(results.into_iter().map(|result| Lowered::Value(self.snapshot(result.into(), expr))).collect())
    }
}
