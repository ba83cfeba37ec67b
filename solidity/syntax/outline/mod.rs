//! What a file declares. tree-sitter reads the declarations, and locals come from the tree of each body.
//! A file with errors still has an outline, which says where it may be incomplete.

mod decl;
mod directives;
mod edit;
mod file_level;
mod locals;
mod nested;
mod read;
mod skeleton;
#[cfg(test)]
mod tests;
mod tree;
mod type_names;
mod unread;

pub use decl::*;
pub use directives::*;
pub use file_level::without_members;
pub(crate) use type_names::path as path_of;

use crate::syntax::body::{Body, Form, Tree};
use crate::syntax::text::{Refusal, Span};
use crate::syntax::{Keyword, TokenId, TokenRange};
use rustc_hash::FxHasher;
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};

/// Starts an encoded outline. Raise it when the encoding, or what `parse` gives for some text, changes: the indexer then
/// redoes every file.
pub const ENCODING: &str = "outline 7\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    pub span: Span,
    pub form: Form,
    /// Where its first token starts.
    pub first: u32,
    pub is_finished: bool,
    /// It may declare something that the outline lacks.
    pub is_unread: bool,
    /// A hash of what code outside it can see: its tokens, up to a body or a mutable variable's value, and whether they
    /// could be read.
    pub(crate) surface: u64,
    lookahead: u32,
    refusal: Option<Refusal>,
}

impl Piece {
    /// A block that is not closed takes in the variables after it.
    pub fn may_hide_declarations(&self) -> bool {
        self.is_unread || !self.is_finished && matches!(self.form, Form::Callable | Form::Struct)
    }
}

/// Each list is in the order of the text. A declaration is followed by those inside it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outline {
    pub pieces: Vec<Piece>,
    pub decls: Vec<Decl>,
    pub imports: Vec<Import>,
    pub usings: Vec<Using>,
}

impl Outline {
    pub fn parse(text: &str) -> Outline {
        let mut outline = Outline::default();
        let mut at = 0;
        while (at as usize) < text.len() {
            at = outline.read_piece(text, at);
        }
        outline.link();
        outline
    }

    /// Why the file was not read to its end, if it was not. No compiler should be given such a file.
    pub fn refusal(&self) -> Option<Refusal> {
        self.pieces.last()?.refusal
    }

    /// What follows `pragma solidity` in each such directive.
    pub fn version_pragmas(&self, text: &str) -> impl Iterator<Item = String> {
        let pragmas = self.pieces.iter().filter(|piece| piece.form == Form::Pragma);
        let pragmas = pragmas.map(|piece| Body::parse(text, piece.span.start));
        let second = TokenId::FIRST.next();
        pragmas.filter(move |pragma| pragma.word(second) == "solidity").map(move |pragma| {
            let end = match pragma.tokens().last() {
                Some(semicolon) if pragma.is_finished => semicolon,
                _ => pragma.tokens().end,
            };
            pragma.one_line(TokenRange::new(second.next(), end))
        })
    }

    /// The first place from which a declaration may be missing, or be in the wrong contract: a piece that is unread or
    /// lacks its closing brace, a `}` too many, or a contract that does not end.
    pub fn first_gap(&self) -> Option<u32> {
        let mut open: Option<u32> = None;
        for piece in self.code_pieces() {
            match piece.form {
                _ if piece.may_hide_declarations() => return Some(piece.first),
                Form::ContractHead | Form::Import | Form::Pragma if open.is_some() => return open,
                Form::ContractHead => open = Some(piece.first),
                Form::ContractEnd if open.is_none() => return Some(piece.first),
                Form::ContractEnd => open = None,
                _ => {}
            }
        }
        open.or(self.refusal().and(self.pieces.last()).map(|it| it.span.start))
    }

    /// The index of the piece that holds the byte at `offset`; the last one at the end of the text.
    pub fn piece_index(&self, offset: u32) -> usize {
        self.pieces.partition_point(|piece| piece.span.start <= offset).saturating_sub(1)
    }

    /// The pieces that have tokens: all but the comments at the end.
    pub fn code_pieces(&self) -> &[Piece] {
        match self.pieces.split_last() {
            Some((last, others)) if last.first == last.span.end => others,
            _ => &self.pieces,
        }
    }

    /// The same for two versions of a file if they differ at most in bodies, comments, layout and the values of
    /// variables that are neither constant nor immutable.
    pub fn surface(&self) -> u64 {
        let mut hasher = FxHasher::default();
        for piece in self.code_pieces() {
            hasher.write_u64(piece.surface);
        }
        hasher.finish()
    }

