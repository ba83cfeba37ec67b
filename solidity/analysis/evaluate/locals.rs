//! The values of a function's local variables at one point.
//!
//! Each block has its own, and most differ from those of the block before in one or two variables. So they are kept in
//! shared chunks, and a function of many blocks and many variables does not cost their product.

use crate::analysis::value::Value;
use crate::ir::LocalId;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

const CHUNK_LENGTH: usize = 32;

#[derive(Clone)]
pub struct Locals<'a>(Vec<Rc<[Value<'a>]>>);

impl<'a> Locals<'a> {
    pub fn unset(count: usize) -> Self {
        let starts = (0..count).step_by(CHUNK_LENGTH);
        Locals(starts.map(|start| vec![Value::Unset; CHUNK_LENGTH.min(count - start)].into()).collect())
    }

    /// In the order of the graph's locals.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Value<'a>> {
        self.0.iter_mut().flat_map(|chunk| Rc::make_mut(chunk).iter_mut())
    }

    /// The chunks that the two do not share.
    pub fn unshared<'s>(&'s mut self, other: &'s Self) -> impl Iterator<Item = (&'s mut [Value<'a>], &'s [Value<'a>])> {
        let pairs = self.0.iter_mut().zip(&other.0).filter(|(own, other)| !Rc::ptr_eq(own, other));
        pairs.map(|(own, other)| (Rc::make_mut(own), &other[..]))
    }
}

impl<'a> Index<LocalId> for Locals<'a> {
    type Output = Value<'a>;

    fn index(&self, local: LocalId) -> &Value<'a> {
        &self.0[local.index() / CHUNK_LENGTH][local.index() % CHUNK_LENGTH]
    }
}

impl<'a> IndexMut<LocalId> for Locals<'a> {
    fn index_mut(&mut self, local: LocalId) -> &mut Value<'a> {
        &mut Rc::make_mut(&mut self.0[local.index() / CHUNK_LENGTH])[local.index() % CHUNK_LENGTH]
    }
}
