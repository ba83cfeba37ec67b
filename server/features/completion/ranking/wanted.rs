//! What the place of the cursor asks for. Unlike `Code::expected`, this includes mere hints.
//!
//! In `total = fee + ‸`, the other operand gives the type `uint256` and the neighbour `fee`. In `total = (‸)`, the
//! search goes out through the parentheses, and the assignment gives the type and the name of `total`.

use crate::features::completion::context::{Context, Expect};
use solidx::Code;
use solidx::sema::code::Role;
use solidx::sema::resolve::Verdict;
use solidx::sema::types::{FunctionKind, Type};
use solidx::syntax::body::{self, Call, ExprId, ExprKind, Node, StmtKind};
use solidx::syntax::{BinaryOp, UnaryOp};

const SELECTOR_BYTES: u8 = 4;

#[derive(Default)]
pub struct Wanted<'a> {
    /// Any of them will do: each overload has its own.
    pub types: Vec<Type<'a>>,
    /// The type that the value is converted to, as in `address(…)`.
    pub cast: Option<Type<'a>>,
    /// The name of the parameter, or of the variable that gets the value.
    pub name: Option<&'a str>,
    /// The name of the other operand, or of the argument before.
    pub neighbour: Option<&'a str>,
    /// Which argument of its call it is.
    pub position: Option<usize>,
    /// It is assigned, deleted or counted up.
    pub is_written: bool,
    /// A function is named there and not called.
    pub takes_function: bool,
    /// Something is done with its value, so a function without results cannot be called there.
    pub is_operand: bool,
}

/// `balances` in `pool.balances[i]` or `balances(i)`.
fn last_name<'a>(code: &Code<'_, 'a>, mut expr: ExprId) -> Option<&'a str> {
    loop {
        expr = match &code.body[expr].kind {
            ExprKind::Call(call) => call.callee,
            ExprKind::Index { base, .. } => *base,
            _ => return code.body.name_of(expr).map(|it| code.body.word(it)),
        };
    }
}

fn first_result_name<'a>(code: &Code<'_, 'a>) -> Option<&'a str> {
    let result = code.owner()?.returns().next()?;
    Some(&result.decl().name)
}

/// The name of the key in the type of the mapping that `key` indexes.
fn key_name<'a>(code: &Code<'_, 'a>, key: ExprId) -> Option<&'a str> {
    let ExprKind::Index { base, .. } = code.body[code.body[key].parent?].kind else { return None };
    let Type::Mapping(mapping) = code.type_of(base) else { return None };
    Some(&mapping.written?.key_name)
}

fn is_operand(code: &Code, expr: ExprId) -> bool {
    let body = &*code.body;
    if body[expr].context != body::Context::Value {
        return false;
    }
    if body[expr].parent.is_some() {
        return true;
    }
    match body[body.statement_of(Node::Expr(expr))].kind {
        // A function without results may return the call of another.
        StmtKind::Return(_) => first_result_name(code).is_some(),
        _ => code.expected(expr).is_some(),
    }
}

impl<'a> Wanted<'a> {
    /// Whether the selector of a function would do.
    pub fn takes_selector(&self) -> bool {
        self.types.iter().chain(&self.cast).any(|it| matches!(it, Type::FixedBytes(SELECTOR_BYTES)))
    }

    pub fn at(context: &Context<'_, '_, 'a>) -> Self {
        let mut wanted = Wanted::default();
        let mut next = context.body.named_by(context.word);
        while let Some(expr) = next {
            wanted.is_operand = is_operand(context.code, expr);
            next = wanted.take_from_place_of(context.code, expr);
        }
        // What seems to assign to it may be the next line, such as `(a, b) = pair();`.
        wanted.is_operand &= !wanted.is_written;
        wanted.types.retain(|it| !it.is_unknown());
        if context.expect() == Expect::Creatable {
            wanted.types = wanted.types.into_iter().map(Type::innermost).collect();
        }
        wanted.takes_function |= wanted.types.iter().any(|it| matches!(it, Type::Function(_)));
        wanted
    }

