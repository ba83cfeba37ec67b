//! Fixes for a data location that is missing or wrong.

use super::{Action, Context, Usage};
use crate::analysis::{Accesses, Analysis};
use crate::check::allowed_locations;
use crate::edit::verify::{Site, Trial};
use crate::edit::{Edit, View};
use crate::sema::code::Code;
use crate::sema::reachable::closure;
use crate::sema::resolve::Verdict;
use crate::sema::types::Type;
use crate::syntax::body::{ExprId, ExprKind, StmtKind};
use crate::syntax::outline::{DeclKind, Location, StateMutability, Visibility};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind};

struct Choice {
    action: Action,
    /// What would still be wrong.
    mismatches: usize,
}

pub fn fixes(context: &Context, declaration: Span) -> Option<Vec<Action>> {
    let view = context.view;
    let variable = view.source.symbols_in(declaration).next()?;
    if !variable.kind.is_variable() {
        return None;
    }
    let span = location_span(variable)?;
    let mut locations = allowed(context, variable)?;
    if locations.is_empty() {
        return Some(vec![Action::new("Remove the data location", view.source, vec![Edit::delete(span)])]);
    }
    let usages = context.usages(variable);
    locations.retain(|&location| {
        suits_declaration(view, variable, location) && usages.iter().all(|usage| suits_usage(variable, usage, location))
    });

    let affected = affected_code(context, variable);
    let mut choices = Vec::new();
    for location in locations {
        let edit = Edit::replace(span, format!(" {}", location.as_str()));
        let action = Action::new(format!("Put it in {}", location.as_str()), view.source, vec![edit]);
        let mismatches = Trial::new(view.project, &action.edits).count_mismatches(&affected);
        choices.push(Choice { action, mismatches });
    }
    // Mismatches that every choice leaves are not the location's.
    let fewest = choices.iter().map(|it| it.mismatches).min()?;
    Some(choices.into_iter().filter(|it| it.mismatches == fewest).map(|it| it.action).collect())
}

/// From the end of the type to the end of the location, if one is written.
fn location_span(variable: Symbol) -> Option<Span> {
    let body = variable.piece_body();
    let ty = body[body.expr_of(body.token_from(variable.span.start))?].full;
    let after_type = body[body[ty].root].tokens.end;
    let type_end = body.gap_before(after_type).start;
    let has_location = body.kind(after_type).is(Keyword::is_location);
    Some(Span::new(type_end, if has_location { body.token_span(after_type).end } else { type_end }))
}

/// The locations that the language allows where the variable is declared.
fn allowed<'a>(context: &Context<'_, 'a>, variable: Symbol<'a>) -> Option<Vec<Location>> {
    let code = context.view.resolver.code_declaring(variable);
    let mut locations = allowed_locations(&code, variable.span.start)?.to_vec();
    if context.ties_calldata_to_external() {
        let is_external_parameter = variable.kind == DeclKind::Parameter && is_external(variable.parent()?);
        let ruled_out = if is_external_parameter { Location::Memory } else { Location::Calldata };
        locations.retain(|&it| it != ruled_out);
    }
    Some(locations)
}

fn is_external(function: Symbol) -> bool {
    function.visibility() == Some(Visibility::External)
}

/// The variable's function and, unless it is a local, the callers of that.
fn affected_code<'a>(context: &Context<'_, 'a>, variable: Symbol<'a>) -> Vec<Site<'a>> {
    let mut sites = vec![Site { source: variable.source, offset: variable.offset }];
    if variable.kind != DeclKind::Local
        && let Some(function) = variable.parent()
    {
        for Usage { code, token, .. } in context.usages(function) {
            sites.push(Site { source: code.source, offset: code.body.start(token) });
        }
    }
    sites
}

