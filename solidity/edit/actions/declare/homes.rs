//! Where the project keeps its events and errors: in the contract, in its interface, in a library, or at file level.

use crate::edit::View;
use crate::sema::code::CallKind;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};

/// What holds a declaration.
#[derive(Clone, Copy)]
pub enum Home<'a> {
    Contract(Symbol<'a>),
    File(&'a Source),
}

impl PartialEq for Home<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.source().path == other.source().path && self.contract() == other.contract()
    }
}

impl<'a> Home<'a> {
    fn of(declaration: Symbol<'a>) -> Self {
        declaration.contract().map_or(Home::File(declaration.source), Home::Contract)
    }

    pub fn source(self) -> &'a Source {
        match self {
            Home::Contract(contract) => contract.source,
            Home::File(source) => source,
        }
    }

    pub fn contract(self) -> Option<Symbol<'a>> {
        match self {
            Home::Contract(contract) => Some(contract),
            Home::File(_) => None,
        }
    }

    pub fn members(self) -> Vec<Symbol<'a>> {
        let mut members = self.source().named(self.contract(), None);
        members.retain(|it| !matches!(it.kind, DeclKind::Alias | DeclKind::Namespace));
        members
    }

    pub fn name(self) -> &'a str {
        match self {
            Home::Contract(contract) => &contract.decl().name,
            Home::File(source) => &source.path,
        }
    }

    fn has(self, kind: DeclKind) -> bool {
        self.members().iter().any(|it| it.kind == kind)
    }

    /// Whether it exists to hold declarations for others, as `library Errors` does.
    fn is_catalogue(self) -> bool {
        !self.members().iter().any(|it| it.kind.is_callable() || it.kind.is_contract() || it.is_stored())
    }

    fn is_interface(self) -> bool {
        self.contract().is_some_and(|it| it.kind == DeclKind::Interface)
    }
}

/// Where `user` would be expected to get a new event or error from, if not from itself. The nearest evidence counts.
pub fn customary<'a>(view: View<'_, 'a>, user: Home<'a>, kind: DeclKind) -> Option<Home<'a>> {
    if user.has(kind) {
        return None;
    }
    let interface = user.contract().and_then(|it| own_interface(view, it));
    let file = Home::File(view.source);
    let nearby = interface.into_iter().chain([file]).find(|it| it.has(kind));
    nearby.or_else(|| used_by_file(view, kind)).or_else(|| used_by_project(view, interface, kind))
}

/// `IVault` for `Vault`.
fn own_interface<'a>(view: View<'_, 'a>, contract: Symbol<'a>) -> Option<Home<'a>> {
    let order = view.resolver.linearization(contract);
    let mut bases = order.iter().filter(|it| !view.project.is_dependency(&it.source.path));
    let interface = bases.find(|it| it.kind == DeclKind::Interface && it.name.contains(contract.name.as_str()));
    interface.copied().map(Home::Contract)
}

/// The catalogue from which the file takes most. A standard's interface is no place for the contract's own.
fn used_by_file<'a>(view: View<'_, 'a>, kind: DeclKind) -> Option<Home<'a>> {
    let call_kind = if kind == DeclKind::Event { CallKind::Emit } else { CallKind::Revert };
    let mut homes = Vec::new();
    for code in view.resolver.all_code(view.source) {
        homes.extend(code.call_sites().filter(|it| it.kind == call_kind).map(|it| Home::of(it.callee)));
    }
    homes.retain(|it| !view.project.is_dependency(&it.source().path));
    homes.retain(|it| it.is_catalogue());
    homes.iter().copied().max_by_key(|home| homes.iter().filter(|it| *it == home).count())
}

/// The catalogue that has most of the project's declarations, or the contract's interface if interfaces have most.
fn used_by_project<'a>(view: View<'_, 'a>, interface: Option<Home<'a>>, kind: DeclKind) -> Option<Home<'a>> {
    let keyword = format!("{} ", kind.as_str());
    let mut sources = view.project.search_text(&|text| text.contains(&keyword));
    sources.retain(|it| !view.project.is_dependency(&it.path));
    let declarations = sources.into_iter().flat_map(Source::symbols).filter(|it| it.kind == kind);
    let homes: Vec<Home> = declarations.map(Home::of).collect();
    let is_most = |count: usize| 2 * count > homes.len();

    let largest = homes.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    let home = *largest.first()?;
    if is_most(largest.len()) && home.is_catalogue() {
        return Some(home);
    }
    let in_interfaces = homes.iter().filter(|it| it.is_interface()).count();
    if is_most(in_interfaces) { interface } else { None }
}
