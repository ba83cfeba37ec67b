//! Tells a syntax error from syntax that the embedded compiler is too old or too new for.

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

/// Whether a file that the embedded parser rejects is wrong for each of `versions` too.
pub fn is_surely_wrong(text: &str, versions: &Versions) -> bool {
    versions.meets(&Versions::between(OLDEST_IN_GRAMMAR, FIRST_UNKNOWN)) && !fits_grammar(text)
}

/// A second opinion. solar rejects some valid code: old syntax, long literals, a Yul function named `mcopy`.
pub fn fits_grammar(text: &str) -> bool {
    let mut parser = tree_sitter::Parser::new();
    let tree = parser.set_language(&tree_sitter_solidity::LANGUAGE.into()).ok().and_then(|()| parser.parse(text, None));
    tree.is_some_and(|tree| !tree.root_node().has_error())
}
