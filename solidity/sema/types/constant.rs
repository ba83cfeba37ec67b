//! The value of a constant, once it has its type.

use num_bigint::BigUint;

#[derive(Clone)]
pub(crate) enum Constant {
    /// A value type that is not negative. A `bytesN` is the number that its bytes spell.
    Word(BigUint),
    Bytes(Vec<u8>),
}

impl Constant {
    pub fn word(self) -> Option<BigUint> {
        if let Constant::Word(word) = self { Some(word) } else { None }
    }

    pub fn bytes(self) -> Option<Vec<u8>> {
        if let Constant::Bytes(bytes) = self { Some(bytes) } else { None }
    }
}