/// By its type, its value and what its function overrides.
fn suits_declaration<'a>(view: View<'_, 'a>, variable: Symbol<'a>, location: Location) -> bool {
    let resolver = view.resolver;
    let Some(function) = variable.parent() else { return false };
    let ty = resolver.variable_type(variable);
    let is_called_at_deployment =
        function.kind == DeclKind::Constructor && function.contract().is_some_and(|it| !it.is_abstract);
    if holds_mapping(view, ty.clone()) {
        return location == Location::Storage && !(is_called_at_deployment && variable.kind == DeclKind::Parameter);
    }
    let code = resolver.code_declaring(variable);
    let located = ty.at(location);
    let is_assignable = |value| resolver.converts(code.type_of(value), &located) != Verdict::No;
    if variable.kind == DeclKind::Local {
        return code.initializer(variable).map_or(location == Location::Memory, is_assignable);
    }
    if !suits_overriding(view, function, variable, location) {
        return false;
    }
    if variable.kind == DeclKind::Return && function.has_body() && location != Location::Memory {
        return function.returns().count() == 1 && always_returns(&code, is_assignable);
    }
    !(is_called_at_deployment && location == Location::Storage)
}

/// Whether a value of the type can only be in storage.
fn holds_mapping<'a>(view: View<'_, 'a>, ty: Type<'a>) -> bool {
    if matches!(ty, Type::Mapping(_)) {
        return true;
    }
    let struct_in = |ty: Type<'a>| ty.innermost().symbol().filter(|it| it.kind == DeclKind::Struct);
    let Some(outermost) = struct_in(ty) else { return false };
    let structs = closure(outermost, |outer| {
        outer.children().filter_map(|field| struct_in(view.resolver.variable_type(field))).collect()
    });
    let fields = structs.into_iter().flat_map(Symbol::children);
    fields.filter_map(|field| field.decl().type_name.as_ref()).any(|ty| ty.mapping_levels().next().is_some())
}

/// An override must keep the locations of its base, unless that is external.
fn suits_overriding<'a>(view: View<'_, 'a>, function: Symbol<'a>, variable: Symbol<'a>, location: Location) -> bool {
    let mut related = view.resolver.overridden(function);
    related.retain(|&base| !is_external(base));
    if !is_external(function) {
        related.extend(view.project.overriders(view.resolver, function));
    }
    let Some(position) = function.children().position(|it| it == variable) else { return true };
    related.iter().filter_map(|other| other.children().nth(position)?.location).all(|theirs| theirs == location)
}

/// A pointer must be given a value on every path, which is plain only where the body ends in a `return`.
fn always_returns(code: &Code, is_assignable: impl Fn(ExprId) -> bool) -> bool {
    let body = &*code.body;
    let mut ends_in_return = false;
    for statement in body.stmts() {
        let StmtKind::Return(value) = body[statement].kind else { continue };
        if !value.is_some_and(&is_assignable) {
            return false;
        }
        ends_in_return = body[statement].parent == body.block;
    }
    ends_in_return
}

/// By what is assigned to the variable there, or by how it is read or written.
fn suits_usage<'a>(variable: Symbol<'a>, usage: &Usage<'_, 'a>, location: Location) -> bool {
    let code = &usage.code;
    let body = &*code.body;
    let resolver = code.resolver;
    let parent = body[usage.expr].parent.map(|it| &body[it].kind);
    if body.is_in_yul(usage.token) {
        let Some(ExprKind::Member { name, .. }) = parent else { return location == Location::Memory };
        return match name.map(|it| body.word(it)) {
            Some("slot") => location == Location::Storage,
            Some("length") => location == Location::Calldata,
            _ => location != Location::Memory,
        };
    }
    if let Some(&ExprKind::Assign { op: None, target, value, .. }) = parent
        && target == usage.expr
    {
        return resolver.converts(code.type_of(value), &resolver.variable_type(variable).at(location)) != Verdict::No;
    }
    let is_write = Accesses::new(&Analysis::new(resolver), code).is_write(usage.token);
    let is_dereferenced = matches!(body.kind(usage.token.next()), Kind::Dot | Kind::OpenBracket);
    let mutability = variable.parent().and_then(|function| function.state_mutability);
    match location {
        Location::Memory => true,
        Location::Calldata => !is_write,
        Location::Storage if is_write => !matches!(mutability, Some(StateMutability::Pure | StateMutability::View)),
        Location::Storage => mutability != Some(StateMutability::Pure) || !is_dereferenced,
    }
}
