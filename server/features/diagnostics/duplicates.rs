//! Tells when solidx's own checks and another program have found one fault.
//!
//! A file can have thousands of findings from each side. So each finding of the other program is compared only with the
//! own ones that overlap it, are in its statement, or point at it, and with the first syntax error.

use super::{Diagnostic, Origin};
use rustc_hash::FxHashMap;
use solidx::check::codes;
use solidx::syntax::body::{Body, StmtId};
use solidx::{Source, Span};
use std::cell::RefCell;

/// solidx's own diagnostics of one file, arranged for the search.
pub struct Duplicates<'a> {
    source: &'a Source,
    by_span: SpanIndex<'a>,
    /// Those with `BASE_NOT_VIRTUAL`, by the places that they point at. solc reports it at the function that lacks
    /// `virtual`, and solidx at the one that overrides it.
    by_related_span: SpanIndex<'a>,
    first_syntax_error: Option<&'a Diagnostic>,
    /// The pieces that had to be parsed, by their starts.
    pieces: RefCell<FxHashMap<u32, ParsedPiece<'a>>>,
}

struct ParsedPiece<'a> {
    body: Body<'a>,
    by_statement: FxHashMap<Statement, Vec<&'a Diagnostic>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Statement {
    /// The whole head counts as one.
    Head,
    InBody(StmtId),
}

impl<'a> Duplicates<'a> {
    pub fn new(source: &'a Source, own: &'a [Diagnostic]) -> Self {
        let not_virtual = own.iter().filter(|it| it.number() == Some(codes::BASE_NOT_VIRTUAL));
        let related = not_virtual.flat_map(|own| own.related.iter().map(move |it| (it.span, own)));
        Duplicates {
            source,
            by_span: SpanIndex::new(own.iter().map(|it| (it.span, it)).collect()),
            by_related_span: SpanIndex::new(related.collect()),
            first_syntax_error: own.iter().filter(|it| it.is_syntax_error()).min_by_key(|it| it.span.start),
            pieces: RefCell::default(),
        }
    }

    /// Whether an own diagnostic says what `other` says of the file at `path`. Both are about the same texts.
    pub fn has(&self, path: &str, other: &Diagnostic) -> bool {
        self.find(path, other, |_| true).is_some()
    }

    /// An own diagnostic that says what `other` says of this file, under the same code.
    pub fn with_same_code(&self, other: &Diagnostic) -> Option<&'a Diagnostic> {
        self.find(&self.source.path, other, |own| own.code == other.code)
    }

    fn find(&self, path: &str, other: &Diagnostic, is_wanted: impl Fn(&Diagnostic) -> bool) -> Option<&'a Diagnostic> {
        let mut candidates = self
            .by_span
            .touching(other.span)
            .chain(self.by_related_span.touching(other.span))
            .chain(self.first_syntax_error);
        if let Some(own) = candidates.find(|own| is_wanted(own) && self.says_the_same(own, path, other)) {
            return Some(own);
        }
        let counts_by_statement = other.code.is_some()
            && other.origin != Origin::ForgeLint
            && other.number() != Some(codes::BASE_NOT_VIRTUAL);
        if path != self.source.path || !counts_by_statement {
            return None;
        }
        self.in_same_statement(other)
    }

    fn says_the_same(&self, own: &Diagnostic, path: &str, other: &Diagnostic) -> bool {
        let has_same_code = own.code.is_some() && own.code == other.code;
        if has_same_code && own.number() == Some(codes::BASE_NOT_VIRTUAL) {
            return own.related.iter().any(|it| it.path == path && overlap(it.span, other.span));
        }
        if path != self.source.path {
            return false;
        }
        if other.origin == Origin::ForgeLint {
            return own.is_unused_import() && other.is_unused_import() && overlap(own.span, other.span);
        }
        // solc gives one syntax error for a file, where it can go no further. That may be long after the mistake.
        if other.is_error() && own.is_syntax_error() {
            return own.span.start <= other.span.end;
        }
        if has_same_code {
            return overlap(own.span, other.span);
        }
        if !own.is_error() || !other.is_error() {
            return false;
        }
        // A declaration can have many faults, but an expression that is wrong in two ways has one mistake.
        let first = self.source.symbols_in(other.span).next();
        let is_declaration = first.is_some_and(|it| it.kind.is_contract() || it.kind.is_callable());
        overlap(own.span, other.span) && !is_declaration
    }

    /// The last own diagnostic with the code of `other` in the statement where that starts.
    fn in_same_statement(&self, other: &Diagnostic) -> Option<&'a Diagnostic> {
        let piece = self.source.piece_at(other.span.start.saturating_add(1))?;
        let mut in_piece = self.by_span.starting_in(piece.span).peekable();
        in_piece.peek()?;
        let mut pieces = self.pieces.borrow_mut();
        let parsed =
            pieces.entry(piece.span.start).or_insert_with(|| ParsedPiece::new(self.source.body_of(piece), in_piece));
        let in_statement = parsed.by_statement.get(&statement_at(&parsed.body, other.span.start)?)?;
        // For an error, an own syntax error counts only if it comes first.
        let is_same = |own: &&Diagnostic| own.code == other.code && !(other.is_error() && own.is_syntax_error());
        in_statement.iter().copied().rfind(is_same)
    }
}

