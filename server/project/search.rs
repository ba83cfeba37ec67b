//! Questions about the whole project: SQL for the files whose rows hold, the resolver for the rest.
//!
//! Say the uses of `Coin.mint` are asked for while `Till.pay` is being edited and `Shop.sol` is new. The rows of every
//! other piece give their uses, with the offsets in `Till.sol` moved. `Till.pay`, and each piece of `Shop.sol` in which
//! the word `mint` stands, are resolved live. `freshness` and `stale` say which files are which.

use super::Project;
use super::file::File;
use super::stale::StaleFiles;
use crate::index::{FileId, Index, IndexedFile, UseRow};
use solidx::sema::code::{Access, Use, pieces_with};
use solidx::sema::reachable::closure;
use solidx::syntax::TokenId;
use solidx::syntax::outline::Piece;
use solidx::syntax::words::{find_word, is_name_byte};
use solidx::{Code, DeclKind, Resolver, Source, Span, Symbol, World};
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// A use that a search has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit<'a> {
    pub path: &'a str,
    pub offset: u32,
    /// The index has no ends, so `None` where a row's use may be written as an alias or an operator.
    len: Option<u32>,
    /// A write may count as a read.
    pub access: Access,
}

impl<'a> Hit<'a> {
    pub fn new(path: &'a str, span: Span, access: Access) -> Self {
        let len = if span.is_empty() { None } else { Some(span.end - span.start) };
        Hit { path, offset: span.start, len, access }
    }

    /// By path and offset. The hits of a file mostly point to one string, which spares comparing it.
    pub fn cmp_place(&self, other: &Self) -> Ordering {
        let by_path = if std::ptr::eq(self.path, other.path) { Ordering::Equal } else { self.path.cmp(other.path) };
        by_path.then(self.offset.cmp(&other.offset))
    }

    pub fn known_span(&self) -> Option<Span> {
        Some(Span::new(self.offset, self.offset.checked_add(self.len?)?))
    }

    /// The word or operator that it is in the text of its file.
    pub fn span_in(&self, text: &str) -> Span {
        let rest = text.as_bytes().get(self.offset as usize..).unwrap_or_default();
        let word_len = rest.iter().take_while(|&&byte| is_name_byte(byte)).count();
        let operator_len = if rest.get(1) == Some(&b'=') { 2 } else { 1 };
        let len = if word_len > 0 { word_len } else { operator_len };
        Span::new(self.offset, self.offset.saturating_add(len as u32))
    }
}

fn has_alias(source: &Source) -> bool {
    source.outline.imports.iter().any(|import| import.listed().iter().any(|name| name.alias.is_some()))
}

/// The pieces of a file that may name one of `targets` as one of `words`.
pub fn pieces_naming<'a>(source: &'a Source, targets: &[Symbol<'a>], words: &[&str]) -> Vec<&'a Piece> {
    match targets {
        [local] if local.is_local() && std::ptr::eq(local.source, source) => {
            source.outline.pieces_in(Span::new(local.offset, local.offset + 1)).collect()
        }
        _ => pieces_with(source, words).collect(),
    }
}

/// The uses of `targets`, written as one of `words`, in a piece. `use_at` says what use a token is.
pub fn uses_in<'a>(
    code: &Code<'_, 'a>,
    targets: &[Symbol<'a>],
    words: &[&str],
    use_at: impl Fn(TokenId) -> Option<Use<'a>>,
) -> Vec<Use<'a>> {
    let comments = code.body.gap_before(TokenId::FIRST).of(code.body.text);
    let mut uses = if words.iter().any(|word| comments.contains(word)) { code.doc_uses() } else { Vec::new() };
    let named = code.body.tokens().iter().filter(|&at| words.contains(&code.body.word(at)));
    uses.extend(named.filter_map(use_at));
    uses.retain(|found| targets.contains(&found.target));
    uses
}

