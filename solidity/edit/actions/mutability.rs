//! Fixes for a function whose state mutability does not fit its body.

use super::shared::attributes::{self, Attribute};
use super::shared::overriding::mutability_may_override;
use super::{Action, Context, Usage};
use crate::edit::{Edits, View};
use crate::syntax::Kind;
use crate::syntax::body::ExprKind;
use crate::syntax::outline::{DeclKind, StateMutability, Visibility};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;

/// What `function` must be to read the expression at `span`.
pub fn needed_to_read(function: Symbol, span: Span) -> StateMutability {
    // `view` is not enough for `msg.value` in a function that can be called from outside.
    let can_get_ether = function.visibility() >= Some(Visibility::Public) && !function.is_in_library();
    if can_get_ether && span.of(&function.source.text) == "msg.value" {
        StateMutability::Payable
    } else {
        StateMutability::View
    }
}

/// Gives the function this mutability, and loosens that of each caller which could no longer call it.
pub fn fix<'a>(context: &Context<'_, 'a>, function: Symbol<'a>, mutability: StateMutability) -> Option<Action> {
    let View { project, resolver, .. } = context.view;
    if mutability == StateMutability::Payable && !may_be_payable(context, function) {
        return None;
    }
    let for_callers = mutability.min(StateMutability::Nonpayable);
    let is_looser = mutability > mutability_of(function);
    let changed = if is_looser { with_stricter_callers(context, function, for_callers)? } else { vec![function] };
    let new_mutability = |symbol: Symbol<'a>| {
        if symbol == function {
            mutability
        } else if changed.contains(&symbol) {
            for_callers
        } else {
            mutability_of(symbol)
        }
    };
    let may_override = |own, base| mutability_may_override(context, new_mutability(own), new_mutability(base));

    let mut edits = Edits::new();
    for &symbol in changed.iter().filter(|it| it.kind != DeclKind::Modifier) {
        if !resolver.overridden(symbol).into_iter().all(|base| may_override(symbol, base))
            || !project.overriders(resolver, symbol).into_iter().all(|overrider| may_override(overrider, symbol))
        {
            return None;
        }
        let edit = attributes::set(symbol, Attribute::Mutability(new_mutability(symbol)))?;
        edits.entry(symbol.source.path.clone()).or_default().push(edit);
    }
    let callers = match edits.values().flatten().count() {
        0 => return None,
        1 => String::new(),
        2 => ", and adjust its caller".into(),
        functions => format!(", and adjust its {} callers", functions - 1),
    };
    let title = match mutability {
        StateMutability::Nonpayable => format!("Let `{}` change state{callers}", function.name),
        _ => format!("Make `{}` {}{callers}", function.qualified_name(), mutability.as_str()),
    };
    Some(Action::across_files(title, edits))
}

fn mutability_of(symbol: Symbol) -> StateMutability {
    match symbol.kind {
        DeclKind::StateVariable => StateMutability::View,
        _ => symbol.state_mutability.unwrap_or(StateMutability::Nonpayable),
    }
}

/// `function`, its callers that are stricter than `needed`, and theirs. A modifier is passed through.
/// `None` if one of them is used as a value, whose type would change.
fn with_stricter_callers<'a>(
    context: &Context<'_, 'a>,
    function: Symbol<'a>,
    needed: StateMutability,
) -> Option<Vec<Symbol<'a>>> {
    let is_affected = |symbol: Symbol| symbol.kind == DeclKind::Modifier || mutability_of(symbol) < needed;
    let mut found = vec![function];
    let mut visited = 0;
    while let Some(&callee) = found.get(visited) {
        visited += 1;
        if !is_affected(callee) {
            continue;
        }
        for Usage { code, token, expr } in context.usages(callee) {
            let is_called = callee.kind == DeclKind::Modifier || code.body.call_of(expr).is_some();
            // `f.selector` is no call, and no value of the function's type.
            if !is_called && code.body.kind(token.next()) == Kind::Dot {
                continue;
            }
            if !is_called {
                return None;
            }
            if let Some(caller) = code.owner()
                && caller.kind.is_callable()
                && is_affected(caller)
                && !found.contains(&caller)
            {
                found.push(caller);
            }
        }
    }
    Some(found)
}

fn may_be_payable<'a>(context: &Context<'_, 'a>, function: Symbol<'a>) -> bool {
    let Some(contract) = function.contract() else { return false };
    if contract.kind == DeclKind::Library || function.visibility() < Some(Visibility::Public) {
        return false;
    }
    if function.kind != DeclKind::Fallback {
        return true;
    }
    // Only a payable address converts to a contract that takes plain Ether.
    let takes_ether_already = context.view.resolver.all_members(contract).iter().any(|it| it.kind == DeclKind::Receive);
    takes_ether_already || !context.usages(contract).iter().any(converts_plain_address)
}

/// Whether it is `C` in `C(a)`, as opposed to `C(payable(a))`.
fn converts_plain_address(usage: &Usage) -> bool {
    let body = &usage.code.body;
    let Some(call) = body.call_of(usage.expr).and_then(|it| body.call(it)) else { return false };
    if call.callee != usage.expr || body.is_invoked(usage.expr) {
        return false;
    }
    let inner_call = call.arguments.first().and_then(|argument| body.call(argument.value));
    !inner_call.is_some_and(|inner| matches!(body[inner.callee].kind, ExprKind::PayableAddress))
}
