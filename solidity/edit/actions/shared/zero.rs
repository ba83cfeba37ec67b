//! A value of a parameter's or field's type that stands in until the author writes the real one.

use super::context::Context;
use super::since;
use super::spelling::Speller;
use crate::sema::resolve::Place;
use crate::sema::types::{Length, Type};
use crate::syntax::outline::Location;
use crate::syntax::source::Symbol;

/// `None` where no expression gives one, as for a reference to storage.
pub fn zero_of<'a>(context: &Context<'_, 'a>, speller: &mut Speller<'_, 'a>, variable: Symbol<'a>) -> Option<String> {
    if variable.location == Some(Location::Storage) {
        return None;
    }
    let payable_zero = if context.is_before(since::EXPLICIT_PAYABLE) { "address(0)" } else { "payable(address(0))" };
    let mut type_name = || speller.located_type(Place::of(variable), variable.decl().type_name.as_ref()?, None);
    let resolver = context.view.resolver;
    Some(match resolver.variable_type(variable) {
        Type::Bool => "false".into(),
        Type::Int { .. } | Type::FixedBytes(_) => "0".into(),
        Type::Bytes(_) | Type::String(_) => "\"\"".into(),
        Type::Address { payable: true } => payable_zero.into(),
        Type::Address { payable: false } => "address(0)".into(),
        Type::Contract(_) => format!("{}({payable_zero})", type_name()?),
        Type::Enum(_) => format!("{}(0)", type_name()?),
        Type::Array(array, _) if array.length == Length::Dynamic => format!("new {}(0)", type_name()?),
        Type::ValueType(declared) => {
            let underlying = match resolver.resolve_type(Place::of(declared), declared.decl().type_name.as_ref()?) {
                Type::Bool => "false",
                Type::Address { payable: true } => payable_zero,
                Type::Address { payable: false } => "address(0)",
                _ => "0",
            };
            format!("{}.wrap({underlying})", type_name()?)
        }
        Type::Struct(declared, _) if !resolver.holds_itself(declared) => {
            let name = type_name()?;
            let mut fields = Vec::new();
            for field in declared.children() {
                fields.push(format!("{}: {}", field.name, zero_of(context, speller, field)?));
            }
            format!("{name}({{{}}})", fields.join(", "))
        }
        _ => return None,
    })
}
