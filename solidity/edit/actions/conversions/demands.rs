//! Finds, at an error of types, which values would have to be of which types.

use crate::check::{Diagnostic, codes};
use crate::sema::builtins::Owner;
use crate::sema::code::{Code, Problem, Role};
use crate::sema::resolve::Verdict;
use crate::sema::types::{Function, FunctionKind, Type};
use crate::syntax::body::{Call, ExprId, ExprKind};
use crate::syntax::outline::DeclKind;

/// How many contracts are offered for a function that is called on an address.
const MAX_RECEIVERS: usize = 4;

const ADDRESS: Type = Type::Address { payable: false };
const PAYABLE: Type = Type::Address { payable: true };

pub struct Demand<'a> {
    pub value: ExprId,
    pub ty: Type<'a>,
}

/// Conversions that mend the error together.
pub struct Remedy<'a> {
    pub demands: Vec<Demand<'a>>,
    /// The code does not name the type that it needs.
    pub is_guess: bool,
}

impl<'a> Remedy<'a> {
    fn all(demands: Vec<Demand<'a>>) -> Self {
        Remedy { demands, is_guess: false }
    }

    fn one(value: ExprId, ty: Type<'a>) -> Self {
        Remedy::all(vec![Demand { value, ty }])
    }
}

/// The ways to mend the innermost fault that the diagnostic touches. solc marks more of the code than solidx does.
pub fn remedies<'a>(code: &Code<'_, 'a>, diagnostic: &Diagnostic) -> Vec<Remedy<'a>> {
    let body = &code.body;
    let marked = diagnostic.span;
    if let Some(codes::INVALID_CONVERSION | codes::CONVERSION_NEEDS_PAYABLE) = diagnostic.number() {
        let cast = body.exprs().find(|&it| body.expr_span(it) == marked);
        return Vec::from_iter(cast.and_then(|it| for_cast(code, it)));
    }
    for expr in body.exprs() {
        let span = body.expr_span(expr);
        if span.end <= marked.start || marked.end <= span.start {
            continue;
        }
        let mut found = within(code, expr);
        if found.iter().all(|it| it.demands.is_empty()) {
            found = Vec::from_iter(for_place(code, expr));
        }
        found.retain(|it| !it.demands.is_empty());
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

/// For the parts of `expr` that it does not take.
fn within<'a>(code: &Code<'_, 'a>, expr: ExprId) -> Vec<Remedy<'a>> {
    match (&code.body[expr].kind, code.problem(expr)) {
        (ExprKind::Call(call), _) => for_call(code, expr, call),
        (&ExprKind::Member { base, name: Some(name) }, Some(Problem::UnknownMember)) => {
            for_member(code, expr, base, code.body.word(name))
        }
        (&ExprKind::Binary { op, left, right, .. }, Some(Problem::Operands)) if !op.is_shift() => {
            let takes_numbers = |operand| matches!(code.type_of(operand), Type::Int { .. });
            let has_meaning = op.is_comparison() || op.is_equality() || takes_numbers(left) && takes_numbers(right);
            if has_meaning { for_pair(code, left, right) } else { Vec::new() }
        }
        (&ExprKind::Conditional { then, otherwise, .. }, Some(Problem::NoCommonType)) => {
            for_pair(code, then, otherwise)
        }
        (&ExprKind::Assign { op: Some(op), target, value, .. }, Some(Problem::Operands))
            if !op.is_shift() && matches!(code.type_of(target), Type::Int { .. }) =>
        {
            vec![Remedy::one(value, code.type_of(target).clone())]
        }
        _ => Vec::new(),
    }
}

/// For a value that is assigned, returned or used as a key.
fn for_place<'a>(code: &Code<'_, 'a>, expr: ExprId) -> Option<Remedy<'a>> {
    let expected = code.expected(expr)?;
    if matches!(expected.role, Role::Argument { .. }) {
        return None;
    }
    match &expected.ty {
        Type::Tuple(types) => for_tuple(code, expr, types),
        ty => Some(Remedy::all(Vec::from_iter(demand(code, expr, ty)))),
    }
}

fn for_tuple<'a>(code: &Code<'_, 'a>, tuple: ExprId, types: &[Type<'a>]) -> Option<Remedy<'a>> {
    let parts = match &code.body[tuple].kind {
        ExprKind::Tuple(parts) => parts.to_vec(),
        _ => vec![Some(tuple)],
    };
    if parts.len() != types.len() {
        return None;
    }
    let demands = parts.into_iter().zip(types).filter_map(|(part, ty)| demand(code, part?, ty));
    Some(Remedy::all(demands.collect()))
}

/// `None` if the value may be of that type already. No conversion changes a data location.
fn demand<'a>(code: &Code<'_, 'a>, value: ExprId, ty: &Type<'a>) -> Option<Demand<'a>> {
    (code.resolver.copies(code.type_of(value), ty) == Verdict::No).then(|| Demand { value, ty: ty.clone() })
}

