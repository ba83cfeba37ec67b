//! Folding: bodies, brackets over several lines, runs of comments and runs of imports.

use solidx::syntax::comments;
use solidx::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

/// Lines, from 0. The last one is hidden too; a closing bracket that starts its line is left out, so it stays in view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fold {
    pub first: u32,
    pub last: u32,
    pub kind: FoldKind,
}

/// Imports fold as one across this many other lines.
const LINES_BETWEEN_IMPORTS: u32 = 1;

pub fn folding_ranges(source: &Source) -> Vec<Fold> {
    let contracts = source.top_level().filter(|it| it.kind.is_contract() && it.has_body());
    let mut folds: Vec<Fold> = contracts.map(|it| bracketed(source, it.scope.start, it.scope.end - 1)).collect();
    let mut runs: Vec<Fold> = Vec::new();
    for import in &source.outline.imports {
        extend_run(&mut runs, fold(source, import.span, FoldKind::Imports), LINES_BETWEEN_IMPORTS + 1);
    }
    for piece in &source.outline.pieces {
        let body = source.body_of(piece);
        for at in body.tokens().iter().chain([body.tokens().end]) {
            for comment in comments(&source.text, body.gap_before(at)) {
                if starts_line(source, comment.span.start) {
                    // A line comment joins the one on the line above. A block comment folds by itself.
                    let reach = if comment.is_block { 0 } else { 1 };
                    extend_run(&mut runs, fold(source, comment.span, FoldKind::Comment), reach);
                }
            }
            if let Some(open) = body.partner(at)
                && open < at
            {
                folds.push(bracketed(source, body.start(open), body.start(at)));
            }
        }
    }
    folds.extend(runs);
    folds.retain(|it| it.first < it.last);
    // An editor folds one range from each line: the longest.
    folds.sort_by_key(|it| (it.first, std::cmp::Reverse((it.last, it.kind))));
    folds.dedup_by_key(|it| it.first);
    folds
}

fn fold(source: &Source, span: Span, kind: FoldKind) -> Fold {
    let lines = source.lines();
    Fold { first: lines.line_of(span.start), last: lines.line_of(span.end), kind }
}

/// `open` and `close` are the offsets of the brackets.
fn bracketed(source: &Source, open: u32, close: u32) -> Fold {
    let mut fold = fold(source, Span::new(open, close), FoldKind::Code);
    if starts_line(source, close) {
        fold.last = fold.last.saturating_sub(1);
    }
    fold
}

fn starts_line(source: &Source, offset: u32) -> bool {
    let before = Span::new(0, offset).of(&source.text).trim_end_matches([' ', '\t', '\u{feff}']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// Joins `next` to the last run if that is of its kind and ends at most `reach` lines above. Else it starts a run.
fn extend_run(runs: &mut Vec<Fold>, next: Fold, reach: u32) {
    match runs.last_mut() {
        Some(run) if run.kind == next.kind && next.first <= run.last + reach => run.last = next.last,
        _ => runs.push(next),
    }
}