    /// Gives the expression around `expr` if that stands in for it, as parentheses do.
    fn take_from_place_of(&mut self, code: &Code<'_, 'a>, expr: ExprId) -> Option<ExprId> {
        let Some(parent) = code.body[expr].parent else { return self.take_expected(code, expr) };
        match &code.body[parent].kind {
            ExprKind::Call(call) if call.callee == expr => {
                // As in `(isBuy ? buy : sell)(amount)`.
                self.takes_function |= matches!(code.body[expr].kind, ExprKind::Tuple(_));
                return Some(parent);
            }
            ExprKind::Call(call) => self.take_parameter(code, parent, call, expr),
            ExprKind::Index { base, .. } if *base == expr => return Some(parent),
            ExprKind::New(_) => return Some(parent),
            ExprKind::Conditional { condition, .. } if *condition != expr => return Some(parent),
            ExprKind::Tuple(parts) if parts.len() == 1 => return Some(parent),
            ExprKind::Tuple(parts) => {
                let position = parts.iter().position(|&it| it == Some(expr))?;
                if let Type::Tuple(types) = code.expected(parent)?.ty {
                    self.types.extend(types.get(position).cloned());
                }
            }
            ExprKind::Array(elements) => match code.expected(parent).map(|it| it.ty) {
                Some(Type::Array(array, _)) => self.types.push(array.element.clone()),
                _ => self.types.extend(elements.first().map(|&first| code.type_of(first).clone())),
            },
            ExprKind::Unary { op: UnaryOp::Not, .. } => self.types.push(Type::Bool),
            ExprKind::Unary { op, .. } if op.writes() => self.is_written = true,
            ExprKind::Unary { .. } => return Some(parent),
            ExprKind::Assign { target, .. } if *target == expr => self.is_written = true,
            ExprKind::Assign { target, .. } => {
                self.types.push(code.type_of(*target).clone());
                self.name = last_name(code, *target);
            }
            ExprKind::Binary { op, .. } if op.is_logical() => self.types.push(Type::Bool),
            ExprKind::Binary { op, right, .. } if *right == expr && (op.is_shift() || *op == BinaryOp::Power) => {
                self.types.push(Type::UINT256);
            }
            ExprKind::Binary { left, right, .. } => {
                let other = if *left == expr { *right } else { *left };
                self.neighbour = last_name(code, other);
                self.types.push(match code.type_of(other) {
                    Type::Number(_) => Type::UINT256,
                    ty => ty.clone(),
                });
            }
            _ => return self.take_expected(code, expr),
        }
        None
    }

    fn take_expected(&mut self, code: &Code<'_, 'a>, expr: ExprId) -> Option<ExprId> {
        let body = &*code.body;
        let expected = code.expected(expr)?;
        self.name = match (expected.role, &body[body.statement_of(Node::Expr(expr))].kind) {
            (Role::Initializer, StmtKind::Locals { variables, .. }) => {
                variables.iter().flatten().find_map(|it| it.name).map(|it| body.word(it))
            }
            (Role::StateInitializer, _) => body.name.map(|it| body.word(it)),
            (Role::Returned, _) => first_result_name(code),
            (Role::Key, _) => key_name(code, expr),
            _ => None,
        };
        self.types.push(expected.ty);
        None
    }

    /// From each overload that the earlier arguments leave, whatever their number so far.
    fn take_parameter(&mut self, code: &Code<'_, 'a>, expr: ExprId, call: &Call, argument: ExprId) {
        let Some(index) = call.arguments.iter().position(|it| it.value == argument) else { return };
        self.position = Some(index);
        self.neighbour = index.checked_sub(1).and_then(|it| last_name(code, call.arguments[it].value));
        for function in code.overloads(expr) {
            let takes = |earlier: usize| {
                let ty = code.type_of(call.arguments[earlier].value);
                code.parameter_position(call, &function, earlier)
                    .is_some_and(|it| code.passes(ty, &function, it) != Verdict::No)
            };
            let Some(position) = code.parameter_position(call, &function, index) else { continue };
            if !(0..index).all(takes) {
                continue;
            }
            let Some(parameter) = function.arguments().get(position) else { continue };
            if function.kind == FunctionKind::Cast {
                self.cast = Some(function.result());
                continue;
            }
            self.takes_function |= index == 0 && function.builtin().is_some_and(|it| it.name == "encodeCall");
            if self.name.is_none() && !parameter.name.is_empty() {
                self.name = Some(parameter.name);
            }
            if !self.types.iter().any(|it| it.is_same(&parameter.ty)) {
                self.types.push(parameter.ty.clone());
            }
        }
    }
}
