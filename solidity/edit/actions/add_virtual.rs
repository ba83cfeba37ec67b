//! Makes a function or a modifier virtual.

use super::Action;
use super::shared::attributes::{self, Attribute};
use crate::edit::{Edits, View};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

/// For all that `member` overrides and may not.
pub fn to_bases_of<'a>(view: View<'_, 'a>, member: Symbol<'a>) -> Option<Action> {
    let mut bases = view.resolver.overridden(member);
    bases.retain(|base| !base.is_virtual && base.has_body());
    fix(&bases)
}

pub fn fix(members: &[Symbol]) -> Option<Action> {
    if members.is_empty() {
        return None;
    }
    let mut edits = Edits::new();
    for &member in members {
        let is_inheritable = member.contract()?.kind == DeclKind::Contract && !member.is_private();
        if !is_inheritable || matches!(member.kind, DeclKind::Constructor | DeclKind::StateVariable) {
            return None;
        }
        edits.entry(member.source.path.clone()).or_default().push(attributes::set(member, Attribute::Virtual)?);
    }
    let names: Vec<String> = members.iter().map(|it| format!("`{}`", it.qualified_name())).collect();
    Some(Action::across_files(format!("Make {} virtual", names.join(" and ")), edits))
}
