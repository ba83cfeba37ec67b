//! Bare names: locals, then the contract and its bases, then the file and its imports, then built-ins.
//!
//! Each function takes the name to look for, or `None` to list all.

use super::{Member, Place, Resolver, Via};
use crate::sema::builtins::Owner;
use crate::sema::types::Def;
use crate::syntax::outline::{DeclKind, ImportedNames, Path, Visibility};
use crate::syntax::source::{Source, Symbol};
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
        let mut all: Vec<_> =
            scopes.into_iter().flat_map(|(level, members)| members.into_iter().map(move |it| (level, it))).collect();
        let mut innermost = rustc_hash::FxHashMap::default();
        all.retain(|&(level, member)| {
            let is_new = !innermost.contains_key(member.name);
            *innermost.entry(member.name).or_insert(level) == level && (is_new || level != Level::Local)
        });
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
            let mut seen = rustc_hash::FxHashSet::default();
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
        let mut search = |file: &'a Source, found: &mut Vec<Member<'a>>| {
            let start = found.len();
            let own = file.named(None, name).into_iter().filter(|it| it.kind != DeclKind::Alias);
            found.extend(own.filter(|it| !it.kind.is_special_function()).map(|it| Member::new(it, Via::Scope)));
            for (import, target) in file.imports() {
                for listed in import.listed().iter().filter(|it| name.is_none_or(|name| it.local() == name)) {
                    let Some(target) = target.and_then(|path| self.imported(path)) else { continue };
                    let first = found.len();
                    let mut alone = Vec::new();
                    let asked = if name.is_some() { &mut *asked } else { &mut alone };
                    let _ = self.deeper(|| self.collect_file_scope(target, Some(&listed.name), asked, found));
                    if let Some(alias) = &listed.alias {
                        let symbol = file.symbol_at(listed.span.end.saturating_sub(alias.len() as u32));
                        found[first..].iter_mut().for_each(|it| (it.name, it.alias) = (alias, symbol));
                    }
                }
            }
            // Only overloads can have more declarations elsewhere.
            name.is_some() && found[start..].iter().any(|it| it.symbol().is_some_and(|it| !it.kind.overloads()))
        };
        if !search(source, found) {
            self.opened_by(source).iter().skip(1).any(|file| search(file, found));
        }
    }

    pub(super) fn opened_by(&self, source: &'a Source) -> Rc<[&'a Source]> {
        let search = || {
            let (mut files, mut next) = (vec![source], 0);
            let mut seen = rustc_hash::FxHashSet::from_iter([&*source.path]);
            while let Some(&file) = files.get(next) {
                let whole = file.imports().filter(|(import, _)| import.names == ImportedNames::All);
                let unseen = whole.filter_map(|(_, target)| target).filter(|path| seen.insert(path));
                files.extend(unseen.filter_map(|path| self.imported(path)));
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
