//! The values of constants that are made with hashes, casts and masks, as slots are:
//! `keccak256(abi.encode(uint256(keccak256("example.main")) - 1)) & ~bytes32(uint256(0xff))`.
//!
//! This needs the type of each part. Array lengths, on which types rest, are worked out in `resolve/constant.rs`.

use super::Code;
use crate::sema::hash::{erc7201, keccak};
use crate::sema::resolve::Resolver;
use crate::sema::types::{Constant, Def, FunctionKind, Number, Type};
use crate::syntax::body::{Call, ExprId, ExprKind};
use crate::syntax::source::Symbol;
use crate::syntax::{BinaryOp, UnaryOp};
use num_bigint::BigUint;
use num_traits::{CheckedSub, ToPrimitive, Zero};

/// No constant that is worth a value is longer.
const MAX_BYTES: usize = 1 << 16;

fn ones(bytes: usize) -> BigUint {
    (BigUint::from(1u8) << (8 * bytes)) - 1u8
}

fn padded(word: &BigUint, len: usize) -> Vec<u8> {
    let digits = word.to_bytes_be();
    std::iter::repeat_n(0, len.saturating_sub(digits.len())).chain(digits).collect()
}

impl<'a> Resolver<'a> {
    /// The value of a constant of a value type.
    pub fn constant_word(&self, variable: Symbol<'a>) -> Option<BigUint> {
        self.evaluate_constant(variable)?.word()
    }

    /// Whether a constant may be the slot of an entry in a mapping, as `keccak256(abi.encode(key, 3))` is.
    pub fn may_be_mapping_slot(&self, variable: Symbol<'a>) -> bool {
        let code = self.code(variable.source, self.shared_body(variable.source, variable.offset));
        code.initializer(variable).is_some_and(|value| code.may_be_mapping_slot(value))
    }

    fn evaluate_constant(&self, variable: Symbol<'a>) -> Option<Constant> {
        let evaluate = || {
            let code = variable
                .is_constant()
                .then(|| self.code(variable.source, self.shared_body(variable.source, variable.offset)))?;
            let value = code.initializer(variable)?;
            code.convert(code.evaluate(value)?, code.type_of(value), &self.variable_type(variable))
        };
        self.remember(&self.memos.constant_bytes, variable, || None, evaluate).ok()?
    }
}

