//! Calls of Solidity's built-in functions.

use super::calls::Parts;
use super::{Lowered, Lowering};
use crate::ir::*;
use crate::sema::types::{Function, Type};
use crate::syntax::body::{ExprId, Node, StmtKind};

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn builtin_call(&mut self, parts: &Parts, function: &Function<'a>) -> Lowered {
        let expr = parts.expr;
        let name = function.builtin().map_or("", |builtin| builtin.name);
        let arguments: Vec<ExprId> = parts.call.arguments.iter().map(|argument| argument.value).collect();
        let receiver = self.receiver_of(parts.callee);
        let operand = match (name, &arguments[..]) {
            ("require" | "assert", [condition, others @ ..]) => {
                self.require(*condition, others);
                Operand::Opaque
            }
            ("revert", _) => {
                self.values(&arguments);
                self.builder.end_block(Terminator::Revert);
                Operand::Opaque
            }
            ("push" | "pop", _) if let Some(array) = receiver => return self.resize(expr, array, name, &arguments),
            ("wrap" | "unwrap", _) => return self.cast(parts),
            ("call" | "send" | "transfer", _) => return self.low_level_call(parts, CallKind::Call, name, &arguments),
            ("staticcall", _) => return self.low_level_call(parts, CallKind::StaticCall, name, &arguments),
            ("delegatecall" | "callcode", _) => {
                return self.low_level_call(parts, CallKind::DelegateCall, name, &arguments);
            }
            ("selfdestruct" | "suicide", _) => {
                let target = CallTarget::Builtin("selfdestruct");
                let call = self.start_call(parts, CallKind::SelfDestruct, target, arguments.first().copied());
                self.finish_call(
                    Call { value: Some(Operand::Opaque), ..call },
                    expr,
                    self.body.name_span(parts.callee),
                );
                Operand::Opaque
            }
            ("log0" | "log1" | "log2" | "log3" | "log4", _) => {
                self.values(&arguments);
                self.builder.push(
                    InstructionKind::Emit(Log::Builtin(name)),
                    Some(expr),
                    self.body.name_span(parts.callee),
                );
                Operand::Opaque
            }
            ("keccak256" | "erc7201", _)
                if let Some(word) = self.code.constant_word(expr)
                    && !self.code.may_be_mapping_slot(expr) =>
            {
                self.constant(Some(word), None)
            }
            ("keccak256" | "sha3" | "sha256" | "ripemd160", _) => {
                let bytes = self.encode(expr, &arguments);
                self.compute(Expression::Unary(Unary::Hash, bytes), expr)
            }
            ("encode" | "encodePacked" | "encodeWithSelector" | "encodeWithSignature" | "concat", _) => {
                self.encode(expr, &arguments)
            }
            ("encodeCall", &[callee, values]) => {
                self.value(callee);
                let values = self.expression(values).into_parts(0);
                let values = values.into_iter().map(|value| self.read(value)).collect();
                self.compute(Expression::Encode(values), expr)
            }
            ("decode", &[bytes, _]) => {
                let bytes = self.value(bytes);
                let decoded = self.compute(Expression::Unary(Unary::Decode, bytes), expr);
                let count = if let Type::Tuple(types) = self.code.type_of(expr) { types.len() } else { 1 };
                return Lowered::tuple((0..count).map(|_| Lowered::Value(decoded)).collect());
            }
            // Whoever brings the signature chooses the signer.
            ("ecrecover", _) => {
                self.values(&arguments);
                self.compute(Expression::Environment(Environment::Input), expr)
            }
            // `f.value(1)`, which is not called right away.
            ("value" | "gas", _) => self.derive(expr, receiver.into_iter().chain(arguments)),
            _ => {
                let values = self.values(&arguments).into();
                self.compute(Expression::Derive(values), expr)
            }
        };
        Lowered::Value(operand)
    }

    fn values(&mut self, exprs: &[ExprId]) -> Vec<Operand> {
        self.in_either_order(exprs, |lowering, _, expr| lowering.value(expr))
    }

    fn encode(&mut self, expr: ExprId, parts: &[ExprId]) -> Operand {
        let values = self.values(parts).into();
        self.compute(Expression::Encode(values), expr)
    }

    /// `push` and `pop`.
    fn resize(&mut self, expr: ExprId, array: ExprId, name: &str, arguments: &[ExprId]) -> Lowered {
        let lowered = self.expression(array);
        let given = self.values(arguments).pop();
        let Lowered::Stored { pointer, .. } = lowered else { return Lowered::Value(self.read(lowered)) };
        let value = if name == "pop" { self.number(0u8) } else { given.unwrap_or(Operand::Opaque) };
        let element = self.compute(Expression::ElementPointer { base: pointer, key: Operand::Opaque }, array);
        self.store(element, Width::Typed, value, array);
        if name == "push" {
            // Its length, which is no longer zero even if the element is.
            self.store(pointer, Width::Typed, Operand::Opaque, array);
        }
        // `push()` gives the new element, which may be assigned to or pointed at.
        let is_used = self.body[expr].parent.is_some()
            || !matches!(self.body[self.body.statement_of(Node::Expr(expr))].kind, StmtKind::Expr(_));
        if name == "push" && given.is_none() && is_used {
            Lowered::Stored { pointer: element, expr }
        } else {
            Lowered::Value(Operand::Opaque)
        }
    }

    fn low_level_call(&mut self, parts: &Parts, kind: CallKind, name: &'static str, arguments: &[ExprId]) -> Lowered {
        let mut call = self.start_call(parts, kind, CallTarget::Builtin(name), self.receiver_of(parts.callee));
        let values = self.values(arguments);
        if matches!(name, "send" | "transfer") {
            call.value = Some(values.first().copied().unwrap_or(Operand::Opaque));
        } else {
            call.arguments =
                values.into_iter().zip(arguments).map(|(value, &expr)| self.argument(value, expr)).collect();
        }
        call.results = self.temporaries(2);
        // `send` gives only whether it succeeded, as all did before 0.5.
        let count = if let Type::Tuple(types) = self.code.type_of(parts.expr) { types.len() } else { 1 };
        let results = call.results.iter().take(count).map(|&result| Lowered::Value(result.into())).collect();
        self.finish_call(call, parts.expr, self.body.name_span(parts.callee));
        Lowered::tuple(results)
    }
}
