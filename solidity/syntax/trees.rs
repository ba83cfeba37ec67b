//! The trees of the pieces of a buffer that were parsed lately. Most requests are about the same few functions.

use crate::syntax::body::{Body, Tree};
use crate::syntax::text::Span;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How much of one buffer's text keeps its trees, which take about ten times as much.
const MAX_TEXT_BYTES: u32 = 64 << 10;

#[derive(Default)]
pub struct TreeCache(Mutex<Held>);

#[derive(Default)]
struct Held {
    by_start: FxHashMap<u32, Arc<Tree>>,
    text_bytes: u32,
}

impl TreeCache {
    fn held(&self) -> MutexGuard<'_, Held> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn body<'t>(&self, text: &'t str, piece: Span) -> Body<'t> {
        let start = piece.start;
        let mut held = self.held();
        if let Some(tree) = held.by_start.get(&start) {
            return Body { text, tree: tree.clone() };
        }
        let body = Body::parse_again(text, piece);
        let bytes = body.span.end.saturating_sub(start);
        if bytes <= MAX_TEXT_BYTES {
            if held.text_bytes + bytes > MAX_TEXT_BYTES {
                *held = Held::default();
            }
            held.text_bytes += bytes;
            held.by_start.insert(start, body.tree.clone());
        }
        body
    }

    /// Forgets the trees of the pieces that start at or after `offset`.
    pub fn forget_from(&self, offset: u32) {
        let Held { by_start, text_bytes } = &mut *self.held();
        for (start, tree) in by_start.extract_if(|&start, _| start >= offset) {
            *text_bytes -= tree.span.end.saturating_sub(start);
        }
    }

    /// How much text the trees are of.
    pub fn text_bytes(&self) -> u32 {
        self.held().text_bytes
    }
}
