//! Passes arguments to the constructors of the bases that get none.

use super::shared::since;
use super::shared::spelling::Speller;
use super::shared::zero::zero_of;
use super::{Action, Context, Usage};
use crate::check::bases_without_arguments;
use crate::edit::Edit;
use crate::sema::resolve::Place;
use crate::sema::types::Type;
use crate::syntax::outline::{DeclKind, Location};
use crate::syntax::source::Symbol;

/// Where the arguments come from.
#[derive(Clone, Copy)]
enum Values {
    /// Parameters of the contract's own constructor, which it is given where it lacks them.
    Parameters,
    Zeros,
}

pub fn fix<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>) -> Option<Action> {
    let resolver = context.view.resolver;
    let mut bases = bases_without_arguments(resolver, contract)?;
    if bases.is_empty() || context.is_before(since::CONSTRUCTOR_KEYWORD) || !contract.has_body() {
        return None;
    }
    // In the order in which they run.
    bases.reverse();
    // A derived contract may pass them itself, and they cannot be passed twice.
    let derived = context.view.project.derived_contracts(resolver, contract);
    for &other in &derived {
        let lacking = bases_without_arguments(resolver, other)?;
        if !bases.iter().all(|base| lacking.contains(base)) {
            return None;
        }
    }
    // Zeros compile and are seldom meant, so they are only for where the constructor cannot change.
    let pass_as = |values| pass(context, contract, &bases, &derived, values);
    pass_as(Values::Parameters).or_else(|| pass_as(Values::Zeros))
}

fn pass<'a>(
    context: &Context<'_, 'a>,
    contract: Symbol<'a>,
    bases: &[Symbol<'a>],
    derived: &[Symbol<'a>],
    values: Values,
) -> Option<Action> {
    let mut writer = Writer::new(context, contract);
    let mut invocations = String::new();
    for &base in bases {
        invocations += " ";
        invocations += &writer.invocation(base, values)?;
    }
    let is_constructor_called = || !derived.is_empty() || context.usages(contract).iter().any(Usage::is_creation);
    if !writer.added.is_empty() && is_constructor_called() {
        return None;
    }

    let parameters: Vec<String> = writer.added.iter().map(|it| format!("{} {}", it.ty, it.name)).collect();
    let parameters = parameters.join(", ");
    let mut edits = writer.speller.into_edits();
    match writer.constructor {
        Some(constructor) => edits.extend(extend_constructor(constructor, &parameters, &invocations)?),
        None => edits.push(add_constructor(context, contract, &parameters, &invocations)),
    }
    let what = match values {
        Values::Parameters => "constructor parameters",
        Values::Zeros => "zero values, to be replaced,",
    };
    let names: Vec<String> = bases.iter().map(|base| format!("`{}`", base.name)).collect();
    Some(Action::new(format!("Pass {what} to {}", names.join(" and ")), contract.source, edits))
}

fn extend_constructor(constructor: Symbol, parameters: &str, invocations: &str) -> Option<Vec<Edit>> {
    let body = constructor.piece_body();
    let open_paren = body.token_from(constructor.offset).next();
    let close_paren = body.partner(open_paren)?;
    let mut edits = Vec::new();
    if !parameters.is_empty() {
        let comma = if constructor.parameters().next().is_some() { ", " } else { "" };
        edits.push(Edit::insert(body.gap_before(close_paren).start, format!("{comma}{parameters}")));
    }
    let head_end = body.gap_before(body[body.block?].tokens.start).start;
    edits.push(Edit::insert(head_end, invocations));
    Some(edits)
}

/// Before the first function, as the style guide has it.
fn add_constructor(context: &Context, contract: Symbol, parameters: &str, invocations: &str) -> Edit {
    let source = contract.source;
    let eol = source.line_break();
    let first_member = contract.children().next();
    let outer = source.indent_at(contract.span.start);
    let indent = match first_member.map(|member| source.indent_at(member.span.start)) {
        Some(indent) if indent.len() > outer.len() => indent.to_string(),
        _ => format!("{outer}    "),
    };
    let is_function = |member: &Symbol| member.kind.is_callable() && member.kind != DeclKind::Modifier;
    let previous = contract.children().take_while(|member| !is_function(member)).last();
    let previous_end = previous.map_or(after_open_brace(contract), |member| member.span.end);

    let mut text = String::new();
    if previous.is_some() {
        text += eol;
    }
    let visibility = if context.is_before(since::NO_CONSTRUCTOR_VISIBILITY) { " public" } else { "" };
    text += &format!("{eol}{indent}constructor({parameters}){visibility}{invocations} {{}}");
    if source.line_after(previous_end).trim_start().starts_with('}') {
        text += eol;
        text += outer;
    } else if previous.is_none() && first_member.is_some() {
        text += eol;
    }
    Edit::insert(source.after_trailing_comment(previous_end), text)
}

fn after_open_brace(contract: Symbol) -> u32 {
    contract.scope.start + "{".len() as u32
}

/// Writes arguments, and gathers the parameters and imports that they need.
struct Writer<'c, 'r, 'a> {
    context: &'c Context<'r, 'a>,
    place: Place<'a>,
    constructor: Option<Symbol<'a>>,
    speller: Speller<'r, 'a>,
    added: Vec<NewParameter>,
}

