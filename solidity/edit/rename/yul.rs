//! Inline assembly's own rules for names.

use crate::sema::builtins::{Owner, is_reserved_in_yul};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};

/// Before 0.7, `x.slot` was written `x_slot`.
pub const OLD_SUFFIXES: [&str; 2] = ["_slot", "_offset"];

/// Whether assembly would refuse `symbol` under this name, or take the name for something else.
pub fn is_taken(source: &Source, symbol: Symbol, name: &str) -> bool {
    let hides_global = is_declared_in_yul(symbol) && Owner::Global.builtins().iter().any(|it| it.name == name);
    let has_old_suffix = source.predates(7) && OLD_SUFFIXES.iter().any(|suffix| name.ends_with(suffix));
    is_reserved_in_yul(name) || hides_global || has_old_suffix
}

pub fn is_declared_in_yul(symbol: Symbol) -> bool {
    let is_yul = |it: Symbol| matches!(it.kind, DeclKind::YulVariable | DeclKind::YulFunction);
    is_yul(symbol) || symbol.parent().is_some_and(is_yul)
}
