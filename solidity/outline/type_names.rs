//! Types and paths, from the tree of a piece into the form that an outline keeps.

use super::decl::*;
use crate::body::{Body, ExprId, ExprKind, Variable};
use crate::syntax::{Keyword, TokenId, TokenRange};
use crate::text::MAX_NESTING;
use smol_str::SmolStr;

/// The names of `a.b.c`, or of what it calls. A last name that is not typed yet is left out.
pub fn path(body: &Body, expr: ExprId) -> Option<Path> {
    let (mut names, mut rest) = (Vec::new(), body.call(expr).map_or(expr, |call| call.callee));
    while let ExprKind::Member { base, name } = body[rest].kind {
        names.extend(name.map(|it| SmolStr::from(body.word(it))));
        rest = base;
    }
    names.push(body.word(body.name_of(rest)?).into());
    names.reverse();
    Some(Path(names.into()))
}

pub fn location(body: &Body, variable: &Variable) -> Option<Location> {
    Location::parse(body.word(variable.location?))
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
            let slots = |slots: &[Variable]| {
                slots.iter().map(|it| Some((inner(it.ty)?, location(body, it)))).collect::<Option<_>>()
            };
            TypeName::Function(Nested(Box::new(FunctionName {
                parameters: slots(&function.parameters)?,
                returns: slots(&function.returns)?,
                is_external: function.visibility.is_some_and(|it| body.kind(it) == Keyword::External.into()),
                mutability: StateMutability::of_keyword(word(function.mutability))
                    .unwrap_or(StateMutability::Nonpayable),
            })))
        }
        _ => return None,
    })
}
