//! A struct that lies at a slot of its own: one of ERC-7201, or another that an accessor puts at a constant slot.

use crate::sema::hash::erc7201;
use crate::syntax::natspec::namespace_id;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use num_bigint::BigUint;

#[derive(Clone, Debug)]
pub struct Namespace<'a> {
    pub structure: Symbol<'a>,
    /// What follows `erc7201:` in its `@custom:storage-location`.
    pub id: Option<String>,
    /// Where its accessor puts it, or its annotation if it has no accessor. `None` if the accessor's slot is a constant
    /// that could not be worked out.
    pub slot: Option<BigUint>,
    pub accessor: Option<Accessor<'a>>,
}

/// The place that lays a struct over its slot.
#[derive(Clone, Copy, Debug)]
pub struct Accessor<'a> {
    pub function: Symbol<'a>,
    pub span: Span,
}

impl<'a> Namespace<'a> {
    /// That of a struct with an annotation.
    pub fn annotated(structure: Symbol<'a>) -> Option<Self> {
        let id = namespace_id(structure)?;
        Some(Namespace { structure, slot: Some(erc7201(id.as_bytes())), id: Some(id), accessor: None })
    }

    /// The slot that its annotation gives, if its accessor has another.
    pub fn disagreement(&self) -> Option<BigUint> {
        let annotated = erc7201(self.id.as_ref()?.as_bytes());
        (*self.slot.as_ref()? != annotated).then_some(annotated)
    }

    pub fn disagreement_in_words(&self) -> Option<String> {
        let annotated = self.disagreement()?;
        let slot = self.slot.as_ref()?;
        let id = self.id.as_ref()?;
        let accessor = &self.accessor?.function.name;
        let name = &self.structure.name;
        Some(format!(
            "`{accessor}` puts `{name}` at slot {slot:#066x}, but its annotation `erc7201:{id}` gives {annotated:#066x}"
        ))
    }
}
