//! Tells a syntax error from syntax that the embedded compiler is too old or too new for.

use solidx::project::content::fits_grammar;
use solidx::project::versions::{Version, Versions};

const OLDEST_KNOWN: Version = Version([0, 8, 0]);

/// The first solc whose syntax the embedded compiler has not been tried on.
const FIRST_UNKNOWN: Version = Version([0, 8, 38]);

/// The first solc whose whole syntax the tree-sitter grammar has.
const OLDEST_IN_GRAMMAR: Version = Version([0, 6, 0]);

/// Whether only compilers older than the embedded one fit.
pub fn is_old(versions: &Versions) -> bool {
    versions.is_before(OLDEST_KNOWN)
}

/// Whether a file that the embedded parser rejects is wrong for each of `versions` too. The grammar gives a second
/// opinion, since solar rejects some valid code: old syntax, long literals, a Yul function named `mcopy`.
pub fn is_surely_wrong(text: &str, versions: &Versions) -> bool {
    versions.meets(&Versions::between(OLDEST_IN_GRAMMAR, FIRST_UNKNOWN)) && !fits_grammar(text)
}
