//! What is wrong in a file: by solidx's own checks at once, and by solc and `forge lint` a moment later.

mod duplicates;
mod findings;
mod own;

pub use duplicates::Duplicates;
pub use findings::Findings;
pub use own::OwnChecks;
pub use solidx::check::{Diagnostic, Fix, Origin, Severity};
