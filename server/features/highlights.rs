//! Highlights: the declaration under the cursor and its uses in the same file, as reads and writes.

use super::View;
use crate::project::uses_in;
use solidx::Span;
use solidx::code::Access;

/// The access is `None` where the name is neither read nor written.
pub fn highlights(view: View, offset: u32) -> Vec<(Span, Option<Access>)> {
    let Some(symbol) = view.symbol_at(offset) else { return Vec::new() };
    let words = view.project.spellings(view.resolver, symbol, &[view.source]);
    let uses = uses_in(view.resolver, view.source, &[symbol], &words, |_| true).into_iter();
    let is_access = |access: &Access| matches!(access, Access::Read | Access::Write);
    let mut found: Vec<_> = uses.map(|it| (it.span, Some(it.access).filter(is_access))).collect();
    if std::ptr::eq(symbol.source, view.source) {
        let tokens = view.source.tokens_at(symbol.offset);
        let name = tokens.count_before(symbol.offset);
        let after =
            tokens.parent(name).filter(|&open| !tokens[open].is_block).map_or(name + 1, |open| tokens.skip(open));
        let is_assigned = symbol.kind.is_variable() && matches!(tokens.word(after), "=" | ":=");
        found.push((symbol.name_span(), is_assigned.then_some(Access::Write)));
    }
    found.sort_by_key(|it| it.0);
    found
}
