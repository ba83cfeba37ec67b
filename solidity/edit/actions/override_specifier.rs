//! Adds, corrects or removes `override` and its list of bases.

use super::Action;
use super::shared::attributes::{self, Attribute};
use super::shared::spelling::Speller;
use crate::edit::View;
use crate::sema::resolve::Place;
use crate::syntax::source::Symbol;

pub fn set<'a>(view: View<'_, 'a>, member: Symbol<'a>) -> Option<Action> {
    let bases = view.resolver.overridden(member);
    if bases.is_empty() {
        return None;
    }
    let mut speller = Speller::new(view, Place::of(member));
    let specifier = speller.override_specifier(&bases)?;
    let mut edits = speller.into_edits();
    edits.push(attributes::set(member, Attribute::Override(Some(&specifier)))?);
    Some(Action::new(format!("Mark `{}` as `{specifier}`", member.name), view.source, edits))
}

pub fn remove(member: Symbol) -> Option<Action> {
    let edit = attributes::set(member, Attribute::Override(None))?;
    Some(Action::new("Remove `override`", member.source, vec![edit]))
}
