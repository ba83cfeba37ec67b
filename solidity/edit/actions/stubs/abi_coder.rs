//! The pragma that a stub needs if it passes types that the first ABI coder lacks.

use crate::edit::actions::Context;
use crate::edit::actions::directives::pragma_at_top;
use crate::edit::{Edit, View};
use crate::sema::types::{Length, Type};
use crate::syntax::body::Form;
use crate::syntax::outline::Location;
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;

/// Whether it passes a struct or a nested dynamic type.
pub fn needs_v2<'a>(view: View<'_, 'a>, function: Symbol<'a>) -> bool {
    let mut slots = function.parameters().chain(function.returns());
    slots.any(|it| it.location != Some(Location::Storage) && is_beyond_v1(&view.resolver.variable_type(it)))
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
    let pragmas = source.outline.pieces.iter().filter(|it| it.form == Form::Pragma);
    let mut pragmas = pragmas.map(|it| source.body_of(it));
    pragmas
        .any(|it| it.tokens().iter().skip(1).take(2).map(|at| it.word(at).trim_matches(['"', '\''])).eq([name, value]))
}

pub fn has_v2(context: &Context, source: &Source) -> bool {
    has_pragma(source, "experimental", "ABIEncoderV2")
        || has_pragma(source, "abicoder", "v2")
        || !context.is_before([0, 8, 0]) && !has_pragma(source, "abicoder", "v1")
}

/// `None` where the author has chosen the first coder.
pub fn add_v2(view: View) -> Option<Edit> {
    const PRAGMA: &str = "pragma experimental ABIEncoderV2;";
    if has_pragma(view.source, "abicoder", "v1") {
        return None;
    }
    let (pieces, eol) = (&view.source.outline.pieces, view.source.line_break());
    Some(match pieces.iter().take_while(|it| it.form == Form::Pragma && it.is_finished).last() {
        Some(last) => Edit::insert(last.span.end, format!("{eol}{PRAGMA}")),
        None => pragma_at_top(view, PRAGMA),
    })
}
