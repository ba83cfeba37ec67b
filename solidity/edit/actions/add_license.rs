//! Adds an SPDX line.

use super::Action;
use super::shared::directives::top;
use crate::edit::{Edit, View};

/// The licence is the user's to choose: this grants none.
pub fn fix(view: View) -> Action {
    let line = format!("// SPDX-License-Identifier: UNLICENSED{}", view.source.line_break());
    Action::new("Add an SPDX line", view.source, vec![Edit::insert(top(view.source), line)])
}
