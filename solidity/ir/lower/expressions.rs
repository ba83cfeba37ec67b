//! Expressions of Solidity: names, members and indexes here, and the rest in the files beside.

use super::{Lowering, shape_of};
use crate::ir::*;
use crate::sema::builtins::{Builtin, Owner};
use crate::sema::types::{Def, FunctionKind, Type};
use crate::syntax::body::{Context, ExprId, ExprKind};
use crate::syntax::outline::{DeclKind, Location, Mutability};
use ethnum::U256;
use num_bigint::BigUint;

/// An expression that has been evaluated, but not used yet.
pub(super) enum Lowered {
    Value(Operand),
    /// It lies in storage. Whether that is read, written or only pointed to depends on its use.
    Stored {
        pointer: Operand,
        expr: ExprId,
    },
    /// What it is as a word depends on the type that it is converted to.
    Text(ExprId),
    Tuple(Vec<Lowered>),
}

impl Lowered {
    /// A value of a type that lies in storage is a pointer.
    pub fn of_type(operand: Operand, ty: &Type, expr: ExprId) -> Self {
        if ty.is_in_storage() { Lowered::Stored { pointer: operand, expr } } else { Lowered::Value(operand) }
    }

    /// One part is itself, not a tuple.
    pub fn tuple(mut parts: Vec<Lowered>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Lowered::Tuple(parts) }
    }

    /// The parts of a tuple, or itself, filled up to `count` with what is not known.
    pub fn into_parts(self, count: usize) -> Vec<Self> {
        let mut parts = match self {
            Lowered::Tuple(parts) => parts,
            single => vec![single],
        };
        parts.resize_with(count.max(parts.len()), || Lowered::Value(Operand::Opaque));
        parts
    }
}

impl<'a> Lowering<'_, '_, 'a> {
    /// Evaluates an expression for its value.
    pub(super) fn value(&mut self, expr: ExprId) -> Operand {
        let lowered = self.expression(expr);
        self.read(lowered)
    }

    /// Uses it for its value, which reads or copies it if it is in storage.
    pub(super) fn read(&mut self, lowered: Lowered) -> Operand {
        match lowered {
            Lowered::Value(operand) => operand,
            Lowered::Stored { pointer, expr } => self.load(pointer, shape_of(self.code.type_of(expr)), expr),
            Lowered::Text(_) => self.builder.constant(Constant { word: None, name: None }),
            Lowered::Tuple(parts) => {
                parts.into_iter().for_each(|part| _ = self.read(part));
                Operand::Opaque
            }
        }
    }

    pub(super) fn load(&mut self, pointer: Operand, shape: Shape, expr: ExprId) -> Operand {
        let target = self.builder.temporary();
        self.push(InstructionKind::Load { target, pointer, width: Width::Typed, shape }, expr);
        target.into()
    }

    /// Hands it to a variable or parameter of type `to`. A pointer is passed on, and anything else is read.
    pub(super) fn pass(&mut self, lowered: Lowered, to: &Type<'a>) -> Operand {
        match (lowered, to) {
            (Lowered::Stored { pointer, .. }, to) if to.is_in_storage() => pointer,
            (Lowered::Text(literal), Type::FixedBytes(32)) => {
                let mut bytes = self.body.string_bytes(literal);
                bytes.resize(32, 0);
                self.constant(Some(BigUint::from_bytes_be(&bytes)), None)
            }
            (lowered, _) => self.read(lowered),
        }
    }

    /// The value that an operand has now, whatever is assigned to its local later.
    pub(super) fn snapshot(&mut self, operand: Operand, expr: ExprId) -> Operand {
        match operand {
            Operand::Variable(Variable::Local(_)) => self.compute(Expression::Copy(operand), expr),
            _ => operand,
        }
    }

    pub(super) fn expression(&mut self, expr: ExprId) -> Lowered {
        let span = self.body.name_span(expr);
        let lowered = self.nested(span, |lowering| match lowering.body[expr].context {
            Context::Yul => lowering.yul_expression(expr),
            Context::Value | Context::Path => lowering.expression_kind(expr),
        });
        lowered.unwrap_or(Lowered::Value(Operand::Opaque))
    }

