//! The names of arguments, and of call options.

use super::context::Context;
use super::item::{self, Item};
use rustc_hash::FxHashSet;
use solidx::sema::builtins::Owner;
use solidx::sema::resolve::Verdict;
use solidx::sema::types::{FunctionKind, Type};
use solidx::syntax::Kind;
use solidx::syntax::body::{ExprId, ExprKind};
use solidx::syntax::outline::StateMutability;

/// In `f({…})` the parameters that are not given yet; in `f{…}()` the call options.
pub fn names<'a>(context: &Context<'_, '_, 'a>, list: ExprId) -> Vec<Item<'a>> {
    let Context { code, body, .. } = *context;
    let (mut items, given): (Vec<Item>, _) = match &body[list].kind {
        ExprKind::Call(call) => {
            let overloads = code.overloads(list).into_iter().filter(|it| code.accepts(it, call) != Verdict::No);
            let parameters = overloads.flat_map(|it| it.arguments().to_vec()).filter_map(|it| it.symbol);
            let named = parameters.filter(|it| !it.name.is_empty());
            (named.map(|it| Item::of_symbol(code.resolver, it)).collect(), &call.arguments)
        }
        ExprKind::Options { callee, options } => {
            let allowed = call_options(code.type_of(*callee));
            (item::builtins_named(context, Owner::CallOption, allowed), options)
        }
        _ => return Vec::new(),
    };
    let given = given.iter().filter_map(|it| it.name).filter(|&it| it != context.word);
    let mut seen: FxHashSet<String> = given.map(|it| body.word(it).into()).collect();
    items.retain(|item| seen.insert(item.label.to_string()));
    item::number_in_order(&mut items);
    if context.next_kind() != Kind::Colon {
        for item in &mut items {
            item.insert = Some(format!("{}: ", item.label));
        }
    }
    items
}

fn call_options(callee: &Type) -> &'static [&'static str] {
    let Type::Function(function) = callee else { return &[] };
    let takes_value =
        function.mutability == StateMutability::Payable || function.builtin().is_some_and(|it| it.name == "call");
    match function.kind {
        FunctionKind::Constructor => &["value", "salt"],
        FunctionKind::External | FunctionKind::Builtin if takes_value => &["value", "gas"],
        FunctionKind::External | FunctionKind::Builtin => &["gas"],
        _ => &[],
    }
}
