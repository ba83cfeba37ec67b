//! Whether a new type reads the data that an old one wrote.

use super::fields::{self, Field, SLOT_BYTES};
use super::{Scope, Storage};
use crate::diff::finding::{Finding, place};
use crate::diff::rules::Rule;
use crate::diff::{Displaced, Version, first_displaced, tag};
use anyhow::Result;
use solidx::Symbol;
use solidx::sema::types::{Array, FunctionKind, Length, Type};

/// A part of a field's type, such as its keys, or the elements of its values.
#[derive(Clone)]
struct Part<'p, 'a> {
    scope: &'p Scope<'a>,
    old: &'p Field<'a>,
    new: &'p Field<'a>,
    /// `orders[…].fills[…]`
    name: String,
    is_key: bool,
    /// It is the value of a mapping, after which nothing lies.
    may_grow: bool,
}

impl<'p, 'a> Part<'p, 'a> {
    fn indexed(&self, may_grow: bool) -> Self {
        Part { name: format!("{}[…]", self.name), may_grow, ..self.clone() }
    }

    fn subject(&self) -> String {
        let key = if self.is_key { "the key of " } else { "" };
        format!("{key}`{}` at {}", self.name, self.scope.position(self.old))
    }
}

impl<'a> Storage<'_, '_, 'a> {
    pub(super) fn field_types(&mut self, scope: &Scope<'a>, old: &Field<'a>, new: &Field<'a>) -> Result<()> {
        ensure_known(self.old, old.symbol, &old.ty)?;
        ensure_known(self.new, new.symbol, &new.ty)?;
        let part = Part { scope, old, new, name: scope.name(new), is_key: false, may_grow: false };
        if !is_tagged(old, new) {
            return self.types(&part, &old.ty, &new.ty);
        }
        if old.bytes != new.bytes {
            let change =
                format!("changes from {} to {}; the tag allows only a type of {} bytes", old.ty, new.ty, old.bytes);
            self.changed(Rule::StorageRetyped, &part, &old.ty, &new.ty, &change);
        }
        Ok(())
    }

    fn types(&mut self, part: &Part<'_, 'a>, old: &Type<'a>, new: &Type<'a>) -> Result<()> {
        match (old, new) {
            (Type::Mapping(old), Type::Mapping(new)) => {
                self.types(&Part { is_key: true, ..part.clone() }, &old.key, &new.key)?;
                self.types(&part.indexed(true), &old.value, &new.value)?;
            }
            (Type::Array(before, _), Type::Array(after, _)) => {
                match (&before.length, &after.length) {
                    (was, is) if was == is => {}
                    (Length::Fixed(was), Length::Fixed(is)) if was < is => self.grown(part, old, new),
                    _ => self.retyped(part, old, new),
                }
                self.elements(part, before, after)?;
            }
            (&Type::Struct(before, _), &Type::Struct(after, _)) => self.structs(part, before, after)?,
            (&Type::Enum(before), &Type::Enum(after)) => self.enums(part, before, after)?,
            _ => self.values(part, old, new)?,
        }
        Ok(())
    }

    fn values(&mut self, part: &Part<'_, 'a>, old: &Type<'a>, new: &Type<'a>) -> Result<()> {
        let before = underlying(self.old, old)?;
        let after = underlying(self.new, new)?;
        let is_value_type = |ty: &Type| matches!(ty, Type::ValueType(_));
        match Reading::of(&before, &after) {
            Reading::Same if is_value_type(old) == is_value_type(new) => {}
            Reading::Same | Reading::Alike => {
                let (old, new) = if old.to_string() == new.to_string() { (&before, &after) } else { (old, new) };
                let change = format!("changes from {old} to {new}, which reads the same data");
                self.changed(Rule::StorageRelabelled, part, old, new, &change);
            }
            Reading::Other if is_value_type(old) && is_value_type(new) => {
                let change = format!("has the type {new}, whose underlying type changes from {before} to {after}");
                self.changed(Rule::ValueTypeChanged, part, &before, &after, &change);
            }
            Reading::Other => self.retyped(part, old, new),
        }
        Ok(())
    }

