//! Code actions: fixes for diagnostics, and assists, which the code at the cursor suggests. Each has a file of its own.
//!
//! An action is offered only where its result compiles. One that cannot be completed is left out whole.

mod add_abstract;
mod add_license;
mod add_pragma;
mod add_virtual;
mod all_imports;
mod attach_library;
mod base_arguments;
mod base_order;
mod bind_operator;
mod checksum;
mod conversions;
mod data_location;
mod declare;
mod fixes;
mod gained_parameters;
mod lints;
mod missing_arguments;
mod missing_import;
mod mutability;
mod organize_imports;
mod override_specifier;
mod qualify;
mod shared;
mod stubs;
mod suggestions;
mod unused_import;
mod unused_variable;
mod visibility;

pub use all_imports::add_missing as add_missing_imports;
pub use attach_library::{NewUsing, is_attachable, new_usings};
pub use organize_imports::organize as organize_imports;
pub use qualify::can_emit_foreign_events;
pub use shared::spelling::Speller;
pub use stubs::overrides;
pub use unused_import::is_selected as is_import_selected;

use super::{Edit, Edits, View};
use crate::check::Diagnostic;
use crate::syntax::source::Source;
use crate::syntax::text::Span;
use rustc_hash::FxHashSet;
use shared::context::{Context, Usage};

pub struct Action {
    pub title: String,
    pub edits: Edits,
    /// The position of the diagnostic that it fixes. An assist has none.
    pub fixes: Option<usize>,
    /// It is the one plain remedy, which an editor may take without asking.
    pub is_preferred: bool,
}

impl Action {
    fn new(title: impl Into<String>, source: &Source, edits: Vec<Edit>) -> Self {
        Action::across_files(title, [(source.path.clone(), edits)].into())
    }

    fn across_files(title: impl Into<String>, edits: Edits) -> Self {
        Action { title: title.into(), edits, fixes: None, is_preferred: false }
    }
}

/// The fixes for `diagnostics`, then the assists for the selection `span`.
pub fn code_actions(view: View, span: Span, diagnostics: &[Diagnostic]) -> Vec<Action> {
    let context = Context::new(view);
    let mut actions: Vec<Action> = Vec::new();
    for (position, diagnostic) in diagnostics.iter().enumerate() {
        let fixes = fixes::for_diagnostic(&context, diagnostic);
        actions.extend(fixes.into_iter().map(|action| Action { fixes: Some(position), ..action }));
    }
    actions.extend(missing_import::in_selection(&context, span));
    actions.extend(unused_import::in_selection(view, span));
    actions.extend(stubs::implement(&context, span.start));

    let may_edit = |path: &String| *path == view.source.path || !view.project.is_dependency(path);
    actions.retain(|action| action.edits.keys().all(may_edit));
    without_repeats(actions)
}

/// Two diagnostics, or a diagnostic and an assist, can lead to one action.
fn without_repeats(actions: Vec<Action>) -> Vec<Action> {
    let mut seen = FxHashSet::default();
    let mut distinct = Vec::new();
    for action in actions {
        let first_edit = action.edits.values().flatten().next().map(|edit| edit.span);
        if seen.insert((action.title.clone(), first_edit)) {
            distinct.push(action);
        }
    }
    distinct
}
