//! The fixes that come with a diagnostic of solidx's own checks. Each is a guess until it has been tried.

use super::Action;
use crate::check::{Diagnostic, codes};
use crate::edit::verify::Trial;
use crate::edit::{Edit, View};

pub fn fixes(view: View, diagnostic: &Diagnostic) -> Vec<Action> {
    // A statement is checked only once its syntax is right, so its other errors are not the fix's.
    let adds_missing_token = diagnostic.number() == Some(codes::EXPECTED_TOKEN);
    let mut actions = Vec::new();
    for fix in &diagnostic.fixes {
        let action = Action::new(&fix.title, view.source, vec![Edit::replace(fix.span, &fix.text)]);
        if adds_missing_token || Trial::new(view.project, &action.edits).removes_errors() {
            actions.push(Action { is_preferred: true, ..action });
        }
    }
    actions
}
