//! Inlay hints: the name of each argument's parameter.

use super::{PieceCache, View};
use smol_str::{SmolStr, format_smolstr};
use solidx::syntax::Kind;
use solidx::syntax::body::{Body, ExprId};
use solidx::{Code, Span};

#[derive(Clone)]
pub struct Hint {
    /// The name and a colon.
    pub label: SmolStr,
    is_placeholder: bool,
}

/// Each with the offset where its argument starts. Without `all`, only the names that say something.
pub fn inlay_hints(view: View, span: Span, all: bool, cache: &PieceCache<Hint>) -> Vec<(u32, Hint)> {
    let with_end = Span::new(span.start, span.end + 1);
    let mut hints = cache.collect(view, with_end, |code| {
        let mut hints = Vec::new();
        for expr in code.body.exprs() {
            add_hints_of_call(code, expr, &mut hints);
        }
        hints.sort_by_key(|&(offset, _)| offset);
        hints
    });
    hints.retain(|(offset, hint)| span.touches(*offset) && (all || !hint.is_placeholder));
    hints
}

/// Whether a name tells no more than the argument's position: `x`, `p0`, `arg1`, `left`.
fn is_placeholder(name: &str) -> bool {
    let stem = name.trim_matches('_').trim_end_matches(|it: char| it.is_ascii_digit());
    stem.len() <= 1 || matches!(stem, "left" | "right" | "lhs" | "rhs" | "arg" | "param")
}

fn add_hints_of_call(code: &Code, expr: ExprId, hints: &mut Vec<(u32, Hint)>) {
    let body = &*code.body;
    let Some(call) = body.call(expr) else { return };
    if call.is_named || call.arguments.is_empty() {
        return;
    }
    // The parameters of casts and built-ins have no names in the language.
    let Some(parameters) = code.parameter_names(expr) else { return };
    for (argument, parameter) in call.arguments.iter().zip(parameters) {
        let tokens = body[argument.value].tokens;
        if !tokens.is_empty() && !parameter.is_empty() && !repeats_name(body, argument.value, parameter) {
            let hint = Hint { label: format_smolstr!("{parameter}:"), is_placeholder: is_placeholder(parameter) };
            hints.push((body.start(tokens.start), hint));
        }
    }
}

/// Whether an argument is a path that ends in its parameter's name, as `_amount` and `order.amount` do for `amount`.
fn repeats_name(body: &Body, argument: ExprId, parameter: &str) -> bool {
    let Some(name) = body.name_of(argument) else { return false };
    body.word(name).trim_matches('_').eq_ignore_ascii_case(parameter.trim_matches('_'))
        && body[argument].tokens.iter().all(|at| matches!(body.kind(at), Kind::Name | Kind::Dot))
}
