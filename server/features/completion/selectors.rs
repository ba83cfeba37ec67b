//! Errors where a selector is wanted, as after `vm.expectRevert(IVault.`.

use super::context::Context;
use super::item::Item;
use super::ranking::Wanted;
use solidx::DeclKind;
use solidx::syntax::Kind;

/// Foundry's cheatcodes that take an error's selector, or data that starts with one.
const EXPECTING_REVERT: [&str; 2] = ["expectRevert", "expectPartialRevert"];

fn is_error(item: &Item) -> bool {
    item.member.and_then(|it| it.symbol()).is_some_and(|it| it.kind == DeclKind::Error)
}

/// Has each error bring its `.selector`, which is all that it can be there for.
pub fn add_to_errors(context: &Context, wanted: &Wanted, items: &mut [Item]) {
    let is_continued = matches!(context.next_kind(), Kind::Dot | Kind::OpenParen);
    if !wanted.takes_selector() || is_continued {
        return;
    }
    for item in items.iter_mut().filter(|it| is_error(it)) {
        item.insert = Some(format!("{}.selector", item.label));
    }
}

/// Moves the errors before all other members, if the cursor is in the arguments of a call that expects a revert.
pub fn put_errors_first(context: &Context, items: &mut [Item]) {
    let body = context.body;
    let around = std::iter::successors(body.named_by(context.word), |&expr| body[expr].parent);
    let mut callees = around.filter_map(|expr| body.name_of(body.call(expr)?.callee));
    if !callees.any(|name| name != context.word && EXPECTING_REVERT.contains(&body.word(name))) {
        return;
    }
    items.sort_by_key(|it| (!is_error(it), it.rank));
    super::item::number_in_order(items);
}