    fn elements(&mut self, part: &Part<'_, 'a>, old: &Array<'a>, new: &Array<'a>) -> Result<()> {
        let first = self.findings.len();
        let old = &old.element;
        let new = &new.element;
        self.types(&part.indexed(false), old, new)?;
        if !matches!((old, new), (Type::Struct(..), Type::Struct(..)) | (Type::Array(..), Type::Array(..))) {
            return Ok(());
        }
        let size = |version: &Version<'_, 'a>, ty: &Type<'a>| {
            let bytes = version.resolver.storage_bytes(ty);
            bytes
                .map(|it| it / SLOT_BYTES)
                .ok_or_else(|| version.unknown(format!("the size of {ty} could not be worked out")))
        };
        let was = size(self.old, old)?;
        let is = size(self.new, new)?;
        if was != is {
            // The milder findings in the element would say that it is safe.
            let of_element = self.findings.split_off(first);
            self.findings.extend(of_element.into_iter().filter(Finding::is_breaking));
            let message = format!(
                "each element of {} ({new}) takes {is} slots instead of {was}, so all but the first move",
                part.subject()
            );
            let finding = Finding::new(Rule::StorageResized, part.new.symbol, &part.name, message);
            self.report(part.scope, part.old, finding.was(format!("{was} slots")).now(format!("{is} slots")));
        }
        Ok(())
    }

    fn structs(&mut self, part: &Part<'_, 'a>, before: Symbol<'a>, after: Symbol<'a>) -> Result<()> {
        let old = fields::of(self.old, self.old.resolver.struct_layout(before))?;
        let new = fields::of(self.new, self.new.resolver.struct_layout(after))?;
        let is_appended =
            |field: &Field| old.iter().all(|old| old.end() <= field.start() && old.name() != field.name());
        if !part.may_grow
            && let Some(added) = new.last()
            && is_appended(added)
        {
            let message =
                format!("{} gains `{}` at the end of `{}`; {MAY_GROW}", part.subject(), added.name(), after.name);
            let finding = Finding::new(Rule::StorageGrown, added.symbol, &part.name, message);
            self.report(part.scope, part.old, finding.now(added.declaration()));
        }
        // A struct may hold itself, and many variables may hold it. Its fields are reported with the first.
        if !self.compared.insert((before, after)) {
            return Ok(());
        }
        let scope = Scope {
            title: Some(format!("struct {}", after.qualified_name())),
            prefix: format!("{}.", part.name),
            holder: after,
            slots: part.scope.slots.inside(part.old),
        };
        self.layouts(&scope, &old, &new)
    }

    fn enums(&mut self, part: &Part<'_, 'a>, before: Symbol<'a>, after: Symbol<'a>) -> Result<()> {
        self.old.ensure_read(before)?;
        self.new.ensure_read(after)?;
        let Some(Displaced { number, member: was, successor: is }) = first_displaced(before, after) else {
            return Ok(());
        };
        let now = is.map_or("is now out of range".into(), |it| format!("now means `{}`", it.name));
        let message = format!(
            "in {}, a stored {number} meant `{}` of `{}`, and {now}; only append to an enum",
            part.subject(),
            was.name,
            after.name
        );
        let finding = Finding::new(Rule::EnumChanged, is.unwrap_or(after), &part.name, message).was(&was.name);
        self.report(part.scope, part.old, Finding { new: is.map(|it| it.name.to_string()), ..finding });
        Ok(())
    }

    fn grown(&mut self, part: &Part<'_, 'a>, old: &Type<'a>, new: &Type<'a>) {
        if !part.may_grow {
            self.changed(Rule::StorageGrown, part, old, new, &format!("grows from {old} to {new}; {MAY_GROW}"));
        }
    }

    fn retyped(&mut self, part: &Part<'_, 'a>, old: &Type<'a>, new: &Type<'a>) {
        let mut change = format!("changes from {old} to {new}");
        if part.old.bytes == part.new.bytes {
            change +=
                &format!("; if it is meant to read the old data so, tag it `@custom:oz-retyped-from {}`", part.old.ty);
        }
        self.changed(Rule::StorageRetyped, part, old, new, &change);
    }

    fn changed(&mut self, rule: Rule, part: &Part<'_, 'a>, old: &Type<'a>, new: &Type<'a>, change: &str) {
        let finding = Finding::new(rule, part.new.symbol, &part.name, format!("{} {change}", part.subject()));
        self.report(part.scope, part.old, finding.was(old).now(new));
    }
}

const MAY_GROW: &str = "that is safe only while nothing after it moves";

/// How one value type reads what another wrote.
enum Reading {
    Same,
    /// The same values under another type.
    Alike,
    Other,
}

impl Reading {
    fn of<'a>(before: &Type<'a>, after: &Type<'a>) -> Reading {
        match (before, after) {
            (Type::Contract(_), Type::Contract(_) | Type::Address { payable: false })
            | (Type::Address { payable: false }, Type::Contract(_)) => Reading::Same,
            (Type::Function(a), Type::Function(b)) => {
                let is_called_alike = (a.kind == FunctionKind::External) == (b.kind == FunctionKind::External);
                match (is_called_alike, before.to_string() == after.to_string()) {
                    (true, true) => Reading::Same,
                    (true, false) => Reading::Alike,
                    (false, _) => Reading::Other,
                }
            }
            _ if before.is_same(after) => Reading::Same,
            (Type::Address { .. } | Type::Contract(_), Type::Address { .. } | Type::Contract(_))
            | (Type::String(_) | Type::Bytes(_), Type::String(_) | Type::Bytes(_)) => Reading::Alike,
            _ => Reading::Other,
        }
    }
}

/// Whether the new field says that it had the old one's type, as solc spells that or as it was written.
fn is_tagged(old: &Field, new: &Field) -> bool {
    let former = |field: &Field| tag(field.symbol, "oz-retyped-from");
    let bare = |text: &str| {
        let words = text.split_inclusive([' ', '(']).filter(|it| !["contract ", "struct ", "enum "].contains(it));
        words.flat_map(str::split_whitespace).collect::<String>()
    };
    // A tag that the old version has too is about an earlier upgrade.
    let Some(named) = former(new).filter(|it| former(old).as_ref() != Some(it)) else { return false };
    let written = old.symbol.type_name.as_ref().map(ToString::to_string);
    written.into_iter().chain([old.ty.to_string()]).any(|it| bare(&it) == bare(&named))
}

fn underlying<'a>(version: &Version<'_, 'a>, ty: &Type<'a>) -> Result<Type<'a>> {
    let &Type::ValueType(declared) = ty else { return Ok(ty.clone()) };
    let underlying = version.resolver.variable_type(declared);
    ensure_known(version, declared, &underlying)?;
    Ok(underlying)
}

fn ensure_known(version: &Version, variable: Symbol, ty: &Type) -> Result<()> {
    if ty.is_partly_unknown() {
        return Err(version.unknown(format!("the type of `{}` at {} did not resolve", variable.name, place(variable))));
    }
    Ok(())
}
