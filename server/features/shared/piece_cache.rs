//! Remembers what was worked out for each piece of a buffer, so that a whole-file answer after a
//! keystroke costs one piece.

use crate::cache::{Basis, Cached};
use crate::features::View;
use foldhash::quality::RandomState;
use rustc_hash::FxHashMap;
use solidx::{Code, Span};
use std::cell::RefCell;
use std::hash::BuildHasher;

/// Things found in a piece, each with its distance from the piece's first token.
type Found<T> = Vec<(u32, T)>;

/// Each version of a piece has an entry. At so many for each piece of the buffer, all are dropped.
const MAX_ENTRIES_PER_PIECE: usize = 2;

pub struct PieceCache<T> {
    /// By the hash of a piece's text and place. Rests on names.
    entries: RefCell<Cached<FxHashMap<u64, Found<T>>>>,
    hasher: RandomState,
}

impl<T> Default for PieceCache<T> {
    fn default() -> Self {
        PieceCache { entries: RefCell::default(), hasher: RandomState::default() }
    }
}

impl<T: Clone> PieceCache<T> {
    /// What `find` gives, with offsets, for each piece that overlaps `span`.
    pub fn collect<'a>(&self, view: View<'_, 'a>, span: Span, find: impl Fn(&Code<'_, 'a>) -> Found<T>) -> Found<T> {
        let source = view.source;
        let mut cached = self.entries.borrow_mut();
        let entries = cached.current(view.project.stamp(&[Basis::Names]));
        if entries.len() > MAX_ENTRIES_PER_PIECE * source.outline.pieces.len() {
            *entries = FxHashMap::default();
        }
        let is_bound = view.project.are_imports_as_indexed(source);
        let mut all = Vec::new();
        for piece in source.outline.pieces_in(span) {
            let contract = source.contract_at(piece.first).map(|it| &it.decl().name);
            let key = self.hasher.hash_one((is_bound, contract, piece.span.of(&source.text)));
            if let Some(found) = entries.get(&key) {
                all.extend(found.iter().map(|(distance, item)| (piece.first + distance, item.clone())));
                continue;
            }
            view.project.interrupt.step(1);
            let (found, outcome) = view.resolver.watch_limit(|| find(&view.resolver.code_of(source, piece)));
            if outcome.is_ok() {
                entries.insert(key, found.iter().map(|(offset, item)| (offset - piece.first, item.clone())).collect());
            }
            all.extend(found);
        }
        all
    }
}
