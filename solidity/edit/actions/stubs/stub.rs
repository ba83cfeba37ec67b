//! One function or modifier that overrides others: its head, and each body that it can get.

use super::copies;
use crate::edit::actions::Context;
use crate::edit::actions::shared::overriding::{mutability_may_override, visibility_may_override};
use crate::edit::actions::shared::since;
use crate::edit::actions::shared::spelling::Speller;
use crate::sema::resolve::Place;
use crate::syntax::outline::{DeclKind, StateMutability, Visibility};
use crate::syntax::source::Symbol;
use crate::syntax::words::is_name_char;

pub struct Stub<'a> {
    /// The base whose parameters and results it repeats.
    pub model: Symbol<'a>,
    pub inherited: Inherited<'a>,
    contract: Symbol<'a>,
    bases: Vec<Symbol<'a>>,
    visibility: Visibility,
    mutability: StateMutability,
    is_virtual: bool,
}

/// The body that comes first in the linearization of the contract.
#[derive(Clone, Copy)]
pub enum Inherited<'a> {
    Nothing,
    Callable(Symbol<'a>),
    /// An external function, a modifier, `receive` or `fallback`.
    Uncallable(Symbol<'a>),
}

pub struct Written {
    pub head: String,
    pub body: Vec<String>,
}

/// The parts of a head that are spelled for its place.
struct Head {
    parameters: Vec<Variable>,
    returns: Vec<Variable>,
    /// `override`, with its list.
    specifier: Option<String>,
    modifiers: Vec<String>,
}

/// A parameter or a return value.
struct Variable {
    ty: String,
    /// Empty if it has none.
    name: String,
}

/// Its parameters and return values.
fn variables<'a>(function: Symbol<'a>) -> impl Iterator<Item = Symbol<'a>> {
    function.parameters().chain(function.returns())
}

/// What the bases of `contract` declare under the signature of `member`, in the order in which `super` meets them.
fn in_bases<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>, member: Symbol<'a>) -> Vec<Symbol<'a>> {
    let resolver = context.view.resolver;
    let name = if member.kind.is_special_function() { None } else { Some(&*member.name) };
    let order = resolver.linearization(contract);
    let same_named = order.iter().skip(1).flat_map(|&base| base.source.named(Some(base), name));
    same_named.filter(|&it| resolver.could_override(member, it)).collect()
}

