//! What depends on the old name outside the code that the compiler checks, and is left for the user to decide.

use crate::edit::View;
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;
use crate::syntax::words::find_word;

/// How many places a warning lists for one reason.
const MAX_LISTED: usize = 10;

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

/// `None` if nothing is left.
pub fn warning(name: &str, mut leftovers: Vec<Leftover>) -> Option<String> {
    if leftovers.is_empty() {
        return None;
    }
    leftovers.sort_by_key(|it| it.reason);
    leftovers.dedup_by(|a, b| a.reason == b.reason && a.place == b.place);
    let groups = leftovers.chunk_by(|a, b| a.reason == b.reason).map(|group| {
        let what = match group[0].reason {
            Reason::Signature => "its signature in a string",
            Reason::Selector => "its selector as a literal",
            Reason::TypeString => "a type string",
            Reason::Artifact => "the name of its artifact",
            Reason::UpgradeTag => "a tag about an earlier version",
        };
        let mut places: Vec<String> = group.iter().take(MAX_LISTED).map(|it| it.place.clone()).collect();
        if group.len() > MAX_LISTED {
            places.push(format!("and {} more", group.len() - MAX_LISTED));
        }
        format!("{what} at {}", places.join(", "))
    });
    Some(format!("These may depend on the name `{name}`, and were not changed: {}.", Vec::from_iter(groups).join("; ")))
}

/// A quick test of whether text has the name of a declaration or its selector.
pub struct Needle<'a> {
    name: &'a str,
    /// In lower case and without leading zeros, which a number may lack.
    pub selector_digits: Option<String>,
}

impl<'a> Needle<'a> {
    pub fn new(view: View<'_, 'a>, symbol: Symbol<'a>) -> Self {
        let selector = view.resolver.abi(symbol).map(|it| it.selector.to_string());
        let selector_digits = selector.map(|it| it.trim_start_matches("0x").trim_start_matches('0').into());
        Needle { name: &symbol.decl().name, selector_digits }
    }

    pub fn is_in(&self, text: &str) -> bool {
        let has_digits = |digits: &String| text.replace('_', "").to_ascii_lowercase().contains(digits);
        find_word(text.as_bytes(), self.name).next().is_some() || self.selector_digits.as_ref().is_some_and(has_digits)
    }

    /// The files that have it. A string or a tag needs no import, so all are read.
    pub fn sources(&self, view: View<'_, 'a>) -> Vec<&'a Source> {
        view.project.search_text(&|text| self.is_in(text))
    }
}
