//! What may follow a dot.

use super::{Member, Place, Resolver, Via, builtins};
use crate::sema::builtins::Owner;
use crate::sema::types::{Def, Function, FunctionKind, Length, Type};
use crate::syntax::outline::{DeclKind, Location, Visibility};
use crate::syntax::source::Symbol;

impl<'a> Resolver<'a> {
    /// The members of `ty` that compile at `place`, attached functions included: those with this name, or all.
    pub fn members(&self, place: Place<'a>, ty: &Type<'a>, name: Option<&str>) -> Vec<Member<'a>> {
        let each = |symbols: Vec<Symbol<'a>>, via| symbols.into_iter().map(|it| Member::new(it, via)).collect();
        let mut found: Vec<Member<'a>> = match ty {
            Type::Struct(declared, _) => each(declared.source.named(Some(*declared), name), Via::Scope),
            Type::Contract(contract) if contract.kind != DeclKind::Library => each(
                self.most_derived(&self.linearization(*contract), name, Symbol::is_externally_callable),
                Via::Instance,
            ),
            Type::Super(contract) => {
                let is_callable = |it: Symbol| it.kind == DeclKind::Function && is_inherited(it) && it.has_body();
                each(self.most_derived(&self.linearization(*contract)[1..], name, is_callable), Via::Scope)
            }
            Type::Module(source) => self.file_scope(source, name),
            Type::Name(named) => match **named {
                Type::Contract(contract) => self.static_members(place, contract, name),
                Type::Enum(declared) => each(declared.source.named(Some(declared), name), Via::Scope),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        let mut built_in = Vec::new();
        for owner in builtin_owners(place, ty) {
            built_in.extend(builtins(owner, place.source, name));
        }
        built_in.retain(|builtin| !found.iter().any(|own| self.hides(place, ty, own, builtin)));
        found.extend(built_in);
        let is_value = !matches!(ty, Type::Name(_) | Type::Info(_) | Type::Module(_) | Type::Magic(_) | Type::Super(_));
        if is_value && !ty.is_unknown() {
            found.extend(self.attached(place, ty, name));
        }
        found
    }

    /// Before 0.5 a contract had the members of an address too, unless one of its own clashed with them.
    fn hides(&self, place: Place<'a>, ty: &Type<'a>, own: &Member<'a>, built_in: &Member<'a>) -> bool {
        if own.name != built_in.name {
            return false;
        }
        match (self.member_type(place, Some(ty), own), self.member_type(place, Some(ty), built_in)) {
            (Type::Function(own), Type::Function(built_in)) => {
                let mut pairs = own.arguments().iter().zip(built_in.arguments());
                own.arguments().len() == built_in.arguments().len() && pairs.all(|(a, b)| a.ty.is_same(&b.ty))
            }
            _ => true,
        }
    }

    /// What may follow `variable.` in assembly.
    pub fn yul_suffixes(&self, variable: Symbol<'a>) -> &'static [&'static str] {
        match self.variable_type(variable) {
            _ if variable.is_stored() => &["slot", "offset"],
            _ if variable.mutability.is_some() => &[],
            ty if ty.location() == Some(Location::Storage) => &["slot", "offset"],
            Type::Bytes(Location::Calldata) | Type::String(Location::Calldata) => &["offset", "length"],
            Type::Array(array, Location::Calldata) if array.length == Length::Dynamic => &["offset", "length"],
            Type::Function(function) if function.kind == FunctionKind::External => &["selector", "address"],
            _ => &[],
        }
    }

    /// What follows the name of a contract. Of its bases' members only the types do.
    fn static_members(&self, place: Place<'a>, contract: Symbol<'a>, name: Option<&str>) -> Vec<Member<'a>> {
        let is_base = place.contract.is_some_and(|here| self.linearization(here).contains(&contract));
        let via = |member: Symbol<'a>| match member.kind {
            _ if member.parent() != Some(contract) => member.kind.is_type().then_some(Via::Scope),
            DeclKind::Modifier => None,
            _ if member.is_private() => None,
            _ if contract.kind == DeclKind::Library => Some(Via::Scope),
            DeclKind::Function if is_base && is_inherited(member) && member.has_body() => Some(Via::Scope),
            DeclKind::Function => member.is_externally_callable().then_some(Via::ContractName),
            DeclKind::StateVariable => is_base.then_some(Via::Scope),
            _ => Some(Via::Scope),
        };
        let members = self.most_derived(&self.linearization(contract), name, |it| via(it).is_some());
        members.into_iter().filter_map(|member| Some(Member::new(member, via(member)?))).collect()
    }
}

fn is_inherited(member: Symbol) -> bool {
    matches!(member.visibility(), Some(Visibility::Internal | Visibility::Public))
}

fn builtin_owners<'a>(place: Place<'a>, ty: &Type<'a>) -> Vec<Owner> {
    let payable = || vec![Owner::Address, Owner::PayableAddress];
    match ty {
        Type::Magic(owner) => vec![*owner],
        Type::Address { payable: true } => payable(),
        // Before 0.8 `msg.sender` and most conversions were payable; before 0.5 a contract was an address.
        Type::Address { .. } if place.source.predates(8) => payable(),
        Type::Address { .. } => vec![Owner::Address],
        Type::Contract(_) if place.source.predates(5) => payable(),
        Type::Bytes(Location::Storage) => vec![Owner::Sequence, Owner::Growable],
        Type::Array(array, Location::Storage) if array.length == Length::Dynamic => {
            vec![Owner::Sequence, Owner::Growable]
        }
        Type::Array(..) | Type::Bytes(_) | Type::FixedBytes(_) => vec![Owner::Sequence],
        Type::Function(function) => {
            let is_low_level = matches!(function.def, Some(Def::Builtin(it)) if it.name.ends_with("call"));
            let is_message = matches!(function.kind, FunctionKind::External | FunctionKind::Constructor);
            let mut owners = function_owners(place, function);
            if (is_message || is_low_level) && place.source.predates(7) {
                owners.push(Owner::OldCallOption);
            }
            owners
        }
        Type::Name(named) => match **named {
            Type::ValueType(_) => vec![Owner::ValueTypeName],
            Type::Bytes(_) | Type::String(_) => vec![Owner::Concatenable],
            _ => Vec::new(),
        },
        Type::Info(subject) => match **subject {
            Type::Contract(it) if it.kind == DeclKind::Interface || it.is_abstract => {
                vec![Owner::ContractInfo, Owner::InterfaceInfo]
            }
            // No code can hold itself.
            Type::Contract(it) if place.contract == Some(it) => vec![Owner::ContractInfo],
            Type::Contract(_) => vec![Owner::ContractInfo, Owner::DeployableInfo],
            Type::Int { .. } | Type::Enum(_) => vec![Owner::RangeInfo],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn function_owners<'a>(place: Place<'a>, function: &Function<'a>) -> Vec<Owner> {
    let declared = function.symbol();
    match function.kind {
        FunctionKind::External => vec![Owner::Selectable, Owner::ExternalFunction],
        FunctionKind::Library | FunctionKind::Declaration | FunctionKind::Error => vec![Owner::Selectable],
        FunctionKind::Event if declared.is_some_and(|it| !it.is_anonymous) => vec![Owner::Event],
        // Only an inherited function has a selector without `this`.
        FunctionKind::Internal
            if declared.is_some_and(|it| it.is_externally_callable() && it.parent() != place.contract) =>
        {
            vec![Owner::Selectable]
        }
        _ => Vec::new(),
    }
}
