//! Highlights: the declaration under the cursor and its uses in the same file, as reads and writes.

use super::View;
use crate::project::{pieces_naming, uses_in};
use solidx::Span;
use solidx::analysis::{Accesses, Analysis};
use solidx::sema::code::Access;
use solidx::syntax::body::StmtKind;

/// The access is `None` where the name is neither read nor written.
pub fn highlights(view: View, offset: u32) -> Vec<(Span, Option<Access>)> {
    let Some(symbol) = view.symbol_at(offset) else { return Vec::new() };
    let words = view.project.spellings(view.resolver, symbol, &[view.source]);
    let pieces = pieces_naming(view.source, &[symbol], &words).into_iter();
    let analysis = Analysis::new(view.resolver);
    let uses = pieces.flat_map(|piece| {
        let code = view.resolver.code_of(view.source, piece);
        let accesses = Accesses::new(&analysis, &code);
        uses_in(&code, &[symbol], &words, |at| accesses.use_at(at))
    });
    let is_access = |access: &Access| matches!(access, Access::Read | Access::Write);
    let mut found: Vec<_> = uses.map(|it| (it.span, Some(it.access).filter(is_access))).collect();
    if std::ptr::eq(symbol.source, view.source) {
        let body = view.source.body_at(symbol.offset);
        let is_assigned = body.statement_at(body.token_from(symbol.offset)).is_some_and(|it| match body[it].kind {
            StmtKind::StateVariable { value, .. } | StmtKind::Locals { value, .. } | StmtKind::YulLet { value, .. } => {
                value.is_some()
            }
            _ => false,
        });
        found.push((symbol.name_span(), is_assigned.then_some(Access::Write)));
    }
    found.sort_by_key(|it| it.0);
    found
}
