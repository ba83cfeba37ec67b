//! Selection ranges: the word, expressions, brackets, statements and declarations around the cursor.

use solidx::syntax::body::{Body, Node};
use solidx::syntax::{TokenId, TokenRange};
use solidx::{Source, Span};

/// Each span holds the one before it.
pub fn selection_ranges(source: &Source, offset: u32) -> Vec<Span> {
    let body = source.body_at(offset);
    let mut spans: Vec<Span> = body.comment_at(offset).map(|it| it.span).into_iter().collect();
    let token = body.word_at(offset).or(body.token_at(offset)).or(body.token_from(offset).previous());
    if let Some(token) = token
        && let Some(owner) = body.owner(token)
    {
        spans.push(body.token_span(token));
        spans.extend(body.ancestors(owner).map(|node| body.span_of(body.tokens_of(node))));
        for open in brackets_around(&body, token) {
            let Some(close) = body.partner(open) else { continue };
            spans.push(body.span_of(TokenRange::new(open, close.next())));
            if matches!(body.owner(open), Some(Node::Expr(_))) || body.head().contains(open) {
                spans.push(body.span_of(TokenRange::new(open.next(), close)));
            }
        }
    }
    spans.extend(source.symbols_around(offset).map(|it| it.span));
    spans.push(Span::new(0, source.text.len() as u32));
    spans.retain(|span| span.touches(offset));
    spans.sort_by_key(|span| span.end - span.start);
    let mut nested: Vec<Span> = Vec::new();
    for span in spans {
        let inner = nested.last().copied().unwrap_or(Span::new(offset, offset));
        if span != inner && span.start <= inner.start && inner.end <= span.end {
            nested.push(span);
        }
    }
    nested
}

/// The opening bracket of each pair that holds the token, or that it is one of.
fn brackets_around(body: &Body, token: TokenId) -> impl Iterator<Item = TokenId> {
    let before = TokenRange::new(TokenId::FIRST, token.next()).iter();
    before.filter(move |&it| body.kind(it).opens() && body.partner(it).is_some_and(|close| close >= token))
}
