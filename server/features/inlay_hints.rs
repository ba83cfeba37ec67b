//! Inlay hints: the name of each argument's parameter.

use super::{PieceCache, View};
use smol_str::SmolStr;
use solidx::syntax::Kind;
use solidx::{Code, Span};

/// Where each argument starts, and the name.
pub fn inlay_hints(view: View, span: Span, cache: &PieceCache<SmolStr>) -> Vec<(u32, SmolStr)> {
    let mut hints = cache.collect(view, Span::new(span.start, span.end + 1), |code| {
        let (tokens, mut hints) = (&code.tokens, Vec::new());
        let has_arguments = |&open: &usize| tokens.kind(open) == Kind::OpenParen && !tokens.inside(open).is_empty();
        tokens.indices().filter(has_arguments).for_each(|open| call(code, open, &mut hints));
        hints.sort_by_key(|hint| hint.0);
        hints
    });
    hints.retain(|hint| span.touches(hint.0));
    hints
}

fn call(code: &Code, open: usize, hints: &mut Vec<(u32, SmolStr)>) {
    let tokens = &code.tokens;
    if !code.callee_end(open).is_some_and(|end| tokens.kind(end) == Kind::Name) {
        return;
    }
    // The parameters of casts and built-ins have no names in the language.
    let Some(function) = code.function_called(open).filter(|it| it.symbol().is_some()) else { return };
    let arguments = code.arguments(open);
    for (value, parameter) in arguments.values.iter().zip(function.arguments()).filter(|_| arguments.names.is_none()) {
        let is_path = value.clone().all(|at| matches!(tokens.kind(at), Kind::Name | Kind::Dot));
        let spells_it =
            || tokens.word(value.end - 1).trim_matches('_').eq_ignore_ascii_case(parameter.name.trim_matches('_'));
        if !(value.is_empty() || parameter.name.is_empty() || is_path && spells_it()) {
            hints.push((tokens.start(value.start), parameter.name.into()));
        }
    }
}
