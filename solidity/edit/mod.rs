//! Changes to source: rename, fixes and refactorings. Each gives [`Edits`], and none writes a file.
//!
//! What they must know of the files around them, they ask of a [`Project`]. One that cannot tell from the declarations
//! alone whether its edits are safe tries them out first, in a [`verify::Trial`].

pub mod actions;
pub mod imports;
mod inheritdoc;
mod project;
pub mod rename;
pub mod text_diff;
pub mod verify;

pub use project::{Exporter, Project, UseSite};

use crate::sema::resolve::Resolver;
use crate::syntax::source::Source;
use crate::syntax::text::Span;
use std::collections::BTreeMap;

/// The file in which a change is asked for, and its surroundings.
#[derive(Clone, Copy)]
pub struct View<'r, 'a> {
    pub project: &'a dyn Project,
    pub resolver: &'r Resolver<'a>,
    pub source: &'a Source,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Edit { span, text: text.into() }
    }

    pub fn insert(offset: u32, text: impl Into<String>) -> Self {
        Edit::replace(Span::new(offset, offset), text)
    }

    pub fn delete(span: Span) -> Self {
        Edit::replace(span, "")
    }
}

/// Edits by path. Those of one file do not overlap.
pub type Edits = BTreeMap<String, Vec<Edit>>;
