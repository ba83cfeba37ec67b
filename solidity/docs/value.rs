//! The value of a constant, as the EVM would work it out: with casts, hashes and the width of each type.

use crate::abi::{erc7201, keccak};
use crate::body::{Call, ExprId, ExprKind};
use crate::code::Code;
use crate::resolve::Resolver;
use crate::source::Symbol;
use crate::syntax::{BinaryOp, UnaryOp, string_value};
use crate::types::{FunctionKind, Number, Type};
use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

/// Longer data is not followed, since each constant could double it.
const MAX_BYTES: usize = 1 << 16;

#[derive(Clone)]
enum Value {
    /// An integer, an address, or the bytes of a `bytesN` read as one number.
    Word(BigInt),
    Bytes(Vec<u8>),
}

/// The bits of a type that fits a word, and whether it has a sign.
fn width(ty: &Type) -> Option<(u16, bool)> {
    match ty {
        Type::Int { signed, bits } => Some((*bits, *signed)),
        Type::Address { .. } | Type::Contract(_) => Some((160, false)),
        Type::FixedBytes(len) => Some((8 * u16::from(*len), false)),
        _ => None,
    }
}

/// What remains of `value` in a type of this width.
fn wrapped(value: BigInt, (bits, signed): (u16, bool)) -> BigInt {
    let modulus = BigInt::from(1) << bits;
    let low: BigInt = value & (&modulus - 1);
    if signed && low.bit(u64::from(bits).saturating_sub(1)) { low - modulus } else { low }
}

fn big_endian(value: &BigInt, bits: u16) -> Vec<u8> {
    let (bytes, len) = (wrapped(value.clone(), (bits, false)).to_bytes_be().1, usize::from(bits / 8));
    std::iter::repeat_n(0, len.saturating_sub(bytes.len())).chain(bytes).collect()
}

impl Value {
    fn word(self) -> Option<BigInt> {
        if let Value::Word(word) = self { Some(word) } else { None }
    }

    /// Its bytes, packed.
    fn bytes(self, ty: &Type) -> Option<Vec<u8>> {
        match self {
            Value::Word(word) => Some(big_endian(&word, width(ty)?.0)),
            Value::Bytes(bytes) => Some(bytes),
        }
    }

    fn converted(self, from: &Type, to: &Type) -> Option<Value> {
        match (self, from, to) {
            (bytes @ Value::Bytes(_), _, Type::Bytes(_) | Type::String(_)) => Some(bytes),
            // Bytes are aligned left.
            (value @ Value::Bytes(_), _, Type::FixedBytes(len))
            | (value, Type::FixedBytes(_), Type::FixedBytes(len)) => {
                let mut bytes = value.bytes(from)?;
                bytes.resize(usize::from(*len), 0);
                Some(Value::Word(BigInt::from_bytes_be(Sign::Plus, &bytes)))
            }
            (value, ..) => Some(Value::Word(wrapped(value.word()?, width(to)?))),
        }
    }
}

struct Evaluator<'r, 'a> {
    resolver: &'r Resolver<'a>,
    /// `None` also for a constant that is being worked out.
    constants: FxHashMap<Symbol<'a>, Option<Value>>,
}

