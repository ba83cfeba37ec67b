//! Bare names: locals, then the contract and its bases, then the file and its imports, then built-ins.
//!
//! Each function takes the name to look for, or `None` to list all.

use super::{Member, Place, Resolver, Via};
use crate::sema::builtins::Owner;
use crate::sema::types::Def;
use crate::syntax::outline::{DeclKind, ImportedNames, Path, Visibility};
use crate::syntax::source::{Source, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The scopes around a place, innermost first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Local,
    Contract,
    File,
    Global,
}

impl<'a> Resolver<'a> {
    /// Each name that is in scope at `place`, with the scope that declares it. Inner ones hide outer ones.
    pub fn visible(&self, place: Place<'a>) -> Vec<(Level, Member<'a>)> {
        let scopes = [
            (Level::Local, self.locals(place).map(|it| Member::new(it, Via::Scope)).collect()),
            (Level::Contract, place.member_scope().map_or(Vec::new(), |it| self.contract_scope(it, None))),
            (Level::File, self.file_scope(place.source, None)),
            (Level::Global, self.global_builtins(place, None)),
        ];
        let mut all = Vec::new();
        let mut innermost = FxHashMap::default();
        for (level, members) in scopes {
            for member in members {
                // Members of one scope overload one another, but a local hides the locals around it.
                let is_hidden =
                    innermost.get(member.name).is_some_and(|&inner| inner != level || level == Level::Local);
                if !is_hidden {
                    innermost.insert(member.name, level);
                    all.push((level, member));
                }
            }
        }
        all
    }

