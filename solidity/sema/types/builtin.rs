//! The types of built-ins, from the spellings in their tables.

use super::{Def, Function, FunctionKind, Parameter, Type};
use crate::sema::builtins::{Builtin, Owner, StateAccess};
use crate::syntax::Keyword;
use crate::syntax::outline::{Location, StateMutability};
use std::rc::Rc;

impl Builtin {
    /// Whether its type depends on its receiver or its place.
    pub fn is_generic(&self) -> bool {
        self.parameters.into_iter().flatten().chain(self.results).any(|written| written.starts_with(['T', 'U']))
    }

    /// Its type, where `subject` is `T` and `underlying` is `U`.
    pub fn ty<'a>(&'static self, subject: &Type<'a>, underlying: &Type<'a>) -> Type<'a> {
        let parameter = |written: &'static str| {
            let (first, last) =
                (written.split(' ').next().unwrap_or(written), written.rsplit(' ').next().unwrap_or(written));
            let magic = || Owner::MAGIC.into_iter().find(|it| it.prefix() == Some(first));
            let ty = match first {
                "T" => subject.clone(),
                "U" => underlying.clone(),
                "error" => Type::Revert,
                "address" => Type::Address { payable: written.contains("payable") },
                _ => magic().map_or(Type::elementary(first), Type::Magic),
            };
            let location = written.split(' ').find_map(Location::parse);
            let is_named = first.len() < written.len() && !Keyword::parse(last).is_some_and(Keyword::is_attribute);
            let (name, ty) = (if is_named { last } else { "" }, location.map_or(ty.clone(), |at| ty.at(at)));
            Parameter { name, ty, symbol: None }
        };
        let results = self.results.iter().map(|written| parameter(written).ty).collect();
        let Some(parameters) = self.parameters else { return Type::tuple(results) };
        Type::Function(Rc::new(Function {
            def: Some(Def::Builtin(self)),
            is_variadic: parameters.last().is_some_and(|written| written.starts_with("...")),
            mutability: match self.state_access {
                StateAccess::None => StateMutability::Pure,
                StateAccess::Read => StateMutability::View,
                StateAccess::Write => StateMutability::Nonpayable,
            },
            ..Function::new(
                FunctionKind::Builtin,
                parameters.iter().map(|written| parameter(written)).collect(),
                results,
            )
        }))
    }
}
