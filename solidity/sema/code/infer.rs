//! The pass upward: the type of each expression, from those of its parts.

use super::Code;
use crate::sema::resolve::Member;
use crate::sema::types::{Function, FunctionKind, Length, Mapping, Number, Parameter, Type};
use crate::syntax::body::{Context, ExprId, ExprKind, FunctionType, Variable};
use crate::syntax::outline::{Location, StateMutability};
use crate::syntax::source::Symbol;
use crate::syntax::text::MAX_NESTING;
use std::ops::{Index, IndexMut, RangeInclusive};
use std::rc::Rc;

/// An address has 40. With a digit too few or too many, a literal is still meant as one.
const ADDRESS_DIGITS: RangeInclusive<usize> = 39..=41;

/// What is known of the expressions in one full expression.
pub(super) struct Inference<'a> {
    first: u32,
    facts: Vec<Facts<'a>>,
}

pub(super) struct Facts<'a> {
    pub ty: Type<'a>,
    pub binding: Binding<'a>,
    pub problem: Option<Problem>,
    /// It, or a part of it, is changed.
    pub is_written: bool,
}

#[derive(Clone)]
pub(super) enum Binding<'a> {
    None,
    Name(Member<'a>),
    /// A name that the code does not make more precise.
    Overloads(Rc<[Member<'a>]>),
    /// A call, and what it calls.
    Call(Rc<Function<'a>>),
    /// An operator on a value type, and its function.
    Operator(Symbol<'a>),
}

/// Why an expression has no type or no binding. Whatever cannot be told for certain is no problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    UnknownName,
    UnknownMember,
    /// On the name that is called.
    NoOverload,
    NotCallable,
    NotIndexable,
    /// An operator does not take these types.
    Operands,
    /// The branches of a conditional, or the elements of an array, have no common type.
    NoCommonType,
}

impl<'a> Index<ExprId> for Inference<'a> {
    type Output = Facts<'a>;

    fn index(&self, expr: ExprId) -> &Facts<'a> {
        &self.facts[(expr.0 - self.first) as usize]
    }
}

impl IndexMut<ExprId> for Inference<'_> {
    fn index_mut(&mut self, expr: ExprId) -> &mut Self::Output {
        &mut self.facts[(expr.0 - self.first) as usize]
    }
}

impl<'a> From<Type<'a>> for Facts<'a> {
    fn from(ty: Type<'a>) -> Self {
        Facts { ty, binding: Binding::None, problem: None, is_written: false }
    }
}

impl From<Problem> for Facts<'_> {
    fn from(problem: Problem) -> Self {
        Facts { problem: Some(problem), ..Type::Error.into() }
    }
}

/// The type that a type's name stands for.
pub(super) fn named<'a>(ty: &Type<'a>) -> Type<'a> {
    match ty {
        Type::Name(inner) => (**inner).clone().at(Location::Memory),
        unknown if unknown.is_unknown() => unknown.clone(),
        _ => Type::Unknown,
    }
}

