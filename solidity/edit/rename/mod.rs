//! Rename. It gives edits only when it is sure that it has every use and that no name changes its meaning.
//!
//! To rename `Till.pay` to `settle`, `subject` gathers the *family* of `pay`: all that overrides it or that it
//! overrides. `occurrences` resolves each word `pay` in a file that could see one of them, and one that cannot be
//! resolved ends the rename. `clashes` then looks for a `settle` in the same scopes, and a trial resolves both names
//! again after the edits. Strings and tags are no names to the compiler: `literals` and `upgrade_tags` look for those
//! that depend on `pay`.

mod clashes;
mod hierarchy;
mod leftovers;
mod literals;
mod occurrences;
mod subject;
mod upgrade_tags;
mod yul;

use super::verify::Trial;
use super::{Edit, Edits, View};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use crate::syntax::words;
use leftovers::{Leftover, TextSearch};
use std::collections::{BTreeMap, BTreeSet};
use subject::Subject;

#[derive(Default)]
pub struct Renamed {
    pub edits: Edits,
    /// What may depend on the old name, and is not edited.
    pub warning: Option<String>,
}

/// Why nothing is renamed.
pub struct Refusal(pub String);

type Result<T> = std::result::Result<T, Refusal>;

macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::edit::rename::Refusal(format!($($message)*))) };
}
use refuse;

/// Where the new name goes, by path.
type Occurrences<'a> = BTreeMap<&'a str, BTreeSet<Span>>;

/// The name under the cursor, if it can be renamed.
pub fn prepare(view: View, offset: u32) -> Result<Span> {
    Ok(subject::select(view, offset)?.span)
}

/// For a caller that cannot show a warning, which then becomes a refusal.
pub fn rename(view: View, offset: u32, new_name: &str) -> Result<Edits> {
    let renamed = rename_or_warn(view, offset, new_name)?;
    match renamed.warning {
        Some(warning) => Err(Refusal(warning)),
        None => Ok(renamed.edits),
    }
}

pub fn rename_or_warn(view: View, offset: u32, new_name: &str) -> Result<Renamed> {
    let selection = subject::select(view, offset)?;
    check_spelling(selection.symbol, new_name)?;
    if selection.symbol.name == new_name {
        return Ok(Renamed::default());
    }
    let subject = Subject::new(view, selection)?;
    let mut occurrences = in_code(view, &subject, new_name)?;
    let leftovers = outside_code(view, &subject, &mut occurrences)?;
    let edits = into_edits(view, occurrences, new_name)?;

    clashes::check(view, &subject, new_name)?;
    let trial = Trial::new(view.project, &edits);
    if let Some(changed) = trial.changed_meaning(&subject.sources, &[subject.name, new_name]) {
        let place = place(changed.source, changed.offset);
        refuse!("`{new_name}` would clash: the name at {place} would mean something else.");
    }
    Ok(Renamed { edits, warning: leftovers::warning(subject.name, leftovers) })
}

fn check_spelling(symbol: Symbol, new_name: &str) -> Result<()> {
    if !words::is_identifier(new_name) {
        refuse!("`{new_name}` is not a valid name: use letters, digits, `_` and `$`, and start with no digit.");
    }
    let is_builtin_error = symbol.kind == DeclKind::Error && matches!(new_name, "Error" | "Panic");
    if words::is_reserved(new_name) || is_builtin_error {
        refuse!("`{new_name}` is a keyword or reserved word of Solidity.");
    }
    Ok(())
}

fn in_code<'a>(view: View<'_, 'a>, subject: &Subject<'a>, new_name: &str) -> Result<Occurrences<'a>> {
    let mut by_path = Occurrences::new();
    for &source in &subject.sources {
        let spans = occurrences::in_file(view.resolver, subject, source, new_name)?;
        let Some(first) = spans.first() else { continue };
        if view.project.is_dependency(&source.path) {
            refuse!("`{}` is used in a dependency, at {}.", subject.name, place(source, first.start));
        }
        if source.predates(7) && words::unit_value(new_name).is_some() {
            refuse!("`{new_name}` is a unit in the Solidity of {}.", source.path);
        }
        by_path.entry(&source.path).or_default().extend(spans);
    }
    Ok(by_path)
}

/// Adds the tags that name the subject to `occurrences`, and gives what else may depend on its name.
fn outside_code<'a>(
    view: View<'_, 'a>,
    subject: &Subject<'a>,
    occurrences: &mut Occurrences<'a>,
) -> Result<Vec<Leftover>> {
    let symbol = subject.symbol;
    let may_be_in_literals = literals::has_signature(symbol) || symbol.kind.is_type() || symbol.kind == DeclKind::Field;
    if !may_be_in_literals && !symbol.is_stored() {
        return Ok(Vec::new());
    }
    // A string or a tag needs no import, so all files are read.
    let search = TextSearch::new(view, symbol);
    let sources = view.project.search_text(&|text| search.matches(text));
    let mut leftovers = Vec::new();
    if may_be_in_literals {
        leftovers.extend(literals::check(view, subject, &search, &sources)?);
    }
    let tags = upgrade_tags::check(view, symbol, &sources)?;
    for (source, span) in tags.occurrences {
        occurrences.entry(&source.path).or_default().insert(span);
    }
    leftovers.extend(tags.leftovers);
    Ok(leftovers)
}

fn into_edits(view: View, occurrences: Occurrences, new_name: &str) -> Result<Edits> {
    let mut edits = Edits::new();
    for (path, spans) in occurrences {
        if let Some(other) = view.project.linked_paths(path).first() {
            refuse!("{path} and {other} are one file, through a symbolic link, and would be edited twice.");
        }
        edits.insert(path.into(), spans.into_iter().map(|span| Edit::replace(span, new_name)).collect());
    }
    Ok(edits)
}

/// `path:line`
fn place(source: &Source, offset: u32) -> String {
    format!("{}:{}", source.path, source.lines().line_of(offset) + 1)
}
