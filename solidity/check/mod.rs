//! solidx's own checks: what solc would say of a file, under solc's codes, without solc.
//!
//! A check speaks only when it is certain. Whatever rests on a missing import, an unread declaration or a statement with
//! a syntax error is passed over, so one mistake gives one diagnostic. There is a file for each family of checks, with
//! its tests. Most look at one piece, and a piece that was clean is not looked at again until it or a declaration
//! changes: see [`CleanPieces`].

mod arguments;
mod builtins;
mod casts;
mod clean;
pub mod codes;
mod diagnostic;
mod dialect;
mod duplicates;
mod imports;
mod in_file;
mod inheritance;
mod locations;
mod malformed;
mod mutability;
mod names;
mod operators;
mod overrides;
mod position;
mod syntax;
#[cfg(test)]
mod testing;
mod unused;
mod values;
mod visibility;
mod wording;

pub use clean::CleanPieces;
pub use diagnostic::{Diagnostic, DiagnosticCode, Fix, Origin, Related, Severity};
pub use dialect::Dialect;
pub use in_file::InFile;
pub use inheritance::bases_without_arguments;
pub use locations::allowed_locations;
pub use names::nearest;
pub use position::{Position, Range};
pub use syntax::nesting_error;

use crate::project::compiler::CompilerSettings;
use crate::sema::code::Code;
use crate::sema::resolve::{Resolver, World};
use crate::syntax::body::{ExprId, Form, FullExprId};
use crate::syntax::source::Source;
use crate::syntax::text::Span;
use names::Suggestions;
use rustc_hash::FxHashSet;

/// The diagnostics of a file, in the order of its text.
pub fn check<'a>(
    world: &'a dyn World,
    source: &'a Source,
    settings: &CompilerSettings,
    clean: &mut CleanPieces,
) -> Vec<Diagnostic> {
    check_until(world, source, settings, clean, &|| false).unwrap_or_default()
}

/// As `check`, but `None` if `should_stop` says so between two pieces. Those found clean so far are remembered.
pub fn check_until<'a>(
    world: &'a dyn World,
    source: &'a Source,
    settings: &CompilerSettings,
    clean: &mut CleanPieces,
    should_stop: &dyn Fn() -> bool,
) -> Option<Vec<Diagnostic>> {
    if let Some(refusal) = source.outline.refusal() {
        let start = source.outline.pieces.last().map_or(0, |it| it.span.start);
        let message = format!("not read: {refusal}");
        return Some(vec![Diagnostic::new(Origin::Solidx, Severity::Error, None, Span::new(start, start), message)]);
    }
    let resolver = Resolver::without_bindings(world);
    let dialect = Dialect::of(source, settings);
    let nesting = syntax::nesting_error(source);
    let is_nested_well = nesting.is_none() && syntax::has_closed_blocks(source);
    let mut found = Vec::new();
    let mut still_clean = FxHashSet::default();
    let mut remember = |key: u64, find: &mut dyn FnMut() -> Vec<Diagnostic>| {
        let (diagnostics, outcome) =
            resolver.watch_limit(|| if clean.hashes.contains(&key) { Vec::new() } else { find() });
        if diagnostics.is_empty() && outcome.is_ok() {
            still_clean.insert(key);
        }
        diagnostics
    };
    let suggestions = Suggestions::default();
    let mut has_stray_code = false;
    for (position, piece) in source.outline.code_pieces().iter().enumerate() {
        if should_stop() {
            clean.hashes.extend(still_clean);
            return None;
        }
        // What follows a brace too few or too many is all out of place. Only the first of it is reported.
        let is_stray = piece.form == Form::Variable && piece.is_unread && !is_nested_well;
        if is_stray && has_stray_code {
            continue;
        }
        has_stray_code |= is_stray;
        let key = clean.key(source, position, piece);
        found.extend(remember(key, &mut || {
            check_piece(&resolver.code_of(source, piece), &dialect, &suggestions, is_nested_well)
        }));
    }
    if !has_stray_code && syntax::has_closed_blocks(source) {
        found.extend(nesting);
    }
    if source.first_gap().is_none() {
        found.extend(remember(CleanPieces::FILE_LEVEL, &mut || duplicates::at_file_level(&resolver, source, &dialect)));
        // These rest on the bodies of other pieces.
        found.extend(mutability::through_modifiers(&resolver, source, &dialect));
        found.extend(unused::imports(&resolver, source));
    }
    clean.hashes = still_clean;
    found.retain(|it| it.severity == Severity::Error || !settings.ignored.hides(&source.path, it.number()));
    found.sort_by_key(|it| (it.span, it.number()));
    Some(found)
}

