//! A file with its outline, and handles to its declarations.

use super::trees::TreeCache;
use crate::syntax::body::{Body, Form};
use crate::syntax::outline::{Decl, DeclKind, Import, Outline, Piece, Using, Visibility};
use crate::syntax::text::{Lines, Span};
use crate::syntax::versions::{Version, Versions};
use crate::syntax::words::find_word;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::OnceLock;

pub struct Source {
    /// Relative to the project root, with `/`.
    pub path: String,
    pub text: String,
    pub outline: Outline,
    /// The file that each of `outline.imports` names, where there is one.
    pub import_targets: Vec<Option<String>>,
    /// Only an open buffer has one.
    pub trees: Option<TreeCache>,
    lines: OnceLock<Lines>,
    /// One for each declaration that is no parameter or local. Sorted.
    by_name: OnceLock<Vec<NameEntry>>,
    versions: OnceLock<Versions>,
    /// The version of solc that the project's configuration gives it.
    fixed_version: Option<Version>,
    hoists_locals: OnceLock<bool>,
    first_gap: OnceLock<Option<u32>>,
    /// The positions in `outline.usings` of those that are in no contract.
    file_level_usings: OnceLock<Vec<usize>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NameEntry {
    /// Of its owner and name.
    hash: u32,
    /// Its position in `outline.decls`.
    index: u32,
}

fn name_hash(owner: Option<Symbol>, name: &str) -> u32 {
    rustc_hash::FxBuildHasher.hash_one((owner.map(|it| it.index), name)) as u32
}

impl Source {
    /// `resolve` turns the path written in an import into the path of a file.
    pub fn new(path: String, text: String, outline: Outline, resolve: impl Fn(&str) -> Option<String>) -> Self {
        let mut source = Source {
            path,
            text,
            outline,
            import_targets: Vec::new(),
            trees: None,
            lines: OnceLock::new(),
            by_name: OnceLock::new(),
            versions: OnceLock::new(),
            fixed_version: None,
            hoists_locals: OnceLock::new(),
            first_gap: OnceLock::new(),
            file_level_usings: OnceLock::new(),
        };
        source.resolve_imports(resolve);
        source
    }

    /// Has the file read by the rules of the version that its project fixes, where its pragmas leave a choice.
    pub fn set_fixed_version(&mut self, version: Option<Version>) {
        self.fixed_version = version;
        self.hoists_locals = OnceLock::new();
    }

    /// Replaces `old`, which must lie on character boundaries, with `new`.
    pub fn edit(&mut self, old: Span, new: &str, resolve: impl Fn(&str) -> Option<String>) {
        let written: Vec<String> = self.outline.imports.iter().map(|import| import.path.clone()).collect();
        self.text.replace_range(old.start as usize..old.end as usize, new);
        let edited = self.outline.edit(&self.text, old, new.len() as u32);
        if let Some(trees) = &self.trees {
            trees.forget_from(edited.from);
        }
        if let Some(lines) = self.lines.get_mut() {
            lines.edit(&self.text, old, new.len() as u32);
        }
        if !self.outline.imports.iter().map(|import| &import.path).eq(&written) {
            self.resolve_imports(resolve);
        }
        self.first_gap = OnceLock::new();
        self.file_level_usings = OnceLock::new();
        if !edited.keeps_declarations {
            self.by_name = OnceLock::new();
            self.versions = OnceLock::new();
            self.hoists_locals = OnceLock::new();
        }
    }

    fn resolve_imports(&mut self, resolve: impl Fn(&str) -> Option<String>) {
        self.import_targets = self.outline.imports.iter().map(|import| resolve(&import.path)).collect();
    }

