//! `import` and `using`, as written.

use super::decl::{Path, TypeName};
use crate::syntax::text::Span;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Import {
    pub span: Span,
    /// As written, with escapes undone.
    pub path: String,
    /// The string, with its quotes.
    pub path_span: Span,
    pub names: ImportedNames,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ImportedNames {
    All,
    /// The name is a declaration of kind `Namespace`.
    Namespace,
    Listed(Vec<ImportedName>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ImportedName {
    pub name: SmolStr,
    pub alias: Option<SmolStr>,
    /// From the name to the end of its alias.
    pub span: Span,
}

impl Import {
    pub fn listed(&self) -> &[ImportedName] {
        match &self.names {
            ImportedNames::Listed(names) => names,
            _ => &[],
        }
    }
}

impl ImportedName {
    /// What the importing file calls it.
    pub fn local(&self) -> &SmolStr {
        self.alias.as_ref().unwrap_or(&self.name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Using {
    pub span: Span,
    /// One library, or the functions in braces.
    pub entries: Vec<UsingEntry>,
    /// `None` for `*`.
    pub target: Option<TypeName>,
    pub is_global: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UsingEntry {
    pub path: Path,
    /// Where the last name of the path starts.
    pub offset: u32,
    pub operator: Option<SmolStr>,
}
