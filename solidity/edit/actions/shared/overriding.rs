//! What solc asks of a function that overrides another.

use super::context::Context;
use crate::syntax::outline::{StateMutability, Visibility};

/// The first solc that lets an override be stricter than its base.
const STRICTER_OVERRIDES: [u32; 3] = [0, 7, 0];

pub fn visibility_may_override(own: Visibility, base: Visibility) -> bool {
    own == base || (own == Visibility::Public && base == Visibility::External)
}

pub fn mutability_may_override(context: &Context, own: StateMutability, base: StateMutability) -> bool {
    let is_stricter = own != StateMutability::Payable && own.satisfies(base);
    own == base || (is_stricter && !context.is_before(STRICTER_OVERRIDES))
}
