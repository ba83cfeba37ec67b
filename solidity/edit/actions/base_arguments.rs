//! Passes arguments to the constructors of the bases that get none.

use super::spelling::Speller;
use super::{Action, Context, Usage};
use crate::check::bases_without_arguments;
use crate::edit::Edit;
use crate::sema::resolve::Place;
use crate::sema::types::{Length, Type};
use crate::syntax::body::ExprKind;
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::Location;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;

/// Where the arguments come from.
#[derive(Clone, Copy, PartialEq)]
enum Values {
    /// Parameters of the contract's own constructor, which it is given where it lacks them.
    Parameters,
    Zeros,
}

pub fn fixes<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>) -> Vec<Action> {
    // Zeros compile and are seldom meant, so they are only for where the constructor cannot change.
    Vec::from_iter([Values::Parameters, Values::Zeros].into_iter().find_map(|it| pass(context, contract, it)))
}

fn pass<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>, values: Values) -> Option<Action> {
    let (view, resolver) = (context.view, context.view.resolver);
    let mut bases = bases_without_arguments(resolver, contract).filter(|it| !it.is_empty())?;
    // In the order in which they run.
    bases.reverse();
    // An heir may pass them itself, and they cannot be passed twice.
    let heirs = view.project.derived_contracts(resolver, contract);
    let owes_them = |heir: &Symbol<'a>| {
        bases_without_arguments(resolver, *heir).is_some_and(|it| bases.iter().all(|base| it.contains(base)))
    };
    if context.is_before([0, 5, 0]) || !contract.has_body() || !heirs.iter().all(owes_them) {
        return None;
    }

    let place = Place::new(view.source, contract.scope.start + 1);
    let mut writer =
        Writer { context, place, own: contract.constructor(), speller: Speller::new(view, place), added: Vec::new() };
    let (mut invocations, mut names) = (String::new(), Vec::new());
    for base in bases {
        let arguments = base.constructor()?.parameters().map(|it| match values {
            Values::Parameters => writer.parameter(it),
            Values::Zeros => writer.zero(it),
        });
        let arguments = arguments.collect::<Option<Vec<_>>>()?.join(", ");
        invocations += &format!(" {}({arguments})", writer.speller.name(base)?);
        names.push(format!("`{}`", base.name));
    }
    let is_created = |Usage { code, expr, .. }: &Usage| {
        code.body[*expr].parent.is_some_and(|it| matches!(code.body[it].kind, ExprKind::New(_)))
    };
    if !writer.added.is_empty() && (!heirs.is_empty() || context.usages(contract).iter().any(is_created)) {
        return None;
    }

    let parameters = Vec::from_iter(writer.added.iter().map(|(ty, name)| format!("{ty} {name}"))).join(", ");
    let mut edits = writer.speller.into_edits();
    match contract.constructor() {
        Some(own) => edits.extend(extend_constructor(own, &parameters, &invocations)?),
        None => edits.push(add_constructor(context, contract, &parameters, &invocations)),
    }
    let what = if values == Values::Zeros { "zero values, to be replaced," } else { "constructor parameters" };
    Some(Action::new(format!("Pass {what} to {}", names.join(" and ")), view.source, edits))
}

fn extend_constructor(constructor: Symbol, parameters: &str, invocations: &str) -> Option<Vec<Edit>> {
    let body = constructor.source.body_at(constructor.offset + 1);
    let close = body.partner(body.token_from(constructor.offset).next())?;
    let comma = if constructor.parameters().next().is_some() { ", " } else { "" };
    let more =
        (!parameters.is_empty()).then(|| Edit::insert(body.gap_before(close).start, format!("{comma}{parameters}")));
    let head_end = body.gap_before(body[body.block?].tokens.start).start;
    Some(more.into_iter().chain([Edit::insert(head_end, invocations)]).collect())
}

