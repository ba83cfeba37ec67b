//! Follows an edit by reading only the pieces that it touches.
//!
//! Reading starts at the first piece whose parser looked at the edited bytes, and stops once it is past the edit and at a
//! place where an old piece started: from there on the text, and so each piece, is the same. A letter typed in `g` of
//!
//! ```text
//! contract C { function f() {} function g() {} function h() {} }
//! ```
//!
//! has `g` read again, and `f` too if the letter is within its lookahead. `h` and the last `}` only move by one byte.
//! The result always equals `Outline::parse` of the new text.

use super::{Decl, ImportedNames, Outline, Piece};
use crate::syntax::body::Form;
use crate::syntax::text::{MAX_FILE_BYTES, Span};

/// What an edit has left as it was.
pub struct Edited {
    /// No piece before this offset has changed or moved.
    pub from: u32,
    /// Each declaration has the same name and owner at the same position in `decls`, and each directive is the same.
    pub keeps_declarations: bool,
}

impl Outline {
    /// Follows an edit that replaced `old` with `new_len` bytes and gave `text`.
    pub fn edit(&mut self, text: &str, old: Span, new_len: u32) -> Edited {
        if text.len() > MAX_FILE_BYTES || self.refusal().is_some() {
            *self = Outline::parse(text);
            return Edited { from: 0, keeps_declarations: false };
        }
        let (new_end, shift) = (old.start + new_len, (old.start + new_len).wrapping_sub(old.end));
        // Where a piece ends can depend on the tokens after it, and where those end on the bytes after them.
        let saw_edit = |piece: &&Piece| piece.span.end.saturating_add(piece.lookahead).saturating_add(2) >= old.start;
        let from = self.pieces.iter().find(saw_edit).map_or(0, |piece| piece.span.start);

        let (mut fresh, mut at) = (Outline::default(), from);
        let until = loop {
            if at as usize >= text.len() {
                break u32::MAX;
            }
            let was_at = at.wrapping_sub(shift);
            // A piece at the very start of the text is read as the start of a line, so it cannot be moved.
            if at >= new_end
                && at > from
                && was_at > 0
                && self.pieces.binary_search_by_key(&was_at, |it| it.span.start).is_ok()
            {
                break was_at;
            }
            at = fresh.read_piece(text, at);
        };

        let moved = |span: &mut Span| {
            if *span != Span::default() {
                *span = Span::new(span.start.wrapping_add(shift), span.end.wrapping_add(shift));
            }
        };
        let range = Span::new(from, until);
        let keeps_declarations = self.declares_the_same(range, &fresh);
        splice(
            &mut self.pieces,
            fresh.pieces,
            range,
            |it| it.span.start,
            |piece| {
                moved(&mut piece.span);
                piece.first = piece.first.wrapping_add(shift);
            },
        );
        splice(
            &mut self.decls,
            fresh.decls,
            range,
            |it| it.span.start,
            |decl| {
                [&mut decl.span, &mut decl.scope, &mut decl.doc].into_iter().for_each(moved);
                decl.offset = decl.offset.wrapping_add(shift);
            },
        );
        splice(
            &mut self.imports,
            fresh.imports,
            range,
            |it| it.span.start,
            |import| {
                [&mut import.span, &mut import.path_span].into_iter().for_each(moved);
                if let ImportedNames::Listed(names) = &mut import.names {
                    names.iter_mut().for_each(|name| moved(&mut name.span));
                }
            },
        );
        splice(
            &mut self.usings,
            fresh.usings,
            range,
            |it| it.span.start,
            |using| {
                moved(&mut using.span);
                using.entries.iter_mut().for_each(|entry| entry.offset = entry.offset.wrapping_add(shift));
            },
        );
        self.link();
        Edited { from, keeps_declarations }
    }

    fn declares_the_same(&self, range: Span, fresh: &Outline) -> bool {
        let surface = |it: &Piece| (it.form, it.surface);
        let decls = self.decls[self.decls.partition_point(|it| it.span.start < range.start)..].iter();
        let shape = |it: &Decl| (it.name.clone(), if it.kind.is_contract() { 0 } else { it.descendants });
        // The surface leaves out spaces, which can part the numbers of a version.
        fresh.pieces.iter().all(|it| it.form != Form::Pragma)
            && self.pieces_in(range).map(surface).eq(fresh.pieces.iter().map(surface))
            && decls.take_while(|it| it.span.start < range.end).map(shape).eq(fresh.decls.iter().map(shape))
    }
}

/// Replaces the items that start in `range`, and moves those after it.
fn splice<T>(list: &mut Vec<T>, fresh: Vec<T>, range: Span, start: fn(&T) -> u32, move_item: impl Fn(&mut T)) {
    let (from, until) =
        (list.partition_point(|it| start(it) < range.start), list.partition_point(|it| start(it) < range.end));
    list[until..].iter_mut().for_each(move_item);
    list.splice(from..until.max(from), fresh);
}