    pub fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(&self.text))
    }

    /// Each import, with the path of the file that it names.
    pub fn imports(&self) -> impl Iterator<Item = (&Import, Option<&str>)> {
        self.outline.imports.iter().zip(self.import_targets.iter().map(Option::as_deref))
    }

    /// The piece that a cursor at `offset` is in.
    pub fn piece_at(&self, offset: u32) -> Option<&Piece> {
        let pieces = &self.outline.pieces;
        let index = self.outline.piece_index(offset);
        let piece = pieces.get(index)?;
        // Between two pieces, the cursor is still in one that is being typed.
        let previous = index.checked_sub(1).and_then(|it| pieces.get(it));
        Some(previous.filter(|it| !it.is_finished && piece.span.start == offset).unwrap_or(piece))
    }

    /// The tree of the piece that a cursor at `offset` is in.
    pub fn body_at(&self, offset: u32) -> Body<'_> {
        self.piece_at(offset).map_or_else(|| Body::parse(&self.text, 0), |it| self.body_of(it))
    }

    pub fn body_of(&self, piece: &Piece) -> Body<'_> {
        match &self.trees {
            Some(trees) => trees.body(&self.text, piece.span),
            None => Body::parse_again(&self.text, piece.span),
        }
    }

    /// The piece around each place where `word` stands, comments included.
    pub fn pieces_with(&self, word: &str) -> impl Iterator<Item = &Piece> {
        let whole = find_word(self.text.as_bytes(), word);
        whole.filter_map(|at| self.outline.pieces.get(self.outline.piece_index(at as u32)))
    }

    /// See [`Outline::first_gap`].
    pub fn first_gap(&self) -> Option<u32> {
        *self.first_gap.get_or_init(|| self.outline.first_gap())
    }

    /// The `using` directives that are in no contract.
    pub fn file_level_usings(&self) -> impl Iterator<Item = &Using> {
        let usings = &self.outline.usings;
        let is_at_file_level = |&index: &usize| self.contract_at(usings[index].span.start).is_none();
        let positions = self.file_level_usings.get_or_init(|| (0..usings.len()).filter(is_at_file_level).collect());
        positions.iter().map(|&index| &usings[index])
    }

    /// Every declaration, in the order of the text.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol<'_>> {
        self.symbols_in(Span::new(0, u32::MAX))
    }

    /// The declarations that start in `span`.
    pub fn symbols_in(&self, span: Span) -> impl DoubleEndedIterator<Item = Symbol<'_>> {
        let index = |offset| self.outline.decls.partition_point(|decl| decl.span.start < offset) as u32;
        (index(span.start)..index(span.end)).map(|index| Symbol { source: self, index })
    }

    pub fn top_level(&self) -> impl Iterator<Item = Symbol<'_>> {
        self.siblings(0, self.outline.decls.len() as u32)
    }

    fn siblings(&self, first: u32, end: u32) -> impl Iterator<Item = Symbol<'_>> + Clone {
        let symbol = move |index| (index < end).then_some(Symbol { source: self, index });
        std::iter::successors(symbol(first), move |it| symbol(it.index + 1 + it.descendants))
    }

    /// The declaration whose place is `offset`.
    pub fn symbol_at(&self, offset: u32) -> Option<Symbol<'_>> {
        // Names are in the order of the text too: a declaration's name comes before all that is inside it.
        let index = self.outline.decls.binary_search_by_key(&offset, |decl| decl.offset).ok()?;
        Some(Symbol { source: self, index: index as u32 })
    }

    /// The declarations around a cursor at `offset`, innermost first.
    pub fn symbols_around(&self, offset: u32) -> impl Iterator<Item = Symbol<'_>> {
        let last = self.symbols_in(Span::new(0, offset.saturating_add(1))).next_back();
        std::iter::successors(last, |it| it.parent()).filter(move |it| it.span.touches(offset))
    }

    /// The contract whose body a cursor at `offset` is in.
    pub fn contract_at(&self, offset: u32) -> Option<Symbol<'_>> {
        let outermost = self.symbols_around(offset).last()?;
        let is_closed = || outermost.scope.of(&self.text).ends_with('}') && self.ends_contract(outermost.scope.end);
        let is_inside = outermost.scope.start < offset && (offset < outermost.scope.end || !is_closed());
        (outermost.kind.is_contract() && outermost.has_body() && is_inside).then_some(outermost)
    }

    fn ends_contract(&self, end: u32) -> bool {
        let piece = self.outline.pieces.get(self.outline.piece_index(end.saturating_sub(1)));
        piece.is_some_and(|it| it.form == Form::ContractEnd)
    }

    /// The declarations directly in `owner` (or at file level) with this name, or with any.
    pub fn named<'a>(&'a self, owner: Option<Symbol<'a>>, name: Option<&str>) -> Vec<Symbol<'a>> {
        let Some(name) = name else {
            return owner.map_or_else(|| self.top_level().collect(), |it| it.children().collect());
        };
        if let Some(owner) = owner.filter(|it| !it.kind.is_type()) {
            return owner.children().filter(|it| it.name == name).collect();
        }
        let by_name = self.by_name.get_or_init(|| {
            let global = self.symbols().filter(|it| it.is_global());
            let entry =
                |symbol: Symbol| NameEntry { hash: name_hash(symbol.parent(), &symbol.name), index: symbol.index };
            let mut all: Vec<_> = global.map(entry).collect();
            all.sort_unstable();
            all
        });
        let hash = name_hash(owner, name);
        let first = by_name.partition_point(|entry| entry.hash < hash);
        let same_hash = by_name[first..].iter().take_while(|entry| entry.hash == hash);
        let symbols = same_hash.map(|entry| Symbol { source: self, index: entry.index });
        symbols.filter(|symbol| symbol.name == name && symbol.parent() == owner).collect()
    }

    /// The versions of solc that its own pragmas allow.
    pub fn versions(&self) -> &Versions {
        self.versions.get_or_init(|| Versions::of_pragmas(self.outline.version_pragmas(&self.text)))
    }

    /// Whether it is for no compiler from 0.`minor` on, so that the older rules of the language hold.
    pub fn predates(&self, minor: u32) -> bool {
        let series = Version([0, minor, 0]);
        match self.compiled_with() {
            Some(version) => version < series,
            None => self.versions().is_before(series),
        }
    }

    /// Whether it is for a compiler before 0.`minor`, or has pragmas that allow one.
    pub fn may_predate(&self, minor: u32) -> bool {
        let by_pragmas = || if *self.versions() == Versions::any() { None } else { self.versions().oldest() };
        self.compiled_with().or_else(by_pragmas).is_some_and(|oldest| oldest < Version([0, minor, 0]))
    }

    fn compiled_with(&self) -> Option<Version> {
        self.fixed_version.filter(|&it| self.versions().contains(it))
    }

    /// Whether a local is in scope in its whole function. So it is in 0.4, without `pragma experimental "v0.5.0"`.
    pub fn hoists_locals(&self) -> bool {
        let asks_for_blocks = |piece: &Piece| {
            piece.form == Form::Pragma && Span::new(piece.first, piece.span.end).of(&self.text).contains("v0.5.0")
        };
        *self.hoists_locals.get_or_init(|| self.predates(5) && !self.outline.pieces.iter().any(asks_for_blocks))
    }
}

