//! The type to declare for a value, and for the result that a place asks of an unknown function.

use crate::edit::actions::shared::spelling::Speller;
use crate::sema::code::{Code, Role};
use crate::sema::resolve::{Resolver, Verdict};
use crate::sema::types::Type;
use crate::syntax::UnaryOp;
use crate::syntax::body::{ExprId, ExprKind, Node, StmtKind};
use crate::syntax::outline::Location;

/// As many digits as a hash has.
const WORD_DIGITS: usize = 64;

pub fn of_value<'a>(code: &Code<'_, 'a>, value: ExprId) -> Option<Type<'a>> {
    let ty = match code.type_of(value) {
        Type::StringLiteral { is_utf8, .. }
            if !is_utf8 || code.body.expr_span(value).of(code.body.text).starts_with("hex") =>
        {
            Type::Bytes(Location::Memory)
        }
        other => widened(other),
    };
    (!ty.is_partly_unknown()).then_some(ty)
}

/// A literal gets the widest type, since later values will differ.
pub fn widened<'a>(ty: &Type<'a>) -> Type<'a> {
    match ty {
        Type::Number(number) if number.hex_digits == Some(WORD_DIGITS) => Type::FixedBytes(32),
        Type::Number(number) if number.fits(false, 256) => Type::UINT256,
        Type::Number(number) if number.fits(true, 256) => Type::Int { signed: true, bits: 256 },
        other => other.clone().mobile(),
    }
}

/// What a call must give to stand where it does: nothing, one value or several.
pub fn results<'a>(code: &Code<'_, 'a>, call: ExprId) -> Option<Vec<Type<'a>>> {
    let body = &code.body;
    let is_discarded = match body[body.statement_of(Node::Expr(call))].kind {
        StmtKind::Expr(root) | StmtKind::For { step: Some(root), .. } => root == call,
        _ => false,
    };
    if is_discarded {
        return Some(Vec::new());
    }
    let types = match asked_of(code, call)? {
        Type::Tuple(types) => types.to_vec(),
        single => vec![single],
    };
    // Only a pointer needs its value in storage. All else takes a copy.
    let points = match code.expected(call).map(|it| it.role) {
        Some(Role::Initializer | Role::Returned | Role::Argument { .. }) => true,
        Some(Role::Assigned(target)) => {
            code.member(target).and_then(|it| it.symbol()).is_some_and(|it| !it.is_global())
        }
        _ => false,
    };
    Some(types.into_iter().map(|ty| if points { ty } else { ty.at(Location::Memory) }).collect())
}

fn asked_of<'a>(code: &Code<'_, 'a>, mut expr: ExprId) -> Option<Type<'a>> {
    let body = &code.body;
    loop {
        if let Some(expected) = code.expected(expr) {
            return Some(expected.ty);
        }
        let parent = body[expr].parent?;
        let beside = |a: ExprId, b: ExprId| of_value(code, if a == expr { b } else { a });
        let known = match &body[parent].kind {
            ExprKind::Unary { op: UnaryOp::Not, .. } => Some(Type::Bool),
            ExprKind::Binary { op, .. } if op.is_logical() => Some(Type::Bool),
            ExprKind::Binary { op, right, .. } if op.is_shift() && *right == expr => Some(Type::UINT256),
            ExprKind::Binary { op, left, right, .. } if op.is_comparison() || op.is_equality() => {
                return beside(*left, *right);
            }
            // A literal takes the type of the other operand, so the place of the result says more.
            ExprKind::Binary { left, right, .. } => {
                let has_literal = [*left, *right].iter().any(|&it| matches!(code.type_of(it), Type::Number(_)));
                let of_result = code.expected(parent).map(|it| it.ty);
                if has_literal { of_result.or_else(|| beside(*left, *right)) } else { beside(*left, *right) }
            }
            ExprKind::Assign { target, value, .. } if *value == expr => of_value(code, *target),
            ExprKind::Conditional { then, otherwise, .. } => beside(*then, *otherwise),
            ExprKind::Tuple(parts) if parts.len() == 1 => None,
            ExprKind::Tuple(parts) => {
                let Type::Tuple(types) = code.expected(parent)?.ty else { return None };
                return types.get(parts.iter().position(|&it| it == Some(expr))?).cloned();
            }
            ExprKind::Call(call) => {
                let index = call.arguments.iter().position(|it| it.value == expr)?;
                let mut overloads = code.overloads(parent).into_iter();
                let function = overloads
                    .find(|it| it.arguments().len() == call.arguments.len() && code.accepts(it, call) != Verdict::No)?;
                return Some(function.arguments().get(code.parameter_position(call, &function, index)?)?.ty.clone());
            }
            _ => return None,
        };
        if known.is_some() {
            return known;
        }
        expr = parent;
    }
}

/// The type with its data location, as a parameter or a local has it.
pub fn located<'a>(speller: &mut Speller<'_, 'a>, ty: &Type<'a>) -> Option<String> {
    let spelled = speller.inferred_type(ty)?;
    match ty.location() {
        Some(location) => Some(format!("{spelled} {}", location.as_str())),
        None => Some(spelled),
    }
}

/// Whether a value can leave storage, which one with a mapping in it cannot.
pub fn is_copyable<'a>(resolver: &Resolver<'a>, ty: &Type<'a>) -> bool {
    let mut pending = vec![ty.clone()];
    let mut seen = Vec::new();
    while let Some(part) = pending.pop() {
        match part {
            Type::Mapping(_) => return false,
            Type::Array(array, _) => pending.push(array.element.clone()),
            Type::Struct(declared, _) if !seen.contains(&declared) => {
                seen.push(declared);
                pending.extend(declared.children().map(|field| resolver.variable_type(field)));
            }
            _ => {}
        }
    }
    true
}
