//! Which way a condition can go, and for whom.

use crate::analysis::value::{Atom, Basis, Number, Origin, Subjects, Value, all_subjects};
use crate::ir::Arithmetic;
use crate::ir::solver::Lattice;
use ethnum::U256;

/// Who can get to a point in the code, or along an edge. Unless a stranger is followed, it is `Anyone` or nobody.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reach<'a> {
    /// Only those whom the subjects name.
    Privileged(Subjects<'a>),
    /// Maybe a stranger too, which rests on what cannot be followed.
    Doubtful(Subjects<'a>),
    Anyone,
}

impl<'a> Reach<'a> {
    /// Higher for more callers.
    pub fn rank(&self) -> u8 {
        match self {
            Reach::Privileged(_) => 0,
            Reach::Doubtful(_) => 1,
            Reach::Anyone => 2,
        }
    }

    /// Who gets along both ways, one after the other.
    pub fn and(&self, other: &Reach<'a>) -> Self {
        if self.rank() == other.rank() {
            self.or(other)
        } else {
            std::cmp::min_by_key(self, other, |it| it.rank()).clone()
        }
    }

    /// Who gets along either way.
    pub fn or(&self, other: &Reach<'a>) -> Self {
        match (self, other) {
            (Reach::Privileged(a), Reach::Privileged(b)) => Reach::Privileged(all_subjects(a, b)),
            (Reach::Doubtful(a), Reach::Doubtful(b)) => Reach::Doubtful(all_subjects(a, b)),
            _ => std::cmp::max_by_key(self, other, |it| it.rank()).clone(),
        }
    }

    /// The basis of what holds unless the code goes this way.
    fn basis_of_rest(&self) -> Option<Basis<'a>> {
        match self {
            Reach::Privileged(subjects) => Some(Basis::Stranger(subjects.clone())),
            Reach::Doubtful(subjects) => Some(Basis::Guess(subjects.clone())),
            Reach::Anyone => None,
        }
    }
}

impl Lattice for Reach<'_> {
    fn join(&mut self, other: &Self) -> bool {
        let wider = self.or(other);
        let has_changed = wider != *self;
        *self = wider;
        has_changed
    }
}

/// The value where two ways meet. What only the privileged bring along is left out, so that a stranger's value stays known.
pub fn merge<'a>(a: &Value<'a>, a_reach: &Reach<'a>, b: &Value<'a>, b_reach: &Reach<'a>) -> Value<'a> {
    if a_reach.rank() < b_reach.rank() {
        return merge(b, b_reach, a, a_reach);
    }
    let is_decided = a_reach.rank() > b_reach.rank() && a != b && *a != Value::Unset;
    match b_reach.basis_of_rest() {
        Some(basis @ Basis::Stranger(_)) if is_decided => a.on_basis(&basis),
        Some(basis) if is_decided && matches!(a.only(), Some(Atom::Number(_))) => a.on_basis(&basis),
        _ => a.union(b),
    }
}

/// Who can find a condition true, and who false. `None` is nobody.
#[derive(Clone, Default)]
pub struct Truth<'a> {
    pub when_true: Option<Reach<'a>>,
    pub when_false: Option<Reach<'a>>,
    pub favour: Option<Favour<'a>>,
}

/// Anyone may find a condition either way, but on some paths only the privileged find it so, as with a function that
/// returns `true` for a public role and else looks the sender up.
#[derive(Clone)]
pub struct Favour<'a> {
    pub holds: bool,
    pub subjects: Subjects<'a>,
}

fn either<'a>(a: Option<Reach<'a>>, b: Option<Reach<'a>>) -> Option<Reach<'a>> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.or(&b)),
        (a, b) => a.or(b),
    }
}

fn both<'a>(a: &Option<Reach<'a>>, b: &Option<Reach<'a>>) -> Option<Reach<'a>> {
    Some(a.as_ref()?.and(b.as_ref()?))
}

impl<'a> Truth<'a> {
    pub const OPEN: Self = Truth { when_true: Some(Reach::Anyone), when_false: Some(Reach::Anyone), favour: None };

    fn known(holds: bool, basis: &Basis<'a>) -> Self {
        let otherwise = match basis {
            Basis::Always => None,
            Basis::Stranger(subjects) => Some(Reach::Privileged(subjects.clone())),
            Basis::Guess(subjects) => Some(Reach::Doubtful(subjects.clone())),
        };
        let truth = Truth { when_true: Some(Reach::Anyone), when_false: otherwise, favour: None };
        if holds { truth } else { truth.not() }
    }

    /// Whether the value is not zero.
    pub fn of(value: &Value<'a>) -> Self {
        let mut truth = Truth::any(value.atoms().iter().map(|atom| match atom {
            Atom::Number(number) => Truth::known(number.word != 0, &number.basis),
            Atom::NonZero(basis) => Truth::known(true, basis),
            _ => Truth::OPEN,
        }));
        if let [Atom::Number(no), Atom::Number(yes)] = value.atoms()
            && no.word == 0
            && yes.word == 1
        {
            truth.favour = match (&no.basis, &yes.basis) {
                (Basis::Stranger(subjects), _) => Some(Favour { holds: true, subjects: subjects.clone() }),
                (_, Basis::Stranger(subjects)) => Some(Favour { holds: false, subjects: subjects.clone() }),
                _ => None,
            };
        }
        truth
    }

