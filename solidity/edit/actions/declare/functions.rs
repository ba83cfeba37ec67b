//! Declares a function, whose body reverts until it is written.

use super::homes::Home;
use super::{Undeclared, is_taken, layout, parameters, types, verified};
use crate::edit::View;
use crate::edit::actions::shared::since;
use crate::edit::actions::shared::spelling::Speller;
use crate::edit::actions::{Action, Context};
use crate::sema::resolve::Place;
use crate::sema::types::Type;
use crate::syntax::body::ExprId;
use crate::syntax::outline::{DeclKind, Location, StateMutability, Visibility};

pub fn fix<'a>(context: &Context<'_, 'a>, undeclared: &Undeclared<'_, '_, 'a>, call: ExprId) -> Option<Action> {
    let view = context.view;
    let code = undeclared.code;
    let name = undeclared.name;
    let has_options = code.body.call(call)?.callee != undeclared.expr;
    let is_in_constant = code.owner().is_some_and(|it| it.is_constant());
    if has_options || is_in_constant || undeclared.qualifier.is_some_and(|it| it.kind != DeclKind::Library) {
        return None;
    }
    let contract = undeclared.qualifier.or(code.contract);
    if contract.is_some_and(|it| it.kind == DeclKind::Interface || is_taken(view, it, name)) {
        return None;
    }
    let home = contract.map_or(Home::File(view.source), Home::Contract);
    let source = home.source();
    let place = Place::new(source, contract.map_or(0, |it| it.scope.start + 1));
    let hides = |parameter: &str| parameter == name || !view.resolver.lookup(place, parameter).is_empty();

    let mut speller = Speller::new(View { source, ..view }, place);
    let mut list = Vec::new();
    for parameter in parameters::of_call(code, call, &hides)? {
        list.push(format!("{} {}", types::located(&mut speller, &as_passed(context, parameter.ty))?, parameter.name));
    }
    let mut results = Vec::new();
    for ty in types::results(code, call)? {
        results.push(types::located(&mut speller, &ty)?);
    }
    let imports = speller.into_edits();
    let signature = format!("function {name}({})", list.join(", "));
    let title = format!("Declare `{signature}` in `{}`", home.name());
    let statement = if context.is_before(since::REVERT_REASONS) { "revert();" } else { "revert(\"not implemented\");" };

    // It may do all that its caller may. What a modifier may do depends on the functions that use it.
    let allowed = code.owner().and_then(|it| it.state_mutability).unwrap_or(StateMutability::Nonpayable);
    let mut mutabilities = [StateMutability::Nonpayable, StateMutability::View, StateMutability::Pure].into_iter();
    mutabilities.find_map(|mutability| {
        if mutability > allowed {
            return None;
        }
        let mut head = vec![signature.clone()];
        if contract.is_some() {
            let visibility = if undeclared.qualifier.is_some() { Visibility::Internal } else { usual_visibility(home) };
            head.push(visibility.as_str().into());
        }
        if mutability != StateMutability::Nonpayable {
            head.push(mutability.as_str().into());
        }
        if !results.is_empty() {
            head.push(format!("returns ({})", results.join(", ")));
        }
        let lines = [head.join(" ") + " {", format!("{}{statement}", layout::indent_step(home)), "}".into()];
        let mut edits = imports.clone();
        edits.push(layout::insert(home, DeclKind::Function, &lines)?);
        verified(view, Action::new(&title, source, edits))
    })
}

/// A struct or an array stays in storage, so that the function can change it. Text is only read.
fn as_passed<'a>(context: &Context, ty: Type<'a>) -> Type<'a> {
    match ty {
        Type::String(Location::Storage) => ty.at(Location::Memory),
        _ if context.ties_calldata_to_external() => ty.for_caller(),
        _ => ty,
    }
}

fn usual_visibility(home: Home) -> Visibility {
    let members = home.members();
    let count = |visibility| {
        members.iter().filter(|it| it.kind == DeclKind::Function && it.written_visibility == Some(visibility)).count()
    };
    if count(Visibility::Private) > count(Visibility::Internal) { Visibility::Private } else { Visibility::Internal }
}
