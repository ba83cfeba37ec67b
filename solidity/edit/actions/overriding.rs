//! What solc asks of a function that overrides another.

use super::Context;
use crate::syntax::outline::{StateMutability, Visibility};

pub fn visibility_may_override(own: Visibility, base: Visibility) -> bool {
    own == base || (own, base) == (Visibility::Public, Visibility::External)
}

pub fn mutability_may_override(context: &Context, own: StateMutability, base: StateMutability) -> bool {
    own == base || own != StateMutability::Payable && own.satisfies(base) && !context.is_before([0, 7, 0])
}