    /// It is one of these.
    fn any(truths: impl Iterator<Item = Self>) -> Self {
        truths.fold(Truth::default(), |all, truth| Truth {
            when_true: either(all.when_true, truth.when_true),
            when_false: either(all.when_false, truth.when_false),
            favour: None,
        })
    }

    pub fn not(self) -> Self {
        let favour = self.favour.map(|favour| Favour { holds: !favour.holds, ..favour });
        Truth { when_true: self.when_false, when_false: self.when_true, favour }
    }

    /// `self && right`
    pub fn and_also(self, right: Self) -> Self {
        let fails_on_right = both(&self.when_true, &right.when_false);
        Truth {
            when_true: both(&self.when_true, &right.when_true),
            when_false: either(self.when_false, fails_on_right),
            favour: self.favour.or(right.favour),
        }
    }

    pub fn into_value(self) -> Value<'a> {
        let (holds, otherwise) = match self {
            Truth { when_true: Some(Reach::Anyone), when_false: Some(Reach::Anyone), favour: Some(favour) } => {
                let for_stranger = Value::number(!favour.holds, Basis::Stranger(favour.subjects));
                return Value::number(favour.holds, Basis::Always).union(&for_stranger);
            }
            Truth { when_true: Some(Reach::Anyone), when_false, .. } => (true, when_false),
            Truth { when_true, when_false: Some(Reach::Anyone), .. } => (false, when_true),
            _ => return Value::Other,
        };
        let basis = otherwise.map_or(Some(Basis::Always), |reach| reach.basis_of_rest());
        basis.map_or(Value::Other, |basis| Value::number(holds, basis))
    }

    /// `is_stranger` says whether the sender is one.
    pub fn equal(left: &Value<'a>, right: &Value<'a>, arithmetic: Arithmetic, is_stranger: bool) -> Self {
        Truth::for_pairs(left, right, |a, b| match (a, b) {
            (Atom::Number(a), Atom::Number(b)) => compare(a, b, arithmetic, a.word == b.word),
            (Atom::NonZero(basis), Atom::Number(zero)) | (Atom::Number(zero), Atom::NonZero(basis))
                if zero.word == 0 =>
            {
                Truth::known(false, &basis.and(&zero.basis))
            }
            (Atom::This, Atom::This) => Truth::known(true, &Basis::Always),
            (Atom::Sender, other) | (other, Atom::Sender) if is_stranger => stranger_is(other),
            // A proof that the sender is on some list.
            (Atom::Mixed(mixed), Atom::Fixed(origin)) | (Atom::Fixed(origin), Atom::Mixed(mixed))
                if mixed.has_sender =>
            {
                Truth::known(false, &Basis::Guess([origin.clone()].into()))
            }
            _ => Truth::OPEN,
        })
    }

    pub fn less(left: &Value<'a>, right: &Value<'a>, arithmetic: Arithmetic) -> Self {
        Truth::for_pairs(left, right, |a, b| match (a, b) {
            (Atom::Number(a), Atom::Number(b)) => compare(a, b, arithmetic, a.word < b.word),
            _ if arithmetic == Arithmetic::Other => Truth::OPEN,
            (Atom::Number(zero), Atom::NonZero(basis)) if zero.word == 0 => Truth::known(true, &basis.and(&zero.basis)),
            (Atom::NonZero(basis), Atom::Number(one)) if one.word == 1 => Truth::known(false, &basis.and(&one.basis)),
            (_, Atom::Number(zero)) if zero.word == 0 => Truth::known(false, &zero.basis),
            _ => Truth::OPEN,
        })
    }

    fn for_pairs(left: &Value<'a>, right: &Value<'a>, test: impl Fn(&Atom<'a>, &Atom<'a>) -> Self) -> Self {
        let test = &test;
        Truth::any(left.atoms().iter().flat_map(|a| right.atoms().iter().map(move |b| test(a, b))))
    }
}

/// `holds` is the answer for the two as whole words.
fn compare<'a>(a: &Number<'a>, b: &Number<'a>, arithmetic: Arithmetic, holds: bool) -> Truth<'a> {
    // Assembly may have left more bits than the type has, and a signed number may be negative.
    let most = match arithmetic {
        Arithmetic::Unsigned(bits) => ones(bits),
        Arithmetic::Wrapping => U256::MAX,
        Arithmetic::Other => ones(7),
    };
    if a.word.max(b.word) <= most { Truth::known(holds, &a.basis.and(&b.basis)) } else { Truth::OPEN }
}

/// The largest number of so many bits.
pub fn ones(bits: u16) -> U256 {
    U256::MAX >> (256 - u32::from(bits.clamp(1, 256)))
}

/// Whether a stranger is this address. He differs from all that the contract holds or is told.
fn stranger_is<'a>(address: &Atom<'a>) -> Truth<'a> {
    let basis = match address {
        Atom::Sender => return Truth::OPEN,
        chosen if chosen.is_chosen() => return Truth::OPEN,
        Atom::Number(number) if number.word == 0 => number.basis.clone(),
        Atom::Number(number) => Basis::Stranger([Origin::Constant(number.name)].into()),
        Atom::Fixed(origin) => Basis::Stranger([origin.clone()].into()),
        Atom::This => Basis::Stranger([Origin::This].into()),
        _ => Basis::Guess([].into()),
    };
    Truth::known(false, &basis)
}
