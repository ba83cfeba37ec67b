//! Gives the resolver the project's files, and the compiler's bindings where they still apply.

use super::Project;
use crate::index::FileId;
use solidx::sema::resolve::TopLevelNames;
use solidx::syntax::TokenId;
use solidx::syntax::body::{Body, FullExprId};
use solidx::{Source, Symbol, World};
use std::cell::Cell;

/// Which file each top-level name comes from, kept for one generation.
#[derive(Default)]
pub(super) struct NameCache {
    names: TopLevelNames,
    /// The last request in which they were compared with the project's generation.
    checked_for: Cell<u64>,
    /// `None` while none are kept.
    generation: Cell<Option<u64>>,
}

impl World for Project {
    fn source(&self, path: &str) -> Option<&Source> {
        self.file(path).map(|file| &file.source)
    }

    fn binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>> {
        let (index, file) = (self.index.as_ref()?, self.file(&source.path)?);
        let was_at = file.indexed_offset(self, offset)?;
        if !self.imports_hold(index, index.file(&source.path)?) {
            return None;
        }
        let (target, place) = file.binding(self, was_at)?;
        // The index is not trusted. A target that has another name, as behind an alias, is left to the resolver.
        let written = source.text.get(offset as usize..)?;
        self.indexed_symbol(target, place).filter(|it| written.starts_with(&*it.name))
    }

    fn top_level_names(&self) -> Option<&TopLevelNames> {
        let NameCache { names, checked_for, generation } = &self.top_level_names;
        let is_new_request = checked_for.replace(self.request) != self.request;
        if is_new_request || generation.get().is_some_and(|it| it != self.generation) {
            // Without a watcher, asking for the generation takes longer than the searches that it would spare.
            let is_watched = self.watcher.borrow().is_watching();
            let now = is_watched.then(|| self.generation());
            if generation.replace(now) != now {
                names.clear();
            }
        }
        generation.get().is_some().then_some(names)
    }

    fn earlier_binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>> {
        let file = self.file(&source.path)?;
        let indexed = file.indexed(self)?;
        let now = source.body_at(offset);
        let owner = source.symbols_in(now.span).next()?;
        let then = indexed.body_at(indexed.counterpart(owner)?.offset);
        let (target, offset) = file.binding(self, then.start(same_token(&now, now.token_from(offset), &then)?))?;
        self.indexed_symbol(target, offset)
    }
}

/// The token of `then` that `at` of `now` was, if the whole expression around it is as it was. Layout does not count.
fn same_token(now: &Body, at: TokenId, then: &Body) -> Option<TokenId> {
    let tokens = |body: &Body, full: FullExprId| body[body[full].root].tokens;
    let full = now[now.expr_of(at)?].full;
    let twins = |body: &Body| -> Vec<FullExprId> {
        let is_twin = |&it: &FullExprId| {
            tokens(body, it).iter().map(|at| body.word(at)).eq(tokens(now, full).iter().map(|at| now.word(at)))
        };
        body.full_exprs().filter(is_twin).collect()
    };
    let (before, after) = (twins(then), twins(now));
    let rank = after.iter().position(|&it| it == full).filter(|_| before.len() == after.len())?;
    tokens(now, full).iter().zip(tokens(then, before[rank]).iter()).find(|it| it.0 == at).map(|it| it.1)
}

impl Project {
    /// Whether its imports still let the compiler's bindings in a file apply. What was worked out with them rests on
    /// this, besides the files that were read for it.
    pub fn are_imports_as_indexed(&self, source: &Source) -> bool {
        self.index.as_ref().is_some_and(|index| index.file(&source.path).is_some_and(|it| self.imports_hold(index, it)))
    }

    /// The declaration that was at this place when it was indexed, wherever it is now.
    pub fn indexed_symbol(&self, file: FileId, offset: u32) -> Option<Symbol<'_>> {
        let file = self.file(&self.index.as_ref()?.file_by_id(file)?.path)?;
        match file.alignment(self).forward(offset) {
            Some(moved) => file.source.symbol_at(moved),
            None => file.source.counterpart(file.indexed(self)?.symbol_at(offset)?),
        }
    }

    /// Where a declaration was when it was indexed.
    pub fn indexed_place(&self, symbol: Symbol) -> Option<(FileId, u32)> {
        let path = &symbol.source.path;
        let then = self.file(path)?.indexed(self)?.counterpart(symbol)?;
        Some((self.index.as_ref()?.file(path)?.id, then.offset))
    }

    /// solc's estimate, while the code is what it was made for.
    pub fn gas(&self, symbol: Symbol) -> Option<String> {
        let (index, path) = (self.index.as_ref()?, &symbol.source.path);
        let file = index.file(path).filter(|_| self.file(path).is_some_and(|it| it.is_indexed_text(self)))?;
        index.gas(file.id, symbol.offset)
    }
}
