//! What edits must know of a project, beyond the files that a [`World`] gives.

use crate::project::compiler::CompilerSettings;
use crate::project::resolution::ImportResolver;
use crate::sema::code::Access;
use crate::sema::resolve::{Resolver, World};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use std::collections::BTreeSet;

/// Where a declaration is used.
pub struct UseSite<'a> {
    pub path: &'a str,
    pub offset: u32,
    /// A write may count as a read.
    pub access: Access,
}

/// A file that has some name at its top level.
pub struct Exporter<'a> {
    pub path: &'a str,
    pub kind: DeclKind,
}

/// Every answer is about the files as they are now, saved or not. Paths are relative to the project's root.
pub trait Project: World {
    fn compiler_settings(&self) -> &CompilerSettings;

    // Files.

    /// Without an index, the searches below may miss files.
    fn has_index(&self) -> bool;

    /// Makes the answers that follow take account of every change on disk so far.
    fn recheck_files(&self);

    /// Whether anything is at `path`, even if it cannot be read.
    fn exists(&self, path: &str) -> bool;

    /// Whether it is known that nothing imports this file of a library.
    fn is_unused_dependency(&self, path: &str) -> bool;

    /// The other paths that symbolic links give the file.
    fn linked_paths(&self, path: &str) -> Vec<&str>;

    /// The files that could name a declaration of `path`: itself, those that import it, and maybe more.
    fn files_seeing(&self, path: &str) -> BTreeSet<String>;

    /// The files with an import that was not found, and those that import them.
    fn files_lacking_imports(&self) -> BTreeSet<String>;

    /// The files whose text passes `test`, in the order of their paths.
    fn search_text(&self, test: &dyn Fn(&str) -> bool) -> Vec<&Source>;

    // Declarations.

    /// In the order of path and offset.
    fn uses<'a>(&'a self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Vec<UseSite<'a>>;

    /// The contracts that list `contract` as a base.
    fn derived_contracts<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>>;

    /// The contracts that derive from `contract`, directly or not.
    fn descendants<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>>;

    /// What directly overrides `member`.
    fn overriders<'a>(&'a self, resolver: &Resolver<'a>, member: Symbol<'a>) -> Vec<Symbol<'a>>;

    /// `symbol` first, then all that is joined to it by overriding.
    fn family<'a>(&'a self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>>;

    // Imports.

    fn import_rules(&self) -> &ImportResolver;

    /// The file that `import "written"` in `from` means.
    fn resolve_import(&self, from: &str, written: &str) -> Option<String>;

    /// Whether `import "written"` in `from` would mean `target`. Neither file need exist yet.
    fn import_leads_to(&self, from: &str, written: &str, target: &str) -> bool;

    /// `target`, spelled as `from` spells its package, and then as the project does. Some may lead elsewhere.
    fn customary_spellings(&self, from: &Source, target: &str) -> Vec<String>;

    /// The files that declare `name` at their top level, those of installed libraries too. An alias has its own kind.
    fn files_declaring(&self, name: &str) -> Vec<Exporter<'_>>;

    /// The files that declare a `library`, installed ones too. `may_fit` gets the name of a function and the last name
    /// in the type of its first parameter. A file with no function that passes may be left out.
    fn files_with_libraries(&self, may_fit: &dyn Fn(&str, &str) -> bool) -> Vec<&str>;

    /// Whether `files_declaring` may still lack some.
    fn is_reading_libraries(&self) -> bool;
}
