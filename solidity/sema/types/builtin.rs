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
        let parameter = |written: &&'static str| read_parameter(written, subject, underlying);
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
            ..Function::new(FunctionKind::Builtin, parameters.iter().map(parameter).collect(), results)
        }))
    }
}

/// Reads an entry of the tables, such as `bytes memory data`.
fn read_parameter<'a>(written: &'static str, subject: &Type<'a>, underlying: &Type<'a>) -> Parameter<'a> {
    let first = written.split(' ').next().unwrap_or(written);
    let last = written.rsplit(' ').next().unwrap_or(written);
    let mut ty = match first {
        "T" => subject.clone(),
        "U" => underlying.clone(),
        "error" => Type::Revert,
        "address" => Type::Address { payable: written.contains("payable") },
        _ => match Owner::MAGIC.into_iter().find(|owner| owner.prefix() == Some(first)) {
            Some(owner) => Type::Magic(owner),
            None => Type::elementary(first),
        },
    };
    if let Some(location) = written.split(' ').find_map(Location::parse) {
        ty = ty.at(location);
    }
    let is_named = first.len() < written.len() && !Keyword::parse(last).is_some_and(Keyword::is_attribute);
    Parameter { name: if is_named { last } else { "" }, ty, symbol: None }
}