/// Before the first function, as the style guide has it.
fn add_constructor<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>, parameters: &str, invocations: &str) -> Edit {
    let (view, eol) = (context.view, context.view.source.line_break());
    let visibility = if context.is_before([0, 7, 0]) { " public" } else { "" };
    let outer = view.source.indent_at(contract.span.start);
    let first = contract.children().next().map(|it| view.source.indent_at(it.span.start).to_string());
    let indent = first.filter(|it| it.len() > outer.len()).unwrap_or(format!("{outer}    "));
    let line = format!("{eol}{indent}constructor({parameters}){visibility}{invocations} {{}}");

    let is_function = |it: &Symbol| it.kind.is_callable() && it.kind != DeclKind::Modifier;
    let before = contract.children().take_while(|it| !is_function(it)).last();
    let end = before.map_or(contract.scope.start + 1, |it| it.span.end);
    let rest = Span::new(end, view.source.line_at(end).end);
    let at = view.source.after_trailing_comment(end);
    let after = match (rest.of(&view.source.text).trim_start().starts_with('}'), before, contract.children().next()) {
        (true, ..) => format!("{eol}{outer}"),
        (false, None, Some(_)) => eol.into(),
        _ => String::new(),
    };
    Edit::insert(at, format!("{}{line}{after}", if before.is_some() { eol } else { "" }))
}

struct Writer<'c, 'r, 'a> {
    context: &'c Context<'r, 'a>,
    place: Place<'a>,
    /// The contract's constructor.
    own: Option<Symbol<'a>>,
    speller: Speller<'r, 'a>,
    /// The types and names of its new parameters.
    added: Vec<(String, String)>,
}

impl<'a> Writer<'_, '_, 'a> {
    fn type_of(&mut self, parameter: Symbol<'a>, location: Option<Location>) -> Option<String> {
        self.speller.located_type(Place::of(parameter), parameter.decl().type_name.as_ref()?, location)
    }

    /// The name of the parameter that stands for one of a base's.
    fn parameter(&mut self, wanted: Symbol<'a>) -> Option<String> {
        let resolver = self.context.view.resolver;
        let ty = resolver.variable_type(wanted);
        let bare = |it: Symbol<'a>| it.decl().name.trim_matches('_');
        let mut own = self.own.iter().flat_map(|it| it.parameters());
        if let Some(same) =
            own.find(|&it| !it.name.is_empty() && bare(it) == bare(wanted) && resolver.variable_type(it).is_same(&ty))
        {
            return Some(same.name.to_string());
        }
        let needs_coder_v2 = matches!(ty.clone().innermost(), Type::Struct(..))
            || matches!(&ty, Type::Array(array, _) if array.element.location().is_some());
        let is_internal = wanted.location == Some(Location::Storage) || matches!(ty.innermost(), Type::Function(_));
        if is_internal || needs_coder_v2 && self.context.is_before([0, 8, 0]) {
            return None;
        }
        let mut name = if wanted.name.is_empty() { "argument".into() } else { wanted.name.to_string() };
        while !resolver.lookup(self.place, &name).is_empty()
            || self.own.iter().flat_map(|it| it.children()).any(|it| it.name == name)
            || self.added.iter().any(|(_, taken)| *taken == name)
        {
            name.push('_');
        }
        let ty = self.type_of(wanted, wanted.location)?;
        self.added.push((ty, name.clone()));
        Some(name)
    }

    fn zero(&mut self, wanted: Symbol<'a>) -> Option<String> {
        Some(match self.context.view.resolver.variable_type(wanted) {
            _ if wanted.location == Some(Location::Storage) => return None,
            Type::Bool => "false".into(),
            Type::Int { .. } | Type::FixedBytes(_) => "0".into(),
            Type::Bytes(_) | Type::String(_) => "\"\"".into(),
            Type::Address { payable: true } if !self.context.is_before([0, 8, 0]) => "payable(address(0))".into(),
            Type::Address { .. } => "address(0)".into(),
            Type::Contract(_) if self.context.is_before([0, 8, 0]) => {
                format!("{}(address(0))", self.type_of(wanted, None)?)
            }
            Type::Contract(_) => format!("{}(payable(address(0)))", self.type_of(wanted, None)?),
            Type::Enum(_) => format!("{}(0)", self.type_of(wanted, None)?),
            Type::Array(array, _) if array.length == Length::Dynamic => {
                format!("new {}(0)", self.type_of(wanted, None)?)
            }
            _ => return None,
        })
    }
}
