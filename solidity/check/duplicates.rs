//! A name that is declared twice in one scope.

use super::dialect::Dialect;
use super::{Checker, Diagnostic, codes};
use crate::sema::resolve::Resolver;
use crate::syntax::body::StmtKind;
use crate::syntax::outline::{DeclKind, ImportedNames};
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use rustc_hash::FxHashMap;

/// solc's code, if the two cannot share a scope.
fn clash<'a>(resolver: &Resolver<'a>, first: Symbol<'a>, second: Symbol<'a>) -> Option<u32> {
    if first == second || first.kind.is_special_function() || second.kind.is_special_function() {
        return None;
    }
    if first.kind != second.kind || !first.kind.overloads() {
        return Some(codes::DUPLICATE_NAME);
    }
    let is_known = |function: Symbol<'a>| {
        !function.is_incomplete && resolver.parameters(function).iter().all(|it| !it.ty.is_partly_unknown())
    };
    if !resolver.has_same_parameters(first, second) || !is_known(first) || !is_known(second) {
        return None;
    }
    Some(if first.kind == DeclKind::Event { codes::DUPLICATE_EVENT } else { codes::DUPLICATE_FUNCTION })
}

fn twice(code: u32, span: Span, name: &str, first: Symbol) -> Diagnostic {
    let how = if code == codes::DUPLICATE_NAME { "" } else { " with these parameters" };
    Diagnostic::error(code, span, format!("`{name}` is already declared{how}"))
        .with_declaration(Some(first), "the other declaration")
}

/// A name at the top level of a file.
struct FileLevelName<'a> {
    name: &'a str,
    symbol: Symbol<'a>,
    /// The import or the declaration that brings it.
    span: Span,
}

/// In the order of the text.
fn file_level_names<'a>(resolver: &Resolver<'a>, source: &'a Source) -> Vec<FileLevelName<'a>> {
    let mut names = Vec::new();
    for (import, target) in source.imports() {
        let Some(file) = target.and_then(|path| resolver.world.source(path)) else { continue };
        if import.names == ImportedNames::All {
            for member in resolver.file_scope(file, None) {
                let Some(symbol) = member.symbol() else { continue };
                names.push(FileLevelName { name: member.name, symbol, span: import.path_span });
            }
        }
        for listed in import.listed() {
            for member in resolver.file_scope(file, Some(&listed.name)) {
                let Some(symbol) = member.symbol() else { continue };
                names.push(FileLevelName { name: listed.local(), symbol, span: listed.span });
            }
        }
    }
    for symbol in source.top_level().filter(|it| it.kind != DeclKind::Alias) {
        names.push(FileLevelName { name: &symbol.decl().name, symbol, span: symbol.name_span() });
    }
    // An import that leads back to this file brings its own declarations.
    names.retain(|&FileLevelName { name, symbol, span }| {
        !std::ptr::eq(symbol.source, source) || span == symbol.name_span() || name != symbol.name
    });
    names.sort_by_key(|it| it.span);
    names
}

/// Among a file's own declarations and what it imports.
pub fn at_file_level<'a>(resolver: &Resolver<'a>, source: &'a Source, dialect: &Dialect) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let mut seen: FxHashMap<&str, Vec<FileLevelName>> = FxHashMap::default();
    for entry in file_level_names(resolver, source) {
        let earlier = seen.entry(entry.name).or_default();
        if earlier.iter().any(|other| other.symbol == entry.symbol) {
            continue;
        }
        let duplicate = earlier.iter().find_map(|other| {
            // A clash inside one import is that file's. Two imports of one file under one name are one.
            let are_namespaces = other.symbol.kind == DeclKind::Namespace && entry.symbol.kind == DeclKind::Namespace;
            if other.span == entry.span || are_namespaces && dialect.is_old() {
                return None;
            }
            let code = clash(resolver, other.symbol, entry.symbol)?;
            Some(twice(code, entry.span, entry.name, other.symbol))
        });
        match duplicate {
            Some(diagnostic) => found.push(diagnostic),
            None => earlier.push(entry),
        }
    }
    found.dedup_by_key(|it| it.span);
    found
}

impl<'a> Checker<'_, '_, 'a> {
    pub(super) fn duplicates(&mut self) {
        let Some(owner) = self.code.owner() else { return };
        if owner.kind.is_contract() || self.dialect.may_predate([0, 5, 0]) {
            return;
        }
        self.found.extend(self.duplicate_member(owner));
        self.duplicates_inside(owner);
    }

    fn duplicate_member(&self, member: Symbol<'a>) -> Option<Diagnostic> {
        let contract = member.contract()?;
        if member.is_incomplete {
            return None;
        }
        let same_named = self.code.source.named(Some(contract), Some(&member.name));
        let earlier = same_named.into_iter().take_while(|&other| other != member);
        earlier.filter(|other| !other.is_incomplete).find_map(|other| {
            let code = clash(self.code.resolver, other, member)?;
            Some(twice(code, member.name_span(), &member.name, other))
        })
    }

    /// Among parameters, locals, fields or the values of an enum.
    fn duplicates_inside(&mut self, owner: Symbol<'a>) {
        let code = self.code;
        let body = &code.body;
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
                self.report(twice(codes::DUPLICATE_NAME, symbol.name_span(), &symbol.name, first));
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
