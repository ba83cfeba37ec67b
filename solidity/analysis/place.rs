//! Places in storage: where a pointer points, or which slot a word is the number of.
//!
//! A place is a root and the steps from there. `orders[id].done` is the variable `orders`, a key, and the field `done`.

use crate::ir::{Space, Width};
use crate::syntax::outline::Mutability;
use crate::syntax::source::Symbol;
use ethnum::U256;
use std::sync::Arc;

/// A pointer into a struct that holds itself could take any number of steps.
const MAX_STEPS: usize = 8;

/// A larger constant in a hash is taken for a seed of its own, and not for the slot of a variable.
const MAX_VARIABLE_SLOT: u128 = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place<'a> {
    pub root: Root<'a>,
    pub steps: Vec<Step<'a>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Root<'a> {
    Variable(Symbol<'a>),
    /// A constant slot. `number` is `None` for a named constant whose value was not worked out.
    Slot {
        number: Option<U256>,
        name: Option<Symbol<'a>>,
    },
    /// Whatever the caller passes at this position.
    Parameter(usize),
    /// A hash that is made at run time, with these constants among its input.
    Hashed(Arc<[U256]>),
    Anywhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step<'a> {
    Field(Symbol<'a>),
    /// An entry of a mapping, or an element of an array.
    Key(Key),
    /// So many slots further, by arithmetic.
    Offset(U256),
    /// Assembly has laid a type over it.
    View(View<'a>),
    /// A slot that is worked out from this one. It most likely lies in the same variable, but may lie anywhere.
    Derived,
    /// Some part of it, after too many steps.
    Inside,
}

/// Keys are told apart only while a stranger is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Constant(U256),
    /// The sender, or something made from it.
    Sender,
    /// A value that the contract holds.
    Fixed,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum View<'a> {
    Struct(Symbol<'a>),
    /// A struct of one field around whatever slot a function is given, as OpenZeppelin's `AddressSlot`. It names nothing.
    Wrapper(Symbol<'a>),
    /// The type of this pointer, which is no struct.
    Other(Symbol<'a>),
}

impl<'a> From<Root<'a>> for Place<'a> {
    fn from(root: Root<'a>) -> Self {
        Place { root, steps: Vec::new() }
    }
}

impl<'a> Place<'a> {
    pub fn then(&self, step: Step<'a>) -> Self {
        let mut place = self.clone();
        if place.root == Root::Anywhere {
            return place;
        }
        let is_cut = place.steps.len() >= MAX_STEPS;
        match step {
            Step::Derived if place.is_derived() => {}
            // Past the end of a path that is cut, only whether it is certain still matters.
            Step::Derived | Step::Offset(_) if is_cut => place.steps[MAX_STEPS - 1] = Step::Derived,
            _ if is_cut && place.is_derived() => {}
            _ if is_cut => place.steps[MAX_STEPS - 1] = Step::Inside,
            _ => place.steps.push(step),
        }
        place
    }

    /// Where an access of this width to it goes.
    pub fn space(&self, width: Width) -> Space {
        match (width, &self.root, &self.steps[..]) {
            (Width::Slot(space), ..) => space,
            (Width::Typed, Root::Variable(variable), []) => space_of_variable(*variable),
            (Width::Typed, ..) => Space::Persistent,
        }
    }

    pub fn is_derived(&self) -> bool {
        self.steps.contains(&Step::Derived)
    }

    pub fn has_key(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Key(_) | Step::Inside))
    }

    pub fn has_sender_key(&self) -> bool {
        self.steps.contains(&Step::Key(Key::Sender))
    }

    /// Whether it is one and the same place whenever the code runs.
    pub fn is_fixed(&self) -> bool {
        matches!(self.root, Root::Variable(_) | Root::Slot { .. }) && !self.has_key() && !self.is_derived()
    }

    /// The last field on the way to it.
    pub fn field(&self) -> Option<Symbol<'a>> {
        let is_wrapper = |field: Symbol| {
            self.steps.iter().any(|step| Some(*step) == field.parent().map(|it| Step::View(View::Wrapper(it))))
        };
        self.steps.iter().rev().find_map(|step| match *step {
            Step::Field(field) if !is_wrapper(field) => Some(field),
            _ => None,
        })
    }

    pub fn without_keys(&self) -> Self {
        let erased = |&step| if let Step::Key(_) = step { Step::Key(Key::Other) } else { step };
        Place { root: self.root.clone(), steps: self.steps.iter().map(erased).collect() }
    }

    /// Whether a read of it may see what is written there. Assembly can reach a mapping by the number of its slot.
    pub fn may_see(&self, written: &Place<'a>) -> bool {
        match (&self.root, &written.root) {
            (Root::Hashed(seeds), Root::Variable(_)) => {
                written.has_key() && seeds.iter().all(|&seed| seed < MAX_VARIABLE_SLOT)
            }
            _ => self.may_overlap(written),
        }
    }

    /// Whether the two may share a byte, as far as their paths tell. Two roots that lie at one slot are taken to differ.
    pub fn may_overlap(&self, other: &Place<'a>) -> bool {
        if !self.root.may_equal(&other.root) {
            return false;
        }
        let moves = |step: &&Step| !matches!(step, Step::View(_));
        for steps in self.steps.iter().filter(moves).zip(other.steps.iter().filter(moves)) {
            match steps {
                (Step::Field(a), Step::Field(b)) if a.parent() == b.parent() && a != b => return false,
                (Step::Key(a), Step::Key(b)) if !a.may_equal(*b) => return false,
                (Step::Field(_), Step::Field(_)) | (Step::Key(_), Step::Key(_)) => {}
                _ => return true,
            }
        }
        true
    }
}

impl<'a> Root<'a> {
    fn may_equal(&self, other: &Root<'a>) -> bool {
        match (self, other) {
            (Root::Slot { number: Some(a), .. }, Root::Slot { number: Some(b), .. }) => a == b,
            (Root::Hashed(a), Root::Hashed(b)) => {
                a.is_empty() || b.is_empty() || a.iter().any(|&a| b.iter().any(|&b| share_bytes(a, b)))
            }
            (Root::Hashed(_), Root::Anywhere) | (Root::Anywhere, Root::Hashed(_)) => true,
            _ => self == other,
        }
    }
}

impl Key {
    fn may_equal(self, other: Key) -> bool {
        match (self, other) {
            (Key::Constant(a), Key::Constant(b)) => a == b,
            (Key::Sender, Key::Constant(_) | Key::Fixed) | (Key::Constant(_) | Key::Fixed, Key::Sender) => false,
            _ => true,
        }
    }
}

pub fn space_of_variable(variable: Symbol) -> Space {
    if variable.mutability == Some(Mutability::Transient) { Space::Transient } else { Space::Persistent }
}

/// Whether the bytes of one occur in the other. Code that packs memory tightly uses one seed at several alignments.
fn share_bytes(a: U256, b: U256) -> bool {
    let digits = |word: U256| format!("{word:x}").trim_end_matches('0').to_string();
    let [a, b] = [a, b].map(digits);
    a.contains(&b) || b.contains(&a)
}
