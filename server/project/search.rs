//! Questions about the whole project: SQL for the files whose rows hold, the resolver for the rest.
//!
//! Say the uses of `Coin.mint` are asked for while `Till.pay` is being edited and `Shop.sol` is new. The rows of every
//! other piece give their uses, with the offsets in `Till.sol` moved. `Till.pay`, and each piece of `Shop.sol` in which
//! the word `mint` stands, are resolved live. `changes` and `stale` say which files are which.

use super::Project;
use super::file::File;
use super::stale::StaleFiles;
use crate::index::{FileId, Index, IndexedFile};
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
        Hit { path, offset: span.start, len: Some(span.end - span.start).filter(|&it| it > 0), access }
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
        let len = match rest.iter().take_while(|&&it| is_name_byte(it)).count() {
            0 => 1 + usize::from(rest.get(1) == Some(&b'=')),
            word => word,
        };
        Span::new(self.offset, self.offset.saturating_add(len as u32))
    }
}

fn has_alias(source: &Source) -> bool {
    source.outline.imports.iter().any(|it| it.listed().iter().any(|it| it.alias.is_some()))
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
    let in_docs = if words.iter().any(|it| comments.contains(it)) { code.doc_uses() } else { Vec::new() };
    let named = code.body.tokens().iter().filter(|&at| words.contains(&code.body.word(at)));
    in_docs.into_iter().chain(named.filter_map(use_at)).filter(|it| targets.contains(&it.target)).collect()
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
            if std::iter::once(*source).chain(imported).any(has_alias) {
                let scope = resolver.file_scope(source, None).into_iter();
                words.extend(scope.filter(|it| it.alias.is_some() && it.symbol() == Some(target)).map(|it| it.name));
                let listed = source.outline.imports.iter().flat_map(|it| it.listed());
                let renamed: Vec<_> = listed.filter(|it| words.contains(&&**it.local())).map(|it| &*it.name).collect();
                words.extend(renamed);
            }
        }
        words.sort_unstable();
        words.dedup();
        words
    }

    /// Every use of `targets`, which share a name, in the order of path and offset.
    pub fn uses<'a>(&'a self, resolver: &Resolver<'a>, targets: &[Symbol<'a>]) -> Vec<Hit<'a>> {
        let Some(&first) = targets.first() else { return Vec::new() };
        let StaleFiles { whole: stale, edited } =
            if first.is_local() { StaleFiles::default() } else { self.stale_files() };
        let edited: Vec<&File> = edited.iter().filter_map(|path| self.file(path)).collect();
        let alignment = |path: &str| edited.iter().find(|it| it.source.path == path).map(|it| it.alignment(self));
        let (mut hits, is_top_level) = (Vec::new(), first.parent().is_none());
        // Only a name at file level has other spellings. The import of an overloaded one has no row to show that.
        let mut is_respelled = is_top_level && first.kind.overloads();
        if let Some(index) = self.index.as_ref().filter(|_| !first.is_local()) {
            let places = targets.iter().filter_map(|&it| self.indexed_place(it));
            let rows: Vec<_> = places.flat_map(|(file, offset)| index.uses(file, offset)).collect();
            is_respelled |= is_top_level && rows.iter().any(|(file, ..)| index.aliasing().contains(&file.id));
            let len = Some(first.name.len() as u32).filter(|&it| it > 0 && !is_respelled);
            for rows in rows.chunk_by(|a, b| a.0.id == b.0.id).filter(|it| !stale.contains(&it[0].0.path)) {
                let (path, alignment) = (&rows[0].0.path, alignment(&rows[0].0.path));
                hits.extend(rows.iter().filter_map(|&(_, offset, access)| {
                    let offset = alignment.map_or(Some(offset), |it| it.forward(offset))?;
                    Some(Hit { path, offset, len, access })
                }));
            }
        }
        let mut sources =
            if first.is_local() { vec![first.source] } else { self.sources_spelling(&stale, Some(&first.name)) };
        if is_respelled || is_top_level && sources.iter().copied().any(has_alias) {
            sources = self.sources_spelling(&stale, None);
        }
        sources.extend(edited.iter().map(|it| &it.source));
        let words = if sources.is_empty() { Vec::new() } else { self.spellings(resolver, first, &sources) };
        for source in sources {
            let kept = alignment(&source.path);
            let is_edited = |piece: &Piece| kept.is_none_or(|it| it.back(piece.span.start).is_none());
            for piece in pieces_naming(source, targets, &words).into_iter().filter(|it| is_edited(it)) {
                self.interrupt.step(1);
                let code = resolver.code_of(source, piece);
                let uses = uses_in(&code, targets, &words, |at| code.reference_at(at));
                hits.extend(uses.into_iter().map(|it| Hit::new(&source.path, it.span, it.access)));
            }
        }
        hits.sort_by(Hit::cmp_place);
        hits.dedup_by(|a, b| a.offset == b.offset && a.access == b.access && a.path == b.path);
        hits
    }

    /// Those of `paths` in which `word` stands, or all. The outlines of the others are not read.
    fn sources_spelling(&self, paths: &BTreeSet<String>, word: Option<&str>) -> Vec<&Source> {
        let spells = |path: &&String| {
            self.interrupt.step(1);
            word.is_none_or(|word| {
                self.text(path).is_some_and(|it| find_word(it.as_str().as_bytes(), word).next().is_some())
            })
        };
        paths.iter().filter(spells).filter_map(|path| self.source(path)).collect()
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
        let rows = self
            .index
            .as_ref()
            .zip(self.indexed_place(symbol))
            .map(|(index, (file, offset))| rows(index, file, offset));
        let rows = rows.into_iter().flatten().filter(|(file, _)| !stale.contains(&file.path));
        let mut found: Vec<_> = rows.filter_map(|(file, offset)| self.indexed_symbol(file.id, offset)).collect();
        found.extend(self.sources_spelling(&stale, word).into_iter().flat_map(live));
        found.sort_by_key(|it| it.place());
        found
    }

    /// The contracts that list `contract` as a base.
    pub fn derived_contracts<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        self.related(contract, None, Index::derived_contracts, |source| {
            source.top_level().filter(|&it| resolver.direct_bases(it).contains(&contract)).collect()
        })
    }

    /// The contracts that derive from `contract`, directly or not.
    pub fn descendants<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        self.related(contract, None, Index::descendants, |source| {
            let derived = source.top_level().filter(|it| !it.clauses().bases.is_empty());
            derived.filter(|&it| resolver.linearization(it)[1..].contains(&contract)).collect()
        })
    }

    /// What directly overrides `member`.
    pub fn overriders<'a>(&'a self, resolver: &Resolver<'a>, member: Symbol<'a>) -> Vec<Symbol<'a>> {
        if !member.kind.is_callable() || member.contract().is_none_or(|it| it.kind == DeclKind::Library) {
            return Vec::new();
        }
        self.related(member, Some(&member.name), Index::overriders, |source| {
            let contracts = source.top_level().filter(|it| !it.clauses().bases.is_empty());
            let named = contracts.flat_map(|it| source.named(Some(it), Some(&member.name)));
            named.filter(|&it| resolver.overridden(it).contains(&member)).collect()
        })
    }

    /// The functions of contracts and interfaces that have the name of `member`.
    pub fn same_named<'a>(&'a self, member: Symbol<'a>) -> Vec<Symbol<'a>> {
        let changed = self.changed_files();
        let rows = self.index.iter().flat_map(|index| index.named(&member.name));
        let rows = rows.filter(|it| it.kind == DeclKind::Function && !changed.contains_key(&it.file.path));
        let mut found: Vec<_> = rows.filter_map(|it| self.indexed_symbol(it.file.id, it.offset)).collect();
        let contracts = changed.keys().filter_map(|path| self.source(path)).flat_map(|it| it.top_level());
        found.extend(contracts.flat_map(|it| it.source.named(Some(it), Some(&member.name))));
        found.retain(|it| it.kind == DeclKind::Function && it.contract().is_some() && !it.is_in_library());
        found
    }

    /// `symbol` first, then all that is joined to it by overriding.
    pub fn family<'a>(&'a self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
        closure(symbol, |it| [resolver.overridden(it), self.overriders(resolver, it), self.linked_copies(it)].concat())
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
        let Some((index, file)) = self.index.as_ref().and_then(|index| Some((index, index.file(path)?))) else {
            return Vec::new();
        };
        let real = |path: &str| dunce::canonicalize(self.absolute(path)).ok();
        let copies = index.copies(file).filter(|it| real(&it.path).is_some_and(|it| Some(it) == real(path)));
        copies.map(|it| &*it.path).collect()
    }
}