impl<'a> Evaluator<'_, 'a> {
    fn constant(&mut self, variable: Symbol<'a>) -> Option<Value> {
        if let Some(known) = self.constants.get(&variable) {
            return known.clone();
        }
        self.constants.insert(variable, None);
        let code = self.resolver.code_at(variable.source, variable.offset);
        let root = code.initializer(variable).filter(|_| variable.is_constant() && code.body.errors.is_empty())?;
        let (from, to) = (code.type_of(root), self.resolver.variable_type(variable));
        let is_valid = self.resolver.converts(from, &to) == crate::resolve::Verdict::Yes;
        let value = self.value(&code, root).filter(|_| is_valid)?.converted(from, &to);
        self.constants.insert(variable, value.clone());
        value
    }

    fn value(&mut self, code: &Code<'_, 'a>, expr: ExprId) -> Option<Value> {
        let resolver = self.resolver;
        resolver.deeper(|| self.step(code, expr)).ok()?
    }

    fn step(&mut self, code: &Code<'_, 'a>, expr: ExprId) -> Option<Value> {
        let (body, ty) = (&*code.body, code.type_of(expr));
        if let Type::Number(literal) = ty {
            return literal.integer().cloned().map(Value::Word);
        }
        match &body[expr].kind {
            ExprKind::Number { literal, .. } => Number::parse(body.word(*literal))?.integer().cloned().map(Value::Word),
            ExprKind::String => {
                Some(Value::Bytes(body[expr].tokens.iter().flat_map(|at| string_value(body.word(at))).collect()))
            }
            ExprKind::Tuple(parts) if let [Some(inner)] = parts[..] => self.value(code, inner),
            ExprKind::Member { base, name } if let Type::Info(_) = code.type_of(*base) => {
                let (bits, signed) = width(ty)?;
                let half = BigInt::from(1) << bits.checked_sub(1)?;
                let least = if signed { -half } else { BigInt::ZERO };
                match body.word((*name)?) {
                    "min" => Some(Value::Word(least)),
                    "max" => Some(Value::Word(wrapped(least - 1, (bits, signed)))),
                    _ => None,
                }
            }
            ExprKind::Name(_) | ExprKind::Member { .. } => self.constant(code.member(expr)?.symbol()?),
            ExprKind::Unary { op, operand, .. } => {
                let result = Number::new(self.value(code, *operand)?.word()?).unary(*op)?;
                stored(&result, ty, *op == UnaryOp::BitNot)
            }
            ExprKind::Binary { op, left, right, .. } => {
                let mut operand = |expr, is_amount: bool| {
                    let value = self.value(code, expr)?;
                    let value = if is_amount { value } else { value.converted(code.type_of(expr), ty)? };
                    Some(Number { is_typed: true, ..Number::new(value.word()?) })
                };
                let (left, right) = (operand(*left, false)?, operand(*right, op.is_shift() || *op == BinaryOp::Power)?);
                stored(&left.binary(*op, &right)?, ty, op.is_shift())
            }
            ExprKind::Call(call) => self.call(code, expr, call),
            _ => None,
        }
    }

    fn call(&mut self, code: &Code<'_, 'a>, expr: ExprId, call: &Call) -> Option<Value> {
        let function = code.function_called(expr)?;
        let arguments = call.arguments.iter().map(|it| Some((self.value(code, it.value)?, code.type_of(it.value))));
        let arguments: Vec<(Value, &Type)> = arguments.collect::<Option<_>>()?;
        let bytes = match (function.builtin().map(|it| it.name), &arguments[..]) {
            (None, [(value, from)]) if function.kind == FunctionKind::Cast => {
                return value.clone().converted(from, code.type_of(expr));
            }
            (Some("keccak256"), [(Value::Bytes(data), _)]) => {
                return Some(Value::Word(BigInt::from_bytes_be(Sign::Plus, &keccak(data))));
            }
            (Some("erc7201"), [(Value::Bytes(id), _)]) => return Some(Value::Word(erc7201(id).into())),
            (Some("encodePacked" | "concat"), _) => {
                arguments.into_iter().map(|(value, ty)| value.bytes(ty)).collect::<Option<Vec<_>>>()?
            }
            (Some("encode"), _) => {
                let word = |(value, ty): (Value, &Type)| {
                    let value =
                        if let Type::FixedBytes(_) = ty { value.converted(ty, &Type::FixedBytes(32))? } else { value };
                    Some(big_endian(&value.word()?, 256))
                };
                arguments.into_iter().map(word).collect::<Option<Vec<_>>>()?
            }
            _ => return None,
        };
        Some(bytes.concat()).filter(|it| it.len() <= MAX_BYTES).map(Value::Bytes)
    }
}

/// An operator's result in its type. Arithmetic that overflows reverts, and so has none.
fn stored(result: &Number, ty: &Type, wraps: bool) -> Option<Value> {
    let (bits, signed) = width(ty)?;
    let value = result.integer().filter(|_| wraps || result.fits(signed, bits))?;
    Some(Value::Word(wrapped(value.clone(), (bits, signed))))
}

/// A constant's value, written out.
pub struct Spelled {
    pub text: String,
    /// Of an integer that may well be a mask or a limit.
    pub hex: Option<String>,
}

/// `None` unless it is an integer, an address or a `bytesN` whose value is certain.
pub fn of_constant<'a>(resolver: &Resolver<'a>, variable: Symbol<'a>) -> Option<Spelled> {
    let value = Evaluator { resolver, constants: FxHashMap::default() }.constant(variable)?.word()?;
    Some(match resolver.variable_type(variable) {
        Type::Int { .. } => {
            let is_round = value.to_string().ends_with("00");
            let hex =
                (value.sign() == Sign::Plus && value.to_u8().is_none() && !is_round).then(|| format!("{value:#x}"));
            Spelled { text: value.to_string(), hex }
        }
        ty => Spelled { text: format!("0x{value:0digits$x}", digits = usize::from(width(&ty)?.0 / 4)), hex: None },
    })
}