/// The first syntax error of a file, which takes no inference to find.
pub fn first_syntax_error<'a>(
    world: &'a dyn World,
    source: &'a Source,
    settings: &CompilerSettings,
) -> Option<Diagnostic> {
    let resolver = Resolver::without_bindings(world);
    let dialect = Dialect::of(source, settings);
    let in_piece = |piece| syntax_errors(&resolver.code_of(source, piece), &dialect).into_iter().next();
    source.outline.code_pieces().iter().find_map(in_piece).or_else(|| syntax::nesting_error(source))
}

/// The syntax errors of one piece. Braces that do not pair across pieces are left to [`nesting_error`].
pub fn syntax_errors(code: &Code, dialect: &Dialect) -> Vec<Diagnostic> {
    let mut checker = Checker { code, dialect, suggestions: &Suggestions::default(), found: Vec::new() };
    checker.syntax();
    checker.found.extend(malformed::first(code, dialect));
    checker.found
}

/// The checks of one piece, and what they have found.
struct Checker<'c, 'r, 'a> {
    code: &'c Code<'r, 'a>,
    dialect: &'c Dialect,
    suggestions: &'c Suggestions,
    found: Vec<Diagnostic>,
}

fn check_piece(code: &Code, dialect: &Dialect, suggestions: &Suggestions, is_nested_well: bool) -> Vec<Diagnostic> {
    let mut checker = Checker { code, dialect, suggestions, found: syntax_errors(code, dialect) };
    if !is_nested_well {
        return checker.found;
    }
    checker.import();
    checker.duplicates();
    if code.source.first_gap().is_none()
        && let Some(owner) = code.owner()
    {
        checker.visibility(owner);
        checker.overrides(owner);
        checker.inheritance(owner);
    }
    // A variable in the wrong location has the wrong type wherever it is used.
    let has_locations = !checker.reports(Checker::locations);
    for full in code.body.full_exprs().filter(|&it| !code.body[code.body[it].statement].is_broken) {
        let has_wrong_name = checker.reports(|checker| checker.names(full));
        if has_wrong_name || !has_locations {
            continue;
        }
        let has_wrong_type = checker.reports(|checker| checker.types(full));
        if !has_wrong_type {
            checker.mutability(full);
        }
    }
    checker.empty_returns();
    if checker.found.is_empty() && code.body.errors.is_empty() {
        checker.unused_variables();
    }
    checker.found
}

impl Checker<'_, '_, '_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.found.push(diagnostic);
    }

    /// Runs a check, and says whether it found anything.
    fn reports(&mut self, check: impl FnOnce(&mut Self)) -> bool {
        let before = self.found.len();
        check(self);
        self.found.len() > before
    }

    fn span(&self, expr: ExprId) -> Span {
        self.code.body.expr_span(expr)
    }

    /// The first fault of type in a full expression, from the inside out. Those around it may follow from it.
    fn types(&mut self, full: FullExprId) {
        let body = &self.code.body;
        let fault = |expr| self.operator(expr).or_else(|| self.call(expr)).or_else(|| self.value(expr));
        let first = body.subtree(body[full].root).find_map(fault);
        self.found.extend(first);
    }
}
