//! The value of a constant, written out.

use crate::sema::resolve::Resolver;
use crate::sema::types::Type;
use crate::syntax::source::Symbol;

pub struct Spelled {
    pub text: String,
    /// Of an integer that may well be a mask or a limit.
    pub hex: Option<String>,
}

/// `None` unless it is an integer, an address or a `bytesN` whose value is certain.
pub fn of_constant<'a>(resolver: &Resolver<'a>, variable: Symbol<'a>) -> Option<Spelled> {
    let ty = match resolver.variable_type(variable) {
        Type::ValueType(declared) => resolver.variable_type(declared),
        other => other,
    };
    let bytes = |len: usize, word| Spelled { text: format!("0x{word:0digits$x}", digits = 2 * len), hex: None };
    Some(match (ty, resolver.constant_word(variable)) {
        (Type::Int { .. }, Some(word)) => {
            let text = word.to_string();
            let hex = (word.bits() > 8 && !text.ends_with("00")).then(|| format!("{word:#x}"));
            Spelled { text, hex }
        }
        // A word is never negative.
        (Type::Int { signed: true, .. }, None) => {
            Spelled { text: resolver.constant_value(variable)?.integer()?.to_string(), hex: None }
        }
        (Type::FixedBytes(len), Some(word)) => bytes(len.into(), word),
        (Type::Address { .. } | Type::Contract(_), Some(word)) => bytes(20, word),
        _ => return None,
    })
}
