//! One line of a description.

use crate::syntax::source::Symbol;

/// `Selector: 0x…` and its like. The value is code, made by us; the note is text.
#[derive(Clone, Debug)]
pub struct Fact {
    pub label: &'static str,
    pub value: String,
    pub note: String,
}

impl Fact {
    pub fn new(label: &'static str, value: impl ToString) -> Self {
        Fact { label, value: value.to_string(), note: String::new() }
    }

    pub fn gas(symbol: Symbol, estimate: String) -> Self {
        Fact::new(if symbol.kind.is_contract() { "Gas to deploy" } else { "Gas" }, estimate)
    }
}
