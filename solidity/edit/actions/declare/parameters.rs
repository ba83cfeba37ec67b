//! Makes parameters of a call's arguments.

use super::types;
use crate::sema::code::Code;
use crate::sema::types::{FunctionKind, Type};
use crate::syntax::body::{ExprId, ExprKind};
use crate::syntax::words::{is_elementary, is_identifier, is_never_a_name, is_reserved};

pub struct Parameter<'a> {
    pub name: String,
    pub ty: Type<'a>,
}

/// `hides` says whether a parameter of some name would shadow a declaration.
pub fn of_call<'a>(code: &Code<'_, 'a>, call: ExprId, hides: &dyn Fn(&str) -> bool) -> Option<Vec<Parameter<'a>>> {
    let call = code.body.call(call).filter(|it| !it.is_unfinished)?;
    let mut parameters: Vec<Parameter> = Vec::new();
    for argument in &call.arguments {
        let ty = types::of_value(code, argument.value)?;
        if let Some(name) = argument.name {
            parameters.push(Parameter { name: code.body.word(name).into(), ty });
            continue;
        }
        let mut word = name_in(code, argument.value);
        if matches!(code.body[argument.value].kind, ExprKind::Index { .. }) {
            word = word.map(singular);
        }
        let mut stem = word.and_then(as_parameter).unwrap_or_else(|| name_for(&ty));
        if hides(&stem) {
            stem.push('_');
        }
        let mut name = stem.clone();
        let mut number = 1;
        while parameters.iter().any(|it| it.name == name) {
            number += 1;
            name = format!("{stem}{number}");
        }
        parameters.push(Parameter { name, ty });
    }
    Some(parameters)
}

/// The word that says best what a value is: `sender` for `msg.sender`, and `token` for `address(token)`.
fn name_in<'a>(code: &Code<'_, 'a>, mut value: ExprId) -> Option<&'a str> {
    let body = &code.body;
    loop {
        value = body.without_parentheses(value);
        value = match &body[value].kind {
            ExprKind::Index { base, .. } | ExprKind::Slice { base, .. } => *base,
            ExprKind::Unary { op, operand, .. } if op.writes() => *operand,
            ExprKind::Call(call) => match code.function_called(value)?.kind {
                FunctionKind::Cast => call.arguments.first()?.value,
                FunctionKind::Builtin => return None,
                _ => body.without_options(call.callee),
            },
            _ => return body.name_of(value).map(|it| body.word(it)),
        };
    }
}

/// Only a regular plural is changed.
fn singular(word: &str) -> &str {
    let is_irregular = ["ss", "us", "ies", "ses"].iter().any(|it| word.ends_with(it));
    if is_irregular { word } else { word.strip_suffix('s').unwrap_or(word) }
}

/// In mixed case, without the marks of where it came from: `_owner`, `MAX_FEE`, `getPrice` and `balanceOf`.
fn as_parameter(word: &str) -> Option<String> {
    let mut word = word.trim_matches('_');
    if let Some(rest) = word.strip_prefix("get")
        && rest.starts_with(char::is_uppercase)
    {
        word = rest;
    }
    word = word.strip_suffix("Of").unwrap_or(word);
    let is_in_capitals = !word.contains(char::is_lowercase);
    let mut name = String::new();
    let mut starts_part = false;
    for letter in word.chars() {
        if is_in_capitals && letter == '_' {
            starts_part = true;
            continue;
        }
        let is_lowered = name.is_empty() || is_in_capitals && !starts_part;
        name.push(if is_lowered { letter.to_ascii_lowercase() } else { letter });
        starts_part = false;
    }
    let is_special = is_never_a_name(&name) || is_reserved(&name) || is_elementary(&name) || name == "this";
    (is_identifier(&name) && !is_special).then_some(name)
}

fn name_for(ty: &Type) -> String {
    let plain = match ty {
        Type::Address { .. } | Type::Contract(_) => "account",
        Type::Bool => "flag",
        Type::String(_) => "text",
        Type::Bytes(_) | Type::FixedBytes(_) => "data",
        Type::Array(..) => "values",
        _ => "value",
    };
    ty.symbol().and_then(|it| as_parameter(&it.name)).unwrap_or_else(|| plain.into())
}
