//! Makes a contract abstract, unless something deploys it.

use super::shared::attributes::{self, Attribute};
use super::shared::since;
use super::{Action, Context, Usage};
use crate::edit::Edit;
use crate::syntax::body::ExprKind;
use crate::syntax::outline::Visibility;
use crate::syntax::source::Symbol;

pub fn fix<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>) -> Option<Action> {
    if contract.is_abstract || context.usages(contract).iter().any(|it| it.is_creation() || takes_bytecode(it)) {
        return None;
    }
    let mut edits = vec![Edit::insert(contract.span.start, "abstract ")];
    if let Some(constructor) = contract.constructor()
        && constructor.written_visibility == Some(Visibility::Public)
        && !context.is_before(since::NO_CONSTRUCTOR_VISIBILITY)
    {
        edits.push(attributes::set(constructor, Attribute::Visibility(None))?);
    }
    Some(Action::new(format!("Make `{}` abstract", contract.name), contract.source, edits))
}

/// Whether it is `C` in `type(C).creationCode` or `type(C).runtimeCode`.
fn takes_bytecode(usage: &Usage) -> bool {
    let body = &usage.code.body;
    let Some(parent) = body[usage.expr].parent else { return false };
    let member = body[parent].parent.and_then(|access| body.name_of(access));
    matches!(body[parent].kind, ExprKind::TypeInfo(_))
        && member.is_some_and(|name| matches!(body.word(name), "creationCode" | "runtimeCode"))
}
