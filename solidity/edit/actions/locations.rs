//! Fixes for a data location that is missing or wrong.

use super::{Action, Context, Usage};
use crate::analysis::{Accesses, Analysis};
use crate::check::allowed_locations;
use crate::edit::verify::Edited;
use crate::edit::{Edit, View};
use crate::sema::code::Meaning;
use crate::sema::reachable::closure;
use crate::sema::resolve::Resolver;
use crate::sema::resolve::Verdict;
use crate::sema::resolve::World;
use crate::sema::types::Type;
use crate::syntax::body::{ExprId, ExprKind, StmtId, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::{Location, StateMutability, Visibility};
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Keyword, Kind};
use std::collections::BTreeSet;

pub fn fixes(context: &Context, declaration: Span) -> Option<Vec<Action>> {
    let view = context.view;
    let variable = view.source.symbols_in(declaration).next().filter(|it| it.kind.is_variable())?;
    let span = location_span(variable)?;
    let code = view.resolver.code_at(view.source, variable.offset + 1);
    let mut choices = allowed_locations(&code, variable.span.start)?.to_vec();
    if context.ties_calldata_to_external() {
        let is_external =
            variable.kind == DeclKind::Parameter && variable.parent()?.visibility() == Some(Visibility::External);
        choices.retain(|&it| it != if is_external { Location::Memory } else { Location::Calldata });
    }
    if choices.is_empty() {
        return Some(vec![Action::new("Remove the data location", view.source, vec![Edit::replace(span, "")])]);
    }
    let suitable =
        choices.into_iter().filter(|&it| suits_declaration(context, variable, it) && suits_uses(context, variable, it));
    let tried: Vec<(Action, usize)> = suitable
        .map(|it| {
            let edit = Edit::replace(span, format!(" {}", it.as_str()));
            let action = Action::new(format!("Put it in {}", it.as_str()), view.source, vec![edit]);
            let faults = count_faults(context, variable, &action);
            (action, faults)
        })
        .collect();
    // Faults that every choice leaves are not the location's.
    let fewest = tried.iter().map(|(_, faults)| *faults).min()?;
    Some(tried.into_iter().filter(|(_, faults)| *faults == fewest).map(|(action, _)| action).collect())
}

/// From the end of the type to the end of the location, if one is written.
fn location_span(variable: Symbol) -> Option<Span> {
    let body = variable.source.body_at(variable.offset + 1);
    let ty = body[body.expr_of(body.token_from(variable.span.start))?].full;
    let after_type = body[body[ty].root].tokens.end;
    let type_end = body.gap_before(after_type).start;
    let has_location = body.kind(after_type).is(Keyword::is_location);
    Some(Span::new(type_end, if has_location { body.token_span(after_type).end } else { type_end }))
}

/// Whether a value of the type can only be in storage.
fn holds_mapping<'a>(view: View<'_, 'a>, ty: Type<'a>) -> bool {
    let is_mapping = |it: Symbol| it.type_name.as_ref().is_some_and(|it| it.mapping_levels().next().is_some());
    let struct_in = |ty: Type<'a>| ty.innermost().symbol().filter(|it| it.kind == DeclKind::Struct);
    let inner = |it: Symbol<'a>| it.children().filter_map(|it| struct_in(view.resolver.variable_type(it))).collect();
    matches!(ty, Type::Mapping(_))
        || struct_in(ty).is_some_and(|it| closure(it, inner).iter().any(|it| it.children().any(is_mapping)))
}

