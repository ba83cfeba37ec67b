//! Which uses of a variable in a piece write to it.

use super::Analysis;
use crate::sema::code::{Access, Code, Use};
use crate::syntax::TokenId;
use crate::syntax::body::{Context, ExprId};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// It reads the functions that the piece calls only if a storage reference is asked about.
pub struct Accesses<'c, 'a> {
    analysis: &'c Analysis<'c, 'a>,
    code: &'c Code<'c, 'a>,
    /// The expressions whose storage is written through a reference that is taken at them.
    written_later: OnceCell<FxHashSet<ExprId>>,
}

impl<'c, 'a> Accesses<'c, 'a> {
    pub fn new(analysis: &'c Analysis<'c, 'a>, code: &'c Code<'c, 'a>) -> Self {
        Accesses { analysis, code, written_later: OnceCell::new() }
    }

    /// The uses in the piece's NatSpec, then those in its code.
    pub fn uses(&self) -> impl Iterator<Item = Use<'a>> {
        self.code.doc_uses().into_iter().chain(self.code.body.tokens().iter().filter_map(|at| self.use_at(at)))
    }

    pub fn use_at(&self, at: TokenId) -> Option<Use<'a>> {
        let found = self.code.reference_at(at)?;
        let is_write = found.target.kind.is_variable() && self.is_write(at);
        Some(if is_write { Use { access: Access::Write, ..found } } else { found })
    }

    /// Whether the variable is assigned, or a storage reference to it is taken there through which this function, or one
    /// that it calls, writes.
    pub fn is_write(&self, at: TokenId) -> bool {
        let code = self.code;
        if code.is_assigned(at) {
            return true;
        }
        let Some(expr) = code.body.named_by(at) else { return false };
        if !code.type_of(expr).is_in_storage() && code.body[expr].context != Context::Yul {
            return false;
        }
        self.written_later.get_or_init(|| code.with_wholes(self.analysis.written_references(code))).contains(&expr)
    }
}
