//! Inlay hints: the name of each argument's parameter.

use super::{PieceCache, View};
use smol_str::SmolStr;
use solidx::syntax::Kind;
use solidx::syntax::body::ExprId;
use solidx::{Code, Span};

/// Where each argument starts, and the name. Without `all`, only the names that say something.
pub fn inlay_hints(view: View, span: Span, all: bool, cache: &PieceCache<SmolStr>) -> Vec<(u32, SmolStr)> {
    let mut hints = cache.collect(view, Span::new(span.start, span.end + 1), |code| {
        let mut hints = Vec::new();
        code.body.exprs().for_each(|expr| call(code, expr, &mut hints));
        hints.sort_by_key(|hint| hint.0);
        hints
    });
    hints.retain(|hint| span.touches(hint.0) && (all || !is_placeholder(&hint.1)));
    hints
}

/// Whether a name tells no more than the argument's position: `x`, `p0`, `arg1`, `left`.
fn is_placeholder(name: &str) -> bool {
    let stem = name.trim_matches('_').trim_end_matches(|it: char| it.is_ascii_digit());
    stem.len() <= 1 || matches!(stem, "left" | "right" | "lhs" | "rhs" | "arg" | "param")
}

fn call(code: &Code, expr: ExprId, hints: &mut Vec<(u32, SmolStr)>) {
    let body = &*code.body;
    let Some(call) = body.call(expr).filter(|it| !it.is_named && !it.arguments.is_empty()) else { return };
    // The parameters of casts and built-ins have no names in the language.
    for (argument, parameter) in call.arguments.iter().zip(code.parameter_names(expr).unwrap_or_default()) {
        let tokens = body[argument.value].tokens;
        let is_path = || tokens.iter().all(|at| matches!(body.kind(at), Kind::Name | Kind::Dot));
        let spells_it = |name| body.word(name).trim_matches('_').eq_ignore_ascii_case(parameter.trim_matches('_'));
        let repeats_name = || body.name_of(argument.value).is_some_and(spells_it) && is_path();
        if !tokens.is_empty() && !parameter.is_empty() && !repeats_name() {
            hints.push((body.start(tokens.start), parameter.into()));
        }
    }
}
