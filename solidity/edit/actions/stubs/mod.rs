//! Writes the functions and modifiers that a contract must still implement or override.
//!
//! A stub reverts only if no base has a body for it. Otherwise it keeps what the contract inherits: by calling
//! `super`, or, where the language has no such call, with a copy of the body. If neither works, none is written.

mod abi_coder;
mod copies;
mod stub;

use super::directives::join;
use super::spelling::Speller;
use super::{Action, Context};
use crate::edit::{Edit, View};
use crate::sema::reachable::closure;
use crate::sema::resolve::Place;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use stub::{Inherited, Stub};

/// The first solc with `virtual` and `override`.
const EXPLICIT_OVERRIDING: [u32; 3] = [0, 6, 0];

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
    if missing.is_empty() || !contract.scope.of(&view.source.text).ends_with('}') {
        return None;
    }
    if !view.resolver.is_linearizable(contract) {
        return None;
    }
    let stubs = plan(context, contract, missing)?;
    if stubs.is_empty() {
        return None;
    }
    let close = contract.scope.end - 1;
    let place = Place::new(view.source, close);

    let eol = view.source.line_break();
    let outer = view.source.indent_at(contract.span.start);
    let first = contract.children().next().map(|it| view.source.indent_at(it.span.start));
    let step = first.and_then(|it| it.strip_prefix(outer)).filter(|it| !it.is_empty()).unwrap_or("    ");
    let mut speller = Speller::new(view, place);
    let mut text = String::from(if first.is_some() { eol } else { "" });
    for stub in &stubs {
        let written = match stub.inherited {
            Inherited::Nothing => stub.reverting(context, &mut speller, place)?,
            Inherited::Callable(base) => stub.forwarding(context, &mut speller, place, base)?,
            Inherited::Uncallable(base) => stub.copying(context, &mut speller, place, base)?,
        };
        text += &format!("{eol}{outer}{step}{} {{{eol}", written.head);
        for line in written.body {
            text += format!("{outer}{step}{step}{line}").trim_end();
            text += eol;
        }
        text += &format!("{outer}{step}}}{eol}");
    }

    let mut edits = Vec::new();
    let needs_v2 = stubs.iter().any(|it| it.is_in_abi() && abi_coder::needs_v2(view, it.model));
    if needs_v2 && !abi_coder::has_v2(context, view.source) {
        edits.push(abi_coder::add_v2(view)?);
    }
    speller.into_edits().into_iter().for_each(|it| join(view, &mut edits, it));
    let end = Span::new(0, close).of(&view.source.text).trim_end().len() as u32;
    edits.push(Edit::replace(Span::new(end, close), text + outer));
    Some(edits)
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
    let context = Context { view, solc: Default::default() };
    let resolver = view.resolver;
    let is_being_typed = |it: Symbol| it.parent() == Some(contract) && it.span.touches(place.offset);
    let members = resolver.most_derived(&resolver.linearization(contract), None, |it| !is_being_typed(it));
    let inherited = members.into_iter().filter(|it| it.kind == kind && it.parent() != Some(contract));
    let overrides = inherited.filter(|it| it.is_virtual || !it.has_body()).filter_map(|base| {
        let stub = Stub::over(&context, contract, resolver.overridden_in(contract, base), contract.is_abstract)?;
        let mut speller = Speller::new(view, place);
        let kept = match stub.inherited {
            Inherited::Nothing => None,
            Inherited::Callable(base) => stub.forwarding(&context, &mut speller, place, base),
            Inherited::Uncallable(base) => stub.copying(&context, &mut speller, place, base),
        };
        let written = match kept {
            Some(written) => written,
            None => {
                speller = Speller::new(view, place);
                stub.blank(&context, &mut speller)?
            }
        };
        Some(Override { base, head: written.head, body: written.body, imports: speller.into_edits() })
    });
    overrides.collect()
}

/// `None` if something that is missing cannot be written so that it compiles.
fn plan<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>, missing: Vec<Symbol<'a>>) -> Option<Vec<Stub<'a>>> {
    let View { project, resolver, .. } = context.view;
    let order = resolver.linearization(contract);
    let heirs = closure(contract, |it| project.derived_contracts(resolver, it));
    let is_implicit = context.is_before(EXPLICIT_OVERRIDING);
    let mut stubs = Vec::new();
    for member in missing {
        let bases = resolver.overridden_in(contract, member);
        // Before 0.6 the order of the bases chose among implementations.
        if is_implicit && bases.iter().any(|it| it.has_body()) {
            continue;
        }
        let mut further_down = heirs.iter().flat_map(|&it| resolver.linearization(it).to_vec());
        let is_implemented_further_down = further_down
            .any(|other| !order.contains(&other) && other.children().any(|it| resolver.could_override(it, member)));
        // An abstract contract may leave it to its heirs, and a stub would stand in their way.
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
    member.kind == DeclKind::Function && member.name == contract.name
        || same_named.any(|it| it.kind != member.kind && (!it.is_private() || it.parent() == Some(contract)))
}
