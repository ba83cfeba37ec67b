//! What is offered after a dot.

use super::context::{Context, Expect};
use super::item::{self, Item};
use super::{calls, finish, not_imported};
use crate::settings::Settings;
use solidx::sema::builtins::Owner;
use solidx::sema::resolve::Member;
use solidx::sema::types::Type;
use solidx::syntax::body::ExprId;
use solidx::{DeclKind, Symbol};

/// `base` is what stands before the dot.
pub fn items<'a>(context: &Context<'_, '_, 'a>, settings: &Settings, base: ExprId) -> Vec<Item<'a>> {
    let code = context.code;
    if context.is_in_yul() {
        let Some(variable) = code.member(base).and_then(|it| it.symbol()) else { return Vec::new() };
        return item::builtins_named(context, Owner::YulSuffix, code.resolver.yul_suffixes(variable));
    }
    let (receiver, import) = match not_imported::receiver(context, base) {
        Some((receiver, import)) => (receiver, Some(import)),
        None => (code.type_of(base).clone(), None),
    };
    let receiver = &receiver;
    let mut members = code.resolver.members(code.place(context.word), receiver, None);
    members.retain(|it| context.has(it));
    let expect = context.expect();
    match (receiver, expect) {
        (_, Expect::Anything) => {}
        (Type::Name(named), Expect::Modifier) => {
            members = named.symbol().map_or(Vec::new(), |it| code.resolver.contract_scope(it, None));
            retain_declared(&mut members, |it| it.kind == DeclKind::Modifier);
        }
        (Type::Module(_), Expect::Modifier) => retain_declared(&mut members, |it| Expect::Base.admits_kind(it.kind)),
        (Type::Name(_) | Type::Module(_), _) => retain_declared(&mut members, |it| expect.admits(code.resolver, it)),
        _ => {}
    }
    let mut items = calls::folded(&members, |member| Item::of_member(context, Some(receiver), member));
    finish(context, settings, Some(receiver), &mut items);
    for item in &mut items {
        item.imports.extend(import.clone());
    }
    items
}

/// Drops the built-ins, and the declarations that are not wanted.
fn retain_declared<'a>(members: &mut Vec<Member<'a>>, is_wanted: impl Fn(Symbol<'a>) -> bool) {
    members.retain(|member| member.symbol().is_some_and(&is_wanted));
}