impl Project {
    /// How `target` may be written: its name, its operators, and its aliases in the files of `sources`.
    pub fn spellings<'a>(
        &'a self,
        resolver: &Resolver<'a>,
        target: Symbol<'a>,
        sources: &[&'a Source],
    ) -> Vec<&'a str> {
        let mut words = vec![&*target.decl().name];
        if target.parent().is_some() {
            return words;
        }
        let operand = target.parameters().next().and_then(|it| resolver.variable_type(it).symbol());
        let entries = operand.iter().flat_map(|it| &it.source.outline.usings).flat_map(|using| &using.entries);
        words.extend(entries.filter_map(|entry| entry.operator.as_deref()));
        for source in sources {
            let imported = source.imports().filter_map(|(_, path)| self.source(path?));
            if !std::iter::once(*source).chain(imported).any(has_alias) {
                continue;
            }
            for member in resolver.file_scope(source, None) {
                if member.alias.is_some() && member.symbol() == Some(target) {
                    words.push(member.name);
                }
            }
            // In `import {A as B}`, where `B` is the target, so is `A`.
            let listed = source.outline.imports.iter().flat_map(|import| import.listed());
            let of_target = listed.filter(|imported| words.contains(&imported.local().as_str()));
            let original_names: Vec<&str> = of_target.map(|imported| &*imported.name).collect();
            words.extend(original_names);
        }
        words.sort_unstable();
        words.dedup();
        words
    }

    /// Every use of `targets`, which share a name, in the order of path and offset.
    pub fn uses<'a>(&'a self, resolver: &Resolver<'a>, targets: &[Symbol<'a>]) -> Vec<Hit<'a>> {
        let Some(&first) = targets.first() else { return Vec::new() };
        let mut hits = if first.is_local() {
            let mut hits = Vec::new();
            let words = self.spellings(resolver, first, &[first.source]);
            for piece in pieces_naming(first.source, targets, &words) {
                hits.extend(self.live_uses(resolver, first.source, piece, targets, &words));
            }
            hits
        } else {
            self.uses_in_project(resolver, first, targets)
        };
        hits.sort_by(Hit::cmp_place);
        hits.dedup_by(|a, b| a.offset == b.offset && a.access == b.access && a.path == b.path);
        hits
    }

    fn uses_in_project<'a>(
        &'a self,
        resolver: &Resolver<'a>,
        first: Symbol<'a>,
        targets: &[Symbol<'a>],
    ) -> Vec<Hit<'a>> {
        let StaleFiles { whole: stale, edited } = self.stale_files();
        let edited: Vec<&File> = edited.iter().filter_map(|path| self.file(path)).collect();
        let alignment_of = |path: &str| {
            let file = edited.iter().find(|file| file.source.path == path)?;
            Some(file.alignment(self))
        };
        let rows = self.indexed_uses(targets);
        // Only a name at file level has other spellings. The import of an overloaded one has no row to show that.
        let is_top_level = first.parent().is_none();
        let has_aliases =
            |row: &UseRow| self.index.as_ref().is_some_and(|index| index.aliasing().contains(&row.file.id));
        let has_other_spellings = is_top_level && (first.kind.overloads() || rows.iter().any(has_aliases));
        let len = if has_other_spellings || first.name.is_empty() { None } else { Some(first.name.len() as u32) };

        let mut hits = Vec::new();
        for rows_of_file in rows.chunk_by(|a, b| a.file.id == b.file.id) {
            let path = &rows_of_file[0].file.path;
            if stale.contains(path) {
                continue;
            }
            let alignment = alignment_of(path);
            for row in rows_of_file {
                let moved = alignment.map_or(Some(row.offset), |alignment| alignment.forward(row.offset));
                if let Some(offset) = moved {
                    hits.push(Hit { path, offset, len, access: row.access });
                }
            }
        }

        let mut sources = self.sources_spelling(&stale, Some(&first.name));
        if has_other_spellings || (is_top_level && sources.iter().copied().any(has_alias)) {
            sources = self.sources_spelling(&stale, None);
        }
        sources.extend(edited.iter().map(|file| &file.source));
        if sources.is_empty() {
            return hits;
        }
        let words = self.spellings(resolver, first, &sources);
        for source in sources {
            let alignment = alignment_of(&source.path);
            for piece in pieces_naming(source, targets, &words) {
                let has_rows = alignment.is_some_and(|alignment| alignment.back(piece.span.start).is_some());
                if !has_rows {
                    hits.extend(self.live_uses(resolver, source, piece, targets, &words));
                }
            }
        }
        hits
    }

    /// The rows, whether or not they still hold.
    fn indexed_uses(&self, targets: &[Symbol]) -> Vec<UseRow<'_>> {
        let Some(index) = &self.index else { return Vec::new() };
        let places = targets.iter().filter_map(|&target| self.indexed_place(target));
        places.flat_map(|(file, offset)| index.uses(file, offset)).collect()
    }

    fn live_uses<'a>(
        &self,
        resolver: &Resolver<'a>,
        source: &'a Source,
        piece: &'a Piece,
        targets: &[Symbol<'a>],
        words: &[&str],
    ) -> Vec<Hit<'a>> {
        self.interrupt.step(1);
        let code = resolver.code_of(source, piece);
        let uses = uses_in(&code, targets, words, |at| code.reference_at(at));
        uses.into_iter().map(|found| Hit::new(&source.path, found.span, found.access)).collect()
    }

    /// Those of `paths` in which `word` stands, or all. The outlines of the others are not read.
    fn sources_spelling(&self, paths: &BTreeSet<String>, word: Option<&str>) -> Vec<&Source> {
        let mut sources = Vec::new();
        for path in paths {
            self.interrupt.step(1);
            if word.is_none_or(|word| self.spells(path, word)) {
                sources.extend(self.source(path));
            }
        }
        sources
    }

    fn spells(&self, path: &str, word: &str) -> bool {
        self.text(path).is_some_and(|text| find_word(text.as_str().as_bytes(), word).next().is_some())
    }

    /// What stands in some relation to `symbol`: by `rows` in the index, by `live` in each stale file that has `word`.
    fn related<'a>(
        &'a self,
        symbol: Symbol<'a>,
        word: Option<&str>,
        rows: fn(&Index, FileId, u32) -> Vec<(&IndexedFile, u32)>,
        live: impl Fn(&'a Source) -> Vec<Symbol<'a>>,
    ) -> Vec<Symbol<'a>> {
        let stale = self.stale_files().whole;
        let mut found = Vec::new();
        if let Some(index) = &self.index
            && let Some((symbol_file, symbol_offset)) = self.indexed_place(symbol)
        {
            for (file, offset) in rows(index, symbol_file, symbol_offset) {
                if !stale.contains(&file.path) {
                    found.extend(self.indexed_symbol(file.id, offset));
                }
            }
        }
        found.extend(self.sources_spelling(&stale, word).into_iter().flat_map(live));
        found.sort_by_key(|it| it.place());
        found
    }

    /// The contracts that list `contract` as a base.
    pub fn derived_contracts<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        self.related(contract, None, Index::derived_contracts, |source| {
            source.top_level().filter(|&other| resolver.direct_bases(other).contains(&contract)).collect()
        })
    }

    /// The contracts that derive from `contract`, directly or not.
    pub fn descendants<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        self.related(contract, None, Index::descendants, |source| {
            let derived = source.top_level().filter(|it| !it.clauses().bases.is_empty());
            derived.filter(|&other| resolver.linearization(other)[1..].contains(&contract)).collect()
        })
    }

    /// What directly overrides `member`.
    pub fn overriders<'a>(&'a self, resolver: &Resolver<'a>, member: Symbol<'a>) -> Vec<Symbol<'a>> {
        if !member.kind.is_callable() || member.contract().is_none_or(|it| it.kind == DeclKind::Library) {
            return Vec::new();
        }
        self.related(member, Some(&member.name), Index::overriders, |source| {
            let contracts = source.top_level().filter(|it| !it.clauses().bases.is_empty());
            let named = contracts.flat_map(|contract| source.named(Some(contract), Some(&member.name)));
            named.filter(|&other| resolver.overridden(other).contains(&member)).collect()
        })
    }

    /// The functions of contracts and interfaces that have the name of `member`.
    pub fn same_named<'a>(&'a self, member: Symbol<'a>) -> Vec<Symbol<'a>> {
        let changed = self.changed_files();
        let rows = self.index.iter().flat_map(|index| index.named(&member.name));
        let rows = rows.filter(|row| row.kind == DeclKind::Function && !changed.contains_key(&row.file.path));
        let mut found: Vec<_> = rows.filter_map(|row| self.indexed_symbol(row.file.id, row.offset)).collect();
        let contracts = changed.keys().filter_map(|path| self.source(path)).flat_map(|it| it.top_level());
        found.extend(contracts.flat_map(|contract| contract.source.named(Some(contract), Some(&member.name))));
        found.retain(|other| other.kind == DeclKind::Function && other.contract().is_some() && !other.is_in_library());
        found
    }

    /// `symbol` first, then all that is joined to it by overriding.
    pub fn family<'a>(&'a self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
        closure(symbol, |member| {
            [resolver.overridden(member), self.overriders(resolver, member), self.linked_copies(member)].concat()
        })
    }

    /// The same declaration under the other paths that symbolic links give its file.
    fn linked_copies<'a>(&'a self, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
        self.linked_paths(&symbol.source.path)
            .into_iter()
            .filter_map(|path| self.source(path)?.counterpart(symbol))
            .collect()
    }

    /// The other paths under which the index has the same file. It keeps several only if the imports differ under each.
    pub fn linked_paths(&self, path: &str) -> Vec<&str> {
        let Some(index) = &self.index else { return Vec::new() };
        let Some(file) = index.file(path) else { return Vec::new() };
        let real = |path: &str| dunce::canonicalize(self.absolute(path)).ok();
        let is_same_file = |other: &str| real(other).is_some_and(|other| Some(other) == real(path));
        index.copies(file).map(|copy| copy.path.as_str()).filter(|copy| is_same_file(copy)).collect()
    }
}
