//! Remembers which pieces of a file had no diagnostic, so that a keystroke costs the pieces that it can affect.
//!
//! A piece is known by its position and text, so an edit in a body has that piece alone checked again. An edit to the
//! head of `function pay(…)` also affects the pieces that spell `pay`, and the heads of contracts, which check overrides.
//! A change to anything that types can rest on, such as a struct, a constant or an import, affects every piece.

use super::syntax;
use crate::sema::resolve::Resolver;
use crate::syntax::body::Form;
use crate::syntax::compare::head_key;
use crate::syntax::outline::{Mutability, Piece};
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;
use crate::syntax::words::find_word;
use foldhash::quality::RandomState;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use std::hash::BuildHasher;

/// It holds until a declaration or an import changes in another file, or a setting does. Its holder must call
/// `follow` when one changes in this file. An edit inside a body needs no such care.
#[derive(Default)]
pub struct CleanPieces {
    pub(super) hashes: FxHashSet<u64>,
    hasher: RandomState,
    /// Of each piece at the last `follow`. Empty if the file was not whole then.
    heads: Vec<Head>,
}

#[derive(PartialEq)]
struct Head {
    key: u64,
    /// Its name, if it is a member that matters only where that is spelled, and to the heads of contracts.
    member: Option<SmolStr>,
}

fn heads(source: &Source) -> Vec<Head> {
    let is_whole =
        source.first_gap().is_none() && syntax::nesting_error(source).is_none() && syntax::has_closed_blocks(source);
    if !is_whole {
        return Vec::new();
    }
    let head = |piece: &Piece| {
        let member = match source.symbols_in(piece.span).next() {
            Some(symbol) if symbol.is_plain_member() => Some(symbol.name.clone()),
            _ => None,
        };
        Head { key: head_key(source, piece), member }
    };
    source.outline.code_pieces().iter().map(head).collect()
}

/// The names of the members that differ. `None` if anything else does.
fn changed_members<'h>(old: &'h [Head], new: &'h [Head]) -> Option<Vec<&'h str>> {
    if old.is_empty() || new.is_empty() {
        return None;
    }
    let prefix = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let suffix = old[prefix..].iter().rev().zip(new[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
    let removed = &old[prefix..old.len() - suffix];
    let added = &new[prefix..new.len() - suffix];
    removed.iter().chain(added).map(|head| head.member.as_deref()).collect()
}

/// Whether a member with this name would hide something that the types of other declarations can rest on.
fn may_hide<'a>(resolver: &Resolver<'a>, source: &'a Source, name: &str) -> bool {
    if !resolver.file_scope(source, Some(name)).is_empty() {
        return true;
    }
    let contracts = source.top_level().filter(|symbol| symbol.kind.is_contract());
    let members = contracts.flat_map(|contract| resolver.contract_scope(contract, Some(name)));
    !members.filter_map(|member| member.symbol()).all(Symbol::is_plain_member)
}

fn spells(text: &str, names: &[&str]) -> bool {
    names.iter().any(|name| find_word(text.as_bytes(), name).next().is_some())
}

/// The type of an immutable's value matters to the functions that read it, and can rest on another member.
fn immutables_spelling<'a>(source: &'a Source, names: &[&str]) -> Vec<&'a str> {
    let immutables = source.symbols().filter(|it| it.mutability == Some(Mutability::Immutable));
    let spelling = immutables.filter(|variable| spells(variable.span.of(&source.text), names));
    spelling.map(|variable| variable.decl().name.as_str()).collect()
}

impl CleanPieces {
    /// The key of the check of top-level names, which belongs to no piece.
    pub(super) const FILE_LEVEL: u64 = 0;

    pub(super) fn key(&self, source: &Source, position: usize, piece: &Piece) -> u64 {
        self.hasher.hash_one((position, piece.span.of(&source.text)))
    }

    /// Forgets the pieces that the changes to the file's own declarations since the last call can affect.
    pub fn follow<'a>(&mut self, resolver: &Resolver<'a>, source: &'a Source) {
        let old = std::mem::replace(&mut self.heads, heads(source));
        let was_clean = std::mem::take(&mut self.hashes);
        let Some(mut names) = changed_members(&old, &self.heads) else { return };
        if names.iter().any(|name| may_hide(resolver, source, name)) {
            return;
        }
        names.extend(immutables_spelling(source, &names));
        for (position, piece) in source.outline.code_pieces().iter().enumerate() {
            if piece.form == Form::ContractHead || spells(piece.span.of(&source.text), &names) {
                continue;
            }
            let key = self.key(source, position, piece);
            if was_clean.contains(&key) {
                self.hashes.insert(key);
            }
        }
    }
}
