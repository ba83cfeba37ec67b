//! After a dot, the functions of libraries that are not attached yet. Each brings its `using` directive and imports.

use super::context::{Context, Expect};
use super::item::Item;
use super::{Completions, finish};
use crate::settings::Settings;
use smol_str::format_smolstr;
use solidx::edit::actions::{is_attachable, new_usings};
use solidx::sema::resolve::{Member, Via};
use solidx::syntax::body::ExprId;

/// The most functions in one answer.
const MAX_FUNCTIONS: usize = 50;

/// `members`, and after them what a library would add. `base` is what stands before the dot.
pub fn after<'a>(
    context: &Context<'_, '_, 'a>,
    settings: &Settings,
    base: ExprId,
    mut members: Vec<Item<'a>>,
) -> Completions<'a> {
    let view = context.view;
    let receiver = context.code.type_of(base);
    if context.is_in_yul() || context.expect() != Expect::Anything || !is_attachable(receiver) {
        return Completions { items: members, is_incomplete: false };
    }
    // They wait for a letter: the bare dot shows what the value has, and hundreds of functions take a number.
    if context.prefix.is_empty() {
        return Completions { items: members, is_incomplete: true };
    }
    let is_wanted = |name: &str| context.matches_prefix(name) && !members.iter().any(|it| it.label == name);
    let mut items = Vec::new();
    for mut using in new_usings(view.for_edits(), context.code.place(context.word), receiver, &is_wanted) {
        using.functions.sort_by_key(|it| &it.decl().name);
        for overloads in using.functions.chunk_by(|a, b| a.name == b.name) {
            let mut item = Item::of_member(context, Some(receiver), &Member::new(overloads[0], Via::Attached));
            if overloads.len() > 1 {
                item = item.folding(overloads.len());
            }
            let origin = match &using.imported_from {
                Some(path) => format_smolstr!("{}, from \"{path}\"", using.text),
                None => using.text.as_str().into(),
            };
            item.labels.detail = item.labels.detail.map(|signature| format_smolstr!("{signature} ({origin})"));
            item.labels.description = Some(origin);
            item.imports = using.edits.clone();
            items.push(item);
        }
    }
    let is_incomplete = items.len() > MAX_FUNCTIONS || view.project.is_reading_libraries();
    items.truncate(MAX_FUNCTIONS);
    finish(context, settings, Some(receiver), &mut items);
    let first_rank = members.iter().filter_map(|it| it.rank).max().map_or(0, |last| last + 1);
    for rank in items.iter_mut().filter_map(|it| it.rank.as_mut()) {
        *rank += first_rank;
    }
    members.extend(items);
    Completions { items: members, is_incomplete }
}
