//! The rows of one file. They come from the resolver, so they do not depend on which compiler bound the file.

mod contracts;
mod declarations;
mod effects;
mod outline;
mod uses;

pub use outline::outline;

use crate::compilers::{Compilation, Review};
use crate::sources::{FileId, Sources};
use crate::store::{Problem, Rows, Table};
use solidx::analysis::{Analysis, Memos};
use solidx::check::InFile;
use solidx::project::role::Role;
use solidx::{Resolver, Source, Span, Symbol};

/// The files of a run, and what solc said of those that it got.
pub struct World<'a> {
    pub sources: &'a Sources,
    pub compilation: &'a Compilation,
    /// Each file's `raw_file.id`.
    pub ids: &'a [i64],
    pub roles: &'a [Role],
}

impl solidx::World for World<'_> {
    fn source(&self, path: &str) -> Option<&Source> {
        self.sources.get(self.sources.id(path)?)
    }

    fn is_dependency(&self, path: &str) -> bool {
        self.sources.id(path).is_some_and(|file| self.roles[file] == Role::Dependency)
    }

    fn binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>> {
        let compiled = self.compilation.files.get(&self.sources.element_offset(source)?)?;
        let bindings = compiled.bindings.as_ref()?;
        let position = bindings.binary_search_by_key(&offset, |it| it.offset).ok()?;
        let binding = bindings[position];
        self.sources.get(binding.target_file as usize)?.symbol_at(binding.target_offset)
    }
}

impl World<'_> {
    fn id(&self, source: &Source) -> Option<i64> {
        Some(self.ids[self.sources.element_offset(source)?])
    }

    /// The id of its file, and its offset.
    fn place(&self, symbol: Option<Symbol>) -> (Option<i64>, Option<u32>) {
        symbol.map_or((None, None), |it| (self.id(it.source), Some(it.offset)))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub nodes: u32,
    pub refs: u32,
}

/// All rows but those of the outline. `problems` gains what they lack, and why.
pub fn derive<'a>(
    world: &'a World,
    memos: &Memos<'a>,
    file: FileId,
    rows: &mut Rows<'static>,
    problems: &mut Vec<Problem>,
    review: &mut Review,
) -> Counts {
    let source = &world.sources[file];
    let resolver = &Resolver::new(world);
    let analysis = Analysis::sharing(resolver, memos.clone());
    let mut facts = Facts { world, source, role: world.roles[file], resolver, analysis, rows, problems };
    // First, since it reads the bodies that the effects are made of.
    let refs = facts.uses(review);
    for symbol in source.symbols() {
        facts.declaration(symbol);
        if symbol.kind.is_contract() {
            facts.contract(symbol);
        }
        facts.effects(symbol);
    }
    facts.usings();
    if let Some(compiled) = world.compilation.files.get(&file) {
        facts.gas(&compiled.gas);
    }
    Counts { nodes: source.outline.decls.len() as u32, refs }
}

/// Which rows of a file an edit of comments or bodies in another has outdated.
#[derive(Clone, Copy)]
pub struct Stale {
    pub docs: bool,
    /// Its entry points and namespaces.
    pub entries: bool,
}

impl Stale {
    pub fn tables(self) -> Vec<Table> {
        let mut tables = Vec::new();
        if self.entries {
            tables.extend([Table::Entry, Table::EntryEffect, Table::EntryCall, Table::Namespace]);
        }
        if self.docs {
            tables.push(Table::Doc);
        }
        tables
    }
}

/// Those rows alone. They need no compiler.
pub fn renew<'a>(world: &'a World, memos: &Memos<'a>, file: FileId, stale: Stale) -> Rows<'static> {
    let source = &world.sources[file];
    let mut rows = Rows::new(world.ids[file]);
    let resolver = &Resolver::new(world);
    let analysis = Analysis::sharing(resolver, memos.clone());
    let mut facts = Facts {
        world,
        source,
        role: world.roles[file],
        resolver,
        analysis,
        rows: &mut rows,
        problems: &mut Vec::new(),
    };
    for symbol in source.symbols().filter(|it| it.is_global()) {
        if stale.docs {
            facts.docs(symbol);
        }
        if stale.entries {
            facts.contract_effects(symbol);
        }
    }
    rows
}

struct Facts<'r, 'a> {
    world: &'a World<'a>,
    source: &'a Source,
    role: Role,
    resolver: &'r Resolver<'a>,
    analysis: Analysis<'r, 'a>,
    rows: &'r mut Rows<'static>,
    problems: &'r mut Vec<Problem>,
}

impl Facts<'_, '_> {
    fn problem(&mut self, span: Span, message: String) {
        self.problems.push(InFile::error(self.source, span, message).into());
    }

    /// A problem whose message names a line of `quoted`.
    fn problem_quoting(&mut self, span: Span, message: String, quoted: &Source) {
        let mut problem = Problem::from(InFile::error(self.source, span, message));
        problem.quoted_path = Some(quoted.path.clone());
        self.problems.push(problem);
    }
}

/// From 1.
fn line(source: &Source, offset: u32) -> u32 {
    source.lines().line_of(offset) + 1
}
