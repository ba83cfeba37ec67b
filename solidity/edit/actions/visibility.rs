//! Fixes for a visibility that is missing or wrong.

use super::shared::attributes::{self, Attribute};
use super::shared::overriding::visibility_may_override;
use super::{Action, Context, Usage};
use crate::edit::View;
use crate::sema::resolve::Via;
use crate::sema::types::{FunctionKind, Type};
use crate::syntax::body::ExprKind;
use crate::syntax::outline::{DeclKind, Location, StateMutability, Visibility};
use crate::syntax::source::Symbol;

/// One for each visibility that the function's head, its overriding and its callers allow.
pub fn fixes<'a>(context: &Context<'_, 'a>, function: Symbol<'a>) -> Vec<Action> {
    let usages = context.usages(function);
    let mut actions = Vec::new();
    for visibility in [Visibility::Public, Visibility::External, Visibility::Internal, Visibility::Private] {
        if function.written_visibility != Some(visibility)
            && suits_head(context, function, visibility)
            && suits_overriding(context.view, function, visibility)
            && usages.iter().all(|usage| suits_usage(function, usage, visibility))
            && let Some(edit) = attributes::set(function, Attribute::Visibility(Some(visibility)))
        {
            let title = format!("Make `{}` {}", function.qualified_name(), visibility.as_str());
            actions.push(Action::new(title, function.source, vec![edit]));
        }
    }
    actions
}

fn suits_head<'a>(context: &Context<'_, 'a>, function: Symbol<'a>, visibility: Visibility) -> bool {
    let Some(contract) = function.contract() else { return false };
    let is_exposed = visibility >= Visibility::Public;
    let suits_kind = match function.kind {
        DeclKind::Constructor => {
            visibility == Visibility::Public || (visibility == Visibility::Internal && contract.is_abstract)
        }
        DeclKind::Function if contract.kind != DeclKind::Interface => true,
        _ => visibility == Visibility::External,
    };
    let suits_variable = |variable: Symbol<'a>| {
        let is_internal_function = matches!(
            context.view.resolver.variable_type(variable).innermost(),
            Type::Function(it) if it.kind != FunctionKind::External
        );
        let suits_location = match variable.location {
            Some(Location::Storage) => !is_exposed || contract.kind == DeclKind::Library,
            Some(location) if variable.kind == DeclKind::Parameter && context.ties_calldata_to_external() => {
                (location == Location::Calldata) == (visibility == Visibility::External)
            }
            _ => true,
        };
        suits_location && !(is_exposed && is_internal_function)
    };
    suits_kind
        && (is_exposed || function.state_mutability != Some(StateMutability::Payable))
        && (visibility != Visibility::Private || !function.is_virtual)
        && function.parameters().chain(function.returns()).all(suits_variable)
}

fn suits_overriding<'a>(view: View<'_, 'a>, function: Symbol<'a>, visibility: Visibility) -> bool {
    let suits_base =
        |base: &Symbol| base.written_visibility.is_none_or(|theirs| visibility_may_override(visibility, theirs));
    let suits_overrider = |overrider: &Symbol| match overrider.kind {
        DeclKind::StateVariable => visibility == Visibility::External,
        _ => overrider.written_visibility.is_none_or(|theirs| visibility_may_override(theirs, visibility)),
    };
    view.resolver.overridden(function).iter().all(suits_base)
        && view.project.overriders(view.resolver, function).iter().all(suits_overrider)
}

fn suits_usage<'a>(function: Symbol<'a>, usage: &Usage<'_, 'a>, visibility: Visibility) -> bool {
    let code = &usage.code;
    let Some(member) = code.member(usage.expr) else { return true };
    if matches!(member.via, Via::Instance | Via::ContractName) {
        return visibility >= Visibility::Public;
    }
    let is_in_own_contract = code.place(usage.token).contract == function.contract();
    match visibility {
        Visibility::External => function.is_in_library() && !is_in_own_contract,
        Visibility::Private => is_in_own_contract && matches!(code.body[usage.expr].kind, ExprKind::Name(_)),
        Visibility::Public | Visibility::Internal => true,
    }
}
