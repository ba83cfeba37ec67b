//! Adds the version pragma that solc proposes.

use super::Action;
use super::shared::directives::pragma_at_top;
use crate::edit::View;

/// solc's `message` has the pragma in quotes.
pub fn fix(view: View, message: &str) -> Option<Action> {
    let pragma = message.split('"').find(|it| it.starts_with("pragma solidity") && it.ends_with(';'))?;
    Some(Action::new(format!("Add `{pragma}`"), view.source, vec![pragma_at_top(view.source, pragma)]))
}
