//! What the evaluator knows of a value: the set of all that it can be.

use super::place::{Place, Root};
use crate::ir::TemporaryId;
use crate::sema::resolve::Dispatch;
use crate::syntax::source::Symbol;
use ethnum::U256;
use std::sync::Arc;

/// A set of more atoms loses its numbers and keys, so that a loop cannot grow it for ever.
const MAX_ATOMS: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value<'a> {
    /// No path has given it a value.
    #[default]
    Unset,
    /// The two most common sets, which need no memory.
    Other,
    Chosen,
    /// Sorted. A widened set stays so, whatever is added to it.
    Atoms {
        atoms: Arc<[Atom<'a>]>,
        is_widened: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom<'a> {
    Number(Number<'a>),
    NonZero(Basis<'a>),
    /// A pointer, or the number of a slot that has a name.
    Place(Arc<Place<'a>>),
    Function(Symbol<'a>, Dispatch),
    Sender,
    /// The contract's own address.
    This,
    /// Whatever the caller likes.
    Chosen,
    /// Something that the contract holds, or is told, and that the caller cannot choose.
    Fixed(Origin<'a>),
    /// The data that a low-level call gave when it asked a contract about the sender.
    Reply(Subjects<'a>),
    Mixed(Arc<Mixed>),
    Record(Arc<Record<'a>>),
    /// An address in memory, so many bytes after the one that this temporary got.
    Address {
        base: TemporaryId,
        offset: u32,
    },
    /// Anything.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number<'a> {
    pub word: U256,
    /// The constant that it was written as.
    pub name: Option<Symbol<'a>>,
    pub basis: Basis<'a>,
}

/// For whom something is known to hold. Each is weaker than the one before.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Basis<'a> {
    Always,
    /// For a stranger. For those whom the subjects name it may not.
    Stranger(Subjects<'a>),
    /// For a stranger most likely, but that rests on what cannot be followed.
    Guess(Subjects<'a>),
}

/// What is consulted to tell callers apart. Sorted.
pub type Subjects<'a> = Arc<[Origin<'a>]>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin<'a> {
    /// The place is kept only where something can come of it.
    Stored(Option<Arc<Place<'a>>>),
    Immutable(Symbol<'a>),
    Constant(Option<Symbol<'a>>),
    /// The contract's own address.
    This,
    /// What this function of another contract, or a low-level call, gave.
    Answer(Option<Symbol<'a>>),
}

/// Bytes or a word that several things went into.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mixed {
    pub has_sender: bool,
    pub has_chosen: bool,
    /// The constants among them, which tell the hashed slots of one mapping from those of another.
    pub seeds: Vec<U256>,
    pub is_hashed: bool,
}

/// A struct in memory. Only the fields that may hold an address are followed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Record<'a> {
    /// Sorted.
    pub fields: Vec<(Symbol<'a>, Value<'a>)>,
    /// What it is a copy of, for the other fields.
    pub rest: Value<'a>,
}

impl<'a> From<Atom<'a>> for Value<'a> {
    fn from(atom: Atom<'a>) -> Self {
        match atom {
            Atom::Other => Value::Other,
            Atom::Chosen => Value::Chosen,
            atom => Value::Atoms { atoms: Arc::new([atom]), is_widened: false },
        }
    }
}

impl<'a> From<Place<'a>> for Atom<'a> {
    fn from(place: Place<'a>) -> Self {
        Atom::Place(Arc::new(place))
    }
}

impl<'a> FromIterator<Atom<'a>> for Value<'a> {
    fn from_iter<I: IntoIterator<Item = Atom<'a>>>(atoms: I) -> Self {
        let mut atoms = atoms.into_iter();
        let Some(first) = atoms.next() else { return Value::Unset };
        let Some(second) = atoms.next() else { return first.into() };
        Value::of([first, second].into_iter().chain(atoms).collect(), false)
    }
}

impl<'a> Value<'a> {
    fn of(mut atoms: Vec<Atom<'a>>, was_widened: bool) -> Self {
        normalize(&mut atoms);
        let is_widened = was_widened || atoms.len() > MAX_ATOMS;
        if is_widened {
            atoms = atoms.into_iter().map(Atom::widened).collect();
            normalize(&mut atoms);
        } else if atoms.len() == 1 {
            return atoms.remove(0).into();
        }
        Value::Atoms { atoms: atoms.into(), is_widened }
    }

    pub fn number(word: impl Into<U256>, basis: Basis<'a>) -> Self {
        Atom::number(word, basis).into()
    }

    pub fn atoms(&self) -> &[Atom<'a>] {
        match self {
            Value::Unset => &[],
            Value::Other => const { &[Atom::Other] },
            Value::Chosen => const { &[Atom::Chosen] },
            Value::Atoms { atoms, .. } => atoms,
        }
    }

    pub fn only(&self) -> Option<&Atom<'a>> {
        if let [only] = self.atoms() { Some(only) } else { None }
    }

    pub fn has(&self, test: impl Fn(&Atom<'a>) -> bool) -> bool {
        self.atoms().iter().any(test)
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.only(), Some(Atom::Number(number)) if number.word == 0)
    }

    /// Whether it is the same all through a call, and known.
    pub fn can_mark_a_lock(&self) -> bool {
        matches!(self.only(), Some(Atom::Number(_) | Atom::This | Atom::Sender))
    }

    pub fn map(&self, change: impl FnMut(&Atom<'a>) -> Atom<'a>) -> Self {
        self.atoms().iter().map(change).collect()
    }

    pub fn flat_map(&self, mut change: impl FnMut(&Atom<'a>) -> Value<'a>) -> Self {
        self.atoms().iter().fold(Value::Unset, |all, atom| all.union(&change(atom)))
    }

    pub fn union(&self, other: &Value<'a>) -> Self {
        let is_widened = |value: &Value| matches!(value, Value::Atoms { is_widened: true, .. });
        match (self, other) {
            (Value::Unset, only) | (only, Value::Unset) => only.clone(),
            _ if self == other => self.clone(),
            _ => Value::of([self.atoms(), other.atoms()].concat(), is_widened(self) || is_widened(other)),
        }
    }

    /// The same, known to hold only on this basis.
    pub fn on_basis(&self, basis: &Basis<'a>) -> Self {
        if !self.has(|atom| matches!(atom, Atom::Number(_))) {
            return self.clone();
        }
        let weakened = self.map(|atom| match atom {
            Atom::Number(number) => Atom::Number(Number { basis: number.basis.and(basis), ..number.clone() }),
            other => other.clone(),
        });
        weakened.union(self)
    }

    /// The places that it points to, or is the slot of.
    pub fn places(&self) -> impl Iterator<Item = Place<'a>> {
        self.atoms().iter().map(Atom::place)
    }
}

/// Sorts them, and makes one atom of equal numbers.
fn normalize(atoms: &mut Vec<Atom>) {
    atoms.sort();
    atoms.dedup_by(|next, kept| match (next, kept) {
        (Atom::Number(next), Atom::Number(kept)) if (next.word, next.name) == (kept.word, kept.name) => {
            kept.basis = kept.basis.and(&next.basis);
            true
        }
        (next, kept) => next == kept,
    });
}

impl<'a> Atom<'a> {
    pub fn number(word: impl Into<U256>, basis: Basis<'a>) -> Self {
        Atom::Number(Number { word: word.into(), name: None, basis })
    }

    pub fn place(&self) -> Place<'a> {
        use super::place::{Key, Step};
        match self {
            Atom::Place(place) => Place::clone(place),
            Atom::Number(number) => Root::Slot { number: Some(number.word), name: number.name }.into(),
            &Atom::Fixed(Origin::Constant(name @ Some(_))) => Root::Slot { number: None, name }.into(),
            Atom::Mixed(mixed) if mixed.is_hashed => {
                let key = if mixed.has_sender { Key::Sender } else { Key::Other };
                Place { root: Root::Hashed(mixed.seeds.as_slice().into()), steps: vec![Step::Key(key)] }
            }
            _ => Root::Anywhere.into(),
        }
    }

    /// Whether the caller can make it what he likes.
    pub fn is_chosen(&self) -> bool {
        match self {
            Atom::Chosen => true,
            Atom::Mixed(mixed) => mixed.has_chosen && !mixed.is_hashed,
            Atom::Record(record) => record.values().any(|value| value.has(Atom::is_chosen)),
            _ => false,
        }
    }

    /// Whether the sender can be read from it.
    pub fn names_sender(&self) -> bool {
        match self {
            Atom::Sender => true,
            Atom::Mixed(mixed) => mixed.has_sender && !mixed.is_hashed,
            Atom::Record(record) => record.values().any(|value| value.has(Atom::names_sender)),
            _ => false,
        }
    }

    /// All that is still known of what is made from it.
    pub fn blurred(&self) -> Self {
        if self.is_chosen() { Atom::Chosen } else { Atom::Other }
    }

    /// One of only so many atoms.
    pub fn widened(self) -> Self {
        match self {
            Atom::Number(Number { name: Some(_), basis: Basis::Always, .. }) => self,
            Atom::Place(place) if place.has_key() => place.without_keys().into(),
            Atom::Place(_) | Atom::Function(..) | Atom::Sender | Atom::This => self,
            Atom::Fixed(Origin::Stored(Some(_))) => Atom::Other,
            Atom::Fixed(_) => self,
            other => other.blurred(),
        }
    }
}

impl<'a> Record<'a> {
    fn values(&self) -> impl Iterator<Item = &Value<'a>> {
        self.fields.iter().map(|(_, value)| value).chain([&self.rest])
    }
}

impl<'a> Basis<'a> {
    /// That of something which rests on both.
    pub fn and(&self, other: &Basis<'a>) -> Self {
        match (self, other) {
            (Basis::Always, only) | (only, Basis::Always) => only.clone(),
            (Basis::Stranger(a), Basis::Stranger(b)) => Basis::Stranger(all_subjects(a, b)),
            (Basis::Stranger(a) | Basis::Guess(a), Basis::Stranger(b) | Basis::Guess(b)) => {
                Basis::Guess(all_subjects(a, b))
            }
        }
    }
}

pub fn all_subjects<'a>(a: &Subjects<'a>, b: &Subjects<'a>) -> Subjects<'a> {
    if b.iter().all(|subject| a.contains(subject)) {
        return a.clone();
    }
    let mut all = [&a[..], &b[..]].concat();
    all.sort();
    all.dedup();
    all.into()
}
