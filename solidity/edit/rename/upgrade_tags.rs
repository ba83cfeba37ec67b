//! OpenZeppelin's NatSpec tags, which `solidx diff` and the upgrades plugins follow.
//!
//! `@custom:oz-upgrades-from` is edited where it names the contract in the working tree. The other tags, and its other
//! forms, name something in an earlier version. That may be deployed and fixed, or be the very source that is renamed,
//! so they are only pointed out.

use super::leftovers::{Leftover, Reason};
use super::{Result, place, refuse};
use crate::edit::View;
use crate::project::imports::file_name;
use crate::syntax::natspec::{Tag, own_tags};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use crate::syntax::words::find_word;

#[derive(Default)]
pub struct Tags<'a> {
    /// Where the new name goes.
    pub occurrences: Vec<(&'a Source, Span)>,
    pub leftovers: Vec<Leftover>,
}

/// What an `oz-upgrades-from` tag has to do with a contract.
enum Reference {
    None,
    /// It names the contract, at this span.
    Current(Span),
    /// It has the contract's name, but means an earlier build.
    Earlier,
    Ambiguous,
}

/// `sources` are all the files that spell the name of `symbol`.
pub fn check<'a>(view: View<'_, 'a>, symbol: Symbol<'a>, sources: &[&'a Source]) -> Result<Tags<'a>> {
    let own: Vec<&Source> = sources.iter().copied().filter(|it| !view.project.is_dependency(&it.path)).collect();
    let contracts = own.iter().flat_map(|it| it.named(None, Some(&symbol.name)));
    let same_named: Vec<Symbol> = contracts.filter(|it| it.kind == DeclKind::Contract).collect();
    let is_stored = symbol.is_stored() || symbol.kind == DeclKind::Field;

    let mut tags = Tags::default();
    let has_tag = |declared: &Symbol| declared.doc.of(&declared.source.text).contains("@custom:oz-");
    for holder in own.iter().flat_map(|source| source.symbols()).filter(has_tag) {
        for tag in own_tags(holder) {
            let value = tag.text.lines().next().unwrap_or_default().trim();
            let place = place(holder.source, tag.name_span.start);
            let is_leftover = match tag.kind.as_str() {
                "custom:oz-upgrades-from" => match reference(holder, &tag, symbol, &same_named) {
                    Reference::None => false,
                    Reference::Earlier => true,
                    Reference::Current(span) => {
                        tags.occurrences.push((holder.source, span));
                        false
                    }
                    Reference::Ambiguous => refuse!(
                        "The tag at {place} may mean this `{}` or another. Write `PATH:NAME` there first.",
                        symbol.name
                    ),
                },
                "custom:oz-renamed-from" => is_stored && (holder == symbol || value == symbol.name),
                "custom:oz-retyped-from" => {
                    symbol.kind.is_type() && find_word(value.as_bytes(), &symbol.name).next().is_some()
                }
                _ => false,
            };
            if is_leftover {
                tags.leftovers.push(Leftover { reason: Reason::UpgradeTag, place });
            }
        }
    }
    Ok(tags)
}

/// The tag says `Name`, `PATH:Name`, or either of them after `FOLDER:`, which holds an earlier build.
fn reference<'a>(holder: Symbol<'a>, tag: &Tag, contract: Symbol<'a>, same_named: &[Symbol<'a>]) -> Reference {
    let value = tag.text.split_whitespace().next().unwrap_or_default();
    let (qualifier, name) = value.rsplit_once(':').unwrap_or(("", value));
    if contract.kind != DeclKind::Contract || name != contract.name {
        return Reference::None;
    }
    let is_path = qualifier.ends_with(".sol") && !qualifier.contains(':');
    if !qualifier.is_empty() && !is_path {
        return Reference::Earlier;
    }
    let path = qualifier.trim_start_matches("./");
    let fits_path = |file: &str| path.is_empty() || file == path || file_name(file) == path;
    // A contract succeeds itself only as it was in an earlier version.
    let mut candidates = same_named.to_vec();
    candidates.retain(|&candidate| candidate != holder && fits_path(&candidate.source.path));
    if candidates.is_empty() && holder == contract {
        return Reference::Earlier;
    }
    if !candidates.contains(&contract) {
        return Reference::None;
    }
    if candidates.len() > 1 {
        return Reference::Ambiguous;
    }
    let end = tag.name_span.start + value.len() as u32;
    Reference::Current(Span::new(end - name.len() as u32, end))
}
