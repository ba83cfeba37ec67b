//! Imports of files, and of names, that do not exist.

use super::names::nearest;
use super::{Checker, Diagnostic, codes};
use crate::project::resolution::Unresolved;
use crate::syntax::text::Span;

impl Checker<'_, '_, '_> {
    pub(super) fn import(&mut self) {
        let code = self.code;
        if !code.body.errors.is_empty() {
            return;
        }
        let Some((import, _)) = code.import() else { return };
        let Some(file) = code.imported_source() else {
            let message = format!("cannot import \"{}\": {}", import.path, Unresolved::NoFile);
            return self.report(Diagnostic::error(codes::IMPORT_NOT_FOUND, import.path_span, message));
        };
        for listed in import.listed() {
            let name = &listed.name;
            if code.resolver.file_scope(file, Some(name)).is_empty() && code.resolver.knows_file_scope(file, name) {
                let span = Span::new(listed.span.start, listed.span.start + name.len() as u32);
                let meant = nearest(name, code.resolver.file_scope(file, None).iter().map(|it| it.name));
                self.report(
                    Diagnostic::error(codes::IMPORTED_NAME_NOT_FOUND, span, format!("{} has no `{name}`", file.path))
                        .suggesting(meant),
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn a_name_that_the_file_lacks() {
        check_diagnostics(
            r#"
            import {Pol as P, Passed} from "./B.sol";
                 // ^^^ error 2904: B.sol has no `Pol`; did you mean `Pool`?
            contract C is P, Passed {}
            //- B.sol
            import {Passed} from "./Gone.sol";
            contract Pool {}
        "#,
        );
    }
}
