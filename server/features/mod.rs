//! One module for each feature. They take and give byte offsets, and know nothing of LSP.

pub mod call_hierarchy;
pub mod code_lenses;
pub mod completion;
pub mod diagnostics;
pub mod document_links;
pub mod document_symbols;
pub mod folding_ranges;
pub mod foundry_tests;
pub mod goto;
pub mod highlights;
pub mod hover;
pub mod inlay_hints;
pub mod move_files;
pub mod references;
pub mod selection_ranges;
pub mod semantic_tokens;
pub mod shared;
pub mod signature_help;
pub mod type_hierarchy;
pub mod workspace_symbols;

pub use shared::piece_cache::PieceCache;
pub use solidx::edit::{Edit, Edits};

use crate::project::Project;
use solidx::edit;
use solidx::sema::code::Mention;
use solidx::{Resolver, Source, Span, Symbol};

/// What a request is asked of.
#[derive(Clone, Copy)]
pub struct View<'r, 'a> {
    pub project: &'a Project,
    pub resolver: &'r Resolver<'a>,
    pub source: &'a Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location<'a> {
    pub path: &'a str,
    pub span: Span,
}

impl<'a> From<Symbol<'a>> for Location<'a> {
    fn from(symbol: Symbol<'a>) -> Self {
        Location { path: &symbol.source.path, span: symbol.name_span() }
    }
}

impl<'r, 'a> View<'r, 'a> {
    pub fn mention_at(self, offset: u32) -> Option<Mention<'r, 'a>> {
        self.resolver.mention_at(self.source, offset)
    }

    pub fn symbol_at(self, offset: u32) -> Option<Symbol<'a>> {
        self.mention_at(offset)?.symbol()
    }

    /// As the library's edits take it.
    pub fn for_edits(self) -> edit::View<'r, 'a> {
        edit::View { project: self.project, resolver: self.resolver, source: self.source }
    }
}
