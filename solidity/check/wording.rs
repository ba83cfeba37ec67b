//! Types, counts and lists as messages spell them.

use crate::sema::types::{FunctionKind, Type};
use crate::syntax::outline::{Location, StateMutability};

/// A longer number is not written out.
const MAX_DIGITS: usize = 24;

/// `1 argument`, `2 arguments`, `no arguments`
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `` `a`, `b` or `c` ``
pub fn list(words: &[impl AsRef<str>], last_joint: &str) -> String {
    let quoted: Vec<String> = words.iter().map(|it| format!("`{}`", it.as_ref())).collect();
    match &quoted[..] {
        [first @ .., last] if !first.is_empty() => format!("{} {last_joint} {last}", first.join(", ")),
        _ => quoted.concat(),
    }
}

/// What a value of this type is called.
pub fn describe(ty: &Type) -> String {
    match ty {
        Type::Number(number) if number.value.to_string().len() <= MAX_DIGITS => format!("the number {}", number.value),
        Type::Number(_) => "a number of this size".into(),
        Type::StringLiteral { len, is_utf8: true } => format!("a string literal of {}", count(*len, "byte")),
        Type::StringLiteral { .. } => "a literal that is not UTF-8".into(),
        Type::Tuple(parts) if parts.is_empty() => "no value".into(),
        Type::Tuple(parts) => format!("{} values", parts.len()),
        Type::Name(named) => format!("the type `{named}`"),
        Type::Super(_) => "`super`".into(),
        Type::Module(source) => format!("the import of {}", source.path),
        Type::Magic(owner) => format!("`{}`", owner.prefix().unwrap_or_default()),
        Type::Revert => "a custom error".into(),
        Type::Function(function) => match function.kind {
            FunctionKind::Event => "an event".into(),
            FunctionKind::Error => "an error".into(),
            FunctionKind::Modifier => "a modifier".into(),
            FunctionKind::Internal | FunctionKind::External => {
                let visibility = if function.kind == FunctionKind::External { " external" } else { "" };
                match function.mutability {
                    StateMutability::Nonpayable => format!("`{ty}{visibility}`"),
                    mutability => format!("`{ty}{visibility} {}`", mutability.as_str()),
                }
            }
            _ => "a function that is no value".into(),
        },
        Type::Mapping(_) => format!("`{ty}`"),
        _ => ty.location().map(Location::as_str).map_or(format!("`{ty}`"), |location| format!("`{ty} {location}`")),
    }
}