    /// The pieces that overlap `span`.
    pub fn pieces_in(&self, span: Span) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().skip(self.piece_index(span.start)).take_while(move |piece| piece.span.start < span.end)
    }

    pub fn encode(&self) -> Vec<u8> {
        postcard::to_extend(self, Vec::from(ENCODING)).unwrap_or_default()
    }

    /// `None` if the bytes are in another encoding, are damaged, or cannot be an outline of `text`.
    pub fn decode(bytes: &[u8], text: &str) -> Option<Outline> {
        let outline: Outline = postcard::from_bytes(bytes.strip_prefix(ENCODING.as_bytes())?).ok()?;
        let mut end = 0;
        for piece in &outline.pieces {
            if piece.span.start != end {
                return None;
            }
            end = piece.span.end;
        }
        let nests = outline.decls.iter().enumerate().all(|(index, decl)| {
            let is_named = decl.name_span().of(text) == decl.name && decl.span.end as usize <= text.len();
            is_named && decl.up as usize <= index && index + (decl.descendants as usize) < outline.decls.len()
        });
        (end as usize == text.len() && nests).then_some(outline)
    }

    /// Appends the piece that starts at `start`, and gives its end.
    fn read_piece(&mut self, text: &str, start: u32) -> u32 {
        let body = Body::parse(text, start);
        let before = self.decls.len();
        read::read(&body, self);
        let is_unread = unread::is_unread(&body, &self.decls[before..]);
        if let Some(decl) = self.decls.get_mut(before) {
            decl.is_incomplete = is_unread;
        }
        let Tree { span, form, is_finished, lookahead, refusal, .. } = *body;
        let first = body.start(TokenId::FIRST);
        let surface = surface(&body, is_unread);
        self.pieces.push(Piece { span, form, first, is_finished, is_unread, surface, lookahead, refusal });
        span.end
    }

    /// Puts members into their contracts, which pieces read alone cannot know. After an edit it runs again on
    /// declarations that it has already changed, so each change of kind has its reverse.
    fn link(&mut self) {
        let mut next = 0;
        let mut contract: Option<usize> = None;
        for piece in &self.pieces {
            if matches!(piece.form, Form::ContractHead | Form::Import | Form::Pragma) {
                contract = None;
            }
            let first = next;
            while self.decls.get(next).is_some_and(|decl| decl.span.start < piece.span.end) {
                let is_named_as_contract = contract.is_some_and(|it| self.decls[it].name == self.decls[next].name);
                let decl = &mut self.decls[next];
                decl.up = contract.map_or(0, |it| (next - it) as u32);
                decl.kind = match decl.kind {
                    DeclKind::StateVariable if contract.is_none() => DeclKind::Constant,
                    DeclKind::Constant if contract.is_some() => DeclKind::StateVariable,
                    // Before 0.5 a constructor was a function named as its contract.
                    DeclKind::Function if is_named_as_contract => DeclKind::Constructor,
                    DeclKind::Constructor if !is_named_as_contract && decl.name != "constructor" => DeclKind::Function,
                    kind => kind,
                };
                if decl.kind.is_contract() {
                    decl.descendants = 0;
                    decl.scope = Span::default();
                }
                next += 1 + decl.descendants as usize;
            }
            if piece.form == Form::ContractHead && first < next && self.decls[first].kind.is_contract() {
                self.decls[first].span.end = piece.span.end;
                if piece.is_finished {
                    self.decls[first].scope.start = piece.span.end - 1;
                    contract = Some(first);
                }
            }
            if let Some(index) = contract {
                let decl = &mut self.decls[index];
                decl.span.end = piece.span.end;
                decl.scope.end = piece.span.end;
                decl.descendants = (next - index - 1) as u32;
            }
            if piece.form == Form::ContractEnd {
                contract = None;
            }
        }
    }
}

/// See [`Piece::surface`].
fn surface(body: &Body, is_unread: bool) -> u64 {
    let before_name = TokenRange::new(TokenId::FIRST, body.name.unwrap_or_default());
    // A constant's value can be the length of an array. An immutable's decides whether a `pure` function may read it.
    let is_fixed = |at| body.kind(at) == Keyword::Constant.into() || body.word(at) == "immutable";
    let last = match body.equals_sign() {
        Some(sign) if !before_name.iter().any(is_fixed) => sign,
        _ => body.head().end,
    };
    let mut hasher = FxHasher::default();
    for at in TokenRange::new(TokenId::FIRST, last.next()).iter() {
        body.word(at).hash(&mut hasher);
    }
    // A space can part the numbers of a version.
    if body.form == Form::Pragma {
        for at in body.tokens().iter().skip(1) {
            body.gap_before(at).is_empty().hash(&mut hasher);
        }
    }
    (body.form == Form::Callable && body.is_finished).hash(&mut hasher);
    is_unread.hash(&mut hasher);
    hasher.finish()
}
