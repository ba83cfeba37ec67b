//! A box that limits how deep a decoded value nests, since an index file is untrusted.

use crate::syntax::text::MAX_NESTING;
use serde::{Deserialize, Deserializer, Serialize, de::Error};
use std::cell::Cell;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Nested<T>(pub(super) Box<T>);

impl<T> std::ops::Deref for Nested<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Nested<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
        let depth = DEPTH.replace(DEPTH.get() + 1);
        let inner =
            if depth > MAX_NESTING { Err(Error::custom("nested too deep")) } else { T::deserialize(deserializer) };
        DEPTH.set(depth);
        inner.map(|it| Nested(Box::new(it)))
    }
}
