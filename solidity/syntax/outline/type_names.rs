//! Types and paths, from the tree of a piece into the form that an outline keeps.

use super::decl::*;
use super::nested::Nested;
use crate::syntax::body::{Body, ExprId, ExprKind, FunctionType, Variable};
use crate::syntax::text::MAX_NESTING;
use crate::syntax::{TokenId, TokenRange};
use smol_str::SmolStr;

/// The names of `a.b.c`, or of what it calls. A last name that is not typed yet is left out.
pub fn path(body: &Body, expr: ExprId) -> Option<Path> {
    let mut names = Vec::new();
    let mut rest = body.without_arguments(expr);
    while let ExprKind::Member { base, name } = body[rest].kind {
        names.extend(name.map(|it| SmolStr::from(body.word(it))));
        rest = base;
    }
    names.push(body.word(body.name_of(rest)?).into());
    names.reverse();
    Some(Path(names.into()))
}

impl Location {
    /// The one that is written on a variable.
    pub(crate) fn of(body: &Body, variable: &Variable) -> Option<Self> {
        Self::parse(body.word(variable.location?))
    }
}

impl StateMutability {
    /// That of a function type.
    pub(crate) fn of(body: &Body, function: &FunctionType) -> Self {
        function.mutability.and_then(|it| Self::of_keyword(body.word(it))).unwrap_or(Self::Nonpayable)
    }
}

/// `start` is where the declaration or directive starts.
pub fn type_name(body: &Body, expr: ExprId, start: u32) -> Option<TypeName> {
    nested_type_name(body, expr, start, 0)
}

fn nested_type_name(body: &Body, expr: ExprId, start: u32, depth: usize) -> Option<TypeName> {
    let inner = |expr| if depth < MAX_NESTING { nested_type_name(body, expr, start, depth + 1) } else { None };
    let word = |token: Option<TokenId>| token.map_or("", |it| body.word(it));
    Some(match &body[expr].kind {
        ExprKind::Elementary(token) => TypeName::Elementary(body.word(*token).into()),
        ExprKind::PayableAddress => TypeName::Elementary("address payable".into()),
        ExprKind::Name(_) | ExprKind::Member { .. } => TypeName::Named(path(body, expr)?),
        ExprKind::Index { base, open, index } => {
            let length = body.one_line(index.map_or(TokenRange::default(), |it| body[it].tokens)).into();
            let bracket = body.start(*open).saturating_sub(start);
            TypeName::Array(Nested(Box::new(ArrayName { element: inner(*base)?, length, bracket })))
        }
        ExprKind::Mapping { key, value } => TypeName::Mapping(Nested(Box::new(MappingName {
            key: inner(key.ty)?,
            key_name: word(key.name).into(),
            value: inner(value.ty)?,
            value_name: word(value.name).into(),
        }))),
        ExprKind::FunctionType(function) => {
            let list = |list: &[Variable]| {
                let typed = |variable: &Variable| Some((inner(variable.ty)?, Location::of(body, variable)));
                list.iter().map(typed).collect::<Option<_>>()
            };
            TypeName::Function(Nested(Box::new(FunctionName {
                parameters: list(&function.parameters)?,
                returns: list(&function.returns)?,
                is_external: body.is_external(function),
                mutability: StateMutability::of(body, function),
            })))
        }
        _ => return None,
    })
}
