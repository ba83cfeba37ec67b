//! Declares an event or an error.

use super::homes::{self, Home};
use super::parameters::{self, Parameter};
use super::{Undeclared, is_taken, layout, types, verified};
use crate::edit::actions::shared::since;
use crate::edit::actions::shared::spelling::Speller;
use crate::edit::actions::{Action, Context};
use crate::edit::imports::{add_import, can_import, clashes_in_importer};
use crate::edit::{Edit, Edits, View};
use crate::sema::reachable::import_closure;
use crate::sema::resolve::Place;
use crate::sema::types::Type;
use crate::syntax::body::ExprId;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};

/// How many parameters of an event may be `indexed`.
const MAX_TOPICS: usize = 3;

/// One for the customary place, and one for the contract itself.
pub fn fixes<'a>(
    context: &Context<'_, 'a>,
    undeclared: &Undeclared<'_, '_, 'a>,
    call: ExprId,
    kind: DeclKind,
) -> Vec<Action> {
    let view = context.view;
    let Some(parameters) = parameters::of_call(undeclared.code, call, &|_| false) else { return Vec::new() };
    if !parameters.iter().all(|it| types::is_copyable(view.resolver, &it.ty)) {
        return Vec::new();
    }
    let user = undeclared.code.contract.map_or(Home::File(view.source), Home::Contract);
    let mut homes = match undeclared.qualifier {
        Some(qualifier) => vec![Home::Contract(qualifier)],
        None => homes::customary(view, user, kind).into_iter().chain([user]).collect(),
    };
    homes.dedup();
    homes.retain(|&home| is_allowed(context, user, home, kind));
    homes.into_iter().filter_map(|home| declare_in(view, undeclared, home, kind, &parameters)).collect()
}

fn is_allowed<'a>(context: &Context<'_, 'a>, user: Home<'a>, home: Home<'a>, kind: DeclKind) -> bool {
    if context.view.project.is_dependency(&home.source().path) && home != user {
        return false;
    }
    let needed = match home {
        _ if kind == DeclKind::Error => since::CUSTOM_ERRORS,
        Home::File(_) => since::FILE_LEVEL_EVENTS,
        Home::Contract(holder) if holder.kind == DeclKind::Library || inherits(context.view, user, home) => {
            return true;
        }
        Home::Contract(_) => since::FOREIGN_EVENTS,
    };
    !context.is_before(needed)
}

fn inherits<'a>(view: View<'_, 'a>, user: Home<'a>, home: Home<'a>) -> bool {
    let pair = user.contract().zip(home.contract());
    pair.is_some_and(|(derived, base)| view.resolver.linearization(derived).contains(&base))
}

fn declare_in<'a>(
    view: View<'_, 'a>,
    undeclared: &Undeclared<'_, '_, 'a>,
    home: Home<'a>,
    kind: DeclKind,
    parameters: &[Parameter<'a>],
) -> Option<Action> {
    let name = undeclared.name;
    let source = home.source();
    let has_clash = match home {
        Home::Contract(contract) => is_taken(view, contract, name),
        Home::File(_) => {
            !view.resolver.file_scope(source, Some(name)).is_empty() || clashes_in_importer(view, name, &source.path)
        }
    };
    if has_clash || parameters.iter().any(|it| needs_import_cycle(view, source, &it.ty)) {
        return None;
    }
    let place = Place::new(source, home.contract().map_or(0, |it| it.scope.start + 1));
    let mut speller = Speller::new(View { source, ..view }, place);
    let mut topics_left = if kind == DeclKind::Event && indexes_accounts(view, home) { MAX_TOPICS } else { 0 };
    let mut list = Vec::new();
    for parameter in parameters {
        let is_indexed = topics_left > 0 && is_account(&parameter.ty);
        topics_left -= usize::from(is_indexed);
        let ty = match parameter.ty {
            Type::Address { .. } => "address".into(),
            _ => speller.inferred_type(&parameter.ty)?,
        };
        list.push(format!("{ty}{} {}", if is_indexed { " indexed" } else { "" }, parameter.name));
    }
    let declaration = format!("{} {name}({})", kind.as_str(), list.join(", "));
    let mut at_home = speller.into_edits();
    at_home.push(layout::insert(home, kind, &[format!("{declaration};")])?);

    let mut edits = Edits::from([(source.path.clone(), at_home)]);
    for edit in reach(view, undeclared, home)? {
        edits.entry(view.source.path.clone()).or_default().push(edit);
    }
    verified(view, Action::across_files(format!("Declare `{declaration}` in `{}`", home.name()), edits))
}

/// The edits that let the use see a declaration in `home`: a qualifier, an import, or both.
fn reach<'a>(view: View<'_, 'a>, undeclared: &Undeclared<'_, '_, 'a>, home: Home<'a>) -> Option<Vec<Edit>> {
    let code = undeclared.code;
    let is_inherited = code.contract.is_some_and(|it| inherits(view, Home::Contract(it), home));
    if undeclared.qualifier.is_some() || is_inherited {
        return Some(Vec::new());
    }
    let place = code.place(code.body[undeclared.expr].tokens.start);
    match home {
        Home::Contract(holder) => {
            let mut speller = Speller::new(view, place);
            let qualifier = speller.name(holder)?;
            let mut edits = speller.into_edits();
            edits.push(Edit::insert(place.offset, format!("{qualifier}.")));
            Some(edits)
        }
        Home::File(file) => {
            // Only an import of the whole file brings all of its names.
            let is_visible = |member: &Symbol| !view.resolver.lookup(place, &member.name).is_empty();
            let mut imports = view.source.imports();
            let is_listed = imports.any(|(import, path)| path == Some(&file.path) && import.listed().last().is_some());
            if file.path == view.source.path || !is_listed && home.members().iter().all(is_visible) {
                return Some(Vec::new());
            }
            let may_import = can_import(view.project, &view.source.path, &file.path);
            may_import.then(|| vec![add_import(view, undeclared.name, &file.path)])
        }
    }
}

/// Whether the type is declared in a file that imports `source`. In a cycle, solc may meet a contract before its base.
fn needs_import_cycle<'a>(view: View<'_, 'a>, source: &'a Source, ty: &Type<'a>) -> bool {
    let Some(declared) = ty.clone().innermost().symbol() else { return false };
    let imports_source = |from, path: &str| import_closure(view.project, from).iter().any(|it| it.path == path);
    imports_source(declared.source, &source.path) && !imports_source(source, &declared.source.path)
}

fn is_account(ty: &Type) -> bool {
    matches!(ty, Type::Address { .. } | Type::Contract(_))
}

/// Whether the events that are there index an address.
fn indexes_accounts<'a>(view: View<'_, 'a>, home: Home<'a>) -> bool {
    let mut parameters =
        home.members().into_iter().filter(|it| it.kind == DeclKind::Event).flat_map(|it| it.children());
    parameters.any(|it| it.is_indexed && is_account(&view.resolver.variable_type(it)))
}