impl<'a> Code<'_, 'a> {
    pub(super) fn infer(&self, root: ExprId) -> Inference<'a> {
        let exprs = self.body.subtree(root);
        let mut known = Inference { first: root.0 + 1 - exprs.len() as u32, facts: Vec::with_capacity(exprs.len()) };
        for expr in exprs {
            let (facts, outcome) = self.resolver.watch_limit(|| self.infer_one(&mut known, expr));
            known.facts.push(match outcome {
                Ok(()) => facts,
                Err(_) => Facts { ty: Type::Limit, problem: None, ..facts },
            });
        }
        self.mark_writes(&mut known, root);
        known
    }

    fn infer_one(&self, known: &mut Inference<'a>, expr: ExprId) -> Facts<'a> {
        let body = &*self.body;
        let name = |ty: Type<'a>| Type::Name(ty.into());
        let ty = match &body[expr].kind {
            ExprKind::Name(_) | ExprKind::Member { .. } => return self.infer_name(known, expr),
            ExprKind::Call(call) => return self.infer_call(known, call),
            ExprKind::Unary { op, operand, .. } => return self.infer_unary(*op, &known[*operand].ty),
            ExprKind::Binary { op, left, right, .. } => {
                return self.infer_binary(*op, &known[*left].ty, &known[*right].ty);
            }
            ExprKind::Assign { op: Some(op), target, value, .. } => {
                return self.infer_compound_assignment(*op, &known[*target].ty, &known[*value].ty);
            }
            ExprKind::Index { base, index, .. } => return self.infer_index(&known[*base].ty, *index),
            ExprKind::Conditional { then, otherwise, .. } => {
                let then = known[*then].ty.clone().mobile();
                let otherwise = known[*otherwise].ty.clone().mobile();
                let Some(common) = self.resolver.common_type(&then, &otherwise) else {
                    return Problem::NoCommonType.into();
                };
                common
            }
            ExprKind::Array(elements) => return self.infer_array(known, elements),
            ExprKind::Missing => Type::Unknown,
            // Every value of Yul is a word.
            _ if body[expr].context == Context::Yul => Type::UINT256,
            ExprKind::Assign { target, .. } if matches!(known[*target].ty, Type::Tuple(_)) => {
                Type::Tuple(Rc::default())
            }
            ExprKind::Assign { target: inner, .. } | ExprKind::Options { callee: inner, .. } => {
                known[*inner].ty.clone()
            }
            ExprKind::Slice { base, .. } if known[*base].ty.is_unknown() => known[*base].ty.clone(),
            ExprKind::Slice { base, .. } => Type::Slice(known[*base].ty.clone().mobile().into()),
            ExprKind::New(created) => self.creation(named(&known[*created].ty)),
            ExprKind::TypeInfo(subject) => Type::Info(named(&known[*subject].ty).into()),
            ExprKind::Elementary(word) => name(Type::elementary(body.word(*word))),
            ExprKind::PayableAddress => name(Type::Address { payable: true }),
            ExprKind::Mapping { key, value } => {
                let key = named(&known[key.ty].ty);
                let value = named(&known[value.ty].ty).at(Location::Storage);
                name(Type::Mapping(Rc::new(Mapping { key, value, written: None })))
            }
            ExprKind::FunctionType(function) => name(self.function_type(known, function)),
            ExprKind::Number { literal, unit } => number_type(body.word(*literal), unit.map(|it| body.word(it))),
            ExprKind::String => {
                let bytes = body.string_bytes(expr);
                Type::StringLiteral { len: bytes.len(), is_utf8: str::from_utf8(&bytes).is_ok() }
            }
            ExprKind::Bool => Type::Bool,
            ExprKind::Tuple(parts) => {
                let part_type = |part: &Option<ExprId>| part.map_or(Type::Unknown, |it| known[it].ty.clone());
                Type::tuple(parts.iter().map(part_type).collect())
            }
        };
        ty.into()
    }

    fn infer_index(&self, base: &Type<'a>, index: Option<ExprId>) -> Facts<'a> {
        match base {
            Type::Name(element) => {
                let length = index.map_or(Length::Dynamic, |length| self.array_length(length));
                if element.array_depth() >= MAX_NESTING {
                    return Type::Limit.into();
                }
                let array = Type::array((**element).clone(), length, Location::Memory);
                Type::Name(array.into()).into()
            }
            Type::Array(..) | Type::Mapping(_) | Type::Bytes(_) | Type::FixedBytes(_) | Type::Slice(_) => {
                base.indexed().into()
            }
            _ if base.is_unknown() => base.clone().into(),
            _ => Problem::NotIndexable.into(),
        }
    }

    fn array_length(&self, length: ExprId) -> Length {
        let place = self.place(self.body[length].tokens.start);
        let value = self.resolver.constant(place, &self.body, length);
        value.and_then(|number| number.integer()?.to_biguint()).map_or(Length::Unknown, Length::Fixed)
    }

    fn infer_array(&self, known: &Inference<'a>, elements: &[ExprId]) -> Facts<'a> {
        let Some((&first, rest)) = elements.split_first() else { return Type::Unknown.into() };
        let mut common = known[first].ty.clone().mobile();
        for &element in rest {
            match self.resolver.common_type(&common, &known[element].ty) {
                Some(wider) => common = wider,
                None => return Problem::NoCommonType.into(),
            }
        }
        Type::array(common, Length::Fixed(elements.len().into()), Location::Memory).into()
    }

    /// What `new T` is, before it is called.
    fn creation(&self, created: Type<'a>) -> Type<'a> {
        match created {
            Type::Contract(contract) => Type::Function(self.constructor(contract)),
            Type::Array(..) | Type::Bytes(_) | Type::String(_) => {
                let length = Parameter { name: "length", ty: Type::UINT256, symbol: None };
                let function = Function::new(FunctionKind::Constructor, vec![length], vec![created]);
                Type::Function(Rc::new(Function { mutability: StateMutability::Pure, ..function }))
            }
            unknown if unknown.is_unknown() => unknown,
            _ => Type::Unknown,
        }
    }

    fn function_type(&self, known: &Inference<'a>, written: &FunctionType) -> Type<'a> {
        let body = &*self.body;
        let ty = |variable: &Variable| {
            let location = Location::of(body, variable).unwrap_or(Location::Memory);
            named(&known[variable.ty].ty).at(location)
        };
        let parameters = written.parameters.iter().map(ty);
        let returns = written.returns.iter().map(ty);
        Type::function_value(parameters, returns, body.is_external(written), StateMutability::of(body, written))
    }
}

fn number_type<'a>(literal: &str, unit: Option<&str>) -> Type<'a> {
    let Some(number) = Number::with_unit(literal, unit) else { return Type::Unknown };
    if number.hex_digits.is_some_and(|digits| ADDRESS_DIGITS.contains(&digits)) {
        return Type::Address { payable: false };
    }
    Type::Number(number.into())
}
