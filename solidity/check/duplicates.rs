//! A name that is declared twice in one scope.

use super::dialect::Dialect;
use super::{Checker, Diagnostic};
use crate::sema::resolve::Resolver;
use crate::syntax::body::StmtKind;
use crate::syntax::outline::{DeclKind, ImportedNames};
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use rustc_hash::FxHashMap;

/// solc's code for a clash that other parameters would not settle.
const NAME_TAKEN: u32 = 2333;

/// solc's code, if the two cannot share a scope.
fn clash<'a>(resolver: &Resolver<'a>, first: Symbol<'a>, second: Symbol<'a>) -> Option<u32> {
    if first == second || first.kind.is_special_function() || second.kind.is_special_function() {
        return None;
    }
    if first.kind != second.kind || !first.kind.overloads() {
        return Some(NAME_TAKEN);
    }
    let is_known =
        |it: Symbol<'a>| !it.is_incomplete && resolver.parameters(it).iter().all(|it| !it.ty.is_partly_unknown());
    let is_same = resolver.has_same_parameters(first, second) && is_known(first) && is_known(second);
    is_same.then_some(if first.kind == DeclKind::Event { 5883 } else { 1686 })
}

fn twice(code: u32, span: Span, name: &str, first: Symbol) -> Diagnostic {
    let how = if code == NAME_TAKEN { "" } else { " with these parameters" };
    Diagnostic::error(code, span, format!("`{name}` is already declared{how}"))
        .with_declaration(Some(first), "the other declaration")
}

/// Among a file's own declarations and what it imports.
pub fn at_file_level<'a>(resolver: &Resolver<'a>, source: &'a Source, dialect: &Dialect) -> Vec<Diagnostic> {
    // Each name with what it stands for, and the import or declaration that brings it.
    let mut names: Vec<(Span, &str, Symbol)> = Vec::new();
    for (import, target) in source.imports() {
        let Some(file) = target.and_then(|path| resolver.world.source(path)) else { continue };
        if import.names == ImportedNames::All {
            names.extend(
                resolver.file_scope(file, None).iter().filter_map(|it| Some((import.path_span, it.name, it.symbol()?))),
            );
        }
        for listed in import.listed() {
            let found = resolver.file_scope(file, Some(&listed.name));
            names.extend(found.iter().filter_map(|it| Some((listed.span, &**listed.local(), it.symbol()?))));
        }
    }
    let own = source.top_level().filter(|it| it.kind != DeclKind::Alias);
    names.extend(own.map(|it| (it.name_span(), &*it.decl().name, it)));
    // An import that leads back to this file brings its own declarations.
    names.retain(|&(span, name, it)| !std::ptr::eq(it.source, source) || span == it.name_span() || name != it.name);
    names.sort_by_key(|it| it.0);

    let (mut found, mut seen) = (Vec::new(), FxHashMap::<&str, Vec<(Span, Symbol)>>::default());
    for (span, name, symbol) in names {
        let earlier = seen.entry(name).or_default();
        // A clash inside one import is that file's. Two imports of one file under one name are one.
        let is_rival = |&&(place, other): &&(Span, Symbol)| {
            place != span
                && !(other.kind == DeclKind::Namespace && symbol.kind == DeclKind::Namespace && dialect.is_old())
        };
        let is_known = earlier.iter().any(|it| it.1 == symbol);
        let rival = earlier.iter().filter(is_rival).find_map(|it| Some((clash(resolver, it.1, symbol)?, it.1)));
        found.extend(rival.filter(|_| !is_known).map(|(code, first)| twice(code, span, name, first)));
        if rival.is_none() && !is_known {
            earlier.push((span, symbol));
        }
    }
    found.dedup_by_key(|it| it.span);
    found
}

impl Checker<'_, '_, '_> {
    pub(super) fn duplicates(&mut self) {
        let (code, body) = (self.code, &self.code.body);
        let Some(owner) = code.owner().filter(|it| !it.kind.is_contract() && !self.dialect.may_predate([0, 5, 0]))
        else {
            return;
        };
        if let Some(contract) = owner.contract().filter(|_| !owner.is_incomplete) {
            let mut earlier =
                code.source.named(Some(contract), Some(&owner.name)).into_iter().take_while(|&it| it != owner);
            let rival =
                earlier.find_map(|it| Some((clash(code.resolver, it, owner).filter(|_| !it.is_incomplete)?, it)));
            self.found.extend(rival.map(|(number, first)| twice(number, owner.name_span(), &owner.name, first)));
        }
        let mut seen = FxHashMap::default();
        for symbol in owner.children().filter(|it| !it.name.is_empty() && !code.resolver.is_spurious(*it)) {
            let scope = match (symbol.kind, body.statement_at(body.token_from(symbol.offset))) {
                (DeclKind::YulVariable | DeclKind::YulFunction, _) | (_, None) => continue,
                (_, Some(statement)) if body[statement].is_broken => continue,
                (DeclKind::Local, Some(it)) if matches!(body[it].kind, StmtKind::Locals { .. }) => body[it].parent,
                (DeclKind::Local, clause) => clause,
                _ => None,
            };
            let first = *seen.entry((scope, &symbol.decl().name)).or_insert(symbol);
            if first != symbol {
                self.report(twice(NAME_TAKEN, symbol.name_span(), &symbol.name, first));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn in_one_scope() {
        check_diagnostics(
            r#"
            import {Pool} from "./B.sol";
            import "./B.sol";
            struct Pool { uint256 a; bool a; }
                // ^^^^ error 2333: `Pool` is already declared
                                       // ^ error 2333
            contract C {
                uint256 f;
                function f() external {}
                      // ^ error 2333
                function g(uint256 a) external returns (bool a) {}
                                                          // ^ error 2333
                function g(uint256 b) external {}
                      // ^ error 1686
                function g(bool a) external {
                    uint256 a;
                    for (uint256 i; ; ) { uint256 i; }
                    for (uint256 i; ; ) {}
                    bool a;
                      // ^ error 2333
                }
            }
            //- B.sol
            contract Pool {}
        "#,
        );
    }
}
