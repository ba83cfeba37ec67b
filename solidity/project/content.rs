//! Which files are Solidity. An import can name any file (`foundry.toml`, `.env`, a key), and only Solidity may reach
//! the index, an editor or a compiler.

use std::path::Path;

/// Whether `file`, which holds `text`, is Solidity: by its name once links are followed, or else by its syntax.
pub fn is_solidity(file: &Path, text: &str) -> bool {
    let real = if file.is_symlink() { dunce::canonicalize(file).ok() } else { None };
    real.as_deref().unwrap_or(file).extension().is_some_and(|it| it == "sol") || fits_grammar(text)
}

/// Whether the tree-sitter grammar takes the whole text.
pub fn fits_grammar(text: &str) -> bool {
    let mut parser = tree_sitter::Parser::new();
    if parser.set_language(&tree_sitter_solidity::LANGUAGE.into()).is_err() {
        return false;
    }
    parser.parse(text, None).is_some_and(|tree| !tree.root_node().has_error())
}
