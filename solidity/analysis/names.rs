//! The names of places. Storage is addressed by slot, so whatever shares a byte with a write is written too:
//! `sstore(tally.slot, v)` also writes the variable that is packed beside `tally`, and two structs at one slot are one.

use super::evaluate::Access;
use super::namespace::Namespace;
use super::place::{Place, Root, Step, View, space_of_variable};
use crate::ir::{Space, Width, from_word, to_word};
use crate::sema::hash::keccak;
use crate::sema::layout::Slot;
use crate::sema::resolve::Resolver;
use crate::sema::types::{Length, Type};
use crate::syntax::outline::Visibility;
use crate::syntax::source::Symbol;
use ethnum::U256;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

const SLOT_BYTES: u32 = 32;

#[derive(Clone, PartialEq)]
pub struct Name<'a> {
    pub text: String,
    pub target: Option<Symbol<'a>>,
    pub field: Option<Symbol<'a>>,
    pub space: Space,
}

#[derive(Default)]
pub struct Named<'a> {
    pub names: Vec<Name<'a>>,
    /// It may also be anywhere else in this space.
    pub computed: Option<Space>,
}

/// Some bytes of storage, counted from the low end of slot 0.
#[derive(Clone)]
struct Extent {
    space: Space,
    start: BigUint,
    bytes: BigUint,
}

impl Extent {
    fn slot(space: Space, slot: U256) -> Self {
        Extent { space, start: from_word(slot) * SLOT_BYTES, bytes: SLOT_BYTES.into() }
    }

    /// That of a variable, or of a field in a struct that starts at `base`.
    fn of(slot: &Slot, space: Space, base: &BigUint) -> Self {
        Extent { space, start: base + &slot.slot * SLOT_BYTES + slot.offset, bytes: slot.bytes.clone() }
    }

    fn overlaps(&self, other: &Extent) -> bool {
        self.space == other.space && self.start < &other.start + &other.bytes && other.start < &self.start + &self.bytes
    }
}

struct Region<'a> {
    extent: Extent,
    name: Name<'a>,
}

pub struct Names<'r, 'a> {
    resolver: &'r Resolver<'a>,
    /// Whose parameters a place can start at.
    function: Option<Symbol<'a>>,
    contract: Option<Symbol<'a>>,
    /// The contract is the one that is deployed, and not just one that others may inherit.
    is_deployed: bool,
    /// The contract's variables. They are laid out only if some place needs it.
    variables: OnceCell<Vec<Region<'a>>>,
    /// The fields of its namespaces, and the constant slots that it uses.
    others: Vec<Region<'a>>,
    /// The structs that share their name with another of its namespaces.
    ambiguous: Vec<Symbol<'a>>,
    known: RefCell<FxHashMap<(Place<'a>, Width), Rc<Named<'a>>>>,
}

impl<'r, 'a> Names<'r, 'a> {
    /// For a function apart from any contract that inherits it. A constant slot then has only its own name.
    pub fn alone(resolver: &'r Resolver<'a>, function: Symbol<'a>) -> Self {
        Names { function: Some(function), ..Names::new(resolver, function.contract()) }
    }

    fn new(resolver: &'r Resolver<'a>, contract: Option<Symbol<'a>>) -> Self {
        Names {
            resolver,
            function: None,
            contract,
            is_deployed: false,
            variables: OnceCell::new(),
            others: Vec::new(),
            ambiguous: Vec::new(),
            known: RefCell::default(),
        }
    }

    /// For a contract with these namespaces, whose code makes these accesses.
    pub fn in_contract<'e>(
        resolver: &'r Resolver<'a>,
        contract: Symbol<'a>,
        namespaces: &[Namespace<'a>],
        accesses: impl Iterator<Item = &'e Access<'a>>,
    ) -> Self
    where
        'a: 'e,
    {
        let mut names = Names { is_deployed: true, ..Names::new(resolver, Some(contract)) };
        let clashes = |a: Symbol| namespaces.iter().any(|b| b.structure != a && b.structure.name == a.name);
        names.ambiguous = namespaces.iter().map(|namespace| namespace.structure).filter(|&it| clashes(it)).collect();
        for namespace in namespaces {
            let Some(slot) = &namespace.slot else { continue };
            for field in resolver.struct_layout(namespace.structure).slots {
                let extent = Extent::of(&field, Space::Persistent, &(slot * SLOT_BYTES));
                let name = names.field_name(namespace.structure, field.variable, Space::Persistent);
                names.others.push(Region { extent, name });
            }
        }
        for access in accesses {
            let Root::Slot { number: Some(number), name: Some(constant) } = access.place.root else { continue };
            let name = variable_name(constant, space_of(access));
            if namespace_of(&access.place).is_none() && names.others.iter().all(|known| known.name != name) {
                names.others.push(Region { extent: Extent::slot(name.space, number), name });
            }
        }
        names
    }

