//! Breaks the fixtures at every token, in the ways that typing does.

use crate::{files_under, properties};
use solidx::syntax::body::Body;
use solidx::{Outline, Span};
use std::path::PathBuf;

/// Each broken text is parsed. One in so many also goes through the outline, the checks and the effects.
const FULL_CHECK_ONE_IN: u32 = 100;

fn fixtures() -> Vec<PathBuf> {
    let mut files = files_under("fixtures");
    files.retain(|path| path.extension().is_some_and(|extension| extension == "sol"));
    files.push("tests/shell/writes.sol".into());
    files.push("fuzz/seeds/bodies/every_construct".into());
    files
}

/// `removed` says which bytes go, given the text and a token.
fn break_at_every_token(removed: fn(&str, Span) -> Span) {
    let mut random = fastrand::Rng::with_seed(21);
    let mut broken_texts = 0;
    for path in fixtures() {
        let text = std::fs::read_to_string(&path).unwrap();
        for piece in Outline::parse(&text).pieces {
            let body = Body::parse(&text, piece.span.start);
            for token in body.tokens().iter() {
                let gone = removed(&text, body.token_span(token));
                let mut broken = text.clone();
                broken.replace_range(gone.start as usize..gone.end as usize, "");
                let is_fully_checked = random.u32(..FULL_CHECK_ONE_IN) == 0;
                let outcome = std::panic::catch_unwind(|| {
                    parse_through(&broken, piece.span.start, gone.start);
                    if is_fully_checked {
                        properties::bodies(&broken);
                    }
                });
                assert!(outcome.is_ok(), "{} without {gone:?}:\n{broken}", path.display());
                broken_texts += 1;
            }
        }
    }
    assert!(broken_texts > 5000, "only {broken_texts} texts were made");
}

/// Parses the pieces from `start` until one ends after `offset`.
fn parse_through(text: &str, mut start: u32, offset: u32) {
    while start <= offset && (start as usize) < text.len() {
        let body = Body::parse(text, start);
        assert_eq!(body.refusal, None);
        assert!(body.span.end > start);
        properties::assert_whole(&body);
        start = body.span.end;
    }
}

#[test]
fn a_token_is_deleted() {
    break_at_every_token(|_, token| token);
}

#[test]
fn a_line_is_cut_at_a_token() {
    break_at_every_token(|text, token| {
        let rest = &text[token.start as usize..];
        Span::new(token.start, token.start + rest.find('\n').unwrap_or(rest.len()) as u32)
    });
}

#[test]
fn the_file_is_cut_at_a_token() {
    break_at_every_token(|text, token| Span::new(token.start, text.len() as u32));
}
