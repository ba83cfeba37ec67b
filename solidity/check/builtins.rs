//! Built-ins that the project's version of solc or of the EVM does not have.

use super::{Checker, Diagnostic, codes};
use crate::sema::builtins::{Builtin, Owner};
use crate::sema::resolve::Member;
use crate::sema::types::Def;
use crate::syntax::TokenId;
use crate::syntax::body::{Context, ExprId, ExprKind};

impl Checker<'_, '_, '_> {
    /// A built-in that an earlier version had.
    pub(super) fn removed(&self, at: TokenId, owner: Owner) -> Option<Diagnostic> {
        let name = self.code.body.word(at);
        let span = self.code.body.token_span(at);
        let removed = REMOVED.iter().find(|it| it.owner == owner && it.name == name)?;
        let successor = removed.successor;
        let diagnostic = Diagnostic::error(removed.code, span, format!("`{name}` no longer exists; use `{successor}`"));
        if owner != Owner::Global {
            return Some(diagnostic);
        }
        Some(diagnostic.with_fix(format!("Change it to `{successor}`"), span, successor))
    }

    /// A built-in that the project's compiler or EVM does not have.
    pub(super) fn unavailable(&self, expr: ExprId, at: TokenId, builtin: &Builtin) -> Option<Diagnostic> {
        let body = &self.code.body;
        let name = builtin.name;
        let is_yul = body[expr].context == Context::Yul;
        let unknown = match body[expr].kind {
            ExprKind::Member { .. } => codes::UNKNOWN_MEMBER,
            _ if is_yul => codes::YUL_UNDECLARED_FUNCTION,
            _ => codes::UNDECLARED_NAME,
        };
        if self.dialect.is_old() {
            return None;
        }
        // Another overload of it may be older.
        let lacks = |member: &Member| matches!(member.def, Def::Builtin(overload) if self.dialect.solc_lacks(overload));
        if self.dialect.solc_lacks(builtin) && self.code.candidates(expr).iter().all(lacks) {
            let message = format!("this version of solc has no `{name}`");
            return Some(Diagnostic::error(unknown, body.token_span(at), message));
        }
        let evm = self.dialect.evm_lacking(builtin)?;
        let code = if is_yul { code_for_instruction(name).unwrap_or(unknown) } else { code_for_member(name)? };
        Some(Diagnostic::error(code, body.token_span(at), format!("the EVM version {} has no `{name}`", evm.as_str())))
    }
}

/// A built-in that is gone.
struct Removed {
    owner: Owner,
    name: &'static str,
    code: u32,
    /// What took its place.
    successor: &'static str,
}

const REMOVED: [Removed; 6] = [
    Removed { owner: Owner::Global, name: "now", code: codes::REMOVED_NOW, successor: "block.timestamp" },
    Removed { owner: Owner::Global, name: "sha3", code: codes::REMOVED_SHA3, successor: "keccak256" },
    Removed { owner: Owner::Global, name: "suicide", code: codes::REMOVED_SUICIDE, successor: "selfdestruct" },
    Removed { owner: Owner::Msg, name: "gas", code: codes::REMOVED_MSG_GAS, successor: "gasleft()" },
    Removed {
        owner: Owner::Block, name: "blockhash", code: codes::REMOVED_BLOCK_BLOCKHASH, successor: "blockhash(…)"
    },
    Removed { owner: Owner::Address, name: "callcode", code: codes::REMOVED_CALLCODE, successor: "delegatecall" },
];

/// solc has a code of its own for each instruction that the EVM version lacks.
fn code_for_instruction(name: &str) -> Option<u32> {
    Some(match name {
        "returndatacopy" => codes::YUL_LACKS_RETURNDATACOPY,
        "returndatasize" => codes::YUL_LACKS_RETURNDATASIZE,
        "staticcall" => codes::YUL_LACKS_STATICCALL,
        "shl" | "shr" | "sar" => codes::YUL_LACKS_SHIFTS,
        "create2" => codes::YUL_LACKS_CREATE2,
        "extcodehash" => codes::YUL_LACKS_EXTCODEHASH,
        "chainid" => codes::YUL_LACKS_CHAINID,
        "selfbalance" => codes::YUL_LACKS_SELFBALANCE,
        "basefee" => codes::YUL_LACKS_BASEFEE,
        "blobbasefee" => codes::YUL_LACKS_BLOBBASEFEE,
        "blobhash" => codes::YUL_LACKS_BLOBHASH,
        "mcopy" => codes::YUL_LACKS_MCOPY,
        "tload" | "tstore" => codes::YUL_LACKS_TRANSIENT_STORAGE,
        _ => return None,
    })
}

/// The same outside assembly.
fn code_for_member(name: &str) -> Option<u32> {
    Some(match name {
        "staticcall" => codes::EVM_LACKS_STATICCALL,
        "codehash" => codes::EVM_LACKS_CODEHASH,
        "chainid" => codes::EVM_LACKS_CHAINID,
        "basefee" => codes::EVM_LACKS_BASEFEE,
        "blobbasefee" => codes::EVM_LACKS_BLOBBASEFEE,
        "blobhash" => codes::UNDECLARED_NAME,
        _ => return None,
    })
}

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