    /// What `name` stands for at `place`: several if it is overloaded.
    pub fn lookup(&self, place: Place<'a>, name: &str) -> Vec<Member<'a>> {
        match self.local(place, name, |it| it.kind != DeclKind::YulFunction) {
            Some(local) => vec![Member::new(local, Via::Scope)],
            None => self.lookup_outside_function(place, name).to_vec(),
        }
    }

    fn lookup_outside_function(&self, place: Place<'a>, name: &str) -> Rc<[Member<'a>]> {
        let search = || {
            let mut found = place.member_scope().map_or(Vec::new(), |it| self.contract_scope(it, Some(name)));
            if found.is_empty() {
                found = self.file_scope(place.source, Some(name));
            }
            if found.is_empty() {
                found = self.global_builtins(place, Some(name));
            }
            found.into()
        };
        // In the head of a contract, what `this` and `super` mean is not what they mean at the top level of its file.
        if place.member_scope() != place.contract {
            return search();
        }
        let key = ((std::ptr::from_ref(place.source), place.contract), name.into());
        self.remember(&self.memos.names, key, Rc::default, search).unwrap_or_default()
    }

    /// What code in `contract` can name of its own and its bases' members.
    pub fn contract_scope(&self, contract: Symbol<'a>, name: Option<&str>) -> Vec<Member<'a>> {
        let is_visible = |it: Symbol<'a>| {
            it.visibility() != Some(Visibility::External) && (!it.is_private() || it.parent() == Some(contract))
        };
        let members = self.most_derived(&self.linearization(contract), name, is_visible);
        members.into_iter().map(|it| Member::new(it, Via::Scope)).collect()
    }

    /// What a file declares or imports at its top level.
    pub fn file_scope(&self, source: &'a Source, name: Option<&str>) -> Vec<Member<'a>> {
        let search = || {
            let mut found = Vec::new();
            self.collect_file_scope(source, name, &mut Vec::new(), &mut found);
            let mut seen = FxHashSet::default();
            found.retain(|it| seen.insert((it.name, it.symbol())));
            found
        };
        name.map_or_else(search, |name| self.top_level(source, name, search))
    }

    /// `asked` holds the questions that are already under way or answered, since imports may form cycles.
    fn collect_file_scope<'n>(
        &self,
        source: &'a Source,
        name: Option<&'n str>,
        asked: &mut Vec<(*const Source, Option<&'n str>)>,
        found: &mut Vec<Member<'a>>,
    ) where
        'a: 'n,
    {
        if asked.contains(&(source, name)) {
            return;
        }
        asked.push((source, name));
        if self.collect_from_file(source, name, asked, found) {
            return;
        }
        for file in self.opened_by(source).iter().skip(1) {
            if self.collect_from_file(file, name, asked, found) {
                return;
            }
        }
    }

    /// Adds what `file` declares, and what it imports by name. Returns whether the search is over.
    fn collect_from_file<'n>(
        &self,
        file: &'a Source,
        name: Option<&'n str>,
        asked: &mut Vec<(*const Source, Option<&'n str>)>,
        found: &mut Vec<Member<'a>>,
    ) -> bool
    where
        'a: 'n,
    {
        let start = found.len();
        for declared in file.named(None, name) {
            if declared.kind != DeclKind::Alias && !declared.kind.is_special_function() {
                found.push(Member::new(declared, Via::Scope));
            }
        }
        for (import, target) in file.imports() {
            for listed in import.listed().iter().filter(|it| name.is_none_or(|name| it.local() == name)) {
                let Some(target) = target.and_then(|path| self.imported(path)) else { continue };
                let first = found.len();
                // When all names are listed, one declaration may be imported under several, so each is a new search.
                let mut asked_anew = Vec::new();
                let asked = if name.is_some() { &mut *asked } else { &mut asked_anew };
                let _ = self.deeper(|| self.collect_file_scope(target, Some(&listed.name), asked, found));
                if let Some(alias) = &listed.alias {
                    let symbol = file.symbol_at(listed.span.end.saturating_sub(alias.len() as u32));
                    for member in &mut found[first..] {
                        member.name = alias;
                        member.alias = symbol;
                    }
                }
            }
        }
        // Only overloads can have more declarations elsewhere.
        name.is_some() && found[start..].iter().filter_map(Member::symbol).any(|it| !it.kind.overloads())
    }

    pub(super) fn opened_by(&self, source: &'a Source) -> Rc<[&'a Source]> {
        let search = || {
            let mut files = vec![source];
            let mut next = 0;
            let mut seen = FxHashSet::from_iter([&*source.path]);
            while let Some(&file) = files.get(next) {
                for (import, target) in file.imports() {
                    if import.names == ImportedNames::All
                        && let Some(path) = target
                        && seen.insert(path)
                    {
                        files.extend(self.imported(path));
                    }
                }
                next += 1;
            }
            files.into()
        };
        self.remember(&self.memos.opened, source, Rc::default, search).unwrap_or_default()
    }

    pub fn global_builtins(&self, place: Place<'a>, name: Option<&str>) -> Vec<Member<'a>> {
        let mut found = builtins(Owner::Global, place.source, name);
        found.retain(|it| match it.name {
            "this" => place.contract.is_some(),
            "super" => place.contract.is_some_and(|it| it.kind == DeclKind::Contract),
            _ => true,
        });
        found
    }

    /// The file behind an import namespace.
    pub fn namespace_source(&self, namespace: Symbol<'a>) -> Option<&'a Source> {
        let (_, target) = namespace.source.imports().find(|(import, _)| import.span.contains(namespace.offset))?;
        self.world.source(target?)
    }

    /// What an import alias stands for.
    pub fn aliased(&self, alias: Symbol<'a>) -> Vec<Symbol<'a>> {
        self.file_scope(alias.source, Some(&alias.name)).iter().filter_map(Member::symbol).collect()
    }

    /// The declarations that a path in a type, a base list or a directive names.
    pub fn resolve_path(&self, place: Place<'a>, path: &Path) -> Vec<Symbol<'a>> {
        let Some((first, rest)) = path.0.split_first() else { return Vec::new() };
        let mut found = self.lookup_outside_function(place, first).to_vec();
        for name in rest {
            found = match found[..] {
                [Member { def: Def::Symbol(owner), .. }] => self.qualified(owner, name),
                _ => Vec::new(),
            };
        }
        found.iter().filter_map(Member::symbol).collect()
    }

    /// The one declaration that a path names.
    pub fn resolve_one(&self, place: Place<'a>, path: &Path) -> Option<Symbol<'a>> {
        if let [only] = self.resolve_path(place, path)[..] { Some(only) } else { None }
    }

    /// What `owner.name` stands for in a path, where inherited members count.
    pub(crate) fn qualified(&self, owner: Symbol<'a>, name: &str) -> Vec<Member<'a>> {
        match owner.kind {
            DeclKind::Namespace => {
                self.namespace_source(owner).map_or(Vec::new(), |it| self.file_scope(it, Some(name)))
            }
            kind if kind.is_contract() => {
                let members = self.most_derived(&self.linearization(owner), Some(name), |_| true);
                members.into_iter().map(|it| Member::new(it, Via::Scope)).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(crate) fn builtins<'a>(owner: Owner, source: &Source, name: Option<&str>) -> Vec<Member<'a>> {
    let named = owner.builtins().iter().filter(|it| name.is_none_or(|name| it.name == name));
    let named = named.filter(|it| it.availability.fits_pragmas(source));
    named.map(|it| Member { name: it.name, def: Def::Builtin(it), via: Via::Scope, alias: None }).collect()
}