    fn expression_kind(&mut self, expr: ExprId) -> Lowered {
        let body = self.body;
        if let Type::Number(number) = self.code.type_of(expr) {
            return Lowered::Value(self.constant(number.integer().and_then(|integer| integer.to_biguint()), None));
        }
        let operand = match &body[expr].kind {
            ExprKind::Name(_) => return self.name(expr),
            &ExprKind::Member { base, .. } => return self.member(expr, base),
            &ExprKind::Index { base, index, .. } => return self.index(expr, base, index),
            ExprKind::Call(call) => return self.call(expr, call),
            &ExprKind::Unary { op, token, operand } => return self.unary(expr, op, token, operand),
            &ExprKind::Binary { op, token, left, right } => return self.binary(expr, op, token, [left, right]),
            &ExprKind::Assign { op, target, value, .. } => return self.assignment(expr, op, target, value),
            &ExprKind::Conditional { condition, then, otherwise } => {
                return self.conditional(expr, condition, [then, otherwise]);
            }
            ExprKind::Tuple(parts) => return self.tuple(parts),
            ExprKind::String => return Lowered::Text(expr),
            &ExprKind::Slice { base, start, end } => self.derive(expr, [Some(base), start, end].into_iter().flatten()),
            ExprKind::Array(elements) => self.derive(expr, elements.iter().copied()),
            // A function with its options, which is not called right away.
            ExprKind::Options { callee, options } => {
                self.derive(expr, std::iter::once(*callee).chain(options.iter().map(|option| option.value)))
            }
            ExprKind::Bool => self.number(body.word(body[expr].tokens.start) == "true"),
            // An address, since any other number has the type of a literal.
            ExprKind::Number { .. } => self.constant(self.code.constant_word(expr), None),
            // The piece has a syntax error, which is an instruction at its start.
            ExprKind::Missing => Operand::Opaque,
            // These are types.
            ExprKind::New(_)
            | ExprKind::TypeInfo(_)
            | ExprKind::Elementary(_)
            | ExprKind::PayableAddress
            | ExprKind::Mapping { .. }
            | ExprKind::FunctionType(_) => Operand::Opaque,
        };
        Lowered::Value(operand)
    }

    /// A value that is made from these, in a way that is not followed.
    pub(super) fn derive(&mut self, expr: ExprId, parts: impl IntoIterator<Item = ExprId>) -> Operand {
        let parts = parts.into_iter().map(|part| self.value(part)).collect();
        self.compute(Expression::Derive(parts), expr)
    }

    pub(super) fn constant(&mut self, word: Option<BigUint>, name: Option<Symbol<'a>>) -> Operand {
        self.builder.constant(Constant { word: word.as_ref().and_then(to_word), name })
    }

    fn tuple(&mut self, parts: &[Option<ExprId>]) -> Lowered {
        if let [Some(only)] = *parts {
            return self.expression(only);
        }
        // Each is copied, since `(a, b) = (b, a)` assigns `a` before the second is used.
        let part = |&part: &Option<ExprId>| match part.map(|part| (part, self.expression(part))) {
            None => Lowered::Value(Operand::Opaque),
            Some((part, Lowered::Value(operand))) => Lowered::Value(self.snapshot(operand, part)),
            Some((part, Lowered::Stored { pointer, expr })) if self.code.type_of(part).is_in_storage() => {
                Lowered::Stored { pointer: self.snapshot(pointer, part), expr }
            }
            Some((_, stored @ Lowered::Stored { .. })) => Lowered::Value(self.read(stored)),
            Some((_, other)) => other,
        };
        Lowered::Tuple(parts.iter().map(part).collect())
    }

    /// A bare name, or one after the name of a contract or an import.
    pub(super) fn name(&mut self, expr: ExprId) -> Lowered {
        let symbol = match self.code.member(expr).map(|member| member.def) {
            Some(Def::Symbol(symbol)) => symbol,
            Some(Def::Builtin(builtin)) if builtin.name == "this" => {
                return Lowered::Value(self.compute(Expression::Environment(Environment::This), expr));
            }
            Some(Def::Builtin(_)) => return Lowered::Value(Operand::Opaque),
            // Overloads, of which a selector or a function value is taken.
            None if !self.code.overloads_of(expr).is_empty() => return Lowered::Value(Operand::Opaque),
            None => return self.unknown(Unlowered::UnresolvedName, self.body.name_span(expr)),
        };
        let operand = match (symbol.kind, symbol.mutability) {
            (DeclKind::Function, _) => self.compute(Expression::Function(symbol, self.code.dispatch(expr)), expr),
            (DeclKind::EnumValue, _) => self.constant(self.code.constant_word(expr), None),
            (kind, _) if !kind.is_variable() => Operand::Opaque,
            (_, Some(Mutability::Constant)) => {
                let is_word = self.arithmetic(&self.code.resolver.variable_type(symbol)) != Arithmetic::Other;
                let word = if is_word { self.code.resolver.constant_word(symbol) } else { None };
                // As a bare slot it would hide which mapping it is in.
                let is_mapping_slot =
                    |word: &BigUint| word.bits() > 128 && self.code.resolver.may_be_mapping_slot(symbol);
                self.constant(word.filter(|word| !is_mapping_slot(word)), Some(symbol))
            }
            (_, Some(Mutability::Immutable)) => self.compute(Expression::Immutable(symbol), expr),
            (_, Some(Mutability::Mutable | Mutability::Transient)) => {
                return Lowered::Stored { pointer: self.compute(Expression::Variable(symbol), expr), expr };
            }
            (_, None) => return self.local(expr, symbol),
        };
        Lowered::Value(operand)
    }

