//! Compares two versions of one file.

mod inner_edit;

pub use inner_edit::{InnerEdit, Moves};

use crate::outline::DeclKind;
use crate::source::{Source, Symbol};
use crate::text::Span;

/// The types that tell overloads apart, as written.
fn parameter_types(symbol: Symbol) -> Vec<String> {
    let written = |it: Symbol| {
        format!("{} {:?}", it.type_name.as_ref().map(ToString::to_string).unwrap_or_default(), it.location)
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
        same.pop().filter(|_| same.is_empty())
    }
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
        let &(was, is) = self.pieces.get(self.pieces.partition_point(|it| it.0.end <= offset))?;
        was.contains(offset).then(|| offset - was.start + is.start)
    }

    /// Where the byte that is at `offset` was, if its piece is unchanged.
    pub fn back(&self, offset: u32) -> Option<u32> {
        let &(was, is) = self.pieces.get(self.pieces.partition_point(|it| it.1.end <= offset))?;
        is.contains(offset).then(|| offset - is.start + was.start)
    }
}
