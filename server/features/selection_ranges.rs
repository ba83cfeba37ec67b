//! Selection ranges: the word, expression, argument, brackets, statement and declarations around the cursor.

use solidx::syntax::Kind;
use solidx::{Source, Span};

/// Each span holds the one before it.
pub fn selection_ranges(source: &Source, offset: u32) -> Vec<Span> {
    let tokens = source.tokens_at(offset);
    let mut spans: Vec<Span> = tokens.comment_at(offset).map(|it| it.span).into_iter().collect();
    let under = || Some(tokens.count_before(offset + 1).wrapping_sub(1)).filter(|&at| tokens[at].span.contains(offset));
    let mut next = tokens.word_at(offset).or_else(under).or(tokens.bracket_around(offset));
    while let Some(token) = next {
        let first = tokens.opener(token).unwrap_or(token);
        let last = tokens.skip(first) - 1;
        spans.push(tokens.span_of(first..last + 1));
        if tokens.ends_operand(last) {
            let start = tokens.chain_start(last);
            let ends = tokens.level(first..tokens.chain_end(first)).filter(|&at| tokens.kind(at) != Kind::Dot);
            spans.extend(ends.map(|at| tokens.span_of(start..tokens.skip(at))));
        }
        next = tokens.parent(first);
        match next {
            Some(open) if !tokens[open].is_block => {
                spans.extend(
                    tokens.parts(open).into_iter().filter(|it| it.contains(&first)).map(|it| tokens.span_of(it)),
                );
                spans.push(tokens.span_of(tokens.inside(open)));
            }
            Some(open) => {
                let siblings = tokens.level(tokens.inside(open).start..first + 1);
                let start =
                    siblings.filter(|&at| tokens[at].starts_statement && !tokens[at].is_block).last().unwrap_or(first);
                let end = tokens.statement_end(start);
                spans.push(tokens.span_of(start..if tokens[end].is_block { tokens.skip(end) } else { end }));
            }
            None => spans.push(tokens.span_of(tokens.indices())),
        }
    }
    spans.extend(source.symbols_around(offset).map(|it| it.span));
    spans.push(Span::new(0, source.text.len() as u32));
    spans.retain(|span| span.touches(offset));
    spans.sort_by_key(|span| span.end - span.start);
    let mut inner = Span::new(offset, offset);
    spans.retain(|&span| {
        let grows = span != inner && span.start <= inner.start && inner.end <= span.end;
        inner = if grows { span } else { inner };
        grows
    });
    spans
}
