//! Compares two versions of one file.

mod inner_edit;

pub use inner_edit::{InnerEdit, Moves};

use crate::syntax::body::Form;
use crate::syntax::outline::{DeclKind, Location, Piece};
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// The types that tell overloads apart, as written.
fn parameter_types(symbol: Symbol) -> Vec<(String, Option<Location>)> {
    let written = |parameter: Symbol| {
        let type_name = parameter.type_name.as_ref().map(ToString::to_string).unwrap_or_default();
        (type_name, parameter.location)
    };
    symbol.parameters().map(written).collect()
}

impl Source {
    /// The declaration here that `symbol`, of another version of this file, is. Locals have none.
    pub fn counterpart<'a>(&'a self, symbol: Symbol) -> Option<Symbol<'a>> {
        if std::ptr::eq(self, symbol.source) {
            return self.symbol_at(symbol.offset);
        }
        let owner = match symbol.parent() {
            _ if matches!(symbol.kind, DeclKind::Local | DeclKind::YulVariable | DeclKind::YulFunction) => return None,
            Some(parent) => Some(self.counterpart(parent)?),
            None => None,
        };
        let mut same = self.named(owner, Some(&symbol.name));
        same.retain(|it| it.kind == symbol.kind && it.parameters().count() == symbol.parameters().count());
        same.retain(|&it| !it.kind.overloads() || parameter_types(it) == parameter_types(symbol));
        if let [only] = same[..] { Some(only) } else { None }
    }
}

/// The same for two pieces that show other code the same thing, in contracts of the same name.
pub(crate) fn head_key(source: &Source, piece: &Piece) -> u64 {
    FxBuildHasher.hash_one((source.contract_at(piece.first).map(|it| &it.decl().name), piece.surface))
}

/// The declarations at file or contract level that only one of two versions has, or has with that head. `None` if a
/// change can matter where no such name is spelled: that of a directive or a constructor, or of what was not read.
pub fn changed_declarations<'a>(old: &'a Source, new: &'a Source) -> Option<Vec<Symbol<'a>>> {
    let pieces = |source: &'a Source| source.outline.code_pieces().iter().map(move |piece| (source, piece));
    // How many more pieces with each head the old version has than the new.
    let mut surplus: FxHashMap<_, i32> = FxHashMap::default();
    for (version, count) in [(old, 1), (new, -1)] {
        for (source, piece) in pieces(version) {
            *surplus.entry(head_key(source, piece)).or_default() += count;
        }
    }
    let mut changed = Vec::new();
    for (source, piece) in pieces(old).chain(pieces(new)) {
        if surplus[&head_key(source, piece)] == 0 {
            continue;
        }
        let is_using = source.outline.usings.iter().any(|it| piece.span.contains(it.span.start));
        let was_unread = piece.is_unread && std::ptr::eq(source, old);
        if is_using || was_unread || matches!(piece.form, Form::Import | Form::Pragma) {
            return None;
        }
        changed.extend(source.symbols_in(piece.span).filter(|it| it.parent().is_none() || it.contract().is_some()));
    }
    let is_whole = old.outline.refusal().or(new.outline.refusal()).is_none();
    (is_whole && changed.iter().all(|it| it.kind != DeclKind::Constructor)).then_some(changed)
}

/// The pieces that two versions of a file with the same surface have in common, letter for letter.
#[derive(Default)]
pub struct Alignment {
    /// Where each was, and where it is.
    pieces: Vec<(Span, Span)>,
}

impl Alignment {
    pub fn new(old: &Source, new: &Source) -> Self {
        let pairs =
            old.outline.code_pieces().iter().zip(new.outline.code_pieces()).map(|(was, is)| (was.span, is.span));
        Alignment { pieces: pairs.filter(|(was, is)| was.of(&old.text) == is.of(&new.text)).collect() }
    }

    /// Where the byte that was at `offset` is, if its piece is unchanged.
    pub fn forward(&self, offset: u32) -> Option<u32> {
        let &(was, is) = self.pieces.get(self.pieces.partition_point(|(was, _)| was.end <= offset))?;
        was.contains(offset).then(|| offset - was.start + is.start)
    }

    /// Where the byte that is at `offset` was, if its piece is unchanged.
    pub fn back(&self, offset: u32) -> Option<u32> {
        let &(was, is) = self.pieces.get(self.pieces.partition_point(|(_, is)| is.end <= offset))?;
        is.contains(offset).then(|| offset - is.start + was.start)
    }
}
