//! Code actions: those that the code itself suggests, and mends for solc's complaints.

mod complaints;
mod heads;
mod imports;
mod stubs;

use super::{Edit, Edits, View};
use solidx::{Source, Span};

pub struct Action {
    pub title: String,
    pub edits: Edits,
    /// Which of the complaints it mends.
    pub mends: Option<usize>,
}

/// One of solc's errors or warnings.
pub struct Complaint<'d> {
    pub code: String,
    pub span: Span,
    pub message: &'d str,
}

impl Action {
    fn new(title: impl Into<String>, source: &Source, edits: Vec<Edit>) -> Self {
        Action { title: title.into(), edits: [(source.path.clone(), edits)].into(), mends: None }
    }
}

pub fn code_actions(view: View, span: Span, complaints: &[Complaint]) -> Vec<Action> {
    let mut actions: Vec<Action> = Vec::new();
    for (position, complaint) in complaints.iter().enumerate() {
        let mends = complaints::mends(view, complaint).unwrap_or_default();
        actions.extend(mends.into_iter().map(|action| Action { mends: Some(position), ..action }));
    }
    actions.extend(imports::add_missing(view, span));
    actions.extend(imports::remove_unused(view, span));
    actions.extend(stubs::implement(view, span.start));
    let mut seen = rustc_hash::FxHashSet::default();
    actions.retain(|it| {
        it.edits.keys().all(|path| *path == view.source.path || !view.project.is_dependency(path))
            && seen.insert(it.title.clone())
    });
    actions
}
