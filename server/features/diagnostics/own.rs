//! Runs the library's checks on a file, and leaves out what the rest of the project shows to be no fault.

use super::Diagnostic;
use crate::cache::{Basis, Cached, Done};
use crate::features::View;
use rustc_hash::FxHashMap;
use solidx::Span;
use solidx::check::codes;
use solidx::check::{self, CleanPieces};
use solidx::edit::imports::{is_passed_on, local_name_at};
use solidx::project::resolution::Unresolved;
use std::cell::Cell;

/// After so many runs in a row that were stopped no further on than an earlier one, the next is not stopped.
const MAX_STALLS: u32 = 10;

/// What is kept from one check of a file to the next.
#[derive(Default)]
pub struct OwnChecks {
    /// Rests on the names of other files.
    clean: Cached<Clean>,
    /// For an imported name that the file does not use, whether another file gets it through this one.
    passed_on: Cached<FxHashMap<String, bool>>,
    progress: Cached<Progress>,
}

#[derive(Default)]
struct Clean {
    pieces: CleanPieces,
    /// After an edit of the file's own declarations, only the pieces that it can affect are forgotten.
    own_edits_followed: Done,
}

/// How far the stopped runs on one text have got. A run passes over the pieces that were found clean, but checks the
/// broken ones again. With enough of those, a steady stream of requests would stop every run at the same place.
#[derive(Default)]
struct Progress {
    pieces: usize,
    stalls: u32,
}

impl Progress {
    fn note_stop(&mut self, pieces: usize) {
        self.stalls = if pieces > self.pieces { 0 } else { self.stalls + 1 };
        self.pieces = self.pieces.max(pieces);
    }
}

impl OwnChecks {
    /// `None` if `should_stop` said so. The next run goes on from there.
    pub fn run(&mut self, view: View, should_stop: &dyn Fn() -> bool) -> Option<Vec<Diagnostic>> {
        let mut found = self.in_file(view, should_stop)?;
        if view.project.is_dependency(&view.source.path) {
            found.retain(|diagnostic| !diagnostic.is_unnecessary);
        }
        // Only the index knows who imports this file.
        let knows_importers = view.project.index.is_some();
        found.retain(|diagnostic| {
            !diagnostic.is_unused_import() || (knows_importers && !self.is_passed_on(view, diagnostic.span))
        });
        Some(found)
    }

    /// As `run`, without warnings and hints.
    pub fn errors(&mut self, view: View, should_stop: &dyn Fn() -> bool) -> Option<Vec<Diagnostic>> {
        Some(self.in_file(view, should_stop)?.into_iter().filter(Diagnostic::is_error).collect())
    }

    fn in_file(&mut self, view: View, should_stop: &dyn Fn() -> bool) -> Option<Vec<Diagnostic>> {
        let mut found: Vec<Diagnostic> = self.check(view, should_stop)?.into_iter().map(fade_if_unnecessary).collect();
        let is_missing_import = |diagnostic: &Diagnostic| diagnostic.number() == Some(codes::IMPORT_NOT_FOUND);
        // Only the index knows the remappings. Until there is one, a missing import is for `solidx check` to report.
        if view.project.index.is_none() {
            found.retain(|diagnostic| !is_missing_import(diagnostic));
        }
        for missing in found.iter_mut().filter(|diagnostic| is_missing_import(diagnostic)) {
            if let Some(message) = why_missing(view, missing.span) {
                missing.message = message;
            }
        }
        Some(found)
    }

    fn check(&mut self, view: View, should_stop: &dyn Fn() -> bool) -> Option<Vec<Diagnostic>> {
        let View { project, source, .. } = view;
        let clean = self.clean.current(project.stamp(&[Basis::NamesOutside(&source.path)]));
        if clean.own_edits_followed.begin(project.stamp(&[Basis::Names])) {
            clean.pieces.follow(view.resolver, source);
        }
        let progress = self.progress.current(project.stamp(&[Basis::Names, Basis::Buffers]));
        let may_stop = progress.stalls < MAX_STALLS;
        let pieces_reached = Cell::new(0);
        let before_piece = || {
            pieces_reached.update(|count| count + 1);
            may_stop && should_stop()
        };
        let found = check::check_until(project, source, &project.compiler, &mut clean.pieces, &before_piece);
        match found {
            Some(_) => *progress = Progress::default(),
            None => progress.note_stop(pieces_reached.get()),
        }
        found
    }

    /// Whether another file uses the imported name at `span`, which it gets through this one.
    pub fn is_passed_on(&mut self, view: View, span: Span) -> bool {
        let Some(name) = local_name_at(view.source, span.start) else { return false };
        let stamp = view.project.stamp(&[Basis::Names, Basis::BuffersOutside(&view.source.path)]);
        *self.passed_on.current(stamp).entry(name.into()).or_insert_with(|| is_passed_on(view.for_edits(), &[name]))
    }

    /// Whether a run since the last call has rested on what the file's importers use.
    pub fn forget_importers(&mut self) -> bool {
        !std::mem::take(&mut self.passed_on).latest().is_empty()
    }
}

fn fade_if_unnecessary(found: Diagnostic) -> Diagnostic {
    if found.is_unnecessary { found.faded() } else { found }
}

/// The build tool's rule that an import breaks, if it is not simply that no file is there.
fn why_missing(View { project, source, .. }: View, path_span: Span) -> Option<String> {
    let import = source.outline.imports.iter().find(|it| it.path_span == path_span)?;
    let exists = |path: &str| project.absolute(path).is_file();
    let cause = project.imports.resolve(&source.path, &import.path, &exists).err()?;
    (cause != Unresolved::NoFile).then(|| format!("cannot import \"{}\": {cause}", import.path))
}