impl<'a> Stub<'a> {
    /// `None` if no one declaration can override all of `bases`.
    pub fn over(
        context: &Context<'_, 'a>,
        contract: Symbol<'a>,
        bases: Vec<Symbol<'a>>,
        is_virtual: bool,
    ) -> Option<Self> {
        let resolver = context.view.resolver;
        // In 0.4 even an interface's function was public by default.
        let visibility_of = |base: &Symbol| match base.written_visibility {
            None if base.kind != DeclKind::Modifier && context.is_before(since::EXPLICIT_VISIBILITY) => {
                Visibility::Public
            }
            _ => base.visibility().unwrap_or(Visibility::Internal),
        };
        let mutability_of = |base: &Symbol| base.state_mutability.unwrap_or(StateMutability::Nonpayable);
        // Only an external function leaves the data locations open, and a public one can stand in for it.
        let model = *bases.iter().find(|it| visibility_of(it) != Visibility::External).or(bases.first())?;
        let visibility = visibility_of(&model);
        let mutability = bases.iter().map(mutability_of).min()?;

        let can_override = |base: &Symbol<'a>| {
            let is_overridable = base.is_virtual || !base.has_body();
            let is_external = visibility_of(base) == Visibility::External;
            let has_same_variables = variables(*base).count() == variables(model).count()
                && variables(*base).zip(variables(model)).all(|(theirs, ours)| {
                    resolver.variable_type(theirs).is_same(&resolver.variable_type(ours))
                        && (is_external || theirs.location == ours.location)
                });
            is_overridable
                && (*base == model || has_same_variables)
                && visibility_may_override(visibility, visibility_of(base))
                && mutability_may_override(context, mutability, mutability_of(base))
        };
        if !bases.iter().all(can_override) {
            return None;
        }
        let inherited = match in_bases(context, contract, model).into_iter().find(|it| it.has_body()) {
            None => Inherited::Nothing,
            Some(base) if base.kind == DeclKind::Function && visibility_of(&base) != Visibility::External => {
                Inherited::Callable(base)
            }
            Some(base) => Inherited::Uncallable(base),
        };
        Some(Stub { model, inherited, contract, bases, visibility, mutability, is_virtual })
    }

    pub fn is_in_abi(&self) -> bool {
        self.visibility >= Visibility::Public
    }

    /// For the user to fill in.
    pub fn blank(&self, context: &Context<'_, 'a>, speller: &mut Speller<'_, 'a>) -> Option<Written> {
        let head = self.head(context, speller, self.model)?;
        let body = match self.inherited {
            Inherited::Nothing => Vec::new(),
            Inherited::Callable(base) | Inherited::Uncallable(base) => {
                vec![format!("// This replaces `{}`, which no longer runs.", base.qualified_name()), String::new()]
            }
        };
        Some(Written { head: self.print(context, &head), body })
    }

    pub fn forwarding(
        &self,
        context: &Context<'_, 'a>,
        speller: &mut Speller<'_, 'a>,
        place: Place<'a>,
        base: Symbol<'a>,
    ) -> Option<Written> {
        if !self.may_run(base) {
            return None;
        }
        let is_nearest = in_bases(context, self.contract, self.model).first() == Some(&base);
        let receiver = if is_nearest || !context.is_before(since::SUPER_SKIPS_DECLARATIONS) {
            "super".into()
        } else {
            speller.name(base.contract()?)?
        };
        let mut head = self.head(context, speller, self.model)?;
        for (position, parameter) in base.parameters().enumerate().take(head.parameters.len()) {
            if !head.parameters[position].name.is_empty() {
                continue;
            }
            let mut name =
                if parameter.name.is_empty() { format!("arg{position}") } else { parameter.name.to_string() };
            while head.spells(&name) || !context.view.resolver.lookup(place, &name).is_empty() {
                name.push('_');
            }
            head.parameters[position].name = name;
        }
        let arguments: Vec<&str> = head.parameters.iter().map(|it| &*it.name).collect();
        let keyword = if head.returns.is_empty() { "" } else { "return " };
        let call = format!("{keyword}{receiver}.{}({});", base.name, arguments.join(", "));
        Some(Written { head: self.print(context, &head), body: vec![call] })
    }

    pub fn copying(
        &self,
        context: &Context<'_, 'a>,
        speller: &mut Speller<'_, 'a>,
        place: Place<'a>,
        base: Symbol<'a>,
    ) -> Option<Written> {
        let resolver = context.view.resolver;
        let has_same_locations = variables(base).map(|it| it.location).eq(variables(self.model).map(|it| it.location));
        if !self.may_run(base) || (self.visibility == Visibility::Public && !has_same_locations) {
            return None;
        }
        let mut head = self.head(context, speller, base)?;
        let names = head.parameters.iter().chain(&head.returns).map(|it| &*it.name);
        if !names.eq(variables(base).map(|it| &*it.decl().name)) {
            return None;
        }
        let copy = copies::of(context.view, speller, place, base)?;

        let replaced = resolver.linearization(base.contract()?);
        let is_competing = |other: &&Symbol<'a>| {
            other.has_body()
                && other.contract().is_some_and(|it| !replaced.contains(&it))
                && !copies::are_alike(context.view, **other, base)
        };
        let competing: Vec<_> = self.bases.iter().filter(is_competing).collect();
        // The functions of the other base would lose their guard.
        if base.kind == DeclKind::Modifier && !competing.is_empty() {
            return None;
        }
        let mut body = vec![format!("// Copied from `{}`, which `super` cannot call.", base.qualified_name())];
        body.extend(competing.iter().map(|it| format!("// `{}` differs, and does not run.", it.qualified_name())));
        body.extend(copy.lines);
        head.modifiers = copy.modifiers;
        Some(Written { head: self.print(context, &head), body })
    }

    pub fn reverting(
        &self,
        context: &Context<'_, 'a>,
        speller: &mut Speller<'_, 'a>,
        place: Place<'a>,
    ) -> Option<Written> {
        let is_modifier = self.model.kind == DeclKind::Modifier;
        // After `revert`, solc would call a modifier's `_` and the bodies of its functions unreachable.
        let builtin = if is_modifier { "require" } else { "revert" };
        let is_shadowed = self.model.children().any(|it| it.name == builtin)
            || context.view.resolver.lookup(place, builtin).iter().any(|it| it.symbol().is_some());
        let statement = if context.is_before(since::REVERT_FUNCTION) {
            "throw;"
        } else if is_shadowed {
            "assembly { revert(0, 0) }"
        } else if context.is_before(since::REVERT_REASONS) {
            if is_modifier { "require(false);" } else { "revert();" }
        } else if is_modifier {
            "require(false, \"not implemented\");"
        } else {
            "revert(\"not implemented\");"
        };
        let mut body = vec![statement.into()];
        if is_modifier {
            body.push("_;".into());
        }
        let head = self.head(context, speller, self.model)?;
        Some(Written { head: self.print(context, &head), body })
    }

    /// Another base can make the stub too strict for what this one does.
    fn may_run(&self, base: Symbol) -> bool {
        base.state_mutability.is_none_or(|it| it <= self.mutability)
    }

    /// With the parameters and results of `model`.
    fn head(&self, context: &Context<'_, 'a>, speller: &mut Speller<'_, 'a>, model: Symbol<'a>) -> Option<Head> {
        let parameters = unnamed(speller, model.parameters())?;
        let returns = unnamed(speller, model.returns())?;
        let specifier = if context.is_before(since::EXPLICIT_OVERRIDING) {
            None
        } else {
            Some(speller.override_specifier(&self.bases)?)
        };
        let mut head = Head { parameters, returns, specifier, modifiers: Vec::new() };

        // A parameter would hide a type or base that is spelled like it here.
        let names: Vec<&str> =
            variables(model).map(|it| if head.spells(&it.name) { "" } else { &it.decl().name }).collect();
        for (variable, name) in head.parameters.iter_mut().chain(&mut head.returns).zip(names) {
            variable.name = name.into();
        }
        Some(head)
    }

    fn print(&self, context: &Context, head: &Head) -> String {
        let model = self.model;
        let keyword =
            if model.kind.is_special_function() { String::new() } else { format!("{} ", model.kind.as_str()) };
        let mut words = vec![format!("{keyword}{}({})", model.name, list(&head.parameters))];
        if model.kind != DeclKind::Modifier {
            words.push(self.visibility.as_str().into());
        }
        if self.mutability != StateMutability::Nonpayable {
            let is_old_view = self.mutability == StateMutability::View && context.is_before(since::VIEW_KEYWORD);
            words.push(if is_old_view { "constant" } else { self.mutability.as_str() }.into());
        }
        if let Some(specifier) = &head.specifier {
            if self.is_virtual {
                words.push("virtual".into());
            }
            words.push(specifier.clone());
        }
        words.extend(head.modifiers.iter().cloned());
        if !head.returns.is_empty() {
            words.push(format!("returns ({})", list(&head.returns)));
        }
        words.join(" ")
    }
}

impl Head {
    fn spells(&self, word: &str) -> bool {
        let has_word = |text: &String| text.split(|c| !is_name_char(c)).any(|part| part == word);
        let mut variables = self.parameters.iter().chain(&self.returns);
        variables.any(|it| has_word(&it.ty) || has_word(&it.name)) || self.specifier.as_ref().is_some_and(has_word)
    }
}

/// Variables of the same types as `models`.
fn unnamed<'a>(speller: &mut Speller<'_, 'a>, models: impl Iterator<Item = Symbol<'a>>) -> Option<Vec<Variable>> {
    let mut variables = Vec::new();
    for model in models {
        let ty = speller.located_type(Place::of(model), model.decl().type_name.as_ref()?, model.location)?;
        variables.push(Variable { ty, name: String::new() });
    }
    Some(variables)
}

fn list(variables: &[Variable]) -> String {
    let declare = |Variable { ty, name }: &Variable| if name.is_empty() { ty.clone() } else { format!("{ty} {name}") };
    variables.iter().map(declare).collect::<Vec<_>>().join(", ")
}
