//! Forge's `setUp`. No base declares it, so it is not among the overrides.

use super::context::Context;
use super::item::{Item, ItemKind};
use super::labels::Labels;
use crate::features::foundry_tests::may_hold_tests;
use solidx::syntax::Keyword;
use solidx::{DeclKind, Symbol};

const NAME: &str = "setUp";

/// After `function `, in a test contract that neither has nor inherits one.
pub fn item<'a>(context: &Context<'_, '_, 'a>) -> Option<Item<'a>> {
    let contract = context.place.member_scope()?;
    if context.before_kind() != Keyword::Function.into() || !may_hold_tests(context.view, contract) {
        return None;
    }
    let is_being_typed = |it: Symbol<'a>| it.contract() == Some(contract) && it.offset == context.place.offset;
    let declares_it = |&base: &Symbol<'a>| base.children().any(|it| it.name == NAME && !is_being_typed(it));
    if context.view.resolver.linearization(contract).iter().any(declares_it) {
        return None;
    }
    Some(Item {
        labels: Labels::with_detail("function setUp() public"),
        insert: Some("setUp() public {}".into()),
        snippet: Some("setUp() public {\n\t$0\n}".into()),
        ..Item::new(NAME, ItemKind::Declared(DeclKind::Function)).ranked(0)
    })
}