/// A declaration in a file. It derefs to its `Decl`.
#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    pub source: &'a Source,
    index: u32,
}

impl<'a> Symbol<'a> {
    pub fn decl(self) -> &'a Decl {
        &self.source.outline.decls[self.index as usize]
    }

    /// Its identity in the index.
    pub fn place(self) -> (&'a str, u32) {
        (&self.source.path, self.offset)
    }

    pub fn parent(self) -> Option<Symbol<'a>> {
        if self.up == 0 {
            return None;
        }
        Some(Symbol { index: self.index.checked_sub(self.up)?, ..self })
    }

    /// The contract that it is a direct member of.
    pub fn contract(self) -> Option<Symbol<'a>> {
        self.parent().filter(|it| it.kind.is_contract())
    }

    pub fn children(self) -> impl Iterator<Item = Symbol<'a>> + Clone {
        self.source.siblings(self.index + 1, self.index + 1 + self.descendants)
    }

    pub fn parameters(self) -> impl Iterator<Item = Symbol<'a>> + Clone {
        self.children().take_while(|it| it.kind == DeclKind::Parameter)
    }

    pub fn returns(self) -> impl Iterator<Item = Symbol<'a>> + Clone {
        self.children().skip_while(|it| it.kind == DeclKind::Parameter).take_while(|it| it.kind == DeclKind::Return)
    }

    /// The tree of the piece that declares it. A cursor just before its name could be in an unfinished piece above.
    pub fn piece_body(self) -> Body<'a> {
        self.source.body_at(self.offset + 1)
    }

    pub fn constructor(self) -> Option<Symbol<'a>> {
        // Before 0.5 it was named as its contract.
        let mut named =
            ["constructor", &self.name].into_iter().flat_map(|name| self.source.named(Some(self), Some(name)));
        named.find(|it| it.kind == DeclKind::Constructor)
    }

    /// Whether code outside its own declaration can name it: it is no parameter or local.
    pub fn is_global(self) -> bool {
        self.parent().is_none_or(|it| it.kind.is_type())
    }

    /// Whether only its own piece can name it. A parameter is not, since a call can name its arguments.
    pub fn is_local(self) -> bool {
        !self.is_global() && self.kind != DeclKind::Parameter
    }

    /// Whether it is a member that takes effect only where its name is written: no type, constant or constructor.
    pub fn is_plain_member(self) -> bool {
        self.contract().is_some() && !self.kind.is_type() && !self.is_constant() && self.kind != DeclKind::Constructor
    }

    pub fn is_in_library(self) -> bool {
        self.parent().is_some_and(|it| it.kind == DeclKind::Library)
    }

    /// As written or by default, for what has a visibility.
    pub fn visibility(self) -> Option<Visibility> {
        self.written_visibility.or(match (self.kind, self.parent().map(|it| it.kind)) {
            (DeclKind::StateVariable | DeclKind::Modifier, _) | (DeclKind::Function, None) => {
                Some(Visibility::Internal)
            }
            (DeclKind::Function, Some(DeclKind::Interface)) => Some(Visibility::External),
            (kind, _) if kind.is_callable() => Some(Visibility::Public),
            _ => None,
        })
    }

    /// Whether it is a function or getter in its contract's ABI.
    pub fn is_externally_callable(self) -> bool {
        matches!(self.kind, DeclKind::Function | DeclKind::StateVariable)
            && self.visibility() >= Some(Visibility::Public)
    }

    pub fn is_private(self) -> bool {
        self.written_visibility == Some(Visibility::Private)
    }

    /// `Pool.State`
    pub fn qualified_name(self) -> String {
        self.parent().map_or_else(|| self.name.to_string(), |it| format!("{}.{}", it.qualified_name(), self.name))
    }
}

impl std::ops::Deref for Symbol<'_> {
    type Target = Decl;

    fn deref(&self) -> &Decl {
        self.decl()
    }
}

impl PartialEq for Symbol<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.source, other.source)
    }
}

impl Eq for Symbol<'_> {}

/// By path, and then in the order of the text.
impl Ord for Symbol<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        if std::ptr::eq(self.source, other.source) {
            return self.index.cmp(&other.index);
        }
        // Two versions of a file have one path.
        let key = |symbol: &Self| (&symbol.source.path, std::ptr::from_ref(symbol.source));
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Symbol<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Symbol<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (std::ptr::from_ref(self.source), self.index).hash(state);
    }
}

impl std::fmt::Debug for Symbol<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} ({}:{})", self.qualified_name(), self.source.path, self.offset)
    }
}
