//! Built-ins that the project's version of solc or of the EVM does not have.

use super::{Checker, Diagnostic};
use crate::sema::builtins::{Builtin, Owner};
use crate::sema::resolve::Member;
use crate::sema::types::Def;
use crate::syntax::TokenId;
use crate::syntax::body::{Context, ExprId, ExprKind};

impl Checker<'_, '_, '_> {
    /// A built-in that an earlier version had.
    pub(super) fn removed(&self, at: TokenId, owner: Owner) -> Option<Diagnostic> {
        let (name, span) = (self.code.body.word(at), self.code.body.token_span(at));
        let &(.., code, successor) = REMOVED.iter().find(|it| (it.0, it.1) == (owner, name))?;
        let diagnostic = Diagnostic::error(code, span, format!("`{name}` no longer exists; use `{successor}`"));
        Some(if owner == Owner::Global {
            diagnostic.with_fix(format!("Change it to `{successor}`"), span, successor)
        } else {
            diagnostic
        })
    }

    /// A built-in that the project's compiler or EVM does not have.
    pub(super) fn unavailable(&self, expr: ExprId, at: TokenId, builtin: &Builtin) -> Option<Diagnostic> {
        let (body, name) = (&self.code.body, builtin.name);
        let is_yul = body[expr].context == Context::Yul;
        let unknown = match body[expr].kind {
            ExprKind::Member { .. } => 9582,
            _ if is_yul => 4619,
            _ => 7576,
        };
        // Another overload of it may be older.
        let lacks = |it: &Member| matches!(it.def, Def::Builtin(it) if self.dialect.solc_lacks(it));
        if self.dialect.solc_lacks(builtin) && !self.dialect.is_old() && self.code.candidates(expr).iter().all(lacks) {
            return Some(Diagnostic::error(
                unknown,
                body.token_span(at),
                format!("this version of solc has no `{name}`"),
            ));
        }
        let evm = self.dialect.evm_lacking(builtin).filter(|_| !self.dialect.is_old())?;
        let code = match (is_yul, name) {
            (true, _) => OPCODE_CODES.iter().find(|it| it.0 == name).map_or(unknown, |it| it.1),
            (false, _) => MEMBER_CODES.iter().find(|it| it.0 == name).map(|it| it.1)?,
        };
        Some(Diagnostic::error(code, body.token_span(at), format!("the EVM version {} has no `{name}`", evm.as_str())))
    }
}

/// With solc's code, and what took its place.
const REMOVED: [(Owner, &str, u32, &str); 6] = [
    (Owner::Global, "now", 7359, "block.timestamp"),
    (Owner::Global, "sha3", 3557, "keccak256"),
    (Owner::Global, "suicide", 8050, "selfdestruct"),
    (Owner::Msg, "gas", 1400, "gasleft()"),
    (Owner::Block, "blockhash", 8113, "blockhash(…)"),
    (Owner::Address, "callcode", 2256, "delegatecall"),
];

/// solc has a code of its own for each instruction that the EVM version lacks.
#[rustfmt::skip]
const OPCODE_CODES: [(&str, u32); 16] = [
    ("returndatacopy", 7756), ("returndatasize", 4778), ("staticcall", 1503), ("shl", 6612), ("shr", 6612), ("sar", 6612),
    ("create2", 6166), ("extcodehash", 7110), ("chainid", 1561), ("selfbalance", 7721), ("basefee", 5430),
    ("blobbasefee", 6679), ("blobhash", 8314), ("mcopy", 7755), ("tload", 6243), ("tstore", 6243),
];

const MEMBER_CODES: [(&str, u32); 6] = [
    ("staticcall", 5052),
    ("codehash", 7598),
    ("chainid", 3081),
    ("basefee", 5921),
    ("blobbasefee", 1006),
    ("blobhash", 7576),
];

#[cfg(test)]
mod tests {
    use crate::check::testing::check_with;
    use crate::project::compiler::CompilerSettings;
    use crate::syntax::versions::Version;

    #[test]
    fn built_ins_follow_the_compiler_and_the_evm() {
        let mut settings = CompilerSettings { version: Some(Version([0, 8, 17])), ..CompilerSettings::default() };
        check_with(
            &settings,
            r#"
            function f() view { block.prevrandao; }
                                   // ^^^^^^^^^^ error 9582: this version of solc has no `prevrandao`
        "#,
        );
        (settings.version, settings.options.evm_version) =
            (Some(Version([0, 8, 26])), Some("paris".to_string().into()));
        check_with(
            &settings,
            r#"
            function f() view { assembly { pop(tload(prevrandao())) } }
                                            // ^^^^^ error 6243: the EVM version paris has no `tload`
        "#,
        );
    }
}