/// One remedy for each overload that takes so many arguments.
fn for_call<'a>(code: &Code<'_, 'a>, expr: ExprId, call: &Call) -> Vec<Remedy<'a>> {
    let overloads = code.overloads(expr);
    if overloads.iter().any(|it| it.builtin().is_some_and(|builtin| builtin.name == "encodeCall")) {
        return Vec::from_iter(for_encoded_call(code, call));
    }
    let fitting = overloads.iter().filter(|it| it.arguments().len() == call.arguments.len());
    let remedies: Vec<Remedy> = fitting.filter_map(|function| for_arguments(code, call, function)).collect();
    if remedies.iter().any(|it| it.demands.is_empty()) {
        return Vec::new();
    }
    remedies
}

fn for_arguments<'a>(code: &Code<'_, 'a>, call: &Call, function: &Function<'a>) -> Option<Remedy<'a>> {
    let mut demands = Vec::new();
    for (index, argument) in call.arguments.iter().enumerate() {
        let parameter = function.arguments().get(code.parameter_position(call, function, index)?)?;
        demands.extend(demand(code, argument.value, &parameter.ty));
    }
    Some(Remedy::all(demands))
}

fn for_encoded_call<'a>(code: &Code<'_, 'a>, call: &Call) -> Option<Remedy<'a>> {
    let [function, values] = call.arguments[..] else { return None };
    let Type::Function(function) = code.type_of(function.value) else { return None };
    let types: Vec<Type> = function.arguments().iter().map(|it| it.ty.clone()).collect();
    for_tuple(code, values.value, &types)
}

/// For two values that need a common type.
fn for_pair<'a>(code: &Code<'_, 'a>, left: ExprId, right: ExprId) -> Vec<Remedy<'a>> {
    let left_type = code.type_of(left);
    let right_type = code.type_of(right);
    let is_account = |ty: &Type| matches!(ty, Type::Contract(_) | Type::Address { .. });
    if is_account(left_type) || is_account(right_type) {
        let demands = [left, right].into_iter().filter_map(|it| demand(code, it, &ADDRESS));
        return vec![Remedy::all(demands.collect())];
    }
    let mut remedies = Vec::new();
    for (value, ty) in [(right, left_type), (left, right_type)] {
        remedies.push(Remedy::all(Vec::from_iter(demand(code, value, ty))));
    }
    remedies
}

/// For a member that addresses have and this receiver lacks, or the reverse.
fn for_member<'a>(code: &Code<'_, 'a>, expr: ExprId, receiver: ExprId, name: &str) -> Vec<Remedy<'a>> {
    let body = &code.body;
    let argument_count = body.call_of(expr).and_then(|it| body.call(it)).map(|it| it.arguments.len());
    // Each function of an address takes one argument. With two, `transfer` is a token's.
    let is_in = |owner: Owner| {
        argument_count.is_none_or(|count| count == 1) && owner.builtins().iter().any(|it| it.name == name)
    };
    match code.type_of(receiver) {
        Type::Contract(_) if is_in(Owner::Address) => vec![Remedy::one(receiver, ADDRESS)],
        Type::Contract(_) | Type::Address { .. } if is_in(Owner::PayableAddress) => {
            vec![Remedy::one(receiver, PAYABLE)]
        }
        Type::Address { .. } => {
            let guess = |ty| Remedy { is_guess: true, ..Remedy::one(receiver, ty) };
            contracts_with(code, expr, name).into_iter().map(guess).collect()
        }
        _ => Vec::new(),
    }
}

/// The file's contracts that have this member, the most basic first.
fn contracts_with<'a>(code: &Code<'_, 'a>, expr: ExprId, name: &str) -> Vec<Type<'a>> {
    let resolver = code.resolver;
    let place = code.place(code.body[expr].tokens.start);
    let mut contracts: Vec<_> = resolver.file_scope(code.source, None).iter().filter_map(|it| it.symbol()).collect();
    contracts.retain(|it| matches!(it.kind, DeclKind::Contract | DeclKind::Interface));
    contracts.retain(|&it| !resolver.members(place, &Type::Contract(it), Some(name)).is_empty());
    contracts.sort_by_key(|&it| (it.kind != DeclKind::Interface, resolver.linearization(it).len(), it.place()));
    contracts.dedup();
    contracts.into_iter().take(MAX_RECEIVERS).map(Type::Contract).collect()
}

/// For a conversion to a contract or `payable` that lacks a step.
fn for_cast<'a>(code: &Code<'_, 'a>, expr: ExprId) -> Option<Remedy<'a>> {
    let [argument] = code.body.call(expr)?.arguments[..] else { return None };
    let cast = code.function_called(expr).filter(|it| it.kind == FunctionKind::Cast)?;
    let step = match cast.result() {
        Type::Contract(contract) if code.resolver.takes_ether(contract) == Verdict::Yes => PAYABLE,
        Type::Contract(_) | Type::Address { payable: true } => ADDRESS,
        _ => return None,
    };
    Some(Remedy::one(argument.value, step))
}
