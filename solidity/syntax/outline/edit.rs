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

use super::{Decl, Import, ImportedNames, Outline, Piece, Using};
use crate::syntax::body::Form;
use crate::syntax::text::{MAX_FILE_BYTES, Span};

/// Where a piece ends can depend on the tokens after it, and where those end on this many bytes after them.
const LEXER_LOOKAHEAD: u32 = 2;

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
        let new_end = old.start + new_len;
        let shift = Shift(new_end.wrapping_sub(old.end));
        let read_to = |piece: &Piece| piece.span.end.saturating_add(piece.lookahead).saturating_add(LEXER_LOOKAHEAD);
        let saw_edit = |piece: &&Piece| read_to(piece) >= old.start;
        let from = self.pieces.iter().find(saw_edit).map_or(0, |piece| piece.span.start);

        let mut fresh = Outline::default();
        let mut at = from;
        let until = loop {
            if at as usize >= text.len() {
                break u32::MAX;
            }
            let was_at = shift.undo(at);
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

        let range = Span::new(from, until);
        let keeps_declarations = self.declares_the_same(range, &fresh);
        splice(&mut self.pieces, fresh.pieces, range, |it| it.span.start, |it| shift.piece(it));
        splice(&mut self.decls, fresh.decls, range, |it| it.span.start, |it| shift.decl(it));
        splice(&mut self.imports, fresh.imports, range, |it| it.span.start, |it| shift.import(it));
        splice(&mut self.usings, fresh.usings, range, |it| it.span.start, |it| shift.using(it));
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

/// How far the text after an edit has moved. It wraps around where the text has become shorter.
#[derive(Clone, Copy)]
struct Shift(u32);

impl Shift {
    fn undo(self, offset: u32) -> u32 {
        offset.wrapping_sub(self.0)
    }

    fn offset(self, offset: &mut u32) {
        *offset = offset.wrapping_add(self.0);
    }

    /// The default span stands for none, and stays.
    fn span(self, span: &mut Span) {
        if *span != Span::default() {
            self.offset(&mut span.start);
            self.offset(&mut span.end);
        }
    }

    fn piece(self, piece: &mut Piece) {
        self.span(&mut piece.span);
        self.offset(&mut piece.first);
    }

    fn decl(self, decl: &mut Decl) {
        self.span(&mut decl.span);
        self.span(&mut decl.scope);
        self.span(&mut decl.doc);
        self.offset(&mut decl.offset);
    }

    fn import(self, import: &mut Import) {
        self.span(&mut import.span);
        self.span(&mut import.path_span);
        if let ImportedNames::Listed(names) = &mut import.names {
            for name in names {
                self.span(&mut name.span);
            }
        }
    }

    fn using(self, using: &mut Using) {
        self.span(&mut using.span);
        for entry in &mut using.entries {
            self.offset(&mut entry.offset);
        }
    }
}

/// Replaces the items that start in `range`, and moves those after it.
fn splice<T>(list: &mut Vec<T>, fresh: Vec<T>, range: Span, start: fn(&T) -> u32, move_item: impl Fn(&mut T)) {
    let from = list.partition_point(|it| start(it) < range.start);
    let until = list.partition_point(|it| start(it) < range.end);
    for item in &mut list[until..] {
        move_item(item);
    }
    list.splice(from..until.max(from), fresh);
}
