//! The types of built-ins, from the slots in their tables.

use super::{Def, Function, FunctionKind, Parameter, Type};
use crate::builtins::{Builtin, Owner, StateAccess};
use crate::outline::{Location, StateMutability};
use crate::syntax::Keyword;
use std::rc::Rc;

impl Builtin {
    /// Whether its type depends on its receiver or its place.
    pub fn is_generic(&self) -> bool {
        self.parameters.into_iter().flatten().chain(self.results).any(|slot| slot.starts_with(['T', 'U']))
    }

    /// Its type, where `subject` is `T` and `underlying` is `U`.
    pub fn ty<'a>(&'static self, subject: &Type<'a>, underlying: &Type<'a>) -> Type<'a> {
        let parameter = |slot: &'static str| {
            let (first, last) = (slot.split(' ').next().unwrap_or(slot), slot.rsplit(' ').next().unwrap_or(slot));
            let magic = || Owner::MAGIC.into_iter().find(|it| it.prefix() == Some(first));
            let ty = match first {
                "T" => subject.clone(),
                "U" => underlying.clone(),
                "error" => Type::Revert,
                "address" => Type::Address { payable: slot.contains("payable") },
                _ => magic().map_or(Type::elementary(first), Type::Magic),
            };
            let location = slot.split(' ').find_map(Location::parse);
            let is_named = first.len() < slot.len() && !Keyword::parse(last).is_some_and(Keyword::is_attribute);
            let (name, ty) = (if is_named { last } else { "" }, location.map_or(ty.clone(), |at| ty.at(at)));
            Parameter { name, ty, symbol: None }
        };
        let results = self.results.iter().map(|slot| parameter(slot).ty).collect();
        let Some(parameters) = self.parameters else { return Type::tuple(results) };
        Type::Function(Rc::new(Function {
            def: Some(Def::Builtin(self)),
            is_variadic: parameters.last().is_some_and(|slot| slot.starts_with("...")),
            mutability: match self.state_access {
                StateAccess::None => StateMutability::Pure,
                StateAccess::Read => StateMutability::View,
                StateAccess::Write => StateMutability::Nonpayable,
            },
            ..Function::new(FunctionKind::Builtin, parameters.iter().map(|slot| parameter(slot)).collect(), results)
        }))
    }
}
