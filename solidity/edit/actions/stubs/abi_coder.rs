//! The pragma that a stub needs if it passes types that the first ABI coder lacks.

use crate::edit::actions::Context;
use crate::edit::actions::shared::directives::pragma_at_top;
use crate::edit::actions::shared::since;
use crate::edit::{Edit, View};
use crate::sema::types::{Length, Type};
use crate::syntax::body::Form;
use crate::syntax::outline::Location;
use crate::syntax::source::{Source, Symbol};

/// Whether it passes a struct or a nested dynamic type.
pub fn needs_v2<'a>(view: View<'_, 'a>, function: Symbol<'a>) -> bool {
    let mut variables = function.parameters().chain(function.returns());
    variables.any(|it| it.location != Some(Location::Storage) && is_beyond_v1(&view.resolver.variable_type(it)))
}

fn is_beyond_v1(ty: &Type) -> bool {
    match ty {
        Type::Struct(..) => true,
        Type::Array(array, _) => match &array.element {
            Type::Array(inner, _) if inner.length == Length::Dynamic => true,
            element => matches!(element, Type::Bytes(_) | Type::String(_)) || is_beyond_v1(element),
        },
        _ => false,
    }
}

/// Whether the file has `pragma name value;`.
fn has_pragma(source: &Source, name: &str, value: &str) -> bool {
    let mut pragmas = source.outline.pieces.iter().filter(|piece| piece.form == Form::Pragma);
    pragmas.any(|piece| {
        let body = source.body_of(piece);
        let words = body.tokens().iter().map(|at| body.word(at).trim_matches(['"', '\'']));
        words.take(3).eq(["pragma", name, value])
    })
}

pub fn has_v2(context: &Context) -> bool {
    let source = context.view.source;
    if has_pragma(source, "experimental", "ABIEncoderV2") || has_pragma(source, "abicoder", "v2") {
        return true;
    }
    !context.is_before(since::ABI_CODER_V2_BY_DEFAULT) && !has_pragma(source, "abicoder", "v1")
}

/// `None` where the author has chosen the first coder.
pub fn add_v2(source: &Source) -> Option<Edit> {
    const PRAGMA: &str = "pragma experimental ABIEncoderV2;";
    if has_pragma(source, "abicoder", "v1") {
        return None;
    }
    let leading_pragmas = source.outline.pieces.iter().take_while(|it| it.form == Form::Pragma && it.is_finished);
    Some(match leading_pragmas.last() {
        Some(last) => Edit::insert(last.span.end, format!("{}{PRAGMA}", source.line_break())),
        None => pragma_at_top(source, PRAGMA),
    })
}
