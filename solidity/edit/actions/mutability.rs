//! Fixes for a function whose state mutability does not fit its body.

use super::heads::{Attribute, set};
use super::overriding::mutability_may_override;
use super::{Action, Context, Usage};
use crate::edit::Edits;
use crate::syntax::Kind;
use crate::syntax::body::ExprKind;
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::{StateMutability, Visibility};
use crate::syntax::source::Symbol;

/// Gives the function this mutability, and loosens that of each caller which could no longer call it.
pub fn fix<'a>(context: &Context<'_, 'a>, function: Symbol<'a>, mutability: StateMutability) -> Option<Action> {
    let (project, resolver) = (context.view.project, context.view.resolver);
    if mutability == StateMutability::Payable && !may_be_payable(context, function) {
        return None;
    }
    let mut changed = vec![function];
    let for_callers = mutability.min(StateMutability::Nonpayable);
    if mutability > mutability_of(function) {
        add_callers(context, &mut changed, for_callers)?;
    }
    let after = |it: Symbol<'a>| match it {
        _ if it == function => mutability,
        _ if changed.contains(&it) => for_callers,
        _ => mutability_of(it),
    };
    let mut edits = Edits::new();
    for &symbol in changed.iter().filter(|it| it.kind != DeclKind::Modifier) {
        let may_override = |own, base| mutability_may_override(context, after(own), after(base));
        if !resolver.overridden(symbol).into_iter().all(|base| may_override(symbol, base))
            || !project.overriders(resolver, symbol).into_iter().all(|heir| may_override(heir, symbol))
        {
            return None;
        }
        edits.entry(symbol.source.path.clone()).or_default().push(set(symbol, Attribute::Mutability(after(symbol)))?);
    }
    let callers = match edits.values().map(Vec::len).sum::<usize>().checked_sub(1)? {
        0 => String::new(),
        1 => ", and adjust its caller".into(),
        count => format!(", and adjust its {count} callers"),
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

/// Adds to `changed` the callers that are stricter than `needed`, and theirs. A modifier is passed through.
/// `None` if one of them is used as a value, whose type would change.
fn add_callers<'a>(context: &Context<'_, 'a>, changed: &mut Vec<Symbol<'a>>, needed: StateMutability) -> Option<()> {
    let mut next = 0;
    while let Some(&callee) = changed.get(next) {
        next += 1;
        if callee.kind != DeclKind::Modifier && mutability_of(callee) >= needed {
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
            let caller = code.owner().filter(|it| it.kind.is_callable() && !changed.contains(it));
            changed.extend(caller.filter(|&it| it.kind == DeclKind::Modifier || mutability_of(it) < needed));
        }
    }
    Some(())
}

fn may_be_payable<'a>(context: &Context<'_, 'a>, function: Symbol<'a>) -> bool {
    let Some(contract) = function.contract().filter(|it| it.kind != DeclKind::Library) else { return false };
    // Only a payable address converts to a contract that takes plain Ether.
    let breaks_a_conversion = || {
        let members = context.view.resolver.all_members(contract);
        let is_conversion = |Usage { code, expr, .. }: &Usage| {
            let body = &code.body;
            let call = body
                .call_of(*expr)
                .and_then(|it| body.call(it))
                .filter(|it| it.callee == *expr && !body.is_invoked(*expr));
            let is_paid =
                |value| body.call(value).is_some_and(|it| matches!(body[it.callee].kind, ExprKind::PayableAddress));
            call.is_some_and(|call| !call.arguments.first().is_some_and(|it| is_paid(it.value)))
        };
        !members.iter().any(|it| it.kind == DeclKind::Receive) && context.usages(contract).iter().any(is_conversion)
    };
    function.visibility() >= Some(Visibility::Public) && !(function.kind == DeclKind::Fallback && breaks_a_conversion())
}
