//! The names of arguments, and of call options.

use super::context::Context;
use super::item::{self, Item, ItemKind};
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
        items.extend(all_at_once(context, list).map(|it| it.ranked(items.len())));
    }
    items
}

/// One item for all the names that the call lacks, if there are several and only one overload is left.
fn all_at_once<'a>(context: &Context<'_, '_, 'a>, list: ExprId) -> Option<Item<'a>> {
    let Context { code, body, .. } = *context;
    let call = body.call(list)?;
    let mut overloads = code.overloads(list);
    overloads.retain(|it| code.accepts(it, call) != Verdict::No);
    let [function] = &overloads[..] else { return None };
    let given = call.arguments.iter().filter_map(|it| it.name).filter(|&it| it != context.word);
    let given: Vec<&str> = given.map(|it| body.word(it)).collect();
    let missing: Vec<&str> = function.arguments().iter().map(|it| it.name).filter(|it| !given.contains(it)).collect();
    if missing.len() < 2 || missing.contains(&"") {
        return None;
    }
    let mut labels = Vec::new();
    let mut plain = Vec::new();
    let mut with_stops = Vec::new();
    for (name, stop) in missing.into_iter().zip(1..) {
        let escaped = item::escaped(name);
        labels.push(format!("{name}: …"));
        plain.push(format!("{name}: "));
        with_stops.push(format!("{escaped}: ${{{stop}:{escaped}}}"));
    }
    Some(Item {
        insert: Some(plain.join(", ")),
        snippet: Some(with_stops.join(", ")),
        ..Item::new(labels.join(", "), ItemKind::Snippet)
    })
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