impl<'a> ParsedPiece<'a> {
    fn new(body: Body<'a>, own: impl Iterator<Item = &'a Diagnostic>) -> Self {
        let mut by_statement: FxHashMap<Statement, Vec<&Diagnostic>> = FxHashMap::default();
        for diagnostic in own {
            if let Some(statement) = statement_at(&body, diagnostic.span.start) {
                by_statement.entry(statement).or_default().push(diagnostic);
            }
        }
        ParsedPiece { body, by_statement }
    }
}

fn statement_at(body: &Body, offset: u32) -> Option<Statement> {
    let token = body.token_at(offset)?;
    if body.head().contains(token) {
        return Some(Statement::Head);
    }
    Some(body.statement_at(token).map_or(Statement::Head, Statement::InBody))
}

fn overlap(a: Span, b: Span) -> bool {
    a.start < b.end && b.start < a.end || a == b
}

/// Diagnostics in the order of their spans.
struct SpanIndex<'a> {
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    span: Span,
    /// The furthest end of this span and those before it.
    furthest_end: u32,
    diagnostic: &'a Diagnostic,
}

impl<'a> SpanIndex<'a> {
    fn new(mut items: Vec<(Span, &'a Diagnostic)>) -> Self {
        items.sort_by_key(|(span, _)| *span);
        let mut entries = Vec::with_capacity(items.len());
        let mut furthest_end = 0;
        for (span, diagnostic) in items {
            furthest_end = furthest_end.max(span.end);
            entries.push(Entry { span, furthest_end, diagnostic });
        }
        SpanIndex { entries }
    }

    /// Those that overlap or touch `span`, from the last.
    fn touching(&self, span: Span) -> impl Iterator<Item = &'a Diagnostic> {
        let started = self.entries.partition_point(|it| it.span.start <= span.end);
        let within_reach = self.entries[..started].iter().rev().take_while(move |it| it.furthest_end >= span.start);
        within_reach.filter(move |it| it.span.end >= span.start).map(|it| it.diagnostic)
    }

    fn starting_in(&self, span: Span) -> impl Iterator<Item = &'a Diagnostic> {
        let before = self.entries.partition_point(|it| it.span.start < span.start);
        self.entries[before..].iter().take_while(move |it| it.span.start < span.end).map(|it| it.diagnostic)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::diagnostics::Severity;
    use solidx::Outline;

    const FUNCTIONS: usize = 500;

    fn many_functions() -> Source {
        let functions: String = (0..FUNCTIONS).map(|it| format!("function f{it}() {{ uint y; uint z; }}\n")).collect();
        let outline = Outline::parse(&functions);
        Source::new("A.sol".into(), functions, outline, |_| None)
    }

    fn unused_at(source: &Source, words: &str) -> Vec<Diagnostic> {
        let warning = |(start, _)| {
            let span = Span::new(start as u32, (start + words.len()) as u32);
            Diagnostic::new(Origin::Solc, Severity::Warning, Some("2072".into()), span, String::new())
        };
        source.text.match_indices(words).map(warning).collect()
    }

    #[test]
    fn a_finding_is_compared_only_with_those_at_its_place() {
        let source = many_functions();
        let own = unused_at(&source, "uint y");
        let duplicates = Duplicates::new(&source, &own);
        for other in &own {
            assert_eq!(duplicates.by_span.touching(other.span).count(), 1);
            assert!(duplicates.has("A.sol", other));
            assert!(!duplicates.has("B.sol", other));
        }
        assert_eq!(duplicates.pieces.borrow().len(), 0);
    }

    #[test]
    fn the_same_code_counts_within_one_statement() {
        let source = many_functions();
        let own = unused_at(&source, "y;");
        let duplicates = Duplicates::new(&source, &own);
        let found: Vec<bool> = unused_at(&source, "uint").iter().map(|it| duplicates.has("A.sol", it)).collect();
        assert_eq!(found, [true, false].repeat(FUNCTIONS));
    }
}
