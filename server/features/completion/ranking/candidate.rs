//! What an item is, and how the value that it gives fits what is wanted.

use super::wanted::Wanted;
use crate::features::completion::context::Context;
use crate::features::completion::item::{Item, ItemKind};
use solidx::sema::builtins::StateAccess;
use solidx::sema::resolve::{Member, Verdict, Via};
use solidx::sema::types::{Def, Type};
use solidx::syntax::Keyword;
use solidx::syntax::outline::{Location, Mutability, StateMutability, Visibility};
use solidx::{DeclKind, Resolver, Symbol};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Local,
    Parameter,
    Result,
    /// A state variable or a field.
    Stored,
    Constant,
    /// A function without results.
    Procedure,
    /// A function that has results and may change state.
    Action,
    /// A `view` or `pure` function.
    Query,
    Contract,
    Library,
    Type,
    /// An event, an error or a modifier.
    EventLike,
    BuiltinValue,
    BuiltinFunction,
    /// Or a snippet.
    Keyword,
    Elementary,
    /// A unit, or an array after `new`.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Same,
    Converts,
    /// An element or a member of it fits.
    Holds,
    /// It is the name of the type.
    Names,
    /// A value of another type.
    Differs,
}

pub struct Candidate<'a> {
    pub class: Class,
    pub member: Option<Member<'a>>,
    /// Its type, or that of its results.
    pub value: Type<'a>,
}

impl<'a> Candidate<'a> {
    pub fn of(context: &Context<'_, '_, 'a>, receiver: Option<&Type<'a>>, item: &Item<'a>) -> Self {
        match item.member {
            Some(member) => Candidate::of_member(context, receiver, item, member),
            None => Candidate::of_word(item),
        }
    }

    /// Of an item that stands for nothing in scope.
    fn of_word(item: &Item<'a>) -> Self {
        let (class, value) = match (item.kind, &item.label) {
            (ItemKind::Declared(kind), _) => (class_of_kind(kind), Type::Unknown),
            (ItemKind::Keyword, word) if word == "true" || word == "false" => (Class::Keyword, Type::Bool),
            (ItemKind::Keyword, word) if Keyword::parse(word).is_some() => (Class::Keyword, Type::Unknown),
            (ItemKind::Keyword, Cow::Borrowed(word)) => (Class::Elementary, Type::Name(Type::elementary(word).into())),
            (ItemKind::Snippet, _) => (Class::Keyword, Type::Unknown),
            _ => (Class::Other, Type::Unknown),
        };
        Candidate { class, member: None, value }
    }

    fn of_member(
        context: &Context<'_, '_, 'a>,
        receiver: Option<&Type<'a>>,
        item: &Item<'a>,
        member: Member<'a>,
    ) -> Self {
        let resolver = context.view.resolver;
        let class = match member.def {
            Def::Builtin(it) if it.parameters.is_some() => Class::BuiltinFunction,
            Def::Builtin(_) => Class::BuiltinValue,
            Def::Symbol(it) if it.kind == DeclKind::StateVariable && member.via == Via::Instance => Class::Query,
            Def::Symbol(it) => class_of(it),
        };
        let value = match (class, member.symbol()) {
            (Class::Procedure | Class::EventLike, _) => Type::Unknown,
            // This spares the types of its parameters.
            (_, Some(function)) if function.kind == DeclKind::Function => {
                Type::tuple(function.returns().map(|it| resolver.variable_type(it)).collect())
            }
            _ => match resolver.member_type(context.place, receiver, &member) {
                Type::Function(function) if matches!(class, Class::BuiltinFunction | Class::Query) => function.result(),
                other => other,
            },
        };
        let class = match (class, &value) {
            // One that holds a contract starts statements, as no other constant does.
            (Class::Constant, Type::Contract(_)) => Class::Stored,
            _ if item.label.ends_with(']') => Class::Other,
            _ => class,
        };
        let is_error = member.symbol().is_some_and(|it| it.kind == DeclKind::Error);
        Candidate { class, member: Some(member), value: if is_error { Type::Revert } else { value } }
    }

