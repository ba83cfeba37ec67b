//! Writes the functions and modifiers that a contract must still implement or override.
//!
//! A stub reverts only if no base has a body for it. Otherwise it keeps what the contract inherits: by calling
//! `super`, or, where the language has no such call, with a copy of the body. If neither works, none is written.

mod abi_coder;
mod copies;
mod stub;

use super::shared::directives::join;
use super::shared::since;
use super::shared::spelling::Speller;
use super::{Action, Context};
use crate::edit::{Edit, View};
use crate::sema::reachable::closure;
use crate::sema::resolve::Place;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use stub::{Inherited, Stub, Written};

pub fn implement(context: &Context, offset: u32) -> Option<Action> {
    let view = context.view;
    let contract = view.source.symbols_around(offset).next()?;
    if contract.kind != DeclKind::Contract {
        return None;
    }
    let edits = write(context, contract, view.resolver.unimplemented(contract))?;
    Some(Action::new(format!("Write the missing functions of `{}`", contract.name), view.source, edits))
}

/// The edits that add a stub for each of `missing`. `None` if there is none to write, or one cannot be written.
pub fn write<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>, missing: Vec<Symbol<'a>>) -> Option<Vec<Edit>> {
    let view = context.view;
    let source = view.source;
    if missing.is_empty() || !contract.scope.of(&source.text).ends_with('}') {
        return None;
    }
    if !view.resolver.is_linearizable(contract) {
        return None;
    }
    let stubs = plan(context, contract, missing)?;
    if stubs.is_empty() {
        return None;
    }
    let close_brace = contract.scope.end - "}".len() as u32;
    let place = Place::new(source, close_brace);
    let mut speller = Speller::new(view, place);
    let mut members = Vec::new();
    for stub in &stubs {
        members.push(match stub.inherited {
            Inherited::Nothing => stub.reverting(context, &mut speller, place)?,
            Inherited::Callable(base) => stub.forwarding(context, &mut speller, place, base)?,
            Inherited::Uncallable(base) => stub.copying(context, &mut speller, place, base)?,
        });
    }

    let mut edits = Vec::new();
    let needs_v2 = stubs.iter().any(|it| it.is_in_abi() && abi_coder::needs_v2(view, it.model));
    if needs_v2 && !abi_coder::has_v2(context) {
        edits.push(abi_coder::add_v2(source)?);
    }
    for import in speller.into_edits() {
        join(source, &mut edits, import);
    }
    let end_of_code = Span::new(0, close_brace).of(&source.text).trim_end().len() as u32;
    edits.push(Edit::replace(Span::new(end_of_code, close_brace), lay_out(contract, &members)));
    Some(edits)
}

/// What goes between the last member of the contract and its `}`, indented as the contract is.
fn lay_out(contract: Symbol, members: &[Written]) -> String {
    let source = contract.source;
    let eol = source.line_break();
    let outer = source.indent_at(contract.span.start);
    let first_member = contract.children().next();
    let step = match first_member.and_then(|member| source.indent_at(member.span.start).strip_prefix(outer)) {
        None | Some("") => "    ",
        Some(step) => step,
    };
    let mut text = String::from(if first_member.is_some() { eol } else { "" });
    for member in members {
        text += &format!("{eol}{outer}{step}{} {{{eol}", member.head);
        for line in &member.body {
            text += format!("{outer}{step}{step}{line}").trim_end();
            text += eol;
        }
        text += &format!("{outer}{step}}}{eol}");
    }
    text + outer
}

/// A function or modifier that overrides `base`, and the imports that it needs.
pub struct Override<'a> {
    pub base: Symbol<'a>,
    pub head: String,
    /// The lines that keep what is inherited, if there is any such thing.
    pub body: Vec<String>,
    pub imports: Vec<Edit>,
}

/// What `contract` inherits of this kind and can still override at `place`, where a name is being typed.
pub fn overrides<'a>(view: View<'_, 'a>, place: Place<'a>, contract: Symbol<'a>, kind: DeclKind) -> Vec<Override<'a>> {
    let context = Context::new(view);
    let resolver = view.resolver;
    let is_being_typed = |member: Symbol| member.parent() == Some(contract) && member.span.touches(place.offset);
    let members = resolver.most_derived(&resolver.linearization(contract), None, |it| !is_being_typed(it));
    let inherited = members.into_iter().filter(|it| it.kind == kind && it.parent() != Some(contract));
    let overridable = inherited.filter(|it| it.is_virtual || !it.has_body());
    overridable.filter_map(|base| override_of(&context, place, contract, base)).collect()
}

fn override_of<'a>(
    context: &Context<'_, 'a>,
    place: Place<'a>,
    contract: Symbol<'a>,
    base: Symbol<'a>,
) -> Option<Override<'a>> {
    let view = context.view;
    let stub = Stub::over(context, contract, view.resolver.overridden_in(contract, base), contract.is_abstract)?;
    let mut speller = Speller::new(view, place);
    let keeping_behaviour = match stub.inherited {
        Inherited::Nothing => None,
        Inherited::Callable(inherited) => stub.forwarding(context, &mut speller, place, inherited),
        Inherited::Uncallable(inherited) => stub.copying(context, &mut speller, place, inherited),
    };
    let written = match keeping_behaviour {
        Some(written) => written,
        None => {
            // The failed attempt may have asked for imports.
            speller = Speller::new(view, place);
            stub.blank(context, &mut speller)?
        }
    };
    Some(Override { base, head: written.head, body: written.body, imports: speller.into_edits() })
}

/// `None` if something that is missing cannot be written so that it compiles.
fn plan<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>, missing: Vec<Symbol<'a>>) -> Option<Vec<Stub<'a>>> {
    let View { project, resolver, .. } = context.view;
    let order = resolver.linearization(contract);
    let with_derived = closure(contract, |it| project.derived_contracts(resolver, it));
    let is_implicit = context.is_before(since::EXPLICIT_OVERRIDING);
    let mut stubs = Vec::new();
    for member in missing {
        let bases = resolver.overridden_in(contract, member);
        // Before 0.6 the order of the bases chose among implementations.
        if is_implicit && bases.iter().any(|it| it.has_body()) {
            continue;
        }
        let related = with_derived.iter().flat_map(|&it| resolver.linearization(it).to_vec());
        let mut further_down = related.filter(|other| !order.contains(other)).flat_map(Symbol::children);
        let is_implemented_further_down = further_down.any(|other| resolver.could_override(other, member));
        // An abstract contract may leave it to derived contracts, and a stub would stand in their way.
        if is_implemented_further_down && bases.len() == 1 && (contract.is_abstract || is_implicit) {
            continue;
        }
        if is_name_taken(context.view, contract, member) {
            return None;
        }
        stubs.push(Stub::over(context, contract, bases, contract.is_abstract || is_implemented_further_down)?);
    }
    Some(stubs)
}

/// Whether the contract has something of this name that a stub could neither override nor overload.
fn is_name_taken<'a>(view: View<'_, 'a>, contract: Symbol<'a>, member: Symbol<'a>) -> bool {
    let order = view.resolver.linearization(contract);
    let mut same_named = order.iter().flat_map(|&base| base.source.named(Some(base), Some(&member.name)));
    let is_named_as_contract = member.kind == DeclKind::Function && member.name == contract.name;
    let is_visible = |other: Symbol<'a>| !other.is_private() || other.parent() == Some(contract);
    is_named_as_contract || same_named.any(|other| other.kind != member.kind && is_visible(other))
}
