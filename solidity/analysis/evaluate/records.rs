//! Structs and arrays in memory. They are followed only as far as they carry addresses, as in `params.user`.

use super::frame::Frame;
use super::state::State;
use super::*;
use crate::analysis::place::{Key, Step};
use crate::analysis::value::{Basis, Origin, Record};
use crate::ir::{LocalId, Operand, Shape, shape_of};
use std::sync::Arc;

impl<'a> Frame<'_, '_, 'a> {
    pub fn record(&self, fields: &[(Symbol<'a>, Operand)], state: &State<'a>) -> Value<'a> {
        if self.is_alone() {
            return Value::Other;
        }
        let followed = fields.iter().filter(|&&(field, _)| self.is_followed(field));
        let mut fields: Vec<_> = followed.map(|&(field, value)| (field, as_field(&self.get(value, state)))).collect();
        fields.sort();
        Atom::Record(Arc::new(Record { fields, rest: Value::Other })).into()
    }

    fn is_followed(&self, field: Symbol<'a>) -> bool {
        shape_of(&self.evaluator.analysis.resolver.variable_type(field)) != Shape::Amount
    }

    pub fn field(&mut self, base: &Value<'a>, field: Symbol<'a>, shape: Shape, state: &State<'a>) -> Value<'a> {
        base.flat_map(|atom| match atom {
            // Whatever it was, it may have been assigned since.
            Atom::Record(_) if shape == Shape::Amount => Value::Chosen,
            Atom::Record(record) => match record.fields.iter().find(|(known, _)| *known == field) {
                Some((_, value)) => value.clone(),
                None => self.field(&record.rest, field, shape, state),
            },
            Atom::Fixed(Origin::Stored(Some(place))) => self.stored_at(&place.then(Step::Field(field)), shape, state),
            _ => part_of(atom).into(),
        })
    }

    pub fn element(&mut self, base: &Value<'a>, state: &State<'a>) -> Value<'a> {
        base.flat_map(|atom| match atom {
            Atom::Fixed(Origin::Stored(Some(place))) => {
                self.stored_at(&place.then(Step::Key(Key::Other)), Shape::Word, state)
            }
            Atom::Record(_) => atom.clone().into(),
            // It may be one byte of his address.
            Atom::Sender => Value::Chosen,
            _ => part_of(atom).into(),
        })
    }

    /// `local.field = value`, or the same for an element, or for what no local names.
    pub fn update(
        &mut self,
        local: Option<LocalId>,
        field: Option<Symbol<'a>>,
        value: &Value<'a>,
        state: &mut State<'a>,
    ) {
        if self.is_alone() {
            return;
        }
        let value = as_field(value);
        let field_and_value = field.map(|field| (field, self.is_followed(field).then_some(&value)));
        for (index, known) in state.locals.iter_mut().enumerate() {
            let is_named = local.is_some_and(|local| local.index() == index);
            let has_nothing_to_lose = matches!(known, Value::Unset | Value::Other | Value::Chosen);
            if !is_named && (!self.graph.locals[index].is_reference || has_nothing_to_lose) {
                continue;
            }
            *known = match field_and_value {
                Some((field, value)) if is_named => with_field(known, field, value),
                // It may be another name for the same struct.
                Some((field, value)) if local.is_some() => known.union(&with_field(known, field, value)),
                None if local.is_some() && !is_named => continue,
                _ => known.union(&value),
            };
        }
    }
}

/// What is kept of a value in a field.
fn as_field<'a>(value: &Value<'a>) -> Value<'a> {
    value.map(|atom| match atom {
        Atom::Sender | Atom::This | Atom::Fixed(_) => atom.clone(),
        Atom::Number(number) if number.basis != Basis::Always => atom.clone(),
        _ if atom.names_sender() => Atom::Chosen,
        _ => atom.blurred(),
    })
}

/// A field or an element of something that is known only as a whole.
fn part_of<'a>(whole: &Atom<'a>) -> Atom<'a> {
    match whole {
        Atom::Fixed(Origin::Constant(_)) => Atom::Fixed(Origin::Constant(None)),
        Atom::Fixed(_) | Atom::Sender => whole.clone(),
        // All that a stranger has in a mapping is zero.
        Atom::Number(number) if number.word == 0 && number.basis != Basis::Always => whole.clone(),
        _ => whole.blurred(),
    }
}

/// `value` is `None` for a field that is not followed.
fn with_field<'a>(whole: &Value<'a>, field: Symbol<'a>, value: Option<&Value<'a>>) -> Value<'a> {
    whole.map(|atom| {
        let mut record = match atom {
            Atom::Record(record) => Record::clone(record),
            other => Record { fields: Vec::new(), rest: other.clone().into() },
        };
        if let Some(value) = value {
            record.fields.retain(|(known, _)| *known != field);
            record.fields.push((field, value.clone()));
            record.fields.sort();
        }
        Atom::Record(Arc::new(record))
    })
}
