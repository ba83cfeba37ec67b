//! Copies a body from a base into a derived contract, if each name in it can mean there what it meant.

use crate::edit::View;
use crate::edit::actions::shared::spelling::Speller;
use crate::sema::code::{Code, Meaning};
use crate::sema::resolve::{Place, Via};
use crate::sema::types::Def;
use crate::syntax::body::{ExprKind, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Kind, TokenId};

pub struct Copied {
    /// Each with its arguments.
    pub modifiers: Vec<String>,
    /// What stands between the braces, without the indentation that all lines share.
    pub lines: Vec<String>,
}

pub fn of<'a>(view: View<'_, 'a>, speller: &mut Speller<'_, 'a>, place: Place<'a>, base: Symbol<'a>) -> Option<Copied> {
    let code = view.resolver.code_declaring(base);
    let body = &code.body;
    if !body.errors.is_empty() {
        return None;
    }
    let mut modifiers = Vec::new();
    for statement in body.stmts() {
        if let StmtKind::Invocation(invocation) = body[statement].kind {
            modifiers.push(respell(&code, speller, place, body.expr_span(invocation))?);
        }
    }
    let block = body.span_of(body[body.block?].tokens);
    let without_braces = Span::new(block.start + 1, block.end - 1);
    let inside = respell(&code, speller, place, without_braces)?;
    Some(Copied { modifiers, lines: unindented(&inside) })
}

/// Whether two declarations have the same words, which refer to the same things.
pub fn are_alike<'a>(view: View<'_, 'a>, one: Symbol<'a>, other: Symbol<'a>) -> bool {
    let words = |symbol: Symbol<'a>| {
        let code = view.resolver.code_declaring(symbol);
        let outer_target = |at| code.target(at).filter(|it| it.is_global());
        code.body.tokens().iter().map(|at| (code.body.word(at), outer_target(at))).collect::<Vec<_>>()
    };
    words(one) == words(other)
}

/// The text at `span`, as it must be written at `place`.
fn respell<'a>(code: &Code<'_, 'a>, speller: &mut Speller<'_, 'a>, place: Place<'a>, span: Span) -> Option<String> {
    let body = &code.body;
    let mut text = String::new();
    let mut copied = span.start;
    for at in body.tokens().iter().filter(|&at| span.contains(body.start(at))) {
        text += Span::new(copied, body.start(at)).of(body.text);
        text += &respell_token(code, speller, place, at)?;
        copied = body.token_span(at).end;
    }
    Some(text + Span::new(copied, span.end).of(body.text))
}

fn respell_token<'a>(
    code: &Code<'_, 'a>,
    speller: &mut Speller<'_, 'a>,
    place: Place<'a>,
    at: TokenId,
) -> Option<String> {
    let body = &code.body;
    let resolver = code.resolver;
    let word = body.word(at);
    // Indenting would change a string that spans lines, and `super` starts its search one contract earlier.
    if (body.kind(at) == Kind::String && word.contains('\n')) || word == "super" {
        return None;
    }
    if body.kind(at) != Kind::Name {
        return Some(word.into());
    }
    let Some(expr) = body.named_by(at) else {
        // Assembly may not declare a name that is visible.
        let is_declared_in_yul = body.is_in_yul(at) && matches!(code.meaning(at), Meaning::Declares(_));
        let clashes = is_declared_in_yul && !resolver.lookup(place, word).is_empty();
        return (!clashes).then(|| word.into());
    };
    if let ExprKind::Member { base, .. } = body[expr].kind {
        // The `using` directive may not apply in the derived contract.
        if let Some(member) = code.member(expr)
            && member.via == Via::Attached
            && !resolver.members(place, code.type_of(base), Some(word)).contains(&member)
        {
            return None;
        }
        return Some(word.into());
    }
    respell_name(code, speller, place, at)
}

/// For a name that is looked up in the scopes around it.
fn respell_name<'a>(
    code: &Code<'_, 'a>,
    speller: &mut Speller<'_, 'a>,
    place: Place<'a>,
    at: TokenId,
) -> Option<String> {
    let body = &code.body;
    let resolver = code.resolver;
    let word = body.word(at);
    let Meaning::Uses(target) = code.meaning(at) else { return None };
    let mut visible = resolver.lookup(place, word).into_iter().filter_map(|it| it.symbol());
    let Def::Symbol(meant) = target.def else {
        let is_builtin_hidden = !body.is_in_yul(at) && visible.next().is_some();
        return (!is_builtin_hidden).then(|| word.into());
    };
    // A virtual call already led to the most derived function.
    let stands_for_it =
        |other: Symbol<'a>| other == meant || (meant.is_virtual && resolver.could_override(other, meant));
    if !meant.is_global() || visible.any(stands_for_it) {
        return Some(word.into());
    }
    if meant.parent().is_some() || meant.kind == DeclKind::Namespace || body.is_in_yul(at) {
        return None;
    }
    // A local must not hide the new spelling.
    let spelled = speller.name(meant)?;
    let first_name = spelled.split('.').next()?;
    let is_hidden = spelled != word && body.tokens().iter().any(|it| body.word(it) == first_name);
    (!is_hidden).then_some(spelled)
}

fn unindented(text: &str) -> Vec<String> {
    let mut lines = text.trim_end().lines();
    let after_brace = lines.next().map(str::trim).filter(|it| !it.is_empty());
    let indent_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared_indent = lines.clone().filter(|line| !line.trim().is_empty()).map(indent_of).min().unwrap_or(0);
    let further = lines.map(|line| line.get(shared_indent..).unwrap_or_default());
    after_brace.into_iter().chain(further).map(String::from).collect()
}
