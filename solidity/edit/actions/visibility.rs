//! Fixes for a visibility that is missing or wrong.

use super::heads::{Attribute, set};
use super::overriding::visibility_may_override;
use super::{Action, Context, Usage};
use crate::sema::resolve::Via;
use crate::sema::types::{FunctionKind, Type};
use crate::syntax::body::ExprKind;
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::{Location, StateMutability, Visibility};
use crate::syntax::source::Symbol;

/// One for each visibility that the function's head, its overriding and its callers allow.
pub fn fixes<'a>(context: &Context<'_, 'a>, function: Symbol<'a>) -> Vec<Action> {
    let usages = context.usages(function);
    let choices = [Visibility::Public, Visibility::External, Visibility::Internal, Visibility::Private].into_iter();
    let fitting = choices.filter(|&it| {
        Some(it) != function.written_visibility
            && suits_head(context, function, it)
            && suits_overriding(context, function, it)
            && usages.iter().all(|usage| suits_usage(function, usage, it))
    });
    let actions = fitting.filter_map(|it| {
        let title = format!("Make `{}` {}", function.qualified_name(), it.as_str());
        Some(Action::new(title, function.source, vec![set(function, Attribute::Visibility(Some(it)))?]))
    });
    actions.collect()
}

fn suits_head<'a>(context: &Context<'_, 'a>, function: Symbol<'a>, visibility: Visibility) -> bool {
    let Some(contract) = function.contract() else { return false };
    let is_exposed = visibility >= Visibility::Public;
    let suits_kind = match function.kind {
        DeclKind::Constructor => {
            visibility == Visibility::Public || visibility == Visibility::Internal && contract.is_abstract
        }
        DeclKind::Function if contract.kind != DeclKind::Interface => true,
        _ => visibility == Visibility::External,
    };
    let suits_slot = |slot: Symbol<'a>| {
        let is_internal_function = matches!(
            context.view.resolver.variable_type(slot).innermost(),
            Type::Function(it) if it.kind != FunctionKind::External
        );
        let suits_location = match slot.location {
            Some(Location::Storage) => !is_exposed || contract.kind == DeclKind::Library,
            Some(location) if slot.kind == DeclKind::Parameter && context.ties_calldata_to_external() => {
                (location == Location::Calldata) == (visibility == Visibility::External)
            }
            _ => true,
        };
        suits_location && !(is_exposed && is_internal_function)
    };
    suits_kind
        && (is_exposed || function.state_mutability != Some(StateMutability::Payable))
        && (visibility != Visibility::Private || !function.is_virtual)
        && function.parameters().chain(function.returns()).all(suits_slot)
}

fn suits_overriding<'a>(context: &Context<'_, 'a>, function: Symbol<'a>, visibility: Visibility) -> bool {
    let (project, resolver) = (context.view.project, context.view.resolver);
    let follows = |base: &Symbol| base.written_visibility.is_none_or(|it| visibility_may_override(visibility, it));
    let leads = |heir: &Symbol| match heir.kind {
        DeclKind::StateVariable => visibility == Visibility::External,
        _ => heir.written_visibility.is_none_or(|it| visibility_may_override(it, visibility)),
    };
    resolver.overridden(function).iter().all(follows) && project.overriders(resolver, function).iter().all(leads)
}

fn suits_usage<'a>(function: Symbol<'a>, Usage { code, token, expr }: &Usage<'_, 'a>, visibility: Visibility) -> bool {
    let Some(member) = code.member(*expr) else { return true };
    let is_within = code.place(*token).contract == function.contract();
    match (member.via, visibility) {
        (Via::Instance | Via::ContractName, _) => visibility >= Visibility::Public,
        (_, Visibility::External) => function.is_in_library() && !is_within,
        (_, Visibility::Private) => is_within && matches!(code.body[*expr].kind, ExprKind::Name(_)),
        _ => true,
    }
}
