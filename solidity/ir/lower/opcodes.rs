//! The built-in functions of Yul.

use super::Lowering;
use crate::ir::*;
use crate::sema::types::Type;
use crate::syntax::body::{self, ExprId};
use crate::syntax::outline::Location;

/// The bytes in a word.
const WORD: u8 = 32;

impl<'a> Lowering<'_, '_, 'a> {
    /// A store at an address that is worked out from a struct in memory may change any of its fields.
    fn disturb_structs_in(&mut self, address: ExprId, value: Operand) {
        for part in self.body.subtree(address) {
            let Some(variable) = self.local_named(part) else { continue };
            if let Type::Struct(_, Location::Memory) = self.code.resolver.variable_type(variable) {
                let local = Some(self.local_of(variable));
                self.push(InstructionKind::Update { local, field: None, value }, part);
            }
        }
    }

    pub(super) fn opcode(
        &mut self,
        expr: ExprId,
        call: &body::Call,
        name: &'static str,
        arguments: &[Argument],
    ) -> Operand {
        let values: Vec<Operand> = arguments.iter().map(|argument| argument.value).collect();
        if let Some(value) = pure_opcode(name, &values) {
            return self.compute(value, expr);
        }
        let space = if name.starts_with('t') { Space::Transient } else { Space::Persistent };
        match (name, &values[..]) {
            ("sload" | "tload", &[pointer]) => {
                let target = self.builder.temporary();
                self.push(
                    InstructionKind::Load { target, pointer, width: Width::Slot(space), shape: Shape::Word },
                    expr,
                );
                return target.into();
            }
            ("sstore" | "tstore", &[pointer, value]) => self.store(pointer, Width::Slot(space), value, expr),
            ("keccak256", &[address, length]) => {
                let bytes = self.compute(Expression::Peek { address, length }, expr);
                return self.compute(Expression::Unary(Unary::Hash, bytes), expr);
            }
            ("mstore" | "mstore8", &[address, value]) => {
                let length = self.number(if name == "mstore" { WORD } else { 1 });
                self.push(InstructionKind::Poke { address, length, value }, expr);
                self.disturb_structs_in(call.arguments[0].value, value);
            }
            ("calldatacopy", &[address, _, length]) => {
                let value = self.compute(Expression::Environment(Environment::Input), expr);
                self.push(InstructionKind::Poke { address, length, value }, expr);
            }
            ("mcopy", &[address, source, length]) => {
                let value = self.compute(Expression::Peek { address: source, length }, expr);
                self.push(InstructionKind::Poke { address, length, value }, expr);
            }
            ("codecopy" | "returndatacopy", &[address, _, length]) | ("extcodecopy", &[_, address, _, length]) => {
                self.push(InstructionKind::Poke { address, length, value: Operand::Opaque }, expr);
            }
            ("log0" | "log1" | "log2" | "log3" | "log4", _) => {
                self.builder.push(
                    InstructionKind::Emit(Log::Opcode(name)),
                    Some(expr),
                    self.body.name_span(call.callee),
                );
            }
            ("revert" | "invalid", _) => self.builder.end_block(Terminator::Revert),
            ("return" | "stop", _) => self.builder.end_block(Terminator::Halt),
            ("call" | "callcode" | "delegatecall" | "staticcall" | "create" | "create2" | "selfdestruct", _) => {
                return self.call_opcode(expr, call, name, arguments);
            }
            // From before 0.5. Where it goes is not followed.
            ("jump" | "jumpi", _) => _ = self.unknown(Unlowered::OldAssembly, self.body.expr_span(expr)),
            ("pop", _) | (_, []) => {}
            _ => return self.compute(Expression::Derive(values.into()), expr),
        }
        Operand::Opaque
    }

    fn call_opcode(
        &mut self,
        expr: ExprId,
        written: &body::Call,
        name: &'static str,
        arguments: &[Argument],
    ) -> Operand {
        let nobody = Argument::unwritten(Operand::Opaque);
        let (kind, receiver, value, memory) = match (name, arguments) {
            ("call", [_, receiver, value, memory @ ..]) => (CallKind::Call, *receiver, Some(value.value), memory),
            ("callcode", [_, receiver, _, memory @ ..]) | ("delegatecall", [_, receiver, memory @ ..]) => {
                (CallKind::DelegateCall, *receiver, None, memory)
            }
            ("staticcall", [_, receiver, memory @ ..]) => (CallKind::StaticCall, *receiver, None, memory),
            ("create" | "create2", [value, ..]) => (CallKind::Create, nobody, Some(value.value), &[][..]),
            ("selfdestruct", [receiver]) => (CallKind::SelfDestruct, *receiver, Some(Operand::Opaque), &[][..]),
            _ => (CallKind::Call, nobody, Some(Operand::Opaque), &[][..]),
        };
        let input = match memory {
            [address, length, ..] => {
                self.compute(Expression::Peek { address: address.value, length: length.value }, expr)
            }
            _ => Operand::Opaque,
        };
        let results = self.temporaries(if kind == CallKind::Create { 1 } else { 2 });
        let span = self.body.name_span(written.callee);
        let call = Call {
            kind,
            target: CallTarget::Opcode(name),
            receiver,
            arguments: [Argument::unwritten(input)].into(),
            value: value.filter(|&value| !self.builder.is_zero(value)),
            results: results.clone(),
            is_tried: false,
            written: span,
        };
        self.finish_call(call, expr, span);
        if let ([_, _, address, length], [_, reply]) = (memory, &*results) {
            let address = address.value;
            let length = length.value;
            self.push(InstructionKind::Poke { address, length, value: (*reply).into() }, expr);
        }
        results[0].into()
    }
}

fn pure_opcode<'a>(name: &str, operands: &[Operand]) -> Option<Expression<'a>> {
    let binary = |operator, left, right| Expression::Binary(operator, Arithmetic::Wrapping, left, right);
    Some(match (name, operands) {
        ("add", &[a, b]) => binary(Binary::Add, a, b),
        ("sub", &[a, b]) => binary(Binary::Subtract, a, b),
        ("mul", &[a, b]) => binary(Binary::Multiply, a, b),
        ("div", &[a, b]) => binary(Binary::Divide, a, b),
        ("mod", &[a, b]) => binary(Binary::Remainder, a, b),
        ("and", &[a, b]) => binary(Binary::BitAnd, a, b),
        ("or", &[a, b]) => binary(Binary::BitOr, a, b),
        ("xor", &[a, b]) => binary(Binary::BitXor, a, b),
        ("eq", &[a, b]) => binary(Binary::Equal, a, b),
        ("lt", &[a, b]) | ("gt", &[b, a]) => binary(Binary::Less, a, b),
        ("shl", &[bits, value]) => binary(Binary::ShiftLeft, value, bits),
        ("shr", &[bits, value]) => binary(Binary::ShiftRight, value, bits),
        ("iszero", &[value]) => Expression::Unary(Unary::Not, value),
        ("not", &[value]) => Expression::Unary(Unary::BitNot(Arithmetic::Wrapping), value),
        ("extcodesize", &[address]) => Expression::Unary(Unary::Code, address),
        ("mload", &[address]) => Expression::Unary(Unary::Word, address),
        ("caller", []) => Expression::Environment(Environment::Sender),
        ("origin", []) => Expression::Environment(Environment::Origin),
        ("address", []) => Expression::Environment(Environment::This),
        ("calldataload" | "calldatasize" | "callvalue", _) => Expression::Environment(Environment::Input),
        _ => return None,
    })
}
