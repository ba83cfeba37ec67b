//! A function that does not say who may call it.

use super::{Checker, Diagnostic, codes};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

impl Checker<'_, '_, '_> {
    pub(super) fn visibility(&mut self, function: Symbol) {
        let needs_one = matches!(function.kind, DeclKind::Function | DeclKind::Fallback | DeclKind::Receive);
        let Some(contract) = function.contract() else { return };
        if !needs_one || function.written_visibility.is_some() || self.dialect.may_predate([0, 5, 0]) {
            return;
        }
        let is_free_to_choose = function.kind == DeclKind::Function && contract.kind != DeclKind::Interface;
        let choices = if is_free_to_choose { "`external`, `public`, `internal` or `private`" } else { "`external`" };
        let message = format!("`{}` needs a visibility: {choices}", function.name);
        self.report(Diagnostic::error(codes::MISSING_VISIBILITY, function.name_span(), message));
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn a_member_function_needs_one() {
        check_diagnostics(
            r#"
            function free() {}
            contract C { constructor() {} function f() {} receive() payable {} }
                                                // ^ error 4937
                                                       // ^^^^^^^ error 4937
        "#,
        );
    }
}
