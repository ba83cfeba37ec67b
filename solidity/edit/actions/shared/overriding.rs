//! What solc asks of a function that overrides another.

use super::context::Context;
use super::since;
use crate::syntax::outline::{StateMutability, Visibility};

pub fn visibility_may_override(own: Visibility, base: Visibility) -> bool {
    own == base || (own == Visibility::Public && base == Visibility::External)
}

pub fn mutability_may_override(context: &Context, own: StateMutability, base: StateMutability) -> bool {
    let is_stricter = own != StateMutability::Payable && own.satisfies(base);
    own == base || (is_stricter && !context.is_before(since::STRICTER_OVERRIDES))
}
