//! Whether the new name would be declared twice in one scope.

use super::hierarchy::{inheriting, with_bases};
use super::subject::Subject;
use super::yul::is_declared_in_yul;
use super::{Result, place, refuse};
use crate::edit::View;
use crate::sema::hash::keccak;
use crate::sema::resolve::{Member, Place};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

const SELECTOR_BYTES: usize = 4;

pub fn check<'a>(view: View<'_, 'a>, subject: &Subject<'a>, new_name: &str) -> Result<()> {
    let (variables, others): (Vec<Symbol>, Vec<Symbol>) =
        subject.family.iter().partition(|it| it.kind == DeclKind::StateVariable);
    let search = Search { view, subject, new_name };
    for members in [others, variables] {
        if let Some(other) = search.clash(&members) {
            let kind = other.kind.as_str().replace('_', " ");
            refuse!("`{new_name}` would clash with the {kind} at {}.", place(other.source, other.offset));
        }
    }
    Ok(())
}

struct Search<'s, 'r, 'a> {
    view: View<'r, 'a>,
    subject: &'s Subject<'a>,
    new_name: &'s str,
}

impl<'a> Search<'_, '_, 'a> {
    /// `members` are those of the family that are of one kind.
    fn clash(&self, members: &[Symbol<'a>]) -> Option<Symbol<'a>> {
        // They have the same parameters, so the first stands for them all.
        let symbol = *members.first()?;
        let derived = inheriting(self.view, members);
        let mut same_named = match symbol.parent() {
            None => self.at_file_level(symbol),
            Some(owner) if owner.kind.is_contract() => self.in_contracts(members, &derived),
            Some(owner) => self.in_same_block(owner, symbol),
        };
        same_named.extend(self.hidden_by_yul(members));
        let is_overload = |other: Symbol<'a>| {
            symbol.kind.overloads()
                && other.kind == symbol.kind
                && !self.view.resolver.has_same_parameters(symbol, other)
        };
        same_named.into_iter().find(|&it| !is_overload(it)).or_else(|| self.with_same_selector(symbol, &derived))
    }

    fn at_file_level(&self, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
        let resolver = self.view.resolver;
        let as_written = |member: &Member<'a>| member.alias.or(member.symbol());
        let mut found = Vec::new();
        for source in &self.subject.sources {
            let under_old_name = resolver.file_scope(source, Some(self.subject.name));
            if under_old_name.iter().any(|it| as_written(it) == Some(symbol)) {
                found.extend(resolver.file_scope(source, Some(self.new_name)).iter().filter_map(as_written));
            }
        }
        // A function named as its contract is refused by solc, or taken for the constructor.
        found.extend(symbol.children().filter(|it| it.kind == DeclKind::Function && it.name == self.new_name));
        found
    }

    /// For a parameter, a local, a field or the value of an enum.
    fn in_same_block(&self, owner: Symbol<'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
        owner.children().filter(|&it| it.name == self.new_name && block_end(it) == block_end(symbol)).collect()
    }

    /// `derived` are the contracts that have one of `members`.
    fn in_contracts(&self, members: &[Symbol<'a>], derived: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
        // solc minds a private function in derived contracts too.
        let is_inherited = |it: &Symbol| !it.is_private() || it.kind == DeclKind::Function;
        let owners: Vec<Symbol> = members.iter().filter_map(|it| it.contract()).collect();
        let seeing = if members.iter().any(is_inherited) { derived } else { &owners };
        let mut found = Vec::new();
        if members.iter().any(|it| it.kind == DeclKind::Function) {
            found.extend(owners.iter().filter(|it| it.name == self.new_name));
        }
        for contract in with_bases(self.view, seeing) {
            let same_named = contract.source.named(Some(contract), Some(self.new_name));
            found.extend(same_named.into_iter().filter(|it| is_inherited(it) || seeing.contains(&contract)));
        }
        found
    }

    /// Assembly may not declare a name that is visible already.
    fn hidden_by_yul(&self, members: &[Symbol<'a>]) -> Vec<Symbol<'a>> {
        let mut found = Vec::new();
        for declared in self.subject.sources.iter().flat_map(|source| source.symbols()) {
            if declared.name == self.new_name
                && is_declared_in_yul(declared)
                && self.visible_at(declared, self.subject.name).iter().any(|it| members.contains(it))
            {
                found.push(declared);
            }
        }
        for &member in members.iter().filter(|&&it| is_declared_in_yul(it)) {
            found.extend(self.visible_at(member, self.new_name));
        }
        found
    }

    /// All that has this name and is in scope at a declaration, even if it is hidden there.
    fn visible_at(&self, declared: Symbol<'a>, name: &str) -> Vec<Symbol<'a>> {
        let source = declared.source;
        let mut found = Vec::new();
        if let Some(function) = source.symbols_around(declared.offset).filter(|it| it.kind.is_callable()).last() {
            let locals = source.symbols_in(function.span);
            found.extend(locals.filter(|local| local.name == name && local.scope.touches(declared.offset)));
        }
        let outer = self.view.resolver.lookup(Place::new(source, declared.offset), name);
        found.extend(outer.iter().filter_map(|it| it.symbol()));
        found
    }

    /// A function that would share its selector with `symbol`, in one of the `derived` contracts.
    fn with_same_selector(&self, symbol: Symbol<'a>, derived: &[Symbol<'a>]) -> Option<Symbol<'a>> {
        let new_signature = self.signature(symbol)?.replacen(&*symbol.name, self.new_name, 1);
        let new_hash = keccak(new_signature.as_bytes());
        let has_new_selector =
            |signature: String| keccak(signature.as_bytes())[..SELECTOR_BYTES] == new_hash[..SELECTOR_BYTES];
        let members = with_bases(self.view, derived).into_iter().flat_map(Symbol::children);
        let others = members.filter(|it| !self.subject.family.contains(it));
        others.filter(|&it| self.signature(it).is_some_and(has_new_selector)).min_by_key(|it| it.place())
    }

    fn signature(&self, member: Symbol<'a>) -> Option<String> {
        if !member.is_externally_callable() {
            return None;
        }
        Some(self.view.resolver.abi(member)?.signature)
    }
}

/// The blocks of a body are scopes of their own, and each ends at another place. `None` for what is in no block.
fn block_end(symbol: Symbol) -> Option<u32> {
    match symbol.kind {
        // A local belonged to its whole function then.
        DeclKind::Local if symbol.source.predates(5) => None,
        DeclKind::Local | DeclKind::YulVariable | DeclKind::YulFunction => Some(symbol.scope.end),
        _ => None,
    }
}
