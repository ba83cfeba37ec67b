//! Fixes for a data location that is missing or wrong.

use super::{Action, Context, Diagnostic, Usage};
use crate::features::shared::sources::Edited;
use crate::features::{Edit, View};
use crate::project::closure;
use solidx::code::{Access, Meaning};
use solidx::outline::{Location, Mutability, Visibility};
use solidx::syntax::{Kind, words};
use solidx::types::Type;
use solidx::{Code, DeclKind, Resolver, Source, Span, Symbol, World};
use std::collections::BTreeSet;
use std::ops::Range;

pub fn fixes(context: &Context, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let view = context.view;
    let variable = view.source.symbols_in(diagnostic.span).next().filter(|it| it.kind.is_variable())?;
    let span = location_span(variable)?;
    // solc names the locations that are allowed before it says which was given.
    let allowed = diagnostic.message.split(", but").next()?;
    let all = [Location::Memory, Location::Calldata, Location::Storage].into_iter();
    let choices: Vec<_> = all.filter(|it| allowed.contains(&format!("\"{}\"", it.as_str()))).collect();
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
    let tokens = variable.source.tokens_at(variable.offset + 1);
    let written = tokens.count_before(variable.span.start)..tokens.count_before(variable.span.end);
    let given = tokens
        .level(written.clone())
        .find(|&at| tokens.kind(at) == Kind::Keyword && words::is_location(tokens.word(at)));
    let after_type = given.or(written.end.checked_sub(usize::from(!variable.name.is_empty())))?;
    let type_end = tokens[after_type.checked_sub(1)?].span.end;
    Some(Span::new(type_end, given.map_or(type_end, |at| tokens[at].span.end)))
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
    let is_deployed = function.kind == DeclKind::Constructor && function.contract().is_some_and(|it| !it.is_virtual);
    if holds_mapping(context.view, ty.clone()) {
        return location == Location::Storage && !(is_deployed && variable.kind == DeclKind::Parameter);
    }
    let code = resolver.code_at(source, variable.offset + 1);
    let takes = |value| resolver.converts(&code.type_of(value), &ty.clone().at(location));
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
        let tokens = &code.tokens;
        let body = tokens.count_before(function.scope.start);
        let returns: Vec<usize> = tokens.indices().filter(|&at| tokens.word(at) == "return").collect();
        let ends_body = |&at: &usize| tokens.parent(at) == Some(body) && matches!(tokens.word(at - 1), "{" | "}" | ";");
        return function.returns().count() == 1
            && returns.last().is_some_and(ends_body)
            && returns.iter().all(|&at| value_after(&code, at).is_some_and(takes));
    }
    !(is_deployed && location == Location::Storage)
}

/// The tokens between `return` or `=` and the `;`.
fn value_after(code: &Code, at: usize) -> Option<Range<usize>> {
    let tokens = &code.tokens;
    let end = tokens.level(at..tokens.indices().end).find(|&it| tokens.word(it) == ";")?;
    Some(at + 1..end).filter(|it| !it.is_empty())
}

/// By what is assigned to it, and by how its function reads and writes it.
fn suits_uses<'a>(context: &Context<'_, 'a>, variable: Symbol<'a>, location: Location) -> bool {
    let resolver = context.view.resolver;
    let ty = resolver.variable_type(variable).at(location);
    let mutability = variable.parent().and_then(|it| it.mutability);
    context.usages(variable).iter().all(|Usage { code, token }| {
        let (tokens, next) = (&code.tokens, code.tokens.word(token + 1));
        let is_write = code.use_at(*token).is_some_and(|it| it.access == Access::Write);
        if tokens[*token].in_yul {
            return match (next, tokens.word(token + 2)) {
                (".", "slot") => location == Location::Storage,
                (".", "length") => location == Location::Calldata,
                (".", _) => location != Location::Memory,
                _ => location == Location::Memory,
            };
        }
        if next == "=" {
            return value_after(code, token + 1).is_none_or(|it| resolver.converts(&code.type_of(it), &ty));
        }
        match location {
            Location::Memory => true,
            Location::Calldata => !is_write,
            Location::Storage if is_write => !matches!(mutability, Some(Mutability::Pure | Mutability::View)),
            Location::Storage => mutability != Some(Mutability::Pure) || !matches!(next, "." | "["),
        }
    })
}

/// How many names mean nothing, and how many calls do not take their arguments, in the variable's function and its
/// callers once the action is taken.
fn count_faults<'a>(context: &Context<'_, 'a>, variable: Symbol<'a>, action: &Action) -> usize {
    let piece_of = |source: &'a Source, offset| (&*source.path, source.outline.piece_index(offset));
    let callers = variable.parent().filter(|_| variable.kind != DeclKind::Local).map(|it| context.usages(it));
    let callers = callers.iter().flatten().map(|it| piece_of(it.code.source, it.code.tokens.start(it.token)));
    let pieces: BTreeSet<_> = callers.chain([piece_of(variable.source, variable.offset)]).collect();

    let world = Edited::new(context.view.project, &action.edits);
    let resolver = Resolver::new(&world);
    let in_piece = |(path, piece): (&str, usize)| {
        let source = world.source(path)?;
        let code = resolver.code_of(source, source.outline.pieces.get(piece)?);
        let is_fault = |&at: &usize| match code.tokens.kind(at) {
            Kind::Name => matches!(code.meaning(at), Meaning::Unknown),
            Kind::OpenParen => code.function_called(at).is_some_and(|it| !code.accepts(&it, &code.arguments(at))),
            _ => false,
        };
        Some(code.tokens.indices().filter(is_fault).count())
    };
    pieces.into_iter().filter_map(in_piece).sum()
}
