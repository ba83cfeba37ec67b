//! Gives the resolver the project's files, and the compiler's bindings where they still apply.

use super::Project;
use crate::cache::{Basis, Cached, Clock, Done};
use crate::index::FileId;
use solidx::sema::resolve::TopLevelNames;
use solidx::syntax::TokenId;
use solidx::syntax::body::{Body, FullExprId};
use solidx::{Source, Symbol, World};

/// Which file each top-level name comes from.
#[derive(Default)]
pub(super) struct NameCache {
    names: Cached<TopLevelNames>,
    /// Each request checks once that the files behind them are unchanged.
    files_checked: Done,
}

impl NameCache {
    pub(super) fn renew(&mut self, clock: &Clock) {
        self.names.renew(clock.stamp(&[Basis::Names]));
    }
}

impl World for Project {
    fn source(&self, path: &str) -> Option<&Source> {
        self.file(path).map(|file| &file.source)
    }

    fn binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>> {
        let index = self.index.as_ref()?;
        let file = self.file(&source.path)?;
        let was_at = file.indexed_offset(self, offset)?;
        if !self.imports_hold(index, index.file(&source.path)?) {
            return None;
        }
        let binding = file.binding(self, was_at)?;
        // The index is not trusted. A target that has another name, as behind an alias, is left to the resolver.
        let written = source.text.get(offset as usize..)?;
        let target = self.indexed_symbol(binding.target_file, binding.target_offset)?;
        written.starts_with(&*target.name).then_some(target)
    }

    fn is_dependency(&self, path: &str) -> bool {
        Project::is_dependency(self, path)
    }

    fn top_level_names(&self) -> Option<&TopLevelNames> {
        // Without a watcher, checking the files takes longer than the searches that it would spare.
        if !self.watcher.borrow().is_watching() {
            return None;
        }
        if self.top_level_names.files_checked.begin(self.stamp(&[Basis::Request])) {
            self.check_closed_files();
        }
        Some(self.top_level_names.names.latest())
    }

    fn earlier_binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>> {
        let file = self.file(&source.path)?;
        let indexed = file.indexed(self)?;
        let now = source.body_at(offset);
        let owner = source.symbols_in(now.span).next()?;
        let then = indexed.body_at(indexed.counterpart(owner)?.offset);
        let old_token = same_token(&now, now.token_from(offset), &then)?;
        let binding = file.binding(self, then.start(old_token))?;
        self.indexed_symbol(binding.target_file, binding.target_offset)
    }
}

/// The token of `then` that `at` of `now` was, if the whole expression around it is as it was. Layout does not count.
/// Of several equal expressions, the first is taken to have been the first, and so on.
fn same_token(now: &Body, at: TokenId, then: &Body) -> Option<TokenId> {
    let tokens = |body: &Body, full: FullExprId| body[body[full].root].tokens;
    let expression = now[now.expr_of(at)?].full;
    let words: Vec<&str> = tokens(now, expression).iter().map(|token| now.word(token)).collect();
    let equal_expressions = |body: &Body| -> Vec<FullExprId> {
        let words_of = |other: FullExprId| tokens(body, other).iter().map(|token| body.word(token));
        body.full_exprs().filter(|&other| words_of(other).eq(words.iter().copied())).collect()
    };
    let before = equal_expressions(then);
    let after = equal_expressions(now);
    if before.len() != after.len() {
        return None;
    }
    let rank = after.iter().position(|&other| other == expression)?;
    let distance = tokens(now, expression).iter().position(|token| token == at)?;
    tokens(then, before[rank]).iter().nth(distance)
}

impl Project {
    /// Whether its imports still let the compiler's bindings in a file apply. What was worked out with them rests on
    /// this, besides the files that were read for it.
    pub fn are_imports_as_indexed(&self, source: &Source) -> bool {
        let Some(index) = &self.index else { return false };
        index.file(&source.path).is_some_and(|file| self.imports_hold(index, file))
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
        Some((self.indexed_file(path)?.id, then.offset))
    }

    /// solc's estimate, while the code is what it was made for.
    pub fn gas(&self, symbol: Symbol) -> Option<String> {
        let index = self.index.as_ref()?;
        let file = index.file(&symbol.source.path)?;
        if !self.file(&file.path)?.is_indexed_text(self) {
            return None;
        }
        index.gas(file.id, symbol.offset)
    }
}
