//! One difference between two versions of a contract.

use super::rules::{Rule, Severity};
use num_bigint::BigUint;
use solidx::Symbol;
use solidx::check::Range;
use std::sync::Arc;

pub struct Finding {
    pub rule: Rule,
    /// The variable, the signature or the namespace; or the contract itself.
    pub name: String,
    pub message: String,
    /// Of the new declaration. For what is gone, of the one that held it.
    pub path: String,
    pub range: Range,
    /// Of the state variable, or of the field of a namespace, that it is in.
    pub slot: Option<BigUint>,
    pub old: Option<String>,
    pub new: Option<String>,
    /// The layout that it breaks.
    pub layout: Option<Arc<SideBySide>>,
}

/// An old layout and a new one.
pub struct SideBySide {
    pub title: String,
    pub rows: Vec<Row>,
}

/// What starts at one place in each.
pub struct Row {
    pub slot: BigUint,
    pub offset: u32,
    pub old: Option<String>,
    pub new: Option<String>,
    pub is_broken: bool,
}

impl Finding {
    pub fn new(rule: Rule, at: Symbol, name: impl Into<String>, message: String) -> Self {
        let path = at.source.path.clone();
        let range = Range::new(at.source, at.name_span());
        Finding { rule, name: name.into(), message, path, range, slot: None, old: None, new: None, layout: None }
    }

    pub fn was(self, old: impl ToString) -> Self {
        Finding { old: Some(old.to_string()), ..self }
    }

    pub fn now(self, new: impl ToString) -> Self {
        Finding { new: Some(new.to_string()), ..self }
    }

    pub fn is_breaking(&self) -> bool {
        self.rule.severity() == Severity::Breaking
    }
}

/// `path:line`
pub fn place(symbol: Symbol) -> String {
    format!("{}:{}", symbol.source.path, symbol.source.lines().line_of(symbol.offset) + 1)
}

/// A slot that is a hash reads better in hexadecimal.
pub fn spell_slot(slot: &BigUint) -> String {
    if slot.bits() > 64 { format!("{slot:#066x}") } else { slot.to_string() }
}