    /// Has places that start at a parameter named after those of this function.
    pub fn enter(&mut self, function: Symbol<'a>) {
        self.function = Some(function);
        if function.parameters().any(|parameter| self.resolver.variable_type(parameter).is_in_storage()) {
            self.known.get_mut().retain(|(place, _), _| !matches!(place.root, Root::Parameter(_)));
        }
    }

    pub fn of(&self, access: &Access<'a>) -> Rc<Named<'a>> {
        let key = (access.place.clone(), access.width);
        self.known.borrow_mut().entry(key).or_insert_with(|| Rc::new(self.look_up(access))).clone()
    }

    fn look_up(&self, access: &Access<'a>) -> Named<'a> {
        let place = &access.place;
        let space = space_of(access);
        let mut named = Named { names: self.own_names(access), computed: None };
        // Arithmetic on the slot of an entry may well lead out of it.
        let mut after_key = place.steps.iter().skip_while(|step| !matches!(step, Step::Key(_) | Step::Inside));
        let mut is_computed = place.is_derived() || after_key.any(|step| matches!(step, Step::Offset(_)));
        match place.root {
            Root::Parameter(position) => is_computed |= self.can_be_any_slot(position),
            Root::Hashed(_) | Root::Anywhere | Root::Slot { number: None, .. } => is_computed = true,
            Root::Variable(_) | Root::Slot { .. } if is_computed => {}
            // Solidity itself keeps its variables apart.
            Root::Variable(_) if is_plain(access) && self.others.is_empty() => {}
            Root::Variable(_) | Root::Slot { .. } => match self.extent(access) {
                Some(extent) => self.add_overlapping(access, &extent, &mut named.names),
                None => is_computed = named.names.is_empty() || access.width != Width::Typed && self.is_deployed,
            },
        }
        Named { computed: is_computed.then_some(space), ..named }
    }

    /// Whoever calls from outside can pass any slot.
    fn can_be_any_slot(&self, position: usize) -> bool {
        self.function.is_some_and(|function| {
            let is_pointer = |parameter| self.resolver.variable_type(parameter).is_in_storage();
            function.visibility() >= Some(Visibility::Public)
                && !function.parameters().nth(position).is_some_and(is_pointer)
        })
    }

    /// The names that the code itself gives a place.
    fn own_names(&self, access: &Access<'a>) -> Vec<Name<'a>> {
        let place = &access.place;
        let space = space_of(access);
        let mut before_key = place.steps.iter().take_while(|step| !matches!(step, Step::Key(_) | Step::Derived));
        let is_moved = before_key.any(|step| matches!(step, Step::Offset(_)));
        let name = match place.root {
            Root::Parameter(position) => {
                let parameter = self.function.and_then(|function| function.parameters().nth(position));
                let is_pointer = parameter.is_some_and(|it| self.resolver.variable_type(it).is_in_storage());
                if !is_pointer && place.is_derived() {
                    return Vec::new();
                }
                parameter.map(|it| Name { text: it.name.to_string(), target: Some(it), field: None, space })
            }
            _ if is_moved && !place.is_derived() => None,
            Root::Variable(variable) => (space_of_variable(variable) == space).then(|| variable_name(variable, space)),
            Root::Slot { .. } if let Some(structure) = namespace_of(place) => {
                let taken =
                    place.steps.get(1).and_then(|step| if let Step::Field(field) = *step { Some(field) } else { None });
                let fields = structure.children().filter(|&field| taken.is_none_or(|taken| taken == field));
                let name =
                    |field| Name { field: place.field().or(Some(field)), ..self.field_name(structure, field, space) };
                return fields.map(name).collect();
            }
            Root::Slot { name: Some(constant), .. } => Some(variable_name(constant, space)),
            Root::Slot { number: Some(number), .. } => Some(slot_name(number, space)),
            Root::Slot { .. } | Root::Hashed(_) | Root::Anywhere => None,
        };
        Vec::from_iter(name.map(|name| Name { field: place.field(), ..name }))
    }

    fn field_name(&self, structure: Symbol<'a>, field: Symbol<'a>, space: Space) -> Name<'a> {
        let owner =
            if self.ambiguous.contains(&structure) { structure.qualified_name() } else { structure.name.to_string() };
        Name { text: format!("{owner}.{}", field.name), target: Some(field), field: Some(field), space }
    }

    fn add_overlapping(&self, access: &Access<'a>, extent: &Extent, names: &mut Vec<Name<'a>>) {
        let needs_variables = !is_plain(access) && (self.is_deployed || matches!(access.place.root, Root::Variable(_)));
        let variables = if needs_variables { self.variables() } else { &[] };
        for region in variables.iter().chain(&self.others).filter(|region| region.extent.overlaps(extent)) {
            if names.iter().all(|known| known.target != region.name.target) {
                names.push(region.name.clone());
            }
        }
        if names.is_empty() {
            names.extend(to_word(&(&extent.start / SLOT_BYTES)).map(|slot| slot_name(slot, extent.space)));
        }
    }

    fn variables(&self) -> &[Region<'a>] {
        self.variables.get_or_init(|| {
            let mut regions = Vec::new();
            for slot in self.contract.iter().flat_map(|&contract| self.resolver.storage_layout(contract).slots) {
                let name = variable_name(slot.variable, space_of_variable(slot.variable));
                regions.push(Region { extent: Extent::of(&slot, name.space, &BigUint::ZERO), name: name.clone() });
                regions.extend(self.elements_of(&slot).map(|extent| Region { extent, name }));
            }
            regions
        })
    }

    /// Where the elements of a dynamic array, or the bytes of a long string, lie.
    fn elements_of(&self, variable: &Slot<'a>) -> Option<Extent> {
        let is_dynamic = match self.resolver.variable_type(variable.variable) {
            Type::Array(array, _) => array.length == Length::Dynamic,
            ty => matches!(ty, Type::Bytes(_) | Type::String(_)),
        };
        if !is_dynamic {
            return None;
        }
        let slot = to_word(&variable.slot)?;
        let first = Extent::slot(Space::Persistent, U256::from_be_bytes(keccak(&slot.to_be_bytes())));
        Some(Extent { bytes: u64::MAX.into(), ..first })
    }

    /// The bytes that an access touches. An entry of a mapping or an array counts as the whole of that.
    fn extent(&self, access: &Access<'a>) -> Option<Extent> {
        let space = space_of(access);
        let mut extent = match access.place.root {
            Root::Variable(variable) => {
                let region = self.variables().iter().find(|region| region.name.target == Some(variable))?;
                Extent { space, ..region.extent.clone() }
            }
            Root::Slot { number, .. } => Extent::slot(space, number?),
            Root::Parameter(_) | Root::Hashed(_) | Root::Anywhere => return None,
        };
        let slot_start = |extent: &Extent| &extent.start / SLOT_BYTES * SLOT_BYTES;
        for step in &access.place.steps {
            extent = match *step {
                Step::Key(_) | Step::Inside | Step::Derived => return Some(extent),
                Step::Field(field) => {
                    let layout = self.resolver.struct_layout(field.parent()?);
                    Extent::of(layout.slots.iter().find(|slot| slot.variable == field)?, space, &slot_start(&extent))
                }
                Step::Offset(slots) => Extent::slot(space, to_word(&(&extent.start / SLOT_BYTES))?.wrapping_add(slots)),
                Step::View(view) => Extent { space, start: slot_start(&extent), bytes: self.bytes_of(view)? },
            };
        }
        if access.width == Width::Typed {
            Some(extent)
        } else {
            Some(Extent { space, start: slot_start(&extent), bytes: SLOT_BYTES.into() })
        }
    }

    fn bytes_of(&self, view: View<'a>) -> Option<BigUint> {
        self.resolver.storage_bytes(&match view {
            View::Struct(structure) | View::Wrapper(structure) => {
                Type::Struct(structure, crate::syntax::outline::Location::Storage)
            }
            View::Other(pointer) => self.resolver.variable_type(pointer),
        })
    }
}

/// Whether it is an access that Solidity makes to a variable, with no assembly on the way.
fn is_plain(access: &Access) -> bool {
    let is_raw = |step: &Step| matches!(step, Step::View(_) | Step::Offset(_) | Step::Derived);
    matches!(access.place.root, Root::Variable(_))
        && access.width == Width::Typed
        && !access.place.steps.iter().any(is_raw)
}

fn namespace_of<'a>(place: &Place<'a>) -> Option<Symbol<'a>> {
    match place.steps.first()? {
        Step::View(View::Struct(structure)) => Some(*structure),
        _ => None,
    }
}

fn space_of(access: &Access) -> Space {
    access.place.space(access.width)
}

fn variable_name(variable: Symbol, space: Space) -> Name {
    Name { text: variable.qualified_name(), target: Some(variable), field: None, space }
}

fn slot_name<'a>(slot: U256, space: Space) -> Name<'a> {
    Name { text: format!("slot {slot:#x}"), target: None, field: None, space }
}
