//! The comments between two tokens, which the lexer passes over.

use super::lexer::comment_len;
use crate::syntax::text::Span;

#[derive(Clone, Copy, Debug)]
pub struct Comment {
    pub span: Span,
    pub is_doc: bool,
    pub is_block: bool,
}

/// The comments in `gap`, which lies between two tokens.
pub fn comments(text: &str, gap: Span) -> impl Iterator<Item = Comment> {
    let bytes = gap.of(text).as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        at += memchr::memchr(b'/', &bytes[at..])?;
        let start = gap.start + at as u32;
        let rest = &bytes[at..];
        let len = comment_len(rest)?;
        at += len;
        let is_doc = match rest[..len] {
            [_, b'/', b'/', b'/', ..] | [_, b'*', b'*', b'*' | b'/', ..] => false,
            [_, second, third, ..] => second == third,
            _ => false,
        };
        Some(Comment { span: Span::new(start, start + len as u32), is_doc, is_block: rest[1] == b'*' })
    })
}

/// The NatSpec for the token after `gap`. As in solc, it is the last block, or the last run of `///` lines.
pub fn doc_comment(text: &str, gap: Span) -> Option<Span> {
    let mut found: Option<Comment> = None;
    for mut comment in comments(text, gap).filter(|it| it.is_doc) {
        if let Some(above) = found.filter(|it| !it.is_block && !comment.is_block) {
            let between = Span::new(above.span.end, comment.span.start).of(text);
            if matches!(between.trim_end_matches([' ', '\t']), "\n" | "\r\n" | "\r") {
                comment.span.start = above.span.start;
            }
        }
        found = Some(comment);
    }
    found.map(|comment| comment.span)
}