    fn local(&mut self, expr: ExprId, symbol: Symbol<'a>) -> Lowered {
        let local = self.local_of(symbol).into();
        let ty = self.code.resolver.variable_type(symbol);
        match self.underlying(&ty) {
            // The copy says where the pointer was used, which tells which names are written through.
            _ if ty.is_in_storage() => Lowered::Stored { pointer: self.snapshot(local, expr), expr },
            // A literal that it was given is aligned left by now.
            Type::FixedBytes(..32) => {
                Lowered::Value(self.compute(Expression::Unary(Unary::Convert(Arithmetic::Other), local), expr))
            }
            _ if self.is_assigned_nearby(expr, symbol) => Lowered::Value(self.snapshot(local, expr)),
            _ => Lowered::Value(local),
        }
    }

    /// The local or parameter that an expression is the bare name of.
    pub(super) fn local_named(&self, expr: ExprId) -> Option<Symbol<'a>> {
        let expr = self.body.without_parentheses(expr);
        let ExprKind::Name(_) = self.body[expr].kind else { return None };
        self.code.member(expr)?.symbol().filter(|symbol| symbol.kind.is_variable() && !symbol.is_global())
    }

    fn member(&mut self, expr: ExprId, base: ExprId) -> Lowered {
        let code = self.code;
        let base_type = code.type_of(base);
        let operand = match (code.member(expr).map(|member| member.def), base_type) {
            (Some(Def::Builtin(builtin)), _) => self.builtin_member(expr, base, builtin),
            (Some(Def::Symbol(_)), Type::Name(_) | Type::Module(_) | Type::Super(_)) => return self.name(expr),
            (Some(Def::Symbol(field)), _) if field.kind == DeclKind::Field => match self.expression(base) {
                Lowered::Stored { pointer, .. } => {
                    return Lowered::Stored {
                        pointer: self.compute(Expression::FieldPointer(pointer, field), expr),
                        expr,
                    };
                }
                other => {
                    let base = self.read(other);
                    self.compute(Expression::Field(base, field, shape_of(code.type_of(expr))), expr)
                }
            },
            // An external function, as a value.
            (Some(Def::Symbol(_)), _) => self.derive(expr, [base]),
            // Whatever it is, it lies in what it is taken from.
            (None, _) => match self.expression(base) {
                Lowered::Stored { pointer, .. } => return Lowered::Stored { pointer, expr },
                other => {
                    let base = self.read(other);
                    self.compute(Expression::Derive([base].into()), expr)
                }
            },
        };
        Lowered::Value(operand)
    }

    fn builtin_member(&mut self, expr: ExprId, base: ExprId, builtin: &Builtin) -> Operand {
        let value = match (self.code.type_of(base), builtin.name) {
            (Type::Magic(Owner::Msg), "sender") => Expression::Environment(Environment::Sender),
            (Type::Magic(Owner::Tx), "origin") => Expression::Environment(Environment::Origin),
            (Type::Magic(Owner::Msg), "data" | "value") => Expression::Environment(Environment::Input),
            (Type::Info(_), "min" | "max") => return self.constant(self.code.constant_word(expr), None),
            (Type::Magic(_) | Type::Info(_) | Type::Name(_), _) => return Operand::Opaque,
            (Type::Function(function), _) if function.kind != FunctionKind::External => return Operand::Opaque,
            (_, "length") => match self.expression(base) {
                Lowered::Stored { pointer, .. } if self.code.type_of(base).is_in_storage() => {
                    return self.load(pointer, Shape::Amount, base);
                }
                other => Expression::Unary(Unary::Length, self.read(other)),
            },
            (_, "code") => Expression::Unary(Unary::Code, self.value(base)),
            _ => {
                self.value(base);
                return Operand::Opaque;
            }
        };
        self.compute(value, expr)
    }

    fn index(&mut self, expr: ExprId, base: ExprId, index: Option<ExprId>) -> Lowered {
        let base_type = self.code.type_of(base);
        if let Type::Name(_) = base_type {
            return Lowered::Value(Operand::Opaque);
        }
        let lowered = self.expression(base);
        let key_type = match base_type {
            Type::Mapping(mapping) => mapping.key.clone().at(Location::Memory),
            _ => Type::UINT256,
        };
        let key = index.map_or(Operand::Opaque, |index| {
            let key = self.expression(index);
            self.pass(key, &key_type)
        });
        match lowered {
            Lowered::Stored { pointer, .. } => {
                Lowered::Stored { pointer: self.compute(Expression::ElementPointer { base: pointer, key }, expr), expr }
            }
            other => {
                let base = self.read(other);
                Lowered::Value(self.compute(Expression::Unary(Unary::Element, base), expr))
            }
        }
    }
}

/// `None` if it needs more than 256 bits.
pub fn to_word(number: &BigUint) -> Option<U256> {
    let mut bytes = [0; 32];
    let digits = number.to_bytes_le();
    bytes.get_mut(..digits.len())?.copy_from_slice(&digits);
    Some(U256::from_le_bytes(bytes))
}

pub fn from_word(word: U256) -> BigUint {
    BigUint::from_bytes_le(&word.to_le_bytes())
}
