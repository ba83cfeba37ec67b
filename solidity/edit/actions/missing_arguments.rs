//! Fills in the arguments or struct fields that a call lacks.
//!
//! Each gets the variable of its name, if one of a fitting type is in scope, and otherwise a zero for the author to
//! replace. Both are guesses, so the fix is never the preferred one.

use super::shared::spelling::Speller;
use super::shared::zero::zero_of;
use super::{Action, Context};
use crate::edit::Edit;
use crate::edit::verify::Trial;
use crate::sema::code::Code;
use crate::sema::resolve::Verdict;
use crate::sema::types::{Function, FunctionKind, Parameter};
use crate::syntax::Kind;
use crate::syntax::body::{Call, ExprId};
use crate::syntax::text::Span;

/// Each costs a trial.
const MAX_OVERLOADS: usize = 4;

/// `span` is the name of what is called, or the whole call.
pub fn fixes(context: &Context, span: Span) -> Option<Vec<Action>> {
    let view = context.view;
    let code = view.resolver.code_at(view.source, span.start + 1);
    let body = &*code.body;
    let is_marked = |expr: ExprId, call: &Call| {
        body.expr_span(expr) == span || body.name_span(body.without_options(call.callee)) == span
    };
    let expr = body.exprs().find(|&expr| body.call(expr).is_some_and(|call| is_marked(expr, call)))?;
    let call = body.call(expr)?;
    let mut overloads = code.overloads(expr);
    overloads.retain(|it| it.arguments().len() > call.arguments.len() && code.accepts(it, call) != Verdict::No);
    Some(overloads.iter().take(MAX_OVERLOADS).filter_map(|it| fill(context, &code, call, it)).collect())
}

fn fill<'a>(context: &Context<'_, 'a>, code: &Code<'_, 'a>, call: &Call, function: &Function<'a>) -> Option<Action> {
    let view = context.view;
    let body = &*code.body;
    let missing = code.missing_parameters(call, function);
    // A modifier and a base take no names.
    let can_be_named = missing.iter().all(|it| !it.name.is_empty()) && !body.is_invoked(call.callee);
    let gains_from_names = function.kind == FunctionKind::Struct || missing.len() > 1;
    let opens_braces = !call.is_named && call.arguments.is_empty() && can_be_named && gains_from_names;
    if call.is_named && !can_be_named {
        return None;
    }

    let mut speller = Speller::new(view, code.place(call.open));
    let mut arguments = Vec::new();
    let mut has_zeros = false;
    for parameter in &missing {
        let value = match same_named_variable(code, call, parameter) {
            Some(name) => name.to_string(),
            None => {
                has_zeros = true;
                zero_of(context, &mut speller, parameter.symbol?)?
            }
        };
        arguments.push(if call.is_named || opens_braces { format!("{}: {value}", parameter.name) } else { value });
    }
    let mut edits = speller.into_edits();
    edits.push(if opens_braces {
        Edit::insert(body.token_span(call.open).end, format!("{{{}}}", arguments.join(", ")))
    } else {
        append(code, call, &arguments)?
    });

    let names: Vec<String> = missing.iter().map(|it| format!("`{}`", it.name_or_type())).collect();
    let note = if has_zeros { ", with zero values to be replaced" } else { "" };
    let action = Action::new(format!("Fill in {}{note}", names.join(", ")), view.source, edits);
    Trial::new(view.project, &action.edits).removes_errors().then_some(action)
}

/// After the last argument. If that has a line of its own, so has each new one.
fn append(code: &Code, call: &Call, arguments: &[String]) -> Option<Edit> {
    let body = &*code.body;
    let Some(last) = call.arguments.last() else {
        let open = if call.is_named { call.open.next() } else { call.open };
        return Some(Edit::insert(body.token_span(open).end, arguments.join(", ")));
    };
    let value = body[last.value].tokens;
    if value.is_empty() || body.kind(value.end) == Kind::Comma {
        return None;
    }
    let first = last.name.unwrap_or(value.start);
    let separator = if body.starts_line(first) {
        format!(",{}{}", code.source.line_break(), code.source.indent_at(body.start(first)))
    } else {
        ", ".into()
    };
    Some(Edit::insert(body.expr_span(last.value).end, format!("{separator}{}", arguments.join(&separator))))
}

/// The innermost variable that fits and has the parameter's name, but for underscores.
fn same_named_variable<'a>(code: &Code<'_, 'a>, call: &Call, parameter: &Parameter<'a>) -> Option<&'a str> {
    let resolver = code.resolver;
    let wanted = parameter.name.trim_matches('_');
    if wanted.is_empty() {
        return None;
    }
    let place = code.place(call.open);
    let mut visible = resolver.visible(place).into_iter().map(|(_, member)| member);
    let found = visible.find(|member| {
        member.name.trim_matches('_') == wanted
            && member.symbol().is_some_and(|it| it.kind.is_variable())
            && resolver.converts(&resolver.member_type(place, None, member), &parameter.ty) == Verdict::Yes
    })?;
    Some(found.name)
}
