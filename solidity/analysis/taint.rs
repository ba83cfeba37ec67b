//! Whether a value depends on `msg.sender`: itself, or if some parameters or the results of some calls do.
//!
//! The fields of a struct are told apart, one level deep: in `Params({user: msg.sender, asset: a})` only `user` does.

use super::add_new;
use crate::syntax::source::Symbol;

/// A value keeps at most this many marks, and those of the sender itself beyond that.
const MAX_MARKS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Sender,
    /// Whatever the caller passes at this position.
    Parameter(usize),
    /// The result of this call in the body.
    Call(usize),
}

/// Fields are named by their offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Mark {
    origin: Origin,
    /// Only this field of the origin counts.
    taken: Option<u32>,
    /// Only this field of the value depends on it.
    inside: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Taint(Vec<Mark>);

impl From<Origin> for Taint {
    fn from(origin: Origin) -> Self {
        Taint(vec![Mark { origin, taken: None, inside: None }])
    }
}

impl Taint {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn has_sender(&self) -> bool {
        self.0.iter().any(|it| it.origin == Origin::Sender)
    }

    pub fn join(&mut self, other: &Taint) {
        let room = MAX_MARKS.saturating_sub(self.0.len());
        let kept = other.0.iter().enumerate().filter(|(position, it)| *position < room || it.origin == Origin::Sender);
        add_new(&mut self.0, kept.map(|it| *it.1));
    }

    /// That of one field of the value.
    pub fn of_field(&self, field: Symbol) -> Taint {
        self.taken(field.offset)
    }

    /// That of a struct with the value in this field.
    pub fn in_field(&self, field: Symbol) -> Taint {
        self.inside(field.offset)
    }

    /// With what `actual` gives for an origin in its place. Where it gives nothing, the origin stays.
    pub fn substitute<'t>(&self, actual: impl Fn(Origin) -> Option<&'t Taint>) -> Taint {
        let mut all = Taint::default();
        for mark in &self.0 {
            let Some(taint) = actual(mark.origin) else {
                all.join(&Taint(vec![*mark]));
                continue;
            };
            let taint = mark.taken.map_or_else(|| taint.clone(), |field| taint.taken(field));
            all.join(&mark.inside.map(|field| taint.inside(field)).unwrap_or(taint));
        }
        all
    }

    /// `results` says what each call in the body gives.
    pub fn with_results(&self, results: &[Taint]) -> Taint {
        self.substitute(|origin| if let Origin::Call(call) = origin { results.get(call) } else { None })
    }

    fn taken(&self, field: u32) -> Taint {
        self.map(|mark| match mark.inside {
            Some(inside) => (inside == field).then_some(Mark { inside: None, ..mark }),
            None if mark.origin == Origin::Sender => Some(mark),
            None => Some(Mark { taken: mark.taken.or(Some(field)), ..mark }),
        })
    }

    fn inside(&self, field: u32) -> Taint {
        self.map(|mark| Some(Mark { inside: Some(field), ..mark }))
    }

    fn map(&self, change: impl Fn(Mark) -> Option<Mark>) -> Taint {
        let mut marks = Vec::new();
        add_new(&mut marks, self.0.iter().copied().filter_map(change));
        Taint(marks)
    }
}