struct NewParameter {
    ty: String,
    name: String,
}

impl<'c, 'r, 'a> Writer<'c, 'r, 'a> {
    fn new(context: &'c Context<'r, 'a>, contract: Symbol<'a>) -> Self {
        let place = Place::new(contract.source, after_open_brace(contract));
        let speller = Speller::new(context.view, place);
        Writer { context, place, constructor: contract.constructor(), speller, added: Vec::new() }
    }

    /// `Base(a, b)`
    fn invocation(&mut self, base: Symbol<'a>, values: Values) -> Option<String> {
        let mut arguments = Vec::new();
        for wanted in base.constructor()?.parameters() {
            arguments.push(match values {
                Values::Parameters => self.parameter(wanted)?,
                Values::Zeros => zero_of(self.context, &mut self.speller, wanted)?,
            });
        }
        Some(format!("{}({})", self.speller.name(base)?, arguments.join(", ")))
    }

    fn type_of(&mut self, parameter: Symbol<'a>, location: Option<Location>) -> Option<String> {
        self.speller.located_type(Place::of(parameter), parameter.decl().type_name.as_ref()?, location)
    }

    /// The name of the parameter that stands for one of a base's.
    fn parameter(&mut self, wanted: Symbol<'a>) -> Option<String> {
        if let Some(existing) = self.existing_parameter(wanted) {
            return Some(existing.name.to_string());
        }
        if !self.can_be_in_abi(wanted) {
            return None;
        }
        let mut name = if wanted.name.is_empty() { "argument".into() } else { wanted.name.to_string() };
        while self.is_taken(&name) {
            name.push('_');
        }
        let ty = self.type_of(wanted, wanted.location)?;
        self.added.push(NewParameter { ty, name: name.clone() });
        Some(name)
    }

    /// One of the same type and, but for underscores, the same name.
    fn existing_parameter(&self, wanted: Symbol<'a>) -> Option<Symbol<'a>> {
        let resolver = self.context.view.resolver;
        self.constructor?.parameters().find(|&own| {
            !own.name.is_empty()
                && own.name.trim_matches('_') == wanted.name.trim_matches('_')
                && resolver.variable_type(own).is_same(&resolver.variable_type(wanted))
        })
    }

    fn can_be_in_abi(&self, parameter: Symbol<'a>) -> bool {
        let ty = self.context.view.resolver.variable_type(parameter);
        let is_nested_array = matches!(&ty, Type::Array(array, _) if array.element.location().is_some());
        let innermost = ty.innermost();
        if parameter.location == Some(Location::Storage) || matches!(innermost, Type::Function(_)) {
            return false;
        }
        let needs_coder_v2 = is_nested_array || matches!(innermost, Type::Struct(..));
        !(needs_coder_v2 && self.context.is_before(since::ABI_CODER_V2_BY_DEFAULT))
    }

    fn is_taken(&self, name: &str) -> bool {
        let mut in_constructor = self.constructor.into_iter().flat_map(Symbol::children);
        !self.context.view.resolver.lookup(self.place, name).is_empty()
            || in_constructor.any(|it| it.name == name)
            || self.added.iter().any(|it| it.name == name)
    }
}