impl<'a> Code<'_, 'a> {
    /// The value of an expression of a value type, if it is made of literals and constants.
    pub fn constant_word(&self, expr: ExprId) -> Option<BigUint> {
        self.evaluate(expr)?.word()
    }

    /// Whether it hashes some bytes and then a small number, as Solidity does for an entry of a mapping.
    pub fn may_be_mapping_slot(&self, expr: ExprId) -> bool {
        self.body.subtree(expr).any(|part| {
            let builtin = self.function_called(part).and_then(|it| it.builtin());
            if builtin.is_none_or(|it| it.name != "keccak256") {
                return false;
            }
            let hashed = self.body.call(part).and_then(|call| call.arguments.first());
            let bytes = hashed.and_then(|argument| self.evaluate(argument.value)?.bytes()).unwrap_or_default();
            bytes.len() > 32 && bytes.last_chunk::<32>().is_some_and(|slot| slot.starts_with(&[0; 28]))
        })
    }

    /// How many bytes a value type takes.
    fn width(&self, ty: &Type<'a>) -> Option<usize> {
        match ty {
            Type::Int { bits, .. } => Some(usize::from(*bits) / 8),
            Type::FixedBytes(len) => Some(usize::from(*len)),
            Type::Address { .. } | Type::Contract(_) => Some(20),
            Type::Bool | Type::Enum(_) => Some(1),
            Type::Number(_) => Some(32),
            Type::ValueType(_) => self.width(&self.underlying(ty)),
            _ => None,
        }
    }

    fn underlying(&self, ty: &Type<'a>) -> Type<'a> {
        match ty {
            Type::ValueType(declared) => {
                let underlying = self.resolver.variable_type(*declared);
                if underlying.symbol().is_none() { underlying } else { Type::Unknown }
            }
            other => other.clone(),
        }
    }

    fn convert(&self, value: Constant, from: &Type<'a>, to: &Type<'a>) -> Option<Constant> {
        let word = match (value, self.underlying(from), self.underlying(to)) {
            (bytes @ Constant::Bytes(_), _, Type::Bytes(_) | Type::String(_)) => return Some(bytes),
            (Constant::Bytes(mut bytes), _, Type::FixedBytes(len)) => {
                bytes.resize(len.into(), 0);
                BigUint::from_bytes_be(&bytes)
            }
            (Constant::Bytes(_), ..) => return None,
            // Fixed bytes are aligned left.
            (Constant::Word(word), Type::FixedBytes(from), Type::FixedBytes(to)) => {
                word << (8 * u32::from(to)) >> (8 * u32::from(from))
            }
            (Constant::Word(word), _, Type::Int { signed: true, bits }) => {
                if word.bits() >= u64::from(bits) {
                    return None;
                }
                word
            }
            (Constant::Word(word), _, to) => word & ones(self.width(&to)?),
        };
        Some(Constant::Word(word))
    }

    fn evaluate(&self, root: ExprId) -> Option<Constant> {
        let body = &*self.body;
        let mut values: Vec<Option<Constant>> = Vec::new();
        for expr in body.subtree(root) {
            let value = self.evaluate_one(expr, &|part| values[body.position_in(root, part)].clone());
            values.push(value);
        }
        values.pop()?
    }

    fn evaluate_one(&self, expr: ExprId, value: &dyn Fn(ExprId) -> Option<Constant>) -> Option<Constant> {
        let body = &*self.body;
        let ty = self.type_of(expr);
        let operand = |part| self.convert(value(part)?, self.type_of(part), ty)?.word();
        Some(Constant::Word(match (&body[expr].kind, ty) {
            (_, Type::Number(number)) => number.integer()?.to_biguint().filter(|it| it.bits() <= 256)?,
            (ExprKind::Number { literal, .. }, _) => Number::parse(body.word(*literal))?.integer()?.to_biguint()?,
            (ExprKind::Bool, _) => (body.word(body[expr].tokens.start) == "true").into(),
            (ExprKind::String, _) => {
                return Some(Constant::Bytes(body.string_bytes(expr)));
            }
            (ExprKind::Tuple(parts), _) if let [Some(inner)] = parts[..] => return value(inner),
            (ExprKind::Call(call), _) => return self.evaluate_call(expr, call, value),
            (
                ExprKind::Unary { op: UnaryOp::BitNot, operand: inner, .. },
                Type::Int { signed: false, .. } | Type::FixedBytes(_),
            ) => operand(*inner)? ^ ones(self.width(ty)?),
            (&ExprKind::Binary { op, left, right, .. }, Type::Int { signed: false, .. } | Type::FixedBytes(_)) => {
                let a = operand(left)?;
                let most = ones(self.width(ty)?);
                let amount = || value(right)?.word()?.to_u32().filter(|&it| it <= 256);
                let result = match op {
                    BinaryOp::ShiftLeft => (a << amount()?) & &most,
                    BinaryOp::ShiftRight => a >> amount()?,
                    BinaryOp::Power => a.pow(amount()?),
                    BinaryOp::Add => a + operand(right)?,
                    BinaryOp::Subtract => a.checked_sub(&operand(right)?)?,
                    BinaryOp::Multiply => a * operand(right)?,
                    BinaryOp::Divide => a / operand(right).filter(|it| !it.is_zero())?,
                    BinaryOp::Remainder => a % operand(right).filter(|it| !it.is_zero())?,
                    BinaryOp::BitAnd => a & operand(right)?,
                    BinaryOp::BitOr => a | operand(right)?,
                    BinaryOp::BitXor => a ^ operand(right)?,
                    _ => return None,
                };
                if result > most {
                    return None;
                }
                result
            }
            _ => match (self.member(expr)?.def, ty) {
                (Def::Symbol(value), Type::Enum(declared)) if !value.is_constant() => {
                    declared.children().position(|it| it == value)?.into()
                }
                (Def::Builtin(it), Type::Int { signed: false, .. }) if it.name == "min" => BigUint::ZERO,
                (Def::Symbol(variable), _) => return self.resolver.evaluate_constant(variable),
                (Def::Builtin(it), Type::Int { signed: false, .. }) if it.name == "max" => ones(self.width(ty)?),
                _ => return None,
            },
        }))
    }

    fn evaluate_call(&self, expr: ExprId, call: &Call, value: &dyn Fn(ExprId) -> Option<Constant>) -> Option<Constant> {
        let function = self.function_called(expr)?;
        let arguments = call.arguments.iter().map(|it| Some((value(it.value)?, self.type_of(it.value))));
        let arguments: Vec<(Constant, &Type)> = arguments.collect::<Option<_>>()?;
        let name = function.builtin().map(|it| it.name);
        let bytes = match (name, &arguments[..]) {
            (Some("wrap" | "unwrap"), [(only, from)]) => return self.convert(only.clone(), from, &function.result()),
            (None, [(only, from)]) if function.kind == FunctionKind::Cast => {
                return self.convert(only.clone(), from, &function.result());
            }
            (Some("keccak256"), [(data, _)]) => {
                return Some(Constant::Word(BigUint::from_bytes_be(&keccak(&data.clone().bytes()?))));
            }
            (Some("erc7201"), [(id, _)]) => return Some(Constant::Word(erc7201(&id.clone().bytes()?))),
            (Some("encode"), _) => self.abi_encoding(&arguments)?,
            (Some("encodePacked" | "concat"), _) => {
                let packed = |(value, ty): &(Constant, &Type<'a>)| match value {
                    Constant::Word(word) => Some(padded(word, self.width(ty)?)),
                    Constant::Bytes(bytes) => Some(bytes.clone()),
                };
                arguments.iter().map(packed).collect::<Option<Vec<_>>>()?.concat()
            }
            _ => return None,
        };
        (bytes.len() <= MAX_BYTES).then_some(Constant::Bytes(bytes))
    }

    fn abi_encoding(&self, arguments: &[(Constant, &Type<'a>)]) -> Option<Vec<u8>> {
        let mut head = Vec::new();
        let mut tail = Vec::new();
        for (value, ty) in arguments {
            head.extend(match (value, self.underlying(ty)) {
                (Constant::Word(word), Type::FixedBytes(len)) => padded(&(word << (8 * (32 - u32::from(len)))), 32),
                (Constant::Word(word), _) => padded(word, 32),
                (Constant::Bytes(bytes), _) => {
                    let offset = padded(&(32 * arguments.len() + tail.len()).into(), 32);
                    tail.extend(padded(&bytes.len().into(), 32).iter().chain(bytes));
                    tail.resize(tail.len().next_multiple_of(32), 0);
                    offset
                }
            });
        }
        Some([head, tail].concat())
    }
}
