//! Converts a number with the project's SafeCast: OpenZeppelin's, Solady's, Solmate's, or its own like them.

use super::casts::{Cast, Effect};
use super::demands::Demand;
use crate::edit::View;
use crate::edit::actions::Context;
use crate::edit::actions::shared::spelling::Speller;
use crate::edit::imports::{exported, exporters};
use crate::sema::code::Code;
use crate::sema::resolve::{Place, Verdict, Via};
use crate::sema::types::Type;
use crate::syntax::body::ExprKind;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

const LIBRARY_NAMES: [&str; 2] = ["SafeCast", "SafeCastLib"];

pub fn for_demand<'a>(
    context: &Context<'_, 'a>,
    code: &Code<'_, 'a>,
    speller: &mut Speller<'_, 'a>,
    demand: &Demand<'a>,
) -> Option<Cast> {
    let view = context.view;
    let place = code.place(code.body[demand.value].tokens.start);
    let from = code.type_of(demand.value);
    let steps = libraries(context, place).into_iter().find_map(|library| route(view, library, from, &demand.ty))?;

    let takes_member = matches!(
        code.body[demand.value].kind,
        ExprKind::Name(_) | ExprKind::Member { .. } | ExprKind::Index { .. } | ExprKind::Call(_) | ExprKind::Tuple(_)
    );
    if let [only] = steps[..]
        && takes_member
        && let [attached] = &view.resolver.members(place, from, Some(&only.name))[..]
        && attached.symbol() == Some(only)
    {
        return Some(Cast { before: String::new(), after: format!(".{}()", only.name), effect: Effect::Checks });
    }
    let mut functions = Vec::new();
    for step in steps {
        functions.push(speller.name(step)?);
    }
    Some(Cast::calling(&functions, Effect::Checks))
}

/// Those in scope, then those that can be imported.
fn libraries<'a>(context: &Context<'_, 'a>, place: Place<'a>) -> Vec<Symbol<'a>> {
    let view = context.view;
    let mut found = Vec::new();
    for name in LIBRARY_NAMES {
        found.extend(view.resolver.lookup(place, name).iter().filter_map(|it| it.symbol()));
    }
    for name in LIBRARY_NAMES {
        let importable = exporters(view, name).into_iter().flat_map(|it| exported(view, it.path, name));
        found.extend(importable.filter(|it| context.allowed_by_pragmas(it.source).meets(context.solc())));
    }
    found.retain(|it| it.kind == DeclKind::Library);
    found
}

/// The functions to call, the outermost first. Most libraries change the sign only at the full width.
fn route<'a>(view: View<'_, 'a>, library: Symbol<'a>, from: &Type<'a>, to: &Type<'a>) -> Option<Vec<Symbol<'a>>> {
    if let Some(direct) = step(view, library, from, to) {
        return Some(vec![direct]);
    }
    let &Type::Int { signed, .. } = to else { return None };
    let widest = Type::Int { signed, bits: 256 };
    Some(vec![step(view, library, &widest, to)?, step(view, library, from, &widest)?])
}

fn step<'a>(view: View<'_, 'a>, library: Symbol<'a>, from: &Type<'a>, to: &Type<'a>) -> Option<Symbol<'a>> {
    let &Type::Int { signed, bits } = to else { return None };
    let names = [format!("to{}{bits}", if signed { "Int" } else { "Uint" }), format!("safeCastTo{bits}")];
    let mut named = names.iter().flat_map(|name| library.source.named(Some(library), Some(name)));
    named.find(|&symbol| {
        if symbol.kind != DeclKind::Function || symbol.is_private() {
            return false;
        }
        let function = view.resolver.function(symbol, Via::Scope);
        let [parameter] = function.arguments() else { return false };
        view.resolver.converts(from, &parameter.ty) == Verdict::Yes && function.result().is_same(to)
    })
}
