//! What depends on the old name outside the code that the compiler checks, and is left for the user to decide.

use crate::edit::View;
use crate::syntax::source::Symbol;
use crate::syntax::words::find_word;

/// How many places a warning lists for one reason.
const MAX_LISTED: usize = 10;

#[derive(PartialEq)]
pub struct Leftover {
    pub reason: Reason,
    /// `path:line`
    pub place: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Signature,
    Selector,
    TypeString,
    Artifact,
    UpgradeTag,
}

impl Reason {
    fn describe(self) -> &'static str {
        match self {
            Reason::Signature => "its signature in a string",
            Reason::Selector => "its selector as a literal",
            Reason::TypeString => "a type string",
            Reason::Artifact => "the name of its artifact",
            Reason::UpgradeTag => "a tag about an earlier version",
        }
    }
}

/// `None` if nothing is left.
pub fn warning(name: &str, mut leftovers: Vec<Leftover>) -> Option<String> {
    if leftovers.is_empty() {
        return None;
    }
    leftovers.sort_by_key(|it| it.reason);
    leftovers.dedup();
    let mut groups = Vec::new();
    for group in leftovers.chunk_by(|a, b| a.reason == b.reason) {
        let mut places: Vec<String> = group.iter().take(MAX_LISTED).map(|it| it.place.clone()).collect();
        if group.len() > MAX_LISTED {
            places.push(format!("and {} more", group.len() - MAX_LISTED));
        }
        groups.push(format!("{} at {}", group[0].reason.describe(), places.join(", ")));
    }
    Some(format!("These may depend on the name `{name}`, and were not changed: {}.", groups.join("; ")))
}

/// A quick test of whether text has the name of a declaration or its selector.
pub struct TextSearch<'a> {
    name: &'a str,
    /// In lower case and without leading zeros, which a number may lack.
    pub selector_digits: Option<String>,
}

impl<'a> TextSearch<'a> {
    pub fn new(view: View<'_, 'a>, symbol: Symbol<'a>) -> Self {
        let selector = view.resolver.abi(symbol).map(|abi| abi.selector.to_string());
        let selector_digits = selector.map(|it| it.trim_start_matches("0x").trim_start_matches('0').into());
        TextSearch { name: &symbol.decl().name, selector_digits }
    }

    pub fn matches(&self, text: &str) -> bool {
        let has_digits = |digits: &String| text.replace('_', "").to_ascii_lowercase().contains(digits);
        find_word(text.as_bytes(), self.name).next().is_some() || self.selector_digits.as_ref().is_some_and(has_digits)
    }
}