    pub fn symbol(&self) -> Option<Symbol<'a>> {
        self.member?.symbol()
    }

    /// `None` where it has no value, or nothing is wanted.
    pub fn fit(&self, context: &Context<'_, '_, 'a>, wanted: &Wanted<'a>) -> Option<Fit> {
        let value = &self.value;
        if value.is_unknown() {
            return None;
        }
        if let Some(target) = &wanted.cast {
            return Some(if is_usually_cast(value, target) { Fit::Converts } else { Fit::Differs });
        }
        wanted.types.iter().map(|to| fit_to(context.view.resolver, value, to)).min()
    }

    /// Whether using it here is an error, short of taking its selector.
    pub fn is_forbidden(&self, function: Option<Symbol>, wanted: &Wanted, item: &Item) -> bool {
        let allowed = function.and_then(|it| it.state_mutability).unwrap_or(StateMutability::Payable);
        let is_external = self.member.is_some_and(|it| it.via == Via::Instance);
        let may_be_only_named = wanted.takes_function || (is_external && wanted.takes_selector());
        if !may_be_only_named && self.mutability_needed(function, wanted, item) > allowed {
            return true;
        }
        let is_fixed = matches!(self.class, Class::Constant | Class::Procedure | Class::EventLike | Class::Elementary);
        let may_set_immutable = self.symbol().is_some_and(|it| it.mutability == Some(Mutability::Immutable))
            && function.is_some_and(|it| it.kind == DeclKind::Constructor);
        wanted.is_written && is_fixed && !may_set_immutable
    }

    /// The strictest state mutability with which `function`, where the cursor is, may use it.
    fn mutability_needed(&self, function: Option<Symbol>, wanted: &Wanted, item: &Item) -> StateMutability {
        let Some(member) = self.member else {
            return if item.label == "emit" { StateMutability::Nonpayable } else { StateMutability::Pure };
        };
        if member.via == Via::ContractName {
            return StateMutability::Pure;
        }
        match member.def {
            Def::Symbol(symbol) if matches!(symbol.mutability, Some(Mutability::Mutable | Mutability::Transient)) => {
                if wanted.is_written {
                    StateMutability::Nonpayable
                } else {
                    StateMutability::View
                }
            }
            Def::Symbol(symbol) if symbol.kind == DeclKind::Function => {
                symbol.state_mutability.unwrap_or(StateMutability::Nonpayable).min(StateMutability::Nonpayable)
            }
            Def::Symbol(_) => StateMutability::Pure,
            Def::Builtin(builtin) => match builtin.state_access {
                StateAccess::None => StateMutability::Pure,
                StateAccess::Read if builtin.name == "value" && function.is_some_and(must_be_payable_to_get_ether) => {
                    StateMutability::Payable
                }
                StateAccess::Read => StateMutability::View,
                StateAccess::Write => StateMutability::Nonpayable,
            },
        }
    }
}

fn fit_to<'a>(resolver: &Resolver<'a>, value: &Type<'a>, to: &Type<'a>) -> Fit {
    match value {
        Type::Name(named) if named.is_same(to) => Fit::Names,
        _ if value.is_same(to) => Fit::Same,
        _ if resolver.copies(value, to) == Verdict::Yes => Fit::Converts,
        _ if has_part_that_converts(resolver, value, to) => Fit::Holds,
        _ => Fit::Differs,
    }
}

/// Whether an element, a field, a member or the length of `value` converts to `to`.
fn has_part_that_converts<'a>(resolver: &Resolver<'a>, value: &Type<'a>, to: &Type<'a>) -> bool {
    let converts = |from: &Type<'a>| resolver.copies(from, to) == Verdict::Yes;
    match value {
        Type::Mapping(_) => converts(&value.clone().innermost()),
        Type::Array(..) | Type::Bytes(_) => converts(&Type::UINT256) || converts(&value.clone().innermost()),
        Type::Struct(declared, _) => {
            declared.children().any(|field| converts(&resolver.variable_type(field).at(Location::Memory)))
        }
        Type::Magic(owner) => {
            // A result is written as its type, and perhaps more words.
            let results = owner.builtins().iter().filter_map(|builtin| builtin.results.first());
            let mut type_names = results.filter_map(|result| result.split(' ').next());
            type_names.any(|name| converts(&Type::elementary(name)))
        }
        _ => false,
    }
}

fn must_be_payable_to_get_ether(function: Symbol) -> bool {
    function.kind == DeclKind::Constructor
        || (function.written_visibility >= Some(Visibility::Public) && !function.is_in_library())
}

fn class_of(symbol: Symbol) -> Class {
    match symbol.kind {
        _ if matches!(symbol.mutability, Some(Mutability::Constant | Mutability::Immutable)) => Class::Constant,
        DeclKind::Function if symbol.returns().next().is_none() => Class::Procedure,
        DeclKind::Function if symbol.state_mutability.is_some_and(|it| it <= StateMutability::View) => Class::Query,
        kind => class_of_kind(kind),
    }
}

fn class_of_kind(kind: DeclKind) -> Class {
    match kind {
        DeclKind::Local | DeclKind::YulVariable => Class::Local,
        DeclKind::Parameter => Class::Parameter,
        DeclKind::Return => Class::Result,
        DeclKind::StateVariable | DeclKind::Field => Class::Stored,
        DeclKind::Constant | DeclKind::EnumValue => Class::Constant,
        DeclKind::Contract | DeclKind::Interface => Class::Contract,
        DeclKind::Library | DeclKind::Namespace | DeclKind::Alias => Class::Library,
        DeclKind::Struct | DeclKind::Enum | DeclKind::ValueType => Class::Type,
        DeclKind::Event | DeclKind::Error | DeclKind::Modifier => Class::EventLike,
        _ => Class::Action,
    }
}

fn is_usually_cast(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (Type::Contract(_), Type::Address { payable: false }) => true,
        (Type::Address { .. }, Type::Contract(_) | Type::Address { payable: true }) => true,
        (Type::Address { .. }, Type::Int { bits: 160, .. }) | (Type::Int { bits: 160, .. }, Type::Address { .. }) => {
            true
        }
        (
            Type::Int { .. } | Type::FixedBytes(_) | Type::Enum(_),
            Type::Int { .. } | Type::FixedBytes(_) | Type::Enum(_),
        )
        | (Type::Bytes(_) | Type::String(_), Type::Bytes(_) | Type::String(_)) => !from.is_same(to),
        _ => false,
    }
}
