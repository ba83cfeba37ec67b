//! Locals, parameters and imported names that nothing uses.

use super::{Checker, Diagnostic, Origin, Severity, codes};
use crate::sema::resolve::Resolver;
use crate::syntax::body::{Form, StmtKind};
use crate::syntax::outline::{DeclKind, ImportedNames};
use crate::syntax::source::Source;
use crate::syntax::text::Span;
use rustc_hash::FxHashSet;

fn unused(code: Option<u32>, span: Span, message: String) -> Diagnostic {
    let severity = if code.is_some() { Severity::Warning } else { Severity::Hint };
    Diagnostic {
        is_unnecessary: true,
        ..Diagnostic::new(Origin::Solidx, severity, code.map(Into::into), span, message)
    }
}

impl Checker<'_, '_, '_> {
    pub(super) fn unused_variables(&mut self) {
        let code = self.code;
        let body = &*self.code.body;
        let Some(function) = code.owner() else { return };
        let Some(block) = body.block else { return };
        // As in solc: an empty body uses nothing on purpose, and a modifier is not asked.
        let has_statements = matches!(&body[block].kind, StmtKind::Block(statements) if !statements.is_empty());
        if !has_statements || function.kind == DeclKind::Modifier {
            return;
        }
        let named = body.exprs().filter_map(|expr| code.member(expr)?.symbol());
        let used: FxHashSet<_> = named.filter(|symbol| !symbol.is_global()).collect();
        for variable in function.children() {
            if variable.name.is_empty() || used.contains(&variable) || code.resolver.is_spurious(variable) {
                continue;
            }
            let statement = body.statement_at(body.token_from(variable.offset)).map(|it| &body[it].kind);
            let (number, noun) = match (variable.kind, statement) {
                (DeclKind::Local, Some(StmtKind::Locals { .. })) => (codes::UNUSED_LOCAL, "local"),
                (DeclKind::Local | DeclKind::Parameter, _) => (codes::UNUSED_PARAMETER, "parameter"),
                _ => continue,
            };
            let message = format!("the {noun} `{}` is never used", variable.name);
            self.report(unused(Some(number), variable.name_span(), message));
        }
    }
}

/// The listed names and namespaces that the file itself never mentions. A file of nothing but imports passes them on.
pub fn imports<'a>(resolver: &Resolver<'a>, source: &'a Source) -> Vec<Diagnostic> {
    let is_code = |form| !matches!(form, Form::Import | Form::Pragma);
    if !source.outline.code_pieces().iter().any(|it| is_code(it.form)) {
        return Vec::new();
    }
    let listed = source.outline.imports.iter().flat_map(|it| it.listed()).map(|it| (&**it.local(), it.span));
    let namespaces = source.outline.imports.iter().filter(|it| it.names == ImportedNames::Namespace);
    let namespaces = namespaces.flat_map(|it| source.symbols_in(it.span)).map(|it| (&*it.decl().name, it.name_span()));
    let names: Vec<(&str, Span)> = listed.chain(namespaces).collect();
    let imported: FxHashSet<&str> = names.iter().map(|&(name, _)| name).collect();
    // A search of the text finds the few pieces that are worth parsing.
    let mut parsed = FxHashSet::default();
    let mut mentioned: FxHashSet<&str> = FxHashSet::default();
    let mut found = Vec::new();
    for (name, span) in names {
        let mut pieces = source.pieces_with(name).filter(|it| is_code(it.form));
        while !mentioned.contains(name)
            && let Some(piece) = pieces.next()
        {
            if parsed.insert(piece.span.start) {
                mentioned.extend(resolver.code_of(source, piece).file_level_names(&imported));
            }
        }
        if !mentioned.contains(name) {
            found.push(unused(None, span, format!("`{name}` is imported but not used")));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::check::testing::{check_diagnostics, diagnose};
    use crate::project::compiler::{CompilerSettings, WarningCode};

    #[test]
    fn what_nothing_uses_is_faded() {
        check_diagnostics(
            r#"
            import {A, B, I} from "./B.sol";
                 // ^ hint: `A` is imported but not used
            import * as All from "./B.sol";
                     // ^^^ hint
            contract C is B {
                /// @inheritdoc I
                function f(uint256 a, uint256 b) external pure { uint256 c; uint256 d; assembly { d := b } }
                                // ^ warning 5667
                                                                      // ^ warning 2072: the local `c` is never used
                function empty(uint256 e) external {}
            }
            //- B.sol
            contract A {} interface I { function f(uint256, uint256) external; } abstract contract B is I {}
        "#,
        );
    }

    #[test]
    fn an_import_is_not_used_by_what_only_has_its_name() {
        check_diagnostics(
            r#"
            import {Field} from "./B.sol";
                 // ^^^^^ hint
            import {Value} from "./B.sol";
                 // ^^^^^ hint
            import {Key} from "./B.sol";
                 // ^^^ hint
            import {Parameter} from "./B.sol";
                 // ^^^^^^^^^ hint
            import {Member} from "./B.sol";
                 // ^^^^^^ hint
            import {Used, Logged} from "./B.sol";
            struct S { uint256 Field; Used Used; }
            enum E { Value }
            event Log(Logged Logged);
            contract C {
                mapping(uint256 Key => bool) Member;
                function f(uint256 Parameter, S memory s) external view returns (S memory, bool) {
                    return (S({Field: Parameter, Used: s.Used}), Member[s.Field]);
                }
            }
            //- B.sol
            contract Field {} contract Value {} contract Key {} contract Parameter {} contract Member {} contract Used {}
            contract Logged {}
        "#,
        );
    }

    #[test]
    fn ignored_codes_are_heeded() {
        let mut settings = CompilerSettings::default();
        settings.ignored.codes = Some(vec![WarningCode::Name("unused-param".into())]);
        let (_, found) = diagnose("function f(uint256 a) pure { uint256 b; }", &settings);
        assert_eq!(found.iter().map(|it| it.number()).collect::<Vec<_>>(), [Some(2072)]);
    }
}
