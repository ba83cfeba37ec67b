//! Highlights: the declaration under the cursor and its uses in the same file, as reads and writes.

use super::View;
use crate::project::{pieces_naming, uses_in};
use solidx::analysis::{Accesses, Analysis};
use solidx::sema::code::Access;
use solidx::syntax::body::StmtKind;
use solidx::{Span, Symbol};

pub struct Highlight {
    pub span: Span,
    /// `None` where the name is neither read nor written.
    pub access: Option<Access>,
}

pub fn highlights(view: View, offset: u32) -> Vec<Highlight> {
    let Some(symbol) = view.symbol_at(offset) else { return Vec::new() };
    let words = view.project.spellings(view.resolver, symbol, &[view.source]);
    let analysis = Analysis::new(view.resolver);
    let mut found = Vec::new();
    for piece in pieces_naming(view.source, &[symbol], &words) {
        let code = view.resolver.code_of(view.source, piece);
        let accesses = Accesses::new(&analysis, &code);
        for used in uses_in(&code, &[symbol], &words, |at| accesses.use_at(at)) {
            let access = matches!(used.access, Access::Read | Access::Write).then_some(used.access);
            found.push(Highlight { span: used.span, access });
        }
    }
    if std::ptr::eq(symbol.source, view.source) {
        found.push(Highlight { span: symbol.name_span(), access: is_initialized(symbol).then_some(Access::Write) });
    }
    found.sort_by_key(|it| it.span);
    found
}

/// Whether it is a variable that its declaration gives a value.
fn is_initialized(symbol: Symbol) -> bool {
    let body = symbol.source.body_at(symbol.offset);
    let Some(statement) = body.statement_at(body.token_from(symbol.offset)) else { return false };
    match body[statement].kind {
        StmtKind::StateVariable { value, .. } | StmtKind::Locals { value, .. } | StmtKind::YulLet { value, .. } => {
            value.is_some()
        }
        _ => false,
    }
}
