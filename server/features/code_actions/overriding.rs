//! What solc asks of a function that overrides another.

use super::Context;
use solidx::outline::{Mutability, Visibility};

pub fn visibility_may_override(own: Visibility, base: Visibility) -> bool {
    own == base || (own, base) == (Visibility::Public, Visibility::External)
}

pub fn mutability_may_override(context: &Context, own: Mutability, base: Mutability) -> bool {
    own == base || own < base && base != Mutability::Payable && !context.is_before([0, 7, 0])
}