/// By its type, its value and what its function overrides.
fn suits_declaration<'a>(context: &Context<'_, 'a>, variable: Symbol<'a>, location: Location) -> bool {
    let View { project, resolver, source } = context.view;
    let Some(function) = variable.parent() else { return false };
    let ty = resolver.variable_type(variable);
    let is_deployed = function.kind == DeclKind::Constructor && function.contract().is_some_and(|it| !it.is_abstract);
    if holds_mapping(context.view, ty.clone()) {
        return location == Location::Storage && !(is_deployed && variable.kind == DeclKind::Parameter);
    }
    let code = resolver.code_at(source, variable.offset + 1);
    let takes = |value| resolver.converts(code.type_of(value), &ty.clone().at(location)) != Verdict::No;
    if variable.kind == DeclKind::Local {
        return code.initializer(variable).map_or(location == Location::Memory, takes);
    }

    let position = function.children().position(|it| it == variable);
    let bases = resolver.overridden(function).into_iter().filter(|it| it.visibility() != Some(Visibility::External));
    let heirs = project.overriders(resolver, function).into_iter();
    let heirs = heirs.filter(|_| function.visibility() != Some(Visibility::External));
    let agrees = |other: Symbol<'a>| {
        let theirs = position.and_then(|it| other.children().nth(it)?.location);
        theirs.is_none_or(|it| it == location)
    };
    if !bases.chain(heirs).all(agrees) {
        return false;
    }
    if variable.kind == DeclKind::Return && function.has_body() && location != Location::Memory {
        // A pointer must be given a value on every path, which is plain only where the body ends in a `return`.
        let body = &*code.body;
        let returned = |it: StmtId| if let StmtKind::Return(value) = body[it].kind { Some(value) } else { None };
        let mut returns = body.stmts().filter(|&it| returned(it).is_some());
        return function.returns().count() == 1
            && body.stmts().rfind(|&it| returned(it).is_some()).is_some_and(|it| body[it].parent == body.block)
            && returns.all(|it| returned(it).flatten().is_some_and(takes));
    }
    !(is_deployed && location == Location::Storage)
}

/// By what is assigned to it, and by how its function reads and writes it.
fn suits_uses<'a>(context: &Context<'_, 'a>, variable: Symbol<'a>, location: Location) -> bool {
    let resolver = context.view.resolver;
    let ty = resolver.variable_type(variable).at(location);
    let mutability = variable.parent().and_then(|it| it.state_mutability);
    context.usages(variable).iter().all(|Usage { code, token, expr }| {
        let body = &*code.body;
        let is_write = Accesses::new(&Analysis::new(code.resolver), code).is_write(*token);
        let parent = body[*expr].parent.map(|it| &body[it].kind);
        if body.is_in_yul(*token) {
            let Some(ExprKind::Member { name, .. }) = parent else { return location == Location::Memory };
            return match name.map(|it| body.word(it)) {
                Some("slot") => location == Location::Storage,
                Some("length") => location == Location::Calldata,
                _ => location != Location::Memory,
            };
        }
        if let Some(&ExprKind::Assign { op: None, target, value, .. }) = parent
            && target == *expr
        {
            return resolver.converts(code.type_of(value), &ty) != Verdict::No;
        }
        let is_accessed = matches!(body.kind(token.next()), Kind::Dot | Kind::OpenBracket);
        match location {
            Location::Memory => true,
            Location::Calldata => !is_write,
            Location::Storage if is_write => !matches!(mutability, Some(StateMutability::Pure | StateMutability::View)),
            Location::Storage => mutability != Some(StateMutability::Pure) || !is_accessed,
        }
    })
}

/// How many names mean nothing, and how many calls do not take their arguments, in the variable's function and its
/// callers once the action is taken.
fn count_faults<'a>(context: &Context<'_, 'a>, variable: Symbol<'a>, action: &Action) -> usize {
    let piece_of = |source: &'a Source, offset| (&*source.path, source.outline.piece_index(offset));
    let callers = variable.parent().filter(|_| variable.kind != DeclKind::Local).map(|it| context.usages(it));
    let callers = callers.iter().flatten().map(|it| piece_of(it.code.source, it.code.body.start(it.token)));
    let pieces: BTreeSet<_> = callers.chain([piece_of(variable.source, variable.offset)]).collect();

    let world = Edited::new(context.view.project, &action.edits);
    let resolver = Resolver::new(&world);
    let in_piece = |(path, piece): (&str, usize)| {
        let source = world.source(path)?;
        let code = resolver.code_of(source, source.outline.pieces.get(piece)?);
        let body = &*code.body;
        let is_fault = |&expr: &ExprId| match (body.name_of(expr), body.call(expr)) {
            (Some(name), _) => matches!(code.meaning(name), Meaning::Unknown),
            (_, Some(call)) => code.function_called(expr).is_some_and(|it| code.accepts(&it, call) == Verdict::No),
            _ => false,
        };
        Some(body.exprs().filter(is_fault).count())
    };
    pieces.into_iter().filter_map(in_piece).sum()
}
